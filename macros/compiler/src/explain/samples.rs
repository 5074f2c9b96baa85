//! Random inputs that take one rival at a conflict. If another rival derives such an input too, the grammar
//! is ambiguous. If the grammar with a cure rejects it, the cure loses input.
//!
//! Samples are seeded, so messages do not vary. They can prove an ambiguity or a loss, but never its absence.

use super::Explainer;
use super::example::Example;
use super::recogniser::{Recognition, recognise};
use crate::analysed::Analysed;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::grammar::{RuleId, Symbol};
use crate::token_set::{END, TokenId};
use crate::util::collect::{IntoVec, PushAll};

/// The budget of one query, and of all queries together.
const MAX_STEPS_PER_QUERY: usize = 25_000;
const MAX_STEPS: usize = 500_000;
const MAX_ROUNDS: usize = 64;
/// How many inputs are tried that are not steered to a conflict.
const MAX_UNSTEERED_ROUNDS: usize = 512;
const MAX_TOKENS: usize = 40;
const MAX_SYMBOLS: usize = 1_000;

/// What a cure does to the language, as far as the samples show.
#[derive(PartialEq)]
pub(crate) enum Effect {
    Keeps,
    /// No sample is lost, but the samples could not judge everything.
    Unsure,
    /// Holds an input that is lost.
    Loses(String),
}

/// Decides at random where a sample takes a *detour*: a production that need not be the shortest.
struct Detours {
    state: u64,
    /// How many more detours may be taken. Each choice has a chance of one in `odds`.
    remaining: usize,
    odds: usize,
}

impl Detours {
    /// Round 0 takes no detour.
    fn new(round: usize) -> Self {
        let remaining = if round == 0 { 0 } else { 1 + round % 4 };
        Self { state: round as u64, remaining, odds: [2, 4, 12][round % 3] }
    }

    /// With more and earlier detours, for a sample that is not steered to a conflict.
    fn unsteered(round: usize) -> Self {
        Self { state: round as u64, remaining: 2 + round % 7, odds: 1 + round % 2 }
    }

    /// A random number below `limit`, from a linear congruential generator.
    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1 << 61 | 1);
        (self.state >> 33) as usize % limit
    }

    /// One of `count` alternatives, or None for no detour.
    fn pick(&mut self, count: usize) -> Option<usize> {
        if self.remaining == 0 || count < 2 || self.below(self.odds) != 0 {
            return None;
        }
        self.remaining -= 1;
        Some(self.below(count))
    }
}

