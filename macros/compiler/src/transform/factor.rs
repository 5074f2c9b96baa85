//! Left factoring. Alternatives that can start alike share their common prefix and choose after it.
//! Where they only start alike through other rules, those are put in place first.
//!
//! A reduction that lies inside the prefix in only some alternatives is put off until the choice is
//! made. An action is never put off past another action, so actions keep their order.

use std::cell::Cell;
use std::collections::{HashMap, VecDeque};

use super::stars::Star;
use crate::analysis::choices::overlapping;
use crate::analysis::sets::{Sets, propagate};
use crate::grammar::{Grammar, Greedy, Production, RuleId, RuleKind, Symbol, Turn};
use crate::model::{Model, ReductionId, ReductionKind, SiteId};
use crate::syntax::ast::{MarkId, UNBOUNDED};
use crate::token_set::{TokenId, TokenSet};
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;
use crate::util::sort::Sort;

/// Putting rules in place need not end. It is given up, for one group of alternatives, after this
/// many symbols have been copied, and everywhere after the second number.
const GROUP_BUDGET: usize = 20_000;
const TOTAL_BUDGET: usize = 200_000;
/// Where a search can take over, it is the better bargain long before that: every copy is table.
const BUDGET_BESIDE_SEARCH: usize = 200;
/// Most endless factoring is seen far sooner: one rule comes up again and again, each time in a
/// longer alternative than ever before.
const MOST_GROWTH: usize = 4;
/// How many tails may lie inside one another.
const MOST_NESTED: usize = 200;

pub(crate) struct Factorer<'a> {
    model: &'a Model,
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
    pub(crate) stars: HashMap<RuleId, Star>,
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

/// The factoring of one group of alternatives.
struct Job<'a, 'b> {
    factorer: &'b Factorer<'a>,
    grammar: &'b mut Grammar,
    rule: RuleId,
    tails: HashMap<Vec<Vec<Symbol>>, RuleId>,
    /// None when no rule may be put in place.
    budget: Option<usize>,
    depth: usize,
    /// The rules that were put in place, whose attributes must go on applying.
    absorbed: Vec<RuleId>,
    /// The rules put in place on the way to the current tail, each with the longest alternative then.
    growth: Vec<(RuleId, usize)>,
}

impl<'a> Factorer<'a> {
    pub(crate) fn new(model: &'a Model, original: &'a Grammar, sets: &'a Sets) -> Self {
        let count = original.rules.len();
        let mut heights: IdVec<RuleId, Option<usize>> = IdVec::filled(None, count);
        for component in graph::components(&sets.leaders) {
            let id = component[0];
            let is_recursive = component.len() > 1 || sets.leaders[id].contains(&id);
            if !is_recursive
                && original.rules[id]
                    .productions
                    .iter()
                    .all(|production| production.level.is_none())
            {
                heights[id] = Some(
                    1 + sets.leaders[id]
                        .iter()
                        .filter_map(|&leader| heights[leader])
                        .max()
                        .unwrap_or(0),
                );
            }
        }
        let mut open: IdVec<RuleId, TokenSet> = IdVec::filled(TokenSet::default(), count);
        let mut enders: Graph<RuleId> = IdVec::filled(Vec::new(), count);
        let mut users: Graph<RuleId> = IdVec::filled(Vec::new(), count);
        let mut acting = Vec::new();
        for (id, rule) in original.rules.entries() {
            if sets.nullable[id] && rule.greedy.is_empty() && rule.kind != RuleKind::Operators {
                open[id] = sets.first[id].clone();
            }
            for production in &rule.productions {
                let solid = production
                    .symbols
                    .iter()
                    .rposition(|&symbol| !sets.is_nullable(symbol))
                    .unwrap_or(0);
                enders[id]
                    .extend(production.symbols[solid..].iter().filter_map(|symbol| symbol.rule()));
                production.rules().for_each(|inner| users[inner].push(id));
                acting.extend(
                    production.symbols.iter().any(|&symbol| is_action(model, symbol)).then_some(id),
                );
            }
        }
        propagate(&mut open, &enders);
        Self {
            model,
            original,
            sets,
            heights,
            open,
            enders,
            has_actions: graph::reachable(&users, acting),
            total_budget: TOTAL_BUDGET,
            stars: HashMap::new(),
            all_may_search: false,
            used: Vec::new(),
            absorbers: Vec::new(),
            blocker: Cell::new(None),
        }
    }

