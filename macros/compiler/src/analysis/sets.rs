//! Nullable, FIRST and FOLLOW. Each is one pass over a graph (DeRemer and Pennello's "digraph").

use crate::catalog::Catalog;
use crate::grammar::{Grammar, Production, RuleId, Symbol};
use crate::token_set::{END, TokenId, TokenSet};
use crate::util::graph::{self, Graph};
use crate::util::index::{Id, IdVec};

pub(crate) struct Sets {
    pub(crate) nullable: IdVec<RuleId, bool>,
    pub(crate) first: IdVec<RuleId, TokenSet>,
    /// Only the uses for which `use_counts` holds add to a FOLLOW set.
    pub(crate) follow: IdVec<RuleId, TokenSet>,
    /// The rules that each rule can start with.
    pub(crate) left_corners: Graph<RuleId>,
    pub(crate) reachable: IdVec<RuleId, bool>,
    /// For each nullable rule, the tokens before which conditions keep it from being empty. The list is empty
    /// if the grammar has no conditions.
    pub(super) blocked: IdVec<RuleId, TokenSet>,
}

impl Sets {
    pub(crate) fn new(catalog: &Catalog, grammar: &Grammar) -> Self {
        let count = grammar.rules.len();
        let empty = IdVec::filled(TokenSet::default(), count);
        let mut sets = Self {
            nullable: productive_rules(grammar, false),
            first: empty.clone(),
            follow: empty,
            left_corners: IdVec::filled(Vec::new(), count),
            reachable: grammar.reachable(),
            blocked: IdVec::default(),
        };
        for (id, rule) in grammar.rules.entries() {
            for production in &rule.productions {
                for &symbol in sets.leading(&production.symbols) {
                    match symbol {
                        Symbol::Token(token) => sets.first[id].add(&catalog.tokens[token].accepts),
                        Symbol::Rule(leader) => sets.left_corners[id].push(leader),
                        Symbol::Reduce { .. } => {}
                    }
                }
            }
        }
        if grammar.rules.iter().any(|rule| rule.ruled_out().is_some()) {
            sets.find_with_conditions(catalog, grammar);
        } else {
            propagate(&mut sets.first, &sets.left_corners);
            sets.find_follow(catalog, grammar);
        }
        sets
    }

    /// Whether a use of `inner` in `user` adds to what can follow `inner`. A rule that no entry point reaches
    /// adds nothing to a rule that is reached.
    pub(crate) fn use_counts(&self, user: RuleId, inner: RuleId) -> bool {
        self.reachable[user] || !self.reachable[inner]
    }

