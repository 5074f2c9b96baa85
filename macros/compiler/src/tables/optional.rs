//! Which rules can be empty before any token that may follow them. A stack with such a rule in it can
//! match all that it could without, which is how a search knows that one rival can only lose.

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

fn stays_optional(analysed: &Analysed, rule: RuleId, optional: &IdVec<RuleId, bool>) -> bool {
    let choice = &analysed.choices.rules[rule];
    let mut contested = analysed.sets.follow[rule].and(&analysed.sets.first[rule]);
    for (tokens, pick) in &choice.edges {
        if tokens.meets(&contested) && may_be_empty(analysed, rule, *pick, optional) {
            contested = contested.without(tokens);
        }
    }
    analysed.sets.blocked(rule).is_none() && contested.is_empty() && !choice.breaks_ties
}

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