    /// Factors one rule of `grammar`, which began as a copy of the original. True if it changed.
    pub(crate) fn factor(&mut self, grammar: &mut Grammar, rule: RuleId) -> bool {
        let group_budget = if self.may_search(rule) { BUDGET_BESIDE_SEARCH } else { GROUP_BUDGET };
        let written = &self.original.rules[rule].productions;
        let mut productions = Vec::new();
        for group in self.groups(written.clone()) {
            let rules = grammar.rules.len();
            let budget = group_budget.min(self.total_budget);
            for budget in [Some(budget), None] {
                let mut job = Job {
                    factorer: self,
                    grammar,
                    rule,
                    tails: HashMap::new(),
                    budget,
                    depth: 0,
                    absorbed: Vec::new(),
                    growth: Vec::new(),
                };
                let factored = job.alternatives(group.clone());
                let (spent, absorbed) =
                    (budget.unwrap_or(0) - job.budget.unwrap_or(0), job.absorbed);
                self.total_budget -= spent;
                // An ambiguity is easier to see in the rules as they were than in their pieces.
                let is_clear = absorbed.is_empty() || !self.ends_twice(grammar, rules);
                match factored.filter(|_| is_clear) {
                    Some(factored) => {
                        let marks =
                            absorbed.iter().flat_map(|&rule| &self.original.rules[rule].greedy);
                        self.used.extend(marks.map(|greedy| greedy.mark));
                        if absorbed.iter().any(|&inner| !self.original.rules[inner].is_helper()) {
                            self.absorbers.push(rule);
                        }
                        self.pass_attributes(grammar, &absorbed, rule, rules);
                        productions.extend(factored);
                        break;
                    }
                    None => grammar.rules.truncate(rules),
                }
                if budget.is_none() {
                    productions.extend(group.clone());
                }
            }
        }
        let changed = productions.len() != written.len()
            || productions.iter().any(|production| !written.contains(production));
        if changed {
            grammar.rules[rule].productions = productions;
        }
        changed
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
            heir.greedy.extend(marks.map(|&greedy| Greedy { turn: Turn::Last, ..greedy }));
            heir.greedy.order();
            heir.greedy.dedup();
            heir.lookahead = absorbed
                .iter()
                .map(|&absorbed| self.original.rules[absorbed].lookahead)
                .fold(heir.lookahead, Option::max);
        }
    }

    fn groups(&self, productions: Vec<Production>) -> Vec<Vec<Production>> {
        let firsts: Vec<TokenSet> =
            productions.iter().map(|production| self.sets.claims(self.model, production)).collect();
        overlapping(&firsts)
            .into_iter()
            .map(|group| group.into_iter().map(|index| productions[index].clone()).collect())
            .collect()
    }

    /// How many slots a symbol consumes. Each leaves one.
    fn consumes(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Token(_) => 0,
            Symbol::Rule(rule) => self.original.rules[rule].inherits,
            Symbol::Reduce { id, .. } => self.model.reductions[id].operands.len(),
        }
    }

    /// The symbols without the one at `index`, if that can go before the reductions ahead of it.
    fn hoisted(&self, symbols: &[Symbol], index: usize) -> Option<Vec<Symbol>> {
        let symbol = symbols[index];
        let (reach, acts) = match symbol {
            Symbol::Token(_) => (0, false),
            Symbol::Rule(rule) => (self.consumes(symbol), self.has_actions[rule]),
            Symbol::Reduce { over, .. } => {
                (over + self.consumes(symbol), is_action(self.model, symbol))
            }
        };
        // The elements of an open list would bury the values that the earlier reductions need.
        if let Symbol::Reduce { id, .. } = symbol
            && matches!(self.model.reductions[id].kind, ReductionKind::NewList)
            && index > 0
        {
            return None;
        }
        let passed = symbols[..index].iter().map(|&earlier| match earlier {
            Symbol::Reduce { id, over }
                if reach <= over && !(acts && is_action(self.model, earlier)) =>
            {
                Some(Symbol::Reduce { id, over: over + 1 - self.consumes(symbol) })
            }
            Symbol::Reduce { id, over } if reach <= over => {
                self.blocker.set(self.blocker.get().or(Some(id)));
                None
            }
            _ => None,
        });
        passed.chain(symbols[index + 1..].iter().copied().map(Some)).collect()
    }

    /// The tokens that `#[greedy]` keeps one production of `rule` from being chosen for.
    fn barred(&self, id: RuleId, index: usize) -> TokenSet {
        let rule = &self.original.rules[id];
        let goes_first = |greedy: &Greedy| greedy.turn == Turn::Item || rule.lookahead.is_none();
        if !rule.greedy.iter().any(goes_first) {
            return TokenSet::default();
        }
        let own = self.sets.first_of(self.model, &rule.productions[index].symbols);
        let is_spelt = |&token: &TokenId| {
            let speller = self.sets.speller(self.original, id, 0..rule.productions.len(), token);
            speller.is_some_and(|speller| speller != index)
        };
        let mut barred: TokenSet = own
            .tokens()
            .into_iter()
            .filter(|_| rule.lookahead.is_none())
            .filter(is_spelt)
            .collect();
        if self.sets.all_nullable(&rule.productions[index].symbols) {
            barred.add(&self.sets.first[id].without(&own));
        }
        barred
    }

    /// What a leading rule is replaced with, and what each replacement is barred from. Beside `x+`,
    /// `x*` becomes `x+` or nothing, so that the two lists are read as one.
    fn replacements(&self, id: RuleId, group: &[Production]) -> Vec<(Vec<Symbol>, TokenSet)> {
        let productions = self.original.rules[id].productions.iter().enumerate();
        match self.star_beside_plus(id, group) {
            Some(star) => {
                let is_greedy = !self.original.rules[id].greedy.is_empty();
                let barred =
                    if is_greedy { self.sets.first[id].clone() } else { TokenSet::default() };
                vec![
                    (vec![Symbol::Rule(star.plus)], TokenSet::default()),
                    (star.nothing.to_vec(), barred),
                ]
            }
            None => productions
                .map(|(index, inner)| (inner.symbols.clone(), self.barred(id, index)))
                .collect(),
        }
    }

    fn star_beside_plus(&self, id: RuleId, group: &[Production]) -> Option<&Star> {
        let star = self.stars.get(&id)?;
        let mut leaders = group.iter().filter_map(|production| production.body().next());
        leaders.any(|leader| self.alike(leader, Symbol::Rule(star.plus))).then_some(star)
    }

    /// Two uses of one EBNF form are alike, although each has helpers of its own.
    fn alike(&self, a: Symbol, b: Symbol) -> bool {
        let form = |symbol: Symbol| {
            let rule = &self.original.rules[symbol.rule()?];
            (matches!(rule.kind, RuleKind::Group | RuleKind::Form) && rule.inherits == 0)
                .then_some(&rule.text)
        };
        a == b || (form(a).is_some() && form(a) == form(b))
    }

    /// Takes a symbol that all the alternatives can start with off each of them.
    fn take_common(&self, group: &mut [Production]) -> Option<Symbol> {
        let lead = |production: &Production| {
            production
                .symbols
                .iter()
                .position(|symbol| !symbol.is_reduce())
                .map_or(production.symbols.len(), |at| at + 1)
        };
        for &candidate in &group[0].symbols[..lead(&group[0])] {
            let mut chosen = candidate;
            let rests = group.iter().map(|production| {
                let index = production.symbols[..lead(production)]
                    .iter()
                    .position(|&symbol| self.alike(symbol, candidate))?;
                // Of two alike forms, the one that collects its value can serve for both.
                if production.symbols[index]
                    .rule()
                    .is_some_and(|rule| self.original.rules[rule].ty.is_some())
                {
                    chosen = production.symbols[index];
                }
                self.hoisted(&production.symbols, index)
            });
            if let Some(rests) = rests.collect::<Option<Vec<_>>>() {
                group
                    .iter_mut()
                    .zip(rests)
                    .for_each(|(production, rest)| production.symbols = rest);
                return Some(chosen);
            }
        }
        None
    }
}

