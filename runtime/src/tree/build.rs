//! How a tree is stored, and how a derivation becomes one.
//!
//! A node is a range of leaves and a list of child nodes. The leaves in its range that no child
//! covers are its own, so skipped text falls to the smallest node around it without being stored.

use alloc::vec::Vec;

use crate::derivation::{Derivation, Event};
use crate::syntax::{Extras, RuleId};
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
        derivation.walk(|event| match event {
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
                slots.extend(matched.then_some(slot));
            }
            Event::Invent(token) => slots.push(parts.leaf(0, token, Role::Missing)),
            Event::GiveUp(rule) => {
                let hole = parts.leaf(0, INVALID, Role::Missing);
                slots.push(parts.node(extras.rule(rule).written, hole));
            }
            Event::Reduce(id, over) => {
                let reduction = &extras.reductions[id as usize];
                let last = slots.len() - over;
                let first = last - usize::from(reduction.slots);
                let at = last.checked_sub(1).map_or(0, |index| slots[index].end_leaf);
                let empty =
                    Slot { first_leaf: at, end_leaf: at, first_node: NO_NODE, last_node: NO_NODE };
                let joined =
                    slots[first..last].iter().fold(empty, |left, &right| parts.join(left, right));
                let slot = reduction.node.map_or(joined, |rule| parts.node(rule, joined));
                slots.splice(first..last, [slot]);
            }
            Event::Predict(_) | Event::Error(_) => {}
        });
        parts.fill_gap(derivation.lexemes.last().map_or(0, |end| end.end));
        parts.stretch_root();
        parts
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

    fn end(&self) -> usize {
        self.leaves.last().map_or(0, |leaf| leaf.end)
    }

    fn leaf(&mut self, end: usize, token: Token, role: Role) -> Slot {
        // The spans of `extern` tokens may overlap or go backwards.
        self.leaves.push(LeafData { end: end.max(self.end()), token, role });
        let end_leaf = self.leaves.len() as u32;
        Slot { first_leaf: end_leaf - 1, end_leaf, first_node: NO_NODE, last_node: NO_NODE }
    }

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
