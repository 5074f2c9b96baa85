//! Short inputs that the rules allow, with which to find what a cure for a tie would lose. Up to some limits,
//! it enumerates each spot at which a token can come, and the ways to go on from there.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::advice::Ranking;
use super::trial::{Input, Piece, Stack, Trial, expand_to_tokens, expansions};
use crate::analysis::shortest::Shortest;
use crate::explain::Effect;
use crate::grammar::Symbol;
use crate::lexer::dfa::{Dfa, State};
use crate::syntax::print::{joined, quoted};
use crate::token_set::TokenId;
use crate::util::collect::{IntoVec, PushAll};
use crate::util::graph;
use crate::util::index::IdVec;
use crate::util::map::Set;

const MAX_TOKENS: usize = 40;
/// Two stacks count as one spot if this many symbols on top are the same.
const COMPARED_SYMBOLS: usize = 3;
const MAX_SPOTS: usize = 20_000;
/// How many stacks all trials of one grammar may look at.
const MAX_STEPS: usize = 400_000;
/// For how many tokens after the tied token every way to go on is tried.
const MAX_DEPTH: usize = 3;
/// How many samples one cure is tried on.
const MAX_SAMPLES: usize = 200;

/// A point in a derivation: the index of its entry point, the tokens so far, and what is left to derive.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Spot {
    entry: usize,
    before: Vec<TokenId>,
    stack: Stack,
}

pub(super) struct Samples<'a> {
    base: &'a Trial,
    shortest: Shortest,
    /// Each token with a spot just after it, whose `before` leaves it out. The shortest sentences come first.
    spots: Vec<(TokenId, Spot)>,
    /// For each token, a text that it matches, and that as few other patterns as possible do.
    texts: IdVec<TokenId, Option<String>>,
    steps: Cell<usize>,
}

impl<'a> Samples<'a> {
    pub(super) fn new(base: &'a Trial, dfa: &Dfa) -> Self {
        let (grammar, lexer) = (&base.analysed.running, &base.lexer);
        let mut texts = IdVec::filled(None, base.analysed.catalog.tokens.len());
        for (id, pattern) in lexer.patterns.entries() {
            let is_plain = pattern.scanner.is_none() && !pattern.is_implicit();
            if let Some(token) = pattern.token
                && is_plain
            {
                texts[token] = pattern.literal.clone().or_else(|| {
                    let accepts = |state: &State| state.accepted.iter().any(|found| found.0 == id);
                    let own = dfa.states.entries().filter(|(_, state)| accepts(state));
                    let (state, _) = own.min_by_key(|(_, state)| state.accepted.len())?;
                    Some(dfa.witness(&lexer.alphabet, state))
                });
            }
        }
        let mut samples = Self {
            base,
            shortest: Shortest::new(grammar),
            spots: Vec::new(),
            texts,
            steps: Cell::new(MAX_STEPS),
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
        while seen.len() < MAX_SPOTS {
            for spot in found.drain(..) {
                let length = spot.before.len() + self.shortest.length(&spot.stack);
                if length <= MAX_TOKENS {
                    todo.push(Reverse((length, spot)));
                }
            }
            let Some(Reverse((_, mut spot))) = todo.pop() else { return };
            let top = spot.stack[spot.stack.len().saturating_sub(COMPARED_SYMBOLS)..].to_vec();
            let Some(next) = spot.stack.pop() else { continue };
            if !seen.insert(top) {
                continue;
            }
            match next {
                Symbol::Token(token) => self.spots.push((token, spot.clone())),
                Symbol::Rule(rule) => {
                    let stacks = expansions(grammar, &spot.stack, rule);
                    found.push_all(stacks.map(|stack| Spot { stack, ..spot.clone() }));
                }
                Symbol::Reduce { .. } => debug_assert!(false, "a stack holds no reductions"),
            }
            // Also step over the symbol: a rule's inside may have been seen, but not what follows it here.
            spot.before.push_all(self.finish(vec![next]));
            found.push(spot);
        }
    }

    /// The shortest tokens that empty a stack.
    fn finish(&self, mut stack: Stack) -> Vec<TokenId> {
        let mut tokens = Vec::new();
        while let Some(symbol) = stack.pop()
            && tokens.len() <= MAX_TOKENS
        {
            match symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Rule(rule) if (1..=MAX_TOKENS).contains(&self.shortest.0[rule].tokens) => {
                    let productions = &self.base.analysed.running.rules[rule].productions;
                    stack.push_all(productions[self.shortest.0[rule].production].body().rev());
                }
                _ => {}
            }
        }
        tokens
    }

