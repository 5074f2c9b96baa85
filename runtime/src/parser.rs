//! The handle for an entry point, and what it can do with text.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;

use crate::cursor::text::{Memory, Text};
use crate::cursor::{Bookmark, Cursor, Reread, Source};
use crate::derivation::Derivation;
use crate::driver::actions::Actions;
use crate::driver::descent::MAX_CALLS;
use crate::driver::stop::{Fault, Stop};
use crate::driver::{self, MAX_DEPTH};
use crate::error::message::{self, Describer};
use crate::error::{Error, Locator};
use crate::evaluate::Evaluate;
use crate::grammar::{Entry, Grammar, Job};
use crate::lexemes::Lexemes;
use crate::lexer::Lex;
use crate::machine::Machine;
use crate::recovery::first_error::Prefix;
use crate::recovery::{self, Recovery, Settings};
use crate::token::END;
use crate::trace::Trace;
use crate::tree::Tree;

/// A parser for one entry point of the grammar `G`. `Name::rule()` makes it; `N` is the entry
/// point's place among the `pub` rules, from 0.
///
/// The methods whose names have `_tokens` in them are for grammars with `extern` tokens, and the
/// rest for grammars that read text. Those that end in `_with` take the grammar's context.
#[must_use]
pub struct Parser<G, const N: usize> {
    /// None until the user sets it, because the two forms of parser have different defaults.
    max_depth: Option<usize>,
    max_errors: usize,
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

    /// Limits how many errors are reported; the input after them is skipped. The default is 100,
    /// and the least is 1.
    pub const fn max_errors(mut self, errors: usize) -> Self {
        self.max_errors = if errors == 0 { 1 } else { errors };
        self
    }

    /// Chooses how `recover`, `tree` and `trace` go on after an error.
    pub const fn recovery(mut self, recovery: Recovery) -> Self {
        self.recovery = recovery;
        self
    }

    /// The limit for `parse` and `check`.
    pub(crate) fn depth(self) -> usize {
        self.max_depth.unwrap_or(if G::DESCENDS { MAX_CALLS } else { MAX_DEPTH })
    }

    pub(crate) fn settings(self, is_whole: bool) -> Settings {
        Settings { max_errors: self.max_errors, recovery: self.recovery, is_whole }
    }

    pub(crate) fn machine(self) -> Machine {
        let max_depth = self.max_depth.unwrap_or(MAX_DEPTH);
        Machine::new(G::syntax(), G::features().is_contextual, G::race(), N, max_depth)
    }

    /// The error behind `stop`. The cursor stands at the start of the input again.
    pub(crate) fn explain(
        self,
        stop: Stop,
        describer: Describer<'_>,
        cursor: &mut dyn Cursor,
    ) -> Error {
        // The descent form counts depth in its own way, and has found none too great.
        let machine = if G::DESCENDS { self.max_depth(usize::MAX) } else { self }.machine();
        if let Stop::Other(fault) = stop {
            match *fault {
                Fault::Error(error) => return error,
                Fault::TooDeep(span) if G::DESCENDS => {
                    return message::too_deep(span, self.depth());
                }
                // The driver's races notice that some tokens later than the machine does.
                Fault::TooDeep(_) => {}
            }
        }
        Prefix::new(describer, machine).first_error(cursor)
    }

    /// Runs the actions until the first error.
    #[inline]
    pub(crate) fn run<S: Source, C, T>(self, source: S, context: C) -> Result<T, Stop>
    where
        G: Entry<N, S::Payload, C, T>,
    {
        let mut stop = Stop::Syntax;
        G::run(Parse { parser: self, source, stop: &mut stop }, context).ok_or(stop)
    }

    /// Runs the actions over a derivation, and adds their errors to `errors`.
    pub(crate) fn evaluate<P, C, T>(
        self,
        derivation: &Derivation,
        payload: impl FnMut(usize) -> Option<P>,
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
            errors.sort_by_key(|error| error.span().start);
            errors.truncate(self.max_errors);
        }
        value
    }
}

