//! What a run does at a syntax error: it reports it, finds fixes, and goes back to apply them.

use alloc::vec::Vec;

use super::by_lines::LineRepair;
use super::by_tokens::MAX_BACK_UP;
use super::fix::{Cause, ChosenFix};
use super::run::{Recovery, Run};
use super::{assumption, brackets};
use crate::derivation::{Edit, EditKind};
use crate::error::expected;
use crate::token::{INVALID, Lexeme};

/// An error this few tokens after a resynchronisation is a part of the same error.
const QUIET_TOKENS: usize = 2;

impl Run<'_> {
    pub(super) fn recover(&mut self) {
        let (at, found) = (self.at.lexeme, self.found);
        let recent: Vec<Lexeme> =
            self.lexemes.iter_from(at.saturating_sub(MAX_BACK_UP)).chain([found]).collect();
        let wanted = &mut || expected::in_place_of(&mut self.machine, self.at.config, found.token);
        let comment = self.describer.unclosed_comment(&recent, &mut self.no_comment_until, wanted);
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
