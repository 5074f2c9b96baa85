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
/// A token, its payload or else the lexer's error if that is kept, and its span if it has one.
pub(crate) type Classified<K> = (Token, Result<K, Option<LexerError>>, Option<Range<usize>>);

pub(crate) struct Stream<K, I> {
    items: I,
    lexemes: Vec<Lexeme>,
    /// The payloads of the lexemes that have not been shifted.
    pub(crate) payloads: VecDeque<Option<K>>,
    pub(crate) faults: VecDeque<(Range<usize>, LexerError)>,
    /// The index of the next lexeme.
    index: usize,
}

impl<K, I: Iterator<Item = Classified<K>>> Stream<K, I> {
    pub(crate) fn new(items: I) -> Self {
        Self {
            items,
            lexemes: Vec::new(),
            payloads: VecDeque::new(),
            faults: VecDeque::new(),
            index: 0,
        }
    }
}

impl<K, I: Iterator<Item = Classified<K>>> Cursor for &mut Stream<K, I> {
    #[inline]
    fn look(&mut self, _: &mut [u64]) -> Lexeme {
        if self.index == self.lexemes.len() {
            let before = self.before();
            let (token, payload, span) =
                self.items.next().unwrap_or((END, Err(None), Some(before..before)));
            let Range { start, end } = span.unwrap_or(before..before.saturating_add(1));
            let lexeme = Lexeme::new(token, start, end.max(start));
            let keep = |fault: Option<LexerError>| {
                self.faults.extend(fault.map(|fault| (lexeme.span(), fault)))
            };
            self.payloads.push_back(payload.map_err(keep).ok());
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
    fn guess(&mut self, _: impl Fn(&str, usize) -> Reading) -> Token {
        self.known()
    }

    #[inline(always)]
    fn guess_any(&mut self) -> Token {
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
