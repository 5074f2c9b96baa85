//! Typed views of a tree. The macro generates the types, and their methods call what is here.

mod debug;
mod fields;
pub(super) mod places;
mod symbols;

use core::fmt::Debug;
use core::hash::{Hash, Hasher};
use core::ops::Range;

use super::parts::{EXTRA, NO_CHAIN, Role};
use super::{Child, Leaf, Node};
use crate::derivation::view_tables::{Alternative, Field, ViewId, ViewRule, ViewTables};
use crate::grammar::Grammar;
pub use debug::debug_view;
use fields::Fields;
pub use fields::Occurrences;

/// A type in the module that `#![typed(…)]` adds to a grammar. These methods are in a trait so that a label
/// may have the same name as one of them; `View::text(view)` then calls the trait's.
pub trait View<'tree>: Copy + Eq + Hash + Debug {
    /// The grammar that declared it.
    type Grammar: Grammar;

    #[doc(hidden)]
    const __TYPE: ViewId;
    /// `child` is a node of the right type, or a missing leaf.
    #[doc(hidden)]
    fn __wrap(child: Child<'tree, Self::Grammar>) -> Self;
    /// The node of the struct that this view is or holds, or else its leaf.
    #[doc(hidden)]
    fn __child(self) -> Child<'tree, Self::Grammar>;

    /// The view of a [`Node`] or [`Child`], or `None` if the node is not of this type.
    fn cast(node: impl Into<Child<'tree, Self::Grammar>>) -> Option<Self> {
        let Child::Node(node) = node.into() else { return None };
        let fits = node.view_type() == Some(Self::__TYPE)
            || node.alternative().structure == Some(Self::__TYPE)
                && variant(node.or_missing()).1 == Child::Node(node);
        fits.then(|| Self::__wrap(node.or_missing()))
    }

    /// The innermost node for which [`cast`](Self::cast) gives this view, or `None` if the view is missing.
    fn node(self) -> Option<Node<'tree, Self::Grammar>> {
        let innermost = match self.__child() {
            Child::Node(node) => Some(node),
            leaf if leaf.is_missing() => None,
            leaf => leaf.parent(),
        };
        core::iter::successors(innermost, |node| node.parent())
            .find(|&node| Self::cast(node) == Some(self))
    }

    /// The view's range of bytes in the input. If the view is missing, the range is empty, at the place where
    /// it should have been.
    fn span(self) -> Range<usize> {
        self.__child().span()
    }

    /// The text of its span.
    fn text(self) -> &'tree str {
        self.__child().text()
    }

    /// Whether the grammar requires this view here, but the text has none of it.
    fn is_missing(self) -> bool {
        self.__child().is_missing()
    }
}

/// What an accessor can give: a view, a leaf or a child.
pub trait Wrap<'tree> {
    #[doc(hidden)]
    type Grammar: Grammar;
    #[doc(hidden)]
    fn wrap(child: Child<'tree, Self::Grammar>) -> Self;
}

impl<'tree, V: View<'tree>> Wrap<'tree> for V {
    type Grammar = V::Grammar;

    #[inline]
    fn wrap(child: Child<'tree, V::Grammar>) -> Self {
        Self::__wrap(child)
    }
}

impl<'tree, G: Grammar> Wrap<'tree> for Child<'tree, G> {
    type Grammar = G;

    #[inline]
    fn wrap(child: Self) -> Self {
        child
    }
}

impl<'tree, G: Grammar> Wrap<'tree> for Leaf<'tree, G> {
    type Grammar = G;

    #[inline]
    fn wrap(child: Child<'tree, G>) -> Self {
        match child {
            Child::Leaf(leaf) => leaf,
            _ => unreachable!("a token's place holds a leaf"),
        }
    }
}

/// Lets the generated module name its grammar, which `super` cannot do inside a function.
pub trait GrammarMarker {
    /// The grammar that declared the module.
    type Grammar: Grammar;
}

