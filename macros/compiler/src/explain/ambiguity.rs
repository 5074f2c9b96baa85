//! A bounded search for one input with two parses. Two derivations start with rival productions and advance
//! in step, over the same tokens, until both have the same symbols left. When the steps run out, as they do
//! in a large grammar, random samples are tried instead (`samples.rs`).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Explainer;
use super::example::Example;
use super::parses::{Ambiguity, Move};
use crate::analysis::choices::Conflict;
use crate::grammar::{RuleId, Symbol};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::map::Set;

const MAX_STEPS_PER_CONFLICT: usize = 400;
/// A longer input, in tokens or in nested rules, would explain nothing.
const MAX_LENGTH: usize = 40;

/// One of the two derivations.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    /// What is left to derive.
    rest: Vec<Symbol>,
    moves: Vec<Move>,
}

impl Explainer<'_> {
    pub(super) fn ambiguity(
        &mut self,
        conflict: &Conflict,
        example: &Example,
    ) -> Option<Ambiguity> {
        if example.route.len() > MAX_LENGTH {
            return None;
        }
        let mut start = Side { rest: vec![Symbol::Rule(conflict.rule)], moves: Vec::new() };
        for &usage in &example.route {
            start.moves.push(Some(usage.production));
            let rules =
                self.symbols(usage)[..usage.position].iter().filter_map(|symbol| symbol.rule());
            start.moves.push_all(rules.map(|_| None));
        }
        start.rest.push_all(self.after_route(&example.route).filter(|symbol| !symbol.is_reduce()));
        let rivals = &conflict.productions[..conflict.productions.len().min(4)];
        let pairs = rivals
            .iter()
            .enumerate()
            .flat_map(|(index, &a)| rivals[index + 1..].iter().map(move |&b| [a, b]));
        let starts = pairs
            .map(|pair| pair.map(|production| self.expanded(&start, conflict.rule, production)))
            .into_vec();
        let moves = match self.search(starts) {
            Some(sides) => sides.map(|side| side.moves),
            None => self.sample_ambiguity(conflict, example)?.map(|taken| {
                start.moves.iter().copied().chain(taken.into_iter().map(Some)).into_vec()
            }),
        };
        self.two_parses(example.root(conflict), &moves)
    }

    /// Best first, by the length of the shortest input that a pair of sides could still derive.
    fn search(&mut self, starts: Vec<[Side; 2]>) -> Option<[Side; 2]> {
        let (catalog, sets) = (&self.analysed.catalog, &self.analysed.sets);
        let mut todo = BinaryHeap::new();
        let mut seen = Set::default();
        let mut found: Vec<(usize, [Side; 2])> =
            starts.into_iter().map(|sides| (0, sides)).into_vec();
        for _ in 0..MAX_STEPS_PER_CONFLICT {
            for (matched, sides) in found.drain(..) {
                self.ambiguity_steps = self.ambiguity_steps.checked_sub(1)?;
                let [a, b] = [&sides[0].rest, &sides[1].rest];
                let can_agree = sets.first_of(catalog, a).intersects(&sets.first_of(catalog, b))
                    || (sets.all_nullable(a) && sets.all_nullable(b));
                let length = matched + self.shortest.length(a).max(self.shortest.length(b));
                if can_agree && length <= MAX_LENGTH && seen.insert([a.clone(), b.clone()]) {
                    todo.push(Reverse((length, a.len() + b.len(), matched, sides)));
                }
            }
            let Reverse((_, _, matched, mut sides)) = todo.pop()?;
            if sides[0].rest == sides[1].rest {
                return Some(sides);
            }
            let tops = [sides[0].rest.first().copied(), sides[1].rest.first().copied()];
            let open = (0..2).find_map(|side| Some((side, tops[side]?.rule()?)));
            if let Some((side, rule)) = open {
                for (index, production) in
                    self.analysed.running.rules[rule].productions.iter().enumerate()
                {
                    if !production.is_refused {
                        let mut next = sides.clone();
                        next[side] = self.expanded(&sides[side], rule, index);
                        found.push((matched, next));
                    }
                }
            }
            // Both sides can step over two tokens, which `can_agree` has compared, or over the same rule.
            if let Some(top) = tops[0]
                && (open.is_none() || tops[0] == tops[1])
            {
                for side in &mut sides {
                    if let Symbol::Rule(_) = side.rest.remove(0) {
                        side.moves.push(None);
                    }
                }
                found.push((matched + self.shortest.length(&[top]), sides));
            }
        }
        None
    }

    /// `side` with its first symbol, which is `rule`, replaced by one of the rule's productions.
    fn expanded(&self, side: &Side, rule: RuleId, production: usize) -> Side {
        debug_assert!(side.rest.first() == Some(&Symbol::Rule(rule)));
        let mut side = side.clone();
        side.rest.splice(..1, self.analysed.running.rules[rule].productions[production].body());
        side.moves.push(Some(production));
        side
    }
}
