//! Going down a tree.

use alloc::vec;
use core::ops::Range;

use super::parts::{ChainId, NO_CHAIN, NO_NODE, NodeId, Role};
use super::{Child, ErrorNode, Leaf, Node, Tree};
use crate::grammar::Grammar;

/// The children of a [`Node`], in order.
pub struct Children<'tree, G> {
    tree: &'tree Tree<'tree, G>,
    leaves: Range<usize>,
    node: NodeId,
    /// The chain of the only child, if that shares its parent's record. Otherwise `NO_CHAIN`.
    inner: ChainId,
}

impl<'tree, G: Grammar> Children<'tree, G> {
    pub(super) fn of(parent: Node<'tree, G>) -> Self {
        let Node { tree, id, chain, .. } = parent;
        let inner = tree.parts.chain(chain).inner;
        let node = if inner == NO_CHAIN { tree.parts.node(id).first_child } else { id };
        Self { tree, leaves: parent.leaves(), node, inner }
    }

    /// The children from the leaf `start` on. `node` is the first of them that is a node.
    pub(super) fn from(parent: Node<'tree, G>, start: usize, node: NodeId) -> Self {
        Self { tree: parent.tree, leaves: start..parent.leaves().end, node, inner: NO_CHAIN }
    }

    /// The leaves of the error node that starts at `first`, up to `end`. Empty if none starts there.
    fn error(&self, first: usize, end: usize) -> Range<usize> {
        let mut error = first..first;
        for leaf in (first..end).step_by(2) {
            match self.tree.parts.role(leaf) {
                Role::Extra | Role::Missing => error.end = leaf + 1,
                Role::Trivia if !error.is_empty() => {}
                _ => break,
            }
        }
        error
    }
}

impl<'tree, G: Grammar> Iterator for Children<'tree, G> {
    type Item = Child<'tree, G>;

    fn next(&mut self) -> Option<Self::Item> {
        let (tree, Range { mut start, end }) = (self.tree, self.leaves.clone());
        if self.inner != NO_CHAIN {
            let only = Node { tree, id: self.node, chain: self.inner, first_leaf: start };
            (self.leaves.start, self.node, self.inner) = (end, NO_NODE, NO_CHAIN);
            return Some(Child::Node(only));
        }
        let node = (self.node != NO_NODE).then(|| tree.node(self.node));
        let own_end = node.map_or(end, |node| node.first_leaf.clamp(start, end));
        start += usize::from(start < own_end && tree.parts.role(start) == Role::Nothing);
        if start == own_end {
            let node = Node { first_leaf: start, ..node? };
            (self.leaves.start, self.node) =
                (node.leaves().end, tree.parts.node(node.id).next_sibling);
            return Some(Child::Node(node));
        }
        let error = self.error(start, own_end);
        self.leaves.start = error.end.max(start + 1);
        Some(if error.is_empty() {
            Child::Leaf(Leaf { tree, index: start })
        } else {
            Child::Error(ErrorNode { tree, first_leaf: start, end_leaf: error.end })
        })
    }
}

/// All under `top`, each with its depth below that, from 1. The leaves of an error come after it.
pub(super) fn descendants<G: Grammar>(
    top: Node<'_, G>,
) -> impl Iterator<Item = (Child<'_, G>, usize)> {
    let (mut open, mut skipped) = (vec![top.children()], top.tree.leaves(0..0));
    core::iter::from_fn(move || {
        if let Some(leaf) = skipped.next() {
            return Some((Child::Leaf(leaf), open.len() + 1));
        }
        loop {
            let Some(child) = open.last_mut()?.next() else {
                open.pop();
                continue;
            };
            let depth = open.len();
            match child {
                Child::Node(node) => open.push(node.children()),
                Child::Error(error) => skipped = top.tree.leaves(error.first_leaf..error.end_leaf),
                Child::Leaf(_) => {}
            }
            return Some((child, depth));
        }
    })
}