impl Job<'_, '_> {
    /// None if factoring does not end.
    fn alternatives(&mut self, productions: Vec<Production>) -> Option<Vec<Production>> {
        let mut done = Vec::new();
        let mut todo = VecDeque::from(self.factorer.groups(productions));
        while let Some(mut group) = todo.pop_front() {
            // Operators of different levels must stay apart, since some tails hold only one.
            let (level, is_refused) = (group[0].level, group[0].is_refused);
            if group
                .iter()
                .any(|production| (production.level, production.is_refused) != (level, is_refused))
            {
                done.extend(group);
                continue;
            }
            let mut sites: Vec<_> =
                group.iter().flat_map(|production| production.sites.clone()).collect();
            sites.dedup();
            let mut symbols = Vec::new();
            let barred = group
                .iter()
                .fold(group[0].barred.clone(), |all, production| all.and(&production.barred));
            if let [only] = &mut group[..] {
                symbols = std::mem::take(&mut only.symbols);
                group.clear();
            } else {
                let mut rests = group.clone();
                symbols.extend(std::iter::from_fn(|| self.factorer.take_common(&mut rests)));
                if symbols.is_empty() {
                    match self.expand(&group)? {
                        Some(expanded) => self
                            .factorer
                            .groups(expanded)
                            .into_iter()
                            .rev()
                            .for_each(|group| todo.push_front(group)),
                        // They stay rivals, but each may still be torn in itself.
                        None => {
                            for mut production in group {
                                production.symbols =
                                    self.finish(production.symbols, Vec::new(), &production.sites)?;
                                done.push(production);
                            }
                        }
                    }
                    continue;
                }
                rests.iter_mut().for_each(|rest| rest.barred = TokenSet::default());
                // The inner choice now comes before the outer one. If it preferred to end, an `else`
                // would go to the outer `if`.
                if self.factorer.may_search(self.rule) && self.factorer.nests(&symbols, self.rule) {
                    rests.order_by(|rest| self.factorer.sets.all_nullable(&rest.symbols));
                }
                group = rests;
            }
            done.push(Production {
                symbols: self.finish(symbols, group, &sites)?,
                sites,
                level,
                is_refused,
                barred,
            });
        }
        Some(done)
    }

