//! Reading input up to its first error, with no recovery.

use alloc::vec::Vec;

use super::brackets;
use crate::cursor::Cursor;
use crate::error::message::{self, Describer};
use crate::error::{Error, expected};
use crate::lexer::automaton::Automaton;
use crate::machine::Machine;
use crate::machine::prefix::Prefix;
use crate::machine::speculation::Refusal;
use crate::machine::tables::Bracket;
use crate::token::lexemes::Lexemes;
use crate::token::{END, Lexeme, Token, has};

/// Checking whether more text could make a token longer reads to the end of the text, so only this many
/// tokens far from the end are checked.
const MAX_FAR_CHECKS: usize = 16;

/// A prefix of the input, and what a message about its end needs.
pub(crate) struct FirstError<'a> {
    describer: Describer<'a>,
    pub(crate) prefix: Prefix,
    /// Innermost last.
    open_brackets: Vec<Lexeme>,
    /// Whether more text could have let the parse go on from any of the lexemes so far.
    is_incomplete: bool,
    far_checks: usize,
}

impl<'a> FirstError<'a> {
    pub(crate) fn new(describer: Describer<'a>, machine: Machine) -> Self {
        Self {
            describer,
            prefix: Prefix::new(machine),
            open_brackets: Vec::new(),
            is_incomplete: false,
            far_checks: 0,
        }
    }

    /// The first error, which the input must have.
    pub(crate) fn find(mut self, cursor: &mut dyn Cursor) -> Error {
        loop {
            let next = self.look(cursor);
            match self.take(next, cursor) {
                Ok(()) if !self.describer.textbook.is_end(next.token) => {
                    self.prefix.machine.choices.clear()
                }
                refused => return self.error(refused.err().unwrap_or(Refusal::Mismatch)),
            }
        }
    }

