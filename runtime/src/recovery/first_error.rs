//! Reading input again, up to its first error, once the driver has said that there is one.

use alloc::vec::Vec;

use super::brackets::Brackets;
use super::expected;
use super::machine::{Config, Machine, Refusal};
use crate::error::Error;
use crate::error::message::{self, Describer};
use crate::lexer::Lexeme;
use crate::syntax::END;

/// Feeds every token before the end of input, in memory that grows only with their nesting.
pub(crate) struct Prefix<'a> {
    describer: Describer<'a>,
    machine: Machine,
    config: Config,
    brackets: Brackets,
    end: Lexeme,
}

impl<'a> Prefix<'a> {
    pub(crate) fn read(
        describer: Describer<'a>,
        entry: usize,
        max_depth: usize,
        next: &mut dyn FnMut() -> Lexeme,
    ) -> Result<Self, Error> {
        let (machine, config) = Machine::new(describer.syntax, entry, max_depth);
        let mut prefix =
            Self { describer, machine, config, brackets: Brackets::default(), end: next() };
        while prefix.end.token != END {
            prefix.config = match prefix.machine.feed(prefix.config, prefix.end.token) {
                Ok(config) => config,
                Err(Refusal::Mismatch) => return Err(prefix.unexpected()),
                Err(Refusal::TooDeep(_)) => {
                    return Err(message::too_deep(prefix.end.span(), max_depth));
                }
            };
            prefix.brackets.see(describer.syntax, prefix.end);
            prefix.machine.choices.clear();
            if prefix.machine.is_crowded() {
                prefix.machine.compact(&mut [&mut prefix.config.top]);
            }
            prefix.end = next();
        }
        Ok(prefix)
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
