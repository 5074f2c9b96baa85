//! Parsing text.

use alloc::vec::Vec;

use crate::cursor::text::{Memory, Text};
use crate::cursor::{BATCH, BatchCursor, Bookmark};
use crate::derivation::Derivation;
use crate::driver::stop::Halt;
use crate::error::message::Describer;
use crate::error::{Error, ErrorKind, Locator};
use crate::grammar::{Entry, Grammar, Job};
use crate::lexer::Lex;
use crate::recovery;
use crate::recovery::first_error::FirstError;
use crate::token::lexemes::Lexemes;
use crate::values::Values;
use crate::walkers::evaluate::Evaluate;
use crate::walkers::suggest::{Suggestion, suggest};
use crate::walkers::trace::Trace;
use crate::walkers::tree::Tree;

use super::parser::{Parser, keep_first};

// `Lex` bounds each public method rather than the block, or rustc would not show its message.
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
        result.map_err(|halt| self.explain_text(halt, text))
    }

    /// Whether `text` is in the language. No action runs.
    pub fn check(self, text: &str) -> Result<(), Error>
    where
        G: Lex,
    {
        self.recognise(text).map_err(|halt| self.explain_text(halt, text))
    }

    /// Parses `text` past its errors, and reports them all. There is no value if an error destroyed a part of
    /// it and no rule around that part has `#[recover]`.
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
        // The driver is much faster, but actions must not run twice, so it only gets valid text.
        if (G::CHECK_SUFFICES || !G::DESCENDS) && self.recognise(text).is_ok() {
            let mut errors = Vec::new();
            let value = G::run(RecoverValid { parser: self, text, errors: &mut errors }, context);
            keep_first(&mut errors, self.max_errors);
            Locator::new(text).locate(&mut errors);
            return (value, errors);
        }
        let (derivation, mut errors) = self.derive(text);
        let value =
            self.evaluate(&derivation, &mut token_texts(&derivation, text), &mut errors, context);
        Locator::new(text).locate(&mut errors);
        (value, errors)
    }

    /// The lossless syntax tree of any text, and its errors. No action runs.
    pub fn tree(self, text: &str) -> (Tree<'_, G>, Vec<Error>)
    where
        G: Lex,
    {
        // Without searches and contextual tokens, valid text needs no DFA: the walk that builds the tree checks it.
        if !G::features().is_contextual && !G::features().needs_stack {
            let (machine, mut lexemes) = (self.machine(), Lexemes::default());
            with_text::<G, _>(text, |mut cursor| {
                while !lexemes.has_ended(G::features().twins) {
                    let len = lexemes.len() + BATCH;
                    cursor.read_ahead(&mut lexemes, len);
                }
            });
            let depth = machine.max_depth;
            let derivation = Derivation::new(machine, G::walk_tables(), 0, lexemes, Vec::new());
            if let Some(tree) = Tree::build(derivation, Some(text), Some(depth)) {
                return (tree, Vec::new());
            }
        }
        let (derivation, mut errors) = self.derive(text);
        Locator::new(text).locate(&mut errors);
        (Tree::new(derivation, Some(text)), errors)
    }

    /// The steps that a textbook LL(1) parser takes on `text`. No action runs.
    pub fn trace(self, text: &str) -> Trace<'_>
    where
        G: Lex,
    {
        let (derivation, mut errors) = self.derive(text);
        Locator::new(text).locate(&mut errors);
        Trace::new(G::info(), &derivation, errors, Some(text))
    }

    /// The names of the tokens that may follow `prefix`, or the error in it.
    pub fn expected_after(self, prefix: &str) -> Result<Vec<&'static str>, Error>
    where
        G: Lex,
    {
        with_text::<G, _>(prefix, |mut cursor| self.first_error(prefix).expected(&mut cursor))
            .map_err(|error| error.located(prefix))
    }

    /// For completion: the tokens that may follow `prefix`, each with the rules that it can start there.
    /// The end of input is left out, and so is a soft keyword that could only be a name.
    pub fn suggest(self, prefix: &str) -> Result<Vec<Suggestion<G>>, Error>
    where
        G: Lex,
    {
        with_text::<G, _>(prefix, |mut cursor| suggest(self.first_error(prefix), &mut cursor))
            .map_err(|error| error.located(prefix))
    }
}

impl<G: Grammar + Lex, const N: usize> Parser<G, N> {
    pub(super) fn first_error(self, text: &str) -> FirstError<'_> {
        FirstError::new(describer::<G>(text), self.machine())
    }

    fn recognise(self, text: &str) -> Result<(), Halt> {
        with_text::<G, _>(text, |cursor| G::recognise(N, cursor, self.depth()))
    }

    #[cold]
    pub(super) fn explain_text(self, halt: Halt, text: &str) -> Error {
        let error = with_text::<G, _>(text, |mut cursor| {
            self.explain(halt, describer::<G>(text), &mut cursor)
        });
        error.located(text)
    }

    /// Parses `text` with recovery. The errors have no lines and columns yet.
    fn derive(self, text: &str) -> (Derivation, Vec<Error>) {
        let (describer, machine) = (describer::<G>(text), self.machine());
        let (derivation, mut errors) = with_text::<G, _>(text, |mut cursor| {
            recovery::derive(describer, G::walk_tables(), machine, self.settings(), &mut cursor)
        });
        // More text cannot fix the first error of several, so no later error can be incomplete.
        if let Some(first) = errors.first_mut()
            && (first.kind() == ErrorKind::Unterminated
                || first.span().end >= G::automaton().unfinished_from(text))
        {
            let again =
                with_text::<G, _>(text, |mut cursor| self.first_error(text).find(&mut cursor));
            first.set_incomplete(again.is_incomplete());
        }
        (derivation, errors)
    }
}

/// Runs the actions on valid text with the driver, and hands over to the evaluator if one fails.
struct RecoverValid<'a, 'input, G, const N: usize> {
    parser: Parser<G, N>,
    text: &'input str,
    errors: &'a mut Vec<Error>,
}

impl<'input, G: Grammar + Lex, const N: usize> Job<&'input str> for RecoverValid<'_, 'input, G, N> {
    fn run<A: Values<&'input str>>(self, actions: &mut A) -> bool {
        let Self { parser, text, errors } = self;
        let Err(halt) = with_text::<G, _>(text, |source| parser.run_on(source, actions)) else {
            return true;
        };
        let failure = Some((actions.tries(), parser.explain_text(halt, text)));
        let derivation = &parser.derive(text).0;
        let payload = &mut token_texts(derivation, text);
        Evaluate { derivation, payload, errors, stops: false, failure }.run(actions)
    }
}

pub(crate) fn describer<G: Grammar + Lex>(text: &str) -> Describer<'_> {
    Describer::new::<G>(Some((text, G::automaton())))
}

/// Gives the text of a lexeme by its index.
pub(super) fn token_texts<'input>(
    derivation: &Derivation,
    text: &'input str,
) -> impl Fn(usize) -> Option<&'input str> {
    |index| text.get(derivation.lexemes.get(index).span())
}

/// Calls `read` with a new cursor at the start of `text`.
#[inline(always)]
pub(super) fn with_text<'input, G: Lex, R>(
    text: &'input str,
    read: impl FnOnce(Text<'input, '_, G>) -> R,
) -> R {
    read(Text::new(text, Bookmark::start(text), &mut Memory::default()))
}
