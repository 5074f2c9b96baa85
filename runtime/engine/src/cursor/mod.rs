//! The one way to read tokens. The driver, the descent form and the textbook machine all pull from
//! a cursor, over text or over the user's own tokens.
//!
//! A cursor stands between two tokens. It reads the next one only when asked, since what that is
//! may depend on what the parser expects.

pub(crate) mod stream;
pub(crate) mod text;

use core::ops::Range;

use crate::lexer::Reading;
use crate::lexer::layout::LayoutState;
use crate::token::lexemes::Lexemes;
use crate::token::{Lexeme, Token};

/// How many tokens are read at a time when reading ahead.
pub(crate) const BATCH: usize = 256;

/// What the textbook machine and the guide need of a source of tokens.
pub trait Cursor {
    /// The next token. Only a contextual grammar needs `expected`, whose bits may be changed. A token that
    /// depends on the parser's stack or on the layout stays the same until it is passed.
    fn look(&mut self, expected: &mut [u64]) -> Lexeme;
    /// Moves past the token that was looked at.
    fn pass(&mut self);
    /// Updates the layout's open brackets for a token that the parser accepted, or that a repair inserted.
    fn count_brackets(&mut self, _token: Token) {}
    fn save(&self) -> Bookmark;
    /// Goes to a bookmark, which may lie ahead.
    fn restore(&mut self, bookmark: Bookmark);
    /// The bookmark before the first token.
    fn origin(&self) -> Bookmark {
        Bookmark::default()
    }
    /// In a contextual grammar, the token `distance` after the next one, if no token up to it depends on what
    /// is expected. At distance 0 this counts as a `look`. At other distances, there must have been one.
    fn unmistakable(&mut self, _distance: u8) -> Option<Token> {
        None
    }
    /// Whether a failed attempt at a longer match has read far past some token, to the end of the text.
    fn has_overshot(&self) -> bool {
        false
    }
    /// This cursor, if the grammar has a guide that may read far ahead and the user cannot observe that.
    fn as_batch_cursor(&mut self) -> Option<&mut dyn BatchCursor> {
        None
    }
}

/// What the DFA and recovery need of a cursor. It is a trait of its own so that a program that only parses
/// does not link these methods.
pub trait BatchCursor: Cursor {
    /// Appends, passes and counts tokens until `lexemes` has `len` of them, or ends with the end of input.
    /// The grammar must not be contextual.
    fn read_ahead(&mut self, lexemes: &mut Lexemes, len: usize);
    /// In a contextual grammar: appends, passes and counts up to `count` tokens, for as long as the reader of
    /// all tokens finds one and `accepts` takes it.
    fn read_longest(
        &mut self,
        _lexemes: &mut Lexemes,
        _count: usize,
        _accepts: &mut dyn FnMut(Token) -> bool,
    ) {
    }
    /// Looks at the first token of a line as if the line had the indentation at `like`.
    fn reindent(&mut self, _expected: &mut [u64], _like: Range<usize>) {}
}

/// What `parse` and `check` need of a cursor: the values of tokens, and reading with generated readers.
pub trait ValueCursor: Cursor {
    /// What a token's value is made from.
    type Payload;
    /// Whether the user can tell when a token is read, so that none may be read early.
    const IS_OBSERVED: bool;
    /// Whether the parse ends with the entry point's rule, whatever text comes after that.
    const IS_PREFIX: bool = false;

    /// If `IS_PREFIX`, this is called where the entry point's rule ends.
    fn end_here(&mut self) {}

    /// The next token if it has been read and kept, and otherwise `UNREAD`.
    fn known(&self) -> Token;
    /// The next token if `reader` is sure of it, `INVALID` if it is none that the reader looks
    /// for, and otherwise `UNREAD`.
    fn try_read(&mut self, reader: impl Fn(&str, usize) -> Reading) -> Token;
    /// Whether the next token is sure to start right here, with one of `bytes`, a bit set of ASCII.
    #[inline(always)]
    fn is_before(&self, _bytes: &[u8; 16]) -> bool {
        false
    }
    /// [`try_read`](Self::try_read) with the reader of all tokens, which never gives `INVALID`.
    fn try_read_any(&mut self) -> Token;
    /// Passes and counts `token` for good: no earlier bookmark will be restored.
    fn shift(&mut self, token: Token);
    /// The payload of the token that was looked at. Called at most once for each token.
    fn take(&mut self) -> Self::Payload;
    /// The span of the token that was looked at.
    fn span(&self) -> Range<usize>;
    /// Where a span ends if it ends before the next token.
    fn before(&self) -> usize;
    /// Where a span ends if it ends with the token that was looked at.
    fn after(&self) -> usize;
    /// Calls `borrower` with the cursor or a copy of it. Giving away the cursor's own address would keep it
    /// out of registers. The borrower may not ask where the last token ended, and must leave the cursor
    /// before the same token, unless the parse then stops.
    fn lend<R>(&mut self, borrower: impl FnOnce(&mut dyn Cursor) -> R) -> R;

    /// The gap before the token that was looked at.
    #[inline(always)]
    fn gap(&self) -> Gap {
        Gap { before: self.before(), start: self.span().start }
    }
}

/// All that a cursor needs in order to go on from some place.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bookmark {
    /// How far the tokens that were passed reach: an offset in text, or an index among tokens.
    pub(crate) before: usize,
    /// The next token. While that is `UNREAD`, its `start` is the offset at which reading goes on.
    pub(crate) next: Lexeme,
    pub(crate) lines: LayoutState,
}

/// The gap between two tokens.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gap {
    /// The end of the earlier token.
    pub before: usize,
    /// The start of the later one.
    pub start: usize,
}

impl Gap {
    /// The span from the later token to `end`. If no token lies between, it is empty at `end`.
    #[inline]
    pub fn until(self, end: usize) -> Range<usize> {
        self.start.min(end)..end
    }

    /// Moves a span that is empty at the start of this gap to the gap's end. A rule starts there, and the
    /// span belongs inside that rule.
    #[inline]
    pub fn move_empty(self, span: Range<usize>) -> Range<usize> {
        if span == (self.before..self.before) { self.start..self.start } else { span }
    }
}

/// The token `distance` after the next one, in a grammar that is not contextual.
#[inline(never)]
pub(crate) fn peek(cursor: &mut dyn Cursor, distance: u8) -> Token {
    let mut token = cursor.look(&mut []).token;
    let start = cursor.save();
    for _ in 0..distance {
        cursor.pass();
        cursor.count_brackets(token);
        token = cursor.look(&mut []).token;
    }
    cursor.restore(start);
    token
}
