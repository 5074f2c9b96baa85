//! From conflicts to messages: what collides, on which input, and a cure that has been checked.

mod ambiguity;
mod attributes;
mod conflict;
mod cures;
mod example;
mod familiar;
mod recursion;
mod rewrite;
mod rows;

pub(crate) use attributes::warn_no_effect;

use std::collections::HashSet;

use crate::analysis::shortest::Shortest;
use crate::checked::Checked;
use crate::diagnostic::Report;
use crate::grammar::{Rule, RuleId, Symbol};
use crate::syntax::ast::{RuleDecl, Source};
use crate::util::graph::Graph;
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
    if checked.is_ll1() {
        return;
    }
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
    let mut explainer = Explainer {
        source,
        checked,
        shortest,
        routes,
        ends,
        cures,
        ambiguity_steps: AMBIGUITY_STEPS,
    };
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
    for conflict in conflicts {
        if seen.insert(explainer.identity(conflict)) {
            report.add(explainer.conflict(conflict));
        }
    }
}

impl<'a> Explainer<'a> {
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
