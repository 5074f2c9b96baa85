//! What the functions of a `#![recursive_descent]` grammar share.
//!
//! No method here is `#[inline(always)]`. An unoptimised build obeys that too, but gives each copy
//! locals of its own, and frames that large would overflow the stack before the depth limit.

use crate::cursor::{self, Gap, ValueCursor};
use crate::driver::guide::Guide;
use crate::driver::stop::{Failure, Halt, Stop};
use crate::guide::{TextbookGuide, Tracker};
use crate::lexer::Reading;
use crate::machine::HasTextbook;
use crate::machine::tables::Position;
use crate::token::{END, Token, UNREAD};

/// The default depth limit in this form, where every level costs a frame of the thread's stack.
pub(crate) const MAX_CALLS: usize = 256;

/// The input, and the count of live calls.
pub struct Descent<G, S> {
    source: S,
    guide: TextbookGuide<G>,
    /// How many more calls may open.
    room: usize,
}

impl<G: HasTextbook, S: ValueCursor> Descent<G, S> {
    #[inline]
    pub fn new(entry: usize, source: S, max_depth: usize) -> Self {
        Self { source, guide: TextbookGuide::new(entry, max_depth, false), room: max_depth }
    }

    /// The next token, or `INVALID` if it is none of those that `reader` looks for.
    #[inline]
    pub fn read(&mut self, at: Position, reader: impl Fn(&str, usize) -> Reading) -> Token {
        match if self.guide.is_ahead() { UNREAD } else { self.source.try_read(reader) } {
            UNREAD => self.look(at),
            token => token,
        }
    }

    /// Fails unless the next token is one of `tokens`.
    #[inline]
    pub fn expect<const N: usize>(
        &mut self,
        at: Position,
        reader: impl Fn(&str, usize) -> Reading,
        tokens: [Token; N],
    ) -> Result<Token, Stop> {
        let token = self.read(at, reader);
        if tokens.contains(&token) { Ok(token) } else { Err(Stop::Syntax) }
    }

    /// Fails unless the input ends here, or only a prefix is wanted.
    #[inline]
    pub fn end(
        &mut self,
        at: Position,
        reader: impl Fn(&str, usize) -> Reading,
    ) -> Result<(), Stop> {
        if S::IS_PREFIX {
            self.source.end_here();
        } else if G::features().twins.plain(self.read(at, reader)) != END {
            return Err(Stop::Syntax);
        }
        Ok(())
    }

    /// The token `distance` after the next one, for the choice at `at`.
    #[inline]
    pub fn peek(&mut self, at: Position, distance: u8) -> Result<Token, Stop> {
        if !G::features().is_contextual {
            return Ok(self.source.lend(|cursor| cursor::peek(cursor, distance)));
        }
        Ok(self.speculate(at)?.peek(distance))
    }

    /// The rank of the rival that wins the search at `at`, counted from `FIRST_TOKEN`.
    #[inline]
    pub fn search(&mut self, at: Position) -> Result<Token, Stop> {
        Ok(self.speculate(at)?.next_rank())
    }

    #[inline]
    pub fn shift(&mut self, token: Token) {
        self.source.shift(token);
    }

    #[inline]
    pub fn take(&mut self) -> S::Payload {
        self.source.take()
    }

    #[inline]
    pub fn gap(&self) -> Gap {
        self.source.gap()
    }

    #[inline]
    pub fn before(&self) -> usize {
        self.source.before()
    }

    /// Counts a call of the rule whose choice is at `at`. At the depth limit, it reads the next token so
    /// that the error has a span.
    #[inline]
    pub fn enter(&mut self, at: Position) -> Result<(), Stop> {
        if self.room == 0 {
            self.look(at);
            return Err(Stop::TooDeep);
        }
        self.room -= 1;
        Ok(())
    }

    #[inline]
    pub fn leave(&mut self) {
        self.room += 1;
    }

    /// Tells the guide of a call, after which there is more input to match from `back`.
    #[inline]
    pub fn push(&mut self, back: Position, is_helper: bool) {
        if G::features().needs_stack {
            self.guide.tracker().enter(back, is_helper);
        }
    }

    #[inline]
    pub fn pop(&mut self) {
        if G::features().needs_stack {
            self.guide.tracker().leave(1);
        }
    }

    #[cold]
    pub fn halt(&self, stop: Stop, failure: Option<Failure>) -> Halt {
        Halt::new(stop, self.source.span(), failure)
    }

    /// Runs a speculation for the choice at `at`, unless the last one has covered it.
    #[inline]
    fn speculate(&mut self, at: Position) -> Result<&mut Tracker, Stop> {
        let tracker = self.guide.tracker();
        if tracker.must_speculate() {
            self.source.lend(|cursor| tracker.speculate(at, cursor))?;
        }
        Ok(tracker)
    }

    /// Reads a token that generated code has left to the lexer's automaton.
    #[inline(never)]
    fn look(&mut self, at: Position) -> Token {
        if !G::features().is_contextual {
            return self.source.look(&mut []).token;
        }
        let tracker = self.guide.tracker();
        tracker.known(&mut self.source).unwrap_or_else(|| tracker.look(at, &mut self.source))
    }
}
