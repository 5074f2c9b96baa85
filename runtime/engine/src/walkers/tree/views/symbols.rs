//! The children of a node that stand for the symbols of its alternative. Unlike `Node::children`, they
//! include the tokens that recovery made up, and leave out all that was skipped.

use crate::grammar::Grammar;
use crate::token::INVALID;
use crate::walkers::tree::parts::{EXTRA, MISSING, NO_CHAIN, NO_NODE, NodeId, TRIVIA};
use crate::walkers::tree::{Child, Leaf, Node};

pub(super) struct Symbols<'tree, G> {
    pub(super) parent: Node<'tree, G>,
    /// The index of the next token. It is past the end if no tokens are wanted.
    token: u32,
    /// The record of the next child node, which is the parent's own if the two share a record.
    node: NodeId,
}

impl<'tree, G: Grammar> Symbols<'tree, G> {
    #[inline]
    pub(super) fn of(parent: Node<'tree, G>) -> Self {
        let (parts, data) = (&parent.tree.parts, parent.tree.parts.node(parent.id));
        if parts.chain(parent.chain).inner == NO_CHAIN {
            Self { parent, token: data.first, node: data.first_child }
        } else {
            Self { parent, token: data.end, node: parent.id }
        }
    }

    /// Skips the leaves unless `tokens` is set, and all children if `nodes` is not set either.
    #[inline(always)]
    pub(super) fn keep_only(&mut self, nodes: bool, tokens: bool) {
        if !tokens {
            self.token = u32::MAX;
            if !nodes {
                self.node = NO_NODE;
            }
        }
    }

    /// The later siblings of a node, unless it is the root.
    pub(super) fn after(child: Node<'tree, G>) -> Option<Self> {
        let (parent, data) = (child.parent()?, child.tree.parts.node(child.id));
        let node = if parent.id == child.id { NO_NODE } else { data.next_sibling };
        Some(Self { parent, token: data.end.max(child.tree.parts.node(parent.id).first), node })
    }
}

impl<'tree, G: Grammar> Iterator for Symbols<'tree, G> {
    type Item = Child<'tree, G>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let Node { tree, id, chain, first_leaf } = self.parent;
        if self.node == id {
            self.node = NO_NODE;
            return Some(Child::Node(Node { chain: tree.parts.chain(chain).inner, ..self.parent }));
        }
        let next = tree.parts.nodes.get(self.node as usize);
        let own_end = next.map_or_else(|| tree.parts.node(id).end, |next| next.first);
        while self.token < own_end {
            let index = self.token as usize;
            self.token += 1;
            let token = tree.parts.tokens.tokens[index];
            let is_inserted = || (MISSING..TRIVIA).contains(&token) && token != MISSING | INVALID;
            if token < EXTRA || is_inserted() {
                return Some(Child::Leaf(Leaf { tree, index: 2 * index + 1 }));
            }
        }
        let (next, child) = (next?, tree.node(self.node));
        (self.token, self.node) = (self.token.max(next.end), next.next_sibling);
        Some(Child::Node(Node { first_leaf: child.first_leaf.max(first_leaf), ..child }))
    }
}

impl<G> Clone for Symbols<'_, G> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}