    /// Joins a prefix to the alternatives that follow it. If something in the prefix cannot tell
    /// where it ends, it is put in place instead, so that it is factored with what follows.
    fn finish(
        &mut self,
        mut prefix: Vec<Symbol>,
        mut rests: Vec<Production>,
        sites: &[SiteId],
    ) -> Option<Vec<Symbol>> {
        let Factorer { model, sets, open, heights, .. } = self.factorer;
        let mut after = TokenSet::default();
        rests.iter().for_each(|rest| after.add(&sets.first_of(model, &rest.symbols)));
        let is_torn = |index: usize| {
            prefix[index].rule().filter(|&rule| heights[rule].is_some()).is_some_and(|rule| {
                let later = &prefix[index + 1..];
                open[rule].meets(&sets.first_of(model, later))
                    || (sets.all_nullable(later) && open[rule].meets(&after))
            })
        };
        let torn = (0..prefix.len()).find(|&index| self.budget.is_some() && is_torn(index));
        if let Some(index) = torn {
            if rests.is_empty() {
                rests.push(Production::new(Vec::new(), sites.to_vec()));
            }
            let moved = prefix.split_off(index);
            rests.iter_mut().for_each(|rest| drop(rest.symbols.splice(0..0, moved.clone())));
        }
        if !rests.is_empty() {
            prefix.extend(self.tail(rests, torn.is_some())?);
        }
        Some(prefix)
    }

