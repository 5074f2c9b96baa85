//! How a tree is stored.
//!
//! A node is a range of tokens and a list of child nodes. The leaves in its range that no child
//! covers are its own, so skipped text falls to the smallest node around it without being stored.
//! Leaf `2n + 1` is token `n`, and leaf `2n` is the gap before it, which may be empty.

use alloc::vec::Vec;
use core::ops::Range;

pub(super) use crate::derivation::nodes::{Chain, ChainId, NO_CHAIN};
use crate::token::lexemes::Lexemes;
use crate::token::{INVALID, Token};

/// An index into the nodes.
pub(super) type NodeId = u32;
pub(super) const NO_NODE: NodeId = NodeId::MAX;
/// The first record is not a node. It is the head of the builder's list of nodes without a parent.
pub(super) const HEAD: NodeId = 0;

/// Added to a token that recovery skipped.
pub(super) const EXTRA: Token = 0x4000;
/// Added to a token that recovery made up, or to `INVALID` for anything else that it assumed.
pub(super) const MISSING: Token = 0x8000;
/// Added to the number of a named skip.
pub(super) const TRIVIA: Token = EXTRA | MISSING;

#[derive(Clone)]
pub(super) struct Parts {
    /// The last is the end of input, which is no leaf.
    pub(super) tokens: Lexemes,
    /// Children come before their parents.
    pub(super) nodes: Vec<NodeData>,
    pub(super) chains: Vec<Chain>,
    pub(super) root: NodeId,
    pub(super) filled: Filled,
}

/// For typed views: the place that each record and token fills in its parent's alternative. Both lists are
/// empty if the kinds of all children tell their places.
#[derive(Clone, Default)]
pub(super) struct Filled {
    pub(super) nodes: Vec<u16>,
    pub(super) tokens: Vec<u16>,
}

/// One record serves all the nodes that hold nothing but each other, such as the levels of an
/// expression around a name.
#[derive(Clone, Copy)]
pub(super) struct NodeData {
    pub(super) chain: ChainId,
    /// The range of its tokens.
    pub(super) first: u32,
    pub(super) end: u32,
    pub(super) first_child: NodeId,
    pub(super) next_sibling: NodeId,
    pub(super) parent: NodeId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Matched,
    /// The text between two tokens.
    Gap,
    /// A token that recovery skipped.
    Extra,
    /// A token or rule that recovery made up.
    Missing,
    Trivia,
    /// A gap with no text, which users never see.
    Nothing,
}

impl NodeData {
    pub(super) fn new(chain: ChainId, first: u32, end: u32) -> Self {
        Self { chain, first, end, first_child: NO_NODE, next_sibling: NO_NODE, parent: NO_NODE }
    }
}

impl Parts {
    pub(super) fn node(&self, id: NodeId) -> NodeData {
        self.nodes[id as usize]
    }

    pub(super) fn chain(&self, id: ChainId) -> Chain {
        self.chains[id as usize]
    }

    /// An empty node lies right after the token before it, which may be outside its parent. Before the
    /// root's first token, it lies where that token starts.
    pub(super) fn leaves(&self, id: NodeId) -> Range<usize> {
        let NodeData { first, end, .. } = self.node(id);
        if id == self.root {
            return 0..2 * self.tokens.len() - 1;
        }
        if first < end {
            return 2 * first as usize + 1..2 * end as usize;
        }
        let root = self.node(self.root);
        let at =
            if end <= root.first && root.first < root.end { 2 * root.first + 1 } else { 2 * end };
        at as usize..at as usize
    }

    /// Where a leaf starts.
    pub(super) fn offset(&self, leaf: usize) -> usize {
        match leaf {
            0 => 0,
            _ if leaf % 2 == 1 => self.tokens.get(leaf / 2).start,
            _ => self.tokens.get(leaf / 2 - 1).end,
        }
    }

    pub(super) fn token(&self, leaf: usize) -> Token {
        if leaf % 2 == 1 { self.tokens.tokens[leaf / 2] & !(EXTRA | MISSING) } else { INVALID }
    }

    pub(super) fn role(&self, leaf: usize) -> Role {
        match self.tokens.tokens[leaf / 2] {
            _ if leaf.is_multiple_of(2) && self.offset(leaf) == self.offset(leaf + 1) => {
                Role::Nothing
            }
            _ if leaf.is_multiple_of(2) => Role::Gap,
            TRIVIA.. => Role::Trivia,
            MISSING.. => Role::Missing,
            EXTRA.. => Role::Extra,
            _ => Role::Matched,
        }
    }

    /// The last leaf that starts at or before `offset`.
    pub(super) fn leaf_at(&self, offset: usize) -> usize {
        let (mut low, mut high) = (0, 2 * self.tokens.len());
        while low + 1 < high {
            let middle = low.midpoint(high);
            *(if self.offset(middle) <= offset { &mut low } else { &mut high }) = middle;
        }
        low
    }

    /// The innermost node around a leaf, and its first child node after that leaf.
    pub(super) fn owner(&self, leaf: usize) -> (NodeId, NodeId) {
        // Nodes are nearly sorted by their ends, so a binary search finds one near the leaf to climb from.
        let near = self.nodes.partition_point(|node| 2 * node.end as usize <= leaf);
        let (mut node, mut child) = ((near as NodeId).max(HEAD + 2) - 1, NO_NODE);
        while !self.leaves(node).contains(&leaf) {
            (node, child) = (self.node(node).parent, node);
        }
        if child == NO_NODE || self.leaves(child).start > leaf {
            child = self.node(node).first_child;
        }
        while child != NO_NODE && self.leaves(child).start <= leaf {
            if self.leaves(child).contains(&leaf) {
                (node, child) = (child, self.node(child).first_child);
            } else {
                child = self.node(child).next_sibling;
            }
        }
        (node, child)
    }
}
