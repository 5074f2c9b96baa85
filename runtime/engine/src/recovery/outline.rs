//! The constructs that are open, each with the indentation of the line that opened it, and the lines
//! that disagree with them.
//!
//! A *construct* is a production on the stack that still needs a token, so the grammar needs no annotation.
//! Under a `layout`, and while a search is undecided, only brackets count as constructs.

use alloc::vec::Vec;
use core::ops::Range;

use crate::lexer;
use crate::machine::frames::Unfinished;
use crate::machine::tables::{Bracket, Textbook, TokenData};
use crate::token::{Lexeme, Token};

const TAB_WIDTH: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Construct {
    /// The index of its first lexeme.
    pub(super) id: usize,
    pub(super) opener: Lexeme,
    /// Unknown until the construct has been the innermost.
    pub(super) closer: Option<Token>,
    /// None for the item that a separator calls for, which is not indented under the separator.
    indent: Option<usize>,
    /// Whether a line has given [`Hint::Unclosed`] for it.
    seems_unclosed: bool,
}

#[derive(Clone, Default)]
pub(super) struct Outline {
    /// How many constructs lie around those in `open`. They were opened before the outline started.
    outer: usize,
    pub(super) open: Vec<Construct>,
    /// The indentation of the current line.
    pub(super) indent: usize,
    /// The indentation for a construct that opens now: the least of this line's and of those that end on it.
    opening_indent: usize,
    /// How many lines have disagreed with the constructs around them.
    pub(super) misindented: usize,
}

/// What the first token of a line says about the parse before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hint {
    /// The construct with this id should have ended before the line.
    Unclosed(usize),
    /// The construct with this id seemed unclosed, but has ended in line with its opener after all.
    Aligned(usize),
    /// The token closes a construct, but is indented like the inside of that construct.
    EarlyCloser,
    /// The line is indented further, though the line before opened nothing.
    Unopened,
}

/// The start of a line.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) indent: usize,
    /// Whether its first token can start an item or come between two, as `end` and `else` cannot.
    pub(super) starts_item: bool,
}

impl Outline {
    /// An outline that starts inside `outer` constructs. Its first line never counts as indented further.
    pub(super) fn inside(outer: usize) -> Self {
        Self { outer, indent: usize::MAX, ..Self::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.outer + self.open.len()
    }

    /// How many constructs are left without the innermost ones that are indented this far or more.
    pub(super) fn len_before(&self, indent: usize) -> usize {
        let is_outside = |open: &Construct| open.indent.is_some_and(|own| own < indent);
        self.outer + self.open.iter().rposition(is_outside).map_or(0, |index| index + 1)
    }

    /// What is open after a token, as far as brackets tell.
    pub(super) fn by_brackets(&self, textbook: &Textbook, token: Token) -> Unfinished {
        let innermost = self.open.last().and_then(|open| open.closer);
        match textbook.token(token).bracket {
            Bracket::Opens(closer) => Unfinished { count: self.len() + 1, closer: Some(closer) },
            Bracket::Closes => Unfinished { count: self.len().saturating_sub(1), closer: None },
            Bracket::No => Unfinished { count: self.len(), closer: innermost },
        }
    }

    /// Compares a new line with the innermost construct. After its first token, `count` constructs are open.
    pub(super) fn start_line(&mut self, line: Line, count: usize) -> Option<Hint> {
        let Line { indent, starts_item } = line;
        let is_deeper = indent > self.indent && starts_item;
        let previous = core::mem::replace(&mut self.opening_indent, indent);
        self.indent = indent;
        // The item after a separator has no indentation, so the construct around it stands in.
        let mut open = self.open.iter_mut().enumerate().rev().take(2);
        let Some((opened, index, top)) =
            open.find_map(|(index, top)| Some((top.indent?, index, top)))
        else {
            self.misindented += usize::from(is_deeper);
            return is_deeper.then_some(Hint::Unopened);
        };
        let closes = count <= self.outer + index;
        if opened > indent || (opened == indent && starts_item && !closes) {
            self.misindented += 1;
            (!core::mem::replace(&mut top.seems_unclosed, true)).then_some(Hint::Unclosed(top.id))
        } else if opened == indent {
            (closes && top.seems_unclosed).then_some(Hint::Aligned(top.id))
        } else if closes && !starts_item {
            self.misindented += 1;
            Some(Hint::EarlyCloser)
        } else {
            let is_unopened = is_deeper && opened < previous;
            self.misindented += usize::from(is_unopened);
            is_unopened.then_some(Hint::Unopened)
        }
    }

    /// Closes and opens constructs to match `unfinished`, which holds after `opener`, whose index is `id`.
    pub(super) fn update(
        &mut self,
        textbook: &Textbook,
        id: usize,
        opener: Lexeme,
        unfinished: Unfinished,
    ) {
        self.outer = self.outer.min(unfinished.count);
        let len = unfinished.count - self.outer;
        for indent in self.open.iter().skip(len).filter_map(|closed| closed.indent) {
            self.opening_indent = self.opening_indent.min(indent);
        }
        let is_separator = textbook.token(opener.token).is_separator();
        let indent = if is_separator { None } else { Some(self.opening_indent) };
        let new = Construct { id, opener, closer: None, indent, seems_unclosed: false };
        self.open.resize(len, new);
        let (Some(top), Some(closer)) = (self.open.last_mut(), unfinished.closer) else { return };
        // In `x = function`, the second construct takes the place of the first.
        if top.closer.replace(closer).is_some_and(|earlier| earlier != closer) {
            (top.opener, top.indent) = (opener, indent);
        } else if textbook.token(opener.token).bracket == Bracket::Opens(closer) {
            top.opener = opener;
        }
    }
}

impl Construct {
    /// Whether the construct is a pair that a message can point at: two brackets, or two keywords.
    pub(super) fn is_pair(&self, textbook: &Textbook) -> bool {
        let TokenData { bracket, closing_word, .. } = *textbook.token(self.opener.token);
        self.opener.start < self.opener.end
            && self
                .closer
                .is_some_and(|closer| bracket == Bracket::Opens(closer) || closing_word == closer)
    }
}

/// The blanks before `start`, if the text at `start` is the first on its line that is not whitespace.
pub(super) fn indentation(text: &str, start: usize) -> Option<Range<usize>> {
    let (before, rest) = text.as_bytes().split_at(start);
    let first =
        before.iter().rposition(|byte| !matches!(byte, b' ' | b'\t')).map_or(0, |at| at + 1);
    let is_first = first == lexer::origin(text) || matches!(before[..first], [.., b'\n' | b'\r']);
    (is_first && rest.first().is_some_and(|byte| !byte.is_ascii_whitespace()))
        .then_some(first..start)
}

/// In columns.
pub(super) fn width(indentation: &str) -> usize {
    let advance = |column: usize, byte: u8| match byte {
        b'\t' => (column + 1).next_multiple_of(TAB_WIDTH),
        _ => column + 1,
    };
    indentation.bytes().fold(0, advance)
}
