//! The lexer of a contextual grammar, which reads only the tokens that the parser allows.
//!
//! The reader of all tokens goes first, since it is fast: if the longest match among all tokens is allowed,
//! it is also the longest among the allowed ones. Otherwise the automaton reads with the allowed set.

use alloc::vec;

use super::Lex;
use super::automaton::{Automaton, LexError, Lexed, SKIP, Word};
use super::dead_ends::DeadEnds;
use super::scan::may_be_word;
use crate::token::{END, FIRST_TOKEN, INVALID, Lexeme, Token, has, set};

/// How many bytes the reader of all tokens may waste, beyond one for each byte of input so far.
const WASTE_ALLOWANCE: usize = 4096;

/// Makes the expected `tokens` hold [`SKIP`] exactly if none of them forbids skipping.
#[inline]
pub(crate) fn allow_skips(automaton: &Automaton, tokens: &mut [u64]) {
    set(tokens, SKIP, !automaton.no_skip.intersects(automaton.sets, tokens));
}

/// Whether the reader of all tokens may go first. `wasted` counts the bytes that it has read for matches that
/// were not used, and bounding those keeps the time linear.
#[inline(always)]
pub(crate) fn may_use_reader(at: usize, wasted: usize) -> bool {
    wasted <= at + WASTE_ALLOWANCE
}

/// Whether a reader's result is one of the grammar's tokens, and not a keyword that ends inside a word.
#[inline(always)]
pub(crate) fn is_whole_token(automaton: &Automaton, text: &str, token: Token, end: usize) -> bool {
    let Some(word) = automaton.words.get(usize::from(token)) else { return false };
    let splits_word =
        matches!(word, Word::Reserved | Word::Soft(_)) & may_be_word(text.as_bytes(), end);
    (token >= FIRST_TOKEN) & !splits_word
}

/// The first token at or after `at`. If none of `allowed` is there, the parser will refuse the result.
#[inline(always)]
pub(crate) fn next<L: Lex>(
    text: &str,
    mut at: usize,
    allowed: &[u64],
    dead_ends: &mut DeadEnds,
    wasted: &mut usize,
) -> Lexeme {
    if may_use_reader(at, *wasted) {
        let (longest, start, end) = L::lex(text, at);
        if start == at || has(allowed, SKIP) {
            if is_whole_token(L::automaton(), text, longest, end) {
                match L::automaton().words[usize::from(longest)] {
                    _ if has(allowed, longest) => return Lexeme::new(longest, start, end),
                    Word::Soft(name) if has(allowed, name) => return Lexeme::new(name, start, end),
                    _ => {}
                }
            }
            at = start;
        }
        *wasted += end - at;
    }
    by_automaton(L::automaton(), text, at, allowed, dead_ends)
}

/// The first token at or after `at`, if it is the same whichever tokens are allowed.
#[inline(never)]
pub(crate) fn unmistakable<L: Lex>(text: &str, at: usize, wasted: &mut usize) -> Option<Lexeme> {
    if !may_use_reader(at, *wasted) {
        return None;
    }
    let automaton = L::automaton();
    let (token, start, end) = L::lex(text, at);
    let is_word_byte = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let text_qualifies = || match automaton.words[usize::from(token)] {
        Word::Name => text.as_bytes()[start..end].iter().all(is_word_byte),
        _ => token == END || is_whole_token(automaton, text, token, end),
    };
    if automaton.unmistakable.contains(automaton.sets, token) && text_qualifies() {
        return Some(Lexeme::new(token, start, end));
    }
    *wasted += end - start;
    None
}

#[inline(never)]
fn by_automaton(
    automaton: &Automaton,
    text: &str,
    mut at: usize,
    allowed: &[u64],
    dead_ends: &mut DeadEnds,
) -> Lexeme {
    while at < text.len() {
        match read_allowed(automaton, text, at, allowed, dead_ends) {
            (Ok(None), end) => at = end,
            (Ok(Some(token)), end) => return Lexeme::new(token, at, end),
            (Err(fault), end) => {
                let invalid = Lexeme::new(INVALID, at, end);
                let seen = unexpected_token(automaton, text, at, fault, allowed.len(), dead_ends);
                return seen.filter(|seen| !has(allowed, seen.token)).unwrap_or(invalid);
            }
        }
    }
    Lexeme::new(END, at, at)
}

/// [`Automaton::read`], but two kinds of match do not count: a name that is a reserved word, and a keyword
/// that is the start of a name. That token is then ruled out, so that a shorter one can match.
fn read_allowed(
    automaton: &Automaton,
    text: &str,
    at: usize,
    allowed: &[u64],
    dead_ends: &mut DeadEnds,
) -> Lexed {
    let mut found = automaton.read(text, at, Some(allowed), Some(dead_ends));
    let (mut reserved_fault, mut remaining) = (None, None);
    loop {
        let ruled_out = match found {
            (Err(LexError::Reserved { from, .. }), _) => {
                reserved_fault = reserved_fault.or(Some(found));
                from
            }
            (Ok(Some(token)), end) if starts_a_name(automaton, &text[at..], token, end - at) => {
                token
            }
            (Ok(_), _) => return found,
            (Err(_), _) => return reserved_fault.unwrap_or(found),
        };
        let remaining = remaining.get_or_insert_with(|| allowed.to_vec());
        set(remaining, ruled_out, false);
        found = automaton.read(text, at, Some(remaining), Some(dead_ends));
    }
}

/// Whether `token`, which takes `length` bytes of `text`, is a keyword at the start of a longer name.
fn starts_a_name(automaton: &Automaton, text: &str, token: Token, length: usize) -> bool {
    if !automaton.in_names.contains(automaton.sets, token) {
        return false;
    }
    let mut names = vec![0; automaton.words.len().div_ceil(64)];
    automaton.names.add_to(automaton.sets, &mut names);
    automaton.longest(text, 0, Some(&names), None).is_ok_and(|(_, end)| end > length)
}

/// For text that is no allowed token: the token that a person would take it for, which makes a better
/// message. None if an allowed token got further before it went wrong.
#[cold]
fn unexpected_token(
    automaton: &Automaton,
    text: &str,
    start: usize,
    fault: LexError,
    width: usize,
    dead_ends: &mut DeadEnds,
) -> Option<Lexeme> {
    let reached = match fault {
        LexError::Unknown => start,
        LexError::Malformed { at, .. } | LexError::Reserved { end: at, .. } => at,
        LexError::Unterminated { .. } | LexError::Scanner { .. } => return None,
    };
    let mut visible = vec![0; width];
    automaton.visible.add_to(automaton.sets, &mut visible);
    match automaton.read(text, start, Some(&visible), Some(dead_ends)) {
        (Ok(Some(token)), end) if end >= reached => Some(Lexeme::new(token, start, end)),
        _ => None,
    }
}
