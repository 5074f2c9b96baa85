//! Inputs, and the stacks of a derivation that takes every way at once.

use std::cell::Cell;

use crate::grammar::{Grammar, Symbol};
use crate::token_set::TokenId;
use crate::util::lean::{Lean, PushAll};
use crate::util::sort::Sort;

const MOST_STACKS: usize = 2_000;

/// What is left to derive, with the next symbol last.
pub(super) type Stack = Vec<Symbol>;

pub(super) struct Input {
    /// An index into the entry points.
    pub(super) entry: usize,
    pub(super) pieces: Vec<Piece>,
}

pub(super) enum Piece {
    Text(String),
    /// A token whose text no pattern gives: one of the layout, or one that a scanner finishes.
    Token(TokenId),
}

/// Expands rules until each stack is empty or has a token on top. None if there are too many ways.
pub(super) fn settle(
    grammar: &Grammar,
    mut todo: Vec<Stack>,
    steps: &Cell<usize>,
) -> Option<Vec<Stack>> {
    let mut settled = Vec::new();
    for _ in 0..MOST_STACKS {
        steps.set(steps.get().checked_sub(1)?);
        let Some(stack) = todo.pop() else {
            settled.order();
            settled.dedup();
            return Some(settled);
        };
        match stack.split_last() {
            Some((&top @ Symbol::Rule(_), rest)) => todo.push_all(expansions(grammar, rest, top)),
            _ => settled.push(stack),
        }
    }
    None
}

/// `rest` with each production of `top` on it.
pub(super) fn expansions(
    grammar: &Grammar,
    rest: &[Symbol],
    top: Symbol,
) -> impl Iterator<Item = Stack> {
    let productions = top.rule().into_iter().flat_map(|rule| &grammar.rules[rule].productions);
    let allowed = productions.filter(|production| !production.is_refused);
    allowed.map(|production| rest.iter().copied().chain(production.body().rev()).into_vec())
}
