//! Left factoring. Productions that can start with the same token form a *group*. They share their common
//! prefix, and a new rule, the *tail*, chooses among their rests. If they only start alike through other
//! rules, those rules are inlined first. Inlining need not end, so it has a budget. When that is spent, only
//! the prefix that the group shares as written is factored.
//!
//! A reduction that lies inside the prefix in only some productions is deferred until the choice is made. An
//! action is never deferred past another action, so actions keep their order.
//!
//! Invariant: all productions of a group consume the same number of earlier slots, and leave one slot when
//! they end. That is what lets one tail stand for them all.

mod job;
mod prefix;
mod replace;

use std::cell::Cell;

use super::stars::Star;
use crate::analysis::choices::overlapping;
use crate::analysis::sets::{Sets, propagate};
use crate::catalog::{Catalog, ReductionId};
use crate::grammar::{Grammar, Greedy, GreedyOrder, Production, RuleId, RuleKind, Symbol};
use crate::syntax::ast::{MarkId, UNBOUNDED};
use crate::token_set::TokenSet;
use crate::util::collect::{IntoVec, PushAll};
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;
use crate::util::map::Map;
use crate::util::sort::Sort;
use job::Outcome;

/// How many symbols inlining may copy for one group.
const GROUP_BUDGET: usize = 20_000;
/// How many symbols inlining may copy for the whole grammar.
const TOTAL_BUDGET: usize = 200_000;
/// The budget of a group that a search can decide instead. It is small, since every copy enlarges the table.
const GROUP_BUDGET_WITH_SEARCH: usize = 200;

pub(crate) struct Factorer<'a> {
    catalog: &'a Catalog,
    /// The grammar before any factoring, which `sets` describes.
    original: &'a Grammar,
    sets: &'a Sets,
    /// A rule's height is greater than that of every rule it can start with. None if it must not be inlined.
    heights: IdVec<RuleId, Option<usize>>,
    /// The tokens with which each rule can go on at a point where it could also end.
    continuations: IdVec<RuleId, TokenSet>,
    /// The rules that each rule can end with.
    trailing_rules: Graph<RuleId>,
    has_actions: IdVec<RuleId, bool>,
    pub(crate) stars: Map<RuleId, Star>,
    /// Whether the grammar has `#![lookahead(*)]`.
    pub(crate) all_may_search: bool,
    /// What is left of [`TOTAL_BUDGET`].
    total_budget: usize,
    /// The `#[greedy]` attributes that barred a token.
    pub(crate) used: Vec<MarkId>,
    /// The rules into which another written rule was inlined.
    pub(crate) inlining_rules: Vec<RuleId>,
    /// The first action that kept a symbol from being shared. The caller takes it after each rule.
    pub(crate) blocker: Cell<Option<ReductionId>>,
}

impl<'a> Factorer<'a> {
    pub(crate) fn new(catalog: &'a Catalog, original: &'a Grammar, sets: &'a Sets) -> Self {
        let trailing_rules = trailing_rules(original, sets);
        let mut continuations: IdVec<RuleId, TokenSet> = IdVec::default();
        for (id, rule) in original.rules.entries() {
            let is_open =
                sets.nullable[id] && rule.greedy.is_empty() && rule.kind != RuleKind::Operators;
            continuations.add(if is_open { sets.first[id].clone() } else { TokenSet::default() });
        }
        propagate(&mut continuations, &trailing_rules);
        Self {
            catalog,
            original,
            sets,
            heights: heights(original, sets),
            continuations,
            trailing_rules,
            has_actions: has_actions(catalog, original),
            total_budget: TOTAL_BUDGET,
            stars: Map::default(),
            all_may_search: false,
            used: Vec::new(),
            inlining_rules: Vec::new(),
            blocker: Cell::new(None),
        }
    }

