//! The engine of last resort for a speculation: GLL (Scott and Johnstone, "GLL parsing"), on a [`graph`] of
//! stacks. It takes any search in polynomial time, and gives up with `TooAmbiguous` only when its budget is
//! spent or the graph is full.
//!
//! Each token makes a round, in which [`step`] moves every thread over it. So all threads stand at the same
//! token, and a contextual lexer can be told what any of them expects. Choices that come up meanwhile join
//! the same speculation. Each thread carries its decisions as one of the [`paths`], and the winner's path
//! becomes the verdict.

pub(super) mod graph;
mod paths;
mod step;

use alloc::vec;
use alloc::vec::Vec;

use crate::machine::frames::{Frames, Point};
use crate::machine::memo::mix;
use crate::machine::speculation::{
    GllCheckpoint, NO_ROUND, Refusal, RoundId, Verdict, steps_per_token,
};
use crate::machine::tables::MAX_LOOKAHEAD;
use crate::token::{END, Slice, Token};
use graph::{Callee, Graph, Size, Thread};
use paths::EMPTY;
use step::{Stepper, Wait};

#[derive(Clone, Copy)]
struct Round {
    previous: RoundId,
    token: Token,
    /// How many of the last tokens are held back, until a lookahead table has seen enough to decide.
    waiting: u8,
    /// The threads before the tokens that are held back.
    threads: Slice,
    /// The threads after all tokens, if each undecided table went every way that it still can.
    front: Slice,
    /// The size of the graph after this round.
    size: Size,
}

pub(super) struct Gll {
    pub(super) graph: Graph,
    stepper: Stepper,
    /// The first stands for `NO_ROUND`.
    rounds: Vec<Round>,
    max_depth: usize,
    full_budget: u32,
    budget: usize,
    /// The steps taken since the last `take_work`.
    work: usize,
}

impl Gll {
    pub(super) fn new(max_depth: usize, full_budget: u32) -> Self {
        let (graph, none) = (Graph::default(), Slice(0, 0));
        let size = graph.size();
        let first =
            Round { previous: NO_ROUND, token: END, waiting: 0, threads: none, front: none, size };
        Self {
            graph,
            stepper: Stepper::default(),
            rounds: vec![first],
            max_depth,
            full_budget,
            budget: full_budget as usize,
            work: 0,
        }
    }

    /// The rounds of one speculation, from this one back to the first.
    fn history(&self, round: RoundId) -> impl Iterator<Item = (RoundId, &Round)> {
        let ids =
            core::iter::successors(Some(round), |&id| Some(self.rounds[id as usize].previous));
        ids.take_while(|&id| id != NO_ROUND).map(|id| (id, &self.rounds[id as usize]))
    }

    /// False if the budget is spent.
    fn spend(&mut self, steps: usize) -> bool {
        (self.work, self.budget) = (self.work + steps, self.budget.saturating_sub(steps));
        self.budget > 0
    }

    /// Moves `threads` over `tokens` until a lookahead table needs more. Returns how many are left.
    fn advance(
        &mut self,
        frames: &mut Frames,
        threads: &mut Slice,
        tokens: &[Token],
        may_guess: bool,
    ) -> Result<usize, Refusal> {
        for left in (1..=tokens.len()).rev() {
            let tokens = &tokens[tokens.len() - left..];
            *threads = match self.stepper.step(&mut self.graph, frames, *threads, tokens, may_guess)
            {
                Ok(next) => next,
                Err(Wait) => return Ok(left),
            };
            let steps = core::mem::take(&mut self.stepper.work);
            if !self.spend(steps) || self.graph.is_full() {
                return Err(Refusal::TooAmbiguous);
            }
            let depth = |thread: &Thread| self.graph.depth(frames, thread.inside).rules();
            let min_depth = threads.of(&self.graph.threads).iter().map(depth).min();
            if min_depth.ok_or(Refusal::Mismatch)? > self.max_depth {
                return Err(Refusal::TooDeep(left - 1));
            }
        }
        Ok(0)
    }
}

