//! Why and where a parse stopped. The message is worked out later, if anyone wants it.

use alloc::boxed::Box;
use core::ops::Range;

/// The error of a `=>?` action.
pub type ActionError = Box<dyn core::error::Error + Send + Sync>;

/// Why a parse stopped. It is one byte with nothing to drop, because every step of a parse may return it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Syntax,
    TooDeep,
    TooAmbiguous,
    /// A `=>?` action failed. [`Actions::failure`](super::actions::Actions::failure) gives its error.
    Action,
    /// No error: the guide has checked the rest of the input, and no action needs it.
    Checked,
}

/// An action that failed, and the span of its alternative.
#[derive(Debug)]
pub struct Failure {
    span: Range<usize>,
    error: ActionError,
}

/// Stores the error of an action in `failure`, and gives the reason to stop.
#[cold]
pub fn failed(failure: &mut Option<Failure>, span: Range<usize>, error: ActionError) -> Stop {
    *failure = Some(Failure { span, error });
    Stop::Action
}

/// All that is known of a parse that stopped.
#[derive(Debug)]
pub struct Halt {
    pub(crate) stop: Stop,
    /// The token that was looked at last, or the alternative whose action failed.
    pub(crate) span: Range<usize>,
    pub(crate) error: Option<ActionError>,
}

impl Halt {
    #[inline]
    pub(crate) fn new(stop: Stop, span: Range<usize>, failure: Option<Failure>) -> Self {
        match failure {
            Some(Failure { span, error }) => Self { stop, span, error: Some(error) },
            None => Self { stop, span, error: None },
        }
    }
}
