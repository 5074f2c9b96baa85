//! Lines and columns.

use alloc::collections::BinaryHeap;
use core::cmp::Reverse;
use core::fmt::{self, Display, Formatter};

use super::{Error, Location};
use crate::lexer;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct LineColumn {
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Display for LineColumn {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Counts lines and columns in one pass over a text, however many errors it has.
pub(crate) struct Locator<'a> {
    text: &'a str,
    at: usize,
    position: LineColumn,
}

impl<'a> Locator<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, at: lexer::origin(text), position: LineColumn { line: 1, column: 1 } }
    }

    /// Gives each location in `errors` its line and column. Calls must come in the order of the text.
    pub(crate) fn locate(&mut self, errors: &mut [Error]) {
        // A heap is far less code than a sort.
        let mut todo = BinaryHeap::new();
        for (index, error) in errors.iter_mut().enumerate() {
            for (which, location) in locations(error).into_iter().enumerate() {
                if let Some(location) = location {
                    todo.push(Reverse((location.span.start, index, which)));
                }
            }
        }
        while let Some(Reverse((offset, index, which))) = todo.pop() {
            self.move_to(offset);
            if let Some(location) = &mut locations(&mut errors[index])[which] {
                location.position = self.position;
            }
        }
    }

    /// Locates one error without the heap, which a program that only parses then does not link.
    pub(crate) fn locate_one(text: &str, error: &mut Error) {
        for location in locations(error).into_iter().flatten() {
            let mut locator = Locator::new(text);
            locator.move_to(location.span.start);
            location.position = locator.position;
        }
    }

    #[inline(never)]
    fn move_to(&mut self, offset: usize) {
        let offset = offset.max(self.at).min(self.text.len());
        let bytes = self.text.as_bytes();
        for at in self.at..offset {
            match bytes[at] {
                b'\r' if bytes.get(at + 1) == Some(&b'\n') => self.position.column += 1,
                b'\n' | b'\r' => {
                    self.position = LineColumn { line: self.position.line + 1, column: 1 }
                }
                // The later bytes of a character.
                0x80..=0xbf => {}
                _ => self.position.column += 1,
            }
        }
        self.at = offset;
    }
}

pub(super) fn locations(error: &mut Error) -> [Option<&mut Location>; 3] {
    let details = &mut *error.0;
    [
        Some(&mut details.at),
        details.opener.as_mut().map(|(location, _)| location),
        details.assumed.as_mut().and_then(|assumed| assumed.elsewhere.as_mut()),
    ]
}
