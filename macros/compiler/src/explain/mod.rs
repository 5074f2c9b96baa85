//! From conflicts to messages: what collides, on which input, and a *cure*, which is a change to the grammar
//! that has been checked to remove the conflict.

mod advice;
mod ambiguity;
mod attributes;
mod causes;
mod conflict;
mod contexts;
mod cures;
mod example;
mod greedy;
mod known;
mod listing;
mod meetings;
mod operators;
mod options;
mod parses;
mod recogniser;
mod recursion;
mod rewrite;
mod rows;
mod samples;
mod searched;
mod warnings;

pub(crate) use attributes::warn_no_effect;
pub(crate) use cures::mark;
pub(crate) use listing::conflicts;
pub(crate) use meetings::Meetings;
pub(crate) use samples::Effect;
pub(crate) use searched::searches;

use std::cell::{Cell, OnceCell};

use crate::analysed::Analysed;
use crate::analysis::sets::Sets;
use crate::analysis::shortest::Shortest;
use crate::diagnostic::Report;
use crate::grammar::{RuleId, Symbol};
use crate::syntax::ast::{RuleDecl, Source};
use crate::token_set::TokenId;
use crate::util::collect::IntoVec;
use crate::util::graph::Graph;
use crate::util::map::Set;
use crate::util::sort::Sort;
use cures::Cures;
use example::Routes;

/// The budget of all the attempts to find an input with two parses.
const MAX_AMBIGUITY_STEPS: usize = 6_000;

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
    /// The grammar with every `#[greedy]` that has been recommended so far. Later ones are tried on top of
    /// it, since two that each keep the language can lose input together.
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
    let (mut seen_conflicts, mut seen_cycles) = (Set::default(), Set::default());
    let mut cycles: Vec<&[RuleId]> = analysed.cycles.iter().map(Vec::as_slice).into_vec();
    cycles.retain(|cycle| {
        seen_cycles.insert(cycle.iter().map(|&rule| analysed.running.declaration(rule)).into_vec())
    });
    let mut conflicts: Vec<_> = analysed.choices.conflicts.iter().into_vec();
    conflicts.order_by(|conflict| analysed.running.declaration(conflict.rule));
    conflicts.retain(|conflict| seen_conflicts.insert(explainer.identity(conflict)));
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
            ends: known::edge_rules(&analysed.running, |body| body.last()),
            cures: Cures::new(source, analysed),
            ambiguity_steps: MAX_AMBIGUITY_STEPS,
            sample_steps: Cell::new(0),
            adopted: source.clone(),
            printed: Set::default(),
        }
    }

    /// The declaration that `rule` comes from.
    fn declaration(&self, rule: RuleId) -> &'a RuleDecl {
        &self.source.rules[self.analysed.running.declaration(rule)]
    }

    /// The name of the written rule that `rule` is a part of.
    fn owner(&self, rule: RuleId) -> &'a str {
        let rules = &self.analysed.running.rules;
        &rules[rules[rule].owner].text
    }

    fn token_name(&self, token: TokenId) -> &'a str {
        &self.analysed.catalog.tokens[token].name
    }

    /// An input as messages show it.
    fn spell(&self, input: &[TokenId]) -> String {
        let words = input.iter().map(|&token| self.token_name(token)).into_vec();
        if words.is_empty() { "the empty input".to_string() } else { words.join(" ") }
    }

    fn symbol(&self, symbol: Symbol) -> &'a str {
        match symbol {
            Symbol::Token(token) => self.token_name(token),
            Symbol::Rule(rule) => &self.analysed.running.rules[rule].text,
            Symbol::Reduce { .. } => "",
        }
    }
}
