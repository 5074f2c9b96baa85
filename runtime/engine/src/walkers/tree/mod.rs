//! Lossless syntax trees.

mod build;
mod navigate;
mod parts;
mod print;
mod trivia;
pub(crate) mod views;
mod walk;

use alloc::borrow::Cow;
use core::marker::PhantomData;
use core::ops::Range;

use crate::derivation::Derivation;
use crate::derivation::nodes::TreeCache;
use crate::grammar::Grammar;
use crate::token::{END, FIRST_TOKEN, INVALID, Lexeme};
use parts::{ChainId, NodeId, Parts, Role};
pub use walk::Children;

/// The syntax tree of an input, shaped like the rules as written. Its leaves join back into the
/// input. It prints indented, one line for each node and token.
pub struct Tree<'input, G> {
    text: Cow<'input, str>,
    parts: Parts,
    grammar: PhantomData<fn() -> G>,
}

/// One use of a rule.
pub struct Node<'tree, G> {
    tree: &'tree Tree<'tree, G>,
    id: NodeId,
    /// Tells apart the nodes that share a record: the part of the record's chain from this node inwards.
    chain: ChainId,
    first_leaf: usize,
}

/// A token, or the skipped text between two.
pub struct Leaf<'tree, G> {
    tree: &'tree Tree<'tree, G>,
    index: usize,
}

/// A place where recovery skipped tokens or made some up.
pub struct ErrorNode<'tree, G> {
    tree: &'tree Tree<'tree, G>,
    first_leaf: usize,
    end_leaf: usize,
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
    /// Whitespace, and whatever else a `skip` without a name matches between two tokens.
    Skipped,
    /// Text that is no token.
    Invalid,
    /// One match of a named skip, such as a comment.
    Trivia(T),
}

impl<G: Grammar> Tree<'_, G> {
    /// The node of the entry point. It spans the whole input.
    pub fn root(&self) -> Node<'_, G> {
        self.node(self.parts.root)
    }

    /// Every leaf in order, with skipped and erroneous text.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Leaf<'_, G>> {
        self.root().tokens()
    }

    /// The leaf that holds the byte at `offset`, or None if that is past the text. For a cursor
    /// that stands right after a word, ask for the byte before it.
    pub fn leaf_at(&self, offset: usize) -> Option<Leaf<'_, G>> {
        let index = self.parts.leaf_at(offset);
        self.parts.leaves(self.parts.root).contains(&index).then_some(Leaf { tree: self, index })
    }

    /// Gives a tree of `extern` tokens the text that they were read from.
    pub fn with_source(mut self, text: &str) -> Tree<'_, G> {
        let tokens = &mut self.parts.tokens;
        let end = tokens.get(tokens.len() - 1).end.max(text.len());
        tokens.truncate(tokens.len() - 1);
        tokens.push(Lexeme::new(END, end, end));
        Tree { text: text.into(), parts: self.parts, grammar: PhantomData }
    }

    /// The same tree with a copy of its text, so that it can be kept or sent to another thread.
    pub fn into_owned(self) -> Tree<'static, G> {
        Tree { text: self.text.into_owned().into(), parts: self.parts, grammar: PhantomData }
    }
}

impl<G> Clone for Tree<'_, G> {
    fn clone(&self) -> Self {
        Self { text: self.text.clone(), parts: self.parts.clone(), grammar: PhantomData }
    }
}

impl<'input, G: Grammar> Tree<'input, G> {
    pub(crate) fn new(derivation: Derivation, text: Option<&'input str>) -> Self {
        Self::build(derivation, text, None).expect("a derivation that was checked has a tree")
    }

    /// See [`build::build`] for `unchecked`.
    pub(crate) fn build(
        derivation: Derivation,
        text: Option<&'input str>,
        unchecked: Option<usize>,
    ) -> Option<Self> {
        let cache = &mut G::tree_cache().lease(TreeCache::new);
        let alternatives = G::views().map_or(&[][..], |views| views.reductions);
        // The spans of `extern` tokens may overlap or go backwards.
        let mut parts = build::build(derivation, cache, alternatives, text.is_some(), unchecked)?;
        let text = text.unwrap_or("");
        if let Some(trivia) = G::trivia()
            && let Some(lexer) = G::lexer()
        {
            trivia::add(&mut parts, text, lexer, trivia, G::textbook().plain_count().into());
        }
        let mut tree = Self { text: text.into(), parts, grammar: PhantomData };
        if G::views().is_some() {
            tree.parts.filled = views::places::fill(&tree);
        }
        Some(tree)
    }

