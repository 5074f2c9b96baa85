//! A grammar's lexer on its own.

use alloc::boxed::Box;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::Range;

use super::parser::parser;
use super::shadow::ShadowParser;
use super::text::describer;
use crate::cursor::text::{Memory, Text};
use crate::cursor::{Bookmark, Cursor, ValueCursor};
use crate::error::expected::Expected;
use crate::error::{Error, Locator};
use crate::grammar::Grammar;
use crate::lexer::Lex;
use crate::machine::dfa::runner::Runner;
use crate::token::{END, FIRST_TOKEN, INVALID, Lexeme};

/// The tokens of a text with their spans, from `Name::tokens(text)`. Skipped text is left out, and
/// reading goes on after an error.
///
/// In a contextual grammar, the tokens are read as a parse of the first entry point expects them. Text that
/// is no expected token is given as the token that it looks like, and the parse ignores it.
#[must_use]
pub struct Tokens<'input, G> {
    text: &'input str,
    at: Bookmark,
    memory: Memory,
    /// Only in a contextual grammar.
    shadow: Option<Box<ShadowParser>>,
    locator: Locator<'input>,
    grammar: PhantomData<fn() -> G>,
}

#[doc(hidden)]
pub fn tokens<G>(text: &str) -> Tokens<'_, G> {
    Tokens {
        text,
        at: Bookmark::start(text),
        memory: Memory::default(),
        shadow: None,
        locator: Locator::new(text),
        grammar: PhantomData,
    }
}

impl<G: Grammar + Lex> Tokens<'_, G> {
    #[inline(never)]
    fn read_in_context(&mut self) -> Lexeme {
        let shadow = self.shadow.get_or_insert_with(|| {
            let machine = parser::<G, 0>().max_depth(usize::MAX).machine();
            Box::new(ShadowParser::new(machine, Runner::of::<G>, self.at))
        });
        let mut cursor = Text::<G>::new(self.text, self.at, &mut self.memory);
        let lexeme = shadow.read(&mut cursor);
        self.at = cursor.save();
        lexeme
    }

    #[cold]
    fn error(&mut self, lexeme: Lexeme) -> Error {
        let mut error = describer::<G>(self.text).unexpected(&[lexeme], Expected::default());
        self.locator.locate(core::slice::from_mut(&mut error));
        error
    }
}

impl<G: Grammar + Lex> Iterator for Tokens<'_, G> {
    type Item = (Result<G::Token, Error>, Range<usize>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let lexeme = if G::features().is_contextual {
            let buffered = self.shadow.as_mut().and_then(|shadow| shadow.next_buffered());
            buffered.unwrap_or_else(|| self.read_in_context())
        } else {
            let mut cursor = Text::<G>::new(self.text, self.at, &mut self.memory);
            let lexeme = cursor.look_at_any();
            cursor.shift(lexeme.token);
            // This runs for every token, so it stores only the fields that the grammar needs.
            let Bookmark { before, next, lines } = cursor.save();
            if G::features().twins.exist() {
                self.at.before = before;
            }
            self.at.next.start = next.start;
            if G::features().has_layout {
                self.at.lines = lines;
            }
            lexeme
        };
        match G::features().twins.plain(lexeme.token) {
            END => None,
            INVALID => Some((Err(self.error(lexeme)), lexeme.span())),
            token => Some((Ok(G::token_variant(token - FIRST_TOKEN)), lexeme.span())),
        }
    }
}

impl<G: Grammar + Lex> FusedIterator for Tokens<'_, G> {}
