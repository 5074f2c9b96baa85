//! Repairs of the indentation itself, under a `layout`: one line is read as if it were indented like
//! another, or a block as if it were not indented.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

use super::fix::FixOp;
use super::outline;
use super::ranking::LineRepairer;
use super::trial::{Trial, TrialParser};
use crate::token::{IndentError, Lexeme};

/// How many of the lines before the error are kept, and how many of those are reindented.
const MAX_KEPT: usize = 64;
const MAX_TRIED: usize = 8;
/// How many indentations are tried for each line.
const MAX_LEVELS: usize = 12;
/// The indentations of this many lines after the error are among them, if they start within this many bytes.
const MAX_LINES_AHEAD: usize = 2;
const MAX_BYTES_AHEAD: usize = 2_000;

#[derive(Clone)]
struct LogicalLine {
    before: Trial,
    indentation: Range<usize>,
}

#[derive(Default)]
pub(super) struct RecentLines {
    /// The last lines, latest first.
    recent: VecDeque<LogicalLine>,
    /// The lines under which the latest line is indented, outermost first, and then that line.
    enclosing: Vec<LogicalLine>,
}

impl RecentLines {
    /// Keeps `trial`, which stands before `found`, if a logical line starts there.
    pub(super) fn record(&mut self, parser: &TrialParser<'_>, trial: &Trial, found: Lexeme) {
        if parser.indent.is_some() && trial.at.bookmark.lines.is_between_lines() {
            let indentation = indentation_around(parser.text, found.start).unwrap_or(0..0);
            let width = indentation.len();
            while self.enclosing.pop_if(|line| line.indentation.len() >= width).is_some() {}
            let line = LogicalLine { before: trial.clone(), indentation };
            self.enclosing.push(line.clone());
            self.recent.truncate(MAX_KEPT - 1);
            self.recent.push_front(line);
        }
    }

    /// Does nothing unless the error is at the start of a line.
    pub(super) fn try_reindenting(&self, repairer: &mut LineRepairer<'_>, at_error: &Trial) {
        let TrialParser { text, at_fault, .. } = repairer.parser;
        let Some(last) = self.recent.front() else { return };
        let starts_line = (last.indentation.start..=last.indentation.end).contains(&at_fault.start);
        if !starts_line && at_fault.start != at_fault.end {
            return;
        }
        let differ = |a: &Range<usize>, b: &Range<usize>| text[a.clone()] != text[b.clone()];
        let mut levels: Vec<Range<usize>> = Vec::new();
        let known = self.recent.iter().chain(&self.enclosing).map(|line| line.indentation.clone());
        for level in known.chain(ahead(text, at_fault.end)).chain(core::iter::once(0..0)) {
            if levels.len() < MAX_LEVELS && levels.iter().all(|old| differ(old, &level)) {
                levels.push(level);
            }
        }
        let of = |index: usize| self.recent.get(index).map(|line| &text[line.indentation.clone()]);
        let stands_out =
            |&index: &usize| index < 2 || of(index) != of(index - 1) || of(index) != of(index + 1);
        let recent = (0..self.recent.len()).filter(stands_out).map(|index| &self.recent[index]);
        let mut tries = Vec::new();
        for line in recent.take(MAX_TRIED).chain(self.enclosing.iter().rev().nth(1)) {
            let others = levels.iter().filter(|level| differ(level, &line.indentation));
            tries.extend(others.map(|level| (line, level)));
        }
        // With its own indentation, a line that matches no block says how far its block is indented.
        if at_fault.flaw != IndentError::None {
            tries.push((last, &last.indentation));
        }
        for (line, level) in tries {
            repairer.try_fix(&line.before, &[FixOp::Reindent(level.clone())], true);
            if repairer.is_won() {
                return;
            }
        }
        if let Some(trial) = without_indent(&mut repairer.parser, at_error) {
            repairer.offer(trial, true);
        }
    }
}

/// The indentation of a line that is not blank, if `offset` lies in that indentation or at its end.
fn indentation_around(text: &str, offset: usize) -> Option<Range<usize>> {
    let blanks = text[offset..].bytes().take_while(|byte| b" \t".contains(byte)).count();
    outline::indentation(text, offset + blanks)
}

/// The indentation of the next lines that are not blank.
fn ahead(text: &str, from: usize) -> impl Iterator<Item = Range<usize>> {
    let bytes = text.as_bytes()[from..].iter().take(MAX_BYTES_AHEAD).zip(from..);
    let breaks = bytes.filter(|(byte, _)| matches!(byte, b'\n' | b'\r'));
    breaks.filter_map(|(_, at)| indentation_around(text, at + 1)).take(MAX_LINES_AHEAD)
}

/// If the error is an indent, the trial that skips it and the dedent that goes with it.
fn without_indent(parser: &mut TrialParser<'_>, at_error: &Trial) -> Option<Trial> {
    let indent = parser.indent.filter(|&indent| indent == parser.at_fault.token)?;
    let mut trial = parser.with(at_error, &[FixOp::Skip])?;
    let mut depth = 1;
    loop {
        let before = trial.at.bookmark.lines;
        let found = parser.look(&mut trial).filter(|&found| !parser.is_end(found))?;
        if found.token == indent {
            depth += 1;
        } else if before.has_closed(parser.cursor.save().lines) {
            depth -= 1;
        }
        if depth == 0 {
            return parser.with(&trial, &[FixOp::Skip]);
        }
        parser.take(&mut trial, found).ok()?;
    }
}
