//! The wording for text that is no token.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use super::ErrorKind;
use super::message::without_article;
use super::printable::{Character, Printable};
use crate::lexer::automaton::{Automaton, DEAD, LexError, START};
use crate::lexer::contextual;
use crate::machine::tables::Textbook;
use crate::token::{FIRST_TOKEN, INVALID, IndentError, Lexeme, Token, set};

pub(super) struct Wording {
    pub(super) kind: ErrorKind,
    pub(super) span: Range<usize>,
    pub(super) message: String,
}

/// [`Invalid::special`], which a grammar without a layout, scanners or `reserved` does not link.
pub(super) type Special = fn(&Invalid<'_>, LexError) -> Option<Wording>;

pub(super) struct Invalid<'a> {
    pub(super) textbook: &'static Textbook,
    pub(super) automaton: &'static Automaton,
    pub(super) text: &'a str,
    pub(super) found: Lexeme,
    /// The start of the message: "expected a or b, ".
    pub(super) wanted: &'a str,
}

impl Invalid<'_> {
    /// The wording for a character with which no token that can come starts.
    #[cold]
    pub(super) fn stray_character(&self) -> Wording {
        let Self { automaton, wanted, .. } = *self;
        let character = self.character_at(self.found.start).unwrap_or_default();
        let is_known = automaton.step(START, automaton.class(character)) != DEAD;
        let unknown = if is_known { "" } else { "unknown character " };
        self.whole(format!("{wanted}found {unknown}{}", Character(character)))
    }

    /// The wording for text that starts as a token does. None if it does not.
    #[cold]
    pub(super) fn partial_token(
        &self,
        expected: &[Token],
        special: Option<Special>,
    ) -> Option<Wording> {
        let Self { textbook, automaton, text, found: Lexeme { start, .. }, wanted } = *self;
        let fault = self.fault(expected);
        // The token could not come here even if it were finished, so its missing end is not the fault.
        if let LexError::Malformed { goal, .. } | LexError::Unterminated { goal, .. } = fault
            && goal >= FIRST_TOKEN
            && textbook.token(goal).literal.is_empty()
            && !expected.is_empty()
            && !expected.contains(&goal)
            && self.found.end == text.len()
        {
            let message =
                format!("{wanted}found {} `{}`", textbook.label(goal), self.until(self.found.end));
            return Some(Wording { kind: ErrorKind::UnexpectedToken, ..self.whole(message) });
        }
        if let Some(wording) = special.and_then(|special| special(self, fault)) {
            return Some(wording);
        }
        let LexError::Malformed { goal, at } = fault else { return None };
        let (noun, read) = (self.noun(goal), self.until(at));
        // A few letters of a keyword, or half an operator, are not called a malformed token.
        let is_token = || automaton.read(&text[..at], start, None, None).0.is_ok();
        if !textbook.token(goal).literal.is_empty()
            || (goal < FIRST_TOKEN && at - start <= 2 && !is_token())
        {
            return Some(self.whole(format!("{wanted}found `{read}`, which is not a token")));
        }
        Some(match self.character_at(at) {
            None | Some('\n' | '\r') => Wording {
                kind: ErrorKind::Unterminated,
                ..self.whole(format!("unterminated {noun} `{read}`"))
            },
            Some(stuck) => {
                self.whole(format!("malformed {noun}: {} cannot follow `{read}`", Character(stuck)))
            }
        })
    }

    /// The wording for a fault of indentation, of a scanner or of a reserved word.
    #[cold]
    pub(super) fn special(&self, fault: LexError) -> Option<Wording> {
        let unmatched = "this indentation matches no open block";
        let opened = |kind, opener: usize, message| Wording {
            kind,
            span: self.found.start..opener,
            message,
        };
        Some(match (self.found.flaw, fault) {
            (IndentError::Indentation, _) => self.whole(unmatched.into()),
            (IndentError::Tabs, _) => {
                self.whole(format!("{unmatched}: one has tabs where the other has spaces"))
            }
            (_, LexError::Reserved { end, .. }) => {
                self.whole(format!("{}found the reserved word `{}`", self.wanted, self.until(end)))
            }
            (_, LexError::Unterminated { goal: INVALID, opener }) => {
                let message = format!("unterminated `{}`: it is never closed", self.until(opener));
                opened(ErrorKind::Unterminated, opener, message)
            }
            (_, LexError::Unterminated { goal, opener }) => {
                let (noun, read) = (self.noun(goal), self.until(opener));
                let message = format!("unterminated {noun}: `{read}` is never closed");
                opened(ErrorKind::Unterminated, opener, message)
            }
            (_, LexError::Scanner { opener, length }) => {
                let is_past = length > self.text.len() - opener;
                let place =
                    if is_past { "past the end of the input" } else { "inside a character" };
                let read = self.until(opener);
                let message =
                    format!("the scanner for `{read}` returned {length}, which is {place}");
                opened(ErrorKind::Scanner, opener, message)
            }
            (_, LexError::Unknown | LexError::Malformed { .. }) => return None,
        })
    }

    /// Why the text is no token, or in a contextual grammar, none of `expected`.
    fn fault(&self, expected: &[Token]) -> LexError {
        let Self { automaton, text, found, .. } = *self;
        if found.flaw != IndentError::None {
            return LexError::Unknown;
        }
        let mut allowed = alloc::vec![0; self.textbook.width()];
        expected.iter().for_each(|&token| set(&mut allowed, token, true));
        contextual::allow_skips(automaton, &mut allowed);
        let allowed = (!automaton.alive.is_empty() && !expected.is_empty()).then_some(&allowed[..]);
        automaton.read(text, found.start, allowed, None).0.err().unwrap_or(LexError::Unknown)
    }

    /// An error of the whole lexeme.
    fn whole(&self, message: String) -> Wording {
        Wording { kind: ErrorKind::InvalidToken, span: self.found.span(), message }
    }

    /// The text from the start of the lexeme to `end`.
    fn until(&self, end: usize) -> Printable<'_> {
        Printable::short(&self.text[self.found.start..end])
    }

    fn character_at(&self, at: usize) -> Option<char> {
        self.text[at..].chars().next()
    }

    /// What to call the token that the lexer was reading.
    fn noun(&self, goal: Token) -> &'static str {
        if goal < FIRST_TOKEN { "token" } else { without_article(self.textbook.label(goal)) }
    }
}
