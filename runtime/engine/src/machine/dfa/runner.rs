//! Runs the DFA over some input, on top of the parser's own stack.
//!
//! For each token it looks up a transition, and mostly just goes to the next state. Otherwise it charges the
//! budget, and pushes a layer or merges layers back. It gives up if the budget does not cover a transition.

use alloc::vec::Vec;

use super::levels::{Content, Level, LevelId};
use super::states::{NONE, START, StateId};
use super::{Dfa, TOO_LARGE, Transition, TransitionId};
use crate::cursor::BatchCursor;
use crate::machine::HasTextbook;
use crate::machine::frames::{BOTTOM, Frames, Point};
use crate::machine::speculation::{BUDGET, steps_per_token};
use crate::pool::Lease;
use crate::token::Token;
use crate::token::lexemes::{Lexemes, reserve_sparingly};

/// The largest budget, which still does not cover a transition that is too large.
pub(crate) const MAX_BUDGET: u32 = TOO_LARGE - 1;

/// A state and the stack under it. After [`Runner::keep`], it stays valid until [`Runner::truncate`].
#[derive(Clone, Copy, Default)]
pub(crate) struct DfaConfig {
    pub(super) state: StateId,
    pub(super) below: LevelId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Going,
    Accepted,
    /// No thread takes the token. The configuration is as it was before that token.
    Refused,
    /// A transition is too large, or the budget is spent.
    GaveUp,
}

pub struct Runner {
    pub(super) dfa: Lease<Dfa>,
    pub(super) levels: Vec<Level>,
    /// The levels before this index are not freed when they are popped.
    kept: usize,
    /// The transitions that were taken, if the winner will be asked for.
    pub(super) log: Vec<TransitionId>,
    pub(super) is_recording: bool,
    /// The steps that may still be spent on transitions.
    pub(crate) budget: u32,
    /// An upper bound on the depth of every thread since `start`.
    pub(crate) depth: usize,
    /// Whether a literal has hidden a shorter one since `start`.
    pub(crate) has_hidden: bool,
    expected: Vec<u64>,
}

impl Runner {
    pub(crate) fn of<G: HasTextbook>() -> Self {
        let new = || Dfa::new(G::textbook(), G::features().is_contextual, G::max_steps());
        Self::new(G::dfa().lease(new))
    }

    fn new(mut dfa: Lease<Dfa>) -> Self {
        dfa.current_run += 1;
        Self {
            dfa,
            levels: Vec::new(),
            kept: 0,
            log: Vec::new(),
            is_recording: false,
            budget: BUDGET,
            depth: 0,
            has_hidden: false,
            expected: Vec::new(),
        }
    }

    /// Calls `read` as a run of its own, and then restores the levels and the budget. The run has half the
    /// budget of a speculation, so that speculations would accept whatever it accepts.
    pub(crate) fn attempt<R>(&mut self, read: impl FnOnce(&mut Self) -> R) -> R {
        let (levels, budget) = (self.keep(), core::mem::replace(&mut self.budget, BUDGET / 2));
        self.dfa.current_run += 1;
        let result = read(self);
        self.dfa.current_run += 1;
        self.truncate(levels);
        self.budget = budget;
        result
    }

    /// The configuration with one thread, which stands at `origin` on the machine's stack.
    pub(crate) fn start(&mut self, frames: &mut Frames, origin: Point) -> DfaConfig {
        let frame = frames.push(origin);
        let mut at = DfaConfig { state: START, below: self.push_frames(frames, frame, BOTTOM) };
        let first_merge = Transition { next: START, must_merge: true, ..Transition::default() };
        let status = self.apply(frames, &mut at, first_merge);
        debug_assert!(status == Status::Going);
        (self.depth, self.has_hidden) = (0, false);
        at
    }

    /// Moves `at` over `tokens`, up to the first whose status is not `Going`.
    #[inline]
    pub(crate) fn run(
        &mut self,
        frames: &mut Frames,
        at: &mut DfaConfig,
        tokens: &[Token],
    ) -> Status {
        let mut here = *at;
        for &token in tokens {
            let transition = self.dfa.shift(here.state, token);
            let status = self.take(frames, &mut here, transition);
            if status != Status::Going {
                *at = here;
                return status;
            }
        }
        *at = here;
        Status::Going
    }

    #[inline(always)]
    fn take(&mut self, frames: &mut Frames, at: &mut DfaConfig, transition: Transition) -> Status {
        self.log_transition(transition);
        self.track_depth(at.below, transition);
        if transition.is_plain {
            at.state = transition.next;
            return Status::Going;
        }
        // A copy, so that the configuration itself can stay in registers.
        let mut next = *at;
        let status = self.apply(frames, &mut next, transition);
        *at = next;
        status
    }

