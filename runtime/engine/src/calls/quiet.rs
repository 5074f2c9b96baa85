//! Parsing without error messages, for programs that have no room for the code that writes them.

use super::parser::Parser;
use super::text::with_text;
use crate::driver::stop::{Halt, Stop};
use crate::grammar::{Entry, Grammar};
use crate::lexer::dead_ends::DeadEnds;
use crate::lexer::{self, Lex};
use crate::machine::prefix::{Prefix, RECENT};
use crate::machine::speculation::Refusal;
use crate::token::{END, Lexeme};

impl<G: Grammar, const N: usize> Parser<G, N> {
    /// [`parse`](Self::parse), but the error is only the offset at which its span would start. A
    /// program that makes no other call links nothing that explains errors.
    ///
    /// ```
    /// foresee::grammar! { grammar Bits; bits -> usize ::= all:("0" | "1")+ => { all.len() }; }
    ///
    /// assert_eq!(Bits::bits().parse_quiet("0110"), Ok(4));
    /// assert_eq!(Bits::bits().parse_quiet("01 2"), Err(3));
    /// ```
    pub fn parse_quiet<'input, T>(self, text: &'input str) -> Result<T, usize>
    where
        G: Lex + Entry<N, &'input str, (), T>,
    {
        self.parse_quiet_with(text, ())
    }

    /// [`parse_quiet`](Self::parse_quiet) for a grammar with a context.
    pub fn parse_quiet_with<'input, C, T>(self, text: &'input str, context: C) -> Result<T, usize>
    where
        G: Lex + Entry<N, &'input str, C, T>,
    {
        let result = with_text::<G, _>(text, |cursor| self.run(cursor, context));
        result.map_err(|halt| self.offset(&halt, text))
    }

    /// The offset of the error that [`explain`](Self::explain) would give.
    #[cold]
    fn offset(self, halt: &Halt, text: &str) -> usize
    where
        G: Lex,
    {
        let features = G::features();
        // Then the tokens do not depend on the parse, and the driver stops at the first wrong one.
        let stops_at_error =
            !features.is_contextual && !features.has_layout && G::speculation().is_none();
        match halt.stop {
            Stop::Action | Stop::TooAmbiguous => halt.span.start,
            Stop::TooDeep if stops_at_error || G::DESCENDS => halt.span.start,
            _ if stops_at_error => {
                error_offset::<G>(text, &lexemes_until::<G>(text, halt.span.start))
            }
            _ => {
                let mut prefix = Prefix::new(self.error_machine());
                match with_text::<G, _>(text, |mut cursor| prefix.refusal(&mut cursor)) {
                    Refusal::Mismatch => error_offset::<G>(text, prefix.recent()),
                    refusal => prefix.at_fault(refusal).start,
                }
            }
        }
    }
}

/// The start of the last lexeme, unless an earlier lexeme is really the start of an unclosed comment.
fn error_offset<G: Lex>(text: &str, recent: &[Lexeme]) -> usize {
    let opener = G::automaton().unclosed_comment(text, recent, &mut 0);
    opener.or(recent.last().copied()).map_or(0, |lexeme| lexeme.start)
}

/// The lexeme at `offset`, after the `RECENT` lexemes before it.
fn lexemes_until<G: Lex>(text: &str, offset: usize) -> [Lexeme; RECENT + 1] {
    let mut recent = [Lexeme::default(); RECENT + 1];
    let dead_ends = &mut DeadEnds::default();
    let mut at = lexer::origin(text);
    loop {
        let next = lexer::next::<G>(text, at, dead_ends);
        recent.copy_within(1.., 0);
        (recent[RECENT], at) = (next, next.end);
        if next.start >= offset || next.token == END {
            return recent;
        }
    }
}
