//! Hash tables with linear probing, since `alloc` has none. [`Memo`] is the quickest to read, [`Interner`] is
//! the smallest since it stores no keys, and [`Seen`](super::seen::Seen) can be cleared in constant time.

use alloc::vec;
use alloc::vec::Vec;
use core::num::NonZeroU32;

/// The key of an empty slot. An `Option` would make slots larger, and lookups take a second branch.
const VACANT: u64 = u64::MAX;
/// 2^64 divided by the golden ratio, for Fibonacci hashing.
pub(super) const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A map from pairs of numbers to cached results. Nothing is ever removed.
#[derive(Default)]
pub(crate) struct Memo<V> {
    /// The length is a power of two, and at most half are in use.
    slots: Vec<(u64, V)>,
    len: usize,
}

/// Numbers distinct values that are stored elsewhere, and finds a value's number by its hash.
pub(crate) struct Interner {
    /// The high half of a value's hash, and its number plus one. At most half are in use.
    slots: Vec<(u32, Option<NonZeroU32>)>,
}

impl<V: Copy + Default> Memo<V> {
    pub(crate) fn new() -> Self {
        Self { slots: Vec::new(), len: 0 }
    }

    #[inline(always)]
    pub(crate) fn get(&mut self, key: (u32, u32)) -> Option<V> {
        let key = pack(key);
        let first = hash(key) & self.slots.len().wrapping_sub(1);
        if self.slots.get(first)?.0 != key {
            self.probe(key, first)?;
        }
        Some(self.slots[first].1)
    }

    /// Finds the key and swaps it into its home slot, so that frequent keys are found without probing.
    #[inline(never)]
    fn probe(&mut self, key: u64, first: usize) -> Option<()> {
        let mut index = first;
        while self.slots[index].0 != key {
            if self.slots[index].0 == VACANT {
                return None;
            }
            index = (index + 1) & (self.slots.len() - 1);
        }
        self.slots.swap(first, index);
        Some(())
    }

    /// The key must be new.
    pub(crate) fn insert(&mut self, key: (u32, u32), value: V) {
        self.len += 1;
        if 2 * self.len > self.slots.len() {
            let larger = vec![(VACANT, V::default()); (2 * self.slots.len()).max(32)];
            for slot in core::mem::replace(&mut self.slots, larger) {
                if slot.0 != VACANT {
                    self.put(slot);
                }
            }
        }
        self.put((pack(key), value));
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    fn put(&mut self, slot: (u64, V)) {
        let (mask, mut index) = (self.slots.len() - 1, hash(slot.0));
        while self.slots[index & mask].0 != VACANT {
            index += 1;
        }
        self.slots[index & mask] = slot;
    }
}

impl Interner {
    pub(crate) fn new() -> Self {
        Self { slots: vec![(0, None); 32] }
    }

    /// The number of the value with this hash for which `is_same` holds. A new value gets `count`, which is
    /// the number of values so far.
    pub(crate) fn number(&mut self, hash: u64, count: u32, is_same: impl Fn(u32) -> bool) -> u32 {
        if 2 * count as usize > self.slots.len() {
            let larger = vec![(0, None); 2 * self.slots.len()];
            for slot in core::mem::replace(&mut self.slots, larger) {
                if slot.1.is_some() {
                    *self.find(slot.0, &|_| false) = slot;
                }
            }
        }
        let hash = (hash >> 32) as u32;
        let slot = self.find(hash, &is_same);
        slot.0 = hash;
        slot.1.get_or_insert(NonZeroU32::MIN.saturating_add(count)).get() - 1
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    #[inline]
    fn find(
        &mut self,
        hash: u32,
        is_same: &impl Fn(u32) -> bool,
    ) -> &mut (u32, Option<NonZeroU32>) {
        let (mask, mut index) = (self.slots.len() - 1, hash as usize);
        while let (known, Some(number)) = self.slots[index & mask]
            && !(known == hash && is_same(number.get() - 1))
        {
            index += 1;
        }
        &mut self.slots[index & mask]
    }
}

/// Adds a number to a hash.
#[inline]
pub(crate) fn mix(hash: u64, value: u32) -> u64 {
    (hash.rotate_left(23) ^ (u64::from(value) + 1)).wrapping_mul(MULTIPLIER)
}

#[inline(always)]
pub(super) fn pack(key: (u32, u32)) -> u64 {
    u64::from(key.0) << 32 | u64::from(key.1)
}

#[inline(always)]
fn hash(key: u64) -> usize {
    (key.wrapping_mul(MULTIPLIER) >> 37) as usize
}
