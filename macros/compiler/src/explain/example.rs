//! The shortest input that reaches a choice. A *route* is the chain of uses from an entry point down to the
//! choice's rule, and the shortest routes are found by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Explainer;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::analysis::shortest::{MAX_LENGTH, Shortest};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::token_set::{END, TokenId, TokenSet};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::index::IdVec;
use crate::util::map::Map;

/// An example with more tokens loses its start.
const MAX_SHOWN_TOKENS: usize = 48;
/// How many examples of one conflict are sampled.
const MAX_EXAMPLES: usize = 16;

/// One use of a rule in a production of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Use {
    pub(super) rule: RuleId,
    pub(super) production: usize,
    pub(super) position: usize,
}

pub(super) struct Routes {
    /// For each rule, the fewest tokens before it, and the last use on that route. A start has no such use.
    distance: IdVec<RuleId, usize>,
    last_use: IdVec<RuleId, Option<Use>>,
    /// Each use of each rule, with the fewest tokens before it in its production.
    pub(super) uses: IdVec<RuleId, Vec<(Use, usize)>>,
}

pub(super) struct Example {
    /// The uses that lead to the choice, outermost first.
    pub(super) route: Vec<Use>,
    /// The token that cannot decide.
    pub(super) token: TokenId,
    /// For a token that follows the rule: the index in `route` of the use that the token comes after.
    pub(super) followed_use: Option<usize>,
}

/// A use of `rule` that `token` can follow. There is no use if `rule` is an entry point and the input ends.
struct Candidate {
    usage: Option<Use>,
    rule: RuleId,
    token: TokenId,
    /// How many tokens the example would have.
    total: usize,
}

impl Example {
    /// The rule that the route starts from.
    pub(super) fn root(&self, conflict: &Conflict) -> RuleId {
        self.route.first().map_or(conflict.rule, |usage| usage.rule)
    }
}

impl Routes {
    pub(super) fn new(grammar: &Grammar, shortest: &Shortest) -> Self {
        let count = grammar.rules.len();
        let mut routes = Self {
            distance: IdVec::filled(0, count),
            last_use: IdVec::filled(None, count),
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
                        let usage = Use { rule, production, position };
                        routes.uses[inner].push((usage, before));
                        inside[rule].push((inner, usage, before));
                    }
                    before = MAX_LENGTH.min(before + shortest.length(&[symbol]));
                }
            }
        }
        // A rule that no entry point reaches is its own start.
        let mut is_reached: IdVec<RuleId, bool> = IdVec::filled(false, count);
        let unused = grammar.rules.ids().map(|rule| vec![rule]);
        for starts in [grammar.entries.clone()].into_iter().chain(unused) {
            let mut todo: BinaryHeap<_> =
                starts.into_iter().map(|rule| Reverse((0, rule, None))).collect();
            while let Some(Reverse((tokens, rule, by))) = todo.pop() {
                if !std::mem::replace(&mut is_reached[rule], true) {
                    (routes.distance[rule], routes.last_use[rule]) = (tokens, by);
                    todo.extend(inside[rule].iter().map(|&(inner, usage, before)| {
                        Reverse((MAX_LENGTH.min(tokens + before), inner, Some(usage)))
                    }));
                }
            }
        }
        routes
    }

    pub(super) fn to(&self, rule: RuleId) -> Vec<Use> {
        let mut route: Vec<Use> =
            std::iter::successors(self.last_use[rule], |usage| self.last_use[usage.rule])
                .into_vec();
        route.reverse();
        route
    }
}

impl<'a> Explainer<'a> {
    pub(super) fn example(&self, conflict: &Conflict) -> Example {
        if conflict.kind != ConflictKind::FirstFirst
            && let Some(example) = self.followed(conflict.rule, &conflict.tokens)
        {
            return example;
        }
        self.starting_with(conflict.rule, conflict.tokens.shown().first().copied().unwrap_or(END))
    }

    fn starting_with(&self, rule: RuleId, token: TokenId) -> Example {
        Example { route: self.routes.to(rule), token, followed_use: None }
    }

    /// Examples with different tokens and surroundings, the shortest first.
    pub(super) fn examples(&self, conflict: &Conflict) -> Vec<Example> {
        if conflict.kind != ConflictKind::FirstFirst {
            return self.followers(conflict.rule, &conflict.tokens, MAX_EXAMPLES);
        }
        let tokens = conflict.tokens.tokens().into_iter().take(MAX_EXAMPLES);
        tokens.map(|token| self.starting_with(conflict.rule, token)).into_vec()
    }

    /// The shortest example in which one of `wanted` follows the rule `start`.
    pub(super) fn followed(&self, start: RuleId, wanted: &TokenSet) -> Option<Example> {
        self.followers(start, wanted, 1).pop()
    }

