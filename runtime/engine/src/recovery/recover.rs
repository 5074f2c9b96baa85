//! What a run does at a syntax error: it reports it, finds fixes, and goes back to apply them.

use alloc::vec;
use alloc::vec::Vec;

use super::assumption;
use super::fix::Start;
use super::indented::{self, Verdict};
use super::outline::Outline;
use super::repair::{BACK_UP, Found, Search};
use super::run::{Cause, Recovery, Run, STRIDE, Snapshot};
use super::trial::{Path, Trials};
use crate::derivation::{Edit, EditKind};
use crate::error::expected;
use crate::token::{INVALID, Lexeme};

/// With fewer steps than this, a search would stop before it found much.
const LEAST_STEPS: usize = 1_000;
/// The search by lines starts at most this many tokens before the construct that the error is in.
const MARGIN: usize = 2_000;
/// An error this few tokens after a resynchronisation is a part of the same error.
const QUIET_TOKENS: usize = 2;

impl Run<'_> {
    pub(super) fn recover(&mut self) {
        let (at, found) = (self.at.lexeme, self.found);
        let recent: Vec<Lexeme> =
            self.lexemes.from(at.saturating_sub(BACK_UP)).chain([found]).collect();
        let wanted = &mut || expected::in_place_of(&mut self.machine, self.at.config, found.token);
        let comment = self.describer.open_comment(&recent, &mut self.no_comment_until, wanted);
        if let Some(error) = comment.filter(|error| self.is_new(error.span().start)) {
            self.report(error);
            return self.abandon();
        }
        let is_reported =
            self.is_new(found.start) && (at >= self.quiet_until || found.token == INVALID);
        let cause = is_reported.then_some((self.errors.len(), (at, found)));
        if is_reported {
            let expected = self.describer.expected(&mut self.machine, self.at.config, found.token);
            let mut error = self.describer.unexpected(&recent, expected);
            let textbook = self.describer.textbook;
            self.brackets.catch_up(textbook, &self.lexemes, &self.edits).annotate(
                textbook,
                found.token,
                &mut error,
            );
            self.errors.push(error);
        }
        let first_edit = self.edits.len();
        if self.settings.recovery == Recovery::Panic {
            self.panic(cause.map(|cause| cause.0));
        } else if self.repair(&recent, cause) {
            return;
        } else {
            cause.into_iter().for_each(|(error, _)| self.edit(EditKind::Error(error)));
            self.resynchronise(at);
            self.quiet_until = self.at.lexeme + QUIET_TOKENS;
        }
        self.explain(cause, first_edit);
        self.history.clear();
        self.snapshots.clear();
    }

    /// Finds fixes and goes back to before the first. False if there are none.
    fn repair(&mut self, recent: &[Lexeme], cause: Option<Cause>) -> bool {
        self.budget.refill(self.at.lexeme);
        let (before, horizon) = (self.budget.left(), self.budget.horizon());
        let plain = self.search_tokens(recent, horizon);
        let Verdict { mut fixes, opener } = self.search_lines(plain.as_ref(), horizon);
        self.budget.spent += before - self.budget.left();
        if let (Some(opener), Some((error, _))) = (opener, cause) {
            let error = &mut self.errors[error];
            if !fixes.is_empty() || error.opener().is_none() {
                error
                    .set_opener(opener.span(), self.describer.textbook.token(opener.token).literal);
            }
        }
        fixes.extend(plain.map(|plain| plain.fix).filter(|_| fixes.is_empty()));
        let Some(first) = fixes.first().map(|fix| fix.lexeme) else {
            self.look();
            return false;
        };
        let mut starts = self.history.iter().chain(self.snapshots.iter().rev());
        let back = *starts
            .find(|start| start.at.lexeme <= first)
            .expect("a search starts at one of these");
        self.go_back(back);
        self.history.clear();
        for (count, fix) in fixes.into_iter().enumerate() {
            let place = self.fixes.partition_point(|earlier| earlier.lexeme <= fix.lexeme);
            self.fixes.insert(place, fix);
            self.causes.insert(place, cause.filter(|_| count == 0));
        }
        true
    }

    fn search_tokens(&mut self, recent: &[Lexeme], horizon: usize) -> Option<Found> {
        if self.budget.for_tokens < LEAST_STEPS {
            return None;
        }
        // Each token back costs as much again, so it backs up less as the horizon shrinks.
        let starts: Vec<Start> =
            self.history.iter().take(horizon / 12).map(|earlier| earlier.at).collect();
        let (error, text) = ((self.at.lexeme, recent), self.describer.text.map(|(text, _)| text));
        Search::new(&mut self.machine, self.cursor, error, horizon, &mut self.budget.for_tokens)
            .run(&starts, text)
    }

    fn search_lines(&mut self, plain: Option<&Found>, horizon: usize) -> Verdict {
        let (Some((text, _)), Some(from)) = (self.describer.text, self.window(horizon)) else {
            return Verdict::default();
        };
        let textbook = self.describer.textbook;
        if self.evidence.starters.is_empty() {
            self.evidence.starters = vec![0; textbook.width()];
            for rule in textbook.rules.iter().filter(|rule| !rule.helper) {
                rule.first.add_to(textbook.sets, &mut self.evidence.starters);
            }
        }
        let has_layout = self.walk_tables.indent.is_some();
        let open = if has_layout || from.at.lexeme == 0 {
            0
        } else {
            self.machine.unfinished(from.at.config.top).count
        };
        let path = Path::new(from.at, Outline::inside(open), from.applied);
        let trials = Trials {
            machine: &mut self.machine,
            cursor: self.cursor,
            text,
            has_layout,
            indent: self.walk_tables.indent.filter(|&indent| indent != INVALID),
            earlier: &self.fixes,
            error: (self.at.lexeme, self.found),
            horizon,
            steps: &mut self.budget.for_lines,
            evidence: &mut self.evidence,
        };
        indented::search(trials, path, plain)
    }

    /// Where the search by lines starts. The mistake lies in a construct that is still open and that
    /// is older than the last few tokens, or not long before that.
    fn window(&mut self, horizon: usize) -> Option<Snapshot> {
        let old = self.history.back()?.at.config.top.below;
        let textbook = self.describer.textbook;
        let stack = self.machine.below(self.at.config.top).take(MARGIN);
        let (frames, points) = (stack.clone().map(|point| point.below), stack.skip(1));
        let owing = frames
            .zip(points)
            .filter(|(frame, point)| *frame <= old && textbook.closer(point.at).is_some());
        let frames = owing.map(|(frame, _)| frame).take(if self.is_at_end() { MARGIN } else { 1 });
        let older = frames.last().map_or(self.snapshots.len(), |frame| {
            self.snapshots.partition_point(|snapshot| snapshot.at.config.top.below < frame)
        });
        let wanted = self.snapshots.get(older.saturating_sub(1))?.at.lexeme.saturating_sub(MARGIN);
        // There is only one error at the end of input, so that one may look back further.
        let furthest = if self.is_at_end() { usize::MAX } else { horizon + STRIDE };
        let affordable = self.at.lexeme.saturating_sub(furthest.min(self.budget.for_lines / 6));
        let first =
            self.snapshots.partition_point(|snapshot| snapshot.at.lexeme < wanted.max(affordable));
        self.snapshots.get(first).copied().filter(|_| self.budget.for_lines >= LEAST_STEPS)
    }

    pub(super) fn apply_due_fixes(&mut self) {
        while self.fixes.get(self.applied).is_some_and(|fix| fix.lexeme <= self.at.lexeme) {
            let (cause, first_edit) = (self.causes[self.applied], self.edits.len());
            cause.into_iter().for_each(|(error, _)| self.edit(EditKind::Error(error)));
            let mut note = |kind: EditKind, skipped: Lexeme| {
                self.edits.push(Edit { lexeme: self.lexemes.len(), kind });
                if kind == EditKind::Skip {
                    self.lexemes.push(skipped);
                }
            };
            self.at.mend(
                (&mut self.machine, self.cursor),
                &self.fixes[self.applied].steps,
                &mut note,
            );
            self.applied += 1;
            self.look();
            self.explain(cause, first_edit);
            self.history.clear();
            // Here an earlier fix could change the tokens, and with them the place of this one.
            if self.machine.is_contextual || self.walk_tables.indent.is_some() {
                self.snapshots.clear();
            }
        }
    }

    fn explain(&mut self, cause: Option<Cause>, first_edit: usize) {
        if let Some((error, at_fault)) = cause {
            let lexeme = |index: usize| self.lexemes.from(index).next().unwrap_or(self.found);
            let (edits, error) = (&self.edits[first_edit..], &mut self.errors[error]);
            assumption::explain(self.describer, &lexeme, at_fault, edits, error);
        }
    }
}
