//! How the driver reaches a grammar's actions.

use super::stop::{Failure, Stop};
use crate::cursor::ValueCursor;

/// The value stacks and the user's actions.
pub trait Actions<Payload>: Sized {
    /// False if there are no actions to run. The driver then skips the states that only run actions.
    const ACTS: bool;

    /// Runs the steps on the value stacks that a cell's `action` stands for.
    fn act<S: ValueCursor<Payload = Payload>>(
        &mut self,
        id: u16,
        source: &mut S,
    ) -> Result<(), Stop>;

    /// Takes the error behind a [`Stop::Action`].
    #[inline]
    fn failure(&mut self) -> Option<Failure> {
        None
    }
}

/// The actions of `check`.
pub(crate) struct NoActions;

impl<Payload> Actions<Payload> for NoActions {
    const ACTS: bool = false;

    #[inline(always)]
    fn act<S: ValueCursor<Payload = Payload>>(&mut self, _: u16, _: &mut S) -> Result<(), Stop> {
        Ok(())
    }
}
