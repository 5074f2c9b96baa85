//! Trying a cure before it is offered. The grammar is changed as the message would have the user
//! change it, and analysed again: the fault must be gone, and no new one may have appeared.

use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::Span;

use super::rewrite::{Rewrite, rewrite};
use crate::analysis::choices::{Conflict, Edges, Pick};
use crate::checked::Checked;
use crate::diagnostic::Report;
use crate::grammar::{Grammar, RuleId};
use crate::syntax::ast::{Mark, MarkId, RuleDecl, Source};
use crate::syntax::parse_rules;
use crate::util::sort::Sort;

/// How many productions all the trials together may analyse. A large grammar with many conflicts
/// gets cures for the first ones only.
const BUDGET: usize = 12_000;
/// However large the grammar, one conflict gets all its trials.
const LEAST_TRIALS: usize = 6;

/// A conflict's rule and one of its tokens, or None for left recursion. Names are compared, since a
/// rewrite renumbers everything.
pub(super) type Fault = (String, Option<String>);

pub(super) struct Cures<'a> {
    source: &'a Source,
    checked: &'a Checked,
    faults: HashMap<Fault, usize>,
    trials: usize,
    rewrites: HashMap<RuleId, Option<(Rewrite, Outcome)>>,
}

/// What a changed grammar is like.
#[derive(Clone)]
pub(super) struct Outcome {
    faults: HashMap<Fault, usize>,
    has_new_errors: bool,
    /// For each declaration, the most tokens that one of its choices looks at.
    pub(super) lookahead: HashMap<usize, usize>,
}

/// An attribute that the user has not written.
pub(super) fn mark() -> Mark {
    Mark { id: MarkId(0), place: Span::call_site().into() }
}

impl<'a> Cures<'a> {
    pub(super) fn new(source: &'a Source, checked: &'a Checked) -> Self {
        let trials = LEAST_TRIALS.max(BUDGET / checked.running.size().max(20));
        Self { source, checked, faults: faults(source, checked), trials, rewrites: HashMap::new() }
    }

    /// Whether there is enough left for all the trials of one more error.
    pub(super) fn can_afford(&self) -> bool {
        self.trials >= LEAST_TRIALS
    }

    pub(super) fn of_conflict(&self, conflict: &Conflict) -> Vec<Fault> {
        of_conflict(self.source, self.checked, conflict)
    }

    pub(super) fn of_cycle(&self, cycle: &[RuleId]) -> Vec<Fault> {
        of_cycle(self.source, &self.checked.running, cycle)
    }

    /// The rewrite of the written rule `rule`, if it cures `target`.
    pub(super) fn rewrite(&mut self, rule: RuleId, target: &[Fault]) -> Option<Rewrite> {
        if !self.rewrites.contains_key(&rule) {
            self.trials = self.trials.saturating_sub(1);
            let tried = rewrite(self.source, self.checked, rule).and_then(|rewrite| {
                let mut source = self.source.clone();
                for new in parse_rules(&rewrite.code(), self.source)? {
                    match source.rules.iter_mut().find(|old| old.name.key == new.name.key) {
                        Some(old) => *old = new,
                        None => source.rules.push(new),
                    }
                }
                Some((rewrite, self.try_out(&source)))
            });
            self.rewrites.insert(rule, tried);
        }
        let (rewrite, outcome) = self.rewrites[&rule].as_ref()?;
        self.cures(outcome, target, false).then(|| rewrite.clone())
    }

    /// Changes some declarations, and returns the outcome if that cures `target`.
    pub(super) fn edit(
        &mut self,
        declarations: &[usize],
        target: &[Fault],
        change: impl Fn(&mut RuleDecl),
    ) -> Option<Outcome> {
        Some(self.try_edit(declarations, change))
            .filter(|outcome| self.cures(outcome, target, false))
    }

    /// The same for a change to one form, which may leave a like conflict elsewhere in its rule.
    pub(super) fn edit_form(
        &mut self,
        declaration: usize,
        target: &[Fault],
        change: impl Fn(&mut RuleDecl),
    ) -> Option<Outcome> {
        Some(self.try_edit(&[declaration], change))
            .filter(|outcome| self.cures(outcome, target, true))
    }

    fn try_edit(&mut self, declarations: &[usize], change: impl Fn(&mut RuleDecl)) -> Outcome {
        let mut source = self.source.clone();
        for &index in declarations {
            change(Rc::make_mut(&mut source.rules[index]));
        }
        self.try_out(&source)
    }

    fn try_out(&mut self, source: &Source) -> Outcome {
        self.trials = self.trials.saturating_sub(1);
        let checked = Checked::new(source, &mut Report::default());
        let mut lookahead = HashMap::new();
        for (rule, choice) in checked.choices.rules.entries() {
            let tokens = lookahead_of(&checked, &choice.edges);
            if tokens > 1 {
                let most = lookahead.entry(checked.running.declaration(rule)).or_insert(tokens);
                *most = tokens.max(*most);
            }
        }
        let unjudged = |checked: &Checked| {
            checked.choices.rules.iter().filter(|choice| choice.is_unjudged).count()
        };
        Outcome {
            faults: faults(source, &checked),
            has_new_errors: checked.errors > self.checked.errors
                || unjudged(&checked) > unjudged(self.checked),
            lookahead,
        }
    }

    fn cures(&self, outcome: &Outcome, target: &[Fault], one_is_enough: bool) -> bool {
        let allowed = |fault: &Fault| match self.faults.get(fault) {
            Some(&count) if !target.contains(fault) => count,
            Some(&count) if one_is_enough => count - 1,
            _ => 0,
        };
        !outcome.has_new_errors
            && outcome.faults.iter().all(|(fault, &count)| count <= allowed(fault))
    }
}

fn lookahead_of(checked: &Checked, edges: &Edges) -> usize {
    let depths = edges.iter().map(|edge| match edge.1 {
        Pick::Take(_) => 1,
        Pick::Peek(peek) => 1 + lookahead_of(checked, &checked.choices.peeks[peek].edges),
    });
    depths.max().unwrap_or(1)
}

fn faults(source: &Source, checked: &Checked) -> HashMap<Fault, usize> {
    let conflicts = checked
        .choices
        .conflicts
        .iter()
        .flat_map(|conflict| of_conflict(source, checked, conflict));
    let mut counts = HashMap::new();
    for fault in conflicts
        .chain(checked.cycles.iter().flat_map(|cycle| of_cycle(source, &checked.running, cycle)))
    {
        *counts.entry(fault).or_insert(0) += 1;
    }
    counts
}

fn of_conflict(source: &Source, checked: &Checked, conflict: &Conflict) -> Vec<Fault> {
    let rule = &source.rules[checked.running.declaration(conflict.rule)].name.key;
    let mut tokens = checked.model.names(&conflict.tokens);
    // Two empty alternatives of an unused rule collide on no token.
    tokens.extend(tokens.is_empty().then(String::new));
    tokens.into_iter().map(|token| (rule.clone(), Some(token))).collect()
}

fn of_cycle(source: &Source, grammar: &Grammar, cycle: &[RuleId]) -> Vec<Fault> {
    let mut faults: Vec<Fault> = cycle
        .iter()
        .map(|&rule| (source.rules[grammar.declaration(rule)].name.key.clone(), None))
        .collect();
    faults.order();
    faults.dedup();
    faults
}
