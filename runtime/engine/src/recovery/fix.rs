//! What recovery decides to do at one place, and the state of the parse that it changes. A trial and the
//! real parse apply a fix with the same code.

use alloc::vec::Vec;
use core::ops::Range;

use crate::cursor::{BatchCursor, Bookmark, Cursor};
use crate::derivation::EditKind;
use crate::machine::tables::Symbol;
use crate::machine::{Config, Machine};
use crate::token::{Lexeme, Token};

/// A parse between two lexemes.
#[derive(Clone, Copy)]
pub(super) struct ParseState {
    pub(super) config: Config,
    /// The cursor before it has looked at the next lexeme, which may read differently after an edit.
    pub(super) bookmark: Bookmark,
    /// The index of the next lexeme.
    pub(super) lexeme: usize,
}

/// The operations to apply before the lexeme with this index.
#[derive(Clone)]
pub(super) struct Fix {
    pub(super) lexeme: usize,
    pub(super) ops: Vec<FixOp>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum FixOp {
    Skip,
    Insert(Token),
    /// Settles any open speculation, and then gives up this many symbols of the stack.
    Close(usize),
    /// Reads the line as if it had the indentation at this place in the text.
    Reindent(Range<usize>),
}

/// The error that a repair is for.
#[derive(Clone, Copy)]
pub(super) struct Cause {
    /// An index into the errors.
    pub(super) error: usize,
    /// The lexeme at fault, and its index.
    pub(super) at_fault: Lexeme,
    pub(super) at: usize,
}

/// A fix that has won. Only the first fix of a repair has a cause, and only if the error was reported.
pub(super) struct ChosenFix {
    pub(super) fix: Fix,
    pub(super) cause: Option<Cause>,
}

impl Fix {
    /// Whether it skips the lexeme with this index, or a later one.
    pub(super) fn skips_from(&self, lexeme: usize) -> bool {
        let skips = self.ops.iter().filter(|op| **op == FixOp::Skip).count();
        skips > 0 && self.lexeme + skips > lexeme
    }
}

impl ParseState {
    pub(super) fn look(&self, machine: &mut Machine, cursor: &mut dyn Cursor) -> Lexeme {
        cursor.restore(self.bookmark);
        machine.look(self.config, cursor)
    }

    /// Moves past the lexeme that the cursor has looked at.
    pub(super) fn pass(&mut self, cursor: &mut dyn Cursor) {
        cursor.pass();
        self.bookmark = cursor.save();
        self.lexeme += 1;
    }

    /// False if an operation does not fit. `on_edit` gets each edit, with the lexeme if the edit skips one.
    pub(super) fn apply(
        &mut self,
        machine: &mut Machine,
        cursor: &mut dyn BatchCursor,
        ops: &[FixOp],
        on_edit: &mut dyn FnMut(EditKind, Option<Lexeme>),
    ) -> bool {
        for op in ops {
            cursor.restore(self.bookmark);
            match op {
                FixOp::Skip => {
                    let found = self.look(machine, cursor);
                    if machine.textbook.is_end(found.token) {
                        return false;
                    }
                    on_edit(EditKind::Skip, Some(found));
                    self.pass(cursor);
                }
                FixOp::Insert(token) => {
                    let Ok(config) = machine.feed(self.config, *token) else { return false };
                    on_edit(EditKind::Invent(*token), None);
                    cursor.count_brackets(*token);
                    self.config = config;
                }
                FixOp::Close(count) => {
                    let mut top = machine.settle(self.config);
                    for _ in 0..*count {
                        match machine.symbol(top) {
                            Symbol::Match(token) | Symbol::Keep(token, _) => {
                                on_edit(EditKind::Invent(token), None);
                                cursor.count_brackets(token);
                            }
                            Symbol::Call(_) => on_edit(EditKind::GiveUp, None),
                            _ => break,
                        }
                        top = machine.skip_symbol(top);
                    }
                    self.config = top.into();
                }
                FixOp::Reindent(like) => {
                    on_edit(EditKind::Reindent, None);
                    cursor.reindent(&mut machine.expected(self.config).to_vec(), like.clone());
                }
            }
            self.bookmark = cursor.save();
        }
        true
    }
}
