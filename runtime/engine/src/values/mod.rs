//! What the calls need of a grammar's values, beyond what the driver does.

pub(crate) mod shallow;

use core::ops::Range;

use crate::cursor::ValueCursor;
use crate::driver::actions::Actions;
use crate::driver::stack::Stack;
use crate::driver::stop::{ActionError, Halt};
use crate::machine::tables::{RuleId, StackId};
use crate::token::Token;

pub trait Values<Payload>: Actions<Payload> + Reductions<Payload> {
    /// Runs `parse` in the recursive-descent form, where the values live in the functions.
    fn descend<S: ValueCursor<Payload = Payload>>(
        &mut self,
        _entry: usize,
        _source: S,
        _max_depth: usize,
    ) -> Result<(), Halt> {
        unreachable!()
    }
}

/// The actions one at a time, as `recover` runs them. It is used as a trait object, so that the walk
/// that calls it is compiled once for all grammars.
pub trait Reductions<Payload> {
    /// Pushes a token's value.
    fn keep(&mut self, token: Token, payload: Payload);

    /// Runs one reduction, which reads `count` values.
    fn reduce(&mut self, id: u32, span: Range<usize>, count: usize) -> Result<(), ActionError>;

    /// How many actions that can fail `act` has run. If the last failed, the stacks hold all the values
    /// but those that it read.
    fn tries(&self) -> usize;

    /// Pushes the `#[recover]` value of a rule.
    fn fall_back(&mut self, rule: RuleId);

    /// One of the value stacks.
    fn stack(&mut self, stack: StackId) -> Option<&mut dyn Shuffle>;
}

/// What `recover` can do to a stack without knowing its type. A grammar has a copy of these methods
/// for each of its types, so they are as few and as small as will do.
pub trait Shuffle {
    /// Swaps the values that lie under so many others.
    fn swap(&mut self, one: usize, other: usize);
    fn drop_top(&mut self);
}

impl<T> Shuffle for Stack<T> {
    fn swap(&mut self, one: usize, other: usize) {
        let top = self.0.len() - 1;
        self.0.swap(top - one, top - other);
    }

    fn drop_top(&mut self) {
        self.0.pop();
    }
}

impl dyn Shuffle + '_ {
    /// Drops the `count` values that lie under the top `above`, in their order.
    pub(crate) fn discard(&mut self, count: usize, above: usize) {
        self.reverse(above);
        self.reverse(above + count);
        (0..count).for_each(|_| self.drop_top());
    }

    /// Lifts the `count` values that lie under the top `above` to the top.
    pub(crate) fn lift(&mut self, count: usize, above: usize) {
        self.reverse(above);
        self.reverse(above + count);
        self.reverse(count);
    }

    /// Reverses the top `count` values.
    fn reverse(&mut self, count: usize) {
        let mut depths = 0..count;
        while let (Some(one), Some(other)) = (depths.next(), depths.next_back()) {
            self.swap(one, other);
        }
    }
}

/// The result of a `=>?` action. Method lookup tries the inherent `convert` first, which settles
/// the error type of a bare `Ok(x)`; any other error type falls through to [`Convert`].
pub struct Outcome<T, E>(pub Result<T, E>);

impl<T> Outcome<T, ActionError> {
    #[inline]
    pub fn convert(self) -> Result<T, ActionError> {
        self.0
    }
}

pub trait Convert<T, E> {
    fn convert(self) -> Result<T, ActionError>
    where
        E: Into<ActionError>;
}

impl<T, E> Convert<T, E> for Outcome<T, E> {
    #[inline]
    fn convert(self) -> Result<T, ActionError>
    where
        E: Into<ActionError>,
    {
        self.0.map_err(Into::into)
    }
}
