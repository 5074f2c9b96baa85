//! What the machine and the driver ask of a race: the rivals of a choice that one token cannot
//! decide, followed side by side. It is a trait so that only grammars with such a choice link it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::dfa::runner::Runner;
use super::frames::{Frames, Point};
use crate::cursor::Cursor;
use crate::machine::tables::ProductionId;
use crate::token::{Lexeme, Token};

/// Where a race stands after some tokens. Rounds never change, so a race can go on from any.
pub(crate) type RoundId = u32;
/// Before the first token.
pub(crate) const NO_ROUND: RoundId = 0;

/// The steps that races may take on each of their two engines. Each token adds some, but no race starts
/// with more than this, so its memory is in proportion to its own length.
pub(crate) const BUDGET: u32 = 4_000_000;

/// What each token adds to a budget: 512 for the usual one.
pub(super) fn steps_per_token(budget: u32) -> u32 {
    budget / (BUDGET / 512)
}

/// Makes a race that refuses to nest deeper than its argument.
pub type NewSpeculation = fn(usize) -> Box<dyn Speculation>;

/// Everything about a parse so far that further input depends on.
#[derive(Clone, Copy, Debug)]
pub struct Config {
    /// During a race, the choice at which it began.
    pub(crate) top: Point,
    pub(crate) round: RoundId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Mismatch,
    /// The token at fault lies this many before the one that was fed, if it had to wait.
    TooDeep(usize),
    TooAmbiguous,
}

/// How a race went.
#[derive(Default)]
pub struct Verdict {
    pub(crate) tokens: Vec<Token>,
    /// The production taken at each choice that one token does not decide, last first.
    pub(crate) productions: Vec<ProductionId>,
    /// The same for the choices that search, as ranks among their rivals.
    pub(crate) ranks: Vec<u16>,
}

#[derive(Clone, Copy)]
pub(crate) struct Decision {
    pub(crate) production: ProductionId,
    /// Its place among the rivals.
    pub(crate) rank: u16,
    /// Otherwise a lookahead table makes it.
    pub(crate) is_search: bool,
}

/// How much a race had recorded at some moment, and the steps that it could then still take.
#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub(crate) round: RoundId,
    pub(crate) levels: u32,
    pub(crate) budget: u32,
    /// The same for the graph of stacks.
    pub(crate) graph: Option<(RoundId, u32)>,
}

pub trait Speculation {
    /// The round after `token`.
    fn feed(&mut self, frames: &mut Frames, from: Config, token: Token)
    -> Result<RoundId, Refusal>;
    /// Reads the next token of a contextual grammar. `expected` is for its own use.
    fn look(
        &mut self,
        frames: &mut Frames,
        at: Config,
        cursor: &mut dyn Cursor,
        expected: &mut [u64],
    ) -> Lexeme;
    /// Whether one rival is left.
    fn is_decided(&mut self, round: RoundId) -> bool;
    /// The way of the rival that is left, or of one of them. False if the budget ran out, so that
    /// this may not be the parse that should win.
    fn verdict(&mut self, frames: &mut Frames, at: Config, verdict: &mut Verdict) -> bool;
    /// Sets `tokens` to those that some rival can take next.
    fn expected(&mut self, frames: &mut Frames, round: RoundId, tokens: &mut [u64]);
    /// Equal for rounds that will treat all further input alike.
    fn fingerprint(&self, frames: &Frames, round: RoundId) -> u64;
    fn now(&self) -> Moment;
    /// Forgets the rounds since a moment.
    fn go_back(&mut self, moment: Moment);
    /// Forgets all rounds, but not what they cost.
    fn clear(&mut self) {
        let now = self.now();
        let graph = now.graph.map(|(_, budget)| (NO_ROUND, budget));
        self.go_back(Moment { round: NO_ROUND, levels: 0, graph, ..now });
    }
    /// Forgets all rounds, and gives later races this budget in place of [`BUDGET`].
    fn allow(&mut self, budget: u32);
    /// The steps taken since the last call.
    fn take_work(&mut self) -> usize;
    /// The DFA, for those who read valid input with it.
    fn runner(&mut self) -> &mut Runner;
}

impl From<Point> for Config {
    fn from(top: Point) -> Self {
        Self { top, round: NO_ROUND }
    }
}

impl Config {
    pub(crate) fn is_settled(&self) -> bool {
        self.round == NO_ROUND
    }
}
