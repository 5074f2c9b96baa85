//! Turning tokens into text that lexes back into the same tokens.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::random::Random;
use super::relex::Relexer;
use crate::cursor::text::Lexer;
use crate::lexer::automaton::{Accept, Automaton, DEAD, START, StateId};
use crate::machine::Machine;
use crate::machine::tables::Textbook;
use crate::token::{END, Token};

/// How many spellings of one token are tried before the sentence is given up.
const MAX_ATTEMPTS: usize = 48;
/// In a contextual grammar, how many ranges of characters beyond ASCII are used for each class.
const MAX_RUNS: usize = 16;
/// As a distance: the state does not lead to the token.
const UNREACHABLE: usize = usize::MAX;
/// The entry of `distances` for skipped text. The end of input has no spelling, so its number is free.
const SKIPPED_TEXT: Token = END;

/// A transition of the lexer's automaton, on a range of code points.
struct Move {
    characters: RangeInclusive<u32>,
    target: usize,
}

pub(super) struct Speller<'a> {
    textbook: &'static Textbook,
    lexer: Option<Lexer>,
    samples: &'a [Vec<String>],
    /// The transitions out of each state.
    moves: Vec<Vec<Move>>,
    /// For each token that is no literal, how many characters each state is from accepting it.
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
        let is_layout = |lexer: Lexer| [lexer.layout.indent, lexer.layout.dedent].contains(&token);
        let from_start = self.distances[usize::from(token)].first();
        !self.samples[usize::from(token)].is_empty()
            || self.lexer.is_some_and(is_layout)
            || !self.textbook.token(token).literal.is_empty()
            || from_start.is_some_and(|&distance| distance != UNREACHABLE)
    }

    /// Text for `tokens`, which end with the end of input. None if the parser refuses them, or if no text was
    /// found that reads back as them.
    pub(super) fn spell(
        &self,
        tokens: &[Token],
        mut machine: Machine,
        random: &mut Random,
    ) -> Option<String> {
        // `#[greedy]` and the depth limit can rule out what the productions allow.
        let mut configs = vec![machine.start()];
        for (index, &token) in tokens.iter().enumerate() {
            configs.push(machine.feed(configs[index], token).ok()?);
        }
        let twins = self.textbook.twins;
        let (&end, body) = tokens.split_last()?;
        let Some(lexer) = self.lexer else {
            let words: Option<Vec<String>> =
                body.iter().map(|&token| self.word(token, random)).collect();
            return Some(words?.join(" "));
        };
        let layout = lexer.layout;
        let mut relexer = Relexer::new(lexer, machine, tokens, configs);
        let mut text = String::new();
        let (mut depth, mut is_line_start): (usize, bool) = (0, true);
        let has_line_break =
            |twin: Token| twins.line_break != 0 && twin == twins.plain(twin) + twins.line_break;
        for (index, &twin) in body.iter().enumerate() {
            let token = twins.plain(twin);
            // INDENT and DEDENT have no text, but change the indentation of the next token.
            if token == layout.indent || token == layout.dedent {
                depth = if token == layout.indent { depth + 1 } else { depth.checked_sub(1)? };
                continue;
            }
            let length = text.len();
            let mut try_spelling = |attempt: usize| {
                text.truncate(length);
                if has_line_break(twin) {
                    text.push('\n');
                }
                // In turn, the token comes after a space, after nothing, and after random skipped text.
                match attempt % 3 {
                    _ if is_line_start => text += &"  ".repeat(depth),
                    0 if token != layout.newline => text.push(' '),
                    2 => text += &self.random_walk(SKIPPED_TEXT, random)?,
                    _ => {}
                }
                text +=
                    &if token == layout.newline { "\n".into() } else { self.word(token, random)? };
                Some(relexer.ends_with(&text, index))
            };
            (0..MAX_ATTEMPTS).find(|&attempt| try_spelling(attempt) == Some(true))?;
            is_line_start = token == layout.newline;
        }
        if end != END + twins.touching {
            text.push(if has_line_break(end) { '\n' } else { ' ' });
        }
        relexer.matches_all(&text).then_some(text)
    }

    fn word(&self, token: Token, random: &mut Random) -> Option<String> {
        match (random.pick(&self.samples[usize::from(token)]), self.textbook.token(token).literal) {
            (Some(sample), _) => Some(sample.clone()),
            (None, "") => self.random_walk(token, random),
            (None, literal) => Some(literal.into()),
        }
    }

    /// Spells a token by a few random steps through the automaton, and then a shortest path to a match.
    fn random_walk(&self, token: Token, random: &mut Random) -> Option<String> {
        let distances = &self.distances[usize::from(token)];
        let mut random_steps = 1 + random.below(7);
        let mut word = String::new();
        let mut state = usize::from(START);
        while random_steps > 0 || distances[state] != 0 {
            let bound = if random_steps > 0 { UNREACHABLE } else { distances[state] };
            let mut choices: Vec<&Move> =
                self.moves[state].iter().filter(|step| distances[step.target] < bound).collect();
            // Mostly text that people can read, but anything is possible.
            let is_printable = |step: &&Move| (0x20..0x7f).contains(step.characters.start());
            if choices.iter().any(is_printable) && random.below(32) != 0 {
                choices.retain(is_printable);
            }
            let Some(step) = random.pick(&choices) else { break };
            let (first, last) = step.characters.clone().into_inner();
            let code = first + random.below((last - first) as usize + 1) as u32;
            word.push(char::from_u32(code).or(char::from_u32(first))?);
            state = step.target;
            random_steps = random_steps.saturating_sub(1);
        }
        (distances[state] == 0).then_some(word)
    }
}

fn moves(automaton: &Automaton) -> Vec<Vec<Move>> {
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
            *count <= MAX_RUNS
        });
    }
    let from = |state: StateId| {
        let steps = runs.iter().map(|(run, class)| Move {
            characters: run.clone(),
            target: automaton.step(state, *class).into(),
        });
        steps.filter(|step| step.target != usize::from(DEAD)).collect()
    };
    (0..automaton.states.len() as StateId).map(from).collect()
}

fn distances(automaton: &Automaton, moves: &[Vec<Move>], token: Token) -> Vec<usize> {
    let mut distances = vec![UNREACHABLE; moves.len()];
    for (distance, state) in distances.iter_mut().zip(automaton.states) {
        let is_token = |&(accept, _): &(Accept, _)| match accept {
            Accept::Token(accepted) | Accept::Word(accepted) => accepted == token,
            Accept::Skip(_) => token == SKIPPED_TEXT,
            _ => false,
        };
        if state.accepts.of(automaton.accepts).iter().any(is_token) {
            *distance = 0;
        }
    }
    let mut changed = true;
    while core::mem::take(&mut changed) {
        for (state, steps) in moves.iter().enumerate().rev() {
            for step in steps {
                let distance = distances[step.target].saturating_add(1);
                if distance < distances[state] {
                    (distances[state], changed) = (distance, true);
                }
            }
        }
    }
    distances
}
