//! Runs a [speculation](super::speculation), and chooses its engine. Each token makes a round.
//!
//! A speculation starts on the [DFA](super::dfa), where a token mostly costs one lookup. If a transition is
//! too large or the DFA's budget is spent, the tokens so far are fed again to [GLL](super::gll) on a graph
//! of stacks, which is slower but never takes exponential time. If that spends its budget too, the input is
//! `TooAmbiguous`.
//!
//! Once one parse is left, its decisions are collected into the verdict. The DFA reads the tokens once more
//! with a log of its transitions, and walks the log backwards. The graph has kept each thread's decisions.

mod shorter;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::HasTextbook;
use super::dfa::runner::{DfaConfig, MAX_BUDGET, Runner, Status};
use super::frames::Frames;
use super::gll::Gll;
use super::memo::mix;
use super::speculation::{
    BUDGET, Checkpoint, Config, NO_ROUND, Refusal, RoundId, Speculation, Verdict, steps_per_token,
};
use crate::cursor::Cursor;
use crate::token::lexemes::reserve_sparingly;
use crate::token::{END, Lexeme, Token, UNREAD};

/// The steps that each token costs recovery's budget.
const WORK_PER_TOKEN: usize = 4;

/// Recovery reads the text before an error again. A speculation of this many rounds is then reused.
const LONG_SPECULATION: RoundId = 1_000;

#[derive(Clone, Copy)]
struct Round {
    previous: RoundId,
    engine: Engine,
}

/// Where the rivals stand in the engine that has them. Each variant also holds the round's token, which
/// takes no room beside the tag.
#[derive(Clone, Copy)]
enum Engine {
    Dfa(Token, DfaConfig),
    Graph(Token, RoundId),
}

/// The first round of a speculation, and a hash of the stack that it began on.
struct Start {
    round: RoundId,
    origin: u64,
}

struct Search {
    runner: Runner,
    /// Made on first need.
    graph: Option<Box<Gll>>,
    /// The first stands for `NO_ROUND`.
    rounds: Vec<Round>,
    /// For the latest speculation and for each long one.
    starts: Vec<Start>,
    max_depth: usize,
    full_budget: u32,
    /// How many more tokens may be read ahead to choose between a literal and a shorter one.
    token_budget: usize,
    /// The steps taken since the last `take_work`.
    work: usize,
}

pub fn speculation<G: HasTextbook>(max_depth: usize) -> Box<dyn Speculation> {
    start(Runner::of::<G>(), max_depth)
}

/// Not generic, so that it is compiled once for all grammars.
fn start(runner: Runner, max_depth: usize) -> Box<dyn Speculation> {
    let rounds = vec![Round { previous: NO_ROUND, engine: Engine::Graph(END, NO_ROUND) }];
    Box::new(Search {
        runner,
        graph: None,
        rounds,
        starts: Vec::new(),
        max_depth,
        full_budget: BUDGET,
        token_budget: shorter::TOKEN_BUDGET,
        work: 0,
    })
}

impl Search {
    fn graph(&mut self) -> &mut Gll {
        self.graph.get_or_insert_with(|| Box::new(Gll::new(self.max_depth, self.full_budget)))
    }

    /// Sets `tokens` to those that a speculation has read up to `round`.
    fn tokens(&self, mut round: RoundId, tokens: &mut Vec<Token>) {
        tokens.clear();
        while round != NO_ROUND {
            let Round { previous, engine: Engine::Dfa(token, _) | Engine::Graph(token, _) } =
                self.rounds[round as usize];
            reserve_sparingly(tokens, 1);
            tokens.push(token);
            round = previous;
        }
        tokens.reverse();
    }

    /// The round after `token`, if an earlier speculation from the same stack has made it on the DFA.
    fn known(&self, from: Config, origin: u64, token: Token) -> Option<RoundId> {
        let id = if from.is_settled() {
            self.starts.last().filter(|start| start.origin == origin)?.round
        } else {
            from.round + 1
        };
        let Round { previous, engine: Engine::Dfa(own, _) } = *self.rounds.get(id as usize)? else {
            return None;
        };
        (previous == from.round && own == token).then_some(id)
    }

    fn step(&mut self, frames: &mut Frames, from: Config, token: Token) -> Result<Engine, Refusal> {
        let mut at = match self.rounds[from.round as usize].engine {
            _ if from.is_settled() => {
                self.runner.budget = self.runner.budget.min(self.full_budget);
                self.runner.start(frames, from.top)
            }
            Engine::Dfa(_, at) => at,
            Engine::Graph(_, round) => {
                let round = self.graph().feed(frames, from.top, round, token)?;
                return Ok(Engine::Graph(token, round));
            }
        };
        let budget =
            self.runner.budget.saturating_add(steps_per_token(self.full_budget)).min(MAX_BUDGET);
        self.runner.budget = budget;
        let status = self.runner.run(frames, &mut at, &[token]);
        self.runner.keep();
        self.work += WORK_PER_TOKEN + (budget - self.runner.budget) as usize;
        match status {
            Status::Refused => Err(Refusal::Mismatch),
            Status::GaveUp => self.start_graph(frames, from, token),
            _ if self.runner.min_depth(at) > self.max_depth => Err(Refusal::TooDeep(0)),
            _ => Ok(Engine::Dfa(token, at)),
        }
    }

