//! Sorting with one copy of the algorithm. The standard methods make a copy for every type and key,
//! which would be a tenth of the code that each user has to build.

use std::cmp::Ordering;

/// Both sorts are stable.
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

/// For each place in turn, the place to swap it with.
fn swaps(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if len < 2 {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..len).collect();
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
