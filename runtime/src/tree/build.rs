//! How a tree is stored, and how a derivation becomes one.
//!
//! A node is a range of leaves and a list of child nodes. The leaves in its range that no child
//! covers are its own, so skipped text falls to the smallest node around it without being stored.

use alloc::vec::Vec;

use crate::derivation::{Derivation, Event};
use crate::syntax::{Extras, Reduction, RuleId};
use crate::token::{INVALID, Token};

/// An index into the nodes.
pub(super) type NodeId = u32;
pub(super) const NO_NODE: NodeId = NodeId::MAX;

#[derive(Clone, Copy)]
pub(super) struct NodeData {
    pub(super) rule: RuleId,
    pub(super) first_leaf: u32,
    pub(super) end_leaf: u32,
    pub(super) first_child: NodeId,
    pub(super) next_sibling: NodeId,
}

/// A leaf starts where the one before it ends.
#[derive(Clone, Copy)]
pub(super) struct LeafData {
    pub(super) end: usize,
    pub(super) token: Token,
    pub(super) role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Matched,
    /// The text between two tokens.
    Gap,
    /// A token that recovery skipped.
    Extra,
    /// A token or rule that recovery made up. It is empty.
    Missing,
}

/// The leaves and the nodes of one symbol.
#[derive(Clone, Copy)]
struct Slot {
    first_leaf: u32,
    end_leaf: u32,
    first_node: NodeId,
    last_node: NodeId,
}

#[derive(Default)]
pub(super) struct Parts {
    pub(super) leaves: Vec<LeafData>,
    /// The last is the root.
    pub(super) nodes: Vec<NodeData>,
}

impl Parts {
    pub(super) fn new(derivation: &Derivation, extras: &Extras) -> Self {
        let mut parts = Self::default();
        let mut slots: Vec<Slot> = Vec::new();
        parts.leaves.reserve(2 * derivation.lexemes.len());
        parts.nodes.reserve(derivation.choices.len() / 2);
        derivation.walk(
            #[inline(always)]
            |event| match event {
                Event::Match(index, _) | Event::Skip(index) => {
                    let lexeme = derivation.lexemes[index];
                    let span = if derivation.is_closing(lexeme) { 0..0 } else { lexeme.span() };
                    parts.fill_gap(span.start);
                    let matched = matches!(event, Event::Match(..));
                    let slot = parts.leaf(
                        span.end,
                        lexeme.token,
                        if matched { Role::Matched } else { Role::Extra },
                    );
                    if matched {
                        slots.push(slot);
                    }
                }
                Event::Invent(token) => slots.push(parts.leaf(0, token, Role::Missing)),
                Event::GiveUp(rule) => {
                    let hole = parts.leaf(0, INVALID, Role::Missing);
                    slots.push(parts.node(extras.rule(rule).written, hole));
                }
                Event::Reduce(id, over) => {
                    parts.reduce(&mut slots, &extras.reductions[id as usize], over)
                }
                Event::Predict(_) | Event::Error(_) => {}
            },
        );
        parts.fill_gap(derivation.lexemes.last().map_or(0, |end| end.end));
        parts.stretch_root();
        parts
    }

    /// Turns the slots of a reduction, which lie under `over` others, into one.
    #[inline(always)]
    fn reduce(&mut self, slots: &mut Vec<Slot>, reduction: &Reduction, over: usize) {
        let last = slots.len() - over;
        let first = last - usize::from(reduction.slots);
        if first == last {
            let at = last.checked_sub(1).map_or(0, |index| slots[index].end_leaf);
            let empty =
                Slot { first_leaf: at, end_leaf: at, first_node: NO_NODE, last_node: NO_NODE };
            if over == 0 { slots.push(empty) } else { slots.insert(first, empty) }
        } else if first + 1 < last {
            let rest = slots[first + 1..last].iter();
            slots[first] = rest.fold(slots[first], |left, &right| self.join(left, right));
            if over == 0 { slots.truncate(first + 1) } else { drop(slots.drain(first + 1..last)) }
        }
        if let Some(rule) = reduction.node {
            slots[first] = self.node(rule, slots[first]);
        }
    }

    /// Adds skipped text up to `offset`, if there is any.
    pub(super) fn fill_gap(&mut self, offset: usize) {
        if offset > self.end() {
            self.leaf(offset, INVALID, Role::Gap);
        }
    }

    pub(super) fn stretch_root(&mut self) {
        if let Some(root) = self.nodes.last_mut() {
            (root.first_leaf, root.end_leaf) = (0, self.leaves.len() as u32);
        }
    }

    #[inline]
    fn end(&self) -> usize {
        self.leaves.last().map_or(0, |leaf| leaf.end)
    }

    #[inline]
    fn leaf(&mut self, end: usize, token: Token, role: Role) -> Slot {
        // The spans of `extern` tokens may overlap or go backwards.
        self.leaves.push(LeafData { end: end.max(self.end()), token, role });
        let end_leaf = self.leaves.len() as u32;
        Slot { first_leaf: end_leaf - 1, end_leaf, first_node: NO_NODE, last_node: NO_NODE }
    }

    #[inline]
    fn node(&mut self, rule: RuleId, inside: Slot) -> Slot {
        let Slot { first_leaf, end_leaf, first_node: first_child, .. } = inside;
        let id = self.nodes.len() as NodeId;
        self.nodes.push(NodeData {
            rule,
            first_leaf,
            end_leaf,
            first_child,
            next_sibling: NO_NODE,
        });
        Slot { first_node: id, last_node: id, ..inside }
    }

    #[inline]
    fn join(&mut self, left: Slot, right: Slot) -> Slot {
        let mut joined = if left.first_leaf == left.end_leaf { right } else { left };
        if right.first_leaf != right.end_leaf {
            joined.end_leaf = right.end_leaf;
        }
        (joined.first_node, joined.last_node) = match (left.first_node, right.first_node) {
            (NO_NODE, _) => (right.first_node, right.last_node),
            (_, NO_NODE) => (left.first_node, left.last_node),
            _ => {
                self.nodes[left.last_node as usize].next_sibling = right.first_node;
                (left.first_node, right.last_node)
            }
        };
        joined
    }
}
