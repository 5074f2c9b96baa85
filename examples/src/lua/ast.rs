//! Lua's abstract syntax. The fields of each variant are in the order of the source.

#![allow(missing_docs)]

use std::borrow::Cow;
use std::mem;

pub type Block<'a> = Vec<Stat<'a>>;
/// A local's name, and its attribute.
pub type Attributed<'a> = (&'a str, Option<&'a str>);

#[derive(Debug, PartialEq)]
pub enum Stat<'a> {
    Empty,
    Assign(Vec<Var<'a>>, Vec<Exp<'a>>),
    Call(Call<'a>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While(Exp<'a>, Block<'a>),
    Repeat(Block<'a>, Exp<'a>),
    If(Vec<(Exp<'a>, Block<'a>)>, Option<Block<'a>>),
    For(&'a str, Box<(Exp<'a>, Exp<'a>, Option<Exp<'a>>)>, Block<'a>),
    ForIn(Vec<&'a str>, Vec<Exp<'a>>, Block<'a>),
    Function(FuncName<'a>, FuncBody<'a>),
    LocalFunction(&'a str, FuncBody<'a>),
    Local(Vec<Attributed<'a>>, Vec<Exp<'a>>),
    Return(Vec<Exp<'a>>),
    /// A statement that could not be parsed.
    Error,
}

#[derive(Debug, PartialEq)]
pub enum Exp<'a> {
    Nil,
    Bool(bool),
    Numeral(&'a str),
    String(Cow<'a, [u8]>),
    Varargs,
    Function(Box<FuncBody<'a>>),
    Var(Var<'a>),
    Call(Call<'a>),
    Parenthesized(Operand<'a>),
    Table(Vec<Field<'a>>),
    Binary(Operand<'a>, BinOp, Operand<'a>),
    Unary(UnOp, Operand<'a>),
    /// An expression that could not be parsed.
    Error,
}

#[derive(Debug, PartialEq)]
pub enum Var<'a> {
    Name(&'a str),
    Index(Operand<'a>, Operand<'a>),
    Field(Operand<'a>, &'a str),
}

#[derive(Debug, PartialEq)]
pub struct Call<'a> {
    pub callee: Operand<'a>,
    pub method: Option<&'a str>,
    pub args: Vec<Exp<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Field<'a> {
    Indexed(Exp<'a>, Exp<'a>),
    Named(&'a str, Exp<'a>),
    Positional(Exp<'a>),
}

#[derive(Debug, PartialEq)]
pub struct FuncName<'a> {
    pub path: Vec<&'a str>,
    pub method: Option<&'a str>,
}

#[derive(Debug, PartialEq)]
pub struct FuncBody<'a> {
    pub parameters: Vec<&'a str>,
    pub is_variadic: bool,
    pub body: Block<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinOp {
    Or,
    And,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Concat,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnOp {
    Negate,
    Not,
    Length,
    BitNot,
}

/// A boxed expression that is dropped without recursion. The parser's depth limit bounds nesting,
/// but not the length of a chain such as `1 + 1 + …`, whose tree is as deep as it is long.
#[derive(Debug, PartialEq)]
pub struct Operand<'a>(pub Box<Exp<'a>>);

impl<'a> Exp<'a> {
    pub fn binary(left: Self, op: BinOp, right: Self) -> Self {
        Self::Binary(left.into(), op, right.into())
    }

    fn detach_operands(&mut self, into: &mut Vec<Self>) {
        let operands = match self {
            Self::Binary(left, _, right) => [Some(left), Some(right)],
            Self::Var(Var::Index(table, _) | Var::Field(table, _)) => [Some(table), None],
            Self::Call(call) => [Some(&mut call.callee), None],
            _ => [None, None],
        };
        let is_leaf =
            |exp: &Self| matches!(exp, Self::Nil | Self::Numeral(_) | Self::Var(Var::Name(_)));
        for operand in operands.into_iter().flatten().filter(|operand| !is_leaf(&operand.0)) {
            into.push(mem::replace(&mut operand.0, Self::Nil));
        }
    }
}

impl<'a> From<Exp<'a>> for Operand<'a> {
    fn from(exp: Exp<'a>) -> Self {
        Self(Box::new(exp))
    }
}

impl Drop for Operand<'_> {
    fn drop(&mut self) {
        let mut todo = Vec::new();
        self.0.detach_operands(&mut todo);
        while let Some(mut exp) = todo.pop() {
            exp.detach_operands(&mut todo);
        }
    }
}
