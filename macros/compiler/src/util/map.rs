//! Hash maps and sets that keep their keys in the order of insertion.
//!
//! The standard ones compile a whole table for each type of key, and would be a tenth of the code that
//! each user has to build. Here one table, which holds only hashes and indices, serves all types.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::ops::Index;

use super::collect::IntoVec;
use super::sort::Sort;

/// Finds the index of a key by its hash, with linear probing.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    /// The hash of each key.
    hashes: Vec<u64>,
    /// Each is one more than an index, or 0 if it is free. Their number is a power of two, and at most half
    /// are in use.
    slots: Vec<usize>,
}

impl Table {
    pub(super) fn find(&self, hash: u64, is_key: &dyn Fn(usize) -> bool) -> Option<usize> {
        let (slots, hashes) = (self.slots.as_slice(), self.hashes.as_slice());
        let mut slot = (hash >> 32) as usize;
        while !slots.is_empty() && slots[slot % slots.len()] != 0 {
            let index = slots[slot % slots.len()] - 1;
            if hashes[index] == hash && is_key(index) {
                return Some(index);
            }
            slot += 1;
        }
        None
    }

    /// Adds the hash of a new key, whose index is the next one. If the table grows, all keys are placed
    /// again.
    pub(super) fn add(&mut self, hash: u64) {
        let mut index = self.hashes.len();
        self.hashes.push(hash);
        if 2 * index >= self.slots.len() {
            (self.slots, index) = (vec![0; (4 * index).max(8)], 0);
        }
        let (slots, hashes) = (self.slots.as_mut_slice(), self.hashes.as_slice());
        while index < hashes.len() {
            let mut slot = (hashes[index] >> 32) as usize;
            while slots[slot % slots.len()] != 0 {
                slot += 1;
            }
            index += 1;
            slots[slot % slots.len()] = index;
        }
    }
}

/// A multiplicative hash, which is quick even unoptimised. Its high bits are the good ones.
struct Mixer(u64);

impl Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, mut bytes: &[u8]) {
        while let Some((word, rest)) = bytes.split_first_chunk() {
            self.write_u64(u64::from_le_bytes(*word));
            bytes = rest;
        }
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}

pub(super) fn hash<K: Hash + ?Sized>(key: &K) -> u64 {
    let mut mixer = Mixer(1);
    key.hash(&mut mixer);
    mixer.0
}

#[derive(Clone, Debug)]
pub(crate) struct Set<K> {
    keys: Vec<K>,
    table: Table,
}

impl<K> Default for Set<K> {
    fn default() -> Self {
        Self { keys: Vec::new(), table: Table::default() }
    }
}

impl<K: Hash + Eq> Set<K> {
    /// False if it was there already.
    pub(crate) fn insert(&mut self, key: K) -> bool {
        let len = self.keys.len();
        self.index_or_insert(key) == len
    }

    pub(crate) fn contains<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.find(hash(key), key).is_some()
    }

    pub(crate) fn len(&self) -> usize {
        self.keys.len()
    }

    fn find<Q: Eq + ?Sized>(&self, hash: u64, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let keys = self.keys.as_slice();
        self.table.find(hash, &|index| keys[index].borrow() == key)
    }

    fn index_or_insert(&mut self, key: K) -> usize {
        let hash = hash(&key);
        if let Some(index) = self.find(hash, &key) {
            return index;
        }
        self.table.add(hash);
        self.keys.push(key);
        self.keys.len() - 1
    }
}

impl<K: Hash + Eq> FromIterator<K> for Set<K> {
    fn from_iter<Keys: IntoIterator<Item = K>>(keys: Keys) -> Self {
        let mut set = Self::default();
        for key in keys {
            set.insert(key);
        }
        set
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Map<K, V> {
    keys: Set<K>,
    values: Vec<V>,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self { keys: Set::default(), values: Vec::new() }
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    pub(crate) fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.values.as_slice()[self.keys.find(hash(key), key)?])
    }

    pub(crate) fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.keys.contains(key)
    }

    /// Replaces any value that the key has.
    pub(crate) fn insert(&mut self, key: K, value: V) {
        let index = self.keys.index_or_insert(key);
        if index == self.values.len() {
            self.values.push(value);
        } else {
            self.values.as_mut_slice()[index] = value;
        }
    }

    /// The key's value. If it has none, `new` makes one from the key.
    pub(crate) fn get_or(&mut self, key: K, new: impl FnOnce(&K) -> V) -> &mut V {
        let index = self.keys.index_or_insert(key);
        if index == self.values.len() {
            self.values.push(new(&self.keys.keys.as_slice()[index]));
        }
        &mut self.values.as_mut_slice()[index]
    }

    pub(crate) fn keys(&self) -> &[K] {
        &self.keys.keys
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.keys().iter().zip(&self.values)
    }

    /// The entries in the order of their keys.
    pub(crate) fn into_sorted(self) -> Vec<(K, V)>
    where
        K: Copy + Ord,
    {
        let mut entries = self.keys.keys.into_iter().zip(self.values).into_vec();
        entries.order_by(|entry| entry.0);
        entries
    }
}

impl<K: Hash + Eq, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<Entries: IntoIterator<Item = (K, V)>>(entries: Entries) -> Self {
        let mut map = Self::default();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

impl<K: Hash + Eq + Borrow<Q>, Q: Hash + Eq + ?Sized, V> Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key has been inserted")
    }
}

#[test]
fn agrees_with_the_standard_map() {
    let (mut ours, mut standard) = (Map::default(), std::collections::HashMap::new());
    for step in 0..5_000_usize {
        let key = (step * step % 1_021).to_string().repeat(step % 5);
        assert_eq!(ours.get(key.as_str()), standard.get(&key));
        if step % 3 == 0 {
            ours.insert(key.clone(), step);
            standard.insert(key, step);
        } else {
            assert_eq!(ours.get_or(key.clone(), |_| step), standard.entry(key).or_insert(step));
        }
    }
    assert_eq!(ours.keys().len(), standard.len());
}
