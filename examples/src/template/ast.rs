//! A parsed template. Each `usize` is where an expression starts, for the errors of rendering.

use std::borrow::Cow;
use std::ops::Range;

use crate::json::Value;

/// A piece of a page or of a string.
#[derive(Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Part<'a> {
    Text(Cow<'a, str>),
    Print(Expr<'a>, usize),
    If(Expr<'a>, Vec<Part<'a>>, Vec<Part<'a>>),
    For(&'a str, Expr<'a>, usize, Vec<Part<'a>>),
}

/// An expression.
#[derive(Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Expr<'a> {
    Constant(Value<'a>),
    Variable(&'a str),
    String(Vec<Part<'a>>),
    Not(Box<Expr<'a>>),
    /// Operations to apply from left to right. As a list, `1 + 1 + …` is no deeper than `1 + 1`, so
    /// the parser's depth limit also bounds the recursion that renders and drops it.
    Chain(Box<Expr<'a>>, Vec<(Operator, Expr<'a>, usize)>),
}

/// An operator with two operands. Both `a[b]` and `a.b` are `Index`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    Greater,
    Add,
    Subtract,
    Index,
}

impl Expr<'_> {
    /// This expression with one more operation applied to its value.
    pub fn then(self, operator: Operator, right: Self, span: Range<usize>) -> Self {
        let (first, mut steps) = match self {
            Self::Chain(first, steps) => (first, steps),
            first => (Box::new(first), Vec::new()),
        };
        steps.push((operator, right, span.start));
        Self::Chain(first, steps)
    }
}
