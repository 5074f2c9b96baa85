//! The cursor over the user's own tokens. Their iterator cannot be read twice, so every lexeme is
//! remembered, for bookmarks and for the sake of an error message.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

use super::{BatchCursor, Bookmark, Cursor, ValueCursor};
use crate::lexer::Reading;
use crate::token::lexemes::Lexemes;
use crate::token::{END, Lexeme, Token, UNREAD};

/// The error of the user's lexer.
type LexerError = Box<dyn core::error::Error + Send + Sync>;

/// One item of the user's iterator.
pub struct Item<K> {
    /// The user's token, or else the lexer's error, which is there only after `keep_errors`.
    pub(crate) payload: Result<K, Option<LexerError>>,
    pub(crate) span: Option<Range<usize>>,
}

/// An item with the number of its token.
pub(crate) type Classified<K> = (Token, Item<K>);

pub(crate) struct Stream<K, I> {
    items: I,
    lexemes: Vec<Lexeme>,
    /// The payloads of the lexemes that have not been shifted.
    pub(crate) payloads: VecDeque<Option<K>>,
    /// The lexer's errors with their spans, in the order of the input.
    pub(crate) errors: VecDeque<(Range<usize>, LexerError)>,
    /// The index of the next lexeme.
    index: usize,
}

impl<K, I: Iterator<Item = Classified<K>>> Stream<K, I> {
    pub(crate) fn new(items: I) -> Self {
        Self {
            items,
            lexemes: Vec::new(),
            payloads: VecDeque::new(),
            errors: VecDeque::new(),
            index: 0,
        }
    }
}

impl<K, I: Iterator<Item = Classified<K>>> Cursor for &mut Stream<K, I> {
    #[inline]
    fn look(&mut self, _: &mut [u64]) -> Lexeme {
        if self.index == self.lexemes.len() {
            let before = self.before();
            let end_of_input = (END, Item { payload: Err(None), span: Some(before..before) });
            let (token, Item { payload, span }) = self.items.next().unwrap_or(end_of_input);
            let Range { start, end } = span.unwrap_or(before..before.saturating_add(1));
            let lexeme = Lexeme::new(token, start, end.max(start));
            match payload {
                Err(Some(error)) => {
                    self.errors.push_back((lexeme.span(), error));
                    self.payloads.push_back(None);
                }
                payload => self.payloads.push_back(payload.ok()),
            }
            self.lexemes.push(lexeme);
        }
        self.lexemes[self.index]
    }

    #[inline]
    fn pass(&mut self) {
        self.index += usize::from(self.lexemes[self.index].token != END);
    }

    fn save(&self) -> Bookmark {
        Bookmark { before: self.index, ..Bookmark::default() }
    }

    fn restore(&mut self, bookmark: Bookmark) {
        self.index = bookmark.before;
    }
}

impl<K, I: Iterator<Item = Classified<K>>> BatchCursor for &mut Stream<K, I> {
    fn read_ahead(&mut self, lexemes: &mut Lexemes, len: usize) {
        while lexemes.len() < len && lexemes.tokens.last() != Some(&END) {
            lexemes.push(self.look(&mut []));
            self.pass();
        }
    }
}

impl<K, I: Iterator<Item = Classified<K>>> ValueCursor for &mut Stream<K, I> {
    type Payload = K;
    const IS_OBSERVED: bool = true;

    #[inline(always)]
    fn known(&self) -> Token {
        self.lexemes.get(self.index).map_or(UNREAD, |lexeme| lexeme.token)
    }

    #[inline(always)]
    fn try_read(&mut self, _: impl Fn(&str, usize) -> Reading) -> Token {
        self.known()
    }

    #[inline(always)]
    fn try_read_any(&mut self) -> Token {
        self.known()
    }

    #[inline]
    fn shift(&mut self, _: Token) {
        self.payloads.pop_front();
        self.index += 1;
    }

    #[inline]
    fn take(&mut self) -> K {
        let payload = self.payloads.front_mut().and_then(Option::take);
        payload.expect("a matched token has a payload, which is taken once")
    }

    #[inline]
    fn span(&self) -> Range<usize> {
        self.lexemes.get(self.index).map_or(self.before()..self.before(), |lexeme| lexeme.span())
    }

    #[inline]
    fn before(&self) -> usize {
        self.index.checked_sub(1).map_or(0, |index| self.lexemes[index].end)
    }

    #[inline]
    fn after(&self) -> usize {
        self.span().end
    }

    #[inline]
    fn lend<R>(&mut self, borrower: impl FnOnce(&mut dyn Cursor) -> R) -> R {
        borrower(self)
    }
}
