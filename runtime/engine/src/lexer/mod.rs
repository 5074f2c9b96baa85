//! Reading one token from text. Generated *readers* handle the common cases. They leave the rare ones
//! (errors, backtracking, most text outside ASCII) to the table-driven automaton.

pub(crate) mod automaton;
pub(crate) mod contextual;
pub(crate) mod dead_ends;
pub(crate) mod features;
pub(crate) mod keywords;
pub(crate) mod layout;
pub(crate) mod scan;
pub(crate) mod twins;
mod unfinished;

use crate::lexer::features::HasFeatures;
use crate::token::{END, INVALID, Lexeme, Token, UNREAD};
use automaton::Automaton;
use dead_ends::DeadEnds;
use layout::Layout;

/// What a reader found at or after an offset: a token, its start and its end.
///
/// The token is `INVALID` if the next one is none of those that the reader looks for, and `UNREAD` if the
/// reader cannot tell. Either way, only skipped text lies before the start.
pub type Reading = (Token, usize, usize);
/// Generated code that looks for some of the tokens.
pub type Reader = fn(&str, usize) -> Reading;

/// The reader of a grammar with `extern` tokens.
pub fn read_nothing(_text: &str, at: usize) -> Reading {
    (UNREAD, at, at)
}

/// A grammar with its own lexer.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has `extern` tokens, so it cannot read text",
    label = "call the method whose name ends in `_tokens`"
)]
pub trait Lex: HasFeatures {
    /// Reads the longest match among all tokens.
    #[inline(always)]
    fn lex(text: &str, at: usize) -> Reading {
        read_nothing(text, at)
    }

    fn automaton() -> &'static Automaton;

    /// `Layout::NONE` unless the grammar has a `layout` declaration.
    #[inline(always)]
    fn layout() -> Layout {
        Layout::NONE
    }
}

/// The offset at which lexing starts: after the byte order mark, if there is one.
#[inline]
pub(crate) fn origin(text: &str) -> usize {
    const BYTE_ORDER_MARK: &str = "\u{feff}";
    if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
}

/// The first token at or after `at`, by the longest match among all tokens.
#[inline(never)]
pub(crate) fn next<L: Lex>(text: &str, mut at: usize, dead_ends: &mut DeadEnds) -> Lexeme {
    loop {
        if !(L::features().overshoots && dead_ends.extend_past(at)) {
            let (token, start, end) = L::lex(text, at);
            if token != UNREAD && token != INVALID {
                return Lexeme::new(token, start, end);
            }
            at = start;
        }
        if at == text.len() {
            return Lexeme::new(END, at, at);
        }
        let dead_ends = L::features().overshoots.then_some(&mut *dead_ends);
        match L::automaton().read(text, at, None, dead_ends) {
            (Ok(None), end) => at = end,
            (Ok(Some(token)), end) => return Lexeme::new(token, at, end),
            (Err(_), end) => return Lexeme::new(INVALID, at, end),
        }
    }
}