/// `==` for views.
#[inline]
pub fn same_view<'tree, V: View<'tree>>(one: V, other: V) -> bool {
    one.__child() == other.__child()
}

/// `hash` for views.
#[inline]
pub fn hash_view<'tree>(view: impl View<'tree>, state: &mut impl Hasher) {
    view.__child().hash(state);
}

/// The accessor for a field that occurs exactly once.
#[inline]
pub fn once<'tree, T: Wrap<'tree>>(parent: Child<'tree, T::Grammar>, field: Field) -> T {
    T::wrap(match parent {
        Child::Node(node) => first(node, field).expect("a node has what its alternative needs"),
        missing => missing,
    })
}

/// The first child in `field`. Not inlined, so that all accessors share one copy of the loop, in which the
/// iterator can stay in registers.
#[inline(never)]
fn first<G: Grammar>(node: Node<'_, G>, field: Field) -> Option<Child<'_, G>> {
    Fields::new(node, Some(field)).next()
}

/// The accessor for a field that occurs at most once.
#[inline]
pub fn at_most_once<'tree, T: Wrap<'tree>>(
    parent: Child<'tree, T::Grammar>,
    field: Field,
) -> Option<T> {
    let Child::Node(node) = parent else { return None };
    first(node, field).map(T::wrap)
}

/// The accessor for a field that can occur several times.
#[inline]
pub fn repeated<'tree, T: Wrap<'tree>>(
    parent: Child<'tree, T::Grammar>,
    field: Field,
) -> Occurrences<'tree, T> {
    Occurrences::new(parent, field)
}

/// For a node whose view is an enum: the number of its variant, and the child that the variant holds. A
/// missing leaf gets a number that no variant has. A node that only wraps another of the same enum, as the
/// levels of an expression do, is skipped.
pub fn variant<G: Grammar>(child: Child<'_, G>) -> (u16, Child<'_, G>) {
    let Child::Node(mut node) = child else { return (u16::MAX, child) };
    let (family, parts) = (node.view_type(), &node.tree.parts);
    loop {
        // Such nodes mostly share a record, and then there is no need to count children.
        let inner = Node { chain: parts.chain(node.chain).inner, ..node };
        if inner.chain != NO_CHAIN && inner.view_type() == family {
            node = inner;
            continue;
        }
        let (alternative, mut children) = (node.alternative(), Fields::new(node, None));
        match children.next() {
            Some(Child::Node(first))
                if first.view_type() == family && children.next().is_none() =>
            {
                node = first
            }
            Some(only) if alternative.structure.is_none() => return (alternative.variant, only),
            _ => return (alternative.variant, Child::Node(node)),
        }
    }
}

#[inline(always)]
fn tables<G: Grammar>() -> &'static ViewTables {
    G::views().expect("only a typed grammar has views")
}

impl<'tree, G: Grammar> Node<'tree, G> {
    fn view_rule(self) -> &'static ViewRule {
        &tables::<G>().rules[usize::from(self.tree.parts.chain(self.chain).rule)]
    }

    /// None for an inline rule.
    fn view_type(self) -> Option<ViewId> {
        if let ViewRule::Typed(ty) = self.view_rule() { Some(*ty) } else { None }
    }

    fn alternative(self) -> &'static Alternative {
        &tables::<G>().alternatives[usize::from(self.tree.parts.chain(self.chain).alternative)]
    }

    /// This node, or if recovery made up all of it, the first leaf that recovery made up.
    #[inline]
    fn or_missing(self) -> Child<'tree, G> {
        let (parts, data) = (&self.tree.parts, self.tree.parts.node(self.id));
        let mut tokens = data.first as usize..data.end as usize;
        if tokens.clone().any(|index| parts.tokens.tokens[index] < EXTRA) {
            return Child::Node(self);
        }
        match tokens.find(|index| parts.role(2 * index + 1) == Role::Missing) {
            Some(index) => Child::Leaf(Leaf { tree: self.tree, index: 2 * index + 1 }),
            None => Child::Node(self),
        }
    }
}