    /// Reads up to `count` more lexemes, and runs over them.
    pub(crate) fn read(
        &mut self,
        frames: &mut Frames,
        at: &mut DfaConfig,
        cursor: &mut dyn BatchCursor,
        lexemes: &mut Lexemes,
        count: usize,
    ) -> Status {
        let first = lexemes.len();
        if self.budget < BUDGET / 2 {
            self.budget += count as u32 * steps_per_token(BUDGET / 2);
        }
        if !self.dfa.is_contextual {
            cursor.read_ahead(lexemes, first + count);
            return self.run(frames, at, &lexemes.tokens[first..]);
        }
        let mut status = Status::Going;
        while status == Status::Going && lexemes.len() < first + count {
            // If the DFA takes the longest match, that token was expected, so the set need not be looked up.
            cursor.read_longest(lexemes, first + count - lexemes.len(), &mut |token| {
                let transition = self.dfa.shift(at.state, token);
                let is_taken = status == Status::Going && transition.next != NONE;
                if is_taken {
                    status = self.take(frames, at, transition);
                }
                is_taken
            });
            if status == Status::Going && lexemes.len() < first + count {
                let lexeme = cursor.look(self.expected(*at));
                lexemes.push(lexeme);
                cursor.pass();
                cursor.count_brackets(lexeme.token);
                status = self.run(frames, at, &[lexeme.token]);
            }
        }
        status
    }

    /// A copy of the set of tokens that can come next.
    #[inline]
    pub(crate) fn expected(&mut self, at: DfaConfig) -> &mut [u64] {
        self.expected.clear();
        self.expected.extend(self.dfa.expected(at.state));
        &mut self.expected
    }

    /// The shorter literals that `token` hides from some thread, longest first.
    pub(crate) fn hidden(&mut self, at: DfaConfig, token: Token) -> Vec<Token> {
        if self.dfa.shift(at.state, token).hides {
            self.dfa.hidden(at.state, token)
        } else {
            Vec::new()
        }
    }

    pub(crate) fn levels(&self) -> LevelId {
        self.levels.len() as LevelId
    }

    /// Keeps all configurations so far valid, and gives the number of levels.
    #[inline]
    pub(crate) fn keep(&mut self) -> LevelId {
        self.kept = self.levels.len();
        self.levels()
    }

    /// Goes back to this many levels, and stops recording.
    pub(crate) fn truncate(&mut self, levels: LevelId) {
        self.levels.truncate(levels as usize);
        (self.kept, self.is_recording) = (levels as usize, false);
    }

    /// Takes a transition that is not plain, and then the merges that it calls for.
    #[inline]
    fn apply(
        &mut self,
        frames: &mut Frames,
        at: &mut DfaConfig,
        mut transition: Transition,
    ) -> Status {
        self.has_hidden |= transition.hides;
        loop {
            if transition.cost > 0 && !self.charge(transition) {
                return Status::GaveUp;
            }
            if transition.next == NONE {
                return Status::Refused;
            }
            at.state = transition.next;
            if !transition.must_merge {
                if transition.layer != NONE {
                    at.below = self.push_layer(transition.layer, at.below);
                }
                self.track_depth(at.below, transition);
                return Status::Going;
            }
            let content = self.levels[at.below as usize].content;
            self.levels.truncate(self.kept.max(at.below as usize));
            let layer;
            (layer, at.below) = match content {
                Content::Layer { layer, below } => (layer, below),
                Content::Frames { top: BOTTOM, .. } => {
                    at.below = self.push_frames(frames, BOTTOM, BOTTOM);
                    return Status::Accepted;
                }
                Content::Frames { top, .. } => self.take_frames(frames, top),
            };
            transition = self.dfa.merge(at.state, layer);
            self.log_transition(transition);
        }
    }

    #[inline(always)]
    fn track_depth(&mut self, below: LevelId, transition: Transition) {
        let depth = self.levels[below as usize].max_depth + transition.depth;
        self.depth = self.depth.max(depth as usize);
    }

    #[inline(always)]
    fn log_transition(&mut self, transition: Transition) {
        if self.is_recording {
            reserve_sparingly(&mut self.log, 1);
            // Always pushing, and then taking it back, costs less than a branch that is hard to predict.
            self.log.push(transition.id);
            self.log.truncate(self.log.len() - usize::from(transition.is_unlogged));
        }
    }

    /// Charges for a transition, once in each run. False if the budget does not cover it.
    #[inline]
    fn charge(&mut self, transition: Transition) -> bool {
        let dfa = &mut *self.dfa;
        let charged_in = &mut dfa.infos[transition.id.index()].charged_in;
        if *charged_in != dfa.current_run {
            let Some(rest) = self.budget.checked_sub(transition.cost) else { return false };
            (self.budget, *charged_in) = (rest, dfa.current_run);
        }
        true
    }
}
