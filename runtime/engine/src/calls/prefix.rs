//! Parsing the start of a text.
//!
//! The driver runs twice, first without actions, since none may run unless there is a result. If it cannot
//! tell where the prefix ends, the textbook machine does.

use alloc::vec::Vec;

use super::parser::Parser;
use super::text::{describer, texts, with_text};
use crate::cursor::Bookmark;
use crate::cursor::text::{Memory, PrefixNotes, Text};
use crate::derivation::Derivation;
use crate::driver::stop::Stop;
use crate::error::Error;
use crate::grammar::{Entry, Grammar};
use crate::lexer::Lex;
use crate::recovery::first_error::FirstError;
use crate::walkers::evaluate::Evaluate;

/// What the driver finds out without actions.
enum Extent {
    EndsAt(usize),
    NeedsMore,
    Unknown,
}

impl<G: Grammar, const N: usize> Parser<G, N> {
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
        let parsed = self.prefix(text, context, false)?;
        Ok(parsed.expect("a text that cannot go on needs no more"))
    }

    /// [`parse_prefix`](Self::parse_prefix) for text that may go on. It gives `None`, and runs no action,
    /// while more text could change the result. Once there is no more, call `parse_prefix`.
    ///
    /// ```
    /// foresee::grammar! { grammar Ids; token N = r"[0-9]+"; id -> &str ::= N; }
    ///
    /// assert_eq!(Ids::id().parse_partial("12"), Ok(None));
    /// assert_eq!(Ids::id().parse_partial("123 4"), Ok(Some(("123", " 4"))));
    /// ```
    pub fn parse_partial<'input, T>(
        self,
        text: &'input str,
    ) -> Result<Option<(T, &'input str)>, Error>
    where
        G: Lex + Entry<N, &'input str, (), T>,
    {
        self.parse_partial_with(text, ())
    }

    /// [`parse_partial`](Self::parse_partial) for a grammar with a context.
    pub fn parse_partial_with<'input, C, T>(
        self,
        text: &'input str,
        context: C,
    ) -> Result<Option<(T, &'input str)>, Error>
    where
        G: Lex + Entry<N, &'input str, C, T>,
    {
        self.prefix(text, context, true)
    }

    fn prefix<'input, C, T>(
        self,
        text: &'input str,
        context: C,
        may_go_on: bool,
    ) -> Result<Option<(T, &'input str)>, Error>
    where
        G: Lex + Entry<N, &'input str, C, T>,
    {
        match self.extent(text, may_go_on) {
            Extent::EndsAt(end) => {
                let memory = &mut Memory::default();
                let result =
                    self.run(Text::<G, true>::new(text, Bookmark::start(text), memory), context);
                return Ok(Some((
                    result.map_err(|halt| self.explain_text(halt, text))?,
                    &text[end..],
                )));
            }
            Extent::NeedsMore => return Ok(None),
            Extent::Unknown => {}
        }
        let mut reading = FirstError::new(describer::<G>(text), self.machine());
        let lexemes = with_text::<G, _>(text, |mut cursor| reading.longest(&mut cursor, may_go_on));
        let Some(lexemes) = lexemes.map_err(|error| error.located(text))? else { return Ok(None) };
        let (origin, rest) =
            (Bookmark::start(text).before, &text[lexemes.get(lexemes.len() - 1).start..]);
        let derivation =
            &Derivation::new(reading.prefix.machine, G::walk_tables(), origin, lexemes, Vec::new());
        let (payload, mut errors) = (&mut texts(derivation, text), Vec::new());
        let job = Evaluate { derivation, payload, errors: &mut errors, stops: true, failure: None };
        G::run(job, context)
            .map(|value| Some((value, rest)))
            .ok_or_else(|| errors.swap_remove(0).located(text))
    }

    fn extent(self, text: &str, may_go_on: bool) -> Extent
    where
        G: Lex,
    {
        let (automaton, mut memory) = (G::automaton(), Memory::default());
        memory.prefix.watched_from = may_go_on.then(|| automaton.unfinished_from(text));
        let result = G::recognise(
            N,
            Text::<G, true>::new(text, Bookmark::start(text), &mut memory),
            self.depth(),
        );
        let PrefixNotes { end, next, passed, has_looked, is_unfinished, .. } = memory.prefix;
        // A choice that looks ahead may have decided by a token that the prefix does not have.
        let looks_ahead = G::speculation().is_some();
        match result {
            Err(halt)
                if may_go_on
                    && halt.stop == Stop::Syntax
                    && halt.span.start == text.len()
                    && !looks_ahead =>
            {
                Extent::NeedsMore
            }
            Err(_) => Extent::Unknown,
            Ok(()) if passed > end && looks_ahead => Extent::Unknown,
            Ok(()) if !may_go_on => Extent::EndsAt(end),
            Ok(())
                if is_unfinished || memory.dead_ends.reach_past(text.len().saturating_sub(1)) =>
            {
                Extent::Unknown
            }
            Ok(()) if !has_looked && !looks_ahead => Extent::EndsAt(end),
            // What was skipped depends on the parse, so each place of the gap may start a token.
            Ok(())
                if (G::features().is_contextual || G::features().has_layout)
                    && !automaton.gap_is_final(text, end..next) =>
            {
                Extent::Unknown
            }
            Ok(()) => match automaton.next_is_final(text, end) {
                Some(true) => Extent::EndsAt(end),
                None if !looks_ahead && !G::features().is_contextual => Extent::NeedsMore,
                _ => Extent::Unknown,
            },
        }
    }
}
