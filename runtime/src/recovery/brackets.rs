//! Which opening bracket an error should also point at.

use alloc::vec::Vec;

use crate::error::Error;
use crate::syntax::{Bracket, Syntax};
use crate::token::{END, Lexeme, Token};

/// The brackets that are open, innermost last, each with the token that closes it.
#[derive(Default)]
pub(crate) struct Brackets(Vec<(Lexeme, Token)>);

impl Brackets {
    /// Takes note of a token that the parser has accepted.
    pub(crate) fn see(&mut self, syntax: &Syntax, lexeme: Lexeme) {
        match syntax.token(lexeme.token).bracket {
            Bracket::Opens(closer) => self.0.push((lexeme, closer)),
            Bracket::Closes => {
                self.0.pop_if(|open| open.1 == lexeme.token);
            }
            Bracket::No => {}
        }
    }

    /// Points at the innermost opener if the input ends inside it, if another kind of bracket
    /// closes it, or if nothing but its closer could have come.
    pub(crate) fn annotate(&self, syntax: &Syntax, found: Token, error: &mut Error) {
        let Some(&(opener, closer)) = self.0.last() else { return };
        let closable = error.expected().any(|name| name == syntax.token(closer).name);
        let other_closer = syntax.token(found).bracket == Bracket::Closes && found != closer;
        let only_closer = closable && error.expected().len() == 1;
        // An opener that recovery made up has no text to point at.
        if (found == END || other_closer || only_closer) && opener.start < opener.end {
            error.set_opener(opener.span(), syntax.token(opener.token).literal);
        }
    }
}