    /// Each spot of `token`, or of any token, with the tokens that finish a sentence from there: the shortest
    /// first, then those that differ in their first token, and so on.
    fn sentences(&self, token: Option<TokenId>) -> Vec<(&(TokenId, Spot), Vec<TokenId>)> {
        let spots = self.spots.iter().filter(|spot| token.is_none_or(|token| spot.0 == token));
        let mut todo: Vec<_> =
            spots.map(|spot| (spot, Vec::new(), spot.1.stack.clone())).into_vec();
        let (mut sentences, mut seen) = (Vec::new(), Set::default());
        for index in 0..10 * MAX_SAMPLES {
            let Some((spot, taken, stack)) = todo.get(index).cloned() else { break };
            let after = [taken.clone(), self.finish(stack.clone())].concat();
            if after.len() <= MAX_TOKENS
                && seen.insert((spot.0, spot.1.entry, &spot.1.before, after.clone()))
            {
                sentences.push((spot, after));
            }
            if sentences.len() == MAX_SAMPLES {
                break;
            }
            if taken.len() < MAX_DEPTH && todo.len() < 10 * MAX_SAMPLES {
                let stacks =
                    expand_to_tokens(&self.base.analysed.running, vec![stack], &self.steps);
                for mut stack in stacks.unwrap_or_default() {
                    if let Some(Symbol::Token(next)) = stack.pop()
                        && self.shortest.length(&stack) < MAX_TOKENS
                    {
                        todo.push((spot, [&taken[..], &[next]].concat(), stack));
                    }
                }
            }
        }
        sentences
    }

    /// Whether `trial` rejects an input in which `text` is meant as the loser. None if the samples cannot
    /// tell.
    pub(super) fn effect(&self, trial: &Trial, ranking: Ranking, text: &str) -> Option<Effect> {
        let Ranking { winner, loser } = ranking;
        let (dfa, patterns) = (trial.automaton(None)?, &trial.lexer.patterns);
        // Left recursion would grow a stack for ever.
        if !graph::cycles(&trial.analysed.sets.left_corners).is_empty() {
            return None;
        }
        let without_winner = trial.automaton(Some(winner))?;
        let meant = patterns[loser].token;
        let mut sentences = self.sentences(meant.or(patterns[winner].token));
        // Skipped text can stand in front of its rival, and of any other token.
        if meant.is_none() {
            sentences.push_all(self.sentences(None));
        }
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
            // That another gap works does not help if the first gap fails only because of the winner.
            if is_lost || trial.accepts(&without_winner, &inputs[0], &self.steps)? {
                return Some(Effect::Loses(self.show(&inputs[0])));
            }
        }
        let is_unused = meant.is_some_and(|token| !self.base.uses(token));
        (is_unused || !sentences.is_empty()).then_some(Effect::Keeps)
    }

    /// A literal that is no keyword but ends like a word, and a word that can come right after it.
    pub(super) fn literal_before_word(&self) -> Option<(&str, &str)> {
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

    /// Joins the words with `gap`. A token without a text is a piece of its own.
    fn input(&self, entry: usize, words: &[(TokenId, Option<String>)], gap: &str) -> Input {
        let free_text_tokens = self.base.lexer.free_text_tokens();
        let mut pieces = Vec::new();
        let mut was_stretch = false;
        for (token, text) in words {
            let is_free_text = free_text_tokens.contains(*token);
            match (pieces.last_mut(), text) {
                (Some(Piece::Text(all)), Some(text)) => {
                    all.push_str(if gap == " " && (is_free_text || was_stretch) {
                        ""
                    } else {
                        gap
                    });
                    all.push_str(text);
                }
                (_, Some(text)) => pieces.push(Piece::Text(text.clone())),
                (_, None) => pieces.push(Piece::Token(*token)),
            }
            was_stretch = is_free_text;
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
