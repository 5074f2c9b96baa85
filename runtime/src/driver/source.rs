//! Where a parser's tokens come from.

use core::ops::Range;

use crate::syntax::Token;

/// A cursor over tokens. It stands before the first until `advance` is called.
pub trait Source {
    /// What a token's value is made from.
    type Payload;

    /// Moves to the next token.
    fn advance(&mut self) -> Token;
    /// The token `distance` after the current one, from 1.
    fn peek(&mut self, distance: usize) -> Token;
    /// The current token's payload. Called at most once for each token.
    fn take(&mut self) -> Self::Payload;
    /// The gap before the current token.
    fn place(&self) -> Place;
    /// The current token's span.
    fn span(&self) -> Range<usize>;
}

/// The gap between two tokens.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    /// The end of the earlier token.
    pub before: usize,
    /// The start of the later one.
    pub start: usize,
}

impl Place {
    /// The span from the later token to `end`. If no token lies between, it is empty at `end`.
    #[inline]
    pub fn until(self, end: usize) -> Range<usize> {
        self.start.min(end)..end
    }
}
