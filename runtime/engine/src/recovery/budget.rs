//! How much work may go into finding repairs. Each token of input adds steps, so that the total work is
//! linear however many errors there are.

/// The steps that each kind of repair starts with.
const INITIAL_STEPS: usize = 400_000;
/// With fewer steps than this, looking for a repair would stop before it found much.
pub(super) const MIN_STEPS: usize = 1_000;
const STEPS_PER_TOKEN: usize = 8;
/// Unused steps for line repairs add up without limit, since a missing closer can be noticed far from
/// where it belongs.
const LINE_STEPS_PER_TOKEN: usize = 24;
/// The horizon is how many tokens past the error a repair is followed. It halves with every
/// `STEPS_PER_HALVING` that have been spent, so only input with many errors gets a short one.
const MAX_HORIZON: usize = 20_000;
const MIN_HORIZON: usize = 48;
const STEPS_PER_HALVING: usize = 10_000;

pub(super) struct Budget {
    /// The steps that are left for token repairs and for line repairs.
    pub(super) for_tokens: usize,
    pub(super) for_lines: usize,
    /// The steps spent on both kinds of repair, less one for every two tokens that have been read since.
    pub(super) spent: usize,
    /// The index of the first lexeme that has not added its steps yet.
    refilled_until: usize,
}

impl Budget {
    pub(super) const FULL: Self =
        Self { for_tokens: INITIAL_STEPS, for_lines: INITIAL_STEPS, spent: 0, refilled_until: 0 };

    pub(super) fn refill(&mut self, lexeme: usize) {
        let tokens = lexeme.saturating_sub(self.refilled_until);
        self.refilled_until += tokens;
        self.for_tokens = INITIAL_STEPS.min(self.for_tokens + tokens * STEPS_PER_TOKEN);
        self.for_lines += tokens * LINE_STEPS_PER_TOKEN;
        self.spent = self.spent.saturating_sub(tokens / 2);
    }

    pub(super) fn left(&self) -> usize {
        self.for_tokens + self.for_lines
    }

    pub(super) fn horizon(&self) -> usize {
        MIN_HORIZON.max(MAX_HORIZON >> (self.spent / STEPS_PER_HALVING).min(16))
    }
}
