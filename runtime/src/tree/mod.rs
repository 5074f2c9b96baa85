//! Lossless syntax trees.

mod build;
mod print;

use core::marker::PhantomData;
use core::ops::Range;

use crate::derivation::Derivation;
use crate::grammar::Grammar;
use crate::token::{FIRST_TOKEN, INVALID};
use build::{LeafData, NO_NODE, NodeData, NodeId, Parts, Role};

/// The syntax tree of an input, shaped like the rules as written. Its leaves join back into the
/// input. It prints indented, one line for each node and token.
pub struct Tree<'input, G> {
    text: &'input str,
    parts: Parts,
    grammar: PhantomData<fn() -> G>,
}

/// One use of a rule.
pub struct Node<'tree, G> {
    tree: &'tree Tree<'tree, G>,
    data: NodeData,
}

/// A token, or the skipped text between two.
pub struct Leaf<'tree, G> {
    tree: &'tree Tree<'tree, G>,
    index: u32,
}

/// A place where recovery skipped tokens or made some up.
pub struct ErrorNode<'tree, G> {
    tree: &'tree Tree<'tree, G>,
    first_leaf: u32,
    end_leaf: u32,
}

/// What a [`Node`] holds.
#[non_exhaustive]
pub enum Child<'tree, G> {
    /// A rule.
    Node(Node<'tree, G>),
    /// A token or skipped text.
    Leaf(Leaf<'tree, G>),
    /// Input that did not fit, or the lack of some that should have been there.
    Error(ErrorNode<'tree, G>),
}

/// What a [`Leaf`] is, where `T` is the grammar's enum of tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LeafKind<T> {
    /// A token of the grammar.
    Token(T),
    /// Whitespace, comments and whatever else is skipped between two tokens.
    Skipped,
    /// Text that is no token.
    Invalid,
}

/// The children of a [`Node`], in order.
pub struct Children<'tree, G> {
    tree: &'tree Tree<'tree, G>,
    leaf: u32,
    end_leaf: u32,
    node: NodeId,
}

impl<G: Grammar> Tree<'_, G> {
    /// The node of the entry point. It spans the whole input.
    pub fn root(&self) -> Node<'_, G> {
        Node { tree: self, data: self.parts.nodes[self.parts.nodes.len() - 1] }
    }

    /// Every leaf in order, with skipped and erroneous text.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Leaf<'_, G>> {
        self.root().tokens()
    }

    /// Gives a tree of `extern` tokens the text that they were read from.
    pub fn with_source(mut self, text: &str) -> Tree<'_, G> {
        self.parts.fill_gap(text.len());
        self.parts.stretch_root();
        Tree { text, parts: self.parts, grammar: PhantomData }
    }
}

impl<'input, G: Grammar> Tree<'input, G> {
    pub(crate) fn new(derivation: &Derivation, text: Option<&'input str>) -> Self {
        Self {
            text: text.unwrap_or(""),
            parts: Parts::new(derivation, G::extras()),
            grammar: PhantomData,
        }
    }

    fn leaf(&self, index: u32) -> LeafData {
        self.parts.leaves[index as usize]
    }

    fn span(&self, leaves: Range<u32>) -> Range<usize> {
        let start = |index: u32| index.checked_sub(1).map_or(0, |before| self.leaf(before).end);
        start(leaves.start)..start(leaves.end)
    }

    fn text(&self, span: Range<usize>) -> &'input str {
        self.text.get(span).unwrap_or("")
    }

    fn leaves(
        &'input self,
        leaves: Range<u32>,
    ) -> impl DoubleEndedIterator<Item = Leaf<'input, G>> {
        leaves
            .filter(|&index| self.leaf(index).role != Role::Missing)
            .map(|index| Leaf { tree: self, index })
    }
}

impl<'tree, G: Grammar> Node<'tree, G> {
    /// Which rule this is.
    pub fn rule(self) -> G::Rule {
        G::rule_variant(G::extras().rule(self.data.rule).variant)
    }

    /// The rule's name in the grammar.
    pub fn name(self) -> &'static str {
        G::info().rule_name(self.data.rule)
    }

    /// The bytes from its first token to its last.
    pub fn span(self) -> Range<usize> {
        self.tree.span(self.data.first_leaf..self.data.end_leaf)
    }

    /// The text of its span.
    pub fn text(self) -> &'tree str {
        self.tree.text(self.span())
    }

    /// The rules, leaves and errors directly inside it. EBNF forms have no nodes of their own.
    pub fn children(self) -> Children<'tree, G> {
        let NodeData { first_leaf: leaf, end_leaf, first_child: node, .. } = self.data;
        Children { tree: self.tree, leaf, end_leaf, node }
    }

    /// Every leaf inside it, at any depth.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Leaf<'tree, G>> {
        self.tree.leaves(self.data.first_leaf..self.data.end_leaf)
    }
}

