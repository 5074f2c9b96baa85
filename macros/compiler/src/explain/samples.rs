//! Inputs that go one way at a conflict. If another way takes one too, the grammar is ambiguous. If
//! a cure no longer takes one, the cure loses input.

use super::Explainer;
use super::example::Example;
use super::reading::{Reading, read};
use crate::analysed::Analysed;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::grammar::Symbol;
use crate::token_set::{END, TokenId};
use crate::util::lean::{Lean, PushAll};

/// The steps that one question may take, and that all may take together.
const STEPS_PER_QUESTION: usize = 25_000;
const TOTAL_STEPS: usize = 500_000;
const MOST_ROUNDS: usize = 64;
/// How many inputs are tried that aim at no conflict.
const MOST_RAMBLES: usize = 512;
const LONGEST: usize = 40;
const MOST_SYMBOLS: usize = 1_000;

/// What a cure does to the language, as far as the samples show.
pub(super) enum Effect {
    Keeps,
    /// It keeps all that could be judged, which was not all.
    Unsure,
    Loses(String),
    Unknown,
}

/// Where a sample leaves the shortest way. Round 0 never does.
struct Dice {
    state: u64,
    detours: usize,
    odds: usize,
}

impl Dice {
    fn new(round: usize) -> Self {
        let detours = if round == 0 { 0 } else { 1 + round % 4 };
        Self { state: round as u64, detours, odds: [2, 4, 12][round % 3] }
    }

    fn rambling(round: usize) -> Self {
        Self { state: round as u64, detours: 2 + round % 7, odds: 1 + round % 2 }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1 << 61 | 1);
        (self.state >> 33) as usize % limit
    }

    /// One of `count` ways, now and then.
    fn detour(&mut self, count: usize) -> Option<usize> {
        (self.detours > 0 && count > 1 && self.below(self.odds) == 0).then(|| {
            self.detours -= 1;
            self.below(count)
        })
    }
}