// `Lex` bounds each method rather than the block, or rustc would not show its message.
impl<G: Grammar, const N: usize> Parser<G, N> {
    /// Parses all of `text` into the entry point's value, or stops at the first error.
    pub fn parse<'input, T>(self, text: &'input str) -> Result<T, Error>
    where
        G: Lex + Entry<N, &'input str, (), T>,
    {
        self.parse_with(text, ())
    }

    /// [`parse`](Self::parse) for a grammar with a context.
    pub fn parse_with<'input, C, T>(self, text: &'input str, context: C) -> Result<T, Error>
    where
        G: Lex + Entry<N, &'input str, C, T>,
    {
        let result = with_text::<G, _>(text, |cursor| self.run(cursor, context));
        result.map_err(|stop| self.explain_text(stop, text))
    }

    /// Parses the start of `text`, and gives the rest, which starts right after the last token. It
    /// stops before the first text that cannot go on, and fails if the rule cannot end there. No action
    /// runs on input with a syntax error.
    pub fn parse_prefix<'input, T>(self, text: &'input str) -> Result<(T, &'input str), Error>
    where
        G: Lex + Entry<N, &'input str, (), T>,
    {
        self.parse_prefix_with(text, ())
    }

    /// [`parse_prefix`](Self::parse_prefix) for a grammar with a context.
    pub fn parse_prefix_with<'input, C, T>(
        self,
        text: &'input str,
        context: C,
    ) -> Result<(T, &'input str), Error>
    where
        G: Lex + Entry<N, &'input str, C, T>,
    {
        let mut prefix = Prefix::new(describer::<G>(text), self.machine());
        let lexemes = with_text::<G, _>(text, |mut cursor| prefix.longest(&mut cursor));
        let lexemes = lexemes.map_err(|error| error.with_source(text))?;
        let rest = &text[lexemes.get(lexemes.len() - 1).start..];
        let derivation =
            Derivation::new(prefix.machine, G::extras(), Bookmark::start(text).before, lexemes);
        let (payload, mut errors) = (texts(&derivation, text), Vec::new());
        let value = G::run(
            Evaluate {
                derivation: &derivation,
                payload,
                errors: &mut errors,
                stops: true,
                failure: None,
            },
            context,
        );
        value.map(|value| (value, rest)).ok_or_else(|| errors.swap_remove(0).with_source(text))
    }

    /// Whether `text` is in the language. No action runs.
    pub fn check(self, text: &str) -> Result<(), Error>
    where
        G: Lex,
    {
        self.recognise(text).map_err(|stop| self.explain_text(stop, text))
    }

    /// Parses `text` past its errors, and reports them all. There is a value unless some part of
    /// it was lost and no rule around that part has `#[recover]`.
    pub fn recover<'input, T>(self, text: &'input str) -> (Option<T>, Vec<Error>)
    where
        G: Lex + Entry<N, &'input str, (), T>,
    {
        self.recover_with(text, ())
    }

    /// [`recover`](Self::recover) for a grammar with a context.
    pub fn recover_with<'input, C, T>(
        self,
        text: &'input str,
        context: C,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Lex + Entry<N, &'input str, C, T>,
    {
        // The driver is much faster, but may only start if no action will have to run again.
        if (G::CHECK_SUFFICES || !G::DESCENDS) && self.recognise(text).is_ok() {
            let mut errors = Vec::new();
            let value = G::run(RecoverValid { parser: self, text, errors: &mut errors }, context);
            errors.sort_by_key(|error| error.span().start);
            errors.truncate(self.max_errors);
            Locator::new(text).locate(&mut errors);
            return (value, errors);
        }
        let (derivation, mut errors) = self.derive(text, false);
        let value = self.evaluate(&derivation, texts(&derivation, text), &mut errors, context);
        Locator::new(text).locate(&mut errors);
        (value, errors)
    }

    /// The lossless syntax tree of any text, and its errors. No action runs.
    pub fn tree(self, text: &str) -> (Tree<'_, G>, Vec<Error>)
    where
        G: Lex,
    {
        // Most text is valid, and building its tree finds that out.
        if !G::features().is_contextual && !G::features().needs_stack {
            let mut lexemes = Lexemes::default();
            with_text::<G, _>(text, |mut cursor| {
                while lexemes.tokens.last() != Some(&END) {
                    let len = lexemes.len() + 256;
                    cursor.read_ahead(&mut lexemes, len);
                }
            });
            if let Some(tree) =
                Tree::guess(Derivation::guess(self.machine(), G::extras(), lexemes), text)
            {
                return (tree, Vec::new());
            }
        }
        let (derivation, mut errors) = self.derive(text, false);
        Locator::new(text).locate(&mut errors);
        (Tree::new(derivation, Some(text)), errors)
    }

    /// The steps that a textbook LL(1) parser takes on `text`. No action runs.
    pub fn trace(self, text: &str) -> Trace<'_>
    where
        G: Lex,
    {
        let (derivation, mut errors) = self.derive(text, true);
        Locator::new(text).locate(&mut errors);
        Trace::new(G::info(), &derivation, errors, Some(text))
    }

    /// The names of the tokens that may follow `prefix`, or the error in it.
    pub fn expected_after(self, prefix: &str) -> Result<Vec<&'static str>, Error>
    where
        G: Lex,
    {
        let read = with_text::<G, _>(prefix, |mut cursor| {
            Prefix::new(describer::<G>(prefix), self.machine()).expected(&mut cursor)
        });
        read.map_err(|error| error.with_source(prefix))
    }

    fn recognise(self, text: &str) -> Result<(), Stop>
    where
        G: Lex,
    {
        with_text::<G, _>(text, |cursor| G::recognise(N, cursor, self.depth()))
    }

    #[cold]
    fn explain_text(self, stop: Stop, text: &str) -> Error
    where
        G: Lex,
    {
        let error = with_text::<G, _>(text, |mut cursor| {
            self.explain(stop, describer::<G>(text), &mut cursor)
        });
        error.with_source(text)
    }

    fn derive(self, text: &str, is_whole: bool) -> (Derivation, Vec<Error>)
    where
        G: Lex,
    {
        with_text::<G, _>(text, |mut cursor| {
            recovery::derive(
                describer::<G>(text),
                G::extras(),
                self.machine(),
                self.settings(is_whole),
                &mut cursor,
            )
        })
    }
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

struct Parse<'a, G, const N: usize, S> {
    parser: Parser<G, N>,
    source: S,
    stop: &'a mut Stop,
}

