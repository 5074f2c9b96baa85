//! The fixes that are tried at a line: closing what is open, opening what the line needs, and skipping
//! to the next line or past a block.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::vec::Vec;

use super::contest::Contest;
use super::fix::{Fix, Mend};
use super::outline::{Hint, Line};
use super::repair::{ALL_THE_WAY, BACK_UP};
use super::trial::Path;
use crate::error::expected;
use crate::machine::frames::Unfinished;
use crate::machine::tables::Symbol;
use crate::token::{INVALID, Token};

/// How many symbols may be given up at one place, and at how many of them the parse may go on.
const MOST_CLOSED: usize = 400;
const MOST_FITS: usize = 6;
/// How many tokens of the line at fault may be skipped.
const MOST_SKIPPED: usize = 32;
/// How far after an opener that was made up its closer is looked for.
const LONGEST_PAIR: usize = 200;
/// How many tokens a line that is made up may have, and how many such lines are thought of.
const LONGEST_HEADER: usize = 3;
const MOST_HEADERS: usize = 400;

/// A place at which a fix is tried.
pub(super) struct Suspect {
    pub(super) path: Path,
    pub(super) line: Option<Line>,
    /// None for a line that is only near the error.
    pub(super) hint: Option<Hint>,
}

impl Contest<'_> {
    pub(super) fn try_line(&mut self, Suspect { path, line, hint }: &Suspect) {
        let is_near = path.at.lexeme + BACK_UP >= self.trials.error.0;
        if !is_near && !self.trials.evidence.is_indented {
            return;
        }
        if *hint == Some(Hint::Closer)
            && let Some(path) = self.trials.with(path, &[Mend::Skip])
        {
            self.offer(path, false);
        }
        if *hint == Some(Hint::Unopened) {
            self.try_openers(path);
        }
        if is_near || matches!(hint, Some(Hint::Unclosed(_))) {
            // Closing what is open is better than eating the start of an intact item.
            let is_item =
                line.is_some_and(|line| line.is_starter && line.indent <= path.outline.line);
            let is_eaten = self.plain.is_some_and(|fix| fix.skips_from(path.at.lexeme));
            self.try_closing(path, *line, is_near, is_item && is_eaten);
        }
    }

    /// Gives up more and more, and goes on wherever the next token fits. Near the error, all that the
    /// last line opened may go, however the next is indented.
    fn try_closing(&mut self, from: &Path, line: Option<Line>, is_near: bool, wins_tie: bool) {
        let (textbook, outline) = (self.trials.machine.textbook, &from.outline);
        let is_exact = !self.trials.has_layout && from.at.config.is_settled();
        let (least, most) = match line.filter(|_| is_exact) {
            Some(line) if is_near => {
                (outline.len_before(line.indent.min(outline.line)), usize::MAX)
            }
            Some(line) => (outline.len_before(line.indent), outline.len_before(line.indent + 1)),
            None => (0, usize::MAX),
        };
        let is_deeper = is_near && line.is_some_and(|line| line.indent > outline.line);
        let (mut closed, mut fits) = (self.trials.with(from, &[Mend::Close(0)]), 0);
        for _ in 0..MOST_CLOSED {
            let Some(path) = closed.take().filter(|_| fits < MOST_FITS) else { return };
            let is_needed = match self.trials.machine.symbol(path.at.config.top) {
                Symbol::Call(rule) => !textbook.rule(rule).nullable && !textbook.rule(rule).helper,
                Symbol::Accept => return,
                _ => true,
            };
            closed = self
                .trials
                .with(&path, &[Mend::Close(1)])
                .filter(|path| path.outline.len() >= least);
            if let Some(path) =
                closed.as_ref().filter(|path| is_needed && path.outline.len() <= most)
            {
                fits += usize::from(self.try_going_on(path, wins_tie));
                if is_deeper {
                    self.try_openers(path);
                }
            }
        }
    }

    /// Goes on as it is, or after a separator. False if the next token fits neither way.
    fn try_going_on(&mut self, path: &Path, wins_tie: bool) -> bool {
        let textbook = self.trials.machine.textbook;
        let mut ways = Vec::from_iter(self.trials.copy(path));
        for token in expected::tokens(self.trials.machine, path.at.config) {
            if textbook.token(token).is_separator() {
                ways.extend(self.trials.with(path, &[Mend::Insert(token)]));
            }
        }
        let way = ways.into_iter().find(|way| self.trials.fits(way));
        way.map(|way| self.offer(way, wins_tie)).is_some()
    }

    fn try_openers(&mut self, path: &Path) {
        for (_, opened) in self.opened(path) {
            self.offer(opened, false);
        }
    }

    /// Makes up a whole line that opens a construct, such as `if x then`. That is likelier than
    /// something wrong on the lines before.
    pub(super) fn try_headers(&mut self, from: &Path) {
        let looks_back = self.plain.is_some_and(|fix| fix.lexeme < from.at.lexeme);
        if self.trials.has_layout
            || self.is_won()
            || (self.plain_reach == ALL_THE_WAY && !looks_back)
        {
            return;
        }
        let (mut todo, mut seen) = (VecDeque::from([(from.clone(), 0)]), BTreeSet::new());
        while let Some((path, length)) = todo.pop_front().filter(|_| seen.len() < MOST_HEADERS) {
            for token in expected::tokens(self.trials.machine, path.at.config) {
                let longer = (!self.trials.machine.textbook.is_end(token))
                    .then(|| self.trials.with(&path, &[Mend::Insert(token)]))
                    .flatten();
                let is_new =
                    |path: &Path| seen.insert(self.trials.machine.fingerprint(path.at.config));
                let Some(longer) = longer.filter(is_new) else { continue };
                if longer.outline.len() > from.outline.len() && self.trials.fits(&longer) {
                    self.offer(longer.clone(), looks_back);
                }
                if self.is_won() {
                    return;
                }
                todo.extend((length + 1 < LONGEST_HEADER).then_some((longer, length + 1)));
            }
        }
    }

    /// The path after each token that opens a construct here, and lets the next token through.
    fn opened(&mut self, path: &Path) -> Vec<(Token, Path)> {
        let (textbook, mut paths) = (self.trials.machine.textbook, Vec::new());
        let unfinished = self.trials.machine.unfinished(path.at.config.top).count;
        for token in expected::tokens(self.trials.machine, path.at.config) {
            let is_spelt =
                !textbook.token(token).literal.is_empty() || Some(token) == self.trials.indent;
            let opened = is_spelt.then(|| self.trials.with(path, &[Mend::Insert(token)])).flatten();
            if let Some(opened) = opened.filter(|opened| self.trials.fits(opened)) {
                let Unfinished { count, closer } =
                    self.trials.machine.unfinished(opened.at.config.top);
                let is_open = count > unfinished
                    || Some(token) == self.trials.indent
                    || path.at.lexeme == self.trials.error.0;
                paths.extend(closer.filter(|_| is_open).map(|closer| (closer, opened)));
            }
        }
        paths
    }

    /// Makes up an opener at the line at fault, and its closer as soon after as can be. That is
    /// likelier than something missing on an earlier line.
    pub(super) fn try_pairs(&mut self, at_error: &Path) {
        let (error, at_fault) = self.trials.error;
        let looks_back = |fix: &Fix| fix.lexeme < error && !fix.skips_from(0);
        if self.trials.line(at_fault).is_none()
            || !(self.trials.has_layout || self.plain.is_some_and(looks_back))
        {
            return;
        }
        for (closer, mut path) in self.opened(at_error) {
            while path.at.lexeme < error + LONGEST_PAIR && !self.is_won() {
                let Some(found) = self.trials.look(&mut path) else { break };
                let is_break = found.start == found.end || self.trials.line(found).is_some();
                if is_break
                    && path.at.lexeme > error
                    && let Some(closed) = self.trials.with(&path, &[Mend::Insert(closer)])
                {
                    self.offer(closed, self.plain.is_none_or(looks_back) || self.trials.has_layout);
                }
                let Some(found) =
                    self.trials.look(&mut path).filter(|&found| !self.trials.is_end(found))
                else {
                    break;
                };
                let Some(_) = self.trials.take(&mut path, found) else { break };
            }
        }
    }

    /// Skips the rest of the line at fault, and closes what it leaves open.
    pub(super) fn try_next_line(&mut self, path: &Path) {
        // A repair by tokens that fails much later has met another mistake.
        let is_mended = self.plain_reach == ALL_THE_WAY
            || self.plain_reach.1 > self.trials.error.0 + MOST_SKIPPED;
        let Some(mut path) = self.trials.copy(path).filter(|_| !is_mended) else { return };
        for skipped in 0..MOST_SKIPPED {
            let Some(found) = self.trials.look(&mut path) else { return };
            let line = self.trials.line(found);
            let ends_line =
                self.trials.has_layout && self.trials.text[found.span()].trim().is_empty();
            if skipped > 0 && (line.is_some() || ends_line) {
                self.try_going_on(&path, false);
                return self.try_closing(&path, line, true, false);
            }
            // Another invalid token is another error, and must not vanish in this repair.
            let can_go = !ends_line && (skipped == 0 || found.token != INVALID);
            let Some(next) = can_go.then(|| self.trials.with(&path, &[Mend::Skip])).flatten()
            else {
                return;
            };
            path = next;
        }
    }

    /// Skips the lines that are indented under a missing one, and those that would go on with it or
    /// close it. That loses much, so it must get further than any other repair.
    pub(super) fn try_without_block(&mut self, from: &Path) {
        if self.plain_reach == ALL_THE_WAY || self.is_won() {
            return;
        }
        let (mut path, outer) = (from.clone(), from.outline.line);
        while let Some(found) = self.trials.look(&mut path).filter(|found| found.token != INVALID) {
            if path.applied != from.applied {
                return;
            }
            let is_after =
                |line: Line| line.indent < outer || (line.indent == outer && line.is_starter);
            if self.trials.is_end(found) || self.trials.line(found).is_some_and(is_after) {
                path.outline.strays = usize::MAX / 2;
                if path.at.lexeme > self.trials.error.0 {
                    self.try_going_on(&path, false);
                }
                return;
            }
            let Some(()) = self.trials.mend(&mut path, &[Mend::Skip]) else { return };
        }
    }
}
