//! The shortest input that reaches a choice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Explainer;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::analysis::shortest::{ENDLESS, Shortest};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::token_set::{END, TokenId, TokenSet};
use crate::util::index::IdVec;
use crate::util::lean::{Lean, PushAll};
use crate::util::map::Map;

/// A longer example loses its start.
const LONGEST: usize = 48;
/// How many places and tokens of one conflict are sampled.
const MOST_EXAMPLES: usize = 16;

/// One use of a rule in a production of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Use {
    pub(super) rule: RuleId,
    pub(super) production: usize,
    pub(super) position: usize,
}

pub(super) struct Routes {
    /// For each rule, the fewest tokens before it, and the use that has so few.
    reach: IdVec<RuleId, (usize, Option<Use>)>,
    /// Each use of each rule, with the fewest tokens before it in its production.
    pub(super) uses: IdVec<RuleId, Vec<(Use, usize)>>,
}

pub(super) struct Example {
    /// The uses that lead to the choice, outermost first.
    pub(super) route: Vec<Use>,
    /// The token that cannot decide.
    pub(super) token: TokenId,
    /// For a token that follows the rule: the index in the route of the use that it comes after.
    pub(super) culprit: Option<usize>,
}

impl Routes {
    pub(super) fn new(grammar: &Grammar, shortest: &Shortest) -> Self {
        let count = grammar.rules.len();
        let mut routes = Self {
            reach: IdVec::filled((usize::MAX, None), count),
            uses: IdVec::filled(Vec::new(), count),
        };
        let mut inside: IdVec<RuleId, Vec<(RuleId, Use, usize)>> = IdVec::filled(Vec::new(), count);
        for (rule, data) in grammar.rules.entries() {
            for (production, data) in
                data.productions.iter().enumerate().filter(|(_, data)| !data.is_refused)
            {
                let mut before = 0;
                for (position, &symbol) in data.symbols.iter().enumerate() {
                    if let Symbol::Rule(inner) = symbol {
                        let site = Use { rule, production, position };
                        routes.uses[inner].push((site, before));
                        inside[rule].push((inner, site, before));
                    }
                    before = ENDLESS.min(before + shortest.length(&[symbol]));
                }
            }
        }
        // A rule that no entry point reaches is its own start.
        let unused = grammar.rules.ids().map(|rule| vec![rule]);
        for starts in [grammar.entries.clone()].into_iter().chain(unused) {
            let mut todo: BinaryHeap<_> =
                starts.into_iter().map(|rule| Reverse((0, rule, None))).collect();
            while let Some(Reverse((tokens, rule, by))) = todo.pop() {
                if routes.reach[rule].0 == usize::MAX {
                    routes.reach[rule] = (tokens, by);
                    todo.extend(inside[rule].iter().map(|&(inner, site, before)| {
                        Reverse((ENDLESS.min(tokens + before), inner, Some(site)))
                    }));
                }
            }
        }
        routes
    }

    pub(super) fn to(&self, rule: RuleId) -> Vec<Use> {
        let mut route: Vec<Use> =
            std::iter::successors(self.reach[rule].1, |site| self.reach[site.rule].1).into_vec();
        route.reverse();
        route
    }
}

impl<'a> Explainer<'a> {
    pub(super) fn example(&self, conflict: &Conflict) -> Example {
        let plain = || {
            let token = conflict.tokens.shown().first().copied().unwrap_or(END);
            Example { route: self.routes.to(conflict.rule), token, culprit: None }
        };
        if conflict.kind == ConflictKind::FirstFirst {
            plain()
        } else {
            self.followed(conflict.rule, &conflict.tokens).unwrap_or_else(plain)
        }
    }

    /// Examples with different tokens and surroundings, the shortest first.
    pub(super) fn examples(&self, conflict: &Conflict) -> Vec<Example> {
        if conflict.kind != ConflictKind::FirstFirst {
            return self.followers(conflict.rule, &conflict.tokens, MOST_EXAMPLES);
        }
        let tokens = conflict.tokens.tokens().into_iter().take(MOST_EXAMPLES);
        tokens
            .map(|token| Example { route: self.routes.to(conflict.rule), token, culprit: None })
            .into_vec()
    }

