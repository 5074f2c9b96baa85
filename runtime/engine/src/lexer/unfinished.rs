//! Whether more text could change the tokens near the end of a text, for input that arrives in pieces.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::automaton::{Accept, Automaton, DEAD, LexError, LexState, SKIP};
use super::dead_ends::STRIDE;
use crate::token::{FIRST_TOKEN, INVALID, Token};

/// Keywords are assumed to have at most this many bytes.
const MAX_KEYWORD_LEN: usize = 256;

impl Automaton {
    /// Tokens that end before this offset are read without reaching the end of the text, unless the lexer
    /// records a dead end. Without looping, the automaton passes each state once, at up to four bytes for a
    /// character. A loop that lasts a few strides is recorded.
    pub(crate) fn unfinished_from(&self, text: &str) -> usize {
        text.len().saturating_sub(4 * self.states.len() + 3 * STRIDE)
    }

    /// The state after reading from `start` to the end of the text, unless the automaton gets stuck before.
    fn state_at_end(&self, text: &str, start: usize) -> Option<&LexState> {
        self.run(self.start_state(text, start), &text[start..])
    }

    /// Whether more text could change the token that was read at `span`.
    #[cold]
    pub(crate) fn may_grow(&self, text: &str, span: Range<usize>) -> bool {
        // A scanner may have stopped only because the text did.
        let is_scanned =
            || matches!(self.longest(text, span.start, None, None), Ok((Accept::Scan(..), _)));
        span.end == text.len() && is_scanned()
            || self.state_at_end(text, span.start).is_some_and(|state| {
                state.moves.of(self.moves).iter().any(|&(_, target)| target != DEAD)
                    || state.accepts.of(self.accepts).iter().any(|(_, unless)| !unless.is_empty())
            })
    }

    /// Whether the first token after `at` stays the same however the text goes on. None if there is no token.
    pub(crate) fn next_is_final(&self, text: &str, mut at: usize) -> Option<bool> {
        while at < text.len() {
            // A token this long is no keyword. If it can become no other token, its end does not matter.
            let far = (at + MAX_KEYWORD_LEN..text.len()).find(|&end| text.is_char_boundary(end));
            let state = far.and_then(|end| self.state_at_end(&text[..end], at));
            if state.is_some_and(|state| state.goal >= FIRST_TOKEN && !state.accepts.is_empty()) {
                return Some(true);
            }
            match self.read(text, at, None, None) {
                (Ok(None), end) if end == text.len() || !self.may_grow(text, at..end) => at = end,
                (_, end) => return Some(!self.may_grow(text, at..end)),
            }
        }
        None
    }

    /// Whether the next token is final from every offset in `gap`, its end included. False for a long gap,
    /// which would take too long to try.
    pub(crate) fn gap_is_final(&self, text: &str, gap: Range<usize>) -> bool {
        let is_final = |at| self.next_is_final(text, at) == Some(true);
        gap.len() <= MAX_KEYWORD_LEN
            && (gap.start..=gap.end).filter(|&at| text.is_char_boundary(at)).all(is_final)
    }

    /// Whether more text could make `text[start..]` one of the `expected` tokens, or skipped text. `literal`
    /// gives a token's only spelling, or "".
    #[cold]
    pub(crate) fn may_become(
        &self,
        text: &str,
        start: usize,
        expected: &mut dyn FnMut() -> Vec<Token>,
        literal: &dyn Fn(Token) -> &'static str,
    ) -> bool {
        let is_wanted = |expected: &[Token], token: Token| {
            if token == SKIP { !expected.is_empty() } else { expected.contains(&token) }
        };
        if let (Err(LexError::Unterminated { goal, .. }), _) = self.read(text, start, None, None) {
            return is_wanted(&expected(), goal);
        }
        let Some(state) = self.state_at_end(text, start) else { return false };
        let (expected, rest) = (expected(), &text.as_bytes()[start..]);
        // Most keywords are not in the automaton, but are looked up after a name.
        let completes_keyword = |&token: &Token| {
            let ending =
                literal(token).as_bytes().get(rest.len()..).filter(|ending| !ending.is_empty());
            ending.is_some_and(|ending| {
                (self.keyword)(&[rest, ending].concat(), 0, rest.len() + ending.len(), INVALID)
                    == token
            })
        };
        // A `(?!…)` holds at the end of the text. If more text breaks it, a shorter token is read.
        let is_literal_prefix = |&token: &Token| {
            !literal(token).is_empty() && rest.starts_with(literal(token).as_bytes())
        };
        let accepts = state.accepts.of(self.accepts);
        if accepts.first().is_some_and(|(_, unless)| !unless.is_empty())
            && expected.iter().any(is_literal_prefix)
        {
            return true;
        }
        // Look for a wanted match among all states that more text can lead to.
        let (mut todo, mut seen) = (vec![state], vec![false; self.states.len()]);
        while let Some(state) = todo.pop() {
            for &(_, target) in state.moves.of(self.moves) {
                if target != DEAD && !core::mem::replace(&mut seen[usize::from(target)], true) {
                    let next = self.state(target);
                    todo.push(next);
                    // Unless the grammar is contextual, the best match hides the others.
                    let count = if self.alive.is_empty() { 1 } else { usize::MAX };
                    let mut accepts = next.accepts.of(self.accepts).iter().take(count);
                    if accepts.any(|(accept, _)| is_wanted(&expected, accept.token())) {
                        return true;
                    }
                }
            }
        }
        expected.iter().any(completes_keyword)
    }
}
