//! The sets of a grammar with conditions. A rule can then be empty before some tokens and not before others,
//! so the sets are found by iterating to a fixed point.

use super::sets::Sets;
use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{Grammar, Production, RuleId, Symbol};
use crate::token_set::{END, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::graph;
use crate::util::index::IdVec;
use crate::util::words;

impl Sets {
    pub(crate) fn has_conditions(&self) -> bool {
        !self.blocked.is_empty()
    }

    /// The tokens before which conditions keep a rule from being empty, if there are any.
    pub(crate) fn blocked(&self, rule: RuleId) -> Option<&TokenSet> {
        self.blocked.get(rule.0).filter(|tokens| !tokens.is_empty())
    }

    /// The tokens before which conditions keep some of the nullable `symbols` from being empty.
    pub(crate) fn blocked_by(&self, symbols: &[Symbol]) -> TokenSet {
        let mut tokens = TokenSet::default();
        for blocked in symbols.iter().filter_map(|symbol| self.blocked(symbol.rule()?)) {
            tokens.add(blocked);
        }
        tokens
    }

    /// The tokens that can follow `rule` when its `last` symbols match nothing. Empty if they cannot.
    pub(crate) fn ends_before(&self, rule: RuleId, last: &[Symbol]) -> TokenSet {
        if self.all_nullable(last) {
            self.follow[rule].without(&self.blocked_by(last))
        } else {
            TokenSet::default()
        }
    }

    /// The textbook's predict set of a production.
    pub(crate) fn predict(
        &self,
        catalog: &Catalog,
        grammar: &Grammar,
        rule: RuleId,
        production: &Production,
    ) -> TokenSet {
        let mut tokens = self.ends_before(rule, &production.symbols);
        tokens.add(&self.first_of(catalog, &production.symbols));
        match grammar.rules[rule].ruled_out() {
            Some(ruled_out) if production.is_refused => tokens.and(ruled_out),
            Some(ruled_out) => tokens.without(ruled_out),
            None => tokens,
        }
    }

    /// Finds `blocked`, FIRST and FOLLOW.
    pub(super) fn find_with_conditions(&mut self, catalog: &Catalog, grammar: &Grammar) {
        let all: TokenSet = catalog.tokens.ids().collect();
        let none = TokenSet::default();
        let start = |id: RuleId| {
            grammar.rules[id]
                .ruled_out()
                .unwrap_or(if self.nullable[id] { &all } else { &none })
                .clone()
        };
        self.blocked = grammar.rules.ids().map(start).collect();
        self.first = IdVec::filled(none, grammar.rules.len());
        // In this order, a grammar without left recursion needs one round.
        let leaders_first = graph::components(&self.left_corners).concat();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &id in leaders_first.iter().filter(|&&id| grammar.rules[id].ruled_out().is_none()) {
                let before = (self.first[id].len(), self.blocked[id].len());
                for Production { symbols, .. } in &grammar.rules[id].productions {
                    let first = self.first_of(catalog, symbols);
                    self.first[id].add(&first);
                    if self.all_nullable(symbols) {
                        self.blocked[id] = self.blocked[id].and(&self.blocked_by(symbols));
                    }
                }
                has_changed |= before != (self.first[id].len(), self.blocked[id].len());
            }
        }
        self.find_follow_with_conditions(catalog, grammar);
    }

    fn find_follow_with_conditions(&mut self, catalog: &Catalog, grammar: &Grammar) {
        for &entry in &grammar.entries {
            self.follow[entry].add(&catalog.tokens[END].accepts);
        }
        let mut todo = grammar.rules.ids().rev().into_vec();
        let mut is_waiting: IdVec<RuleId, bool> = IdVec::filled(true, grammar.rules.len());
        while let Some(id) = todo.pop() {
            is_waiting[id] = false;
            for production in &grammar.rules[id].productions {
                for (index, symbol) in production.symbols.iter().enumerate() {
                    let Some(inner) = symbol.rule().filter(|&inner| self.use_counts(id, inner))
                    else {
                        continue;
                    };
                    let rest = &production.symbols[index + 1..];
                    let before = self.follow[inner].len();
                    for tokens in [self.first_of(catalog, rest), self.ends_before(id, rest)] {
                        self.follow[inner].add(&tokens);
                    }
                    if before != self.follow[inner].len()
                        && !std::mem::replace(&mut is_waiting[inner], true)
                    {
                        todo.push(inner);
                    }
                }
            }
        }
    }
}

/// Reports the conditions that can never hold.
pub(crate) fn check(catalog: &Catalog, written: &Grammar, report: &mut Report) {
    if written.rules.iter().all(|rule| rule.ruled_out().is_none()) {
        return;
    }
    let sets = Sets::new(catalog, written);
    for (id, rule) in written.rules.entries().filter(|&(id, _)| sets.reachable[id]) {
        // If nothing can follow this condition, a later condition is at fault.
        let follow = &sets.follow[id];
        if rule
            .ruled_out()
            .is_some_and(|ruled_out| !follow.is_empty() && follow.without(ruled_out).is_empty())
            && let Some((_, place)) = catalog.sites[rule.productions[0].sites[0]].part
        {
            let next = words::list(&catalog.names(follow), "or");
            let message =
                format!("`{}` can never hold, since only {next} can come after it", rule.text);
            let help =
                "a condition matches no text, so what comes after it must still match the token";
            report.add(Diagnostic::error(place, message).help(help));
        }
    }
}
