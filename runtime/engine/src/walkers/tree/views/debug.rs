//! `Debug` for views. It reads the tables, so that no code is generated for it and it can limit its depth.

use core::fmt::{self, Debug, Formatter};

use super::{View, at_most_once, once, repeated, tables, variant};
use crate::derivation::view_tables::{Member, Occurs, ViewId};
use crate::grammar::Grammar;
use crate::walkers::tree::Child;

/// Views that lie deeper than this are printed as `..`. A chain of operators is as deep as it is long, and
/// could overflow the stack.
const MAX_DEPTH: usize = 128;

/// Prints a view with its fields.
pub fn debug_view<'tree, V: View<'tree>>(view: V, f: &mut Formatter<'_>) -> fmt::Result {
    let child = view.node().map_or(view.__child(), Child::Node);
    Shown { child, ty: Some(V::__TYPE), depth: 0 }.fmt(f)
}

struct Shown<'tree, G> {
    child: Child<'tree, G>,
    /// None for a child that has no view, such as a leaf.
    ty: Option<ViewId>,
    depth: usize,
}

impl<G: Grammar> Debug for Shown<'_, G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(ty) = self.ty else { return self.child.fmt(f) };
        let ty = &tables::<G>().types[usize::from(ty)];
        let members = ty.members.of(tables::<G>().members);
        let inner = |child, ty| Shown { child, ty, depth: self.depth + 1 };
        if ty.is_enum {
            let (number, child) = variant(self.child);
            return match members.get(usize::from(number)) {
                Some(&Member(name, ty, ..)) => {
                    f.debug_tuple(name).field(&inner(child, ty)).finish()
                }
                None => f.debug_tuple("Missing").field(&child.span()).finish(),
            };
        }
        if self.child.is_missing() {
            return write!(f, "{} {:?} missing", ty.name, self.child.span());
        }
        let mut printed = f.debug_struct(ty.name);
        if self.depth >= MAX_DEPTH {
            return printed.finish_non_exhaustive();
        }
        for &Member(name, ty, field, occurs) in members {
            let shown = |child| inner(child, ty);
            match occurs {
                Occurs::Once => printed.field(name, &shown(once(self.child, field))),
                Occurs::AtMostOnce => {
                    printed.field(name, &at_most_once(self.child, field).map(shown))
                }
                Occurs::Often => printed.field(name, &List(repeated(self.child, field).map(shown))),
            };
        }
        printed.finish()
    }
}

struct List<I>(I);

impl<I: Iterator<Item: Debug> + Clone> Debug for List<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.clone()).finish()
    }
}
