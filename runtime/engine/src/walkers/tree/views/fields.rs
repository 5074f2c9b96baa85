//! Finding the children of a node that belong to a field. The children of an inline rule count too, and
//! the way back out of one is its parent, so no stack is needed.

use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;

use super::symbols::Symbols;
use super::{Wrap, places, tables};
use crate::derivation::view_tables::{Field, Label, ViewRule};
use crate::format::{LABELLED, TO_LITERALS, TO_NAMES};
use crate::grammar::Grammar;
use crate::walkers::tree::{Child, Node};

/// What an accessor of a [`View`](crate::View) gives for a part that can occur several times, in order.
pub struct Occurrences<'tree, T: Wrap<'tree>>(Option<Fields<'tree, T::Grammar>>);

pub(super) struct Fields<'tree, G> {
    symbols: Symbols<'tree, G>,
    /// None for all children.
    field: Option<Field>,
    /// How many inline rules it is inside.
    depth: u32,
    /// What the labels on those say: whether the field goes to names or to literals, and whether there is
    /// any label at all.
    flags: u8,
    /// For each of `FLAGS` that is set, the depth at which it was.
    since: [u32; 3],
}

const FLAGS: [u8; 3] = [TO_NAMES, TO_LITERALS, LABELLED];

impl<'tree, G: Grammar> Fields<'tree, G> {
    #[inline(always)]
    pub(super) fn new(parent: Node<'tree, G>, field: Option<Field>) -> Self {
        let mut symbols = Symbols::of(parent);
        if let Some(field) = field {
            let (alternative, bit) = (parent.alternative(), 1 << (field % 64));
            symbols
                .keep_only(alternative.rule_fields & bit != 0, alternative.token_fields & bit != 0);
        }
        Self { symbols, field, depth: 0, flags: 0, since: [0; 3] }
    }

    fn enter(&mut self, inline: Node<'tree, G>, flags: u8) {
        self.depth += 1;
        for (flag, since) in FLAGS.into_iter().zip(&mut self.since) {
            if flags & !self.flags & flag != 0 {
                *since = self.depth;
            }
        }
        self.flags |= flags;
        self.symbols = Symbols::of(inline);
    }

    /// None if it is inside no inline rule.
    fn leave(&mut self) -> Option<()> {
        let outer = self.depth.checked_sub(1)?;
        for (flag, since) in FLAGS.into_iter().zip(self.since) {
            if since == self.depth {
                self.flags &= !flag;
            }
        }
        (self.symbols, self.depth) = (Symbols::after(self.symbols.parent)?, outer);
        Some(())
    }
}

impl<'tree, G: Grammar> Iterator for Fields<'tree, G> {
    type Item = Child<'tree, G>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let labels = tables::<G>().labels;
        loop {
            let Some(child) = self.symbols.next() else {
                self.leave()?;
                continue;
            };
            // What the labels on this child say, and whether it belongs to the field.
            let (mut flags, mut belongs) = (0, true);
            if let Some(field) = self.field {
                let place = places::of(self.symbols.parent, child)?;
                for &Label(own, flag) in place.labels.of(labels) {
                    flags |= if own == field { flag } else { 0 };
                }
                belongs = flags | self.flags & place.flag != 0
                    || place.unlabelled == Some(field) && self.flags & LABELLED == 0;
                flags |= place.flag;
            }
            match child {
                Child::Node(node) => match node.view_rule() {
                    ViewRule::Typed(_) if belongs => return Some(node.or_missing()),
                    ViewRule::Typed(_) => {}
                    ViewRule::Inline(_) if node.tree.parts.chain(node.chain).alternative != 0 => {
                        self.enter(node, flags)
                    }
                    // Recovery gave it up, so it has no children.
                    ViewRule::Inline(needed) => {
                        let is_needed =
                            |field| needed.of(labels).contains(&Label(field, self.flags | flags));
                        if self.field.is_none_or(is_needed) {
                            return Some(node.or_missing());
                        }
                    }
                },
                _ if belongs => return Some(child),
                _ => {}
            }
        }
    }
}

impl<'tree, T: Wrap<'tree>> Occurrences<'tree, T> {
    #[inline]
    pub(super) fn new(parent: Child<'tree, T::Grammar>, field: Field) -> Self {
        Self(if let Child::Node(node) = parent {
            Some(Fields::new(node, Some(field)))
        } else {
            None
        })
    }
}

impl<'tree, T: Wrap<'tree>> Iterator for Occurrences<'tree, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        next_field(self.0.as_mut()?).map(T::wrap)
    }
}

/// One copy of the loop for all types of view.
#[inline(never)]
fn next_field<'tree, G: Grammar>(fields: &mut Fields<'tree, G>) -> Option<Child<'tree, G>> {
    fields.next()
}

impl<'tree, T: Wrap<'tree>> FusedIterator for Occurrences<'tree, T> {}

impl<'tree, T: Wrap<'tree>> Clone for Occurrences<'tree, T> {
    fn clone(&self) -> Self {
        Self(self.0.as_ref().map(|fields| Fields { symbols: fields.symbols.clone(), ..*fields }))
    }
}

impl<'tree, T: Wrap<'tree> + Debug> Debug for Occurrences<'tree, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
