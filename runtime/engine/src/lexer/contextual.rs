//! Reading only the tokens that can come next.

use alloc::vec;

use super::Lex;
use super::automaton::{Automaton, Fault, Word};
use super::dead_ends::DeadEnds;
use super::scan::may_be_word;
use crate::token::{END, FIRST_TOKEN, INVALID, Lexeme, Token, has, set};

const SPARE_BYTES: usize = 4096;

/// Turns the tokens that the parser expects into those that the automaton may read.
#[inline]
pub(crate) fn allow_skips(automaton: &Automaton, tokens: &mut [u64]) {
    set(tokens, INVALID, !automaton.no_skip.meets(automaton.sets, tokens));
}

/// Whether generated code may look for the longest match among all tokens. That is also the longest among
/// those allowed, if it is one of them. `wasted` counts the bytes that it has read in vain, and bounding
/// those keeps the time linear.
#[inline(always)]
pub(crate) fn may_try(at: usize, wasted: usize) -> bool {
    wasted <= at + SPARE_BYTES
}

/// Whether generated code has found a token, and not a keyword that stops in the middle of a word.
#[inline(always)]
pub(crate) fn is_whole(automaton: &Automaton, text: &str, token: Token, end: usize) -> bool {
    let Some(word) = automaton.words.get(usize::from(token)) else { return false };
    let splits_word =
        matches!(word, Word::Reserved | Word::Or(_)) & may_be_word(text.as_bytes(), end);
    (token >= FIRST_TOKEN) & !splits_word
}

/// The first token at or after `at`. If none of `allowed` is there, it is one that the parser will
/// refuse.
#[inline(always)]
pub(crate) fn next<L: Lex>(
    text: &str,
    mut at: usize,
    allowed: &[u64],
    (dead_ends, wasted): (&mut DeadEnds, &mut usize),
) -> Lexeme {
    if may_try(at, *wasted) {
        let (longest, start, end) = L::lex(text, at);
        if start == at || has(allowed, INVALID) {
            if is_whole(L::automaton(), text, longest, end) {
                match L::automaton().words[usize::from(longest)] {
                    _ if has(allowed, longest) => return Lexeme::new(longest, start, end),
                    Word::Or(name) if has(allowed, name) => return Lexeme::new(name, start, end),
                    _ => {}
                }
            }
            at = start;
        }
        *wasted += end - at;
    }
    by_automaton(L::automaton(), text, at, allowed, dead_ends)
}

/// The first token at or after `at`, if no set of allowed tokens could make it another.
#[inline(never)]
pub(crate) fn unmistakable<L: Lex>(text: &str, at: usize, wasted: &mut usize) -> Option<Lexeme> {
    if !may_try(at, *wasted) {
        return None;
    }
    let (automaton, (token, start, end)) = (L::automaton(), L::lex(text, at));
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let holds = || match automaton.words[usize::from(token)] {
        Word::Name => text.as_bytes()[start..end].iter().all(is_plain),
        _ => token == END || is_whole(automaton, text, token, end),
    };
    if automaton.unmistakable.contains(automaton.sets, token) && holds() {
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
        match read(automaton, text, at, allowed, dead_ends) {
            (Ok(None), end) => at = end,
            (Ok(Some(token)), end) => return Lexeme::new(token, at, end),
            (Err(fault), end) => {
                let invalid = Lexeme::new(INVALID, at, end);
                let seen = as_seen(automaton, text, at, fault, allowed.len(), dead_ends);
                return seen.filter(|seen| !has(allowed, seen.token)).unwrap_or(invalid);
            }
        }
    }
    Lexeme::new(END, at, at)
}

/// A token whose match is a reserved word does not match at all, so a shorter one may. Nor does a keyword
/// that is the start of a name.
fn read(
    automaton: &Automaton,
    text: &str,
    at: usize,
    allowed: &[u64],
    dead_ends: &mut DeadEnds,
) -> (Result<Option<Token>, Fault>, usize) {
    let mut found = automaton.read(text, at, Some(allowed), Some(dead_ends));
    let (mut fault, mut rest) = (None, None);
    loop {
        let ruled_out = match found {
            (Err(Fault::Reserved { from, .. }), _) => {
                fault = fault.or(Some(found));
                from
            }
            (Ok(Some(token)), end) if starts_a_name(automaton, &text[at..], token, end - at) => {
                token
            }
            (Ok(_), _) => return found,
            (Err(_), _) => return fault.unwrap_or(found),
        };
        let rest = rest.get_or_insert_with(|| allowed.to_vec());
        set(rest, ruled_out, false);
        found = automaton.read(text, at, Some(rest), Some(dead_ends));
    }
}

fn starts_a_name(automaton: &Automaton, text: &str, token: Token, length: usize) -> bool {
    if !automaton.in_names.contains(automaton.sets, token) {
        return false;
    }
    let mut names = vec![0; automaton.words.len().div_ceil(64)];
    automaton.names.add_to(automaton.sets, &mut names);
    automaton.longest(text, 0, Some(&names), None).is_ok_and(|(_, end)| end > length)
}

/// The token that a reader would see, unless an expected one got further before it went wrong.
#[cold]
fn as_seen(
    automaton: &Automaton,
    text: &str,
    start: usize,
    fault: Fault,
    width: usize,
    dead_ends: &mut DeadEnds,
) -> Option<Lexeme> {
    let reached = match fault {
        Fault::Unknown => start,
        Fault::Malformed { at, .. } | Fault::Reserved { end: at, .. } => at,
        Fault::Unterminated { .. } | Fault::Scanner { .. } => return None,
    };
    let mut visible = vec![0; width];
    automaton.visible.add_to(automaton.sets, &mut visible);
    match automaton.read(text, start, Some(&visible), Some(dead_ends)) {
        (Ok(Some(token)), end) if end >= reached => Some(Lexeme::new(token, start, end)),
        _ => None,
    }
}
