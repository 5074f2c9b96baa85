//! Sorting with one copy of the algorithm. The standard methods make a copy for every type and key,
//! which would be a tenth of the code that each user has to build.

use std::cmp::Ordering;
use std::ops::Deref;

use crate::util::collect::IntoVec;

/// `sort_by_key` and `sort`. Both are stable.
pub(crate) trait Sort<T> {
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    fn order(&mut self)
    where
        T: Ord;
}

impl<T> Sort<T> for [T] {
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let swaps = swaps(self.len(), &|a, b| key(&self[a]).cmp(&key(&self[b])));
        apply(self, swaps);
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        let swaps = swaps(self.len(), &|a, b| self[a].cmp(&self[b]));
        apply(self, swaps);
    }
}

/// A small set whose members are in order, so that equal sets are equal values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SortedSet<T>(Vec<T>);

impl<T> Default for SortedSet<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Ord> SortedSet<T> {
    /// False if it was there already.
    pub(crate) fn insert(&mut self, member: T) -> bool {
        let Err(index) = self.0.binary_search(&member) else { return false };
        self.0.insert(index, member);
        true
    }

    pub(crate) fn extend(&mut self, members: impl IntoIterator<Item = T>) {
        for member in members {
            self.insert(member);
        }
    }

    pub(crate) fn remove(&mut self, member: &T) {
        if let Ok(index) = self.0.binary_search(member) {
            self.0.remove(index);
        }
    }

    pub(crate) fn contains(&self, member: &T) -> bool {
        self.0.binary_search(member).is_ok()
    }
}

impl<T> Deref for SortedSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Ord> FromIterator<T> for SortedSet<T> {
    fn from_iter<Members: IntoIterator<Item = T>>(members: Members) -> Self {
        let mut set = Self::default();
        set.extend(members);
        set
    }
}

/// Sorts the indices, and returns the swaps that sort the items: for each position in turn, the other
/// position.
fn swaps(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if len < 2 {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..len).into_vec();
    sources.sort_by(|&a, &b| compare(a, b));
    for place in 0..len {
        // An earlier swap may have moved the item that belongs here.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

fn apply<T>(items: &mut [T], swaps: Vec<usize>) {
    for (place, other) in swaps.into_iter().enumerate() {
        items.swap(place, other);
    }
}

#[test]
fn agrees_with_the_standard_sort() {
    for len in 0..40 {
        let mut ours: Vec<_> = (0..len).map(|index| (index * 7919 % 13, index)).collect();
        let mut standard = ours.clone();
        ours.order_by(|item| item.0);
        standard.sort_by_key(|item| item.0);
        assert_eq!(ours, standard);
    }
}