impl Explainer<'_> {
    /// The rounds that one query can pay for. Every query gets round 0, which gives the shortest sample.
    fn rounds(&self, max: usize) -> impl Iterator<Item = usize> + use<'_> {
        let limit = MAX_STEPS.min(self.sample_steps.get() + MAX_STEPS_PER_QUERY);
        (0..max).take_while(move |&round| round == 0 || self.sample_steps.get() < limit)
    }

    /// What is left to derive once the example's choice has taken a production.
    fn rest(&self, conflict: &Conflict, production: usize, example: &Example) -> Vec<Symbol> {
        let own = &self.analysed.running.rules[conflict.rule].productions[production].symbols;
        own.iter().copied().chain(self.after_route(&example.route)).into_vec()
    }

    /// Two derivations of one input, as the productions that each takes from the conflict on.
    pub(super) fn sample_ambiguity(
        &self,
        conflict: &Conflict,
        example: &Example,
    ) -> Option<[Vec<usize>; 2]> {
        let rivals = &conflict.productions[..conflict.productions.len().min(6)];
        self.rounds(MAX_ROUNDS).find_map(|round| {
            rivals.iter().find_map(|&own| {
                let rest = self.rest(conflict, own, example);
                let sample = self.sample(&rest, Some(example.token), &mut Detours::new(round))?;
                let derivation = |production: usize| {
                    let rest = self.rest(conflict, production, example);
                    match recognise(self.analysed, &rest, &sample, &self.sample_steps) {
                        Recognition::Parsed(taken) => Some([vec![production], taken].concat()),
                        _ => None,
                    }
                };
                let mut others = rivals.iter().filter(|&&other| other != own);
                let other = others.find_map(|&other| derivation(other))?;
                // The sample's own derivation may use a production that an attribute has ruled out.
                let own = derivation(own)?;
                Some(if own[0] < other[0] { [own, other] } else { [other, own] })
            })
        })
    }

    /// Whether `cured` still accepts inputs that take each rival at the conflicts of a declaration. None if
    /// no sample could be parsed.
    pub(super) fn effect(&self, cured: &Analysed, declaration: usize) -> Option<Effect> {
        let conflicts = self.analysed.choices.conflicts.iter();
        let mut cases: Vec<(&Conflict, Example)> = conflicts
            .filter(|conflict| self.analysed.running.declaration(conflict.rule) == declaration)
            .flat_map(|conflict| self.examples(conflict).into_iter().map(move |it| (conflict, it)))
            .into_vec();

        // The rules that transforms add have other numbers in `cured`.
        cases.retain(|(conflict, example)| example.root(conflict).0 < cured.written.rules.len());
        let (conflict, example) = cases.first()?;
        // The recogniser tries every production of a left-recursive rule, so it misses what is lost there.
        let (mut is_any_kept, mut is_sure) = (false, cured.cycles.is_empty());
        let mut loses = |root: RuleId, input: &[TokenId]| {
            let root = [Symbol::Rule(root)];
            let parse = |grammar| recognise(grammar, &root, input, &self.sample_steps);
            let result = parse(cured);
            is_any_kept |= matches!(result, Recognition::Parsed(_));
            is_sure &= !matches!(result, Recognition::Unknown);
            matches!(result, Recognition::Rejected)
                && matches!(parse(self.analysed), Recognition::Parsed(_))
        };
        for round in self.rounds(MAX_ROUNDS) {
            for (conflict, example) in &cases {
                for input in self.sentences(conflict, example, round) {
                    if loses(example.root(conflict), &input) {
                        return Some(Effect::Loses(self.spell(&input)));
                    }
                }
            }
        }
        // The loss may be in a place that no example reaches, or be caused by two attributes together.
        let root = example.root(conflict);
        for round in self.rounds(MAX_UNSTEERED_ROUNDS) {
            let input = self.sample(&[Symbol::Rule(root)], None, &mut Detours::unsteered(round));
            if let Some(input) = input.filter(|input| loses(root, input)) {
                return Some(Effect::Loses(self.spell(&input)));
            }
        }
        is_any_kept.then_some(if is_sure { Effect::Keeps } else { Effect::Unsure })
    }

    /// Whole inputs that reach the conflict, and take a rival that `#[greedy]` could rule out.
    fn sentences(&self, conflict: &Conflict, example: &Example, round: usize) -> Vec<Vec<TokenId>> {
        let rests: Vec<Vec<Symbol>> = match conflict.kind {
            ConflictKind::FirstFollow(_) => vec![self.after_route(&example.route).into_vec()],
            _ => {
                conflict.productions.iter().map(|&own| self.rest(conflict, own, example)).into_vec()
            }
        };
        let sentence = |rest: &Vec<Symbol>| {
            let detours = &mut Detours::new(round);
            let after = self.sample(rest, Some(example.token), detours)?;
            Some([self.sample(&self.before_route(&example.route), None, detours)?, after].concat())
        };
        rests.iter().filter_map(sentence).into_vec()
    }

    /// A random input that `symbols` derive, starting with `first` if that is given.
    fn sample(
        &self,
        symbols: &[Symbol],
        mut first: Option<TokenId>,
        detours: &mut Detours,
    ) -> Option<Vec<TokenId>> {
        let Analysed { catalog, sets, running, .. } = self.analysed;
        let mut todo: Vec<Symbol> = symbols.iter().rev().copied().into_vec();
        let mut tokens = Vec::new();
        for _ in 0..MAX_SYMBOLS {
            self.sample_steps.set(self.sample_steps.get() + 1);
            match todo.pop() {
                None => return first.is_none_or(|first| first == END).then_some(tokens),
                Some(Symbol::Token(written)) => {
                    let token = first.take().unwrap_or(written);
                    if !catalog.tokens[written].accepts.contains(token)
                        || tokens.len() == MAX_TOKENS
                    {
                        return None;
                    }
                    tokens.push(token);
                }
                Some(Symbol::Rule(rule)) => {
                    let productions = &running.rules[rule].productions;
                    let starts = |index: &usize| {
                        first.is_some_and(|first| {
                            sets.first_of(catalog, &productions[*index].symbols).contains(first)
                        })
                    };
                    let length = |index: &usize| self.shortest.length(&productions[*index].symbols);
                    let fitting: Vec<usize> = (0..productions.len()).filter(starts).into_vec();
                    let chosen = if first.is_none() {
                        detours.pick(productions.len())
                    } else {
                        // A nullable rule has one more option: to be empty, and leave the token to what
                        // follows.
                        match detours.pick(fitting.len() + usize::from(sets.nullable[rule])) {
                            Some(way) => fitting.get(way).copied(),
                            None => fitting.into_iter().min_by_key(length),
                        }
                    };
                    let chosen = chosen.unwrap_or(self.shortest.0[rule].production);
                    todo.push_all(productions.get(chosen)?.body().rev());
                }
                Some(Symbol::Reduce { .. }) => {}
            }
        }
        None
    }
}
