//! Alternatives that `#[greedy]` makes impossible, because what comes before one of their tokens
//! always takes that token itself.

use super::choices::{Choices, Pick};
use super::sets::Sets;
use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{Grammar, Production, RuleId};
use crate::syntax::ast::Source;
use crate::token_set::TokenSet;
use crate::util::graph::Graph;
use crate::util::index::IdVec;
use crate::util::lean::{Lean, PushAll};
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
    // Left recursion hides the conflicts that it causes, so then any token may be one.
    let mut contested: TokenSet = catalog.tokens.ids().filter(|_| has_cycles).collect();
    for conflict in &choices.conflicts {
        contested.add(&conflict.tokens);
    }
    let taken = always_taken(catalog, grammar, choices, &contested);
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
            let (name, tokens) = (
                grammar.rules[rule].text.trim_start_matches("#[greedy] "),
                words::list(&catalog.names(&next), "or"),
            );
            let message = format!(
                "this can never match: with #[greedy], `{name}` always takes the {tokens} that \
                 must come after it"
            );
            report
                .add(Diagnostic::error(place, message).help(format!(
                    "use a smaller rule there, one that cannot go on with {tokens}"
                )));
        }
    }
}

/// For each rule, the tokens that it goes on with wherever it could end. The sets only shrink.
fn always_taken(
    catalog: &Catalog,
    grammar: &Grammar,
    choices: &Choices,
    contested: &TokenSet,
) -> IdVec<RuleId, TokenSet> {
    let last = |production: &Production| production.body().next_back();
    let mut taken: IdVec<RuleId, TokenSet> =
        IdVec::filled(catalog.tokens.ids().collect(), grammar.rules.len());
    let mut users: Graph<RuleId> = IdVec::filled(Vec::new(), grammar.rules.len());
    for (id, rule) in grammar.rules.entries() {
        for production in rule.productions.iter().filter(|production| !production.is_refused) {
            let mut own = TokenSet::default();
            match last(production).map(|symbol| symbol.rule()) {
                Some(Some(inner)) => {
                    users[inner].push(id);
                    continue;
                }
                Some(None) => {}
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
                        own = own.without(contested);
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
            todo.push_all(
                (std::mem::replace(&mut taken[user], fewer) != taken[user]).then_some(user),
            );
        }
    }
    taken
}
