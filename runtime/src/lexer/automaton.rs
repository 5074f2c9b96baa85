//! The lexer as a table over classes of characters. It can read any text.

use alloc::vec::Vec;

use super::Lexeme;
use super::keywords::Keywords;
use crate::syntax::{END, INVALID, Slice, Token};

/// An index into [`Automaton::states`]. State 0 is the start, and as a target it means "none".
pub(crate) type StateId = u16;
/// A set of characters that no pattern tells apart.
pub(crate) type Class = u16;

#[derive(Debug)]
pub struct Automaton {
    /// The first character of each run of one class, in order, starting from 0.
    pub classes: &'static [(u32, Class)],
    pub states: &'static [LexState],
    /// The start for the first token of the input, which `\A` can match before.
    pub first: StateId,
    /// The first class of each run with one target, in order, starting from 0 in each state.
    pub moves: &'static [(Class, StateId)],
    pub keywords: Keywords,
    pub scan: fn(scanner: u16, matched: &str, rest: &str) -> Option<usize>,
}

#[derive(Debug)]
pub struct LexState {
    pub moves: Slice,
    pub accept: Accept,
    /// The only token that text in this state can become, or `INVALID`.
    pub goal: Token,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accept {
    No,
    Skip,
    Token(Token),
    /// A token, unless its text is a keyword.
    Word(Token),
    /// A scanner, and the token that it finishes if that is not skipped.
    Scan(u16, Option<Token>),
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Unknown,
    /// The start of `goal` went wrong at this offset.
    Malformed {
        goal: Token,
        at: usize,
    },
    /// A scanner found no end for the opener that ends at this offset.
    Unterminated {
        goal: Token,
        opener: usize,
    },
    /// A scanner gave a length that does not end at a character.
    Scanner {
        opener: usize,
        length: usize,
    },
}

/// Places from which the automaton is known to reach no token. Without them, a file of unclosed
/// comments takes quadratic time (Reps, "Maximal-munch tokenization in linear time"). Unlike the
/// paper, this keeps one place in every `STRIDE` bytes.
#[derive(Debug, Default)]
pub(crate) struct DeadEnds {
    /// For each stride of the text, the states that are hopeless at its first character.
    places: Vec<Vec<StateId>>,
    furthest: usize,
}

const STRIDE: usize = 32;

impl DeadEnds {
    #[inline(always)]
    pub(crate) fn reach_past(&self, at: usize) -> bool {
        at < self.furthest
    }

    #[cold]
    fn add(&mut self, passed: &[(usize, StateId)], end: usize) {
        self.furthest = self.furthest.max(end);
        while self.places.len() <= end / STRIDE {
            self.places.push(Vec::new());
        }
        passed.iter().for_each(|&(stride, state)| self.places[stride].push(state));
    }
}

impl Automaton {
    /// The first token at or after `at`. A run of unknown characters is one invalid token.
    #[cold]
    #[inline(never)]
    pub(crate) fn next(&self, text: &str, mut at: usize, dead_ends: &mut DeadEnds) -> Lexeme {
        while at < text.len() {
            match self.read(text, at, dead_ends) {
                (Ok(None), end) => at = end,
                (Ok(Some(token)), end) => return Lexeme { token, start: at, end },
                (Err(Fault::Unknown), _) => {
                    let known = text[at..].find(|c| self.step(0, c) != 0);
                    let end = known.map_or(text.len(), |length| at + length);
                    return Lexeme { token: INVALID, start: at, end };
                }
                (Err(_), end) => return Lexeme { token: INVALID, start: at, end },
            }
        }
        Lexeme { token: END, start: text.len(), end: text.len() }
    }

    /// Why the invalid token at `start` is one.
    pub(crate) fn fault(&self, text: &str, start: usize) -> Fault {
        self.read(text, start, &mut DeadEnds::default()).0.err().unwrap_or(Fault::Unknown)
    }

    pub(crate) fn state(&self, state: StateId) -> &LexState {
        &self.states[usize::from(state)]
    }

    #[inline(never)]
    pub(crate) fn step(&self, state: StateId, character: char) -> StateId {
        let run = self.classes.partition_point(|run| run.0 <= u32::from(character));
        let class = self.classes[run - 1].1;
        let moves = self.state(state).moves.of(self.moves);
        moves[moves.partition_point(|run| run.0 <= class) - 1].1
    }

    /// One token or one piece of skipped text, and its end.
    fn read(
        &self,
        text: &str,
        start: usize,
        dead_ends: &mut DeadEnds,
    ) -> (Result<Option<Token>, Fault>, usize) {
        let mut state = if start == Lexeme::origin(text).end { self.first } else { 0 };
        let mut at = start;
        let (mut accept, mut end) = (Accept::No, start);
        let mut passed = Vec::new();
        for character in text[start..].chars() {
            let next = self.step(state, character);
            if next == 0 {
                break;
            }
            let previous = at;
            (state, at) = (next, at + character.len_utf8());
            if self.state(state).accept != Accept::No {
                (accept, end) = (self.state(state).accept, at);
                passed.clear();
            } else if accept != Accept::No && previous / STRIDE != at / STRIDE {
                if dead_ends.places.get(at / STRIDE).is_some_and(|states| states.contains(&state)) {
                    break;
                }
                passed.push((at / STRIDE, state));
            }
        }
        if passed.len() > 1 {
            dead_ends.add(&passed, at);
        }
        match accept {
            Accept::No if at == start => (Err(Fault::Unknown), start),
            Accept::No => {
                let fault = Fault::Malformed { goal: self.state(state).goal, at };
                (Err(fault), end_of_malformed(text, start, at))
            }
            Accept::Skip => (Ok(None), end),
            Accept::Token(token) => (Ok(Some(token)), end),
            Accept::Word(token) => {
                (Ok(Some(self.keywords.find(text.as_bytes(), start, end, token))), end)
            }
            Accept::Scan(scanner, token) => {
                let rest = &text[end..];
                match (self.scan)(scanner, &text[start..end], rest) {
                    Some(length) if rest.is_char_boundary(length) => (Ok(token), end + length),
                    Some(length) => (Err(Fault::Scanner { opener: end, length }), text.len()),
                    None => {
                        let goal = token.unwrap_or(INVALID);
                        (Err(Fault::Unterminated { goal, opener: end }), text.len())
                    }
                }
            }
        }
    }
}

/// A quoted token with a bad escape reaches to its closing quote or the end of the line, since its
/// remains would read as more errors.
fn end_of_malformed(text: &str, start: usize, stuck: usize) -> usize {
    let bytes = text.as_bytes();
    let quote = bytes[start];
    if !matches!(quote, b'"' | b'\'' | b'`') {
        return stuck;
    }
    let mut escaped = false;
    for (at, &byte) in bytes.iter().enumerate().skip(stuck) {
        match byte {
            b'\n' | b'\r' => return at,
            _ if byte == quote && !escaped => return at + 1,
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    text.len()
}
