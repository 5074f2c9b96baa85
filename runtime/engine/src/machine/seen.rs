//! A hash map from pairs of numbers that is cleared in constant time, as a speculation needs at every token.

use alloc::vec;
use alloc::vec::Vec;

use super::memo::{MULTIPLIER, pack};

#[derive(Clone, Copy, Default)]
struct Entry {
    key: (u32, u32),
    value: u32,
    /// The entry is vacant unless this equals the map's generation.
    generation: u64,
}

pub(crate) struct Seen {
    /// The length is a power of two, and at most half are in use.
    entries: Vec<Entry>,
    len: usize,
    generation: u64,
}

impl Default for Seen {
    fn default() -> Self {
        Self::new()
    }
}

impl Seen {
    pub(crate) fn new() -> Self {
        Self { entries: vec![Entry::default(); 128], len: 0, generation: 1 }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        (self.len, self.generation) = (0, self.generation + 1);
    }

    #[inline]
    pub(crate) fn get(&self, key: (u32, u32)) -> Option<u32> {
        let entry = self.entries[self.slot(key)];
        (entry.generation == self.generation).then_some(entry.value)
    }

    /// The key must be new.
    #[inline]
    pub(crate) fn insert(&mut self, key: (u32, u32), value: u32) {
        self.len += 1;
        if 2 * self.len > self.entries.len() {
            self.grow();
        }
        let slot = self.slot(key);
        self.entries[slot] = Entry { key, value, generation: self.generation };
    }

    #[inline]
    fn slot(&self, key: (u32, u32)) -> usize {
        let hash = pack(key).wrapping_mul(MULTIPLIER);
        let mut slot = (hash >> (64 - self.entries.len().ilog2())) as usize;
        while self.entries[slot].generation == self.generation && self.entries[slot].key != key {
            slot = (slot + 1) & (self.entries.len() - 1);
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Entry::default(); 2 * self.entries.len()];
        for entry in core::mem::replace(&mut self.entries, larger) {
            if entry.generation == self.generation {
                let slot = self.slot(entry.key);
                self.entries[slot] = entry;
            }
        }
    }
}
