//! Reading input up to its first error, with no recovery.

use alloc::vec::Vec;

use super::brackets::Brackets;
use crate::cursor::Cursor;
use crate::error::message::{self, Describer};
use crate::error::{Error, expected};
use crate::machine::Machine;
use crate::machine::prefix::Prefix;
use crate::machine::race::Refusal;
use crate::token::lexemes::Lexemes;
use crate::token::{END, Lexeme, Token};

/// A prefix of the input, and what a message about its end needs.
pub(crate) struct FirstError<'a> {
    describer: Describer<'a>,
    pub(crate) prefix: Prefix,
    brackets: Brackets,
}

impl<'a> FirstError<'a> {
    pub(crate) fn new(describer: Describer<'a>, machine: Machine) -> Self {
        Self { describer, prefix: Prefix::new(machine), brackets: Brackets::default() }
    }

    /// There must be one.
    pub(crate) fn find(mut self, cursor: &mut dyn Cursor) -> Error {
        let textbook = self.describer.textbook;
        let refusal = self.prefix.refusal(cursor, |lexeme| self.brackets.see(textbook, lexeme));
        self.error(refusal)
    }

    /// The names of the tokens that can come after the input.
    pub(crate) fn expected(mut self, cursor: &mut dyn Cursor) -> Result<Vec<&'static str>, Error> {
        self.read_all(cursor)?;
        let tokens = expected::tokens(&mut self.prefix.machine, self.prefix.config);
        Ok(tokens.into_iter().map(|token| self.describer.textbook.token(token).name).collect())
    }

    /// More may follow the input, so its end closes no line and no block. Gives the tokens of the search
    /// that is then open.
    pub(crate) fn read_all(&mut self, cursor: &mut dyn Cursor) -> Result<Vec<Token>, Error> {
        let mut searched = Vec::new();
        loop {
            let next = self.prefix.look(cursor);
            let is_past_text =
                self.describer.text.is_some_and(|(text, _)| next.start == text.len());
            if next.token == END || is_past_text {
                return Ok(searched);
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
    /// input, right after the last token.
    pub(crate) fn longest(&mut self, cursor: &mut dyn Cursor) -> Result<Lexemes, Error> {
        let mut lexemes = Lexemes::default();
        loop {
            let (end, next) = (cursor.save().before, self.prefix.look(cursor));
            let taken =
                if next.token == END { Err(Refusal::Mismatch) } else { self.take(next, cursor) };
            match taken {
                Ok(()) => lexemes.push(next),
                Err(Refusal::Mismatch) => {
                    let ended = self.prefix.machine.feed(self.prefix.config, END);
                    ended.map_err(|refusal| self.error(refusal))?;
                    lexemes.push(Lexeme::new(END, end, end));
                    return Ok(lexemes);
                }
                Err(refusal) => return Err(self.error(refusal)),
            }
        }
    }

    fn take(&mut self, next: Lexeme, cursor: &mut dyn Cursor) -> Result<(), Refusal> {
        self.prefix.take(next, cursor)?;
        self.brackets.see(self.describer.textbook, next);
        Ok(())
    }

    #[cold]
    fn error(&mut self, refusal: Refusal) -> Error {
        let (found, config) = (self.prefix.at_fault(refusal), self.prefix.config);
        match refusal {
            Refusal::TooAmbiguous => message::too_ambiguous(found.span()),
            Refusal::TooDeep(_) => message::too_deep(found.span(), self.prefix.machine.max_depth),
            Refusal::Mismatch => {
                let expected =
                    self.describer.expected(&mut self.prefix.machine, config, found.token);
                let (recent, tokens) = (self.prefix.recent(), &mut || expected.tokens.clone());
                if let Some(error) = self.describer.open_comment(recent, &mut 0, tokens) {
                    return error;
                }
                let mut error = self.describer.unexpected(recent, expected);
                self.brackets.annotate(self.describer.textbook, found.token, &mut error);
                error
            }
        }
    }
}
