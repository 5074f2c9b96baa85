//! [`Error`] as a `miette` diagnostic.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::ToString;
use alloc::vec;
use core::fmt::{self, Display, Formatter};

use miette::{Diagnostic, LabeledSpan};

use super::{Assumption, Error, ErrorKind};

/// Give it the text with `miette::Report::with_source_code`.
impl Diagnostic for Error {
    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(format!("assumed: {}", self.assumed()?)))
    }

    /// Without this, miette would print the `source`, which repeats the message and may hold escapes.
    fn diagnostic_source(&self) -> Option<&dyn Diagnostic> {
        self.0.source.as_ref()?;
        Some(match self.kind() {
            ErrorKind::Action => &Origin("this fits the syntax, but was refused"),
            _ => &Origin("the lexer could not read this"),
        })
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let (words, span) = match self.0.last_text.clone() {
            Some(last) if self.span().is_empty() => match self.kind() {
                ErrorKind::UnexpectedEnd => ("the input ends after this", last),
                _ => ("after this", last),
            },
            _ => ("here", self.span()),
        };
        let mut labels = vec![LabeledSpan::new_primary_with_span(Some(words.into()), span)];
        labels.extend(self.opener().map(|span| LabeledSpan::at(span, self.opener_state())));
        if let Some(Assumption { words, elsewhere: Some(location) }) = &self.0.assumed {
            labels.push(LabeledSpan::at(location.span.clone(), words.to_string()));
        }
        Some(Box::new(labels.into_iter()))
    }
}

/// Says which stage the user's own error came from.
#[derive(Debug)]
struct Origin(&'static str);

impl Display for Origin {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl core::error::Error for Origin {}

impl Diagnostic for Origin {}
