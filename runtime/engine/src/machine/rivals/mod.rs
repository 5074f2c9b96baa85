//! Following the rivals of a choice side by side, with no action run, until one is left.
//!
//! All rivals stand at the same token, so a contextual lexer can be told what any of them expects.
//! Choices that come up meanwhile join the same race, and its verdict settles them all.

pub(super) mod graph;
mod paths;
mod step;

use alloc::vec;
use alloc::vec::Vec;

use crate::machine::frames::{Frames, Point};
use crate::machine::memo::mix;
use crate::machine::speculation::{NO_ROUND, Refusal, RoundId, Verdict, steps_per_token};
use crate::machine::tables::MAX_LOOKAHEAD;
use crate::token::{END, Slice, Token, has};
use graph::{Callee, Graph, Size, Thread};
use paths::EMPTY;
use step::{Stepper, Wait};

#[derive(Clone, Copy)]
struct Round {
    previous: RoundId,
    token: Token,
    /// How many of the last tokens wait until a table that looks ahead has seen enough.
    waiting: u8,
    /// The rivals before those tokens.
    rivals: Slice,
    /// The rivals after them, if the table were to go every way that it still can.
    front: Slice,
    /// What the graph held after this round.
    size: Size,
}

pub(super) struct Rivals {
    pub(super) graph: Graph,
    stepper: Stepper,
    /// The first stands for `NO_ROUND`.
    rounds: Vec<Round>,
    max_depth: usize,
    full_budget: u32,
    budget: usize,
    /// The steps taken since they were last asked for.
    work: usize,
}

impl Rivals {
    pub(super) fn new(max_depth: usize, full_budget: u32) -> Self {
        let (graph, none) = (Graph::new(), Slice(0, 0));
        let size = graph.size();
        let first =
            Round { previous: NO_ROUND, token: END, waiting: 0, rivals: none, front: none, size };
        Self {
            graph,
            stepper: Stepper::new(),
            rounds: vec![first],
            max_depth,
            full_budget,
            budget: full_budget as usize,
            work: 0,
        }
    }

    /// The rounds of one race, from this one back to the first.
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

    /// Moves `rivals` over as many of `tokens` as it can, and gives how many are left.
    fn advance(
        &mut self,
        frames: &mut Frames,
        rivals: &mut Slice,
        tokens: &[Token],
        may_guess: bool,
    ) -> Result<usize, Refusal> {
        for left in (1..=tokens.len()).rev() {
            let tokens = &tokens[tokens.len() - left..];
            *rivals = match self.stepper.step(&mut self.graph, frames, *rivals, tokens, may_guess) {
                Ok(next) => next,
                Err(Wait) => return Ok(left),
            };
            let steps = core::mem::take(&mut self.stepper.work);
            if !self.spend(steps) || self.graph.is_full() {
                return Err(Refusal::TooAmbiguous);
            }
            let depth = |rival: &Thread| self.graph.depth(frames, rival.inside).rules();
            let least = rivals.of(&self.graph.threads).iter().map(depth).min();
            if least.ok_or(Refusal::Mismatch)? > self.max_depth {
                return Err(Refusal::TooDeep(left - 1));
            }
        }
        Ok(0)
    }
}

/// These do what the methods of [`Speculation`](super::speculation::Speculation) do.
impl Rivals {
    pub(super) fn feed(
        &mut self,
        frames: &mut Frames,
        origin: Point,
        previous: RoundId,
        token: Token,
    ) -> Result<RoundId, Refusal> {
        let Round { waiting, mut rivals, .. } = self.rounds[previous as usize];
        self.budget += steps_per_token(self.full_budget) as usize;
        if previous == NO_ROUND {
            self.budget = self.budget.min(self.full_budget as usize);
            let inside = Callee::real(frames.push(origin));
            rivals = self.graph.add_run(&[Thread { at: origin.at, inside, path: EMPTY }]);
        }
        let mut tokens = [token; MAX_LOOKAHEAD];
        let earlier = tokens[..usize::from(waiting)].iter_mut().rev();
        earlier.zip(self.history(previous)).for_each(|(token, (_, round))| *token = round.token);
        let tokens = &tokens[..=usize::from(waiting)];
        let left = self.advance(frames, &mut rivals, tokens, false)?;
        let mut front = rivals;
        self.advance(frames, &mut front, &tokens[tokens.len() - left..], true)?;
        let size = self.graph.size();
        self.rounds.push(Round { previous, token, waiting: left as u8, rivals, front, size });
        Ok(self.now().0)
    }

    /// The rivals after a round.
    pub(super) fn front(&self, round: RoundId) -> &[Thread] {
        self.rounds[round as usize].front.of(&self.graph.threads)
    }

    pub(super) fn is_decided(&self, round: RoundId) -> bool {
        let Round { waiting, rivals, .. } = self.rounds[round as usize];
        waiting == 0
            && matches!(rivals.of(&self.graph.threads), [only] if self.graph.is_single(only.inside))
    }

    pub(super) fn verdict(&mut self, round: RoundId, verdict: &mut Verdict) -> bool {
        let first = self.history(round).last().map_or(round, |(id, _)| id);
        // Of several rivals, the last to match is the one that started first.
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
        let Round { waiting, rivals, .. } = self.rounds[round as usize];
        let tokens = self.history(round).take(waiting.into());
        tokens.fold(!self.graph.hash(frames, rivals), |hash, (_, round)| {
            mix(hash, round.token.into())
        })
    }

    /// The literals that `token` starts with, which some rival expects that does not expect `token`.
    pub(super) fn hidden(
        &mut self,
        frames: &mut Frames,
        round: RoundId,
        token: Token,
    ) -> Vec<Token> {
        let (mut shorter, front) =
            (frames.textbook.prefixes(token), self.rounds[round as usize].front);
        shorter.retain(|&short| {
            (front.0..front.1).any(|rival| {
                let mut own = vec![0; frames.textbook.width()];
                self.graph.expected(frames, Slice(rival, rival + 1), &mut own);
                has(&own, short) && !has(&own, token)
            })
        });
        shorter
    }

    /// The latest round, and the budget.
    pub(super) fn now(&self) -> (RoundId, u32) {
        (self.rounds.len() as RoundId - 1, self.budget.try_into().unwrap_or(u32::MAX))
    }

    pub(super) fn go_back(&mut self, (round, budget): (RoundId, u32)) {
        self.rounds.truncate(round as usize + 1);
        self.graph.truncate(self.rounds[round as usize].size);
        self.budget = budget as usize;
    }

    pub(super) fn take_work(&mut self) -> usize {
        core::mem::take(&mut self.work)
    }
}
