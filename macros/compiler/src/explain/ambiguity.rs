//! A bounded search for one input with two parses. Two derivations start with rival productions and
//! advance in step, over the same tokens, until what remains of them is the same. A large grammar
//! has too many ways for that, and there samples take over.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Explainer;
use super::example::Example;
use super::parses::{Ambiguity, Move};
use crate::analysis::choices::Conflict;
use crate::grammar::{RuleId, Symbol};
use crate::util::lean::{Lean, PushAll};
use crate::util::map::Set;

const STEPS_PER_CONFLICT: usize = 400;
/// A longer input would explain nothing.
const LONGEST: usize = 40;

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
        if example.route.len() > LONGEST {
            return None;
        }
        let mut start = Side { rest: vec![Symbol::Rule(conflict.rule)], moves: Vec::new() };
        for &site in &example.route {
            start.moves.push(Some(site.production));
            start.moves.push_all(
                self.symbols(site)[..site.position]
                    .iter()
                    .filter_map(|symbol| symbol.rule())
                    .map(|_| None),
            );
        }
        start.rest.extend(
            example
                .route
                .iter()
                .rev()
                .flat_map(|&site| self.after(site))
                .filter(|symbol| !symbol.is_reduce()),
        );
        let rivals = &conflict.productions[..conflict.productions.len().min(4)];
        let pairs = rivals
            .iter()
            .enumerate()
            .flat_map(|(index, &a)| rivals[index + 1..].iter().map(move |&b| [a, b]));
        let starts = pairs
            .map(|pair| pair.map(|production| self.expanded(&start, conflict.rule, production)))
            .into_vec();
        let moves =
            self.search(starts).map(|sides| sides.map(|side| side.moves)).or_else(|| {
                let twins = self.sample_twins(conflict, example)?;
                Some(twins.map(|taken| {
                    start.moves.iter().copied().chain(taken.into_iter().map(Some)).into_vec()
                }))
            })?;
        self.two_parses(example.route.first().map_or(conflict.rule, |site| site.rule), &moves)
    }

    fn search(&mut self, starts: Vec<[Side; 2]>) -> Option<[Side; 2]> {
        let (catalog, sets) = (&self.analysed.catalog, &self.analysed.sets);
        let mut todo = BinaryHeap::new();
        let mut seen = Set::default();
        let mut found: Vec<(usize, [Side; 2])> =
            starts.into_iter().map(|sides| (0, sides)).into_vec();
        for _ in 0..STEPS_PER_CONFLICT {
            for (matched, sides) in found.drain(..) {
                self.ambiguity_steps = self.ambiguity_steps.checked_sub(1)?;
                let [a, b] = [&sides[0].rest, &sides[1].rest];
                let can_agree = sets.first_of(catalog, a).meets(&sets.first_of(catalog, b))
                    || (sets.all_nullable(a) && sets.all_nullable(b));
                let length = matched + self.shortest.length(a).max(self.shortest.length(b));
                if can_agree && length <= LONGEST && seen.insert([a.clone(), b.clone()]) {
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
                    let mut next = sides.clone();
                    next[side] = self.expanded(&sides[side], rule, index);
                    found.push_all((!production.is_refused).then_some((matched, next)));
                }
            }
            if let Some(top) = tops[0].filter(|_| open.is_none() || tops[0] == tops[1]) {
                for side in &mut sides {
                    side.moves.push_all(side.rest.remove(0).rule().map(|_| None));
                }
                found.push((matched + self.shortest.length(&[top]), sides));
            }
        }
        None
    }

    fn expanded(&self, side: &Side, rule: RuleId, production: usize) -> Side {
        let mut side = side.clone();
        side.rest.splice(..1, self.analysed.running.rules[rule].productions[production].body());
        side.moves.push(Some(production));
        side
    }
}
