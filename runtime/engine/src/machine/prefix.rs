//! Feeding the machine from a cursor for as long as the input is valid.

use alloc::vec::Vec;

use super::speculation::Refusal;
use super::{Config, Machine};
use crate::cursor::Cursor;
use crate::token::Lexeme;
use crate::token::lexemes::Lexemes;

/// How many lexemes before an error a message may ask about.
pub(crate) const RECENT: usize = 16;

/// The start of an input, as far as it has been read.
pub(crate) struct Prefix {
    pub(crate) machine: Machine,
    pub(crate) config: Config,
    /// The last few lexemes. The very last has not been fed to the machine.
    lexemes: Vec<Lexeme>,
    /// The current speculation's lexemes before `lexemes`, since any of them may turn out to nest too deeply.
    older: Lexemes,
}

impl Prefix {
    pub(crate) fn new(machine: Machine) -> Self {
        Self { config: machine.start(), machine, lexemes: Vec::new(), older: Lexemes::default() }
    }

    /// Reads up to the first error, in memory that grows only with the nesting. The input must have an error.
    pub(crate) fn refusal(&mut self, cursor: &mut dyn Cursor) -> Refusal {
        loop {
            let next = self.look(cursor);
            match self.take(next, cursor) {
                Ok(()) if !self.machine.textbook.is_end(next.token) => {}
                refused => return refused.err().unwrap_or(Refusal::Mismatch),
            }
            self.machine.choices.clear();
        }
    }

    pub(crate) fn look(&mut self, cursor: &mut dyn Cursor) -> Lexeme {
        if self.lexemes.len() > 4 * RECENT {
            let old = self.lexemes.len() - RECENT;
            match self.machine.hooks {
                Some(hooks) if !self.config.is_settled() => {
                    (hooks.keep_lexemes)(&mut self.older, &self.lexemes[..old])
                }
                _ => self.older.truncate(0),
            }
            self.lexemes.copy_within(old.., 0);
            self.lexemes.truncate(RECENT);
        }
        let next = self.machine.look(self.config, cursor);
        self.lexemes.push(next);
        next
    }

    pub(crate) fn take(&mut self, next: Lexeme, cursor: &mut dyn Cursor) -> Result<(), Refusal> {
        self.machine.advance(&mut self.config, next.token)?;
        cursor.pass();
        cursor.count_brackets(next.token);
        Ok(())
    }

    /// The lexeme that was looked at last, preceded by up to `RECENT` others.
    pub(crate) fn recent(&self) -> &[Lexeme] {
        &self.lexemes[self.lexemes.len().saturating_sub(RECENT + 1)..]
    }

    /// The lexeme that `refusal` blames.
    pub(crate) fn at_fault(&self, refusal: Refusal) -> Lexeme {
        let back = if let Refusal::TooDeep(back) = refusal { back } else { 0 };
        match self.machine.hooks {
            Some(hooks) if back >= self.lexemes.len() => {
                (hooks.kept_lexeme)(&self.older, self.older.len() + self.lexemes.len() - (back + 1))
            }
            _ => self.lexemes[self.lexemes.len() - (back + 1)],
        }
    }
}
