//! Repairs of the indentation itself, under a `layout`: one line is read as if it were indented like
//! another, or a block as if it were not indented.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

use super::contest::Contest;
use super::fix::Mend;
use super::outline;
use super::trial::{Path, Trials};
use crate::token::{Flaw, Lexeme};

/// How many of the lines before the error are kept, and how many of those are tried.
const MOST_KEPT: usize = 64;
const MOST_TRIED: usize = 8;
/// How many indentations are tried for each.
const MOST_LEVELS: usize = 12;
/// How many lines after the error may lend theirs.
const LINES_AHEAD: usize = 2;

/// A logical line, and its indentation.
type LogicalLine = (Path, Range<usize>);

#[derive(Default)]
pub(super) struct RecentLines {
    /// The last ones, latest first.
    recent: VecDeque<LogicalLine>,
    /// Those under which the last is indented, and the last.
    headers: Vec<LogicalLine>,
}

impl RecentLines {
    /// Takes note of a path that stands before `found`.
    pub(super) fn see(&mut self, trials: &Trials<'_>, path: &Path, found: Lexeme) {
        if trials.indent.is_some() && path.at.unread.lines.is_between_lines() {
            let blanks =
                trials.text[found.start..].bytes().take_while(|byte| b" \t".contains(byte));
            let own = outline::indentation(trials.text, found.start + blanks.count());
            let line = (path.clone(), own.unwrap_or(0..0));
            while self.headers.pop_if(|header| header.1.len() >= line.1.len()).is_some() {}
            self.headers.push(line.clone());
            self.recent.truncate(MOST_KEPT - 1);
            self.recent.push_front(line);
        }
    }

    /// Does nothing unless the error is at the start of a line.
    pub(super) fn try_others(&self, contest: &mut Contest<'_>, at_error: &Path) {
        let (text, at_fault) = (contest.trials.text, contest.trials.error.1);
        let Some((before_last, last)) = self.recent.front() else { return };
        if !(last.start..=last.end).contains(&at_fault.start) && at_fault.start != at_fault.end {
            return;
        }
        let mut levels: Vec<Range<usize>> = Vec::new();
        let known = self.recent.iter().chain(&self.headers).map(|line| line.1.clone());
        for level in known.chain(ahead(text, at_fault.end)).chain(core::iter::once(0..0)) {
            if levels.len() < MOST_LEVELS
                && levels.iter().all(|old| text[old.clone()] != text[level.clone()])
            {
                levels.push(level);
            }
        }
        let of = |index: usize| self.recent.get(index).map(|line| &text[line.1.clone()]);
        let stands_out =
            |&index: &usize| index < 2 || of(index) != of(index - 1) || of(index) != of(index + 1);
        let recent = (0..self.recent.len()).filter(stands_out).map(|index| &self.recent[index]);
        let others = recent.take(MOST_TRIED).chain(self.headers.iter().rev().nth(1)).flat_map(
            |(path, own)| {
                levels
                    .iter()
                    .filter(|&level| text[level.clone()] != text[own.clone()])
                    .map(move |level| (path, level))
            },
        );
        // With its own indentation, a line that matches no block says how far its block is indented.
        for (path, level) in
            others.chain((at_fault.flaw != Flaw::None).then_some((before_last, last)))
        {
            if let Some(path) = contest.trials.with(path, &[Mend::Reindent(level.clone())]) {
                contest.offer(path, true);
            }
            if contest.is_won() {
                return;
            }
        }
        if let Some(path) = without_block(&mut contest.trials, at_error) {
            contest.offer(path, true);
        }
    }
}

/// The indentation of the next lines that are not blank.
fn ahead(text: &str, from: usize) -> impl Iterator<Item = Range<usize>> {
    let breaks = text.as_bytes()[from..].iter().take(2_000).enumerate();
    let starts =
        breaks.filter(|(_, byte)| matches!(byte, b'\n' | b'\r')).map(move |(at, _)| from + at + 1);
    let ends = starts.map(|start| {
        start + text[start..].bytes().take_while(|byte| b" \t".contains(byte)).count()
    });
    ends.filter_map(|end| outline::indentation(text, end)).take(LINES_AHEAD)
}

/// If the error is an indent, the path that skips it and the dedent that goes with it.
fn without_block(trials: &mut Trials<'_>, at_error: &Path) -> Option<Path> {
    let indent = trials.indent.filter(|&indent| indent == trials.error.1.token)?;
    let (mut path, mut depth) = (trials.with(at_error, &[Mend::Skip])?, 1);
    loop {
        let before = path.at.unread.lines;
        let found = trials.look(&mut path).filter(|&found| !trials.is_end(found))?;
        if found.token == indent {
            depth += 1;
        } else if before.has_closed(trials.cursor.save().lines) {
            depth -= 1;
        }
        if depth == 0 {
            return trials.with(&path, &[Mend::Skip]);
        }
        trials.take(&mut path, found)?;
    }
}
