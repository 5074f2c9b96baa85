//! Where the span of an empty rule lies.
//!
//! An empty span lies right after the token before it, unless the alternative around it has no token yet.
//! That alternative's span starts after the skipped text, so the empty span must move there too. Such an
//! alternative has a *lead*: when it starts with one of its first tokens, the parser notes the gap before
//! that token.

use crate::analysed::Analysed;
use crate::analysis::sets::Sets;
use crate::catalog::{Reduction, ReductionId};
use crate::grammar::{RuleId, Symbol};
use crate::token_set::TokenSet;
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;
use crate::util::map::Map;

/// The FIRST set of each alternative that can start with an empty `@span` or `spanned(…)`, by the reduction
/// that ends it.
pub(super) fn find(Analysed { catalog, written, .. }: &Analysed) -> Map<ReductionId, TokenSet> {
    let mut leads = Map::default();
    if !catalog.reductions.iter().any(Reduction::shows_span) {
        return leads;
    }
    let sets = Sets::new(catalog, written);
    let shows_span = |symbol: &Symbol| match *symbol {
        Symbol::Reduce { id, .. } => catalog.reductions[id].shows_span(),
        _ => false,
    };
    // The rules that can show a span before their first token, and for each rule, those that start with it.
    let mut showing = Vec::new();
    let mut users: Graph<RuleId> = IdVec::filled(Vec::new(), written.rules.len());
    for (id, rule) in written.rules.entries() {
        if rule.productions.iter().any(|one| sets.leading(&one.symbols).iter().any(shows_span)) {
            showing.push(id);
        }
        for &leader in &sets.left_corners[id] {
            users[leader].push(id);
        }
    }
    let showing = graph::reachable(&users, showing);
    for production in written.rules.iter().flat_map(|rule| &rule.productions) {
        if let [body @ .., Symbol::Reduce { id, .. }] = &production.symbols[..]
            && catalog.reductions[*id].node.is_some()
            && (sets.leading(body).iter().any(shows_span)
                || sets.leading_rules(body).any(|rule| sets.nullable[rule] && showing[rule]))
        {
            leads.insert(*id, sets.first_of(catalog, body));
        }
    }
    leads
}
