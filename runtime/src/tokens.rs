//! A grammar's lexer on its own.

use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::Range;

use crate::error::message::{Describer, Expected};
use crate::error::{Error, Locator};
use crate::grammar::Lex;
use crate::lexer::automaton::DeadEnds;
use crate::lexer::{self, Lexeme};
use crate::syntax::{END, FIRST_TOKEN, INVALID};

/// The tokens of a text with their spans, from `Name::tokens(text)`. Skipped text is left out, and
/// reading goes on after an error.
#[must_use]
pub struct Tokens<'input, G> {
    text: &'input str,
    at: usize,
    dead_ends: DeadEnds,
    locator: Locator<'input>,
    grammar: PhantomData<fn() -> G>,
}

#[doc(hidden)]
pub fn tokens<G>(text: &str) -> Tokens<'_, G> {
    let at = Lexeme::origin(text).end;
    Tokens {
        text,
        at,
        dead_ends: DeadEnds::default(),
        locator: Locator::new(text),
        grammar: PhantomData,
    }
}

impl<G: Lex> Tokens<'_, G> {
    #[cold]
    fn error(&mut self, lexeme: Lexeme) -> Error {
        let describer = Describer { syntax: G::syntax(), text: Some((self.text, G::automaton())) };
        let mut error = describer.unexpected(lexeme, Expected::default());
        self.locator.locate(core::slice::from_mut(&mut error));
        error
    }
}

impl<G: Lex> Iterator for Tokens<'_, G> {
    type Item = (Result<G::Token, Error>, Range<usize>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let lexeme = lexer::next::<G>(self.text, self.at, &mut self.dead_ends);
        self.at = lexeme.end;
        match lexeme.token {
            END => None,
            INVALID => Some((Err(self.error(lexeme)), lexeme.span())),
            token => Some((Ok(G::token_variant(token - FIRST_TOKEN)), lexeme.span())),
        }
    }
}

impl<G: Lex> FusedIterator for Tokens<'_, G> {}
