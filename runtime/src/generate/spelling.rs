//! Turning tokens into text that lexes back into the same tokens.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::random::Random;
use crate::lexer::Lexeme;
use crate::lexer::automaton::{Accept, Automaton, DeadEnds, StateId};
use crate::syntax::{END, Syntax, Token};

/// How often one token is spelt anew before the whole sentence is.
const ATTEMPTS: usize = 48;
const UNREACHABLE: usize = usize::MAX;

pub(super) struct Speller<'a> {
    syntax: &'static Syntax,
    automaton: Option<&'static Automaton>,
    samples: &'a [Vec<String>],
    /// For each state, runs of characters and where they lead.
    moves: Vec<Vec<(RangeInclusive<u32>, StateId)>>,
    /// For each token without one spelling, how far each state is from accepting it. The entry of
    /// the end of input is for skipped text.
    distances: Vec<Vec<usize>>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(
        syntax: &'static Syntax,
        automaton: Option<&'static Automaton>,
        samples: &'a [Vec<String>],
    ) -> Self {
        let moves: Vec<_> = automaton.map_or(Vec::new(), moves);
        let distances = (0..syntax.tokens.len() as Token).map(|token| match automaton {
            Some(automaton) if syntax.token(token).literal.is_empty() => {
                distances(automaton, &moves, token)
            }
            _ => Vec::new(),
        });
        Self { syntax, automaton, samples, distances: distances.collect(), moves }
    }

    pub(super) fn can_spell(&self, token: Token) -> bool {
        !self.samples[usize::from(token)].is_empty()
            || !self.syntax.token(token).literal.is_empty()
            || self.distances[usize::from(token)]
                .first()
                .is_some_and(|&distance| distance != UNREACHABLE)
    }

    pub(super) fn spell(&self, tokens: &[Token], random: &mut Random) -> Option<String> {
        let Some(automaton) = self.automaton else {
            let words: Option<Vec<String>> =
                tokens.iter().map(|&token| self.word(token, random)).collect();
            return Some(words?.join(" "));
        };
        let mut text = String::new();
        let mut ends = Vec::new();
        for (index, &token) in tokens.iter().enumerate() {
            let length = text.len();
            // A new token may run into the ones before it, so those are read again too.
            let first = index.saturating_sub(2);
            let from = first.checked_sub(1).map_or(0, |before| ends[before]);
            (0..ATTEMPTS).find_map(|attempt| {
                text.truncate(length);
                ends.truncate(index);
                match attempt % 3 {
                    0 if index > 0 => text.push(' '),
                    2 if index > 0 => text += &self.walk(END, random)?,
                    _ => {}
                }
                text += &self.word(token, random)?;
                ends.push(text.len());
                reads_back(automaton, &text, from, &tokens[first..=index], &ends[first..])
                    .then_some(())
            })?;
        }
        reads_back(automaton, &text, Lexeme::origin(&text).end, tokens, &ends).then_some(text)
    }

    fn word(&self, token: Token, random: &mut Random) -> Option<String> {
        match (random.pick(&self.samples[usize::from(token)]), self.syntax.token(token).literal) {
            (Some(sample), _) => Some(sample.clone()),
            (None, "") => self.walk(token, random),
            (None, literal) => Some(literal.into()),
        }
    }

    /// A few random steps through the automaton, and then the shortest way to the token.
    fn walk(&self, token: Token, random: &mut Random) -> Option<String> {
        let distances = &self.distances[usize::from(token)];
        let mut wandering = 1 + random.below(7);
        let mut word = String::new();
        let mut state = 0;
        while wandering > 0 || distances[state] != 0 {
            let bound = if wandering > 0 { UNREACHABLE } else { distances[state] };
            let mut ways: Vec<_> = self.moves[state]
                .iter()
                .filter(|way| distances[usize::from(way.1)] < bound)
                .collect();
            // Mostly text that people can read, but anything is possible.
            let is_plain =
                |way: &&(RangeInclusive<u32>, StateId)| (0x20..0x7f).contains(way.0.start());
            if ways.iter().any(is_plain) && random.below(32) != 0 {
                ways.retain(is_plain);
            }
            let Some((run, next)) = random.pick(&ways) else { break };
            let code = run.start() + random.below((run.end() - run.start()) as usize + 1) as u32;
            word.push(char::from_u32(code).or(char::from_u32(*run.start()))?);
            (state, wandering) = (usize::from(*next), wandering.saturating_sub(1));
        }
        (distances[state] == 0).then_some(word)
    }
}

fn reads_back(
    automaton: &Automaton,
    text: &str,
    mut at: usize,
    tokens: &[Token],
    ends: &[usize],
) -> bool {
    let mut dead_ends = DeadEnds::default();
    tokens.iter().zip(ends).all(|(&token, &end)| {
        let lexeme = automaton.next(text, at, &mut dead_ends);
        at = lexeme.end;
        lexeme.token == token && lexeme.end == end
    })
}

fn moves(automaton: &Automaton) -> Vec<Vec<(RangeInclusive<u32>, StateId)>> {
    // Runs are also cut at the edges of printable ASCII and of the surrogates.
    let mut starts: Vec<u32> = automaton.classes.iter().map(|run| run.0).collect();
    starts.extend([0x20, 0x7f, 0xd800, 0xe000, 0x11_0000]);
    starts.sort_unstable();
    starts.dedup();
    let from = |state: StateId| {
        let runs = starts.windows(2).filter_map(|pair| {
            let next = automaton.step(state, char::from_u32(pair[0])?);
            (next != 0).then(|| (pair[0]..=pair[1] - 1, next))
        });
        runs.collect()
    };
    (0..automaton.states.len() as StateId).map(from).collect()
}

fn distances(
    automaton: &Automaton,
    moves: &[Vec<(RangeInclusive<u32>, StateId)>],
    token: Token,
) -> Vec<usize> {
    let mut distances = vec![UNREACHABLE; moves.len()];
    for (distance, state) in distances.iter_mut().zip(automaton.states) {
        match state.accept {
            Accept::Token(accepted) | Accept::Word(accepted) if accepted == token => *distance = 0,
            Accept::Skip if token == END => *distance = 0,
            _ => {}
        }
    }
    let mut changed = true;
    while core::mem::take(&mut changed) {
        for (state, ways) in moves.iter().enumerate().rev() {
            let nearest =
                ways.iter().map(|way| distances[usize::from(way.1)].saturating_add(1)).min();
            if let Some(nearest) = nearest.filter(|&nearest| nearest < distances[state]) {
                (distances[state], changed) = (nearest, true);
            }
        }
    }
    distances
}
