//! Keywords are looked up after an identifier has been read, which keeps the automaton small.

use core::hint::select_unpredictable;

use crate::format::{keyword_head, keyword_slot};
use crate::token::Token;

/// A hash table with linear probing. The compiler picks a multiplier that avoids collisions where it can.
#[derive(Debug)]
pub struct Keywords {
    pub multiplier: u64,
    /// Indices into `words`, with 0 for an empty slot. The length is a power of two.
    pub slots: &'static [u16],
    pub words: &'static [Keyword],
    pub ignore_case: bool,
    /// No keywords collide and none is longer than eight bytes, so one comparison of heads decides.
    pub is_simple: bool,
}

#[derive(Debug)]
pub struct Keyword {
    /// The first eight bytes, little-endian, padded with zeros.
    pub head: u64,
    pub text: &'static [u8],
    pub token: Token,
}

/// `MASKS[n]` keeps the low `n` bytes of a `u64`.
const MASKS: [u64; 9] = {
    let (mut masks, mut bytes) = ([0; 9], 1);
    while bytes < 9 {
        masks[bytes] = masks[bytes - 1] << 8 | 0xff;
        bytes += 1;
    }
    masks
};
const ONES: u64 = u64::from_ne_bytes([1; 8]);

impl Keywords {
    /// The keyword that `text[start..end]` spells, or else `otherwise`. The range is not empty.
    #[inline(always)]
    pub fn find(&self, text: &[u8], start: usize, end: usize, otherwise: Token) -> Token {
        let length = end - start;
        let mut head = match text[start..].first_chunk::<8>() {
            Some(chunk) => u64::from_le_bytes(*chunk),
            None => padded(&text[start..]),
        };
        head &= MASKS[length.min(8)];
        if self.ignore_case {
            head = to_lowercase(head);
        }
        let slot = keyword_slot(head, length, self.multiplier);
        let word = self.word(slot);
        if self.is_simple {
            let is_same = (word.head == head) & (word.text.len() == length);
            return select_unpredictable(is_same, word.token, otherwise);
        }
        if word.text.is_empty() {
            otherwise
        } else {
            self.probe(slot, head, &text[start..end], otherwise)
        }
    }

    #[inline(always)]
    fn word(&self, slot: usize) -> &Keyword {
        &self.words[usize::from(self.slots[slot & (self.slots.len() - 1)])]
    }

    #[inline(never)]
    fn probe(&self, slot: usize, head: u64, text: &[u8], otherwise: Token) -> Token {
        let is_same = |word: &&Keyword| {
            word.head == head
                && word.text.len() == text.len()
                && (text.len() <= 8 || self.is_spelt(word.text, text))
        };
        let words = (slot..).map(|slot| self.word(slot));
        words
            .take_while(|word| !word.text.is_empty())
            .find(is_same)
            .map_or(otherwise, |word| word.token)
    }

    /// Compares a keyword with a text of the same length. If case is ignored, `word` is in lower case.
    fn is_spelt(&self, word: &[u8], text: &[u8]) -> bool {
        let fold = |byte: &u8| if self.ignore_case { byte.to_ascii_lowercase() } else { *byte };
        word.iter().zip(text).all(|(own, byte)| *own == fold(byte))
    }
}

/// The head of a word that starts less than eight bytes before the end of the text.
#[cold]
fn padded(bytes: &[u8]) -> u64 {
    keyword_head(bytes)
}

/// Makes the ASCII letters among eight bytes lower case, all at once.
#[inline(always)]
fn to_lowercase(word: u64) -> u64 {
    let low_bits = word & (0x7f * ONES);
    let from_a = low_bits + u64::from(0x80 - b'A') * ONES;
    let past_z = low_bits + u64::from(0x7f - b'Z') * ONES;
    word | (from_a & !past_z & !word & (0x80 * ONES)) >> 2
}