    /// The symbols that stand for a choice among `rests`. Meeting the same ones again makes a loop.
    fn tail(&mut self, mut rests: Vec<Production>, expand_first: bool) -> Option<Vec<Symbol>> {
        let key: Vec<Vec<Symbol>> = rests.iter().map(|rest| rest.symbols.clone()).collect();
        if let Some(&tail) = self.tails.get(&key) {
            return Some(vec![Symbol::Rule(tail)]);
        }
        if self.depth == MOST_NESTED {
            return None;
        }
        let consumed: usize = key[0].iter().map(|&symbol| self.factorer.consumes(symbol)).sum();
        let tail = self.grammar.add_part(
            self.rule,
            RuleKind::Tail,
            (1 + consumed).saturating_sub(key[0].len()),
        );
        self.grammar.rules[tail].ty = self.grammar.rules[self.rule].ty;
        self.tails.insert(key, tail);
        rests.iter_mut().for_each(|rest| (rest.level, rest.is_refused) = (None, false));
        let growth = self.growth.len();
        if expand_first {
            rests = self.expand(&rests)?.unwrap_or(rests);
        }
        self.depth += 1;
        let productions = self.alternatives(rests)?;
        self.depth -= 1;
        self.growth.truncate(growth);
        self.grammar.rules[tail].productions = productions;
        Some(vec![Symbol::Rule(tail)])
    }

    /// Puts the highest of the leading rules in place. The inner None: there is none to put.
    fn expand(&mut self, group: &[Production]) -> Option<Option<Vec<Production>>> {
        let Factorer { model, sets, heights, .. } = self.factorer;
        let leader = |production: &Production| production.body().next()?.rule();
        let is_split = |rule: RuleId| self.factorer.star_beside_plus(rule, group).is_some();
        let split =
            group.iter().filter_map(leader).find(|&rule| heights[rule].is_some() && is_split(rule));
        let highest = group.iter().filter_map(|production| heights[leader(production)?]).max();
        let (Some(budget), Some(_)) = (&mut self.budget, highest) else { return Some(None) };
        let longest = group.iter().map(|production| production.symbols.len()).max().unwrap_or(0);
        let mut expanded = Vec::new();
        for production in group {
            let Some(rule) = leader(production)
                .filter(|&rule| split.map_or(heights[rule] == highest, |split| split == rule))
            else {
                expanded.push(production.clone());
                continue;
            };
            self.absorbed.push(rule);
            let earlier = self.growth.iter().filter(|step| step.0 == rule);
            if earlier.clone().all(|step| step.1 < longest) {
                if earlier.count() == MOST_GROWTH {
                    return None;
                }
                self.growth.push((rule, longest));
            }
            let at = production.symbols.iter().position(|symbol| !symbol.is_reduce())?;
            for (symbols, barred) in self.factorer.replacements(rule, group) {
                let mut copy = production.clone();
                copy.symbols.splice(at..=at, symbols);
                copy.barred.add(&barred);
                *budget = budget.checked_sub(copy.symbols.len() + 1)?;
                let is_possible =
                    || sets.all_nullable(&copy.symbols) || !sets.claims(model, &copy).is_empty();
                if copy.barred.is_empty() || is_possible() {
                    expanded.push(copy);
                }
            }
        }
        Some(Some(expanded))
    }
}

fn is_action(model: &Model, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Reduce { id, .. } if model.reductions[id].is_action())
}
