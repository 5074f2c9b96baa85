//! What the functions of a `#![recursive_descent]` grammar share.

use crate::driver::source::Source;
use crate::driver::stop::Stop;
use crate::syntax::Token;

/// The default depth limit in this form, where every level costs a frame of the thread's stack.
pub const MAX_CALLS: usize = 256;

/// The input, and the count of live calls.
pub struct Descent<S> {
    pub source: S,
    pub token: Token,
    room: usize,
}

impl<S: Source> Descent<S> {
    #[inline]
    pub fn new(source: S, max_depth: usize) -> Self {
        let mut descent = Self { source, token: 0, room: max_depth };
        descent.advance();
        descent
    }

    /// Not inlined, so that there is one copy of the lexer.
    #[inline(never)]
    pub fn advance(&mut self) {
        self.token = self.source.advance();
    }

    /// Fails unless the current token is one of `tokens`.
    #[inline(always)]
    pub fn expect<const N: usize>(&self, tokens: [Token; N]) -> Result<(), Stop> {
        if tokens.contains(&self.token) { Ok(()) } else { Err(Stop::Syntax) }
    }

    #[inline(always)]
    pub fn enter(&mut self) -> Result<(), Stop> {
        if self.room == 0 {
            return Err(Stop::too_deep(self.source.span()));
        }
        self.room -= 1;
        Ok(())
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        self.room += 1;
    }
}
