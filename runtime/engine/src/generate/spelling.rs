//! Turning tokens into text that lexes back into the same tokens.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::random::Random;
use super::reading::Reader;
use crate::cursor::text::Lexer;
use crate::lexer::automaton::{Accept, Automaton, StateId};
use crate::machine::Machine;
use crate::machine::tables::Textbook;
use crate::token::{END, Token};

/// How often one token is spelt anew before the whole sentence is.
const ATTEMPTS: usize = 48;
/// How many runs of one class beyond ASCII are used in a contextual grammar.
const MOST_RUNS: usize = 16;
const UNREACHABLE: usize = usize::MAX;

pub(super) struct Speller<'a> {
    textbook: &'static Textbook,
    lexer: Option<Lexer>,
    samples: &'a [Vec<String>],
    /// For each state, runs of characters and where they lead.
    moves: Vec<Vec<(RangeInclusive<u32>, StateId)>>,
    /// For each token without one spelling, how far each state is from accepting it. The entry of
    /// the end of input is for skipped text.
    distances: Vec<Vec<usize>>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(
        textbook: &'static Textbook,
        lexer: Option<Lexer>,
        samples: &'a [Vec<String>],
    ) -> Self {
        let automaton = lexer.map(|lexer| lexer.automaton);
        let moves: Vec<_> = automaton.map_or(Vec::new(), moves);
        let distances = (0..textbook.plain_count()).map(|token| match automaton {
            Some(automaton) if textbook.token(token).literal.is_empty() => {
                distances(automaton, &moves, token)
            }
            _ => Vec::new(),
        });
        Self { textbook, lexer, samples, distances: distances.collect(), moves }
    }

    pub(super) fn can_spell(&self, twin: Token) -> bool {
        let token = self.textbook.twins.plain(twin);
        !self.samples[usize::from(token)].is_empty()
            || self
                .lexer
                .is_some_and(|lexer| [lexer.layout.indent, lexer.layout.dedent].contains(&token))
            || !self.textbook.token(token).literal.is_empty()
            || self.distances[usize::from(token)]
                .first()
                .is_some_and(|&distance| distance != UNREACHABLE)
    }

    pub(super) fn spell(
        &self,
        tokens: &[Token],
        machine: Machine,
        random: &mut Random,
    ) -> Option<String> {
        let (twins, (&end, body)) = (self.textbook.twins, tokens.split_last()?);
        let Some(lexer) = self.lexer else {
            let words: Option<Vec<String>> =
                body.iter().map(|&token| self.word(token, random)).collect();
            return Some(words?.join(" "));
        };
        let layout = lexer.layout;
        let mut reader = Reader::new(lexer, machine, tokens)?;
        let mut text = String::new();
        let (mut depth, mut is_line_start): (usize, bool) = (0, true);
        let has_line_break =
            |twin: Token| twins.line_break != 0 && twin == twins.plain(twin) + twins.line_break;
        for (index, &twin) in body.iter().enumerate() {
            let token = twins.plain(twin);
            // These show only in the indentation of the next token.
            if token == layout.indent || token == layout.dedent {
                depth = if token == layout.indent { depth + 1 } else { depth.checked_sub(1)? };
                continue;
            }
            let length = text.len();
            (0..ATTEMPTS).find_map(|attempt| {
                text.truncate(length);
                if has_line_break(twin) {
                    text.push('\n');
                }
                match attempt % 3 {
                    _ if is_line_start => text += &"  ".repeat(depth),
                    0 if token != layout.newline => text.push(' '),
                    2 => text += &self.walk(END, random)?,
                    _ => {}
                }
                text +=
                    &if token == layout.newline { "\n".into() } else { self.word(token, random)? };
                reader.ends_with(&text, index).then_some(())
            })?;
            is_line_start = token == layout.newline;
        }
        if end != END + twins.touching {
            text.push(if has_line_break(end) { '\n' } else { ' ' });
        }
        reader.is_whole(&text).then_some(text)
    }

    fn word(&self, token: Token, random: &mut Random) -> Option<String> {
        match (random.pick(&self.samples[usize::from(token)]), self.textbook.token(token).literal) {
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

fn moves(automaton: &Automaton) -> Vec<Vec<(RangeInclusive<u32>, StateId)>> {
    // Runs are also cut at the edges of printable ASCII and of the surrogates.
    let mut starts: Vec<u32> = automaton.classes.iter().map(|run| run.0).collect();
    starts.extend([0x20, 0x7f, 0xd800, 0xe000, 0x11_0000]);
    starts.sort_unstable();
    starts.dedup();
    let mut runs: Vec<(RangeInclusive<u32>, _)> = (starts.windows(2))
        .filter_map(|pair| Some((pair[0]..=pair[1] - 1, automaton.class(char::from_u32(pair[0])?))))
        .collect();
    // Where a literal must end a word, the letters of Unicode make more runs than are worth trying.
    if !automaton.alive.is_empty() {
        let mut counts = vec![0; runs.len()];
        runs.retain(|(run, class)| {
            let count: &mut usize = &mut counts[usize::from(*class)];
            *count += usize::from(*run.start() > 0x7f);
            *count <= MOST_RUNS
        });
    }
    let from = |state: StateId| {
        let steps = runs.iter().map(|(run, class)| (run.clone(), automaton.step(state, *class)));
        steps.filter(|step| step.1 != 0).collect()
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
        let is_token = |&(accept, _): &(Accept, _)| match accept {
            Accept::Token(accepted) | Accept::Word(accepted) => accepted == token,
            Accept::Skip(_) => token == END,
            _ => false,
        };
        if state.accepts.of(automaton.accepts).iter().any(is_token) {
            *distance = 0;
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
