//! Short inputs that the rules allow, with which to find what a cure would lose.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::stacks::{Input, Piece, Stack, expansions, settle};
use super::trial::Trial;
use crate::analysis::shortest::Shortest;
use crate::grammar::Symbol;
use crate::lexer::dfa::Dfa;
use crate::lexer::patterns::PatternId;
use crate::syntax::print::{joined, quoted};
use crate::token_set::TokenId;
use crate::util::graph;
use crate::util::index::IdVec;
use crate::util::lean::{Lean, PushAll};
use crate::util::map::Set;

/// The most tokens in a sample.
const LONGEST: usize = 40;
/// Two stacks count as one place if this many symbols on top are the same.
const TOP: usize = 3;
const MOST_PLACES: usize = 20_000;
/// How many stacks all trials of one grammar may look at.
const STEPS: usize = 400_000;
/// For how many tokens after the overlap every way to go on is tried.
const DEPTH: usize = 3;
/// How many samples one cure is tried on.
const MOST_SAMPLES: usize = 200;

/// A point in a derivation.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Spot {
    entry: usize,
    before: Vec<TokenId>,
    stack: Stack,
}

pub(super) struct Samples<'a> {
    base: &'a Trial,
    shortest: Shortest,
    /// The places where a token comes next, those in the shortest sentences first.
    spots: Vec<(TokenId, Spot)>,
    texts: IdVec<TokenId, Option<String>>,
    steps: Cell<usize>,
}

impl<'a> Samples<'a> {
    pub(super) fn new(base: &'a Trial, dfa: &Dfa) -> Self {
        let (grammar, lexer) = (&base.analysed.running, &base.lexer);
        let mut texts = IdVec::filled(None, base.analysed.catalog.tokens.len());
        for (id, pattern) in lexer.patterns.entries() {
            let is_plain = pattern.scanner.is_none() && !pattern.name.is_empty();
            let Some(token) = pattern.token.filter(|_| is_plain) else { continue };
            texts[token] = pattern.literal.clone().or_else(|| {
                let own = dfa
                    .states
                    .entries()
                    .filter(|(_, state)| state.accepted.iter().any(|found| found.0 == id));
                let (state, _) = own.min_by_key(|(_, state)| state.accepted.len())?;
                Some(dfa.witness(&lexer.alphabet, state))
            });
        }
        let mut samples = Self {
            base,
            shortest: Shortest::new(grammar),
            spots: Vec::new(),
            texts,
            steps: Cell::new(STEPS),
        };
        samples.find_spots();
        samples
    }

    fn find_spots(&mut self) {
        let grammar = &self.base.analysed.running;
        let start =
            |(entry, &rule)| Spot { entry, before: Vec::new(), stack: vec![Symbol::Rule(rule)] };
        let mut found: Vec<Spot> = grammar.entries.iter().enumerate().map(start).into_vec();
        let (mut todo, mut seen) = (BinaryHeap::new(), Set::default());
        while seen.len() < MOST_PLACES {
            for spot in found.drain(..) {
                let length = spot.before.len() + self.shortest.length(&spot.stack);
                todo.extend((length <= LONGEST).then_some(Reverse((length, spot))));
            }
            let Some(Reverse((_, mut spot))) = todo.pop() else { return };
            let top = spot.stack[spot.stack.len().saturating_sub(TOP)..].to_vec();
            let Some(next) = spot.stack.pop().filter(|_| seen.insert(top)) else { continue };
            match next {
                Symbol::Token(token) => self.spots.push((token, spot.clone())),
                _ => found.push_all(
                    expansions(grammar, &spot.stack, next)
                        .map(|stack| Spot { stack, ..spot.clone() }),
                ),
            }
            // The way through a rule may have been seen, while what comes after it here has not.
            spot.before.push_all(self.finish(vec![next]));
            found.push(spot);
        }
    }

