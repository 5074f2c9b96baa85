//! Reading tokens from text. Generated code reads the common ones, and leaves whatever is rare
//! (errors, scanners, backing up, most text outside ASCII) to the automaton.

pub(crate) mod automaton;
pub(crate) mod keywords;
pub(crate) mod scan;

use core::marker::PhantomData;
use core::ops::Range;

use crate::driver::source::{Place, Source};
use crate::grammar::Lex;
use crate::syntax::{INVALID, Token};
use automaton::DeadEnds;

pub(crate) const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A token and where it is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub(crate) token: Token,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Lexeme {
    pub(crate) fn span(self) -> Range<usize> {
        self.start..self.end
    }

    /// An empty lexeme just before the first token of `text`.
    #[inline]
    pub(crate) fn origin(text: &str) -> Self {
        let at = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        Self { token: INVALID, start: at, end: at }
    }
}

/// The first token at or after `at`.
#[inline(always)]
pub(crate) fn next<G: Lex>(text: &str, at: usize, dead_ends: &mut DeadEnds) -> Lexeme {
    let mut from = at;
    if !(G::OVERSHOOTS && dead_ends.reach_past(at)) {
        let (token, start, end) = G::lex(text.as_bytes(), at);
        if token != INVALID {
            return Lexeme { token, start, end };
        }
        from = start;
    }
    G::automaton().next(text, from, dead_ends)
}

/// One shared copy of the lexer for everything but the driver's loop.
#[inline(never)]
pub(crate) fn next_outlined<G: Lex>(text: &str, at: usize, dead_ends: &mut DeadEnds) -> Lexeme {
    next::<G>(text, at, dead_ends)
}

/// Text as a source of tokens. It borrows the dead ends so that the rest can live in registers.
pub(crate) struct Text<'input, 'a, G> {
    text: &'input str,
    before: usize,
    start: usize,
    end: usize,
    dead_ends: &'a mut DeadEnds,
    grammar: PhantomData<G>,
}

impl<'input, 'a, G> Text<'input, 'a, G> {
    #[inline]
    pub(crate) fn new(text: &'input str, dead_ends: &'a mut DeadEnds) -> Self {
        let at = Lexeme::origin(text).end;
        Self { text, before: at, start: at, end: at, dead_ends, grammar: PhantomData }
    }
}

impl<'input, G: Lex> Source for Text<'input, '_, G> {
    type Payload = &'input str;

    #[inline(always)]
    fn advance(&mut self) -> Token {
        let lexeme = next::<G>(self.text, self.end, self.dead_ends);
        (self.before, self.start, self.end) = (self.end, lexeme.start, lexeme.end);
        lexeme.token
    }

    #[inline(always)]
    fn peek(&mut self, distance: usize) -> Token {
        let mut lexeme = Lexeme { token: INVALID, start: self.start, end: self.end };
        for _ in 0..distance {
            lexeme = next_outlined::<G>(self.text, lexeme.end, self.dead_ends);
        }
        lexeme.token
    }

    #[inline(always)]
    fn take(&mut self) -> &'input str {
        &self.text[self.start..self.end]
    }

    #[inline(always)]
    fn place(&self) -> Place {
        Place { before: self.before, start: self.start }
    }

    #[inline(always)]
    fn span(&self) -> Range<usize> {
        self.start..self.end
    }
}
