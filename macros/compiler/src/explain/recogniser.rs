//! A backtracking recogniser, for trying a short input on a grammar at compile time. It follows every
//! production that a conflict leaves open, and none that an attribute has ruled out. It gives up after
//! `MAX_STEPS`.

use std::cell::Cell;

use crate::analysed::Analysed;
use crate::analysis::choices::{ConflictKind, Edges, PeekKind, Pick};
use crate::grammar::{RuleId, Symbol};
use crate::token_set::{END, TokenId, TokenSet};
use crate::util::collect::{IntoVec, PushAll};

const MAX_STEPS: usize = 3_000;

pub(super) enum Recognition {
    /// Holds the productions of a leftmost derivation.
    Parsed(Vec<usize>),
    Rejected,
    /// The steps ran out.
    Unknown,
}

/// A node of a stack. Stacks are linked lists that share their ends.
#[derive(Clone, Copy)]
struct Node {
    symbol: Symbol,
    /// A lower bound on the tokens that this symbol and those below it need, which ends left recursion.
    min_tokens: usize,
    below: Option<usize>,
}

/// A way to go on that has not been tried yet.
struct Branch {
    top: Option<usize>,
    position: usize,
    /// The length of the derivation before the branch, and the production that the branch adds.
    depth: usize,
    production: Option<usize>,
}

/// Whether `symbols` derive `input`. The steps that this takes are added to `spent`.
pub(super) fn recognise(
    analysed: &Analysed,
    symbols: &[Symbol],
    input: &[TokenId],
    spent: &Cell<usize>,
) -> Recognition {
    let push = |nodes: &mut Vec<Node>, mut top: Option<usize>, symbols: &[Symbol]| {
        for &symbol in symbols.iter().rev().filter(|symbol| !symbol.is_reduce()) {
            let own = usize::from(!analysed.sets.is_nullable(symbol));
            let min_tokens = own + top.map_or(0, |top| nodes[top].min_tokens);
            nodes.push(Node { symbol, min_tokens, below: top });
            top = Some(nodes.len() - 1);
        }
        top
    };
    let (mut nodes, mut derivation) = (Vec::new(), Vec::new());
    let top = push(&mut nodes, None, symbols);
    let mut todo = vec![Branch { top, position: 0, depth: 0, production: None }];
    for _ in 0..MAX_STEPS {
        spent.set(spent.get() + 1);
        let Some(Branch { top, position, depth, production }) = todo.pop() else {
            return Recognition::Rejected;
        };
        derivation.truncate(depth);
        derivation.push_all(production);
        let (depth, rest) = (derivation.len(), &input[position..]);
        match top.map(|top| nodes[top]) {
            None if rest.is_empty() => return Recognition::Parsed(derivation),
            Some(node) if node.min_tokens > rest.len() => {}
            Some(Node { symbol: Symbol::Token(wanted), below, .. }) => {
                let accepts = &analysed.catalog.tokens[wanted].accepts;
                if rest.first().is_some_and(|&token| accepts.contains(token)) {
                    todo.push(Branch {
                        top: below,
                        position: position + 1,
                        depth,
                        production: None,
                    });
                }
            }
            Some(Node { symbol: Symbol::Rule(rule), below, .. }) => {
                for index in open_productions(analysed, rule, rest).into_iter().rev() {
                    let production = &analysed.running.rules[rule].productions[index];
                    if !production.is_refused {
                        let top = push(&mut nodes, below, &production.symbols);
                        todo.push(Branch { top, position, depth, production: Some(index) });
                    }
                }
            }
            _ => {}
        }
    }
    Recognition::Unknown
}

/// The productions of `rule` that its choice allows before `input`.
fn open_productions(analysed: &Analysed, rule: RuleId, input: &[TokenId]) -> Vec<usize> {
    // The choices on a left-recursive cycle are incomplete, so every production is open.
    if analysed.cycles.iter().any(|cycle| cycle.binary_search(&rule).is_ok()) {
        return (0..analysed.running.rules[rule].productions.len()).into_vec();
    }
    let choice = &analysed.choices.rules[rule];
    let mut open = Vec::new();
    add_picks(analysed, &choice.edges, input, PeekKind::Token(0), &mut open);
    if open.is_empty() {
        open.push_all(choice.empty);
    }
    let token = input.first().copied().unwrap_or(END);
    for conflict in analysed.choices.conflicts.iter().filter(|conflict| conflict.rule == rule) {
        let empty = match &conflict.kind {
            ConflictKind::FirstFollow(empty) if conflict.tokens.contains(token) => {
                std::slice::from_ref(empty)
            }
            ConflictKind::BothEmpty => &conflict.productions,
            _ => &[],
        };
        for index in empty {
            if !open.contains(index) {
                open.push(*index);
            }
        }
    }
    open
}

/// Adds the productions that `edges` lead to on `input`. In a search, those are all its rivals.
fn add_picks(
    analysed: &Analysed,
    edges: &Edges,
    input: &[TokenId],
    kind: PeekKind,
    open: &mut Vec<usize>,
) {
    let applies = |tokens: &TokenSet| match kind {
        PeekKind::Token(distance) => tokens.contains(input.get(distance).copied().unwrap_or(END)),
        PeekKind::Search => true,
    };
    for edge in edges.iter().filter(|edge| applies(&edge.0)) {
        match edge.1 {
            Pick::Take(index) => open.push(index),
            Pick::Peek(peek) => {
                let peek = &analysed.choices.peeks[peek];
                add_picks(analysed, &peek.edges, input, peek.kind, open);
            }
        }
    }
}
