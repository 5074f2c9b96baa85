//! Reading only the tokens that can come next.

use alloc::vec;

use super::automaton::{Automaton, Fault};
use super::dead_ends::DeadEnds;
use crate::token::{END, INVALID, Lexeme, Token, has, set};

/// Turns the tokens that the parser expects into those that the automaton may read.
pub(crate) fn allow_skips(automaton: &Automaton, tokens: &mut [u64]) {
    set(tokens, INVALID, !automaton.no_skip.meets(automaton.sets, tokens));
}

/// The first token at or after `at`. If none of `allowed` is there, it is one that the parser will
/// refuse.
pub(crate) fn next(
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

/// A token whose match is a reserved word does not match at all, so a shorter one may.
fn read(
    automaton: &Automaton,
    text: &str,
    at: usize,
    allowed: &[u64],
    dead_ends: &mut DeadEnds,
) -> (Result<Option<Token>, Fault>, usize) {
    let first = automaton.read(text, at, Some(allowed), Some(dead_ends));
    let (mut found, mut rest) = (first, None);
    while let (Err(Fault::Reserved { from, .. }), _) = found {
        let rest = rest.get_or_insert_with(|| allowed.to_vec());
        set(rest, from, false);
        found = automaton.read(text, at, Some(rest), Some(dead_ends));
    }
    if found.0.is_ok() { found } else { first }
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