    /// Factors one rule of `grammar`, which began as a copy of the original. True if it changed.
    pub(crate) fn factor(&mut self, grammar: &mut Grammar, rule: RuleId) -> bool {
        let written = &self.original.rules[rule].productions;
        let mut productions = Vec::new();
        for group in self.groups(written.clone()) {
            let budget =
                if self.may_search(rule) { GROUP_BUDGET_WITH_SEARCH } else { GROUP_BUDGET };
            let budget = budget.min(self.total_budget);
            // If inlining fails, the prefix that the group shares as written is still factored.
            let factored = (self.attempt(grammar, rule, &group, Some(budget)))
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

    /// The productions that replace `group`. Without a `budget`, nothing is inlined. On failure, `grammar` is
    /// left as it was.
    fn attempt(
        &mut self,
        grammar: &mut Grammar,
        rule: RuleId,
        group: &[Production],
        budget: Option<usize>,
    ) -> Option<Vec<Production>> {
        let first_new = grammar.rules.len();
        let Outcome { productions, spent, inlined } = job::run(self, grammar, rule, group, budget);
        self.total_budget -= spent;
        // If inlining shows an ambiguity, it is undone: the conflict is easier to explain in the written
        // rules.
        let must_undo = |productions: &Vec<Production>| {
            !inlined.is_empty()
                && (self.has_two_empty_productions(grammar, first_new)
                    || self.nests_helper_in_itself(grammar, rule, productions))
        };
        if productions.as_ref().is_none_or(must_undo) {
            grammar.rules.truncate(first_new);
            return None;
        }
        let inner = || inlined.iter().map(|&inner| &self.original.rules[inner]);
        self.used.push_all(inner().flat_map(|inner| &inner.greedy).map(|greedy| greedy.mark));
        if inner().any(|inner| !inner.is_helper()) {
            self.inlining_rules.push(rule);
        }
        self.pass_attributes(grammar, &inlined, rule, first_new);
        productions
    }

    fn may_search(&self, rule: RuleId) -> bool {
        let own = self.original.rules[rule].lookahead.map(|(tokens, _)| tokens);
        self.all_may_search || own == Some(UNBOUNDED)
    }

    /// Whether `prefix` can end with `rule`, as an `if` can end with another.
    fn can_end_with(&self, prefix: &[Symbol], rule: RuleId) -> bool {
        let last = prefix.iter().rfind(|symbol| !symbol.is_reduce()).and_then(|last| last.rule());
        last.is_some_and(|last| {
            graph::path(&self.trailing_rules, last, |inner| inner == rule).is_some()
        })
    }

    /// Whether one of the rules from `first_new` on has two ways to match nothing.
    fn has_two_empty_productions(&self, grammar: &Grammar, first_new: usize) -> bool {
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
    fn nests_helper_in_itself(
        &self,
        grammar: &Grammar,
        rule: RuleId,
        productions: &[Production],
    ) -> bool {
        let has_work = |symbol: &Symbol| match *symbol {
            Symbol::Reduce { id, .. } => !self.catalog.reductions[id].only_gathers(),
            _ => true,
        };
        // For each helper: whether it has been reached in tail position, and with more to do after it.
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

    /// Gives `rule`, and the rules from `first_new` on, the `greedy` and `lookahead` of the inlined rules.
    fn pass_attributes(
        &self,
        grammar: &mut Grammar,
        inlined: &[RuleId],
        rule: RuleId,
        first_new: usize,
    ) {
        for id in (first_new..grammar.rules.len()).map(RuleId).chain([rule]) {
            let receiver = &mut grammar.rules[id];
            let marks = inlined.iter().flat_map(|&inlined| &self.original.rules[inlined].greedy);
            receiver
                .greedy
                .push_all(marks.map(|&greedy| Greedy { turn: GreedyOrder::Last, ..greedy }));
            receiver.greedy.order();
            receiver.greedy.dedup();
            receiver.lookahead = inlined
                .iter()
                .map(|&inlined| self.original.rules[inlined].lookahead)
                .fold(receiver.lookahead, Option::max);
        }
    }

    /// Splits the productions into groups, such that no two groups can start with the same token.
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
    // In this order, a rule comes after the rules that it can start with.
    for component in graph::components(&sets.left_corners) {
        let id = component[0];
        let is_recursive = component.len() > 1 || sets.left_corners[id].contains(&id);
        let has_levels = grammar.rules[id].productions.iter().any(|one| one.level.is_some());
        let highest = sets.left_corners[id].iter().filter_map(|&leader| heights[leader]).max();
        let is_condition = grammar.rules[id].kind == RuleKind::Condition;
        heights[id] =
            (!is_recursive && !has_levels && !is_condition).then(|| 1 + highest.unwrap_or(0));
    }
    heights
}

fn trailing_rules(grammar: &Grammar, sets: &Sets) -> Graph<RuleId> {
    let last_rules = |production: &Production| {
        let required = production.symbols.iter().rposition(|&symbol| !sets.is_nullable(symbol));
        production.symbols[required.unwrap_or(0)..]
            .iter()
            .filter_map(|symbol| symbol.rule())
            .into_vec()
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
