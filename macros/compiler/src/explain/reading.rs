//! Trying a short input on a grammar at compile time. Every way that a conflict leaves open is
//! followed, and none that an attribute has ruled out.

use crate::analysed::Analysed;
use crate::analysis::choices::{ConflictKind, Edges, Pick};
use crate::grammar::{RuleId, Symbol};
use crate::token_set::{END, TokenId};
use crate::util::lean::{Lean, PushAll};

const MOST_STEPS: usize = 3_000;

pub(super) enum Reading {
    /// Holds the productions of a leftmost derivation.
    Parsed(Vec<usize>),
    Rejected,
    /// The steps ran out.
    Unknown,
}

/// Lists that share their ends. Each entry holds the index of the next.
struct Chains<T>(Vec<(T, Option<usize>)>);

impl<T: Copy> Chains<T> {
    fn push(&mut self, value: T, rest: Option<usize>) -> Option<usize> {
        self.0.push((value, rest));
        Some(self.0.len() - 1)
    }
}

/// Whether `symbols` derive `input`. The steps that it takes are added to `spent`.
pub(super) fn read(
    analysed: &Analysed,
    symbols: &[Symbol],
    input: &[TokenId],
    spent: &mut usize,
) -> Reading {
    let (mut stacks, mut trails) = (Chains(Vec::new()), Chains(Vec::new()));
    let body = symbols.iter().copied().filter(|symbol| !symbol.is_reduce());
    // Each symbol comes with the fewest tokens that it and those under it need, which ends left
    // recursion.
    let push = |stacks: &mut Chains<(Symbol, usize)>, rest: Option<usize>, symbol: Symbol| {
        let under = rest.map_or(0, |rest| stacks.0[rest].0.1);
        stacks.push((symbol, under + usize::from(!analysed.sets.is_nullable(symbol))), rest)
    };
    let start = body.rev().fold(None, |rest, symbol| push(&mut stacks, rest, symbol));
    let mut todo = vec![(start, 0, None::<usize>)];
    for _ in 0..MOST_STEPS {
        *spent += 1;
        let Some((stack, at, trail)) = todo.pop() else { return Reading::Rejected };
        match stack.map(|top| stacks.0[top]) {
            None if at == input.len() => {
                let links = std::iter::successors(trail, |&link| trails.0[link].1);
                let mut productions: Vec<usize> = links.map(|link| trails.0[link].0).into_vec();
                productions.reverse();
                return Reading::Parsed(productions);
            }
            Some(((_, least), _)) if least > input.len() - at => {}
            Some(((Symbol::Token(wanted), _), rest)) => {
                let accepts = &analysed.catalog.tokens[wanted].accepts;
                if input.get(at).is_some_and(|&token| accepts.contains(token)) {
                    todo.push((rest, at + 1, trail));
                }
            }
            Some(((Symbol::Rule(rule), _), rest)) => {
                for index in open_productions(analysed, rule, &input[at..]).into_iter().rev() {
                    let production = &analysed.running.rules[rule].productions[index];
                    if !production.is_refused {
                        let stack = (production.body().rev())
                            .fold(rest, |rest, symbol| push(&mut stacks, rest, symbol));
                        todo.push((stack, at, trails.push(index, trail)));
                    }
                }
            }
            _ => {}
        }
    }
    Reading::Unknown
}

fn open_productions(analysed: &Analysed, rule: RuleId, input: &[TokenId]) -> Vec<usize> {
    // The choices on a cycle are not judged until it is gone.
    if analysed.cycles.iter().any(|cycle| cycle.binary_search(&rule).is_ok()) {
        return (0..analysed.running.rules[rule].productions.len()).into_vec();
    }
    let choice = &analysed.choices.rules[rule];
    let mut open = Vec::new();
    add_picks(analysed, &choice.edges, input, Some(0), &mut open);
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
            open.push_all((!open.contains(index)).then_some(*index));
        }
    }
    open
}

/// Without a distance, the edges are those of a search, and all are open.
fn add_picks(
    analysed: &Analysed,
    edges: &Edges,
    input: &[TokenId],
    distance: Option<usize>,
    open: &mut Vec<usize>,
) {
    let token = distance.map(|distance| input.get(distance).copied().unwrap_or(END));
    for edge in edges.iter().filter(|edge| token.is_none_or(|token| edge.0.contains(token))) {
        match edge.1 {
            Pick::Take(index) => open.push(index),
            Pick::Peek(peek) => {
                let peek = &analysed.choices.peeks[peek];
                let distance = (!peek.is_search()).then_some(peek.distance);
                add_picks(analysed, &peek.edges, input, distance, open);
            }
        }
    }
}
