//! From conflicts to messages: what collides, on which input, and a cure that has been checked.

mod advice;
mod ambiguity;
mod attributes;
mod conflict;
mod cures;
mod example;
mod familiar;
mod operators;
mod places;
mod recursion;
mod rewrite;
mod rows;
mod searched;

pub(crate) use attributes::warn_no_effect;
pub(crate) use places::Meetings;

use std::collections::HashSet;

use crate::analysis::choices::{Conflict, ConflictKind};
use crate::analysis::shortest::Shortest;
use crate::checked::Checked;
use crate::diagnostic::Report;
use crate::grammar::{Rule, RuleId, Symbol};
use crate::syntax::ast::{RuleDecl, Source};
use crate::util::graph::{self, Graph};
use crate::util::sort::Sort;
use cures::Cures;
use example::Routes;

/// The steps that all searches for an ambiguous input may take together.
const AMBIGUITY_STEPS: usize = 6_000;

struct Explainer<'a> {
    source: &'a Source,
    checked: &'a Checked,
    shortest: Shortest,
    routes: Routes,
    /// The rules that each rule's productions end with.
    ends: Graph<RuleId>,
    cures: Cures<'a>,
    ambiguity_steps: usize,
}

pub(crate) fn explain(source: &Source, checked: &Checked, report: &mut Report) {
    if checked.is_ll1() && checked.choices.searched.is_empty() {
        return;
    }
    let mut explainer = Explainer::new(source, checked);
    if checked.is_ll1() {
        return explainer.warn_ambiguous(report);
    }
    // Transforms and parameters copy alternatives, and with them their conflicts.
    let mut seen = HashSet::new();
    let mut declarations = HashSet::new();
    for cycle in &checked.cycles {
        if declarations
            .insert(cycle.iter().map(|&rule| checked.running.declaration(rule)).collect::<Vec<_>>())
        {
            report.add(explainer.left_recursion(cycle));
        }
    }
    let mut conflicts: Vec<_> = checked.choices.conflicts.iter().collect();
    conflicts.order_by(|conflict| checked.running.declaration(conflict.rule));
    // One at a time, so that two conflicts cannot each be blamed on the other.
    for index in (0..conflicts.len()).rev() {
        if explainer.is_consequence(conflicts[index], &conflicts) {
            conflicts.remove(index);
        }
    }
    for conflict in conflicts {
        if seen.insert(explainer.identity(conflict)) {
            report.add(explainer.conflict(conflict));
        }
    }
}

impl<'a> Explainer<'a> {
    fn new(source: &'a Source, checked: &'a Checked) -> Self {
        let shortest = Shortest::new(&checked.running);
        let routes = Routes::new(&checked.running, &shortest);
        let last_rules = |rule: &Rule| {
            rule.productions
                .iter()
                .filter_map(|production| production.body().next_back()?.rule())
                .collect()
        };
        let ends = checked.running.rules.iter().map(last_rules).collect();
        let cures = Cures::new(source, checked);
        Self { source, checked, shortest, routes, ends, cures, ambiguity_steps: AMBIGUITY_STEPS }
    }

    /// Factoring fails where it must put a rule in place that has a conflict of its own.
    fn is_consequence(&self, conflict: &Conflict, others: &[&Conflict]) -> bool {
        let Checked { running, sets, .. } = self.checked;
        let own = running.declaration(conflict.rule);
        if !self.source.factors(own) || conflict.kind != ConflictKind::FirstFirst {
            return false;
        }
        let leaders =
            self.rivals(conflict).flat_map(|production| sets.leading_rules(&production.symbols));
        let reached = graph::reachable(&sets.leaders, leaders);
        let owners = others.iter().map(|other| running.rules[other.rule].owner);
        owners.filter(|&owner| running.declaration(owner) != own).any(|owner| reached[owner])
    }

    fn declaration(&self, rule: RuleId) -> &'a RuleDecl {
        &self.source.rules[self.checked.running.declaration(rule)]
    }

    /// The written rule that `rule` is a part of.
    fn owner(&self, rule: RuleId) -> &'a str {
        let rules = &self.checked.running.rules;
        &rules[rules[rule].owner].text
    }

    fn symbol(&self, symbol: Symbol) -> &'a str {
        match symbol {
            Symbol::Token(token) => &self.checked.model.tokens[token].name,
            Symbol::Rule(rule) => &self.checked.running.rules[rule].text,
            Symbol::Reduce { .. } => "",
        }
    }
}
