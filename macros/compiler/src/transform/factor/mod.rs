//! Left factoring. Alternatives that can start alike share their common prefix and choose after it.
//! Where they only start alike through other rules, those are put in place first.
//!
//! A reduction that lies inside the prefix in only some alternatives is put off until the choice is
//! made. An action is never put off past another action, so actions keep their order.
//!
//! Throughout, the productions of a group leave one slot each when they end, and consume as many of the
//! slots before them. That is what lets a tail stand for them all.

mod job;
mod prefix;
mod replace;

use std::cell::Cell;

use super::stars::Star;
use crate::analysis::choices::overlapping;
use crate::analysis::sets::{Sets, propagate};
use crate::catalog::{Catalog, ReductionId};
use crate::grammar::{Grammar, Greedy, Production, RuleId, RuleKind, Symbol, Turn};
use crate::syntax::ast::{MarkId, UNBOUNDED};
use crate::token_set::TokenSet;
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;
use crate::util::lean::{Lean, PushAll};
use crate::util::map::Map;
use crate::util::sort::Sort;
use job::Outcome;

/// Putting rules in place need not end. It is given up, for one group of alternatives, after this
/// many symbols have been copied, and everywhere after the second number.
const GROUP_BUDGET: usize = 20_000;
const TOTAL_BUDGET: usize = 200_000;
/// Where a search can take over, it is the better bargain long before that: every copy is table.
const BUDGET_BESIDE_SEARCH: usize = 200;
pub(crate) struct Factorer<'a> {
    catalog: &'a Catalog,
    /// The grammar before any factoring, which `sets` describes.
    original: &'a Grammar,
    sets: &'a Sets,
    /// Higher than that of any rule it can start with. None if it must not be put in place.
    heights: IdVec<RuleId, Option<usize>>,
    /// The tokens on which a rule that could end may also go on.
    open: IdVec<RuleId, TokenSet>,
    /// The rules that each rule can end with.
    enders: Graph<RuleId>,
    has_actions: IdVec<RuleId, bool>,
    pub(crate) stars: Map<RuleId, Star>,
    /// Whether the grammar has `#![lookahead(*)]`.
    pub(crate) all_may_search: bool,
    total_budget: usize,
    /// The `#[greedy]` attributes that barred a token.
    pub(crate) used: Vec<MarkId>,
    /// The rules in which another written rule was put in place.
    pub(crate) absorbers: Vec<RuleId>,
    /// The first action that kept a symbol from being shared, since this was last taken.
    pub(crate) blocker: Cell<Option<ReductionId>>,
}

impl<'a> Factorer<'a> {
    pub(crate) fn new(catalog: &'a Catalog, original: &'a Grammar, sets: &'a Sets) -> Self {
        let enders = enders(original, sets);
        let mut open: IdVec<RuleId, TokenSet> = IdVec::default();
        for (id, rule) in original.rules.entries() {
            let is_open =
                sets.nullable[id] && rule.greedy.is_empty() && rule.kind != RuleKind::Operators;
            open.add(if is_open { sets.first[id].clone() } else { TokenSet::default() });
        }
        propagate(&mut open, &enders);
        Self {
            catalog,
            original,
            sets,
            heights: heights(original, sets),
            open,
            enders,
            has_actions: has_actions(catalog, original),
            total_budget: TOTAL_BUDGET,
            stars: Map::default(),
            all_may_search: false,
            used: Vec::new(),
            absorbers: Vec::new(),
            blocker: Cell::new(None),
        }
    }

    /// Factors one rule of `grammar`, which began as a copy of the original. True if it changed.
    pub(crate) fn factor(&mut self, grammar: &mut Grammar, rule: RuleId) -> bool {
        let (original, mut productions) = (self.original, Vec::new());
        let written = &original.rules[rule].productions;
        for group in self.groups(written.clone()) {
            let most = if self.may_search(rule) { BUDGET_BESIDE_SEARCH } else { GROUP_BUDGET };
            // If putting rules in place does not end, what the group shares as written is still factored.
            let factored = (self.attempt(grammar, rule, &group, Some(most.min(self.total_budget))))
                .or_else(|| self.attempt(grammar, rule, &group, None));
            productions.push_all(factored.unwrap_or(group));
        }
        let changed = productions.len() != written.len()
            || productions.iter().any(|production| !written.contains(production));
        if changed {
            grammar.rules[rule].productions = productions;
        }
        changed
    }

    /// The productions that replace `group`. None leaves `grammar` as it was.
    fn attempt(
        &mut self,
        grammar: &mut Grammar,
        rule: RuleId,
        group: &[Production],
        budget: Option<usize>,
    ) -> Option<Vec<Production>> {
        let first_new = grammar.rules.len();
        let Outcome { productions, spent, absorbed } = job::run(self, grammar, rule, group, budget);
        self.total_budget -= spent;
        // An ambiguity is easier to see in the rules as they were than in their pieces.
        let is_unfit = |productions: &Vec<Production>| {
            !absorbed.is_empty()
                && (self.ends_twice(grammar, first_new)
                    || self.holds_itself(grammar, rule, productions))
        };
        if productions.as_ref().is_none_or(is_unfit) {
            grammar.rules.truncate(first_new);
            return None;
        }
        let inner = || absorbed.iter().map(|&inner| &self.original.rules[inner]);
        self.used.push_all(inner().flat_map(|inner| &inner.greedy).map(|greedy| greedy.mark));
        self.absorbers.push_all(inner().any(|inner| !inner.is_helper()).then_some(rule));
        self.pass_attributes(grammar, &absorbed, rule, first_new);
        productions
    }

