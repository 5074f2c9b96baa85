//! Reporting the alternatives that can never match, because a `#[greedy]` rule in them always takes the token
//! that must come after it.

use super::choices::{Choices, Pick};
use super::sets::Sets;
use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{Grammar, Production, RuleId, Symbol};
use crate::syntax::ast::Source;
use crate::token_set::TokenSet;
use crate::util::collect::IntoVec;
use crate::util::graph::Graph;
use crate::util::index::IdVec;
use crate::util::words;

pub(crate) fn check(
    source: &Source,
    catalog: &Catalog,
    grammar: &Grammar,
    sets: &Sets,
    choices: &Choices,
    has_cycles: bool,
    report: &mut Report,
) {
    if grammar.rules.iter().all(|rule| rule.greedy.is_empty()) {
        return;
    }
    // Left recursion hides the conflicts that it causes, so then any token may be in a conflict.
    let mut conflicting =
        if has_cycles { catalog.tokens.ids().collect() } else { TokenSet::default() };
    for conflict in &choices.conflicts {
        conflicting.add(&conflict.tokens);
    }
    let taken = always_taken(catalog, grammar, choices, &conflicting);
    for production in grammar.rules.iter().flat_map(|rule| &rule.productions) {
        for (index, symbol) in production.symbols.iter().enumerate() {
            let Some(rule) = symbol.rule().filter(|&rule| !taken[rule].is_empty()) else {
                continue;
            };
            let rest = &production.symbols[index + 1..];
            let next = sets.first_of(catalog, rest);
            let Some(&site) = production.sites.first() else { continue };
            if sets.all_nullable(rest) || !next.without(&taken[rule]).is_empty() {
                continue;
            }
            let site = &catalog.sites[site];
            let place = source.rules[site.declaration].alternatives[site.alternative].place;
            let name = grammar.rules[rule].text.trim_start_matches("#[greedy] ");
            let tokens = words::list(&catalog.names(&next), "or");
            let message = format!(
                "this can never match: with #[greedy], `{name}` always takes the {tokens} that \
                 must come after it"
            );
            let help = format!("use a smaller rule there, one that cannot go on with {tokens}");
            report.add(Diagnostic::error(place, message).help(help));
        }
    }
}

/// For each rule, the tokens that it consumes wherever it could also end. This is a greatest fixed point: the
/// sets start full and only shrink.
fn always_taken(
    catalog: &Catalog,
    grammar: &Grammar,
    choices: &Choices,
    conflicting: &TokenSet,
) -> IdVec<RuleId, TokenSet> {
    let last = |production: &Production| production.body().next_back();
    let mut taken: IdVec<RuleId, TokenSet> =
        IdVec::filled(catalog.tokens.ids().collect(), grammar.rules.len());
    let mut users: Graph<RuleId> = IdVec::filled(Vec::new(), grammar.rules.len());
    for (id, rule) in grammar.rules.entries() {
        for production in rule.productions.iter().filter(|production| !production.is_refused) {
            let mut own = TokenSet::default();
            match last(production) {
                Some(Symbol::Rule(inner)) => {
                    users[inner].push(id);
                    continue;
                }
                Some(_) => {}
                None => {
                    let edges = choices.rules[id].edges.iter();
                    let goes_on = |pick: Pick| match pick {
                        Pick::Take(index) => last(&rule.productions[index]).is_some(),
                        Pick::Peek(_) => false,
                    };
                    for edge in edges.filter(|edge| goes_on(edge.1)) {
                        own.add(&edge.0);
                    }
                    // Where the token is a conflict, that is the fault to report.
                    if rule.greedy.is_empty() {
                        own = own.without(conflicting);
                    }
                }
            }
            taken[id] = taken[id].and(&own);
        }
    }
    let mut todo: Vec<RuleId> = grammar.rules.ids().into_vec();
    while let Some(inner) = todo.pop() {
        for &user in &users[inner] {
            let fewer = taken[user].and(&taken[inner]);
            if fewer != taken[user] {
                taken[user] = fewer;
                todo.push(user);
            }
        }
    }
    taken
}
