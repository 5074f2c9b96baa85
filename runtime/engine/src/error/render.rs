//! Errors as snippets of the input, in the style of rustc.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::{Assumption, Error, Location};
use crate::error::printable::{Printable, is_invisible};
use crate::lexer;

impl Error {
    /// The error with the lines of `text` that it is about, under the file name `path`.
    ///
    /// ```
    /// foresee::grammar! { grammar Pair; pair ::= "(" "a" "," "a" ")"; }
    ///
    /// let text = "(a a)";
    /// let error = Pair::pair().check(text).unwrap_err();
    /// assert_eq!(
    ///     error.render("pair.txt", text),
    ///     r#"error: expected ",", found "a"
    ///  --> pair.txt:1:4
    ///   |
    /// 1 | (a a)
    ///   |    ^"#
    /// );
    /// ```
    pub fn render(&self, path: &str, text: &str) -> String {
        self.render_with(&Renderer::plain(), path, text)
    }

    /// Like [`render`](Self::render), with colours for a terminal.
    pub fn render_colored(&self, path: &str, text: &str) -> String {
        self.render_with(&Renderer::styled(), path, text)
    }

    fn render_with(&self, renderer: &Renderer, path: &str, text: &str) -> String {
        let mut marks =
            vec![Mark { kind: AnnotationKind::Primary, span: self.span(), label: None }];
        let context = |location: &Location, label| Mark {
            kind: AnnotationKind::Context,
            span: location.span.clone(),
            label: Some(label),
        };
        if let Some((location, literal)) = &self.0.opener {
            marks.push(context(location, format!("this `{literal}` is {}", self.opener_state())));
        }
        if let Some(Assumption { words, elsewhere }) = &self.0.assumed {
            let label = format!("assumed: {words}");
            match elsewhere {
                Some(location) => marks.push(context(location, label)),
                None => marks[0].label = Some(label),
            }
        }
        // A span that ends with its line's end would be drawn on to the next line.
        let end = |span: &Range<usize>| {
            text.get(span.clone())
                .map_or(span.end, |inside| span.start + inside.trim_end_matches(['\r', '\n']).len())
        };
        let offsets: Vec<usize> =
            marks.iter().flat_map(|mark| [mark.span.start, end(&mark.span)]).collect();
        let excerpt = Excerpt::new(text, &offsets);
        let path = Printable::whole(path).to_string();
        let snippet = Snippet::source(excerpt.text.as_str())
            .line_start(excerpt.first_line)
            .path(path.as_str())
            .annotations(marks.into_iter().zip(excerpt.offsets.chunks(2)).map(|(mark, ends)| {
                mark.kind.span(ends[0]..ends[1].max(ends[0])).label(mark.label)
            }));
        renderer.render(&[Level::ERROR.primary_title(self.message()).element(snippet)])
    }
}

struct Mark {
    kind: AnnotationKind,
    span: Range<usize>,
    label: Option<String>,
}

/// The lines around some offsets, with each character that could disturb a terminal replaced by
/// one that cannot, so that columns stay as they are.
struct Excerpt {
    text: String,
    first_line: usize,
    /// The offsets that it was made for, as offsets into `text`.
    offsets: Vec<usize>,
}

impl Excerpt {
    fn new(text: &str, offsets: &[usize]) -> Self {
        // A lone carriage return ends a line too.
        let lines = text.split("\r\n").map(|part| part.replace('\r', "\n"));
        let text = &lines.collect::<Vec<_>>().join("\r\n");
        let origin = lexer::origin(text);
        // The caller may pass another text than the one that was parsed.
        let inside = |offset: usize| {
            (origin..=offset.min(text.len()))
                .rfind(|&at| text.is_char_boundary(at))
                .unwrap_or(origin)
        };
        let offsets: Vec<usize> = offsets.iter().map(|&offset| inside(offset)).collect();
        let first = offsets.iter().copied().min().unwrap_or(origin);
        let last = offsets.iter().copied().max().unwrap_or(origin);
        let start = text[..first].rfind('\n').map_or(origin, |at| at + 1);
        let end = text[last..].find('\n').map_or(text.len(), |length| last + length + 1);
        let shown = |range: Range<usize>| {
            text[range.clone()].char_indices().map(move |(at, character)| match character {
                '\n' | '\t' => character,
                '\r' if text[range.start + at..].starts_with("\r\n") => character,
                _ if is_invisible(character) => char::REPLACEMENT_CHARACTER,
                _ => character,
            })
        };
        let mut excerpt: String = shown(start..end).collect();
        if last == text.len() && (excerpt.is_empty() || excerpt.ends_with('\n')) {
            // The end of input is on a line of its own, which has to exist to be shown.
            excerpt.push(' ');
        }
        Self {
            text: excerpt,
            first_line: 1 + text[..start].bytes().filter(|&byte| byte == b'\n').count(),
            offsets: offsets.iter().map(|&at| shown(start..at).map(char::len_utf8).sum()).collect(),
        }
    }
}
