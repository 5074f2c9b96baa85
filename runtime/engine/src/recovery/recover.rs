//! What a run does at a syntax error: it reports it, finds fixes, and goes back to apply them.

use alloc::vec;
use alloc::vec::Vec;

use super::by_lines::{self, LineRepair};
use super::by_tokens::{MAX_BACK_UP, TokenRepair, TokenRepairer};
use super::fix::{Cause, ChosenFix, ParseState};
use super::outline::Outline;
use super::run::{Recovery, Run, SNAPSHOT_INTERVAL, Snapshot};
use super::trial::{Trial, TrialParser};
use super::{assumption, brackets};
use crate::derivation::{Edit, EditKind};
use crate::error::expected;
use crate::token::{INVALID, Lexeme};

/// With fewer steps than this, looking for a repair would stop before it found much.
const MIN_STEPS: usize = 1_000;
/// Line repairs start reading at most this many tokens before the construct that the error is in.
const MARGIN: usize = 2_000;
/// That construct is looked for in this many frames of the stack.
const MAX_FRAMES: usize = 2_000;
/// An error this few tokens after a resynchronisation is a part of the same error.
const QUIET_TOKENS: usize = 2;

impl Run<'_> {
    pub(super) fn recover(&mut self) {
        let (at, found) = (self.at.lexeme, self.found);
        let recent: Vec<Lexeme> =
            self.lexemes.from(at.saturating_sub(MAX_BACK_UP)).chain([found]).collect();
        let wanted = &mut || expected::in_place_of(&mut self.machine, self.at.config, found.token);
        let comment = self.describer.open_comment(&recent, &mut self.no_comment_until, wanted);
        if let Some(error) = comment.filter(|error| self.is_in_order(error.span().start)) {
            self.report(error);
            return self.abandon();
        }
        let mut cause = None;
        if self.is_in_order(found.start) && (at >= self.quiet_until || found.token == INVALID) {
            let expected = self.describer.expected(&mut self.machine, self.at.config, found.token);
            let mut error = self.describer.unexpected(&recent, expected);
            let textbook = self.describer.textbook;
            if let Some(opener) = self.brackets.innermost(textbook, &self.lexemes, &self.edits) {
                brackets::annotate(textbook, opener, found.token, &mut error);
            }
            cause = Some(Cause { error: self.errors.len(), at_fault: found, at });
            self.errors.push(error);
        }
        let first_edit = self.edits.len();
        if self.settings.recovery == Recovery::Panic {
            self.panic(cause.map(|cause| cause.error));
        } else if self.repair(&recent, cause) {
            return;
        } else {
            self.mark_error(cause);
            self.resynchronise();
            self.quiet_until = self.at.lexeme + QUIET_TOKENS;
        }
        self.explain(cause, first_edit);
        self.history.clear();
        self.snapshots.clear();
    }

    /// Finds fixes and goes back to before the first. False if there are none.
    fn repair(&mut self, recent: &[Lexeme], mut cause: Option<Cause>) -> bool {
        self.budget.refill(self.at.lexeme);
        let (before, horizon) = (self.budget.left(), self.budget.horizon());
        let token_repair = self.token_repair(recent, horizon);
        let LineRepair { mut fixes, opener } = self.line_repair(token_repair.as_ref(), horizon);
        self.budget.spent += before - self.budget.left();
        if let (Some(opener), Some(cause)) = (opener, cause) {
            let error = &mut self.errors[cause.error];
            if !fixes.is_empty() || error.opener().is_none() {
                let literal = self.describer.textbook.token(opener.token).literal;
                error.set_opener(opener.span(), literal);
            }
        }
        if fixes.is_empty() {
            fixes.extend(token_repair.map(|repair| repair.fix));
        }
        let Some(first) = fixes.first().map(|fix| fix.lexeme) else {
            self.look();
            return false;
        };
        let mut starts = self.history.iter().chain(self.snapshots.iter().rev());
        let back = starts.find(|start| start.at.lexeme <= first);
        self.go_back(*back.expect("a repair starts at one of these"));
        self.history.clear();
        for fix in fixes {
            let place = self.fixes.partition_point(|earlier| earlier.fix.lexeme <= fix.lexeme);
            self.fixes.insert(place, ChosenFix { fix, cause: cause.take() });
        }
        true
    }

    fn token_repair(&mut self, recent: &[Lexeme], horizon: usize) -> Option<TokenRepair> {
        let steps = &mut self.budget.for_tokens;
        if *steps < MIN_STEPS {
            return None;
        }
        // Each token back costs as much again, so a repair backs up less as the horizon shrinks.
        let starts: Vec<ParseState> =
            self.history.iter().take(horizon / 12).map(|earlier| earlier.at).collect();
        TokenRepairer::new(&mut self.machine, self.cursor, self.at.lexeme, recent, horizon, steps)
            .run(&starts, self.describer.text.map(|(text, _)| text))
    }

    fn line_repair(&mut self, token_repair: Option<&TokenRepair>, horizon: usize) -> LineRepair {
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
        by_lines::repair(parser, start, token_repair)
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

    pub(super) fn apply_due_fixes(&mut self) {
        while let Some(&ChosenFix { ref fix, cause }) = self.fixes.get(self.applied)
            && fix.lexeme <= self.at.lexeme
        {
            let first_edit = self.edits.len();
            self.mark_error(cause);
            let mut on_edit = |kind: EditKind, skipped: Option<Lexeme>| {
                self.edits.push(Edit { lexeme: self.lexemes.len(), kind });
                if let Some(skipped) = skipped {
                    self.lexemes.push(skipped);
                }
            };
            let ops = &self.fixes[self.applied].fix.ops;
            self.at.apply(&mut self.machine, self.cursor, ops, &mut on_edit);
            self.applied += 1;
            self.look();
            self.explain(cause, first_edit);
            self.history.clear();
            // In such a grammar an earlier fix could change the tokens, and with them this fix's index.
            if self.machine.is_contextual || self.walk_tables.indent.is_some() {
                self.snapshots.clear();
            }
        }
    }

    fn mark_error(&mut self, cause: Option<Cause>) {
        if let Some(cause) = cause {
            self.edit(EditKind::Error(cause.error));
        }
    }

    /// Says in the error what the edits from `first_edit` on have assumed.
    fn explain(&mut self, cause: Option<Cause>, first_edit: usize) {
        let (lexeme, edits) = (|index| self.lexeme(index), &self.edits[first_edit..]);
        if let Some(cause) = cause
            && let Some(assumed) = assumption::describe(self.describer, &lexeme, cause, edits)
        {
            self.errors[cause.error].set_assumed(assumed);
        }
    }
}
