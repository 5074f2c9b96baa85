//! Repairs that lines and indentation suggest. People indent what they mean (de Jonge, Kats, Visser
//! and Söderberg, "Natural and Flexible Error Recovery for Generated Modular Language Environments").
//!
//! The text before the error is read again, to find the lines that disagree with the parse. At each,
//! and at the lines around the error, closing what is open is tried beside the repair by tokens. The
//! one that gets furthest wins, and then the one with which fewest lines disagree.

use alloc::vec::Vec;

use super::closing::Suspect;
use super::contest::Contest;
use super::fix::Fix;
use super::outline::Hint;
use super::reindent::RecentLines;
use super::repair::{ALL_THE_WAY, BACK_UP, Found};
use super::trial::{Path, Score, Trials};
use crate::token::Lexeme;

/// How many lines with each kind of hint are kept. The line at fault is among the last, since after
/// it only the constructs around it can give one.
const MOST_SUSPECTS: usize = 8;
#[derive(Default)]
pub(super) struct Verdict {
    /// Empty if the repair by tokens stands.
    pub(super) fixes: Vec<Fix>,
    pub(super) opener: Option<Lexeme>,
}

/// `path` stands some way before the error.
pub(super) fn search<'a>(trials: Trials<'a>, path: Path, found: Option<&'a Found>) -> Verdict {
    let checkpoint = trials.machine.checkpoint();
    let mut contest = Contest::new(trials, found);
    let verdict = contest.run(path, found.map_or(&[], |found| &found.ties));
    contest.trials.machine.restore(checkpoint);
    verdict.unwrap_or_default()
}

impl Contest<'_> {
    fn run(&mut self, mut path: Path, ties: &[Fix]) -> Option<Verdict> {
        let (error, at_fault) = self.trials.error;
        let (mut suspects, mut lines) = (Vec::new(), RecentLines::default());
        let (mut plain, mut tied) = (None, Vec::new());
        loop {
            let found = self.trials.look(&mut path)?;
            let (index, line) = (path.at.lexeme, self.trials.line(found));
            if self.plain.is_some_and(|fix| fix.lexeme == index) {
                plain = Some((path.clone(), line.is_some()));
            }
            tied.extend(
                ties.iter().filter(|fix| fix.lexeme == index).map(|fix| (path.clone(), fix)),
            );
            lines.see(&self.trials, &path, found);
            if index >= error {
                suspects.extend((line.is_some() || self.trials.has_layout).then(|| Suspect {
                    path: path.clone(),
                    line,
                    hint: None,
                }));
                break;
            }
            let before = line.and_then(|_| self.trials.copy(&path));
            let hint = self.trials.take(&mut path, found)?;
            if let Some(path) = before {
                note(&mut suspects, Suspect { path, line, hint }, index + BACK_UP >= error);
            }
        }
        let mut opener = None;
        if self.trials.is_end(at_fault) {
            self.open_at_end = Some(path.outline.len());
            let mut open = path.outline.open.iter().rev();
            opener = open
                .find(|open| open.is_pair(self.trials.machine.textbook))
                .map(|open| open.opener);
            // Closing everything there always works.
            let score = Score { reach: ALL_THE_WAY, strays: path.outline.strays, left_open: None };
            self.best = Some((score, path.clone()));
        }
        if let (Some(fix), Some((path, starts_line))) = (self.plain, plain) {
            let mended = self.trials.with(&path, &fix.steps)?;
            opener = mended.blamed.filter(|_| starts_line).or(opener);
            self.unscored = Some(mended);
        }
        for (path, fix) in tied {
            let Some(path) = self.trials.with(&path, &fix.steps) else { continue };
            self.offer(path, false);
        }
        lines.try_others(self, &path);
        self.try_pairs(&path);
        // The first wins a tie. A closer is missing at the earliest sign of it, and an opener at the latest.
        let lacks_opener =
            |suspect: &&Suspect| matches!(suspect.hint, Some(Hint::Unopened | Hint::Closer));
        let (openers, closers): (Vec<_>, Vec<_>) = suspects.iter().partition(lacks_opener);
        closers.iter().chain(openers.iter().rev()).for_each(|suspect| self.try_line(suspect));
        let is_unopened = |suspect: &&Suspect| {
            let is_deeper =
                suspect.line.is_some_and(|line| line.indent > suspect.path.outline.line);
            suspect.hint == Some(Hint::Unopened) || (is_deeper && suspect.path.at.lexeme == error)
        };
        if let Some(suspect) = suspects.iter().rfind(is_unopened) {
            self.try_headers(&suspect.path);
        }
        self.try_next_line(&path);
        for suspect in openers.iter().rev().filter(|suspect| suspect.hint == Some(Hint::Unopened)) {
            self.try_without_block(&suspect.path);
        }
        Some(match self.best.take().filter(|_| !self.is_plain_best) {
            Some((_, best)) => Verdict { opener: best.blamed, fixes: best.fixes },
            None => Verdict { fixes: Vec::new(), opener },
        })
    }
}

fn note(suspects: &mut Vec<Suspect>, new: Suspect, is_near: bool) {
    let kind = new.hint.as_ref().map(core::mem::discriminant);
    let is_alike = |old: &Suspect| old.hint.as_ref().map(core::mem::discriminant) == kind;
    if let Some(Hint::Aligned(id)) = new.hint {
        suspects.retain(|old| old.hint != Some(Hint::Unclosed(id)));
    }
    if is_near || !matches!(new.hint, None | Some(Hint::Aligned(_))) {
        if suspects.iter().filter(|old| is_alike(old)).count() == MOST_SUSPECTS {
            suspects.remove(suspects.iter().position(is_alike).unwrap_or(0));
        }
        suspects.push(new);
    }
}
