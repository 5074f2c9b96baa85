//! [`Error`] as a `miette` diagnostic.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::ToString;
use alloc::vec;
use core::fmt::Display;

use miette::{Diagnostic, LabeledSpan};

use super::Error;

/// Give it the text with `miette::Report::with_source_code`.
impl Diagnostic for Error {
    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(format!("assumed: {}", self.assumed()?)))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let mut labels = vec![LabeledSpan::new_primary_with_span(Some("here".into()), self.span())];
        labels.extend(self.opener().map(|span| LabeledSpan::at(span, self.opener_state())));
        if let Some((words, Some(spot))) = &self.0.assumed {
            labels.push(LabeledSpan::at(spot.span.clone(), words.to_string()));
        }
        Some(Box::new(labels.into_iter()))
    }
}
