//! Parsing the start of a text.
//!
//! The driver runs twice, first without actions, since none may run unless there is a result. If it cannot
//! tell where the prefix ends, the textbook machine does.

use alloc::vec::Vec;

use super::parser::Parser;
use super::text::{token_texts, with_text};
use crate::cursor::Bookmark;
use crate::cursor::text::{Memory, PrefixNotes, Text};
use crate::derivation::Derivation;
use crate::driver::stop::Stop;
use crate::error::Error;
use crate::grammar::{Entry, Grammar};
use crate::lexer::{self, Lex};
use crate::walkers::evaluate::Evaluate;

/// Where the prefix ends, as far as the driver's run without actions can tell.
enum Extent {
    EndsAt(usize),
    NeedsMore,
    Unknown,
}

impl<G: Grammar, const N: usize> Parser<G, N> {
    /// Parses the start of `text`, and returns the value and the rest, which starts right after the last
    /// token. It stops before the first text that cannot continue the rule, and fails if the rule cannot end
    /// there. No action runs on input with a syntax error.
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
                let cursor = Text::<G, true>::new(text, Bookmark::start(text), memory);
                let value =
                    self.run(cursor, context).map_err(|halt| self.explain_text(halt, text))?;
                return Ok(Some((value, &text[end..])));
            }
            Extent::NeedsMore => return Ok(None),
            Extent::Unknown => {}
        }
        let mut finder = self.first_error(text);
        let lexemes = with_text::<G, _>(text, |mut cursor| finder.longest(&mut cursor, may_go_on));
        let Some(lexemes) = lexemes.map_err(|error| error.located(text))? else { return Ok(None) };
        let origin = lexer::origin(text);
        let rest = &text[lexemes.get(lexemes.len() - 1).start..];
        let derivation =
            &Derivation::new(finder.prefix.machine, G::walk_tables(), origin, lexemes, Vec::new());
        let (payload, mut errors) = (&mut token_texts(derivation, text), Vec::new());
        let job = Evaluate { derivation, payload, errors: &mut errors, stops: true, failure: None };
        G::run(job, context)
            .map(|value| Some((value, rest)))
            .ok_or_else(|| errors.swap_remove(0).located(text))
    }

    fn extent(self, text: &str, may_go_on: bool) -> Extent
    where
        G: Lex,
    {
        let (automaton, features) = (G::automaton(), G::features());
        let mut memory = Memory::default();
        memory.prefix.unfinished_from = may_go_on.then(|| automaton.unfinished_from(text));
        let cursor = Text::<G, true>::new(text, Bookmark::start(text), &mut memory);
        let looks_ahead = G::speculation().is_some();
        if let Err(halt) = G::recognise(N, cursor, self.depth()) {
            let ran_out = halt.stop == Stop::Syntax && halt.span.start == text.len();
            let needs_more = may_go_on && ran_out && !looks_ahead;
            return if needs_more { Extent::NeedsMore } else { Extent::Unknown };
        }
        let PrefixNotes { end, next_start, furthest_end, has_looked, may_grow, .. } = memory.prefix;
        // A choice that looks ahead may have decided by a token that the prefix does not have.
        if looks_ahead && furthest_end > end {
            return Extent::Unknown;
        }
        if !may_go_on {
            return Extent::EndsAt(end);
        }
        // More text must change neither the tokens of the prefix nor the next one, if the parser saw that.
        if may_grow || memory.dead_ends.extend_past(text.len().saturating_sub(1)) {
            return Extent::Unknown;
        }
        if !has_looked && !looks_ahead {
            return Extent::EndsAt(end);
        }
        // What was skipped depends on the parse, so each offset in the gap may start a token.
        let gap = end..next_start;
        if (features.is_contextual || features.has_layout) && !automaton.gap_is_final(text, gap) {
            return Extent::Unknown;
        }
        match automaton.next_is_final(text, end) {
            Some(true) => Extent::EndsAt(end),
            None if !looks_ahead && !features.is_contextual => Extent::NeedsMore,
            _ => Extent::Unknown,
        }
    }
}
