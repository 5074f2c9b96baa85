//! Places from which the automaton is known to reach no token. Without them, a file of unclosed
//! comments takes quadratic time (Reps, "Maximal-munch tokenization in linear time"). Unlike the
//! paper, this keeps one place in every `STRIDE` bytes.

use alloc::vec::Vec;

pub(super) const STRIDE: usize = 32;

/// A state of the automaton, and the index of the set of tokens that it was looking for.
pub(super) type Search = (u16, usize);

#[derive(Debug, Default)]
pub(crate) struct DeadEnds {
    /// For each stride of the text, the searches that are hopeless at its first character.
    places: Vec<Vec<Search>>,
    /// The sets of tokens, one after another.
    sets: Vec<u64>,
    furthest: usize,
}

impl DeadEnds {
    #[inline(always)]
    pub(crate) fn reach_past(&self, at: usize) -> bool {
        at < self.furthest
    }

    /// The number of a set of tokens. All the sets of one grammar are of one length.
    pub(super) fn number(&mut self, tokens: &[u64]) -> usize {
        let known = self.sets.chunks(tokens.len()).position(|known| known == tokens);
        known.unwrap_or_else(|| {
            self.sets.extend(tokens);
            self.sets.len() / tokens.len() - 1
        })
    }

    pub(super) fn holds(&self, at: usize, search: Search) -> bool {
        self.places.get(at / STRIDE).is_some_and(|searches| searches.contains(&search))
    }

    #[cold]
    pub(super) fn add(&mut self, passed: &[(usize, Search)], end: usize) {
        self.furthest = self.furthest.max(end);
        while self.places.len() <= end / STRIDE {
            self.places.push(Vec::new());
        }
        passed.iter().for_each(|&(at, search)| self.places[at / STRIDE].push(search));
    }
}
