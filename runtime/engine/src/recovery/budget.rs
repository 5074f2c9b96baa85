//! How much work the searches for repairs may do. Input refills their steps, so that their total work is
//! linear however many errors there are.

/// The steps that each search starts with.
const FIRST_STEPS: usize = 400_000;
const STEPS_PER_TOKEN: usize = 8;
/// The search by lines may save up, since a closer can be missed far from where it belongs.
const LINE_STEPS_PER_TOKEN: usize = 24;
/// How far a repair is followed, in tokens. It halves with every `STEPS_PER_HALVING` that have been
/// spent, so only input with many errors gets a short one.
const LONGEST_HORIZON: usize = 20_000;
const SHORTEST_HORIZON: usize = 48;
const STEPS_PER_HALVING: usize = 10_000;

pub(super) struct Budget {
    /// The steps that are left for each search.
    pub(super) for_tokens: usize,
    pub(super) for_lines: usize,
    /// The steps that both have taken, less one for every other token since.
    pub(super) spent: usize,
    /// The lexeme up to which it has been refilled.
    refilled_until: usize,
}

impl Budget {
    pub(super) const FULL: Self =
        Self { for_tokens: FIRST_STEPS, for_lines: FIRST_STEPS, spent: 0, refilled_until: 0 };

    pub(super) fn refill(&mut self, lexeme: usize) {
        let tokens = lexeme.saturating_sub(self.refilled_until);
        self.refilled_until += tokens;
        self.for_tokens = FIRST_STEPS.min(self.for_tokens + tokens * STEPS_PER_TOKEN);
        self.for_lines += tokens * LINE_STEPS_PER_TOKEN;
        self.spent = self.spent.saturating_sub(tokens / 2);
    }

    pub(super) fn left(&self) -> usize {
        self.for_tokens + self.for_lines
    }

    pub(super) fn horizon(&self) -> usize {
        SHORTEST_HORIZON.max(LONGEST_HORIZON >> (self.spent / STEPS_PER_HALVING).min(16))
    }
}
