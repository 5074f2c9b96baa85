//! Which opening bracket an error should also point at.

use alloc::vec::Vec;
use core::num::NonZeroU32;

use crate::derivation::{Edit, EditKind};
use crate::error::Error;
use crate::machine::tables::{Bracket, Textbook};
use crate::token::lexemes::{Lexemes, reserve_sparingly};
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
                self.0.pop_if(|open| open.1 == textbook.twins.plain(lexeme.token));
            }
            Bracket::No => {}
        }
    }

    /// Points at the innermost opener if the input ends inside it, if another kind of bracket
    /// closes it, or if nothing but its closer could have come.
    pub(crate) fn annotate(&self, textbook: &Textbook, found: Token, error: &mut Error) {
        let Some(&(opener, closer)) = self.0.last() else { return };
        let found = textbook.twins.plain(found);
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
    /// How many lexemes and edits they have seen.
    seen: (usize, usize),
    /// Each bracket that was opened or closed.
    changes: Vec<Change>,
}

#[derive(Clone, Copy)]
struct Change {
    /// The numbers of lexemes and of edits before it, added up.
    time: u32,
    token: Token,
    /// The index of its lexeme, unless recovery made it up.
    lexeme: u32,
    is_invented: bool,
    /// One more than the index of the change that opened the innermost bracket after this one, if any.
    innermost: Option<NonZeroU32>,
}

impl Trail {
    /// The innermost open bracket, if there is one.
    pub(super) fn catch_up(
        &mut self,
        textbook: &Textbook,
        lexemes: &Lexemes,
        edits: &[Edit],
    ) -> Brackets {
        loop {
            let (lexeme, edit) = self.seen;
            let (token, is_invented) = match edits.get(edit).filter(|edit| edit.lexeme == lexeme) {
                Some(Edit { kind, .. }) => {
                    self.seen = (lexeme + usize::from(*kind == EditKind::Skip), edit + 1);
                    let EditKind::Invent(token) = *kind else { continue };
                    (token, true)
                }
                None if lexeme == lexemes.len() => break,
                None => {
                    self.seen.0 += 1;
                    (lexemes.tokens[lexeme], false)
                }
            };
            let innermost = match (textbook.token(token).bracket, self.opener()) {
                (Bracket::Opens(_), _) => NonZeroU32::new(self.changes.len() as u32 + 1),
                (Bracket::Closes, Some(index))
                    if textbook.token(self.changes[index].token).bracket
                        == Bracket::Opens(textbook.twins.plain(token)) =>
                {
                    self.changes[..index].last().and_then(|before| before.innermost)
                }
                _ => continue,
            };
            let (time, lexeme) = ((lexeme + edit) as u32, lexeme as u32);
            reserve_sparingly(&mut self.changes, 1);
            self.changes.push(Change { time, token, lexeme, is_invented, innermost });
        }
        let mut brackets = Brackets::default();
        if let Some(Change { token, lexeme, is_invented, .. }) =
            self.opener().map(|index| self.changes[index])
        {
            brackets.see(
                textbook,
                if is_invented { Lexeme::new(token, 0, 0) } else { lexemes.get(lexeme as usize) },
            );
        }
        brackets
    }

    pub(super) fn go_back(&mut self, lexemes: usize, edits: usize) {
        while self.changes.pop_if(|change| change.time as usize >= lexemes + edits).is_some() {}
        self.seen = self.seen.min((lexemes, edits));
    }

    fn opener(&self) -> Option<usize> {
        Some(self.changes.last()?.innermost?.get() as usize - 1)
    }
}
