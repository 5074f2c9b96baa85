//! How the driver gets its tokens. The generated readers find most of them. A token that they leave
//! `UNREAD` goes to the lexer's automaton or, in a contextual grammar, to the guide, which knows the
//! tokens that can come.

use super::guide::{DriverState, Guide, OpenRules};
use super::stop::Stop;
use super::table::State;
use super::{Drive, Driver};
use crate::cursor::{self, Cursor, ValueCursor};
use crate::format::ACCEPT_STATE;
use crate::lexer::{Reader, Reading};
use crate::token::{END, INVALID, Token, UNREAD};

impl<G: Drive, S: ValueCursor> Driver<'_, G, S> {
    /// The next token, or `INVALID` if it is none of those that `reader` looks for.
    #[inline(always)]
    pub fn read(&mut self, state: State, reader: Reader) -> Token {
        if self.ends_prefix(state) {
            return END;
        }
        match if self.guide.is_ahead() { UNREAD } else { self.source.try_read(reader) } {
            UNREAD => self.look(state),
            token => token,
        }
    }

    /// [`read`](Self::read) as a call, so that the states of a large grammar share one copy of each reader.
    /// `others` is a bit set of the ASCII bytes that start none of the reader's tokens, and save the call.
    #[inline(always)]
    pub fn read_shared(
        &mut self,
        state: State,
        reader: impl Fn(&str, usize) -> Reading,
        others: &[u8; 16],
    ) -> Token {
        if self.ends_prefix(state) {
            return END;
        }
        match self.source.known() {
            UNREAD if !self.guide.is_ahead() && self.source.is_before(others) => INVALID,
            UNREAD => self.read_outlined(state, reader),
            token => token,
        }
    }

    /// The token `distance` after the next one.
    #[inline(always)]
    pub fn peek(&mut self, state: State, distance: u8) -> Result<Token, Stop> {
        debug_assert!(distance > 0, "the next token is read, not peeked at");
        if !G::features().is_contextual {
            return Ok(self.source.lend(|cursor| cursor::peek(cursor, distance)));
        }
        self.ask(state, |guide, driver, cursor| guide.peek(driver, distance, cursor))
    }

    /// The rank of the rival that wins the search in `state`. It stands for a token in that state's row,
    /// and so is counted from `FIRST_TOKEN`.
    #[inline(always)]
    pub fn search(&mut self, state: State) -> Result<Token, Stop> {
        self.ask(state, G::Guide::search)
    }

    /// The next token, whichever it is.
    pub(super) fn read_any(&mut self, state: State) -> Token {
        if self.ends_prefix(state) {
            return END;
        }
        match self.source.try_read_any() {
            UNREAD => self.look_outlined(state),
            token => token,
        }
    }

    /// Whether only a prefix is wanted and the entry point is finished, so that nothing more is read.
    #[inline(always)]
    fn ends_prefix(&mut self, state: State) -> bool {
        let ends = S::IS_PREFIX && state == ACCEPT_STATE;
        if ends {
            self.source.end_here();
        }
        ends
    }

    #[inline(never)]
    fn read_outlined(&mut self, state: State, reader: impl Fn(&str, usize) -> Reading) -> Token {
        match if self.guide.is_ahead() { UNREAD } else { self.source.try_read(reader) } {
            UNREAD => self.look_outlined(state),
            token => token,
        }
    }

    #[inline(never)]
    fn look_outlined(&mut self, state: State) -> Token {
        self.look(state)
    }

    /// Reads a token that a generated reader has left `UNREAD`.
    #[inline(always)]
    fn look(&mut self, state: State) -> Token {
        if !G::features().is_contextual {
            return self.source.look(&mut []).token;
        }
        self.ask(state, G::Guide::look)
    }

    #[inline(always)]
    fn ask<R>(
        &mut self,
        state: State,
        question: impl FnOnce(&mut G::Guide, DriverState<'_>, &mut dyn Cursor) -> R,
    ) -> R {
        let stack = OpenRules {
            table: G::table(),
            top: self.top,
            depth_left: self.depth_left,
            returns: self.returns,
        };
        let driver = DriverState { state, stack: G::features().needs_stack.then_some(stack) };
        self.source.lend(|cursor| question(self.guide, driver, cursor))
    }
}