impl<G: Grammar, const N: usize, S: Source> Job<S::Payload> for Parse<'_, G, N, S> {
    #[inline]
    fn run<A: Actions<S::Payload>>(self, actions: &mut A) -> bool {
        let result = if G::DESCENDS {
            actions.descend(N, self.source, self.parser.depth())
        } else {
            driver::drive::<G, S, A>(N, self.source, actions, self.parser.depth())
        };
        result.map_err(|stop| *self.stop = stop).is_ok()
    }
}

/// Runs the actions on valid text with the driver, and hands over to the evaluator if one fails.
struct RecoverValid<'a, 'input, G, const N: usize> {
    parser: Parser<G, N>,
    text: &'input str,
    errors: &'a mut Vec<Error>,
}

impl<'input, G: Grammar + Lex, const N: usize> Job<&'input str> for RecoverValid<'_, 'input, G, N> {
    fn run<A: Actions<&'input str>>(self, actions: &mut A) -> bool {
        let (Self { parser, text, errors }, mut stop) = (self, Stop::Syntax);
        if with_text::<G, _>(text, |source| Parse { parser, source, stop: &mut stop }.run(actions))
        {
            return true;
        }
        let failure = Some((actions.tries(), parser.explain_text(stop, text)));
        let derivation = &parser.derive(text, true).0;
        Evaluate { derivation, payload: texts(derivation, text), errors, stops: false, failure }
            .run(actions)
    }
}

pub(crate) fn describer<G: Grammar + Lex>(text: &str) -> Describer<'_> {
    Describer { syntax: G::syntax(), text: Some((text, G::automaton())) }
}

fn texts<'input>(
    derivation: &Derivation,
    text: &'input str,
) -> impl Fn(usize) -> Option<&'input str> {
    |index| text.get(derivation.lexemes.get(index).span())
}

#[inline(always)]
fn with_text<'input, G: Lex, R>(
    text: &'input str,
    read: impl FnOnce(Text<'input, '_, G>) -> R,
) -> R {
    read(Text::new(text, Bookmark::start(text), &mut Memory::default()))
}
