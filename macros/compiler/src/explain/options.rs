//! One error for all the conflicts that one grammar-wide option removes.

use super::Explainer;
use super::cures::{Outcome, mark};
use super::familiar::Familiar;
use crate::analysis::choices::Conflict;
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::RuleId;
use crate::limits;
use crate::util::lean::Lean;
use crate::util::map::Set;
use crate::util::words;

/// Fewer conflicts than this get an error each.
const LEAST: usize = 5;

impl Explainer<'_> {
    /// Takes what it reports out of `cycles` and `conflicts`. The options are tried from the
    /// cheapest on, each on top of those that were worth an error.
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
        if cycles.len() >= LEAST && self.source.options.left_recursive.is_none() {
            let outcome = self.cures.try_out(&source);
            if let Some(gone) = take(cycles, |cycle| outcome.removes(&self.cures.of_cycle(cycle))) {
                let rules: Vec<RuleId> = gone.iter().map(|cycle| cycle[0]).into_vec();
                let error = self.describe_cycle(gone[0]);
                let effect = "keep the rules and their actions as they are";
                report.add(self.summed_up(error, &rules, "left_recursive", effect));
            }
        }
        if conflicts.len() >= LEAST && source.options.left_factor.is_none() {
            let mut changed = source.clone();
            changed.options.left_factor = Some(mark());
            let outcome = self.cures.try_out(&changed);
            if let Some(gone) = take(conflicts, |conflict| self.is_gone(conflict, &outcome)) {
                let effect = "keep the rules and their actions as they are";
                report.add(self.together(&gone, "left_factor", effect));
                source = changed;
            }
        }
        if conflicts.len() < LEAST {
            return;
        }
        source.options.lookahead = Some((limits::LOOKAHEAD, mark()));
        let outcome = self.cures.try_out(&source);
        let undecided = conflicts.iter().filter(|conflict| !self.is_gone(conflict, &outcome));
        if undecided.count() < LEAST
            && let Some(gone) = take(conflicts, |conflict| self.is_gone(conflict, &outcome))
        {
            let tokens = |conflict: &&Conflict| {
                outcome.lookahead.get(&self.analysed.running.declaration(conflict.rule)).copied()
            };
            let tokens = gone.iter().filter_map(tokens).max().unwrap_or(2);
            let effect = format!("let each choice look at up to {tokens} tokens");
            return report.add(self.together(&gone, &format!("lookahead({tokens})"), &effect));
        }
        // A few that have a name and a cheaper cure are worth their own errors.
        let has_name = |conflict: &Conflict| {
            let familiar = self.familiar(conflict, &self.example(conflict), true);
            matches!(familiar, Some(Familiar::Dangling(_) | Familiar::Duplicate))
        };
        let are_few = conflicts.iter().filter(|conflict| has_name(conflict)).count() < LEAST;
        if let Some(gone) = take(conflicts, |conflict| !(are_few && has_name(conflict))) {
            report.add(self.together(&gone, "lookahead(*)", SEARCH));
        }
    }

    fn is_gone(&self, conflict: &Conflict, outcome: &Outcome) -> bool {
        outcome.removes(&self.cures.of_conflict(conflict))
    }

    fn together(&self, conflicts: &[&Conflict], option: &str, effect: &str) -> Diagnostic {
        let rules: Vec<RuleId> = conflicts.iter().map(|conflict| conflict.rule).into_vec();
        let error = self.describe(conflicts[0], &self.example(conflicts[0]));
        self.summed_up(error, &rules, option, effect)
    }

    /// `error` shows the conflict in the first of `rules`.
    fn summed_up(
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

pub(super) const SEARCH: &str = "let each choice look as far ahead as it takes; no input is lost, and \
                                 a warning shows any that foresee finds to have two parses";

pub(super) fn add_option(option: &str, effect: &str) -> String {
    format!("add `#![{option}]` at the top of the grammar to {effect}")
}

/// Removes the items that pass `test`, if there are enough of them.
fn take<T: Copy>(items: &mut Vec<T>, test: impl Fn(T) -> bool) -> Option<Vec<T>> {
    let (taken, left): (Vec<T>, Vec<T>) = items.iter().partition(|&&item| test(item));
    (taken.len() >= LEAST).then(|| {
        *items = left;
        taken
    })
}
