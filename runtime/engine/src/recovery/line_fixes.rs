//! The fixes that are tried at a line: closing what is open, opening what the line needs, and skipping
//! to the next line or past a block.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::vec::Vec;

use super::by_tokens::{MAX_BACK_UP, Reach};
use super::fix::{Fix, FixOp};
use super::outline::{Hint, Line};
use super::ranking::LineRepairer;
use super::trial::Trial;
use crate::error::expected;
use crate::machine::frames::Unfinished;
use crate::machine::tables::Symbol;
use crate::token::{INVALID, Token};

/// How many symbols may be given up at one place, and after how many of them the parse may be resumed.
const MAX_CLOSED: usize = 400;
const MAX_RESUMED: usize = 6;
/// How many tokens of the line at fault may be skipped.
const MAX_SKIPPED: usize = 32;
/// How many tokens after an opener that was made up its closer is looked for.
const MAX_PAIR_LENGTH: usize = 200;
/// How many tokens a header that is made up may have, and how many headers are tried.
const MAX_HEADER_LENGTH: usize = 3;
const MAX_HEADERS: usize = 400;
/// Skipping a block counts as this many misindented lines, which is more than any text has.
const SKIPPED_BLOCK_PENALTY: usize = usize::MAX / 2;

/// A place at which fixes are tried.
pub(super) struct FixSite {
    pub(super) trial: Trial,
    /// The line that starts there, if one does.
    pub(super) line: Option<Line>,
    /// None for a line that is only near the error.
    pub(super) hint: Option<Hint>,
}

