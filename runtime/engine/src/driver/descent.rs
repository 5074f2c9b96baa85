//! What the functions of a `#![recursive_descent]` grammar share.

use super::input::{HasTextbook, Input};
use super::stop::Stop;
use crate::cursor::ValueCursor;
use crate::lexer::Reader;
use crate::machine::tables::Position;
use crate::token::Token;

/// The default depth limit in this form, where every level costs a frame of the thread's stack.
pub(crate) const MAX_CALLS: usize = 256;

/// The input, and the count of live calls.
pub struct Descent<G, S> {
    pub input: Input<G, S>,
    room: usize,
}

impl<G: HasTextbook, S: ValueCursor> Descent<G, S> {
    #[inline]
    pub fn new(source: S, max_depth: usize) -> Self {
        Self { input: Input::new(source, max_depth), room: max_depth }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&mut self, at: Position, reader: Reader) -> Token {
        self.input.read(at, reader)
    }

    /// Fails unless the next token is one of `tokens`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect<const N: usize>(
        &mut self,
        at: Position,
        reader: Reader,
        tokens: [Token; N],
    ) -> Result<Token, Stop> {
        let token = self.read(at, reader);
        if tokens.contains(&token) { Ok(token) } else { Err(Stop::Syntax) }
    }

    /// `at` is the choice of the rule that is called.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self, at: Position) -> Result<(), Stop> {
        if self.room == 0 {
            return Err(self.too_deep(at));
        }
        self.room -= 1;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leave(&mut self) {
        self.room += 1;
    }

    #[cold]
    fn too_deep(&mut self, at: Position) -> Stop {
        self.input.look(at);
        Stop::too_deep(self.input.source.span())
    }
}
