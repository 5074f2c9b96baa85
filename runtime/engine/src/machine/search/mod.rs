//! A race. It runs on the [DFA](super::dfa). If that gives up, the race starts again on a
//! [graph of stacks](super::rivals), which is slower but never takes exponential time.

mod shorter;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::HasTextbook;
use super::dfa::runner::{Configuration, Runner, Status};
use super::frames::Frames;
use super::memo::mix;
use super::rivals::Rivals;
use super::speculation::{
    BUDGET, Config, Moment, NO_ROUND, Refusal, RoundId, Speculation, Verdict, steps_per_token,
};
use crate::cursor::Cursor;
use crate::token::lexemes::reserve_sparingly;
use crate::token::{END, Lexeme, Token, UNREAD};

/// What a token counts for among the steps that recovery pays for.
const WORK_PER_TOKEN: usize = 4;

/// Recovery reads the text before an error again. The rounds of a race this long are then used again.
const LONG_SPECULATION: RoundId = 1_000;

#[derive(Clone, Copy)]
struct Round {
    previous: RoundId,
    rivals: Engine,
}

/// Each variant holds the round's token, which takes no room beside the tag.
#[derive(Clone, Copy)]
enum Engine {
    Dfa(Token, Configuration),
    Graph(Token, RoundId),
}

struct Search {
    runner: Runner,
    /// Made on first need.
    graph: Option<Box<Rivals>>,
    /// The first stands for `NO_ROUND`.
    rounds: Vec<Round>,
    /// The first round of the latest race and of each long one, with a hash of the stack under it.
    starts: Vec<(RoundId, u64)>,
    max_depth: usize,
    full_budget: u32,
    /// How many more tokens may be read ahead to choose between a literal and a shorter one.
    spare_tokens: usize,
    /// The steps taken since they were last asked for.
    work: usize,
}

pub fn speculation<G: HasTextbook>(max_depth: usize) -> Box<dyn Speculation> {
    start(Runner::of::<G>(), max_depth)
}

/// It is apart so that it is compiled once for all grammars.
fn start(runner: Runner, max_depth: usize) -> Box<dyn Speculation> {
    let rounds = vec![Round { previous: NO_ROUND, rivals: Engine::Graph(END, NO_ROUND) }];
    let spare_tokens = shorter::SPARE_TOKENS;
    Box::new(Search {
        runner,
        graph: None,
        rounds,
        starts: Vec::new(),
        max_depth,
        full_budget: BUDGET,
        spare_tokens,
        work: 0,
    })
}

impl Search {
    fn graph(&mut self) -> &mut Rivals {
        self.graph.get_or_insert_with(|| Box::new(Rivals::new(self.max_depth, self.full_budget)))
    }

    /// Sets `tokens` to those of one race, up to this round.
    fn tokens(&self, mut round: RoundId, tokens: &mut Vec<Token>) {
        tokens.clear();
        while round != NO_ROUND {
            let Round { previous, rivals: Engine::Dfa(token, _) | Engine::Graph(token, _) } =
                self.rounds[round as usize];
            reserve_sparingly(tokens, 1);
            tokens.push(token);
            round = previous;
        }
        tokens.reverse();
    }

    /// The round after `token`, if the race has been this way before.
    fn known(&self, from: Config, origin: u64, token: Token) -> Option<RoundId> {
        let id = match self.starts.last() {
            _ if !from.is_settled() => from.round + 1,
            Some(&(first, hash)) if hash == origin => first,
            _ => return None,
        };
        let Round { previous, rivals: Engine::Dfa(own, _) } = *self.rounds.get(id as usize)? else {
            return None;
        };
        (previous == from.round && own == token).then_some(id)
    }