impl<'tree, G: Grammar> Leaf<'tree, G> {
    /// Which token this is, if it is one.
    pub fn kind(self) -> LeafKind<G::Token> {
        match self.tree.leaf(self.index) {
            LeafData { role: Role::Gap, .. } => LeafKind::Skipped,
            LeafData { token: INVALID, .. } => LeafKind::Invalid,
            LeafData { token, .. } => LeafKind::Token(G::token_variant(token - FIRST_TOKEN)),
        }
    }

    /// Its bytes in the input.
    pub fn span(self) -> Range<usize> {
        self.tree.span(self.index..self.index + 1)
    }

    /// The text of its span.
    pub fn text(self) -> &'tree str {
        self.tree.text(self.span())
    }
}

impl<'tree, G: Grammar> ErrorNode<'tree, G> {
    /// The bytes that were skipped. It is empty if something was only missing.
    pub fn span(self) -> Range<usize> {
        self.tree.span(self.first_leaf..self.end_leaf)
    }

    /// The text of its span.
    pub fn text(self) -> &'tree str {
        self.tree.text(self.span())
    }

    /// The leaves that were skipped.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Leaf<'tree, G>> {
        self.tree.leaves(self.first_leaf..self.end_leaf)
    }

    /// The tokens that were assumed to be here.
    pub fn missing(self) -> impl Iterator<Item = G::Token> {
        self.missing_tokens().map(|token| G::token_variant(token - FIRST_TOKEN))
    }

    fn missing_tokens(self) -> impl Iterator<Item = u16> {
        let leaves = (self.first_leaf..self.end_leaf).map(move |index| self.tree.leaf(index));
        leaves
            .filter(|leaf| leaf.role == Role::Missing && leaf.token != INVALID)
            .map(|leaf| leaf.token)
    }
}

impl<'tree, G: Grammar> Child<'tree, G> {
    /// Its bytes in the input.
    pub fn span(self) -> Range<usize> {
        match self {
            Self::Node(node) => node.span(),
            Self::Leaf(leaf) => leaf.span(),
            Self::Error(error) => error.span(),
        }
    }

    /// The text of its span.
    pub fn text(self) -> &'tree str {
        match self {
            Self::Node(node) => node.text(),
            Self::Leaf(leaf) => leaf.text(),
            Self::Error(error) => error.text(),
        }
    }
}

impl<'tree, G: Grammar> Iterator for Children<'tree, G> {
    type Item = Child<'tree, G>;

    fn next(&mut self) -> Option<Self::Item> {
        let tree = self.tree;
        let mut own_until = self.end_leaf;
        if self.node != NO_NODE {
            let mut data = tree.parts.nodes[self.node as usize];
            // An empty node lies after the token before it, which may be outside its parent.
            if data.first_leaf == data.end_leaf {
                data.first_leaf = data.first_leaf.clamp(self.leaf, self.end_leaf);
                data.end_leaf = data.first_leaf;
            }
            if data.first_leaf == self.leaf {
                (self.leaf, self.node) = (data.end_leaf, data.next_sibling);
                return Some(Child::Node(Node { tree, data }));
            }
            own_until = data.first_leaf;
        }
        let first_leaf = self.leaf;
        if first_leaf >= own_until {
            return None;
        }
        let is_error = |index: u32| {
            index < own_until && matches!(tree.leaf(index).role, Role::Extra | Role::Missing)
        };
        self.leaf += 1;
        if !is_error(first_leaf) {
            return Some(Child::Leaf(Leaf { tree, index: first_leaf }));
        }
        while is_error(self.leaf)
            || (is_error(self.leaf + 1) && tree.leaf(self.leaf).role == Role::Gap)
        {
            self.leaf += 1;
        }
        Some(Child::Error(ErrorNode { tree, first_leaf, end_leaf: self.leaf }))
    }
}

/// Deriving would ask `G` to be `Copy` too.
macro_rules! copy {
    ($($handle:ident)*) => {$(
        impl<G> Clone for $handle<'_, G> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<G> Copy for $handle<'_, G> {}
    )*};
}

copy!(Node Leaf ErrorNode Child);