/// The graph's side of [`Speculation`](super::speculation::Speculation), whose methods have the same names.
impl Gll {
    pub(super) fn feed(
        &mut self,
        frames: &mut Frames,
        origin: Point,
        previous: RoundId,
        token: Token,
    ) -> Result<RoundId, Refusal> {
        let Round { waiting, mut threads, .. } = self.rounds[previous as usize];
        self.budget += steps_per_token(self.full_budget) as usize;
        if previous == NO_ROUND {
            self.budget = self.budget.min(self.full_budget as usize);
            let inside = Callee::real(frames.push(origin));
            threads = self.graph.add_threads(&[Thread { at: origin.at, inside, path: EMPTY }]);
        }
        let mut tokens = [token; MAX_LOOKAHEAD];
        let earlier = tokens[..usize::from(waiting)].iter_mut().rev();
        for (token, (_, round)) in earlier.zip(self.history(previous)) {
            *token = round.token;
        }
        let tokens = &tokens[..=usize::from(waiting)];
        let left = self.advance(frames, &mut threads, tokens, false)?;
        let mut front = threads;
        self.advance(frames, &mut front, &tokens[tokens.len() - left..], true)?;
        let size = self.graph.size();
        self.rounds.push(Round { previous, token, waiting: left as u8, threads, front, size });
        Ok(self.rounds.len() as RoundId - 1)
    }

    /// The threads after all the tokens of a round.
    pub(super) fn front(&self, round: RoundId) -> &[Thread] {
        self.rounds[round as usize].front.of(&self.graph.threads)
    }

    pub(super) fn is_decided(&self, round: RoundId) -> bool {
        let Round { waiting, threads, .. } = self.rounds[round as usize];
        waiting == 0
            && matches!(threads.of(&self.graph.threads), [only] if self.graph.is_single(only.inside))
    }

    pub(super) fn verdict(&mut self, round: RoundId, verdict: &mut Verdict) -> bool {
        let first = self.history(round).last().map_or(round, |(id, _)| id);
        // Of several threads, the last to match is the one that started first. Its path is joined to those
        // of its callers, down to the real stack.
        let mut thread = self.front(round).last().copied();
        let (size, mut path) = (self.graph.size(), EMPTY);
        while let Some(Thread { inside, path: earlier, .. }) = thread {
            path = self.graph.paths.both(earlier, path);
            thread = self.graph.edges(inside).first().copied();
        }
        let oldest = self.rounds[first as usize - 1].size.paths as usize;
        let mut decisions = Vec::new();
        let steps = self.graph.paths.write(path, oldest, &mut decisions, self.budget);
        for decision in decisions.into_iter().rev() {
            verdict.productions.push(decision.production);
            if decision.is_search {
                verdict.ranks.push(decision.rank);
            }
        }
        self.graph.truncate(size);
        self.spend(verdict.tokens.len() + steps)
    }

    pub(super) fn expected(&mut self, frames: &mut Frames, round: RoundId, tokens: &mut [u64]) {
        tokens.fill(0);
        self.graph.expected(frames, self.rounds[round as usize].front, tokens);
    }

    pub(super) fn fingerprint(&self, frames: &Frames, round: RoundId) -> u64 {
        let Round { waiting, threads, .. } = self.rounds[round as usize];
        let tokens = self.history(round).take(waiting.into());
        tokens.fold(!self.graph.hash(frames, threads), |hash, (_, round)| {
            mix(hash, round.token.into())
        })
    }

    /// [`Textbook::hidden`](super::tables::Textbook::hidden) for the threads of a round.
    pub(super) fn hidden(
        &mut self,
        frames: &mut Frames,
        round: RoundId,
        token: Token,
    ) -> Vec<Token> {
        let (textbook, front) = (frames.textbook, self.rounds[round as usize].front);
        let threads = front.of(&self.graph.threads).to_vec();
        let expected = |thread| self.graph.expected_by(frames, thread).to_vec();
        textbook.hidden(token, || threads.into_iter().map(expected).collect())
    }

    pub(super) fn checkpoint(&self) -> GllCheckpoint {
        let budget = self.budget.try_into().unwrap_or(u32::MAX);
        GllCheckpoint { round: self.rounds.len() as RoundId - 1, budget }
    }

    pub(super) fn restore(&mut self, GllCheckpoint { round, budget }: GllCheckpoint) {
        self.rounds.truncate(round as usize + 1);
        self.graph.truncate(self.rounds[round as usize].size);
        self.budget = budget as usize;
    }

    pub(super) fn take_work(&mut self) -> usize {
        core::mem::take(&mut self.work)
    }
}
