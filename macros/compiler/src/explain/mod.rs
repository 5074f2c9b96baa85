//! From conflicts to messages: what collides, on which input, and a cure that has been checked.

mod advice;
mod ambiguity;
mod attributes;
mod causes;
mod conflict;
mod contexts;
mod cures;
mod example;
mod familiar;
mod greedy;
mod listing;
mod operators;
mod options;
mod parses;
mod places;
mod reading;
mod recursion;
mod rewrite;
mod rows;
mod samples;
mod searched;
mod warnings;

pub(crate) use attributes::warn_no_effect;
pub(crate) use listing::conflicts;
pub(crate) use places::Meetings;
pub(crate) use searched::searches;

use std::cell::{Cell, OnceCell};

use crate::analysed::Analysed;
use crate::analysis::sets::Sets;
use crate::analysis::shortest::Shortest;
use crate::diagnostic::Report;
use crate::grammar::{RuleId, Symbol};
use crate::syntax::ast::{RuleDecl, Source};
use crate::util::graph::Graph;
use crate::util::lean::Lean;
use crate::util::map::Set;
use crate::util::sort::Sort;
use cures::Cures;
use example::Routes;

/// The steps that all searches for an ambiguous input may take together.
const AMBIGUITY_STEPS: usize = 6_000;

struct Explainer<'a> {
    source: &'a Source,
    analysed: &'a Analysed,
    shortest: Shortest,
    routes: Routes,
    /// The sets of the rules before any transform.
    written_sets: OnceCell<Sets>,
    /// The rules that each rule's productions end with.
    ends: Graph<RuleId>,
    cures: Cures<'a>,
    ambiguity_steps: usize,
    /// The steps that samples have taken so far.
    sample_steps: Cell<usize>,
    /// The grammar with each `#[greedy]` that has been offered first. Two that each keep the
    /// language can lose input together.
    adopted: Source,
    /// The rewrites that have been printed.
    printed: Set<String>,
}

pub(crate) fn explain(source: &Source, analysed: &Analysed, report: &mut Report) {
    if analysed.is_ll1() && analysed.choices.searched.is_empty() {
        return;
    }
    let mut explainer = Explainer::new(source, analysed);
    if analysed.is_ll1() {
        return explainer.warn_ambiguous(report);
    }
    // Transforms and parameters copy alternatives, and with them their conflicts.
    let (mut seen, mut declarations) = (Set::default(), Set::default());
    let mut cycles: Vec<&[RuleId]> = analysed.cycles.iter().map(Vec::as_slice).into_vec();
    cycles.retain(|cycle| {
        declarations.insert(cycle.iter().map(|&rule| analysed.running.declaration(rule)).into_vec())
    });
    let mut conflicts: Vec<_> = analysed.choices.conflicts.iter().into_vec();
    conflicts.order_by(|conflict| analysed.running.declaration(conflict.rule));
    conflicts.retain(|conflict| seen.insert(explainer.identity(conflict)));
    explainer.drop_consequences(&mut conflicts);
    explainer.report_shared_causes(&mut conflicts, report);
    explainer.report_options(&mut cycles, &mut conflicts, report);
    for cycle in cycles {
        report.add(explainer.left_recursion(cycle));
    }
    for conflict in conflicts {
        report.add(explainer.conflict(conflict));
    }
}

impl<'a> Explainer<'a> {
    fn new(source: &'a Source, analysed: &'a Analysed) -> Self {
        let shortest = Shortest::new(&analysed.running);
        let routes = Routes::new(&analysed.running, &shortest);
        Self {
            source,
            analysed,
            shortest,
            routes,
            written_sets: OnceCell::new(),
            ends: familiar::edge_rules(&analysed.running, |body| body.last()),
            cures: Cures::new(source, analysed),
            ambiguity_steps: AMBIGUITY_STEPS,
            sample_steps: Cell::new(0),
            adopted: source.clone(),
            printed: Set::default(),
        }
    }

    fn declaration(&self, rule: RuleId) -> &'a RuleDecl {
        &self.source.rules[self.analysed.running.declaration(rule)]
    }

    /// The written rule that `rule` is a part of.
    fn owner(&self, rule: RuleId) -> &'a str {
        let rules = &self.analysed.running.rules;
        &rules[rules[rule].owner].text
    }

    fn symbol(&self, symbol: Symbol) -> &'a str {
        match symbol {
            Symbol::Token(token) => &self.analysed.catalog.tokens[token].name,
            Symbol::Rule(rule) => &self.analysed.running.rules[rule].text,
            Symbol::Reduce { .. } => "",
        }
    }
}
