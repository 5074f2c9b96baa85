//! The cursor as both forms of parser use it. They say where in the grammar they are, and this
//! works out what the cursor needs to know.

use alloc::boxed::Box;
use core::marker::PhantomData;

use super::guide::Guide;
use super::stop::Stop;
use crate::cursor::{Cursor, ValueCursor};
use crate::lexer::Reader;
use crate::lexer::features::Featured;
use crate::machine::race::NewRace;
use crate::machine::tables::{AT_END, Position, Textbook};
use crate::token::{END, FIRST_TOKEN, INVALID, Token, UNREAD, has};

/// A grammar's textbook tables.
pub trait HasTextbook: Featured {
    fn textbook() -> &'static Textbook;

    /// None if one token decides every choice.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn race() -> Option<NewRace> {
        None
    }
}

pub struct Input<G, S> {
    pub source: S,
    /// Made on first need, which in most grammars never comes.
    guide: Option<Box<Guide>>,
    max_depth: usize,
    grammar: PhantomData<G>,
}

impl<G: HasTextbook, S: ValueCursor> Input<G, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(source: S, max_depth: usize) -> Self {
        let mut input = Self { source, guide: None, max_depth, grammar: PhantomData };
        input.enter(AT_END, false);
        input
    }

    /// The next token, or `INVALID` if it is none of those that `reader` looks for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&mut self, at: Position, reader: Reader) -> Token {
        match self.source.guess(reader) {
            UNREAD => self.look(at),
            token => token,
        }
    }

    /// The next token, whichever it is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_any(&mut self, at: Position) -> Token {
        match self.source.guess_any() {
            UNREAD => self.look(at),
            token => token,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shift(&mut self, token: Token) {
        self.source.shift(token);
        if G::features().is_contextual
            && G::race().is_some()
            && let Some(bookmark) = self.guide().ahead.pop_front()
        {
            self.source.restore(bookmark);
        }
    }

    /// For the choice at `at`, the token `distance` after the next one. At distance 0 the choice
    /// searches, and the "token" is the winner's rank, counted from `FIRST_TOKEN`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek(&mut self, at: Position, distance: usize) -> Result<Token, Stop> {
        let features = G::features();
        if !features.is_contextual && (distance > 0 || !features.needs_stack) {
            return Ok(self.source.lend(|cursor| peek(cursor, distance)));
        }
        let guide =
            self.guide.get_or_insert_with(|| Guide::new(G::textbook(), G::race(), self.max_depth));
        if guide.ahead.is_empty() && guide.verdict.decisions.is_empty() {
            self.source.lend(|cursor| guide.race(at, cursor, features.is_contextual))?;
        }
        Ok(match distance {
            0 => guide.verdict.decisions.pop().map_or(INVALID, |winner| FIRST_TOKEN + winner.rank),
            _ => guide.ahead.get(distance - 1).map_or(INVALID, |bookmark| bookmark.next.token),
        })
    }

    /// Before a call, after which there is more input to match from `back`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self, back: Position, is_helper: bool) {
        if G::features().needs_stack {
            self.guide().enter(back, back != AT_END, is_helper);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leave(&mut self) {
        if G::features().needs_stack {
            self.guide().leave();
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn look(&mut self, at: Position) -> Token {
        if !G::features().is_contextual {
            return self.source.look(&mut []).token;
        }
        let known = self.source.save().next.token;
        if G::features().needs_stack && known != UNREAD {
            return known;
        }
        let guide =
            self.guide.get_or_insert_with(|| Guide::new(G::textbook(), G::race(), self.max_depth));
        if G::features().needs_stack {
            return self.source.look(guide.expected(at)).token;
        }
        // No token of an outer rule can be mistaken for one of this rule's, so those need not be
        // known. The token that is found may be one of them, though, and is read again there.
        let expected = guide.expected(at);
        let found = self.source.look(expected).token;
        if found == END || has(expected, found) { found } else { INVALID }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn guide(&mut self) -> &mut Guide {
        self.guide.get_or_insert_with(|| Guide::new(G::textbook(), G::race(), self.max_depth))
    }
}

#[inline(never)]
fn peek(cursor: &mut dyn Cursor, distance: usize) -> Token {
    let mut token = cursor.look(&mut []).token;
    let start = cursor.save();
    for _ in 0..distance {
        cursor.pass();
        cursor.count(token);
        token = cursor.look(&mut []).token;
    }
    cursor.restore(start);
    token
}