    /// The outermost node of a record.
    fn node(&'input self, id: NodeId) -> Node<'input, G> {
        let (chain, first_leaf) = (self.parts.node(id).chain, self.parts.leaves(id).start);
        Node { tree: self, id, chain, first_leaf }
    }

    /// Among the nodes that share a record, the parent of `inner`. For `NO_CHAIN` that is the innermost.
    fn node_around(&'input self, id: NodeId, inner: ChainId) -> Node<'input, G> {
        let mut node = self.node(id);
        while self.parts.chain(node.chain).inner != inner {
            node.chain = self.parts.chain(node.chain).inner;
        }
        node
    }

    fn span(&self, leaves: Range<usize>) -> Range<usize> {
        self.parts.offset(leaves.start)..self.parts.offset(leaves.end)
    }

    fn text(&self, span: Range<usize>) -> &str {
        self.text.get(span).unwrap_or("")
    }

    fn leaves(
        &'input self,
        leaves: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = Leaf<'input, G>> {
        leaves
            .filter(|&index| !matches!(self.parts.role(index), Role::Missing | Role::Nothing))
            .map(|index| Leaf { tree: self, index })
    }
}

impl<'tree, G: Grammar> Node<'tree, G> {
    /// Which rule this is.
    pub fn rule(self) -> G::Rule {
        G::rule_variant(G::walk_tables().rule(self.tree.parts.chain(self.chain).rule).variant)
    }

    /// The rule's name in the grammar.
    pub fn name(self) -> &'static str {
        G::info().rule_name(self.tree.parts.chain(self.chain).rule)
    }

    /// The bytes from its first token to its last.
    pub fn span(self) -> Range<usize> {
        self.tree.span(self.leaves())
    }

    /// The text of its span.
    pub fn text(self) -> &'tree str {
        self.tree.text(self.span())
    }

    /// The rules, leaves and errors directly inside it. EBNF forms have no nodes of their own.
    pub fn children(self) -> Children<'tree, G> {
        Children::of(self)
    }

    /// Everything under it in order, each node before what it holds. It needs no recursion.
    pub fn descendants(self) -> impl Iterator<Item = Child<'tree, G>> {
        walk::descendants(self).map(|(child, _)| child)
    }

    /// Every leaf inside it, at any depth.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Leaf<'tree, G>> {
        self.tree.leaves(self.leaves())
    }

    fn leaves(self) -> Range<usize> {
        self.first_leaf..self.first_leaf + self.tree.parts.leaves(self.id).len()
    }
}

impl<'tree, G: Grammar> Leaf<'tree, G> {
    /// Which token this is, if it is one.
    pub fn kind(self) -> LeafKind<G::Token> {
        let token = self.tree.parts.token(self.index);
        match self.tree.parts.role(self.index) {
            Role::Gap => LeafKind::Skipped,
            Role::Trivia => LeafKind::Trivia(G::token_variant(token - FIRST_TOKEN)),
            _ if token == INVALID => LeafKind::Invalid,
            _ => LeafKind::Token(G::token_variant(token - FIRST_TOKEN)),
        }
    }

    /// Whether it stands for something that should have been in the text. It then has no text. Only
    /// [views](crate::View) give such leaves.
    pub fn is_missing(self) -> bool {
        self.tree.parts.role(self.index) == Role::Missing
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
        let parts = &self.tree.parts;
        let missing =
            (self.first_leaf..self.end_leaf).filter(|&leaf| parts.role(leaf) == Role::Missing);
        missing.map(|leaf| parts.token(leaf)).filter(|&token| token != INVALID)
    }
}

impl<'tree, G> From<Node<'tree, G>> for Child<'tree, G> {
    fn from(node: Node<'tree, G>) -> Self {
        Self::Node(node)
    }
}

impl<'tree, G: Grammar> Child<'tree, G> {
    /// Whether it is a [missing leaf](Leaf::is_missing). Views give one for a missing rule too.
    pub fn is_missing(self) -> bool {
        matches!(self, Self::Leaf(leaf) if leaf.is_missing())
    }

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