    /// The names of the tokens that can come after the input.
    pub(crate) fn expected(mut self, cursor: &mut dyn Cursor) -> Result<Vec<&'static str>, Error> {
        let (_, end) = self.read_all(cursor)?;
        let tokens = expected::in_place_of(&mut self.prefix.machine, self.prefix.config, end);
        Ok(tokens.into_iter().map(|token| self.describer.textbook.token(token).name).collect())
    }

    /// Reads all the input. More may follow it, so its end closes no line and no block. Gives the tokens of
    /// the search that is then open, and the end of input or its twin.
    pub(crate) fn read_all(
        &mut self,
        cursor: &mut dyn Cursor,
    ) -> Result<(Vec<Token>, Token), Error> {
        let mut searched = Vec::new();
        loop {
            let next = self.look(cursor);
            if self.is_past_input(next) {
                return Ok((searched, self.end_in_place_of(next)));
            }
            self.take(next, cursor).map_err(|refusal| self.error(refusal))?;
            self.prefix.machine.choices.clear();
            searched.push(next.token);
            if self.prefix.config.is_settled() {
                searched.clear();
            }
        }
    }

    /// Reads until a token cannot go on, and ends the parse there. The lexemes end with the end of
    /// input, right after the last token. None if the text `may_go_on`, and more text could change the
    /// result.
    pub(crate) fn longest(
        &mut self,
        cursor: &mut dyn Cursor,
        may_go_on: bool,
    ) -> Result<Option<Lexemes>, Error> {
        let (textbook, mut lexemes) = (self.describer.textbook, Lexemes::default());
        loop {
            let end = cursor.save().before;
            // The next token may be very long, so it is only read if it can matter.
            let next =
                if self.can_only_end() { Lexeme::new(END, end, end) } else { self.look(cursor) };
            let taken = if textbook.is_end(next.token) {
                Err(Refusal::Mismatch)
            } else {
                self.take(next, cursor)
            };
            let may_grow = |(text, automaton): (&str, &Automaton)| {
                next.end >= automaton.unfinished_from(text) && automaton.may_grow(text, next.span())
            };
            if may_go_on
                && (self.is_incomplete
                    || taken.is_ok() && self.describer.text.is_some_and(may_grow))
            {
                return Ok(None);
            }
            match taken {
                Ok(()) => lexemes.push(next),
                Err(Refusal::Mismatch) => {
                    let token = self.end_in_place_of(next);
                    let ended = self.prefix.machine.feed(self.prefix.config, token);
                    ended.map_err(|refusal| self.error(refusal))?;
                    lexemes.push(Lexeme::new(token, end, end));
                    return Ok(Some(lexemes));
                }
                Err(refusal) => return Err(self.error(refusal)),
            }
        }
    }

    /// Whether the end of input can come after any gap, and nothing else can.
    fn can_only_end(&mut self) -> bool {
        let ends = self.describer.textbook.twins.of(END);
        let expected = self.prefix.machine.expected(self.prefix.config);
        let count: u32 = expected.iter().map(|word| word.count_ones()).sum();
        ends.clone().all(|end| has(expected, end)) && count as usize == ends.count()
    }

    /// The end of input, or its twin for the gap that lies before `lexeme`.
    fn end_in_place_of(&self, lexeme: Lexeme) -> Token {
        END + lexeme.token - self.describer.textbook.twins.plain(lexeme.token)
    }

    fn is_past_input(&self, lexeme: Lexeme) -> bool {
        self.describer.textbook.is_end(lexeme.token)
            || self.describer.text.is_some_and(|(text, _)| lexeme.start == text.len())
    }

    /// The next lexeme. Notes whether more text could turn it into a token that can come.
    fn look(&mut self, cursor: &mut dyn Cursor) -> Lexeme {
        let next = self.prefix.look(cursor);
        let config = self.prefix.config;
        if let Some((text, automaton)) = self.describer.text
            && next.start < text.len()
        {
            let machine = &mut self.prefix.machine;
            let is_far = next.end < automaton.unfinished_from(text);
            if !is_far || cursor.has_overshot() && self.far_checks < MAX_FAR_CHECKS {
                self.far_checks += usize::from(is_far);
                let expected = &mut || expected::in_place_of(machine, config, next.token);
                self.is_incomplete |= self.describer.may_become(next.start, expected);
            }
        } else if self.is_past_input(next) {
            let end = self.end_in_place_of(next);
            self.is_incomplete |=
                !expected::in_place_of(&mut self.prefix.machine, config, end).is_empty();
        }
        next
    }

    fn take(&mut self, next: Lexeme, cursor: &mut dyn Cursor) -> Result<(), Refusal> {
        self.prefix.take(next, cursor)?;
        let textbook = self.describer.textbook;
        if let Bracket::Opens(_) = textbook.token(next.token).bracket {
            self.open_brackets.push(next);
        } else {
            self.open_brackets.pop_if(|open| brackets::closes(textbook, open.token, next.token));
        }
        Ok(())
    }

    #[cold]
    fn error(&mut self, refusal: Refusal) -> Error {
        let (found, config) = (self.prefix.at_fault(refusal), self.prefix.config);
        match refusal {
            Refusal::TooAmbiguous => message::too_ambiguous(found.span()),
            Refusal::TooDeep(_) => message::too_deep(found.span(), self.prefix.machine.max_depth),
            Refusal::Mismatch => {
                let textbook = self.describer.textbook;
                let expected =
                    self.describer.expected(&mut self.prefix.machine, config, found.token);
                let (recent, tokens) = (self.prefix.recent(), &mut || expected.tokens.clone());
                let mut error =
                    self.describer.unclosed_comment(recent, &mut 0, tokens).unwrap_or_else(|| {
                        let mut error = self.describer.unexpected(recent, expected);
                        if let Some(&opener) = self.open_brackets.last() {
                            brackets::annotate(textbook, opener, found.token, &mut error);
                        }
                        error
                    });
                error.set_incomplete(self.is_incomplete);
                error
            }
        }
    }
}
