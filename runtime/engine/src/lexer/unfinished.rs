//! What a token near the end of a text could be if more text came.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::automaton::{Accept, Automaton, Fault, StateId};
use super::dead_ends::STRIDE;
use crate::token::{FIRST_TOKEN, INVALID, Token};

/// In bytes. Nobody writes a longer one.
const LONGEST_KEYWORD: usize = 256;

impl Automaton {
    /// To read a token that ends before this offset, the lexer does not look at the end of the text, unless
    /// it notes a dead end. Without a loop it can only pass each state once, and a character has up to four bytes.
    pub(crate) fn unfinished_from(&self, text: &str) -> usize {
        text.len().saturating_sub(4 * self.states.len() + 3 * STRIDE)
    }

    /// The state at the end of the text, unless no token or skipped text from `start` gets that far.
    fn state_at_end(&self, text: &str, start: usize) -> Option<StateId> {
        let first = if start == super::origin(text) { self.first } else { 0 };
        text[start..].chars().try_fold(first, |state, character| {
            Some(self.step(state, self.class(character))).filter(|&next| next != 0)
        })
    }

    /// Whether more text could change what is read at the start of `span`, where a token has been read.
    #[cold]
    pub(crate) fn may_grow(&self, text: &str, span: Range<usize>) -> bool {
        // A scanner may have stopped only because the text did.
        let is_scanned =
            || matches!(self.longest(text, span.start, None, None), Ok((Accept::Scan(..), _)));
        span.end == text.len() && is_scanned()
            || self.state_at_end(text, span.start).is_some_and(|state| {
                let state = self.state(state);
                state.moves.of(self.moves).iter().any(|run| run.1 != 0)
                    || state.accepts.of(self.accepts).iter().any(|(_, unless)| !unless.is_empty())
            })
    }

    /// Whether more text could not change which token comes after `at`. None if there is no token.
    pub(crate) fn next_is_final(&self, text: &str, mut at: usize) -> Option<bool> {
        while at < text.len() {
            // A token this long is no keyword, and if it can only go on as itself, its end does not matter.
            let seen = (at + LONGEST_KEYWORD..text.len()).find(|&end| text.is_char_boundary(end));
            let state = seen
                .and_then(|end| self.state_at_end(&text[..end], at))
                .map(|state| self.state(state));
            if state
                .is_some_and(|state| state.goal >= FIRST_TOKEN && state.accepts.0 < state.accepts.1)
            {
                return Some(true);
            }
            match self.read(text, at, None, None) {
                (Ok(None), end) if end == text.len() || !self.may_grow(text, at..end) => at = end,
                (_, end) => return Some(!self.may_grow(text, at..end)),
            }
        }
        None
    }

    /// Whether nothing that starts in a short gap, or right after it, could go on past the end of the text.
    pub(crate) fn gap_is_final(&self, text: &str, gap: Range<usize>) -> bool {
        let is_final = |at| self.next_is_final(text, at) == Some(true);
        gap.len() <= LONGEST_KEYWORD
            && (gap.start..=gap.end).filter(|&at| text.is_char_boundary(at)).all(is_final)
    }

    /// Whether more text could make all from `start` on one of the `expected` tokens, or skipped text.
    #[cold]
    pub(crate) fn may_become(
        &self,
        text: &str,
        start: usize,
        expected: &mut dyn FnMut() -> Vec<Token>,
        literal: &dyn Fn(Token) -> &'static str,
    ) -> bool {
        let is_wanted = |expected: &[Token], token: Token| {
            if token == INVALID { !expected.is_empty() } else { expected.contains(&token) }
        };
        if let (Err(Fault::Unterminated { goal, .. }), _) = self.read(text, start, None, None) {
            return is_wanted(&expected(), goal);
        }
        let Some(state) = self.state_at_end(text, start) else { return false };
        let (expected, rest) = (expected(), &text.as_bytes()[start..]);
        // Most keywords are not in the automaton, but are looked up after a name.
        let completes = |&token: &Token| {
            let ending =
                literal(token).as_bytes().get(rest.len()..).filter(|ending| !ending.is_empty());
            ending.is_some_and(|ending| {
                (self.keyword)(&[rest, ending].concat(), 0, rest.len() + ending.len(), INVALID)
                    == token
            })
        };
        // A `(?!…)` holds at the end of the text. If more text breaks it, a shorter token is read.
        let is_shorter = |&token: &Token| {
            !literal(token).is_empty() && rest.starts_with(literal(token).as_bytes())
        };
        let accepts = self.state(state).accepts.of(self.accepts);
        if accepts.first().is_some_and(|(_, unless)| !unless.is_empty())
            && expected.iter().any(is_shorter)
        {
            return true;
        }
        let (mut todo, mut seen) = (vec![state], vec![false; self.states.len()]);
        while let Some(state) = todo.pop() {
            for &(_, next) in self.state(state).moves.of(self.moves) {
                if next != 0 && !core::mem::replace(&mut seen[usize::from(next)], true) {
                    todo.push(next);
                    // Unless the grammar is contextual, the best match hides the others.
                    let count = if self.alive.is_empty() { 1 } else { usize::MAX };
                    let mut accepts = self.state(next).accepts.of(self.accepts).iter().take(count);
                    if accepts.any(|(accept, _)| is_wanted(&expected, accept.token())) {
                        return true;
                    }
                }
            }
        }
        expected.iter().any(completes)
    }
}
