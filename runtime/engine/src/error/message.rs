//! The wording of errors. `#[cold]` keeps this code small, since every program links it.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::expected::{Expected, GapWording, Item, MAX_SHOWN, SHOWN_IF_CUT, Shorteners};
use super::invalid::{Invalid, Special, Wording};
use super::{Error, ErrorKind};
use crate::driver::stop::ActionError;
use crate::error::printable::Printable;
use crate::lexer::automaton::Automaton;
use crate::lexer::features::Features;
use crate::machine::tables::{Textbook, TokenData};
use crate::machine::{Config, HasTextbook, Machine};
use crate::token::{END, INVALID, Lexeme, Token};

/// Describes the tokens of one input.
#[derive(Clone, Copy)]
pub(crate) struct Describer<'a> {
    pub(crate) textbook: &'static Textbook,
    /// None for `extern` tokens.
    pub(crate) text: Option<(&'a str, &'static Automaton)>,
    shorteners: Shorteners,
    special: Option<Special>,
    partial_tokens: Option<&'static PartialTokens>,
}

/// The code for text that starts a token without being one. It is reached through pointers, so that a
/// grammar with no such text does not link it.
struct PartialTokens {
    invalid: fn(&Invalid<'_>, &[Token], Option<Special>) -> Option<Wording>,
    hides_a_name: fn(&Describer<'_>, Lexeme, &Expected) -> bool,
    unclosed_comment: fn(&Describer<'_>, &[Lexeme], &mut usize, Wanted<'_>) -> Option<Error>,
    may_become: fn(&Describer<'_>, usize, Wanted<'_>) -> bool,
}

/// Gives the tokens that can come, which are slow to find.
type Wanted<'a> = &'a mut dyn FnMut() -> Vec<Token>;

const PARTIAL_TOKENS: PartialTokens = PartialTokens {
    invalid: |invalid, expected, special| invalid.partial_token(expected, special),
    hides_a_name,
    unclosed_comment,
    may_become,
};

impl<'a> Describer<'a> {
    #[inline(always)]
    pub(crate) fn new<G: HasTextbook>(text: Option<(&'a str, &'static Automaton)>) -> Self {
        let Features { has_layout, has_scanners, is_contextual, has_partial_tokens, .. } =
            G::features();
        let special: Special = |invalid, fault| invalid.special(fault);
        let special = (has_layout || has_scanners || is_contextual).then_some(special);
        let partial_tokens = has_partial_tokens.then_some(&PARTIAL_TOKENS);
        let shorteners = Shorteners::of::<G>();
        Self { textbook: G::textbook(), text, shorteners, special, partial_tokens }
    }

    /// What may come in place of `found`.
    pub(crate) fn expected(&self, machine: &mut Machine, config: Config, found: Token) -> Expected {
        self.shorteners.describe(machine, config, found)
    }

    /// The error for the last lexeme of `recent`.
    #[cold]
    pub(crate) fn unexpected(&self, recent: &[Lexeme], mut expected: Expected) -> Error {
        let found = recent[recent.len() - 1];
        if let Some(keep_near_misses) = self.shorteners.near_misses {
            keep_near_misses(self.textbook, &mut expected, self.word_at(found));
        }
        let wanted = one_of(&expected.shown);
        let found = Lexeme { token: self.textbook.twins.plain(found.token), ..found };
        let kind =
            if found.token == END { ErrorKind::UnexpectedEnd } else { ErrorKind::UnexpectedToken };
        let plain = |message| Wording { kind, span: found.span(), message };
        let Wording { kind, span, message } = match (found.token, expected.wrong_gap) {
            (INVALID, _) => self.invalid(found, &wanted, &expected.tokens),
            (_, Some(GapWording { before, after })) => {
                let last = recent.iter().rev().skip(1).find(|last| last.start < last.end);
                let last = last.map_or("the start of input".into(), |&last| self.quoted(last));
                plain(format!("{before}{last}{after}"))
            }
            (END, None) => plain(format!("{wanted}found end of input")),
            (_, None) => {
                let hides_a_name =
                    |partial: &PartialTokens| (partial.hides_a_name)(self, found, &expected);
                let why = match expected.is_chained {
                    true => ", which cannot be chained",
                    false if self.partial_tokens.is_some_and(hides_a_name) => {
                        ", which is a keyword here"
                    }
                    false => "",
                };
                plain(format!("{wanted}found {}{why}", self.found(found)))
            }
        };
        let mut error = Error::new(kind, span, message);
        (error.0.expected, error.0.tokens) = (expected.tokens, self.textbook.tokens);
        error.0.found = found.token;
        error.0.lacks_text = self.text.is_none()
            && kind == ErrorKind::UnexpectedToken
            && !expected.is_chained
            && !is_named_by_literal(self.textbook.token(found.token));
        #[cfg(feature = "miette")]
        {
            let mut spans = recent.iter().map(|lexeme| lexeme.span());
            error.0.last_text = spans.rfind(|span| !span.is_empty());
        }
        error
    }

    /// The error for a comment that never ends, and whose start was read as one of the `recent` tokens.
    /// No such comment starts before `clear`, which this moves on. `expected` gives the tokens that can come
    /// in place of the last of `recent`.
    pub(crate) fn unclosed_comment(
        &self,
        recent: &[Lexeme],
        clear: &mut usize,
        expected: Wanted<'_>,
    ) -> Option<Error> {
        (self.partial_tokens?.unclosed_comment)(self, recent, clear, expected)
    }

    /// Whether more text could turn the text from `start` on into one of the `expected` tokens.
    pub(crate) fn may_become(&self, start: usize, expected: Wanted<'_>) -> bool {
        self.partial_tokens.is_some_and(|partial| (partial.may_become)(self, start, expected))
    }

    /// The text of a lexeme. If it is no token, or only the start of a word, the whole word there.
    fn word_at(&self, found: Lexeme) -> &'a str {
        let Some((text, _)) = self.text else { return self.textbook.token(found.token).literal };
        let letters =
            text[found.start..].bytes().take(64).take_while(u8::is_ascii_alphanumeric).count();
        &text[found.start..found.end.max(found.start + letters)]
    }

    /// A token that recovery made up.
    pub(crate) fn invented(&self, token: Token) -> String {
        let data = self.textbook.token(token);
        if data.literal.is_empty() {
            self.textbook.label(token).to_string()
        } else {
            format!("`{}`", Printable::short(data.literal))
        }
    }

    /// A token of the input, by its text if that is known.
    #[cold]
    pub(crate) fn quoted(&self, lexeme: Lexeme) -> String {
        match self.text {
            Some((text, _)) if lexeme.start < lexeme.end => {
                format!("`{}`", Printable::short(&text[lexeme.span()]))
            }
            _ => self.invented(lexeme.token),
        }
    }

    /// The token at fault: its label, and its text if that says more.
    #[cold]
    fn found(&self, lexeme: Lexeme) -> String {
        let data = self.textbook.token(lexeme.token);
        let is_blank = self.text.is_none_or(|(text, _)| {
            text[lexeme.span()].bytes().all(|byte| byte.is_ascii_whitespace())
        });
        if is_blank || is_named_by_literal(data) {
            self.textbook.label(lexeme.token).to_string()
        } else {
            format!("{} {}", self.textbook.label(lexeme.token), self.quoted(lexeme))
        }
    }

    fn invalid(&self, found: Lexeme, wanted: &str, expected: &[Token]) -> Wording {
        let Some((text, automaton)) = self.text else {
            let message = format!("{wanted}found an invalid token");
            return Wording { kind: ErrorKind::InvalidToken, span: found.span(), message };
        };
        let invalid = Invalid { textbook: self.textbook, automaton, text, found, wanted };
        let partial = self
            .partial_tokens
            .and_then(|partial| (partial.invalid)(&invalid, expected, self.special));
        partial.unwrap_or_else(|| invalid.stray_character())
    }
}

/// Whether `found` is a keyword whose text also fits a token that the message asks for.
fn hides_a_name(describer: &Describer<'_>, found: Lexeme, expected: &Expected) -> bool {
    let host = describer.text.and_then(|(text, automaton)| automaton.host(&text[found.span()]));
    host.is_some_and(|host| {
        host != found.token
            && expected.tokens.contains(&host)
            && expected.shown.iter().any(|item| item.name == describer.textbook.label(host))
    })
}

#[cold]
fn unclosed_comment(
    describer: &Describer<'_>,
    recent: &[Lexeme],
    clear: &mut usize,
    expected: Wanted<'_>,
) -> Option<Error> {
    let (text, automaton) = describer.text?;
    let opener = automaton.unclosed_comment(text, recent, clear)?;
    let message =
        format!("unterminated `{}`: it is never closed", Printable::short(&text[opener.start..]));
    let mut error = Error::new(ErrorKind::Unterminated, opener.start..text.len(), message);
    if recent.last().is_some_and(|found| found.start == opener.start) {
        (error.0.expected, error.0.tokens) = (expected(), describer.textbook.tokens);
    }
    Some(error)
}

fn may_become(describer: &Describer<'_>, start: usize, expected: Wanted<'_>) -> bool {
    let literal = |token: Token| describer.textbook.token(token).literal;
    describer
        .text
        .is_some_and(|(text, automaton)| automaton.may_become(text, start, expected, &literal))
}

#[cold]
pub(crate) fn too_deep(span: Range<usize>, limit: usize) -> Error {
    let message = format!("the input is nested too deeply (the limit is {limit} levels)");
    Error::new(ErrorKind::TooDeep, span, message)
}

#[cold]
pub(crate) fn too_ambiguous(span: Range<usize>) -> Error {
    let message = "the input up to here can be read in too many ways to follow them all";
    Error::new(ErrorKind::TooAmbiguous, span, message.into())
}

#[cold]
pub(crate) fn action_failed(span: Range<usize>, source: ActionError) -> Error {
    let mut error = Error::new(ErrorKind::Action, span, String::new());
    error.set_source(source);
    error
}

/// Whether the token has no declared name, so that its name is its literal in double quotes.
fn is_named_by_literal(token: &TokenData) -> bool {
    token.name.starts_with('"')
}

/// A label such as "a string" reads badly after "missing" or "unterminated".
pub(crate) fn without_article(label: &str) -> &str {
    label.strip_prefix("a ").or(label.strip_prefix("an ")).unwrap_or(label)
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The start of a message: "expected a, b or c, ".
#[cold]
fn one_of(items: &[Item]) -> String {
    let mut words = String::new();
    let shown = if items.len() > MAX_SHOWN { SHOWN_IF_CUT } else { items.len() };
    for (index, item) in items[..shown].iter().enumerate() {
        words += match index {
            0 => "expected ",
            _ if index + 1 == items.len() => " or ",
            _ => ", ",
        };
        words += item.name;
    }
    if shown < items.len() {
        words += &format!(" or one of {} more", items.len() - shown);
    }
    if !items.is_empty() {
        words += ", ";
    }
    words
}
