//! Line repairs: those that lines and indentation suggest. People indent what they mean (de Jonge, Kats,
//! Visser and Söderberg, "Natural and Flexible Error Recovery for Generated Modular Language Environments").
//!
//! The text before the error is read again, to find the lines that disagree with the parse. At each,
//! and at the lines around the error, the fixes of `line_fixes` are tried beside the token repair. The
//! repair that gets furthest wins, and then the one with which fewest lines disagree. When the steps run
//! out, the best repair so far stands.

use alloc::vec::Vec;

use super::by_tokens::{MAX_BACK_UP, Reach, TokenRepair};
use super::fix::Fix;
use super::line_fixes::FixSite;
use super::outline::Hint;
use super::ranking::LineRepairer;
use super::reindent::RecentLines;
use super::trial::{Score, Trial, TrialParser};
use crate::token::Lexeme;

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

/// `start` stands some way before the error.
pub(super) fn repair<'a>(
    parser: TrialParser<'a>,
    start: Trial,
    token_repair: Option<&'a TokenRepair>,
) -> LineRepair {
    let checkpoint = parser.machine.checkpoint();
    let mut repairer = LineRepairer::new(parser, token_repair);
    let repair = repairer.run(start, token_repair.map_or(&[], |repair| &repair.ties));
    repairer.parser.machine.restore(checkpoint);
    repair.unwrap_or_default()
}

impl LineRepairer<'_> {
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