    fn may_search(&self, rule: RuleId) -> bool {
        let own = self.original.rules[rule].lookahead.map(|(tokens, _)| tokens);
        self.all_may_search || own == Some(UNBOUNDED)
    }

    /// Whether `prefix` can end with `rule`, as an `if` can end with another.
    fn nests(&self, prefix: &[Symbol], rule: RuleId) -> bool {
        let last = prefix.iter().rfind(|symbol| !symbol.is_reduce()).and_then(|last| last.rule());
        last.is_some_and(|last| graph::path(&self.enders, last, |inner| inner == rule).is_some())
    }

    /// Whether one of the rules from `first_new` on has two ways to match nothing.
    fn ends_twice(&self, grammar: &Grammar, first_new: usize) -> bool {
        let is_nullable = |symbol: Symbol| {
            symbol.rule().is_none_or(|rule| rule.0 < self.original.rules.len())
                && self.sets.is_nullable(symbol)
        };
        grammar
            .rules
            .iter()
            .skip(first_new)
            .any(|rule| rule.productions.iter().filter(|it| it.body().all(is_nullable)).count() > 1)
    }

    /// Whether `productions` would put the helper `rule` inside itself with more to do after it. A
    /// helper has no frame to return to, so it can only loop.
    fn holds_itself(&self, grammar: &Grammar, rule: RuleId, productions: &[Production]) -> bool {
        let has_work = |symbol: &Symbol| match *symbol {
            Symbol::Reduce { id, .. } => !self.catalog.reductions[id].only_gathers(),
            _ => true,
        };
        let mut seen: IdVec<RuleId, [bool; 2]> = IdVec::filled([false; 2], grammar.rules.len());
        let mut todo = vec![(productions, false)];
        while let Some((productions, is_nested)) = todo.pop() {
            for Production { symbols, .. } in productions {
                for (index, symbol) in symbols.iter().enumerate() {
                    let helper = symbol.rule().filter(|&inner| grammar.rules[inner].is_helper());
                    let Some(helper) = helper else { continue };
                    let is_nested = is_nested || symbols[index + 1..].iter().any(has_work);
                    let is_seen =
                        std::mem::replace(&mut seen[helper][usize::from(is_nested)], true);
                    if !is_seen && helper != rule {
                        todo.push((&grammar.rules[helper].productions, is_nested));
                    }
                }
            }
        }
        seen[rule][1]
    }

    /// Gives `rule`, and the rules from `first_new` on, the attributes of those put in place.
    fn pass_attributes(
        &self,
        grammar: &mut Grammar,
        absorbed: &[RuleId],
        rule: RuleId,
        first_new: usize,
    ) {
        for id in (first_new..grammar.rules.len()).map(RuleId).chain([rule]) {
            let heir = &mut grammar.rules[id];
            let marks = absorbed.iter().flat_map(|&absorbed| &self.original.rules[absorbed].greedy);
            heir.greedy.push_all(marks.map(|&greedy| Greedy { turn: Turn::Last, ..greedy }));
            heir.greedy.order();
            heir.greedy.dedup();
            heir.lookahead = absorbed
                .iter()
                .map(|&absorbed| self.original.rules[absorbed].lookahead)
                .fold(heir.lookahead, Option::max);
        }
    }

    fn groups(&self, productions: Vec<Production>) -> Vec<Vec<Production>> {
        let firsts: Vec<TokenSet> = productions
            .iter()
            .map(|production| self.sets.claims(self.catalog, production))
            .into_vec();
        overlapping(&firsts)
            .into_iter()
            .map(|group| group.into_iter().map(|index| productions[index].clone()).into_vec())
            .into_vec()
    }
}

fn heights(grammar: &Grammar, sets: &Sets) -> IdVec<RuleId, Option<usize>> {
    let mut heights: IdVec<RuleId, Option<usize>> = IdVec::filled(None, grammar.rules.len());
    // The rules that one can start with come before it.
    for component in graph::components(&sets.leaders) {
        let id = component[0];
        let is_recursive = component.len() > 1 || sets.leaders[id].contains(&id);
        let has_levels = grammar.rules[id].productions.iter().any(|one| one.level.is_some());
        let highest = sets.leaders[id].iter().filter_map(|&leader| heights[leader]).max();
        let is_condition = grammar.rules[id].kind == RuleKind::Condition;
        heights[id] =
            (!is_recursive && !has_levels && !is_condition).then(|| 1 + highest.unwrap_or(0));
    }
    heights
}

fn enders(grammar: &Grammar, sets: &Sets) -> Graph<RuleId> {
    let last_rules = |production: &Production| {
        let solid = production.symbols.iter().rposition(|&symbol| !sets.is_nullable(symbol));
        Vec::from_iter(
            production.symbols[solid.unwrap_or(0)..].iter().filter_map(|symbol| symbol.rule()),
        )
    };
    grammar
        .rules
        .iter()
        .map(|rule| rule.productions.iter().flat_map(last_rules).into_vec())
        .collect()
}

/// Whether a rule, or any inside it, has an action.
fn has_actions(catalog: &Catalog, grammar: &Grammar) -> IdVec<RuleId, bool> {
    let mut users: Graph<RuleId> = IdVec::filled(Vec::new(), grammar.rules.len());
    for (user, used) in grammar.uses().entries() {
        for &inner in used {
            users[inner].push(user);
        }
    }
    let acts = |&id: &RuleId| {
        let mut symbols = grammar.rules[id].productions.iter().flat_map(|one| &one.symbols);
        symbols.any(|&symbol| is_action(catalog, symbol))
    };
    graph::reachable(&users, grammar.rules.ids().filter(acts))
}

fn is_action(catalog: &Catalog, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Reduce { id, .. } if catalog.reductions[id].is_action())
}