    fn step(&mut self, frames: &mut Frames, from: Config, token: Token) -> Result<Engine, Refusal> {
        let mut at = match self.rounds[from.round as usize].rivals {
            _ if from.is_settled() => {
                self.runner.budget = self.runner.budget.min(self.full_budget);
                self.runner.start(frames, from.top)
            }
            Engine::Dfa(_, at) => at,
            Engine::Graph(_, round) => {
                return Ok(Engine::Graph(
                    token,
                    self.graph().feed(frames, from.top, round, token)?,
                ));
            }
        };
        let budget =
            self.runner.budget.saturating_add(steps_per_token(self.full_budget)).min(u32::MAX - 1);
        self.runner.budget = budget;
        let status = self.runner.run(frames, &mut at, &[token]);
        self.runner.keep();
        self.work += WORK_PER_TOKEN + (budget - self.runner.budget) as usize;
        match status {
            Status::Refused => Err(Refusal::Mismatch),
            Status::Overflowed => self.start_graph(frames, from, token),
            _ if self.runner.least_depth(at) > self.max_depth => Err(Refusal::TooDeep(0)),
            _ => Ok(Engine::Dfa(token, at)),
        }
    }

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
            self.starts.pop_if(|last| new - last.0 < LONG_SPECULATION);
        }
        if let Some(known) = self.known(from, origin, token) {
            self.work += WORK_PER_TOKEN;
            return Ok(known);
        }
        let rivals = self.step(frames, from, token)?;
        if from.is_settled() {
            self.starts.push((new, origin));
        }
        reserve_sparingly(&mut self.rounds, 1);
        self.rounds.push(Round { previous: from.round, rivals });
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
        match self.rounds[round as usize].rivals {
            Engine::Dfa(_, at) => self.runner.is_settled(at),
            Engine::Graph(_, round) => self.graph().is_decided(round),
        }
    }

    /// Rounds hold no transitions, so the DFA reads the tokens once more.
    fn verdict(&mut self, frames: &mut Frames, at: Config, verdict: &mut Verdict) -> bool {
        self.tokens(at.round, &mut verdict.tokens);
        verdict.productions.clear();
        verdict.ranks.clear();
        if let Engine::Graph(_, round) = self.rounds[at.round as usize].rivals {
            return self.graph().verdict(round, verdict);
        }
        let (levels, budget) = (self.runner.keep(), self.runner.budget);
        // All that follows has been afforded once.
        self.runner.budget = u32::MAX - 1;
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
        match self.rounds[round as usize].rivals {
            Engine::Dfa(_, at) => tokens.copy_from_slice(self.runner.expected(at)),
            Engine::Graph(_, round) => self.graph().expected(frames, round, tokens),
        }
    }

    fn fingerprint(&self, frames: &Frames, round: RoundId) -> u64 {
        match self.rounds[round as usize].rivals {
            Engine::Dfa(_, at) => self.runner.fingerprint(at),
            Engine::Graph(_, round) => {
                self.graph.as_ref().map_or(0, |graph| graph.fingerprint(frames, round))
            }
        }
    }

    fn now(&self) -> Moment {
        Moment {
            round: self.rounds.len() as RoundId - 1,
            levels: self.runner.levels(),
            budget: self.runner.budget,
            graph: self.graph.as_ref().map(|graph| graph.now()),
        }
    }

    fn go_back(&mut self, moment: Moment) {
        self.rounds.truncate(moment.round as usize + 1);
        while self.starts.pop_if(|start| start.0 > moment.round).is_some() {}
        self.runner.truncate(moment.levels);
        self.runner.budget = moment.budget;
        match moment.graph {
            Some(then) => self.graph().go_back(then),
            None => self.work += self.graph.take().map_or(0, |mut graph| graph.take_work()),
        }
    }

    fn allow(&mut self, budget: u32) {
        self.full_budget = budget;
        self.go_back(Moment { budget, ..Moment::default() });
    }

    fn take_work(&mut self) -> usize {
        core::mem::take(&mut self.work) + self.graph.as_mut().map_or(0, |graph| graph.take_work())
    }

    fn runner(&mut self) -> &mut Runner {
        &mut self.runner
    }
}
