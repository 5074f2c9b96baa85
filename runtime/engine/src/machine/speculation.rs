//! The interface of a *speculation*: following the rivals of a choice that one token cannot decide side by
//! side, until one is left. The machine and the guide both use it, and [`search`](super::search) implements
//! it. It is a trait so that only grammars with such a choice link that code.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::dfa::runner::Runner;
use super::frames::{Frames, Point};
use crate::cursor::Cursor;
use crate::machine::tables::ProductionId;
use crate::token::{Lexeme, Token};

/// A *round* is the state of a speculation after some tokens. Rounds never change, so a speculation can go
/// on from any of them.
pub(crate) type RoundId = u32;
/// No speculation is running, or it has had no token yet. An `Option` would make every round larger.
pub(crate) const NO_ROUND: RoundId = 0;

/// The steps that speculations may take on the DFA, and separately on the graph of stacks. Each token adds
/// some, but no speculation starts with more than this, so its memory is in proportion to its own length.
pub(crate) const BUDGET: u32 = 4_000_000;

/// The steps that each token adds to a budget: 512 for [`BUDGET`], and in proportion for a smaller one.
pub(super) fn steps_per_token(budget: u32) -> u32 {
    budget / (BUDGET / 512)
}

/// Makes a speculation, given the depth limit.
pub type NewSpeculation = fn(usize) -> Box<dyn Speculation>;

/// Everything about a parse so far that further input depends on.
#[derive(Clone, Copy, Debug)]
pub struct Config {
    /// The top of the stack, or during a speculation, the choice at which it began.
    pub(crate) top: Point,
    pub(crate) round: RoundId,
}

/// Why a token cannot be fed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Mismatch,
    /// The token that nests too deeply lies this many before the one fed, if a speculation delayed it.
    TooDeep(usize),
    TooAmbiguous,
}

/// The tokens that a speculation read, and the winner's decisions on them.
#[derive(Default)]
pub struct Verdict {
    pub(crate) tokens: Vec<Token>,
    /// The production taken at each choice that one token does not decide, last first.
    pub(crate) productions: Vec<ProductionId>,
    /// The winner's rank at each search, last first.
    pub(crate) ranks: Vec<u16>,
}

/// One rival, as taken at a choice that one token does not decide.
#[derive(Clone, Copy)]
pub(crate) struct Decision {
    pub(crate) production: ProductionId,
    /// The production's index among the rivals. The lowest rank wins.
    pub(crate) rank: u16,
    /// False if a lookahead table makes the choice.
    pub(crate) is_search: bool,
}

/// How much a speculation had recorded at some moment, and the budget that it had left.
#[derive(Clone, Copy, Default)]
pub struct Checkpoint {
    pub(super) round: RoundId,
    pub(super) levels: u32,
    pub(super) dfa_budget: u32,
    pub(super) graph: Option<GllCheckpoint>,
}

#[derive(Clone, Copy)]
pub(super) struct GllCheckpoint {
    pub(super) round: RoundId,
    pub(super) budget: u32,
}

pub trait Speculation {
    /// The round after `token`.
    fn feed(&mut self, frames: &mut Frames, from: Config, token: Token)
    -> Result<RoundId, Refusal>;
    /// Reads the next token of a contextual grammar. `expected` is scratch space.
    fn look(
        &mut self,
        frames: &mut Frames,
        at: Config,
        cursor: &mut dyn Cursor,
        expected: &mut [u64],
    ) -> Lexeme;
    /// Whether one parse is left.
    fn is_decided(&mut self, round: RoundId) -> bool;
    /// Fills `verdict` for the parse that is left, or for one of them. False if the budget ran out, so that
    /// this may not be the parse that should win.
    fn verdict(&mut self, frames: &mut Frames, at: Config, verdict: &mut Verdict) -> bool;
    /// Sets `tokens` to those that some rival can take next.
    fn expected(&mut self, frames: &mut Frames, round: RoundId, tokens: &mut [u64]);
    /// Equal for rounds that will treat all further input alike.
    fn fingerprint(&self, frames: &Frames, round: RoundId) -> u64;
    fn checkpoint(&self) -> Checkpoint;
    /// Forgets the rounds since a checkpoint, and refunds their cost.
    fn restore(&mut self, checkpoint: Checkpoint);
    /// Forgets all rounds, but not what they cost.
    fn clear(&mut self) {
        let now = self.checkpoint();
        let graph = now.graph.map(|graph| GllCheckpoint { round: NO_ROUND, ..graph });
        self.restore(Checkpoint { round: NO_ROUND, levels: 0, graph, ..now });
    }
    /// Forgets all rounds, and gives later speculations this budget in place of [`BUDGET`].
    fn reset(&mut self, budget: u32);
    /// The steps taken since the last call.
    fn take_work(&mut self) -> usize;
    /// The DFA's runner, for callers that read valid input with it.
    fn runner(&mut self) -> &mut Runner;
}

impl From<Point> for Config {
    fn from(top: Point) -> Self {
        Self { top, round: NO_ROUND }
    }
}

impl Config {
    /// Whether no speculation is running.
    pub(crate) fn is_settled(&self) -> bool {
        self.round == NO_ROUND
    }
}
