//! Which opening bracket an error should also point at.

use alloc::vec::Vec;
use core::num::NonZeroU32;

use crate::derivation::{Edit, EditKind};
use crate::error::Error;
use crate::machine::tables::{Bracket, Textbook};
use crate::token::lexemes::{Lexemes, reserve_sparingly};
use crate::token::{END, Lexeme, Token};

pub(super) fn closes(textbook: &Textbook, opener: Token, token: Token) -> bool {
    textbook.token(opener).bracket == Bracket::Opens(textbook.twins.plain(token))
}

/// Makes `error` point at `opener`, the innermost open bracket, if the input ends inside it, if another kind
/// of bracket closes it, or if nothing but its closer could have come.
pub(super) fn annotate(textbook: &Textbook, opener: Lexeme, found: Token, error: &mut Error) {
    let bracket = textbook.token(opener.token).bracket;
    debug_assert!(matches!(bracket, Bracket::Opens(_)));
    let Bracket::Opens(closer) = bracket else { return };
    let found = textbook.twins.plain(found);
    let other_closer = textbook.token(found).bracket == Bracket::Closes && found != closer;
    // An opener that recovery made up has no text to point at.
    if (found == END || other_closer || error.expects_only(closer)) && opener.start < opener.end {
        error.set_opener(opener.span(), textbook.token(opener.token).literal);
    }
}

/// The open brackets of a run, as a log that can be cut when the run goes back. It is only brought up to
/// date at errors, so valid input does not pay for it.
#[derive(Default)]
pub(super) struct BracketLog {
    lexemes_seen: usize,
    edits_seen: usize,
    entries: Vec<Entry>,
}

/// A bracket that was opened or closed.
#[derive(Clone, Copy)]
struct Entry {
    /// The numbers of lexemes and of edits before it, added up.
    time: u32,
    token: Token,
    /// The index of its lexeme, unless `is_invented`.
    lexeme: u32,
    is_invented: bool,
    /// One more than the index of the entry for the innermost bracket that is open after this entry.
    innermost: Option<NonZeroU32>,
}

impl BracketLog {
    /// The innermost bracket that is open after all the `lexemes` and `edits`.
    pub(super) fn innermost(
        &mut self,
        textbook: &Textbook,
        lexemes: &Lexemes,
        edits: &[Edit],
    ) -> Option<Lexeme> {
        loop {
            let (lexeme, edit) = (self.lexemes_seen, self.edits_seen);
            let (token, is_invented) = match edits.get(edit).filter(|edit| edit.lexeme == lexeme) {
                Some(Edit { kind, .. }) => {
                    self.lexemes_seen += usize::from(*kind == EditKind::Skip);
                    self.edits_seen += 1;
                    let EditKind::Invent(token) = *kind else { continue };
                    (token, true)
                }
                None if lexeme == lexemes.len() => break,
                None => {
                    self.lexemes_seen += 1;
                    (lexemes.tokens[lexeme], false)
                }
            };
            let innermost = match (textbook.token(token).bracket, self.opener()) {
                (Bracket::Opens(_), _) => NonZeroU32::new(self.entries.len() as u32 + 1),
                (_, Some(index)) if closes(textbook, self.entries[index].token, token) => {
                    self.entries[..index].last().and_then(|before| before.innermost)
                }
                _ => continue,
            };
            let (time, lexeme) = ((lexeme + edit) as u32, lexeme as u32);
            reserve_sparingly(&mut self.entries, 1);
            self.entries.push(Entry { time, token, lexeme, is_invented, innermost });
        }
        let Entry { token, lexeme, is_invented, .. } = self.entries[self.opener()?];
        Some(if is_invented { Lexeme::new(token, 0, 0) } else { lexemes.get(lexeme as usize) })
    }

    pub(super) fn go_back(&mut self, lexemes: usize, edits: usize) {
        while self.entries.pop_if(|entry| entry.time as usize >= lexemes + edits).is_some() {}
        (self.lexemes_seen, self.edits_seen) =
            (self.lexemes_seen, self.edits_seen).min((lexemes, edits));
    }

    /// The index of the entry for the innermost open bracket.
    fn opener(&self) -> Option<usize> {
        Some(self.entries.last()?.innermost?.get() as usize - 1)
    }
}
