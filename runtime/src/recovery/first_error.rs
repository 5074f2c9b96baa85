//! Reading input again, up to its first error, once the driver has said that there is one.

use alloc::vec::Vec;

use super::brackets::Brackets;
use super::expected;
use crate::cursor::Cursor;
use crate::error::Error;
use crate::error::message::{self, Describer};
use crate::machine::race::Refusal;
use crate::machine::{Config, Machine};
use crate::token::{END, Lexeme};

/// Feeds every token before the end of input, in memory that grows only with their nesting.
pub(crate) struct Prefix<'a> {
    describer: Describer<'a>,
    machine: Machine,
    config: Config,
    brackets: Brackets,
    end: Lexeme,
}

impl<'a> Prefix<'a> {
    /// If the input `is_cut`, more may follow, so its end closes no line and no block.
    pub(crate) fn read(
        describer: Describer<'a>,
        machine: Machine,
        cursor: &mut dyn Cursor,
        is_cut: bool,
    ) -> Result<Self, Error> {
        let (config, brackets) = (machine.start(), Brackets::default());
        let mut prefix = Self { describer, machine, config, brackets, end: Lexeme::default() };
        // The tokens of the current race, any of which may turn out to nest too deeply.
        let mut recent: Vec<Lexeme> = Vec::new();
        loop {
            let next = prefix.machine.look(prefix.config, cursor);
            prefix.end = next;
            let is_past_text = describer.text.is_some_and(|(text, _)| next.start == text.len());
            if is_cut && (next.token == END || is_past_text) {
                return Ok(prefix);
            }
            if prefix.config.is_settled() {
                recent.clear();
            }
            recent.push(next);
            match prefix.machine.recognise(&mut prefix.config, next.token) {
                Ok(()) if next.token == END => return Ok(prefix),
                Ok(()) => prefix.brackets.see(describer.syntax, next),
                Err(Refusal::Mismatch) => return Err(prefix.unexpected()),
                Err(Refusal::TooAmbiguous) => return Err(message::too_ambiguous(next.span())),
                Err(Refusal::TooDeep(back)) => {
                    let at_fault = recent[recent.len().saturating_sub(back + 1)];
                    return Err(message::too_deep(at_fault.span(), prefix.machine.max_depth));
                }
            }
            cursor.pass();
            cursor.count(next.token);
        }
    }

    /// The error for the token at which reading stopped.
    pub(crate) fn unexpected(mut self) -> Error {
        let expected = expected::describe(&mut self.machine, self.config, self.end.token);
        let mut error = self.describer.unexpected(self.end, expected);
        self.brackets.annotate(self.describer.syntax, self.end.token, &mut error);
        error
    }

    pub(crate) fn expected(mut self) -> Vec<&'static str> {
        let tokens = expected::tokens(&mut self.machine, self.config);
        tokens.into_iter().map(|token| self.describer.syntax.token(token).name).collect()
    }
}
