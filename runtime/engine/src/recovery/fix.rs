//! What recovery decides to do at one place. The search tries a fix and the parse applies it in the
//! same way.

use alloc::vec::Vec;
use core::ops::Range;

use crate::cursor::{BatchCursor, Bookmark};
use crate::derivation::EditKind;
use crate::machine::tables::Symbol;
use crate::machine::{Config, Machine};
use crate::token::{Lexeme, Token};

/// A configuration, and the cursor before the next lexeme, which has this index.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) config: Config,
    pub(super) unread: Bookmark,
    pub(super) lexeme: usize,
}

/// The steps to take before a lexeme.
#[derive(Clone)]
pub(super) struct Fix {
    pub(super) lexeme: usize,
    pub(super) steps: Vec<Mend>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Mend {
    Skip,
    Insert(Token),
    /// Gives up this many symbols of the stack.
    Close(usize),
    /// Reads the line as if it had the indentation at this place in the text.
    Reindent(Range<usize>),
}

impl Fix {
    /// Whether it drops a token at or after this one.
    pub(super) fn skips_from(&self, lexeme: usize) -> bool {
        let skips = self.steps.iter().filter(|step| **step == Mend::Skip).count();
        skips > 0 && self.lexeme + skips > lexeme
    }
}

impl Start {
    pub(super) fn look(&self, machine: &mut Machine, cursor: &mut dyn BatchCursor) -> Lexeme {
        cursor.restore(self.unread);
        machine.look(self.config, cursor)
    }

    /// False if a step does not fit. `note` hears of each edit, with the lexeme that it skips.
    pub(super) fn mend(
        &mut self,
        (machine, cursor): (&mut Machine, &mut dyn BatchCursor),
        steps: &[Mend],
        note: &mut dyn FnMut(EditKind, Lexeme),
    ) -> bool {
        for step in steps {
            let none = Lexeme::default();
            cursor.restore(self.unread);
            match step {
                Mend::Skip => {
                    let found = self.look(machine, cursor);
                    if machine.textbook.is_end(found.token) {
                        return false;
                    }
                    note(EditKind::Skip, found);
                    cursor.pass();
                    self.lexeme += 1;
                }
                Mend::Insert(token) => {
                    let Ok(config) = machine.feed(self.config, *token) else { return false };
                    note(EditKind::Invent(*token), none);
                    cursor.count(*token);
                    self.config = config;
                }
                Mend::Close(count) => {
                    let mut top = machine.settle(self.config);
                    for _ in 0..*count {
                        match machine.symbol(top) {
                            Symbol::Match(token) | Symbol::Keep(token, _) => {
                                note(EditKind::Invent(token), none);
                                cursor.count(token);
                            }
                            Symbol::Call(_) => note(EditKind::GiveUp, none),
                            _ => break,
                        }
                        top = machine.give_up(top);
                    }
                    self.config = top.into();
                }
                Mend::Reindent(like) => {
                    note(EditKind::Reindent, none);
                    cursor.reindent(&mut machine.expected(self.config).to_vec(), like.clone());
                }
            }
            self.unread = cursor.save();
        }
        true
    }
}
