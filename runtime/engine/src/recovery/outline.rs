//! The constructs that are open, each with the indentation of the line that opened it, and the lines
//! that disagree with them.
//!
//! A construct is a production that cannot end yet, so the grammar needs no annotation. Under a
//! `layout`, and while a search is undecided, only brackets count.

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
    /// Unknown until it has been the innermost.
    pub(super) closer: Option<Token>,
    /// None for the item that a separator calls for, which is not indented under it.
    indent: Option<usize>,
    is_doubted: bool,
}

#[derive(Clone, Default)]
pub(super) struct Outline {
    /// How many constructs were open before those that it has seen.
    outer: usize,
    pub(super) open: Vec<Construct>,
    /// The indentation of the current line.
    pub(super) line: usize,
    /// The same, or that of a construct that ends on this line, if that is less.
    indent: usize,
    /// How many lines have disagreed.
    pub(super) strays: usize,
}

/// What the first token of a line says about the parse before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hint {
    /// The construct with this id should have ended before it.
    Unclosed(usize),
    /// That construct has ended in line with its opener after all.
    Aligned(usize),
    /// It closes something, but is indented like the inside of that.
    Closer,
    /// It is indented further, though the line before opened nothing.
    Unopened,
}

/// The first token of a line.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) indent: usize,
    /// Whether it can start an item or come between two, as `end` and `else` cannot.
    pub(super) is_starter: bool,
}

impl Outline {
    pub(super) fn inside(outer: usize) -> Self {
        Self { outer, line: usize::MAX, ..Self::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.outer + self.open.len()
    }

    /// How many constructs are left without the innermost ones that are indented this far or more.
    pub(super) fn len_before(&self, indent: usize) -> usize {
        self.len()
            - self
                .open
                .iter()
                .rev()
                .take_while(|open| open.indent.is_none_or(|own| own >= indent))
                .count()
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

    /// Takes note of a line, after whose first token `count` constructs are open.
    pub(super) fn judge(
        &mut self,
        Line { indent, is_starter }: Line,
        count: usize,
    ) -> Option<Hint> {
        let (outer, previous) = (self.outer, self.indent);
        let is_deeper = indent > self.line && is_starter;
        (self.line, self.indent) = (indent, indent);
        let mut open = self.open.iter_mut().enumerate().rev().take(2);
        let Some((opened, closes, top)) =
            open.find_map(|(index, top)| Some((top.indent?, count <= outer + index, top)))
        else {
            self.strays += usize::from(is_deeper);
            return is_deeper.then_some(Hint::Unopened);
        };
        if opened > indent || (opened == indent && is_starter && !closes) {
            self.strays += 1;
            (!core::mem::replace(&mut top.is_doubted, true)).then_some(Hint::Unclosed(top.id))
        } else if opened == indent {
            (closes && top.is_doubted).then_some(Hint::Aligned(top.id))
        } else if closes && !is_starter {
            self.strays += 1;
            Some(Hint::Closer)
        } else {
            let is_unopened = is_deeper && opened < previous;
            self.strays += usize::from(is_unopened);
            is_unopened.then_some(Hint::Unopened)
        }
    }

    /// Takes note of the lexeme with the index `id`, and of what is open after it.
    pub(super) fn see(
        &mut self,
        textbook: &Textbook,
        (id, opener): (usize, Lexeme),
        unfinished: Unfinished,
    ) {
        self.outer = self.outer.min(unfinished.count);
        for closed in self.open.drain((unfinished.count - self.outer).min(self.open.len())..) {
            self.indent = self.indent.min(closed.indent.unwrap_or(usize::MAX));
        }
        let indent = Some(self.indent).filter(|_| !textbook.token(opener.token).is_separator());
        let new = Construct { id, opener, closer: None, indent, is_doubted: false };
        self.open.resize(unfinished.count - self.outer, new);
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
    /// Whether it is a pair that a message can point at: two brackets, or two keywords.
    pub(super) fn is_pair(&self, textbook: &Textbook) -> bool {
        let TokenData { bracket, closing_word, .. } = *textbook.token(self.opener.token);
        self.opener.start < self.opener.end
            && self
                .closer
                .is_some_and(|closer| bracket == Bracket::Opens(closer) || closing_word == closer)
    }
}

/// The blanks before `start`, if nothing else is before it on its line, and it starts no line break.
pub(super) fn indentation(text: &str, start: usize) -> Option<Range<usize>> {
    let (before, rest) = text.as_bytes().split_at(start);
    let first =
        before.iter().rposition(|byte| !matches!(byte, b' ' | b'\t')).map_or(0, |at| at + 1);
    let is_first = first == lexer::origin(text) || matches!(before[..first], [.., b'\n' | b'\r']);
    (is_first && rest.first().is_some_and(|byte| !byte.is_ascii_whitespace()))
        .then_some(first..start)
}

pub(super) fn width(indentation: &str) -> usize {
    let advance = |column: usize, byte: u8| match byte {
        b'\t' => (column + 1).next_multiple_of(TAB_WIDTH),
        _ => column + 1,
    };
    indentation.bytes().fold(0, advance)
}
