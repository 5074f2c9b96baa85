//! Which production a rule takes on the tokens that it does not list. A wrong token is still caught
//! before it is matched, so any production will do, and the best one keeps the list short.

use crate::analysed::Analysed;
use crate::analysis::choices::{Edges, Pick};
use crate::grammar::RuleId;
use crate::token_set::{INVALID, TokenSet};
use crate::util::lean::PushAll;

/// A production that starts with a rule is worth being the default if it has more first tokens than
/// this. The second number holds where the rule could take its empty production instead.
const WIDE: [usize; 2] = [8, 32];

/// The edges that remain, and the default.
pub(super) fn choice(
    analysed: &Analysed,
    rule: RuleId,
    is_contextual: bool,
) -> (Edges, Option<usize>) {
    let (productions, choice) =
        (&analysed.running.rules[rule].productions, &analysed.choices.rules[rule]);
    // A reader gives `INVALID` for the tokens that no edge has, so that one must take the default.
    if let Some(ruled_out) =
        analysed.running.rules[rule].ruled_out().filter(|tokens| tokens.contains(INVALID))
    {
        let all: TokenSet = analysed.catalog.tokens.ids().collect();
        return (vec![(all.without(ruled_out), Pick::Take(0))], Some(1));
    }
    let widths = choice.edges.iter().filter_map(|(tokens, pick)| match *pick {
        Pick::Take(index)
            if productions[index].body().next()?.rule().is_some()
                && !productions[index].is_refused =>
        {
            Some((tokens.len(), index))
        }
        _ => None,
    });
    let widest =
        widths.max().filter(|&(width, _)| width > WIDE[usize::from(choice.empty.is_some())]);
    let mut edges = choice.edges.clone();
    let follow = &analysed.sets.follow[rule];
    let default = match (choice.empty, widest) {
        _ if productions.len() == 1 => Some(0),
        // A contextual lexer does not know of the tokens that would end the rule.
        (Some(empty), Some((width, index)))
            if follow.len() < width && index != empty && !is_contextual =>
        {
            let ending = edges.iter().fold(follow.clone(), |rest, edge| rest.without(&edge.0));
            edges.push_all((!ending.is_empty()).then_some((ending, Pick::Take(empty))));
            Some(index)
        }
        (empty, widest) => empty.or(widest.map(|(_, index)| index)),
    };
    edges.retain(|edge| Some(edge.1) != default.map(Pick::Take));
    (edges, default)
}
