//! All the tokens of an input, in ten bytes each.

use alloc::vec::Vec;

use crate::format::Twins;
use crate::token::{END, Lexeme, Token};

/// In place of a start: the span does not fit in `u32`, and the second number is its index in `wide`. An enum
/// would make every span larger.
const WIDE: u32 = u32::MAX;

/// A list of lexemes, without their `flaw`.
#[derive(Clone, Default)]
pub struct Lexemes {
    pub(crate) tokens: Vec<Token>,
    spans: Vec<[u32; 2]>,
    wide: Vec<[usize; 2]>,
}

impl Lexemes {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.tokens.len()
    }

    /// Whether the last lexeme is the end of input.
    #[inline(always)]
    pub(crate) fn has_ended(&self, twins: Twins) -> bool {
        self.tokens.last().is_some_and(|&last| twins.plain(last) == END)
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, Lexeme { token, start, end, .. }: Lexeme) {
        self.tokens.push(token);
        let span = self.pack(start, end);
        self.spans.push(span);
    }

    pub(crate) fn extend(&mut self, more: &[Lexeme]) {
        reserve_sparingly(&mut self.tokens, more.len());
        reserve_sparingly(&mut self.spans, more.len());
        more.iter().for_each(|&lexeme| self.push(lexeme));
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Lexeme {
        let [start, end] = match self.spans[index] {
            [WIDE, wide] => self.wide[wide as usize],
            span => span.map(|offset| offset as usize),
        };
        Lexeme::new(self.tokens[index], start, end)
    }

    /// The lexemes from the index `first` on.
    pub(crate) fn iter_from(&self, first: usize) -> impl Iterator<Item = Lexeme> {
        (first..self.len()).map(|index| self.get(index))
    }

    /// Makes a lexeme empty, at the end of the one before it.
    pub(crate) fn put_after_previous(&mut self, index: usize) {
        let end = self.get(index - 1).end;
        self.spans[index] = self.pack(end, end);
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.tokens.truncate(len);
        self.spans.truncate(len);
    }

    /// Makes room for `more` lexemes, now that `done` out of `total` bytes have been read.
    pub(crate) fn reserve(&mut self, more: usize, done: usize, total: usize) {
        reserve(&mut self.tokens, more, done, total);
        reserve(&mut self.spans, more, done, total);
    }

    #[inline(always)]
    fn pack(&mut self, start: usize, end: usize) -> [u32; 2] {
        if end < WIDE as usize { [start as u32, end as u32] } else { self.push_wide(start, end) }
    }

    #[cold]
    fn push_wide(&mut self, start: usize, end: usize) -> [u32; 2] {
        self.wide.push([start, end]);
        [WIDE, self.wide.len() as u32 - 1]
    }
}

/// Makes room for `more` items. Doubling would make the lists of a long search take twice their size.
#[inline]
pub(crate) fn reserve_sparingly<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        // A short list may as well double, which takes fewer copies.
        items.reserve_exact(more.max(32) + items.len().min(1024).max(items.len() / 8));
    }
}

/// Makes room for `more` items, and for an estimate of the rest, given that `done` out of `total` units of
/// work have made the present ones. Doubling would leave up to half unused.
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize, done: usize, total: usize) {
    let len = items.len();
    if items.capacity() - len < more {
        let likely = len as u64 * total.saturating_sub(done) as u64 / done.max(1) as u64;
        items.reserve_exact(more + len / 16 + likely.min(3 * len as u64) as usize);
    }
}
