//! Sets of tokens. The macro runs unoptimised, so these loops avoid iterator adaptors.

use crate::format;
use crate::util::collect::IntoVec;
use crate::util::index::id;

id! {
    /// A token. The numbers are those that the runtime sees.
    TokenId
}

pub(crate) const END: TokenId = TokenId(format::END as usize);
/// Text that is no token.
pub(crate) const INVALID: TokenId = TokenId(format::INVALID as usize);
/// How many tokens come before the user's: `END` and `INVALID`.
pub(crate) const RESERVED: usize = format::FIRST_TOKEN as usize;

/// A bit set whose last word is never zero, so that equal sets are equal values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TokenSet(Vec<u64>);

impl TokenSet {
    pub(crate) fn of(token: TokenId) -> Self {
        let mut set = Self::default();
        set.insert(token);
        set
    }

    pub(crate) fn insert(&mut self, token: TokenId) {
        if self.0.len() <= token.0 / 64 {
            self.0.resize(token.0 / 64 + 1, 0);
        }
        self.0[token.0 / 64] |= 1 << (token.0 % 64);
    }

    pub(crate) fn contains(&self, token: TokenId) -> bool {
        let words = self.0.as_slice();
        token.0 / 64 < words.len() && words[token.0 / 64] >> (token.0 % 64) & 1 != 0
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Adds all members of `other`.
    pub(crate) fn add(&mut self, other: &Self) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        let (ours, theirs) = (self.0.as_mut_slice(), other.0.as_slice());
        let mut index = 0;
        while index < theirs.len() {
            ours[index] |= theirs[index];
            index += 1;
        }
    }

    /// Whether the sets have a member in common.
    pub(crate) fn intersects(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.0.as_slice(), other.0.as_slice());
        let mut index = 0;
        while index < ours.len() && index < theirs.len() {
            if ours[index] & theirs[index] != 0 {
                return true;
            }
            index += 1;
        }
        false
    }

    pub(crate) fn and(&self, other: &Self) -> Self {
        self.masked(other, 0)
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        self.masked(other, u64::MAX)
    }

    /// The members in ascending order.
    pub(crate) fn tokens(&self) -> Vec<TokenId> {
        self.ranges().into_iter().flat_map(|(first, last)| first..=last).map(TokenId).into_vec()
    }

    /// The members as messages list them, with the end of input last.
    pub(crate) fn shown(&self) -> Vec<TokenId> {
        let mut tokens = self.tokens();
        tokens.rotate_left(usize::from(self.contains(END)));
        tokens
    }

    /// The members as sorted inclusive ranges.
    pub(crate) fn ranges(&self) -> Vec<(usize, usize)> {
        let mut ranges: Vec<(usize, usize)> = Vec::new();
        for (index, &word) in self.0.iter().enumerate() {
            let mut bits = word;
            while bits != 0 {
                let low = bits.trailing_zeros();
                let length = (bits >> low).trailing_ones();
                let (first, last) =
                    (index * 64 + low as usize, index * 64 + (low + length) as usize - 1);
                match ranges.last_mut() {
                    Some(range) if range.1 + 1 == first => range.1 = last,
                    _ => ranges.push((first, last)),
                }
                // The carry clears the lowest run of ones.
                bits &= bits.wrapping_add(1 << low);
            }
        }
        ranges
    }

    /// The intersection with `other`, or with its complement if `flip` is all ones.
    fn masked(&self, other: &Self, flip: u64) -> Self {
        let mut words = self.0.clone();
        let (ours, theirs) = (words.as_mut_slice(), other.0.as_slice());
        let (mut index, mut used) = (0, 0);
        while index < ours.len() {
            ours[index] &= if index < theirs.len() { theirs[index] } else { 0 } ^ flip;
            index += 1;
            if ours[index - 1] != 0 {
                used = index;
            }
        }
        words.truncate(used);
        Self(words)
    }
}

impl FromIterator<TokenId> for TokenSet {
    fn from_iter<Tokens: IntoIterator<Item = TokenId>>(tokens: Tokens) -> Self {
        let mut set = Self::default();
        for token in tokens {
            set.insert(token);
        }
        set
    }
}
