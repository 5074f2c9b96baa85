//! Line repairs: those that lines and indentation suggest. People indent what they mean (de Jonge, Kats,
//! Visser and Söderberg, "Natural and Flexible Error Recovery for Generated Modular Language Environments").
//!
//! The text before the error is read again, to find the lines that disagree with the parse. At each,
//! and at the lines around the error, the fixes of `line_fixes` are tried beside the token repair. The
//! repair that gets furthest wins, and then the one with which fewest lines disagree. When the steps run
//! out, the best repair so far stands.

use alloc::vec;
use alloc::vec::Vec;

use super::budget::MIN_STEPS;
use super::by_tokens::{MAX_BACK_UP, Reach, TokenRepair};
use super::fix::Fix;
use super::line_fixes::FixSite;
use super::outline::{Hint, Outline};
use super::ranking::LineRepairer;
use super::reindent::RecentLines;
use super::run::{Run, SNAPSHOT_INTERVAL, Snapshot};
use super::trial::{Score, Trial, TrialParser};
use crate::token::{INVALID, Lexeme};

/// Line repairs start reading at most this many tokens before the construct that the error is in.
const MARGIN: usize = 2_000;
/// That construct is looked for in this many frames of the stack.
const MAX_FRAMES: usize = 2_000;
/// How many lines with each kind of hint are kept. The line with the mistake is among the last, since after
/// it only the constructs around it can give a hint.
const MAX_SITES: usize = 8;

#[derive(Default)]
pub(super) struct LineRepair {
    /// Empty if the token repair stands.
    pub(super) fixes: Vec<Fix>,
    /// The opener of the construct that was left unclosed, for the error to point at.
    pub(super) opener: Option<Lexeme>,
}

impl Run<'_> {
    pub(super) fn line_repair(
        &mut self,
        token_repair: Option<&TokenRepair>,
        horizon: usize,
    ) -> LineRepair {
        let (Some((text, _)), Some(from)) = (self.describer.text, self.line_repair_start(horizon))
        else {
            return LineRepair::default();
        };
        let textbook = self.describer.textbook;
        let starters = &mut self.line_facts.rule_starters;
        if starters.is_empty() {
            *starters = vec![0; textbook.width()];
            for rule in textbook.rules.iter().filter(|rule| !rule.helper) {
                rule.first.add_to(textbook.sets, starters);
            }
        }
        let has_layout = self.walk_tables.indent.is_some();
        let open = if has_layout || from.at.lexeme == 0 {
            0
        } else {
            self.machine.unfinished(from.at.config.top).count
        };
        let start = Trial::new(from.at, Outline::inside(open), from.applied);
        let checkpoint = self.machine.checkpoint();
        let parser = TrialParser {
            machine: &mut self.machine,
            cursor: self.cursor,
            text,
            has_layout,
            indent: self.walk_tables.indent.filter(|&indent| indent != INVALID),
            earlier: &self.fixes,
            at_fault: self.found,
            error: self.at.lexeme,
            horizon,
            steps: &mut self.budget.for_lines,
            facts: &mut self.line_facts,
        };
        let mut repairer = LineRepairer {
            parser,
            token_fix: token_repair.map(|repair| &repair.fix),
            token_reach: token_repair.and_then(|repair| repair.reach),
            unscored: None,
            best: None,
            is_baseline_best: true,
            open_at_end: None,
        };
        let repair = repairer.run(start, token_repair.map_or(&[], |repair| &repair.ties));
        self.machine.restore(checkpoint);
        repair.unwrap_or_default()
    }

    /// Where line repairs start reading. The mistake lies in a construct that is still open and that is
    /// older than the last few tokens, or not long before that construct.
    fn line_repair_start(&self, horizon: usize) -> Option<Snapshot> {
        if self.budget.for_lines < MIN_STEPS {
            return None;
        }
        // Frames are numbered in the order in which they were pushed.
        let last_old_frame = self.history.back()?.at.config.top.below;
        let stack = self.machine.below(self.at.config.top).take(MAX_FRAMES);
        let frames = stack.clone().map(|point| point.below).zip(stack.skip(1));
        let mut open = frames.filter(|(frame, point)| {
            *frame <= last_old_frame && self.describer.textbook.closer(point.at).is_some()
        });
        let construct = if self.is_at_end() { open.last() } else { open.next() };
        let older = construct.map_or(self.snapshots.len(), |(frame, _)| {
            self.snapshots.partition_point(|snapshot| snapshot.at.config.top.below < frame)
        });
        let wanted = self.snapshots.get(older.saturating_sub(1))?.at.lexeme.saturating_sub(MARGIN);
        // There is only one error at the end of input, so its repair may look back further.
        let furthest = if self.is_at_end() { usize::MAX } else { horizon + SNAPSHOT_INTERVAL };
        let affordable = self.at.lexeme.saturating_sub(furthest.min(self.budget.for_lines / 6));
        let first =
            self.snapshots.partition_point(|snapshot| snapshot.at.lexeme < wanted.max(affordable));
        self.snapshots.get(first).copied()
    }
}

