//! The handle for an entry point, and its settings.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;

use crate::cursor::{Cursor, ValueCursor};
use crate::derivation::Derivation;
use crate::descent::MAX_CALLS;
use crate::driver::stop::{Halt, Stop};
use crate::driver::{MAX_DEPTH, Start};
use crate::error::Error;
use crate::error::message::{self, Describer};
use crate::grammar::{Entry, Grammar, Job};
use crate::machine::Machine;
use crate::machine::dfa::runner::Runner;
use crate::recovery::first_error::FirstError;
use crate::recovery::{Recovery, Settings};
use crate::values::Values;
use crate::walkers::evaluate::Evaluate;

/// A parser for one entry point of the grammar `G`. `Name::rule()` makes it; `N` is the entry
/// point's place among the `pub` rules, from 0.
///
/// The methods whose names have `_tokens` in them are for grammars with `extern` tokens, and the
/// rest for grammars that read text. Those that end in `_with` take the grammar's context.
#[must_use]
pub struct Parser<G, const N: usize> {
    /// None until the user sets it, because the two forms of parser have different defaults.
    max_depth: Option<usize>,
    pub(super) max_errors: usize,
    recovery: Recovery,
    grammar: PhantomData<fn() -> G>,
}

#[doc(hidden)]
pub const fn parser<G, const N: usize>() -> Parser<G, N> {
    Parser { max_depth: None, max_errors: 100, recovery: Recovery::Repair, grammar: PhantomData }
}

impl<G: Grammar, const N: usize> Parser<G, N> {
    /// Limits how many rules may be open with input still to match. The default is 4,096. Under
    /// `#![recursive_descent]`, `parse` and `check` count every live call and the default is 256.
    pub const fn max_depth(mut self, depth: usize) -> Self {
        self.max_depth = Some(depth);
        self
    }

    /// Limits how many errors are reported; the input after them is skipped. The default is 100, and the
    /// minimum is 1.
    pub const fn max_errors(mut self, errors: usize) -> Self {
        self.max_errors = if errors == 0 { 1 } else { errors };
        self
    }

    /// Chooses how `recover`, `tree` and `trace` go on after an error.
    pub const fn recovery(mut self, recovery: Recovery) -> Self {
        self.recovery = recovery;
        self
    }

    /// The depth limit for `parse` and `check`.
    pub(crate) fn depth(self) -> usize {
        self.max_depth.unwrap_or(if G::DESCENDS { MAX_CALLS } else { MAX_DEPTH })
    }

    pub(crate) fn settings(self) -> Settings {
        Settings {
            max_errors: self.max_errors,
            recovery: self.recovery,
            new_runner: Runner::of::<G>,
        }
    }

    pub(crate) fn machine(self) -> Machine {
        Machine::new::<G>(N, self.max_depth.unwrap_or(MAX_DEPTH))
    }

    /// The error that describes `halt`. The cursor must be back at the start of the input.
    pub(crate) fn explain(
        self,
        halt: Halt,
        describer: Describer<'_>,
        cursor: &mut dyn Cursor,
    ) -> Error {
        match halt {
            Halt { error: Some(error), span, .. } => message::action_failed(span, error),
            Halt { stop: Stop::TooAmbiguous, span, .. } => message::too_ambiguous(span),
            Halt { stop: Stop::TooDeep, span, .. } if G::DESCENDS => {
                message::too_deep(span, self.depth())
            }
            _ => FirstError::new(describer, self.error_machine()).find(cursor),
        }
    }

    /// The machine that reads the input again to locate a syntax error, or too much nesting in the table
    /// form. With lookahead or speculation, the driver can stop at another token than the wrong one.
    pub(super) fn error_machine(self) -> Machine {
        // The recursive-descent form counts depth differently, and has already found it within the limit.
        if G::DESCENDS { self.max_depth(usize::MAX) } else { self }.machine()
    }

    /// Runs the actions until the first error.
    #[inline]
    pub(crate) fn run<S: ValueCursor, C, T>(self, source: S, context: C) -> Result<T, Halt>
    where
        G: Entry<N, S::Payload, C, T>,
    {
        let mut halt = None;
        let value = G::run(Parse { parser: self, source, halt: &mut halt }, context);
        value.ok_or_else(|| halt.expect("a parse without a value has halted"))
    }

    /// [`run`](Self::run) on value stacks that exist already.
    #[inline]
    pub(super) fn run_on<S: ValueCursor, A: Values<S::Payload>>(
        self,
        source: S,
        values: &mut A,
    ) -> Result<(), Halt> {
        if !A::ACTS {
            G::recognise(N, source, self.depth())
        } else if G::DESCENDS {
            values.descend(N, source, self.depth())
        } else {
            values.drive::<G, S>(N, source, self.depth())
        }
    }

    /// Runs the actions over a derivation, and adds their errors to `errors`.
    pub(crate) fn evaluate<P, C, T>(
        self,
        derivation: &Derivation,
        payload: &mut dyn FnMut(usize) -> Option<P>,
        errors: &mut Vec<Error>,
        context: C,
    ) -> Option<T>
    where
        G: Entry<N, P, C, T>,
    {
        let before = errors.len();
        let job = Evaluate { derivation, payload, errors, stops: false, failure: None };
        let value = G::run(job, context);
        if errors.len() > before {
            keep_first(errors, self.max_errors);
        }
        value
    }
}

/// Puts errors in the order of the input, and keeps the first `count`.
pub(super) fn keep_first(errors: &mut Vec<Error>, count: usize) {
    errors.sort_by_key(|error| error.span().start);
    errors.truncate(count);
}

impl<G, const N: usize> Clone for Parser<G, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G, const N: usize> Copy for Parser<G, N> {}

impl<G: Grammar, const N: usize> Debug for Parser<G, N> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("max_depth", &self.depth())
            .field("max_errors", &self.max_errors)
            .field("recovery", &self.recovery)
            .finish()
    }
}

/// The job of [`Parser::run`].
struct Parse<'a, G, const N: usize, S> {
    parser: Parser<G, N>,
    source: S,
    halt: &'a mut Option<Halt>,
}

impl<G: Grammar, const N: usize, S: ValueCursor> Job<S::Payload> for Parse<'_, G, N, S> {
    #[inline]
    fn run<A: Values<S::Payload>>(self, values: &mut A) -> bool {
        self.parser.run_on(self.source, values).map_err(|halt| *self.halt = Some(halt)).is_ok()
    }
}
