//! Which opening bracket an error should also point at.

use alloc::vec::Vec;

use crate::derivation::{Edit, EditKind};
use crate::error::Error;
use crate::machine::tables::{Bracket, Textbook};
use crate::token::lexemes::Lexemes;
use crate::token::{END, Lexeme, Token};

/// The brackets that are open, innermost last, each with the token that closes it.
#[derive(Default)]
pub(crate) struct Brackets(Vec<(Lexeme, Token)>);

impl Brackets {
    /// Takes note of a token that the parser has accepted.
    pub(crate) fn see(&mut self, textbook: &Textbook, lexeme: Lexeme) {
        match textbook.token(lexeme.token).bracket {
            Bracket::Opens(closer) => self.0.push((lexeme, closer)),
            Bracket::Closes => {
                self.0.pop_if(|open| open.1 == lexeme.token);
            }
            Bracket::No => {}
        }
    }

    /// Points at the innermost opener if the input ends inside it, if another kind of bracket
    /// closes it, or if nothing but its closer could have come.
    pub(crate) fn annotate(&self, textbook: &Textbook, found: Token, error: &mut Error) {
        let Some(&(opener, closer)) = self.0.last() else { return };
        let closable = error.expected().any(|name| name == textbook.token(closer).name);
        let other_closer = textbook.token(found).bracket == Bracket::Closes && found != closer;
        let only_closer = closable && error.expected().len() == 1;
        // An opener that recovery made up has no text to point at.
        if (found == END || other_closer || only_closer) && opener.start < opener.end {
            error.set_opener(opener.span(), textbook.token(opener.token).literal);
        }
    }
}

/// The brackets of a run that may go back. They are only brought up to date at errors, so valid input
/// does not pay for them.
#[derive(Default)]
pub(super) struct Trail {
    brackets: Brackets,
    /// How many lexemes and edits they have seen.
    seen: (usize, usize),
    /// For each change, the sum of those two before it, and the bracket that it closed, if any.
    changes: Vec<(usize, Option<(Lexeme, Token)>)>,
}

impl Trail {
    pub(super) fn catch_up(
        &mut self,
        textbook: &Textbook,
        lexemes: &Lexemes,
        edits: &[Edit],
    ) -> &Brackets {
        loop {
            let (lexeme, edit) = self.seen;
            let accepted = match edits.get(edit).filter(|edit| edit.lexeme == lexeme) {
                Some(Edit { kind, .. }) => {
                    self.seen = (lexeme + usize::from(*kind == EditKind::Skip), edit + 1);
                    let EditKind::Invent(token) = *kind else { continue };
                    Lexeme::new(token, 0, 0)
                }
                None if lexeme == lexemes.len() => return &self.brackets,
                None => {
                    self.seen.0 += 1;
                    lexemes.get(lexeme)
                }
            };
            let (len, innermost) = (self.brackets.0.len(), self.brackets.0.last().copied());
            self.brackets.see(textbook, accepted);
            if self.brackets.0.len() != len {
                self.changes
                    .push((lexeme + edit, innermost.filter(|_| self.brackets.0.len() < len)));
            }
        }
    }

    pub(super) fn go_back(&mut self, lexemes: usize, edits: usize) {
        while let Some((_, closed)) = self.changes.pop_if(|change| change.0 >= lexemes + edits) {
            match closed {
                Some(bracket) => self.brackets.0.push(bracket),
                None => drop(self.brackets.0.pop()),
            }
        }
        self.seen = self.seen.min((lexemes, edits));
    }
}
