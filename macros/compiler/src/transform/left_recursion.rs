//! Eliminating left recursion by the left-corner transform (Rosenkrantz and Lewis, "Deterministic left corner
//! parsing"), applied to one cycle only. It handles direct and indirect recursion, and gives up on a cycle
//! with an [`Obstacle`].
//!
//! To parse a `goal`, start with any production of the cycle that is not left-recursive. Having
//! then finished a rule `b`, `tail(goal, b)` goes on with the rest of any production that starts
//! with `b`, or stops if `b` is the goal. For one rule this is the textbook's `A ::= β A'`.

use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Production, RuleId, RuleKind, Symbol};
use crate::limits;
use crate::util::collect::{IntoVec, PushAll};
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;

/// Why a cycle cannot be eliminated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// The recursive use comes after something nullable.
    Hidden,
    /// The cycle runs through the first element of a list.
    List,
    /// A rule derives itself and nothing else.
    Circular,
    /// The result would have too many rules.
    TooLarge,
}

/// `cycle` is sorted, as `graph::cycles` gives it.
pub(crate) fn obstacle(grammar: &Grammar, sets: &Sets, cycle: &[RuleId]) -> Option<Obstacle> {
    let in_cycle =
        |symbol: &Symbol| symbol.rule().is_some_and(|rule| cycle.binary_search(&rule).is_ok());
    // An edge for each production that can derive just a rule of the cycle.
    let mut units: Graph<RuleId> = IdVec::filled(Vec::new(), grammar.rules.len());
    let mut size = 0;
    let mut through_list = false;
    for &rule in cycle {
        through_list |= grammar.rules[rule].inherits > 0;
        for production in &grammar.rules[rule].productions {
            size += 1;
            let mut leading =
                sets.leading(&production.symbols).iter().filter(|symbol| !symbol.is_reduce());
            let first = leading.next();
            if leading.any(in_cycle) {
                return Some(Obstacle::Hidden);
            }
            if first.is_some_and(in_cycle) && sets.all_nullable(&production.symbols[1..]) {
                units[rule].push_all(first.and_then(|symbol| symbol.rule()));
            }
        }
    }
    if through_list {
        Some(Obstacle::List)
    } else if !graph::cycles(&units).is_empty() {
        Some(Obstacle::Circular)
    } else {
        (size * cycle.len() + grammar.rules.len() > limits::EXPANDED_RULES)
            .then_some(Obstacle::TooLarge)
    }
}

/// The cycle must have no [`obstacle`].
pub(crate) fn eliminate(grammar: &mut Grammar, cycle: &[RuleId]) {
    let written: Vec<Vec<Production>> =
        cycle.iter().map(|&rule| std::mem::take(&mut grammar.rules[rule].productions)).into_vec();
    let greedy: Vec<_> =
        cycle.iter().flat_map(|&rule| grammar.rules[rule].greedy.clone()).into_vec();
    let lookahead = cycle.iter().filter_map(|&rule| grammar.rules[rule].lookahead).max();
    for (goal_index, &goal) in cycle.iter().enumerate() {
        grammar.rules[goal].greedy.clone_from(&greedy);
        grammar.rules[goal].lookahead = lookahead;
        let tails: Vec<RuleId> =
            cycle.iter().map(|_| grammar.add_part(goal, RuleKind::Tail, 1)).into_vec();
        for (productions, &next) in written.iter().zip(&tails) {
            for production in productions {
                let corner = production
                    .symbols
                    .first()
                    .and_then(|symbol| cycle.binary_search(&symbol.rule()?).ok());
                let mut production = production.clone();
                let mut target = goal;
                if let Some(corner) = corner {
                    production.symbols.remove(0);
                    target = tails[corner];
                }
                production.symbols.push(Symbol::Rule(next));
                grammar.rules[target].productions.push(production);
            }
        }
        grammar.rules[tails[goal_index]].productions.push(Production::new(Vec::new(), Vec::new()));
        inline_single_tails(grammar, goal, &tails);
    }
}

/// A tail with one production makes no choice, so it is inlined into the productions that end with it. That
/// reads better in a printed rewrite.
fn inline_single_tails(grammar: &mut Grammar, goal: RuleId, tails: &[RuleId]) {
    for &tail in tails {
        let [only] = &grammar.rules[tail].productions[..] else { continue };
        let only = only.clone();
        for &user in tails.iter().chain([&goal]).filter(|&&user| user != tail) {
            for production in &mut grammar.rules[user].productions {
                if production.symbols.pop_if(|last| *last == Symbol::Rule(tail)).is_some() {
                    if production.body().next().is_none() {
                        production.sites.clone_from(&only.sites);
                    }
                    production.symbols.extend(&only.symbols);
                }
            }
        }
    }
}
