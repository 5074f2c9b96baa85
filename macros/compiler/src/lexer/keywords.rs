//! The hash table in which the runtime looks keywords up: multiplicative hashing with linear probing.

use crate::format::{keyword_head, keyword_slot};
use crate::token_set::TokenId;
use crate::util::collect::IntoVec;

/// How many multipliers are tried in search of one without collisions.
const MAX_TRIES: u64 = 32;

pub(crate) struct Keywords {
    pub(crate) multiplier: u64,
    /// One more than an index into `words`, or 0.
    pub(crate) slots: Vec<usize>,
    /// In lower case if case is ignored.
    pub(crate) words: Vec<(String, TokenId)>,
    /// Whether no words collide and none is longer than eight bytes, so that comparing one `keyword_head` is
    /// enough.
    pub(crate) is_simple: bool,
}

impl Keywords {
    pub(super) fn new(words: Vec<(String, TokenId)>) -> Self {
        let heads: Vec<u64> =
            words.iter().map(|(word, _)| keyword_head(word.as_bytes())).into_vec();
        let size = (8 * words.len()).next_power_of_two();
        let mut best = Self { multiplier: 0, slots: Vec::new(), words, is_simple: false };
        let mut fewest_collisions = usize::MAX;
        for attempt in 1..=MAX_TRIES {
            let multiplier = attempt
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(attempt as u32)
                .wrapping_mul(0xbf58_476d_1ce4_e5b9)
                | 1;
            let mut slots = vec![0; size];
            let mut collisions = 0;
            for (index, &head) in heads.iter().enumerate() {
                let mut slot = keyword_slot(head, best.words[index].0.len(), multiplier) % size;
                while slots[slot] != 0 {
                    slot = (slot + 1) % size;
                    collisions += 1;
                }
                slots[slot] = index + 1;
            }
            if collisions < fewest_collisions {
                (fewest_collisions, best.multiplier, best.slots) = (collisions, multiplier, slots);
            }
            if collisions == 0 || heads.len() * attempt as usize > 2_000 {
                break;
            }
        }
        best.is_simple =
            fewest_collisions == 0 && best.words.iter().all(|(word, _)| word.len() <= 8);
        best
    }
}
