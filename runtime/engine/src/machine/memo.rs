//! A hash table for results that one call works out again and again. `alloc` has none.

use alloc::vec;
use alloc::vec::Vec;

const VACANT: u64 = u64::MAX;

/// Its keys are pairs of numbers.
pub(crate) struct Memo<V> {
    /// A power of two of them, at most half in use.
    slots: Vec<(u64, V)>,
    len: usize,
}

impl<V: Copy + Default> Memo<V> {
    pub(crate) fn new() -> Self {
        Self { slots: vec![(VACANT, V::default()); 32], len: 0 }
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: (u32, u32)) -> Option<&V> {
        let key = pack(key);
        let mut index = hash(key);
        loop {
            match self.slots.get(index & self.slots.len().wrapping_sub(1))? {
                (found, value) if *found == key => return Some(value),
                (VACANT, _) => return None,
                _ => index += 1,
            }
        }
    }

    /// The key must be new.
    pub(crate) fn insert(&mut self, key: (u32, u32), value: V) {
        self.len += 1;
        if 2 * self.len > self.slots.len() {
            let larger = vec![(VACANT, V::default()); 4 * self.slots.len()];
            let old = core::mem::replace(&mut self.slots, larger);
            old.into_iter().filter(|slot| slot.0 != VACANT).for_each(|slot| self.put(slot));
        }
        self.put((pack(key), value));
    }

    fn put(&mut self, slot: (u64, V)) {
        let (mask, mut index) = (self.slots.len() - 1, hash(slot.0));
        while self.slots[index & mask].0 != VACANT {
            index += 1;
        }
        self.slots[index & mask] = slot;
    }
}

#[inline(always)]
fn pack(key: (u32, u32)) -> u64 {
    u64::from(key.0) << 32 | u64::from(key.1)
}

#[inline(always)]
fn hash(key: u64) -> usize {
    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize
}
