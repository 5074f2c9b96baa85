//! Errors in a parser's input.

#[cfg(feature = "miette")]
mod diagnostic;
pub(crate) mod expected;
mod invalid;
pub(crate) mod message;
mod position;
pub(crate) mod printable;
#[cfg(feature = "render")]
mod render;
pub(crate) mod spelling;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use core::ops::Range;

use crate::driver::stop::ActionError;
use crate::error::printable::Printable;
use crate::machine::tables::TokenData;
use crate::token::{INVALID, Token};
use position::LineColumn;
pub(crate) use position::Locator;

#[cfg(target_has_atomic = "ptr")]
type Source = alloc::sync::Arc<ActionError>;
#[cfg(not(target_has_atomic = "ptr"))]
type Source = Box<ActionError>;

/// A fault in the input, with its place. It prints on one line, as `3:7: expected …, found …`.
///
/// It is `Clone` on every target that has atomic pointers.
#[cfg_attr(target_has_atomic = "ptr", derive(Clone))]
pub struct Error(Box<Details>);

/// What sort of fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token that cannot come here. Input after the end of a sentence is one.
    UnexpectedToken,
    /// The input ended too early.
    UnexpectedEnd,
    /// Text that is no token, or an `Err` from an `extern` lexer.
    InvalidToken,
    /// A token that has a start but no end, such as an unclosed string or comment.
    Unterminated,
    /// A scanner returned a length past the end of the input or inside a character.
    Scanner,
    /// The input nests deeper than [`max_depth`](crate::Parser::max_depth) allows.
    TooDeep,
    /// A `=>?` action failed. Its error is the [`source`](core::error::Error::source).
    Action,
    /// The search of `#[lookahead(*)]` ran out of its budget, because the input can be read in very
    /// many ways.
    TooAmbiguous,
}

#[cfg_attr(target_has_atomic = "ptr", derive(Clone))]
struct Details {
    kind: ErrorKind,
    at: Location,
    message: String,
    /// Indices into `tokens`. Names would take eight times the room, and there can be many errors.
    expected: Vec<Token>,
    tokens: &'static [TokenData],
    /// An unclosed opener, and its literal.
    opener: Option<(Location, &'static str)>,
    assumed: Option<Assumption>,
    source: Option<Source>,
    /// `INVALID` if no token is at fault.
    found: Token,
    /// Whether the message ends with the name of an `extern` token, whose text is not known yet.
    lacks_text: bool,
    is_incomplete: bool,
    /// The last token up to the error that is not empty. miette cannot mark the end of input.
    #[cfg(feature = "miette")]
    last_text: Option<Range<usize>>,
}

#[derive(Clone, PartialEq, Eq)]
struct Location {
    span: Range<usize>,
    position: LineColumn,
}

impl Location {
    /// Until a [`Locator`] has seen the text, all input counts as one line.
    fn new(span: Range<usize>) -> Self {
        Self { position: LineColumn { line: 1, column: span.start.saturating_add(1) }, span }
    }
}

/// What recovery assumed in order to go on.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Assumption {
    words: String,
    /// None if the assumption is about the place of the error.
    elsewhere: Option<Location>,
}

impl Assumption {
    pub(crate) fn new(words: String, elsewhere: Option<Range<usize>>) -> Self {
        Self { words, elsewhere: elsewhere.map(Location::new) }
    }
}

impl Error {
    /// What sort of fault this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes at fault: the unexpected token, or all of an alternative whose action failed.
    pub fn span(&self) -> Range<usize> {
        self.0.at.span.clone()
    }

    /// The line on which the span starts, from 1.
    pub fn line(&self) -> usize {
        self.0.at.position.line
    }

    /// The column at which the span starts, from 1, in characters.
    pub fn column(&self) -> usize {
        self.0.at.position.column
    }

