//! A memo of the offsets and states from which the automaton is known to reach no match. Without it, a file
//! of unclosed comments takes quadratic time (Reps, "Maximal-munch tokenization in linear time"). Unlike the
//! paper, this records only one offset in every `STRIDE` bytes.

use alloc::vec::Vec;

pub(super) const STRIDE: usize = 32;

/// An attempt of the automaton to find a longer match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Attempt {
    pub(super) state: u16,
    /// The set of allowed tokens, as numbered by [`DeadEnds::intern`]. 0 if the grammar is not contextual.
    pub(super) allowed: usize,
}

#[derive(Debug, Default)]
pub(crate) struct DeadEnds {
    /// For each stride of the text, the attempts that fail from its first character boundary.
    failed: Vec<Vec<Attempt>>,
    /// The interned sets of tokens, one after another.
    sets: Vec<u64>,
    /// The furthest offset that a failed attempt has read to.
    furthest: usize,
}

impl DeadEnds {
    /// Whether some failed attempt has read past `at`. Readers ignore the memo, so they must not run there.
    #[inline(always)]
    pub(crate) fn extend_past(&self, at: usize) -> bool {
        at < self.furthest
    }

    /// The number of a set of tokens. All the sets of one grammar have the same length.
    pub(super) fn intern(&mut self, tokens: &[u64]) -> usize {
        let known = self.sets.chunks(tokens.len()).position(|known| known == tokens);
        known.unwrap_or_else(|| {
            self.sets.extend(tokens);
            self.sets.len() / tokens.len() - 1
        })
    }

    pub(super) fn contains(&self, at: usize, attempt: Attempt) -> bool {
        self.failed.get(at / STRIDE).is_some_and(|attempts| attempts.contains(&attempt))
    }

    /// Records an attempt that failed at `end`. `trail` has its offset and state in each stride on the way.
    #[cold]
    pub(super) fn add(&mut self, trail: &[(usize, Attempt)], end: usize) {
        self.furthest = self.furthest.max(end);
        while self.failed.len() <= end / STRIDE {
            self.failed.push(Vec::new());
        }
        trail.iter().for_each(|&(at, attempt)| self.failed[at / STRIDE].push(attempt));
    }
}
