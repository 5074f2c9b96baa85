//! Errors and warnings about a grammar.

use proc_macro2::Span;

use crate::util::sort::Sort;

/// A range of the user's source. Stable Rust cannot join spans, so it keeps both ends.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The span of the first token.
    pub first: Span,
    /// The span of the last token.
    pub last: Span,
}

impl Place {
    /// The line on which it starts, from 1.
    pub fn line(self) -> usize {
        self.first.start().line
    }

    /// "line N" between `before` and `after`. Empty if the host gives no positions, so that every span is a
    /// point.
    pub(crate) fn line_in(self, before: &str, after: &str) -> String {
        let is_known = self.first.start() != self.first.end();
        if is_known { format!("{before}line {}{after}", self.line()) } else { String::new() }
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Self { first: span, last: span }
    }
}

/// One error or warning about a grammar.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Where the full message goes.
    pub place: Place,
    /// The first line says what is wrong, and the rest why and how to mend it.
    pub message: String,
    /// The other places that are involved, each with a message of one line.
    pub rivals: Vec<(Place, String)>,
    /// Whether the grammar still compiles.
    pub is_warning: bool,
}

impl Diagnostic {
    pub(crate) fn error(place: impl Into<Place>, message: impl Into<String>) -> Self {
        Self { place: place.into(), message: message.into(), rivals: Vec::new(), is_warning: false }
    }

    pub(crate) fn warning(place: impl Into<Place>, message: impl Into<String>) -> Self {
        Self { is_warning: true, ..Self::error(place, message) }
    }

    /// An error for something too large. `excess` reads like "this grammar has more than 5000 rules".
    pub(crate) fn over_limit(place: impl Into<Place>, excess: String) -> Self {
        Self::error(place, excess + ", which is foresee's limit")
    }

    /// Adds a line to the message.
    pub(crate) fn line(mut self, line: impl AsRef<str>) -> Self {
        self.message.push('\n');
        self.message.push_str(line.as_ref());
        self
    }

    pub(crate) fn note(self, note: impl AsRef<str>) -> Self {
        self.line(format!("note: {}", note.as_ref()))
    }

    pub(crate) fn help(self, help: impl AsRef<str>) -> Self {
        self.line(format!("help: {}", help.as_ref()))
    }

    pub(crate) fn rival(mut self, place: Place, message: impl Into<String>) -> Self {
        self.rivals.push((place, message.into()));
        self
    }
}

/// The diagnostics of one expansion.
#[derive(Default)]
pub(crate) struct Report(Vec<Diagnostic>);

impl Report {
    pub(crate) fn add(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    /// Keeps only the first `count` diagnostics.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn errors(&self) -> usize {
        self.0.iter().filter(|diagnostic| !diagnostic.is_warning).count()
    }

    /// In source order, and without the repeats that a rule with parameters can give.
    pub(crate) fn finish(mut self) -> Vec<Diagnostic> {
        let start = |diagnostic: &Diagnostic| {
            (diagnostic.place.line(), diagnostic.place.first.start().column)
        };
        self.0.order_by(start);
        self.0.dedup_by(|a, b| a.message == b.message && start(a) == start(b));
        self.0
    }
}