    /// The symbols up to and including the first that cannot be empty.
    pub(crate) fn leading<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let mut end = 0;
        while end < symbols.len() && self.is_nullable(symbols[end]) {
            end += 1;
        }
        &symbols[..symbols.len().min(end + 1)]
    }

    /// The rules among the leading symbols.
    pub(crate) fn leading_rules(&self, symbols: &[Symbol]) -> impl Iterator<Item = RuleId> {
        self.leading(symbols).iter().filter_map(|symbol| symbol.rule())
    }

    pub(crate) fn is_nullable(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Token(_) => false,
            Symbol::Rule(rule) => self.nullable[rule],
            Symbol::Reduce { .. } => true,
        }
    }

    pub(crate) fn all_nullable(&self, symbols: &[Symbol]) -> bool {
        self.leading(symbols).last().is_none_or(|&symbol| self.is_nullable(symbol))
    }

    pub(crate) fn first_of(&self, catalog: &Catalog, symbols: &[Symbol]) -> TokenSet {
        let mut first = TokenSet::default();
        for &symbol in self.leading(symbols).iter().rev() {
            match symbol {
                Symbol::Token(token) => first.add(&catalog.tokens[token].accepts),
                Symbol::Rule(rule) => {
                    if let Some(blocked) = self.blocked(rule) {
                        first = first.without(blocked);
                    }
                    first.add(&self.first[rule]);
                }
                Symbol::Reduce { .. } => {}
            }
        }
        first
    }

    /// The tokens for which the choice of a rule may take this production, if it is not empty.
    pub(crate) fn claims(&self, catalog: &Catalog, production: &Production) -> TokenSet {
        let first = self.first_of(catalog, &production.symbols);
        if production.barred.is_empty() { first } else { first.without(&production.barred) }
    }

    /// The only one of `productions` that can start with the soft keyword `token` spelt out, and not just
    /// with a name that the keyword may stand for.
    pub(crate) fn keyword_production(
        &self,
        grammar: &Grammar,
        rule: RuleId,
        productions: impl Iterator<Item = usize>,
        token: TokenId,
    ) -> Option<usize> {
        let is_direct = |production: &Production| {
            self.leading(&production.symbols).contains(&Symbol::Token(token))
        };
        let has_direct = |rule: RuleId| grammar.rules[rule].productions.iter().any(is_direct);
        let mut spelling = productions.filter(|&index| {
            let production = &grammar.rules[rule].productions[index];
            is_direct(production)
                || self.leading_rules(&production.symbols).any(|leader| {
                    self.first[leader].contains(token)
                        && graph::path(&self.left_corners, leader, has_direct).is_some()
                })
        });
        let first = spelling.next()?;
        if spelling.next().is_none() { Some(first) } else { None }
    }

    fn find_follow(&mut self, catalog: &Catalog, grammar: &Grammar) {
        let mut ends: Graph<RuleId> = IdVec::filled(Vec::new(), grammar.rules.len());
        for &entry in &grammar.entries {
            self.follow[entry].add(&catalog.tokens[END].accepts);
        }
        for (id, rule) in grammar.rules.entries() {
            for production in &rule.productions {
                let (mut after, mut at_end) = (TokenSet::default(), true);
                for &symbol in production.symbols.iter().rev() {
                    match symbol {
                        Symbol::Token(token) => {
                            (after, at_end) = (catalog.tokens[token].accepts.clone(), false)
                        }
                        Symbol::Rule(inner) => {
                            if self.use_counts(id, inner) {
                                self.follow[inner].add(&after);
                                if at_end {
                                    ends[inner].push(id);
                                }
                            }
                            if self.nullable[inner] {
                                after.add(&self.first[inner]);
                            } else {
                                (after, at_end) = (self.first[inner].clone(), false);
                            }
                        }
                        Symbol::Reduce { .. } => {}
                    }
                }
            }
        }
        propagate(&mut self.follow, &ends);
    }
}

/// Adds to each node's set the sets of all the nodes that it reaches.
pub(crate) fn propagate<I: Id + Ord>(sets: &mut IdVec<I, TokenSet>, graph: &Graph<I>) {
    for component in graph::components(graph) {
        let mut union = TokenSet::default();
        for &member in &component {
            union.add(&sets[member]);
            for &next in &graph[member] {
                union.add(&sets[next]);
            }
        }
        for &member in &component {
            sets[member].add(&union);
        }
    }
}

/// The rules that derive some text, or the empty text if tokens are not allowed.
pub(crate) fn productive_rules(grammar: &Grammar, allow_tokens: bool) -> IdVec<RuleId, bool> {
    let mut finishes = IdVec::filled(false, grammar.rules.len());
    // `unproved` has each production's rule, and how many of the rules in it are not yet known to finish.
    // `waiting` has, for each rule, the entries of `unproved` that use it.
    let mut unproved: Vec<(RuleId, usize)> = Vec::new();
    let mut waiting: IdVec<RuleId, Vec<usize>> = IdVec::filled(Vec::new(), grammar.rules.len());
    let mut todo = Vec::new();
    for (id, rule) in grammar.rules.entries() {
        for production in &rule.productions {
            let is_token = |symbol: &Symbol| matches!(symbol, Symbol::Token(_));
            if !allow_tokens && production.symbols.iter().any(is_token) {
                continue;
            }
            let mut count = 0;
            for inner in production.rules() {
                waiting[inner].push(unproved.len());
                count += 1;
            }
            if count == 0 {
                todo.push(id);
            }
            unproved.push((id, count));
        }
    }
    while let Some(rule) = todo.pop() {
        if !std::mem::replace(&mut finishes[rule], true) {
            for &index in &waiting[rule] {
                let (user, count) = &mut unproved[index];
                *count -= 1;
                if *count == 0 {
                    todo.push(*user);
                }
            }
        }
    }
    finishes
}