    pub(super) fn followed(&self, start: RuleId, wanted: &TokenSet) -> Option<Example> {
        self.followers(start, wanted, 1).pop()
    }

    /// Searches outwards, through uses that can end their production, for the `most` nearest ones
    /// that one of `wanted` can follow.
    fn followers(&self, start: RuleId, wanted: &TokenSet, most: usize) -> Vec<Example> {
        let (catalog, sets) = (&self.analysed.catalog, &self.analysed.sets);
        let mut inner: Map<RuleId, Option<Use>> = Map::default();
        let mut best: Vec<(usize, RuleId, Option<Use>, TokenId)> = Vec::new();
        let mut todo = BinaryHeap::from([Reverse((0, start, None))]);
        while let Some(Reverse((tokens, rule, by))) = todo.pop() {
            if inner.contains_key(&rule) || best.get(most - 1).is_some_and(|last| last.0 <= tokens)
            {
                continue;
            }
            inner.insert(rule, by);
            let mut offer = |total: usize, site: Option<Use>, token: TokenId| {
                best.insert(best.partition_point(|it| it.0 <= total), (total, rule, site, token));
                best.truncate(most);
            };
            if wanted.contains(END) && self.analysed.running.entries.contains(&rule) {
                offer(tokens, None, END);
            }
            for &(site, before) in self.routes.uses[rule]
                .iter()
                .filter(|(site, _)| sets.reachable[site.rule] || !sets.reachable[rule])
            {
                let (tokens, after) = (ENDLESS.min(tokens + before), self.after(site));
                // Each further token counts as farther, so that other places get their turn.
                let next = sets.first_of(catalog, after).and(wanted).shown();
                for (rank, token) in next.into_iter().take(most).enumerate() {
                    offer(tokens + self.routes.reach[site.rule].0 + rank, Some(site), token);
                }
                if sets.all_nullable(after) {
                    todo.push(Reverse((tokens, site.rule, Some(site))));
                }
            }
        }
        let example = |(_, rule, site, token): (usize, RuleId, Option<Use>, TokenId)| {
            let mut route = site.map_or(Vec::new(), |site| self.routes.to(site.rule));
            let culprit = site.map(|_| route.len());
            route.push_all(site);
            route.push_all(std::iter::successors(inner[&rule], |&site| {
                inner[&self.symbols(site)[site.position].rule()?]
            }));
            Example { route, token, culprit }
        };
        best.into_iter().map(example).into_vec()
    }

    /// The symbols before the choice.
    pub(super) fn before(&self, example: &Example) -> Vec<Symbol> {
        example
            .route
            .iter()
            .flat_map(|&site| &self.symbols(site)[..site.position])
            .copied()
            .into_vec()
    }

    pub(super) fn symbols(&self, site: Use) -> &'a [Symbol] {
        &self.analysed.running.rules[site.rule].productions[site.production].symbols
    }

    pub(super) fn after(&self, site: Use) -> &'a [Symbol] {
        &self.symbols(site)[site.position + 1..]
    }

    /// The tokens before the choice, `•`, and the token that cannot decide.
    pub(super) fn example_text(&self, example: &Example) -> String {
        let token =
            if example.token == END { "$" } else { self.symbol(Symbol::Token(example.token)) };
        format!("{} • {token}", self.shortest_text(&self.before(example))).trim_start().to_string()
    }

    /// The shortest tokens that `symbols` derive, or the last of them.
    pub(super) fn shortest_text(&self, symbols: &[Symbol]) -> String {
        let mut todo = symbols.to_vec();
        let mut words = Vec::new();
        while let Some(symbol) = todo.pop() {
            match symbol {
                Symbol::Token(_) if words.len() == LONGEST => {
                    words.push("…");
                    break;
                }
                Symbol::Token(_) => words.push(self.symbol(symbol)),
                Symbol::Rule(rule) if self.shortest.0[rule].tokens > 0 => {
                    todo.extend(
                        &self.analysed.running.rules[rule].productions
                            [self.shortest.0[rule].production]
                            .symbols,
                    );
                }
                _ => {}
            }
        }
        words.reverse();
        words.join(" ")
    }
}