    /// The names of exactly those tokens that could have come here.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = &'static str> + Clone {
        self.0.expected.iter().map(|&token| self.0.tokens[usize::from(token)].name)
    }

    /// The name of the token at fault, which may be `end of input`. None if the text there is no
    /// token, or if the error is not about one token.
    pub fn found(&self) -> Option<&'static str> {
        match self.0.found {
            INVALID => None,
            found => self.0.tokens.get(usize::from(found)).map(|token| token.name),
        }
    }

    /// What is wrong, without the place or any note.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The span of an opening bracket that is still unclosed here. After recovery it may also be a
    /// keyword such as `function`, and it is the one that the indentation shows to be unclosed.
    pub fn opener(&self) -> Option<Range<usize>> {
        self.0.opener.as_ref().map(|(location, _)| location.span.clone())
    }

    /// What recovery assumed in order to go on, such as ``missing `then` ``.
    pub fn assumed(&self) -> Option<&str> {
        self.0.assumed.as_ref().map(|assumed| assumed.words.as_str())
    }

    /// Whether more text could make the input valid, so that a REPL should ask for another line. That is
    /// also so in the middle of a token that can come there.
    pub fn is_incomplete(&self) -> bool {
        self.0.is_incomplete
    }

    /// The same error, for text that began at this byte, line and column of a larger input.
    #[must_use]
    pub fn starting_at(mut self, offset: usize, line: usize, column: usize) -> Self {
        let moved = |span: &Range<usize>| {
            span.start.saturating_add(offset)..span.end.saturating_add(offset)
        };
        for Location { span, position } in position::locations(&mut self).into_iter().flatten() {
            *span = moved(span);
            if position.line == 1 {
                position.column = position.column.saturating_add(column.saturating_sub(1));
            }
            position.line = position.line.saturating_add(line.saturating_sub(1));
        }
        #[cfg(feature = "miette")]
        {
            self.0.last_text = self.0.last_text.as_ref().map(moved);
        }
        self
    }

    /// Takes lines, columns and the token at fault from the text that `extern` tokens were read from.
    /// A parser of such tokens never sees the text, so until then it counts all input as one line.
    #[must_use]
    pub fn with_source(mut self, text: &str) -> Self {
        self = self.located(text);
        if core::mem::take(&mut self.0.lacks_text)
            && let Some(found) = text.get(self.span()).filter(|found| !found.trim().is_empty())
        {
            self.0.message += &format!(" `{}`", Printable::short(found));
        }
        self
    }

    /// [`with_source`](Self::with_source) for an error in text.
    pub(crate) fn located(mut self, text: &str) -> Self {
        Locator::locate_one(text, &mut self);
        self
    }

    pub(crate) fn new(kind: ErrorKind, span: Range<usize>, message: String) -> Self {
        Self(Box::new(Details {
            kind,
            at: Location::new(span),
            message,
            expected: Vec::new(),
            tokens: &[],
            opener: None,
            assumed: None,
            source: None,
            found: INVALID,
            lacks_text: false,
            is_incomplete: false,
            #[cfg(feature = "miette")]
            last_text: None,
        }))
    }

    /// What to say of the opener. Before the end of input, its closer may yet come.
    fn opener_state(&self) -> &'static str {
        if self.0.kind == ErrorKind::UnexpectedEnd { "not closed" } else { "still open" }
    }

    /// Makes the user's own error the message and the source.
    pub(crate) fn set_source(&mut self, source: ActionError) {
        // The user's message often quotes the input.
        self.0.message = format!("{}", Printable::whole(&format!("{source}")));
        self.0.source = Some(Source::new(source));
    }

    pub(crate) fn expects_only(&self, token: Token) -> bool {
        self.0.expected == [token]
    }

    pub(crate) fn set_incomplete(&mut self, is_incomplete: bool) {
        self.0.is_incomplete = is_incomplete;
    }

    pub(crate) fn set_opener(&mut self, span: Range<usize>, literal: &'static str) {
        self.0.opener = Some((Location::new(span), literal));
    }

    pub(crate) fn set_assumed(&mut self, assumed: Assumption) {
        self.0.assumed = Some(assumed);
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.0.at.position, self.0.message)?;
        if let Some((location, literal)) = &self.0.opener {
            write!(f, "; the `{literal}` at {} is {}", location.position, self.opener_state())?;
        }
        let Some(Assumption { words, elsewhere }) = &self.0.assumed else { return Ok(()) };
        match elsewhere {
            Some(location) => write!(f, " (assumed: {words} at {})", location.position),
            None => write!(f, " (assumed: {words})"),
        }
    }
}

impl Debug for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?} at {:?}: {self})", self.0.kind, self.0.at.span)
    }
}

/// Errors of actions are compared by their text.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        (a.kind, &a.at, &a.message, &a.opener, &a.assumed)
            == (b.kind, &b.at, &b.message, &b.opener, &b.assumed)
            && self.expected().eq(other.expected())
    }
}

impl Eq for Error {}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(self.0.source.as_deref()?.as_ref())
    }
}
