//! Which rules can be empty before any token that may follow them. A stack with such a rule on it matches
//! all that it would match without the rule, which is how a search knows that one rival can only lose.

use crate::analysed::Analysed;
use crate::analysis::choices::Pick;
use crate::grammar::{RuleId, Symbol};
use crate::util::index::IdVec;

pub(crate) fn rules(analysed: &Analysed) -> IdVec<RuleId, bool> {
    let Analysed { running, sets, choices, .. } = analysed;
    if !choices.has_search() {
        return IdVec::filled(false, running.rules.len());
    }
    let mut optional = sets.nullable.clone();
    // A greatest fixed point: start from the nullable rules, and strike out those that fail.
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for rule in running.rules.ids().rev() {
            if optional[rule] && !stays_optional(analysed, rule, &optional) {
                (optional[rule], has_changed) = (false, true);
            }
        }
    }
    optional
}

/// Whether the rule can still choose to be empty on each token that both starts and follows it.
fn stays_optional(analysed: &Analysed, rule: RuleId, optional: &IdVec<RuleId, bool>) -> bool {
    let choice = &analysed.choices.rules[rule];
    let mut overlap = analysed.sets.follow[rule].and(&analysed.sets.first[rule]);
    for (tokens, pick) in &choice.edges {
        if tokens.intersects(&overlap) && may_be_empty(analysed, rule, *pick, optional) {
            overlap = overlap.without(tokens);
        }
    }
    analysed.sets.blocked(rule).is_none() && overlap.is_empty() && !choice.breaks_ties
}

/// Whether `pick` can lead to a production of nothing but optional rules.
fn may_be_empty(
    analysed: &Analysed,
    rule: RuleId,
    pick: Pick,
    optional: &IdVec<RuleId, bool>,
) -> bool {
    match pick {
        Pick::Take(index) => analysed.running.rules[rule].productions[index]
            .body()
            .all(|symbol| matches!(symbol, Symbol::Rule(inner) if optional[inner])),
        Pick::Peek(peek) => (analysed.choices.peeks[peek].edges.iter())
            .any(|edge| may_be_empty(analysed, rule, edge.1, optional)),
    }
}
