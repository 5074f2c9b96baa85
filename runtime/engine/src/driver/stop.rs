//! Why a parse stopped. The message for a syntax error is worked out later.

use alloc::boxed::Box;
use core::ops::Range;

use crate::error::{ActionError, Error, message};

/// One word wide, because every step of a parse may return it.
#[derive(Debug)]
pub enum Stop {
    Syntax,
    Other(Box<Failure>),
}

#[derive(Debug)]
pub enum Failure {
    TooDeep(Range<usize>),
    /// An error that is complete but for its line and column.
    Error(Error),
}

impl Stop {
    #[cold]
    pub(crate) fn too_deep(span: Range<usize>) -> Self {
        Self::Other(Box::new(Failure::TooDeep(span)))
    }

    #[cold]
    pub(crate) fn too_ambiguous(span: Range<usize>) -> Self {
        Self::Other(Box::new(Failure::Error(message::too_ambiguous(span))))
    }
}

/// The alternative at `span` has an action that failed.
#[cold]
pub fn failed(span: Range<usize>, error: ActionError) -> Stop {
    Stop::Other(Box::new(Failure::Error(message::action_failed(span, error))))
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
