//! Why a parse stopped, before anyone has worked out a message.

use alloc::boxed::Box;
use core::ops::Range;

/// The error of a `=>?` action.
pub type ActionError = Box<dyn core::error::Error + Send + Sync>;

/// One word wide, because every step of a parse may return it.
#[derive(Debug)]
pub enum Stop {
    Syntax,
    /// A place, with the error of an action, or none for too much nesting.
    At(Box<(Range<usize>, Option<ActionError>)>),
}

impl Stop {
    #[cold]
    pub(crate) fn too_deep(span: Range<usize>) -> Self {
        Self::At(Box::new((span, None)))
    }
}

/// The alternative at `span` has an action that failed.
#[cold]
pub fn failed(span: Range<usize>, error: ActionError) -> Stop {
    Stop::At(Box::new((span, Some(error))))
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
