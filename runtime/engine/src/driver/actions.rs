//! How the runtime reaches a grammar's values and actions.

use core::ops::Range;

use super::stack::Shuffle;
use super::stop::Stop;
use crate::cursor::ValueCursor;
use crate::error::ActionError;
use crate::machine::tables::{RuleId, StackId};
use crate::token::Token;

/// The value stacks and the user's actions.
pub trait Actions<Payload>: Sized {
    /// False when the driver may leave out everything that only serves actions.
    const ACTS: bool = true;

    /// Runs the steps that a cell of the fused table names.
    fn act<S: ValueCursor<Payload = Payload>>(
        &mut self,
        id: u16,
        source: &mut S,
    ) -> Result<(), Stop>;

    /// Runs `parse` in the recursive-descent form, where the values live in the functions.
    #[inline]
    fn descend<S: ValueCursor<Payload = Payload>>(
        &mut self,
        _entry: usize,
        _source: S,
        _max_depth: usize,
    ) -> Result<(), Stop> {
        Err(Stop::Syntax)
    }

    /// Pushes a token's value. This and the methods below serve `recover`.
    fn keep(&mut self, _token: Token, _payload: Payload) {}

    /// Runs one reduction, which reads `count` values.
    fn reduce(&mut self, _id: u32, _span: Range<usize>, _count: usize) -> Result<(), ActionError> {
        Ok(())
    }

    /// How many actions that can fail `act` has run. If the last failed, the stacks hold all the values
    /// but those that it read.
    fn tries(&self) -> usize {
        0
    }

    /// Pushes the `#[recover]` value of a rule.
    fn fall_back(&mut self, _rule: RuleId) {}

    /// One of the value stacks.
    fn stack(&mut self, _stack: StackId) -> Option<&mut dyn Shuffle> {
        None
    }
}

/// The actions of `check`.
pub(crate) struct NoActions;

impl<Payload> Actions<Payload> for NoActions {
    const ACTS: bool = false;

    fn act<S: ValueCursor<Payload = Payload>>(&mut self, _: u16, _: &mut S) -> Result<(), Stop> {
        Ok(())
    }
}
