//! What the machine and the driver ask of a race: the rivals of a choice that one token cannot
//! decide, followed side by side. It is a trait so that only grammars with such a choice link it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::frames::{Frames, Point};
use crate::machine::tables::ProductionId;
use crate::token::Token;

/// Where a race stands after some tokens. Rounds never change, so a race can go on from any.
pub(crate) type RoundId = u32;
/// Before the first token.
pub(crate) const NO_ROUND: RoundId = 0;

/// Makes a race that refuses to nest deeper than its argument.
pub type NewRace = fn(usize) -> Box<dyn Race>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Mismatch,
    /// The token at fault lies this many before the one that was fed, if it had to wait.
    TooDeep(usize),
    TooAmbiguous,
}

/// How a race went: its tokens, and the production taken at each choice that they do not decide.
#[derive(Default)]
pub struct Verdict {
    pub(crate) tokens: Vec<Token>,
    pub(crate) decisions: Vec<Decision>,
}

#[derive(Clone, Copy)]
pub(crate) struct Decision {
    pub(crate) production: ProductionId,
    /// Its place among the rivals.
    pub(crate) rank: u16,
}

/// The latest round at some moment, and the steps that races could then still take.
#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub(crate) round: RoundId,
    pub(crate) budget: usize,
}

pub trait Race {
    /// The round after `token`. `origin` stands at the choice that began the race. Unless
    /// `is_exact`, a wrong token may be refused only a few tokens later, and `expected` is unknown.
    fn feed(
        &mut self,
        frames: &mut Frames,
        origin: Point,
        round: RoundId,
        token: Token,
        is_exact: bool,
    ) -> Result<RoundId, Refusal>;

    /// Whether one rival is left.
    fn is_decided(&self, round: RoundId) -> bool;
    /// The way of the rival that is left, or of one of them. False if the budget ran out, so that
    /// this may not be the parse that should win.
    fn verdict(&mut self, round: RoundId, verdict: &mut Verdict) -> bool;
    /// Sets `tokens` to those that some rival can take next.
    fn expected(&mut self, frames: &mut Frames, round: RoundId, tokens: &mut [u64]);
    /// Equal for rounds that will treat all further input alike.
    fn fingerprint(&self, frames: &Frames, round: RoundId) -> u64;
    fn now(&self) -> Moment;
    /// Forgets the rounds since a moment.
    fn go_back(&mut self, moment: Moment);
    /// Forgets all rounds, but not what they cost.
    fn clear(&mut self) {
        self.go_back(Moment { round: NO_ROUND, ..self.now() });
    }
    /// The steps taken since the last call.
    fn take_work(&mut self) -> usize;
}
