//! The interface to a grammar's value stacks, for all that the driver does not do itself: recursive descent,
//! and running actions after recovery.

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

/// Runs a grammar's actions one at a time, as `recover` does. It is used as a trait object, so that the walk
/// over the derivation is compiled once for all grammars.
pub trait Reductions<Payload> {
    /// Pushes a token's value.
    fn keep(&mut self, token: Token, payload: Payload);

    /// Runs one reduction, which reads `count` values.
    fn reduce(&mut self, id: u32, span: Range<usize>, count: usize) -> Result<(), ActionError>;

    /// How many fallible (`=>?`) actions the driver has run. If the last of them failed, the stacks hold all
    /// values except the ones that it read.
    fn tries(&self) -> usize;

    /// Pushes the `#[recover]` value of a rule.
    fn fall_back(&mut self, rule: RuleId);

    /// One of the value stacks.
    fn stack(&mut self, stack: StackId) -> Option<&mut dyn AnyStack>;
}

/// A value stack whose type is erased, so that `recover` can rearrange it. These methods are compiled for
/// each type of a grammar, so they are kept few and small.
pub trait AnyStack {
    /// Swaps the values at two different depths. The top has depth 0.
    fn swap(&mut self, one: usize, other: usize);
    fn drop_top(&mut self);
}

impl<T> AnyStack for Stack<T> {
    fn swap(&mut self, one: usize, other: usize) {
        let top = self.0.len() - 1;
        self.0.swap(top - one, top - other);
    }

    fn drop_top(&mut self) {
        self.0.pop();
    }
}

impl dyn AnyStack + '_ {
    /// Drops the `count` values that lie under the top `above` values, oldest first.
    pub(crate) fn discard(&mut self, count: usize, above: usize) {
        self.reverse(above);
        self.reverse(above + count);
        (0..count).for_each(|_| self.drop_top());
    }

    /// Moves the `count` values that lie under the top `above` values to the top.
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
