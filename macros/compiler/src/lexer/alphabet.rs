//! The automaton's alphabet: equivalence classes of characters. A Unicode identifier takes two states over
//! classes, and hundreds over bytes, which matters in a macro that runs unoptimised.

use super::nfa::SetId;
use super::regex::Ranges;
use crate::util::collect::IntoVec;
use crate::util::index::{IdVec, Interner, id};
use crate::util::sort::Sort;

id! {
    /// A set of characters that no pattern tells apart.
    ClassId
}

/// A bit set of ASCII bytes.
pub(crate) type Bytes = u128;

pub(crate) struct Alphabet {
    /// The first character of each run of one class, in order, starting from 0.
    pub(crate) runs: Vec<(u32, ClassId)>,
    /// The ASCII characters of each class, and whether it has any others.
    pub(crate) classes: IdVec<ClassId, (Bytes, bool)>,
    /// The classes of each set, in order.
    pub(crate) members: IdVec<SetId, Vec<ClassId>>,
}

impl Alphabet {
    pub(super) fn new(sets: &IdVec<SetId, Ranges>) -> Self {
        let mut cuts: Vec<u32> =
            sets.iter().flatten().flat_map(|range| [range.0, range.1 + 1]).chain([0]).into_vec();
        cuts.retain(|&cut| cut <= u32::from(char::MAX));
        cuts.order();
        cuts.dedup();
        // For each piece between two cuts, the sets that contain it. Pieces in the same sets form a class.
        let mut holders: Vec<Vec<SetId>> = vec![Vec::new(); cuts.len()];
        for (id, ranges) in sets.entries() {
            for range in ranges {
                let first = cuts.partition_point(|&cut| cut < range.0);
                for piece in (first..cuts.len()).take_while(|&piece| cuts[piece] <= range.1) {
                    holders[piece].push(id);
                }
            }
        }
        let mut classes: Interner<ClassId, Vec<SetId>> = Interner::default();
        // A piece of only surrogates holds no character, so it must not make a class.
        let pieces =
            cuts.iter().zip(holders).enumerate().filter(|(piece, (cut, _))| {
                **cut != 0xd800 || cuts.get(piece + 1) != Some(&0xe000)
            });
        let mut runs: Vec<(u32, ClassId)> =
            pieces.map(|(_, (&cut, holders))| (cut, classes.intern(holders))).into_vec();
        runs.dedup_by_key(|run| run.1);
        let mut members: IdVec<SetId, Vec<ClassId>> = IdVec::filled(Vec::new(), sets.len());
        for (class, holders) in classes.values.entries() {
            for &set in holders {
                members[set].push(class);
            }
        }
        let mut classes: IdVec<ClassId, _> = IdVec::filled((0, false), classes.values.len());
        for (index, &(first, class)) in runs.iter().enumerate() {
            let end = runs.get(index + 1).map_or(u32::MAX, |next| next.0);
            for byte in first..end.min(128) {
                classes[class].0 |= 1 << byte;
            }
            classes[class].1 |= end > 128;
        }
        Self { runs, classes, members }
    }

    pub(crate) fn class(&self, character: u32) -> ClassId {
        self.runs[self.runs.partition_point(|run| run.0 <= character) - 1].1
    }

    /// Whether `set` contains `class`. None is the empty set.
    pub(crate) fn holds(&self, set: Option<SetId>, class: ClassId) -> bool {
        set.is_some_and(|set| self.members[set].binary_search(&class).is_ok())
    }
}