    /// The shortest tokens that empty a stack.
    fn finish(&self, mut stack: Stack) -> Vec<TokenId> {
        let mut tokens = Vec::new();
        while let Some(symbol) = stack.pop().filter(|_| tokens.len() <= LONGEST) {
            match symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Rule(rule) if (1..=LONGEST).contains(&self.shortest.0[rule].tokens) => {
                    let productions = &self.base.analysed.running.rules[rule].productions;
                    stack.push_all(productions[self.shortest.0[rule].production].body().rev());
                }
                _ => {}
            }
        }
        tokens
    }

    /// Each spot of `token`, or of any, with ways to go on: the shortest, then those that differ in their
    /// first token, and so on.
    fn sentences(&self, token: Option<TokenId>) -> Vec<(&(TokenId, Spot), Vec<TokenId>)> {
        let spots = self.spots.iter().filter(|spot| token.is_none_or(|token| spot.0 == token));
        let mut todo: Vec<_> =
            spots.map(|spot| (spot, Vec::new(), spot.1.stack.clone())).into_vec();
        let (mut sentences, mut seen) = (Vec::new(), Set::default());
        for index in 0..10 * MOST_SAMPLES {
            let Some((spot, taken, stack)) = todo.get(index).cloned() else { break };
            let after = [taken.clone(), self.finish(stack.clone())].concat();
            if after.len() <= LONGEST
                && seen.insert((spot.0, spot.1.entry, &spot.1.before, after.clone()))
            {
                sentences.push((spot, after));
            }
            if sentences.len() == MOST_SAMPLES {
                break;
            }
            if taken.len() < DEPTH && todo.len() < 10 * MOST_SAMPLES {
                for mut stack in settle(&self.base.analysed.running, vec![stack], &self.steps)
                    .unwrap_or_default()
                {
                    if let Some(Symbol::Token(next)) =
                        stack.pop().filter(|_| self.shortest.length(&stack) < LONGEST)
                    {
                        todo.push((spot, [&taken[..], &[next]].concat(), stack));
                    }
                }
            }
        }
        sentences
    }

    /// An input that `trial` rejects, in which `text` is meant as `loser`. The outer None means
    /// that there is no telling.
    pub(super) fn lost(
        &self,
        trial: &Trial,
        [winner, loser]: [PatternId; 2],
        text: &str,
    ) -> Option<Option<String>> {
        let (dfa, patterns) = (trial.automaton(None)?, &trial.lexer.patterns);
        // Left recursion would grow a stack for ever.
        if !graph::cycles(&trial.analysed.sets.leaders).is_empty() {
            return None;
        }
        let unrivalled = trial.automaton(Some(winner))?;
        let meant = patterns[loser].token;
        let mut sentences = self.sentences(meant.or(patterns[winner].token));
        // Skipped text can stand in front of its rival, and of any other token.
        sentences.push_all(meant.map_or_else(|| self.sentences(None), |_| Vec::new()));
        let is_spaced = self.base.lexer.skips_spaces();
        for &(&(token, ref spot), ref after) in &sentences {
            let words = |tokens: &[TokenId]| {
                tokens.iter().map(|&id| (id, self.texts[id].clone())).into_vec()
            };
            let own = match &self.texts[token] {
                _ if meant.is_some() => text.to_string(),
                Some(own) if is_spaced => format!("{text}\n{own}"),
                Some(own) => format!("{text}{own}"),
                None => continue,
            };
            let words = [words(&spot.before), vec![(token, Some(own))], words(after)].concat();
            // A space is the usual gap, but some tokens would take it in.
            let inputs = if is_spaced { &[" ", "\n", ""][..] } else { &[""] }.iter();
            let inputs: Vec<Input> =
                inputs.map(|gap| self.input(spot.entry, &words, gap)).into_vec();
            if trial.accepts(&dfa, &inputs[0], &self.steps)? {
                continue;
            }
            let mut is_lost = true;
            for input in &inputs[1..] {
                is_lost = is_lost && !trial.accepts(&dfa, input, &self.steps)?;
            }
            // Another gap is no excuse if it is the winner that takes this one in.
            if is_lost || trial.accepts(&unrivalled, &inputs[0], &self.steps)? {
                return Some(Some(self.show(&inputs[0])));
            }
        }
        let is_unused = meant.is_some_and(|token| !self.base.uses(token));
        (is_unused || !sentences.is_empty()).then_some(None)
    }

    /// A literal that is no keyword but ends like a word, and a word that can come right after it.
    pub(super) fn glued(&self) -> Option<(&str, &str)> {
        let (analysed, is_word) = (&self.base.analysed, regex_syntax::is_word_character);
        let mut patterns = self.base.lexer.patterns.iter().filter(|pattern| pattern.host.is_none());
        patterns.find_map(|pattern| {
            let literal = pattern.literal.as_deref().filter(|text| text.ends_with(is_word))?;
            let spots = self.spots.iter().filter(|spot| Some(spot.0) == pattern.token);
            let next = spots.flat_map(|(_, spot)| {
                let rest: Vec<Symbol> = spot.stack.iter().rev().copied().into_vec();
                analysed.sets.first_of(&analysed.catalog, &rest).tokens()
            });
            let mut texts = next.filter_map(|token| self.texts[token].as_deref());
            Some((literal, texts.find(|text| text.starts_with(is_word))?))
        })
    }

    fn input(&self, entry: usize, words: &[(TokenId, Option<String>)], gap: &str) -> Input {
        let stretches = self.base.lexer.stretches();
        let mut pieces = Vec::new();
        let mut was_stretch = false;
        for (token, text) in words {
            let is_stretch = stretches.contains(*token);
            match (pieces.last_mut(), text) {
                (Some(Piece::Text(all)), Some(text)) => {
                    all.push_str(if gap == " " && (is_stretch || was_stretch) { "" } else { gap });
                    all.push_str(text);
                }
                (_, Some(text)) => pieces.push(Piece::Text(text.clone())),
                (_, None) => pieces.push(Piece::Token(*token)),
            }
            was_stretch = is_stretch;
        }
        Input { entry, pieces }
    }

    fn show(&self, input: &Input) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => quoted(text),
            Piece::Token(token) => self.base.analysed.catalog.tokens[*token].name.clone(),
        };
        joined(input.pieces.iter().map(piece), " ")
    }
}