impl Explainer<'_> {
    /// The rounds that one question can pay for. Each question gets the first, which is the shortest.
    fn rounds(&self, most: usize) -> impl Iterator<Item = usize> + use<'_> {
        let limit = TOTAL_STEPS.min(self.sample_steps.get() + STEPS_PER_QUESTION);
        (0..most).take_while(move |&round| round == 0 || self.sample_steps.get() < limit)
    }

    fn read(&self, analysed: &Analysed, symbols: &[Symbol], input: &[TokenId]) -> Reading {
        let mut spent = self.sample_steps.get();
        let reading = read(analysed, symbols, input, &mut spent);
        self.sample_steps.set(spent);
        reading
    }

    /// What is left to derive once the example's choice has taken a production.
    fn rest(&self, conflict: &Conflict, production: usize, example: &Example) -> Vec<Symbol> {
        let own = &self.analysed.running.rules[conflict.rule].productions[production].symbols;
        let after = example.route.iter().rev().flat_map(|&site| self.after(site));
        own.iter().chain(after).copied().into_vec()
    }

    /// Two derivations of one input, each from the production that it takes at the conflict on.
    pub(super) fn sample_twins(
        &self,
        conflict: &Conflict,
        example: &Example,
    ) -> Option<[Vec<usize>; 2]> {
        let rivals = &conflict.productions[..conflict.productions.len().min(6)];
        self.rounds(MOST_ROUNDS).find_map(|round| {
            rivals.iter().find_map(|&own| {
                let rest = self.rest(conflict, own, example);
                let sample = self.sample(&rest, Some(example.token), &mut Dice::new(round))?;
                let derivation = |production: usize| {
                    let rest = self.rest(conflict, production, example);
                    let Reading::Parsed(taken) = self.read(self.analysed, &rest, &sample) else {
                        return None;
                    };
                    Some([vec![production], taken].concat())
                };
                let other = rivals
                    .iter()
                    .filter(|&&other| other != own)
                    .find_map(|&other| derivation(other))?;
                // The sample itself may go a way that an attribute has ruled out.
                let own = derivation(own)?;
                Some(if own[0] < other[0] { [own, other] } else { [other, own] })
            })
        })
    }

    /// Whether `cured` still takes the inputs that go each way at the conflicts of a declaration.
    pub(super) fn effect(&self, cured: &Analysed, declaration: usize) -> Effect {
        let conflicts = self.analysed.choices.conflicts.iter();
        let mut cases: Vec<(&Conflict, Example)> = conflicts
            .filter(|conflict| self.analysed.running.declaration(conflict.rule) == declaration)
            .flat_map(|conflict| self.examples(conflict).into_iter().map(move |it| (conflict, it)))
            .into_vec();
        let start = |conflict: &Conflict, example: &Example| {
            example.route.first().map_or(conflict.rule, |site| site.rule)
        };
        // The rules that transforms add have other numbers in `cured`.
        cases.retain(|(conflict, example)| start(conflict, example).0 < cured.written.rules.len());
        let Some((conflict, example)) = cases.first() else { return Effect::Unknown };
        let root =
            |conflict: &Conflict, example: &Example| [Symbol::Rule(start(conflict, example))];
        // Samples take every way through a left-recursive rule, so they miss what is lost there.
        let (mut is_any_kept, mut is_sure) = (false, cured.cycles.is_empty());
        let mut loses = |root: [Symbol; 1], input: &[TokenId]| {
            let reading = self.read(cured, &root, input);
            is_any_kept |= matches!(reading, Reading::Parsed(_));
            is_sure &= !matches!(reading, Reading::Unknown);
            matches!(reading, Reading::Rejected)
                && matches!(self.read(self.analysed, &root, input), Reading::Parsed(_))
        };
        for round in self.rounds(MOST_ROUNDS) {
            for (conflict, example) in &cases {
                for input in self.sentences(conflict, example, round) {
                    if loses(root(conflict, example), &input) {
                        return Effect::Loses(self.spell(&input));
                    }
                }
            }
        }
        // The loss may be in a place that no example reaches, or come of two attributes together.
        let root = root(conflict, example);
        for round in self.rounds(MOST_RAMBLES) {
            let input = self.sample(&root, None, &mut Dice::rambling(round));
            if let Some(input) = input.filter(|input| loses(root, input)) {
                return Effect::Loses(self.spell(&input));
            }
        }
        match (is_any_kept, is_sure) {
            (false, _) => Effect::Unknown,
            (true, false) => Effect::Unsure,
            (true, true) => Effect::Keeps,
        }
    }

    pub(super) fn spell(&self, input: &[TokenId]) -> String {
        let words: Vec<&str> =
            input.iter().map(|&token| self.symbol(Symbol::Token(token))).into_vec();
        if words.is_empty() { "the empty input".to_string() } else { words.join(" ") }
    }

    /// Whole inputs that reach the conflict, and take a way that `#[greedy]` could rule out.
    fn sentences(&self, conflict: &Conflict, example: &Example, round: usize) -> Vec<Vec<TokenId>> {
        let rests: Vec<Vec<Symbol>> = match conflict.kind {
            ConflictKind::FirstFollow(_) => {
                vec![
                    example
                        .route
                        .iter()
                        .rev()
                        .flat_map(|&site| self.after(site))
                        .copied()
                        .into_vec(),
                ]
            }
            _ => {
                conflict.productions.iter().map(|&own| self.rest(conflict, own, example)).into_vec()
            }
        };
        let sentence = |rest: &Vec<Symbol>| {
            let dice = &mut Dice::new(round);
            let after = self.sample(rest, Some(example.token), dice)?;
            Some([self.sample(&self.before(example), None, dice)?, after].concat())
        };
        rests.iter().filter_map(sentence).into_vec()
    }

    /// An input that `symbols` derive, and that starts with `first` if there is one.
    fn sample(
        &self,
        symbols: &[Symbol],
        mut first: Option<TokenId>,
        dice: &mut Dice,
    ) -> Option<Vec<TokenId>> {
        let Analysed { catalog, sets, running, .. } = self.analysed;
        let mut todo: Vec<Symbol> = symbols.iter().rev().copied().into_vec();
        let mut tokens = Vec::new();
        for _ in 0..MOST_SYMBOLS {
            self.sample_steps.set(self.sample_steps.get() + 1);
            match todo.pop() {
                None => return first.is_none_or(|first| first == END).then_some(tokens),
                Some(Symbol::Token(written)) => {
                    let token = first.take().unwrap_or(written);
                    if !catalog.tokens[written].accepts.contains(token) || tokens.len() == LONGEST {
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
                        dice.detour(productions.len())
                    } else {
                        // One way more, for leaving the token to what follows.
                        match dice.detour(fitting.len() + usize::from(sets.nullable[rule])) {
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