    /// The DFA has given up at `token`, so this feeds all of the speculation's tokens to the graph.
    #[cold]
    fn start_graph(
        &mut self,
        frames: &mut Frames,
        from: Config,
        token: Token,
    ) -> Result<Engine, Refusal> {
        let (mut tokens, mut round) = (Vec::new(), NO_ROUND);
        self.tokens(from.round, &mut tokens);
        for token in tokens.into_iter().chain([token]) {
            round = self.graph().feed(frames, from.top, round, token)?;
        }
        Ok(Engine::Graph(token, round))
    }
}

impl Speculation for Search {
    fn feed(
        &mut self,
        frames: &mut Frames,
        from: Config,
        token: Token,
    ) -> Result<RoundId, Refusal> {
        let (new, origin) = (self.rounds.len() as RoundId, mix(from.top.hash, from.top.at));
        if from.is_settled() {
            self.starts.pop_if(|last| new - last.round < LONG_SPECULATION);
        }
        if let Some(known) = self.known(from, origin, token) {
            self.work += WORK_PER_TOKEN;
            return Ok(known);
        }
        let engine = self.step(frames, from, token)?;
        if from.is_settled() {
            self.starts.push(Start { round: new, origin });
        }
        reserve_sparingly(&mut self.rounds, 1);
        self.rounds.push(Round { previous: from.round, engine });
        Ok(new)
    }

    fn look(
        &mut self,
        frames: &mut Frames,
        at: Config,
        cursor: &mut dyn Cursor,
        expected: &mut [u64],
    ) -> Lexeme {
        let is_new = cursor.save().next.token == UNREAD;
        self.expected(frames, at.round, expected);
        let longest = cursor.look(expected);
        if is_new { self.choose_token(frames, at, cursor, longest) } else { longest }
    }

    fn is_decided(&mut self, round: RoundId) -> bool {
        match self.rounds[round as usize].engine {
            Engine::Dfa(_, at) => self.runner.is_decided(at),
            Engine::Graph(_, round) => self.graph().is_decided(round),
        }
    }

    /// Rounds do not record transitions, so the DFA reads the tokens once more, with its log on.
    fn verdict(&mut self, frames: &mut Frames, at: Config, verdict: &mut Verdict) -> bool {
        self.tokens(at.round, &mut verdict.tokens);
        verdict.productions.clear();
        verdict.ranks.clear();
        if let Engine::Graph(_, round) = self.rounds[at.round as usize].engine {
            return self.graph().verdict(round, verdict);
        }
        let (levels, budget) = (self.runner.keep(), self.runner.budget);
        // These transitions have fitted the budget once already.
        self.runner.budget = MAX_BUDGET;
        let mut end = self.runner.start(frames, at.top);
        self.runner.record();
        for &token in &verdict.tokens {
            self.runner.run(frames, &mut end, &[token]);
        }
        self.runner.winner(&mut verdict.productions, Some(&mut verdict.ranks));
        self.runner.truncate(levels);
        self.runner.budget = budget;
        self.work += verdict.tokens.len();
        true
    }

    fn expected(&mut self, frames: &mut Frames, round: RoundId, tokens: &mut [u64]) {
        match self.rounds[round as usize].engine {
            Engine::Dfa(_, at) => tokens.copy_from_slice(self.runner.expected(at)),
            Engine::Graph(_, round) => self.graph().expected(frames, round, tokens),
        }
    }

    fn fingerprint(&self, frames: &Frames, round: RoundId) -> u64 {
        match self.rounds[round as usize].engine {
            Engine::Dfa(_, at) => self.runner.fingerprint(at),
            Engine::Graph(_, round) => {
                self.graph.as_ref().map_or(0, |graph| graph.fingerprint(frames, round))
            }
        }
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            round: self.rounds.len() as RoundId - 1,
            levels: self.runner.levels(),
            dfa_budget: self.runner.budget,
            graph: self.graph.as_ref().map(|graph| graph.checkpoint()),
        }
    }

    fn restore(&mut self, checkpoint: Checkpoint) {
        self.rounds.truncate(checkpoint.round as usize + 1);
        while self.starts.pop_if(|start| start.round > checkpoint.round).is_some() {}
        self.runner.truncate(checkpoint.levels);
        self.runner.budget = checkpoint.dfa_budget;
        match checkpoint.graph {
            Some(then) => self.graph().restore(then),
            None => self.work += self.graph.take().map_or(0, |mut graph| graph.take_work()),
        }
    }

    fn reset(&mut self, budget: u32) {
        self.full_budget = budget;
        self.restore(Checkpoint { dfa_budget: budget, ..Checkpoint::default() });
    }

    fn take_work(&mut self) -> usize {
        core::mem::take(&mut self.work) + self.graph.as_mut().map_or(0, |graph| graph.take_work())
    }

    fn runner(&mut self) -> &mut Runner {
        &mut self.runner
    }
}
