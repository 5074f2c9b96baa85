//! Tokens, lexemes and sets of tokens.

pub(crate) mod lexemes;

use core::ops::Range;

pub(crate) use crate::format::{END, FIRST_TOKEN, INVALID, UNREAD};

/// The number of a token.
pub type Token = u16;

/// A token and where it is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lexeme {
    pub(crate) token: Token,
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) flaw: IndentError,
}

/// What is wrong with an invalid token, where its text alone cannot tell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum IndentError {
    #[default]
    None,
    /// The lexeme is a line's indentation, which matches that of no open block.
    Indentation,
    /// As `Indentation`, but because the line has tabs where the block has spaces, or the reverse.
    Tabs,
}

impl Lexeme {
    #[inline(always)]
    pub(crate) fn new(token: Token, start: usize, end: usize) -> Self {
        Self { token, start, end, flaw: IndentError::None }
    }

    pub(crate) fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

/// A range of indices into one of the tables' shared arrays: its start and its end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slice(pub u32, pub u32);

impl Slice {
    #[inline]
    pub(crate) fn of<T>(self, pool: &[T]) -> &[T] {
        &pool[self.0 as usize..self.1 as usize]
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.0 == self.1
    }
}

/// A bit set, stored in a shared array of words without its leading and trailing zero words. The fields are
/// its index in that array, how many leading words are left out, and how many words are stored.
#[derive(Clone, Copy, Debug)]
pub struct Set(pub u32, pub u16, pub u16);

impl Set {
    pub(crate) const EMPTY: Self = Self(0, 0, 0);

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.2 == 0
    }

    #[inline]
    pub(crate) fn contains(self, pool: &[u64], member: u16) -> bool {
        let word = (member / 64).wrapping_sub(self.1);
        word < self.2 && pool[self.0 as usize + usize::from(word)] >> (member % 64) & 1 != 0
    }

    pub(crate) fn members(self, pool: &[u64]) -> impl Iterator<Item = u16> {
        let bits = usize::from(self.1) * 64..usize::from(self.1 + self.2) * 64;
        bits.map(|bit| bit as u16).filter(move |&member| self.contains(pool, member))
    }

    #[inline]
    pub(crate) fn add_to(self, pool: &[u64], bits: &mut [u64]) {
        union_into(&mut bits[usize::from(self.1)..], self.words(pool));
    }

    #[inline]
    pub(crate) fn remove_from(self, pool: &[u64], bits: &mut [u64]) {
        bits[usize::from(self.1)..]
            .iter_mut()
            .zip(self.words(pool))
            .for_each(|(word, own)| *word &= !own);
    }

    /// Whether this set and `bits` have a member in common.
    #[inline]
    pub(crate) fn intersects(self, pool: &[u64], bits: &[u64]) -> bool {
        bits[usize::from(self.1)..].iter().zip(self.words(pool)).any(|(a, b)| a & b != 0)
    }

    #[inline]
    fn words(self, pool: &[u64]) -> &[u64] {
        &pool[self.0 as usize..][..usize::from(self.2)]
    }
}

/// Whether `bits` holds `token`. Unlike a [`Set`], `bits` has a bit for every token.
#[inline]
pub(crate) fn has(bits: &[u64], token: Token) -> bool {
    bits[usize::from(token / 64)] >> (token % 64) & 1 != 0
}

#[inline]
pub(crate) fn set(bits: &mut [u64], token: Token, is_member: bool) {
    let word = &mut bits[usize::from(token / 64)];
    *word = *word & !(1 << (token % 64)) | u64::from(is_member) << (token % 64);
}

/// Adds the members of `others` to `bits`.
#[inline]
pub(crate) fn union_into(bits: &mut [u64], others: &[u64]) {
    bits.iter_mut().zip(others).for_each(|(word, other)| *word |= other);
}
