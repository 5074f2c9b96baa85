//! Reading input up to its first error, with no recovery.

use alloc::vec::Vec;

use super::brackets::Brackets;
use super::expected;
use crate::cursor::Cursor;
use crate::error::Error;
use crate::error::message::{self, Describer};
use crate::machine::race::Refusal;
use crate::machine::{Config, Machine};
use crate::token::lexemes::Lexemes;
use crate::token::{END, Lexeme};

/// How many lexemes before an error a message may ask about.
const RECENT: usize = 16;

/// The start of an input, as far as it has been read.
pub(crate) struct Prefix<'a> {
    describer: Describer<'a>,
    pub(crate) machine: Machine,
    config: Config,
    brackets: Brackets,
    /// The last few lexemes, and all those of the current race, any of which may turn out to nest too
    /// deeply. The very last has not been fed.
    recent: Vec<Lexeme>,
}

impl<'a> Prefix<'a> {
    pub(crate) fn new(describer: Describer<'a>, machine: Machine) -> Self {
        let (config, brackets) = (machine.start(), Brackets::default());
        Self { describer, machine, config, brackets, recent: Vec::new() }
    }

    /// The first error, in memory that grows only with the nesting. There must be one.
    pub(crate) fn first_error(mut self, cursor: &mut dyn Cursor) -> Error {
        loop {
            let next = self.look(cursor);
            match self.take(next, cursor) {
                Ok(()) if next.token != END => self.machine.choices.clear(),
                refused => return self.error(refused.err().unwrap_or(Refusal::Mismatch)),
            }
        }
    }

    /// The names of the tokens that can come after the input. More may follow, so its end closes no
    /// line and no block.
    pub(crate) fn expected(mut self, cursor: &mut dyn Cursor) -> Result<Vec<&'static str>, Error> {
        loop {
            let next = self.look(cursor);
            let is_past_text =
                self.describer.text.is_some_and(|(text, _)| next.start == text.len());
            if next.token == END || is_past_text {
                let tokens = expected::tokens(&mut self.machine, self.config);
                return Ok(tokens
                    .into_iter()
                    .map(|token| self.describer.textbook.token(token).name)
                    .collect());
            }
            self.take(next, cursor).map_err(|refusal| self.error(refusal))?;
            self.machine.choices.clear();
        }
    }

    /// Reads until a token cannot go on, and ends the parse there. The lexemes end with the end of
    /// input, right after the last token.
    pub(crate) fn longest(&mut self, cursor: &mut dyn Cursor) -> Result<Lexemes, Error> {
        let mut lexemes = Lexemes::default();
        loop {
            let (end, next) = (cursor.save().before, self.look(cursor));
            let taken =
                if next.token == END { Err(Refusal::Mismatch) } else { self.take(next, cursor) };
            match taken {
                Ok(()) => lexemes.push(next),
                Err(Refusal::Mismatch) => {
                    self.machine.feed(self.config, END).map_err(|refusal| self.error(refusal))?;
                    lexemes.push(Lexeme::new(END, end, end));
                    return Ok(lexemes);
                }
                Err(refusal) => return Err(self.error(refusal)),
            }
        }
    }

    fn look(&mut self, cursor: &mut dyn Cursor) -> Lexeme {
        if self.recent.len() > 4 * RECENT && self.config.is_settled() {
            self.recent.drain(..self.recent.len() - RECENT);
        }
        let next = self.machine.look(self.config, cursor);
        self.recent.push(next);
        next
    }

    fn take(&mut self, next: Lexeme, cursor: &mut dyn Cursor) -> Result<(), Refusal> {
        self.machine.advance(&mut self.config, next.token)?;
        self.brackets.see(self.describer.textbook, next);
        cursor.pass();
        cursor.count(next.token);
        Ok(())
    }

    #[cold]
    fn error(&mut self, refusal: Refusal) -> Error {
        let back = |count: usize| self.recent[self.recent.len().saturating_sub(count + 1)];
        let (found, recent) =
            (back(0), &self.recent[self.recent.len().saturating_sub(RECENT + 1)..]);
        match refusal {
            Refusal::TooAmbiguous => message::too_ambiguous(found.span()),
            Refusal::TooDeep(count) => {
                message::too_deep(back(count).span(), self.machine.max_depth)
            }
            Refusal::Mismatch => {
                let wanted = &mut || expected::tokens(&mut self.machine, self.config);
                if let Some(error) = self.describer.open_comment(recent, &mut 0, wanted) {
                    return error;
                }
                let expected = expected::describe(&mut self.machine, self.config, found.token);
                let mut error = self.describer.unexpected(recent, expected);
                self.brackets.annotate(self.describer.textbook, found.token, &mut error);
                error
            }
        }
    }
}
