//! The shortest text of each rule (Knuth, "A generalization of Dijkstra's algorithm").

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::grammar::{Grammar, RuleId, Symbol};
use crate::util::index::IdVec;

/// The shortest derivation of a rule: its length in tokens, and the production that it starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Derivation {
    pub(crate) tokens: usize,
    /// How many productions it uses. Among equally short texts the simplest derivation wins.
    pub(crate) steps: usize,
    pub(crate) production: usize,
}

pub(crate) struct Shortest(pub(crate) IdVec<RuleId, Derivation>);

/// Lengths saturate here, since they can double with each rule. A rule that derives no text has this length.
pub(crate) const MAX_LENGTH: usize = usize::MAX / 4;

impl Shortest {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let unknown = Derivation { tokens: MAX_LENGTH, steps: MAX_LENGTH, production: 0 };
        let mut shortest = Self(IdVec::filled(unknown, grammar.rules.len()));
        let mut done: IdVec<RuleId, bool> = IdVec::filled(false, grammar.rules.len());
        // As in `sets::productive_rules`, with each production's index between its rule and its count.
        let mut unproved: Vec<(RuleId, usize, usize)> = Vec::new();
        let mut waiting: IdVec<RuleId, Vec<usize>> = IdVec::filled(Vec::new(), grammar.rules.len());
        let mut ready = BinaryHeap::new();
        for (id, rule) in grammar.rules.entries() {
            for (index, production) in
                rule.productions.iter().enumerate().filter(|(_, production)| !production.is_refused)
            {
                for inner in production.rules() {
                    waiting[inner].push(unproved.len());
                }
                let count = production.rules().count();
                unproved.push((id, index, count));
                if count == 0 {
                    ready.push(Reverse((shortest.derivation(grammar, id, index), id)));
                }
            }
        }
        while let Some(Reverse((derivation, rule))) = ready.pop() {
            if std::mem::replace(&mut done[rule], true) {
                continue;
            }
            shortest.0[rule] = derivation;
            for &index in &waiting[rule] {
                let (user, production, count) = &mut unproved[index];
                *count -= 1;
                if *count == 0 && !done[*user] {
                    ready.push(Reverse((shortest.derivation(grammar, *user, *production), *user)));
                }
            }
        }
        shortest
    }

    pub(crate) fn length(&self, symbols: &[Symbol]) -> usize {
        let mut length = 0;
        for &symbol in symbols {
            length = MAX_LENGTH.min(match symbol {
                Symbol::Token(_) => length + 1,
                Symbol::Rule(rule) => length + self.0[rule].tokens,
                Symbol::Reduce { .. } => length,
            });
        }
        length
    }

    fn derivation(&self, grammar: &Grammar, rule: RuleId, index: usize) -> Derivation {
        let production = &grammar.rules[rule].productions[index];
        let steps =
            production.rules().fold(1, |sum, inner| MAX_LENGTH.min(sum + self.0[inner].steps));
        Derivation { tokens: self.length(&production.symbols), steps, production: index }
    }
}
