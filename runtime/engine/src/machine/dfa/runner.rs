//! Running the DFA over some input, on top of the parser's own stack.

use alloc::vec::Vec;

use super::levels::{Content, Level, LevelId};
use super::states::{NONE, START, StateId};
use super::{Dfa, Transition, TransitionId};
use crate::cursor::BatchCursor;
use crate::machine::HasTextbook;
use crate::machine::frames::{Frames, Point};
use crate::machine::speculation::{BUDGET, steps_per_token};
use crate::pool::Lease;
use crate::token::Token;
use crate::token::lexemes::{Lexemes, reserve_sparingly};

/// Where the DFA stands. It stays valid until [`Runner::truncate`], if it has been kept.
#[derive(Clone, Copy, Default)]
pub(crate) struct Configuration {
    pub(super) state: StateId,
    pub(super) below: LevelId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Going,
    Accepted,
    /// The configuration is as it was before the token at fault.
    Refused,
    /// A state got too large, or the budget is spent.
    Overflowed,
}

pub struct Runner {
    pub(super) dfa: Lease<Dfa>,
    pub(super) levels: Vec<Level>,
    /// The levels before this index are not freed when they are popped.
    kept: usize,
    /// The transitions that were taken, if the winner will be asked for.
    pub(super) log: Vec<TransitionId>,
    pub(super) is_recording: bool,
    /// The steps that it may still spend on transitions.
    pub(crate) budget: u32,
    /// Since the start: a depth that no thread has passed, and whether a token has hidden a shorter one.
    pub(crate) depth: usize,
    pub(crate) has_hidden: bool,
    expected: Vec<u64>,
}

impl Runner {
    pub(crate) fn of<G: HasTextbook>() -> Self {
        let new = || Dfa::new(G::textbook(), G::features().is_contextual, G::most_steps());
        Self::new(G::dfa().lease(new))
    }

    fn new(mut dfa: Lease<Dfa>) -> Self {
        dfa.account += 1;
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

    /// Lets `read` go as far as it can, and then forgets all that it did. It has a smaller budget than
    /// a race, so that what it accepts, races would too.
    pub(crate) fn attempt<R>(&mut self, read: impl FnOnce(&mut Self) -> R) -> R {
        let (levels, budget) = (self.keep(), core::mem::replace(&mut self.budget, BUDGET / 2));
        self.dfa.account += 1;
        let result = read(self);
        self.dfa.account += 1;
        self.truncate(levels);
        self.budget = budget;
        result
    }

    /// Stands where the textbook machine does.
    pub(crate) fn start(&mut self, frames: &mut Frames, origin: Point) -> Configuration {
        let frame = frames.push(origin);
        let mut at = Configuration { state: START, below: self.push_frames(frames, frame, 0) };
        let first_merge = Transition { next: START, must_merge: true, ..Transition::default() };
        let status = self.follow(frames, &mut at, first_merge);
        debug_assert!(status == Status::Going);
        (self.depth, self.has_hidden) = (0, false);
        at
    }

    #[inline]
    pub(crate) fn run(
        &mut self,
        frames: &mut Frames,
        at: &mut Configuration,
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
    fn take(
        &mut self,
        frames: &mut Frames,
        at: &mut Configuration,
        transition: Transition,
    ) -> Status {
        self.note(transition);
        self.depth =
            self.depth.max((self.levels[at.below as usize].most + transition.depth) as usize);
        if transition.is_plain {
            at.state = transition.next;
            return Status::Going;
        }
        // A copy, so that the configuration itself can stay in registers.
        let mut next = *at;
        let status = self.follow(frames, &mut next, transition);
        *at = next;
        status
    }

    /// Reads up to `count` more lexemes, and runs over them.
    pub(crate) fn read(
        &mut self,
        (frames, at): (&mut Frames, &mut Configuration),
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
            // A token that the DFA takes was expected, which saves asking first.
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
                cursor.count(lexeme.token);
                status = self.run(frames, at, &[lexeme.token]);
            }
        }
        status
    }

    /// A copy of the set of tokens that can come next.
    #[inline]
    pub(crate) fn expected(&mut self, at: Configuration) -> &mut [u64] {
        self.expected.clear();
        self.expected.extend(self.dfa.expected(at.state));
        &mut self.expected
    }

    /// The shorter literals that `token` hides from some thread, longest first.
    pub(crate) fn hidden(&mut self, at: Configuration, token: Token) -> Vec<Token> {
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

    /// Does all that a transition asks, and the merges after it.
    #[inline]
    fn follow(
        &mut self,
        frames: &mut Frames,
        at: &mut Configuration,
        mut transition: Transition,
    ) -> Status {
        self.has_hidden |= transition.hides;
        loop {
            if transition.cost > 0 && !self.pay(transition) {
                return Status::Overflowed;
            }
            if transition.next == NONE {
                return Status::Refused;
            }
            at.state = transition.next;
            if !transition.must_merge {
                if transition.layer != NONE {
                    at.below = self.push_layer(transition.layer, at.below);
                }
                self.depth = self
                    .depth
                    .max((self.levels[at.below as usize].most + transition.depth) as usize);
                return Status::Going;
            }
            let content = self.levels[at.below as usize].content;
            self.levels.truncate(self.kept.max(at.below as usize));
            let layer;
            (layer, at.below) = match content {
                Content::Layer { layer, below } => (layer, below),
                Content::Frames { top: 0, .. } => {
                    at.below = self.push_frames(frames, 0, 0);
                    return Status::Accepted;
                }
                Content::Frames { top, .. } => self.take_frames(frames, top),
            };
            transition = self.dfa.merge(at.state, layer);
            self.note(transition);
        }
    }

    #[inline(always)]
    fn note(&mut self, transition: Transition) {
        if self.is_recording {
            reserve_sparingly(&mut self.log, 1);
            // Pushing always, and taking it back, costs less than a branch that is hard to guess.
            self.log.push(transition.id);
            self.log.truncate(self.log.len() - usize::from(transition.is_certain));
        }
    }

    /// False if the budget does not reach.
    #[inline]
    fn pay(&mut self, transition: Transition) -> bool {
        let dfa = &mut *self.dfa;
        let paid_by = &mut dfa.sources[transition.id.index()].paid_by;
        if *paid_by != dfa.account {
            let Some(rest) = self.budget.checked_sub(transition.cost) else { return false };
            (self.budget, *paid_by) = (rest, dfa.account);
        }
        true
    }
}