impl LineRepairer<'_> {
    pub(super) fn try_fix(&mut self, from: &Trial, ops: &[FixOp], wins_tie: bool) {
        if let Some(trial) = self.parser.with(from, ops) {
            self.offer(trial, wins_tie);
        }
    }

    pub(super) fn try_site(&mut self, FixSite { trial, line, hint }: &FixSite) {
        let is_near = trial.at.lexeme + MAX_BACK_UP >= self.parser.error;
        if !is_near && !self.parser.facts.is_indented {
            return;
        }
        match hint {
            Some(Hint::EarlyCloser) => self.try_fix(trial, &[FixOp::Skip], false),
            Some(Hint::Unopened) => self.try_openers(trial),
            _ => {}
        }
        if is_near || matches!(hint, Some(Hint::Unclosed(_))) {
            // Closing what is open is better than skipping the start of an intact item.
            let is_item =
                line.is_some_and(|line| line.starts_item && line.indent <= trial.outline.indent);
            let is_skipped = self.token_fix.is_some_and(|fix| fix.skips_from(trial.at.lexeme));
            self.try_closing(trial, *line, is_near, is_item && is_skipped);
        }
    }

    /// Gives up one symbol after another, and resumes wherever the next token fits. Near the error, all that
    /// the last line opened may be closed, however the next line is indented.
    fn try_closing(&mut self, from: &Trial, line: Option<Line>, is_near: bool, wins_tie: bool) {
        let (textbook, outline) = (self.parser.machine.textbook, &from.outline);
        // How many constructs may stay open.
        let (min_open, max_open) = match line {
            Some(Line { indent, .. }) if !self.parser.counts_only_brackets(from) => {
                if is_near {
                    (outline.len_before(indent.min(outline.indent)), usize::MAX)
                } else {
                    (outline.len_before(indent), outline.len_before(indent + 1))
                }
            }
            _ => (0, usize::MAX),
        };
        let is_deeper = is_near && line.is_some_and(|line| line.indent > outline.indent);
        let Some(mut trial) = self.parser.with(from, &[FixOp::Close(0)]) else { return };
        let mut resumed = 0;
        for _ in 0..MAX_CLOSED {
            let is_required = match self.parser.machine.symbol(trial.at.config.top) {
                Symbol::Call(rule) => textbook.rule(rule).can_be_dropped(),
                Symbol::Accept => return,
                _ => true,
            };
            match self.parser.with(&trial, &[FixOp::Close(1)]) {
                Some(closed) if closed.outline.len() >= min_open => trial = closed,
                _ => return,
            }
            if is_required && trial.outline.len() <= max_open {
                resumed += usize::from(self.try_resuming(&trial, wins_tie));
                if is_deeper {
                    self.try_openers(&trial);
                }
            }
            if resumed == MAX_RESUMED {
                return;
            }
        }
    }

    /// Offers the trial as it is, or else with a separator added. False if the next token fits neither way.
    fn try_resuming(&mut self, from: &Trial, wins_tie: bool) -> bool {
        let textbook = self.parser.machine.textbook;
        let mut trials = Vec::from_iter(self.parser.copy(from));
        for token in expected::tokens(self.parser.machine, from.at.config) {
            if textbook.token(token).is_separator() {
                trials.extend(self.parser.with(from, &[FixOp::Insert(token)]));
            }
        }
        let Some(trial) = trials.into_iter().find(|trial| self.parser.fits(trial)) else {
            return false;
        };
        self.offer(trial, wins_tie);
        true
    }

    fn try_openers(&mut self, from: &Trial) {
        for (opened, _) in self.with_each_opener(from) {
            self.offer(opened, false);
        }
    }

    /// Makes up a *header*: a whole line that opens a construct, such as `if x then`. That is likelier than
    /// something wrong on the lines before.
    pub(super) fn try_headers(&mut self, from: &Trial) {
        let backs_up = self.token_fix.is_some_and(|fix| fix.lexeme < from.at.lexeme);
        let is_repaired = self.token_reach == Some(Reach::Horizon) && !backs_up;
        if self.parser.has_layout || self.is_won() || is_repaired {
            return;
        }
        let mut todo = VecDeque::from([(from.clone(), 0)]);
        let mut seen = BTreeSet::new();
        while let Some((trial, length)) = todo.pop_front()
            && seen.len() < MAX_HEADERS
        {
            for token in expected::tokens(self.parser.machine, trial.at.config) {
                if !self.parser.machine.textbook.is_end(token)
                    && let Some(longer) = self.parser.with(&trial, &[FixOp::Insert(token)])
                    && seen.insert(self.parser.machine.fingerprint(longer.at.config))
                {
                    if longer.outline.len() > from.outline.len() && self.parser.fits(&longer) {
                        self.offer(longer.clone(), backs_up);
                    }
                    if self.is_won() {
                        return;
                    }
                    if length + 1 < MAX_HEADER_LENGTH {
                        todo.push_back((longer, length + 1));
                    }
                }
            }
        }
    }

    /// The trial after each token that opens a construct here and lets the next token through, with the
    /// closer of that construct.
    fn with_each_opener(&mut self, from: &Trial) -> Vec<(Trial, Token)> {
        let parser = &mut self.parser;
        let open_before = parser.machine.unfinished(from.at.config.top).count;
        let mut trials = Vec::new();
        for token in expected::tokens(parser.machine, from.at.config) {
            let is_indent = Some(token) == parser.indent;
            if (is_indent || !parser.machine.textbook.token(token).literal.is_empty())
                && let Some(opened) = parser.with(from, &[FixOp::Insert(token)])
                && parser.fits(&opened)
                && let Unfinished { count, closer: Some(closer) } =
                    parser.machine.unfinished(opened.at.config.top)
                && (count > open_before || is_indent || from.at.lexeme == parser.error)
            {
                trials.push((opened, closer));
            }
        }
        trials
    }

    /// Makes up an opener at the line at fault, and its closer as soon after as can be. That is
    /// likelier than something missing on an earlier line.
    pub(super) fn try_pairs(&mut self, at_error: &Trial) {
        let error = self.parser.error;
        let inserts_earlier = |fix: &Fix| fix.lexeme < error && !fix.skips_from(0);
        let is_likely = self.parser.has_layout || self.token_fix.is_some_and(inserts_earlier);
        if !is_likely || self.parser.line(self.parser.at_fault).is_none() {
            return;
        }
        for (mut trial, closer) in self.with_each_opener(at_error) {
            while trial.at.lexeme < error + MAX_PAIR_LENGTH && !self.is_won() {
                let Some(found) = self.parser.look(&mut trial) else { break };
                let is_break = found.start == found.end || self.parser.line(found).is_some();
                if is_break && trial.at.lexeme > error {
                    self.try_fix(&trial, &[FixOp::Insert(closer)], true);
                }
                // Trying the closer has moved the cursor.
                let Some(found) = self.parser.look(&mut trial) else { break };
                if self.parser.is_end(found) || self.parser.take(&mut trial, found).is_err() {
                    break;
                }
            }
        }
    }

    /// Skips the rest of the line at fault, and closes what it leaves open.
    pub(super) fn try_skipping_line(&mut self, at_error: &Trial) {
        let Some(mut trial) = self.parser.copy(at_error) else { return };
        match self.token_reach {
            Some(Reach::Horizon) => return,
            // A token repair that fails much later has met another mistake.
            Some(Reach::Until { lexeme, .. }) if lexeme > self.parser.error + MAX_SKIPPED => return,
            _ => {}
        }
        for skipped in 0..MAX_SKIPPED {
            let Some(found) = self.parser.look(&mut trial) else { return };
            let line = self.parser.line(found);
            let ends_line =
                self.parser.has_layout && self.parser.text[found.span()].trim().is_empty();
            if skipped > 0 && (line.is_some() || ends_line) {
                self.try_resuming(&trial, false);
                return self.try_closing(&trial, line, true, false);
            }
            // Another invalid token is another error, and must not vanish in this repair.
            if ends_line || (skipped > 0 && found.token == INVALID) {
                return;
            }
            let Some(next) = self.parser.with(&trial, &[FixOp::Skip]) else { return };
            trial = next;
        }
    }

    /// Skips the lines that are indented under a missing header, and those that would continue or close its
    /// construct. That loses much, so it must get further than any other repair.
    pub(super) fn try_skipping_block(&mut self, from: &Trial) {
        if self.token_reach == Some(Reach::Horizon) || self.is_won() {
            return;
        }
        let outer = from.outline.indent;
        let is_after =
            |line: Line| line.indent < outer || (line.indent == outer && line.starts_item);
        let mut trial = from.clone();
        while let Some(found) = self.parser.look(&mut trial)
            && found.token != INVALID
            && trial.applied == from.applied
        {
            if self.parser.is_end(found) || self.parser.line(found).is_some_and(is_after) {
                trial.outline.misindented = SKIPPED_BLOCK_PENALTY;
                if trial.at.lexeme > self.parser.error {
                    self.try_resuming(&trial, false);
                }
                return;
            }
            let Some(()) = self.parser.add_fix(&mut trial, &[FixOp::Skip]) else { return };
        }
    }
}