impl LineRepairer<'_> {
    /// `trial` stands some way before the error.
    fn run(&mut self, mut trial: Trial, ties: &[Fix]) -> Option<LineRepair> {
        let error = self.parser.error;
        let (mut sites, mut lines) = (Vec::new(), RecentLines::default());
        // Where the token repair and its ties apply.
        let (mut token_site, mut tied) = (None, Vec::new());
        loop {
            let found = self.parser.look(&mut trial)?;
            let (index, line) = (trial.at.lexeme, self.parser.line(found));
            if self.token_fix.is_some_and(|fix| fix.lexeme == index) {
                token_site = Some(FixSite { trial: trial.clone(), line, hint: None });
            }
            for fix in ties.iter().filter(|fix| fix.lexeme == index) {
                tied.push((trial.clone(), fix));
            }
            lines.record(&self.parser, &trial, found);
            if index >= error {
                if line.is_some() || self.parser.has_layout {
                    sites.push(FixSite { trial: trial.clone(), line, hint: None });
                }
                break;
            }
            let before = if line.is_some() { self.parser.copy(&trial) } else { None };
            let hint = self.parser.take(&mut trial, found).ok()?;
            if let Some(trial) = before {
                add_site(&mut sites, FixSite { trial, line, hint }, index + MAX_BACK_UP >= error);
            }
        }
        let mut opener = None;
        if self.parser.is_end(self.parser.at_fault) {
            self.open_at_end = Some(trial.outline.len());
            let textbook = self.parser.machine.textbook;
            let innermost = trial.outline.open.iter().rfind(|open| open.is_pair(textbook));
            opener = innermost.map(|open| open.opener);
            // Closing everything at the end always works.
            let misindented = trial.outline.misindented;
            let score = Score { reach: Reach::Horizon, misindented, left_open: None };
            self.best = Some((score, trial.clone()));
        }
        if let (Some(fix), Some(site)) = (self.token_fix, token_site) {
            let fixed = self.parser.with(&site.trial, &fix.ops)?;
            if site.line.is_some() {
                opener = fixed.unclosed_opener.or(opener);
            }
            self.unscored = Some(fixed);
        }
        for (before, fix) in tied {
            self.try_fix(&before, &fix.ops, false);
        }
        lines.try_reindenting(self, &trial);
        self.try_pairs(&trial);
        // The first wins a tie. A closer is missing at the earliest sign of it, and an opener at the latest.
        let lacks_opener =
            |site: &&FixSite| matches!(site.hint, Some(Hint::Unopened | Hint::EarlyCloser));
        let (openers, closers): (Vec<_>, Vec<_>) = sites.iter().partition(lacks_opener);
        closers.iter().chain(openers.iter().rev()).for_each(|site| self.try_site(site));
        let is_unopened = |site: &&FixSite| {
            let is_deeper = site.line.is_some_and(|line| line.indent > site.trial.outline.indent);
            site.hint == Some(Hint::Unopened) || (is_deeper && site.trial.at.lexeme == error)
        };
        if let Some(site) = sites.iter().rfind(is_unopened) {
            self.try_headers(&site.trial);
        }
        self.try_skipping_line(&trial);
        for site in openers.iter().rev().filter(|site| site.hint == Some(Hint::Unopened)) {
            self.try_skipping_block(&site.trial);
        }
        Some(match self.best.take() {
            Some((_, best)) if !self.is_baseline_best => {
                LineRepair { fixes: best.fixes, opener: best.unclosed_opener }
            }
            _ => LineRepair { fixes: Vec::new(), opener },
        })
    }
}

/// Keeps a line if it is near the error or disagrees with the parse.
fn add_site(sites: &mut Vec<FixSite>, new: FixSite, is_near: bool) {
    let kind = new.hint.as_ref().map(core::mem::discriminant);
    let is_alike = |old: &FixSite| old.hint.as_ref().map(core::mem::discriminant) == kind;
    if let Some(Hint::Aligned(id)) = new.hint {
        sites.retain(|old| old.hint != Some(Hint::Unclosed(id)));
    }
    if is_near || !matches!(new.hint, None | Some(Hint::Aligned(_))) {
        if sites.iter().filter(|old| is_alike(old)).count() == MAX_SITES
            && let Some(oldest) = sites.iter().position(is_alike)
        {
            sites.remove(oldest);
        }
        sites.push(new);
    }
}
