//! Finding the children of a node that belong to a field. The children of an inline rule count too. The
//! iterator leaves such a rule by its parent link, so it needs no stack.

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

/// The children of a node that belong to one field.
pub(super) struct Fields<'tree, G> {
    symbols: Symbols<'tree, G>,
    /// None for all children.
    field: Option<Field>,
    /// How many inline rules the iterator is inside.
    depth: u32,
    /// The `FLAGS` of the labels on those inline rules: whether the field goes to names or to literals, and
    /// whether there is any label at all.
    flags: u8,
    /// For each of `FLAGS` that is set, the depth that set it. Leaving that depth clears it.
    set_at_depth: [u32; 3],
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
        Self { symbols, field, depth: 0, flags: 0, set_at_depth: [0; 3] }
    }

    fn enter(&mut self, inline: Node<'tree, G>, flags: u8) {
        self.depth += 1;
        for (flag, set_at_depth) in FLAGS.into_iter().zip(&mut self.set_at_depth) {
            if flags & !self.flags & flag != 0 {
                *set_at_depth = self.depth;
            }
        }
        self.flags |= flags;
        self.symbols = Symbols::of(inline);
    }

    /// Goes on after the innermost inline rule. None if the iterator is inside none.
    fn leave(&mut self) -> Option<()> {
        let outer = self.depth.checked_sub(1)?;
        for (flag, set_at_depth) in FLAGS.into_iter().zip(self.set_at_depth) {
            if set_at_depth == self.depth {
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
            // The flags that this child would pass on as an inline rule, and whether it belongs to the field.
            let (mut flags, mut belongs) = (0, true);
            if let Some(field) = self.field {
                let place = places::of(self.symbols.parent, child)?;
                for &Label(own, flag) in place.labels.of(labels) {
                    flags |= if own == field { flag } else { 0 };
                }
                // It belongs by its own label, by the label of an inline rule around it, or by its own name.
                belongs = (flags | (self.flags & place.flag)) != 0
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
                    // Alternative 0: recovery gave the rule up, so it has no children. It stands in, as
                    // missing, for a field that it is sure to have.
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
        let Child::Node(node) = parent else { return Self(None) };
        Self(Some(Fields::new(node, Some(field))))
    }
}

impl<'tree, T: Wrap<'tree>> Iterator for Occurrences<'tree, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        next_field(self.0.as_mut()?).map(T::wrap)
    }
}

/// Not inlined, so that all types of view share one copy of the loop.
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