    /// The `max` shortest such examples, found by going outwards through uses that can end their production.
    fn followers(&self, start: RuleId, wanted: &TokenSet, max: usize) -> Vec<Example> {
        let (catalog, sets) = (&self.analysed.catalog, &self.analysed.sets);
        // For each rule that was reached, the use in it that leads back towards `start`.
        let mut inner: Map<RuleId, Option<Use>> = Map::default();
        let mut best: Vec<Candidate> = Vec::new();
        let mut todo = BinaryHeap::from([Reverse((0, start, None))]);
        while let Some(Reverse((tokens, rule, by))) = todo.pop() {
            if inner.contains_key(&rule)
                || best.get(max - 1).is_some_and(|last| last.total <= tokens)
            {
                continue;
            }
            inner.insert(rule, by);
            let mut offer = |total: usize, usage: Option<Use>, token: TokenId| {
                let at = best.partition_point(|other| other.total <= total);
                best.insert(at, Candidate { total, rule, usage, token });
                best.truncate(max);
            };
            if wanted.contains(END) && self.analysed.running.entries.contains(&rule) {
                offer(tokens, None, END);
            }
            for &(usage, before) in
                self.routes.uses[rule].iter().filter(|(usage, _)| sets.use_counts(usage.rule, rule))
            {
                let (tokens, after) = (MAX_LENGTH.min(tokens + before), self.after(usage));
                // Each further token counts as one token farther, so that other uses get examples too.
                let next = sets.first_of(catalog, after).and(wanted).shown();
                for (rank, token) in next.into_iter().take(max).enumerate() {
                    offer(tokens + self.routes.distance[usage.rule] + rank, Some(usage), token);
                }
                if sets.all_nullable(after) {
                    todo.push(Reverse((tokens, usage.rule, Some(usage))));
                }
            }
        }
        let example = |Candidate { rule, usage, token, .. }| {
            let mut route = usage.map_or(Vec::new(), |usage| self.routes.to(usage.rule));
            let followed_use = usage.map(|_| route.len());
            route.push_all(usage);
            route.push_all(std::iter::successors(inner[&rule], |&usage| {
                inner[&self.used_symbol(usage).rule()?]
            }));
            Example { route, token, followed_use }
        };
        best.into_iter().map(example).into_vec()
    }

    /// The symbols before the innermost use of a route.
    pub(super) fn before_route(&self, route: &[Use]) -> Vec<Symbol> {
        route.iter().flat_map(|&usage| &self.symbols(usage)[..usage.position]).copied().into_vec()
    }

    /// The symbols after the innermost use of a route.
    pub(super) fn after_route(&self, route: &[Use]) -> impl Iterator<Item = Symbol> {
        route.iter().rev().flat_map(|&usage| self.after(usage)).copied()
    }

    pub(super) fn used_symbol(&self, usage: Use) -> Symbol {
        self.symbols(usage)[usage.position]
    }

    /// The token or rule that comes after a use in its production.
    pub(super) fn next_symbol(&self, usage: Use) -> Option<Symbol> {
        self.after(usage).iter().copied().find(|symbol| !symbol.is_reduce())
    }

    /// The symbols of the production that a use is in.
    pub(super) fn symbols(&self, usage: Use) -> &'a [Symbol] {
        &self.analysed.running.rules[usage.rule].productions[usage.production].symbols
    }

    pub(super) fn after(&self, usage: Use) -> &'a [Symbol] {
        &self.symbols(usage)[usage.position + 1..]
    }

    /// The tokens before the choice, `•`, and the token that cannot decide.
    pub(super) fn example_text(&self, example: &Example) -> String {
        let token = if example.token == END { "$" } else { self.token_name(example.token) };
        let before = self.shortest_text(&self.before_route(&example.route));
        format!("{before} • {token}").trim_start().to_string()
    }

    /// The shortest tokens that `symbols` derive, cut to the last `MAX_SHOWN_TOKENS`.
    pub(super) fn shortest_text(&self, symbols: &[Symbol]) -> String {
        let mut todo = symbols.to_vec();
        let mut words = Vec::new();
        while let Some(symbol) = todo.pop() {
            match symbol {
                Symbol::Token(_) if words.len() == MAX_SHOWN_TOKENS => {
                    words.push("…");
                    break;
                }
                Symbol::Token(_) => words.push(self.symbol(symbol)),
                // In a grammar with errors, a transform can leave a rule that derives no text.
                Symbol::Rule(rule) if self.shortest.0[rule].tokens == MAX_LENGTH => {
                    words.push("…");
                    break;
                }
                Symbol::Rule(rule) if self.shortest.0[rule].tokens > 0 => {
                    let productions = &self.analysed.running.rules[rule].productions;
                    todo.extend(&productions[self.shortest.0[rule].production].symbols);
                }
                _ => {}
            }
        }
        words.reverse();
        words.join(" ")
    }
}
