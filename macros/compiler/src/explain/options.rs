//! One error for all the conflicts that one grammar-wide option removes.

use super::Explainer;
use super::cures::{Outcome, mark};
use super::known::KnownConflict;
use crate::analysis::choices::Conflict;
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::RuleId;
use crate::limits;
use crate::util::collect::IntoVec;
use crate::util::map::Set;
use crate::util::words;

/// Fewer conflicts than this get an error each.
const MIN_MERGED: usize = 5;

impl Explainer<'_> {
    /// Reports each option that removes enough of `cycles` or `conflicts`, and takes those out. The options
    /// are tried from the cheapest on, each on top of the options that were reported before it.
    pub(super) fn report_options(
        &mut self,
        cycles: &mut Vec<&[RuleId]>,
        conflicts: &mut Vec<&Conflict>,
        report: &mut Report,
    ) {
        let mut source = self.source.clone();
        // Left recursion has to go in any case, and hides what the other options can do.
        if !cycles.is_empty() {
            source.options.left_recursive = Some(mark());
        }
        if cycles.len() >= MIN_MERGED && self.source.options.left_recursive.is_none() {
            let outcome = self.cures.try_out(&source);
            if let Some(gone) = take(cycles, |cycle| outcome.removes(&self.cures.of_cycle(cycle))) {
                let rules: Vec<RuleId> = gone.iter().map(|cycle| cycle[0]).into_vec();
                let error = self.describe_cycle(gone[0]);
                report.add(self.with_option(error, &rules, "left_recursive", KEEP_RULES));
            }
        }
        if conflicts.len() >= MIN_MERGED && source.options.left_factor.is_none() {
            let mut changed = source.clone();
            changed.options.left_factor = Some(mark());
            let outcome = self.cures.try_out(&changed);
            if let Some(gone) = take(conflicts, |conflict| self.is_gone(conflict, &outcome)) {
                report.add(self.merged_error(&gone, "left_factor", KEEP_RULES));
                source = changed;
            }
        }
        if conflicts.len() < MIN_MERGED {
            return;
        }
        source.options.lookahead = Some((limits::LOOKAHEAD, mark()));
        let outcome = self.cures.try_out(&source);
        let undecided = conflicts.iter().filter(|conflict| !self.is_gone(conflict, &outcome));
        if undecided.count() < MIN_MERGED
            && let Some(gone) = take(conflicts, |conflict| self.is_gone(conflict, &outcome))
        {
            let tokens = |conflict: &&Conflict| {
                outcome.lookahead.get(&self.analysed.running.declaration(conflict.rule)).copied()
            };
            let tokens = gone.iter().filter_map(tokens).max().unwrap_or(2);
            let effect = format!("let each choice look at up to {tokens} tokens");
            return report.add(self.merged_error(&gone, &format!("lookahead({tokens})"), &effect));
        }
        // A few well-known conflicts are worth errors of their own, since they have a cheaper cure.
        let is_known = |conflict: &Conflict| {
            let known = self.known(conflict, &self.example(conflict), true);
            matches!(known, Some(KnownConflict::DanglingElse(_) | KnownConflict::Duplicate))
        };
        let are_few = conflicts.iter().filter(|conflict| is_known(conflict)).count() < MIN_MERGED;
        if let Some(gone) = take(conflicts, |conflict| !(are_few && is_known(conflict))) {
            report.add(self.merged_error(&gone, "lookahead(*)", SEARCH));
        }
    }

    fn is_gone(&self, conflict: &Conflict, outcome: &Outcome) -> bool {
        outcome.removes(&self.cures.of_conflict(conflict))
    }

    fn merged_error(&self, conflicts: &[&Conflict], option: &str, effect: &str) -> Diagnostic {
        let rules: Vec<RuleId> = conflicts.iter().map(|conflict| conflict.rule).into_vec();
        let error = self.describe(conflicts[0], &self.example(conflicts[0]));
        self.with_option(error, &rules, option, effect)
    }

    /// Adds the option and the other rules to `error`, which shows the conflict in the first of `rules`.
    fn with_option(
        &self,
        error: Diagnostic,
        rules: &[RuleId],
        option: &str,
        effect: &str,
    ) -> Diagnostic {
        let (count, others) = (rules.len(), self.rule_names(&rules[1..]));
        error
            .note(format!(
                "`#![{option}]` removes {count} conflicts: this one, and others in {others}"
            ))
            .help(add_option(option, effect))
    }

    /// The written rules that `rules` are parts of, each once.
    pub(super) fn rule_names(&self, rules: &[RuleId]) -> String {
        let mut seen = Set::default();
        let names = rules.iter().map(|&rule| format!("`{}`", self.declaration(rule).name.shown));
        words::full_list(&names.filter(|name| seen.insert(name.clone())).into_vec(), "and")
    }
}

const KEEP_RULES: &str = "keep the rules and their actions as they are";
pub(super) const SEARCH: &str = "let each choice look as far ahead as it takes; no input is lost, and \
                                 a warning shows any that foresee finds to have two parses";

pub(super) fn add_option(option: &str, effect: &str) -> String {
    format!("add `#![{option}]` at the top of the grammar to {effect}")
}

/// Removes and returns the items that pass `test`, if there are at least `MIN_MERGED` of them.
fn take<T: Copy>(items: &mut Vec<T>, test: impl Fn(T) -> bool) -> Option<Vec<T>> {
    let (taken, left): (Vec<T>, Vec<T>) = items.iter().partition(|&&item| test(item));
    if taken.len() < MIN_MERGED {
        return None;
    }
    *items = left;
    Some(taken)
}
