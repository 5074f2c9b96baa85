//! Which production a rule takes on the tokens that it does not list. A wrong token is still caught
//! before it is matched, so any production will do, and the best one keeps the list short.

use crate::analysed::Analysed;
use crate::analysis::choices::{Edges, Pick};
use crate::grammar::RuleId;
use crate::token_set::{INVALID, TokenSet};

/// A production that starts with a rule is worth being the default from this many first tokens on.
const MIN_WIDTH: usize = 9;
/// The same bound where the empty production could be the default instead.
const MIN_WIDTH_OVER_EMPTY: usize = 33;

/// The edges of a rule's choice that do not lead to its default production, and that production.
pub(super) fn choice(
    analysed: &Analysed,
    rule: RuleId,
    is_contextual: bool,
) -> (Edges, Option<usize>) {
    let productions = &analysed.running.rules[rule].productions;
    let choice = &analysed.choices.rules[rule];
    // A reader gives `INVALID` for any token that no edge has, so `INVALID` must take the default. If a
    // condition rules it out, the default is therefore the refused production.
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
    let min_width = if choice.empty.is_some() { MIN_WIDTH_OVER_EMPTY } else { MIN_WIDTH };
    let widest = widths.max().filter(|&(width, _)| width >= min_width);
    let mut edges = choice.edges.clone();
    let follow = &analysed.sets.follow[rule];
    let default = match (choice.empty, widest) {
        _ if productions.len() == 1 => Some(0),
        // List FOLLOW instead, if that is shorter. A contextual lexer does not look for those tokens.
        (Some(empty), Some((width, index)))
            if follow.len() < width && index != empty && !is_contextual =>
        {
            let ending = edges.iter().fold(follow.clone(), |rest, edge| rest.without(&edge.0));
            if !ending.is_empty() {
                edges.push((ending, Pick::Take(empty)));
            }
            Some(index)
        }
        (empty, widest) => empty.or(widest.map(|(_, index)| index)),
    };
    edges.retain(|edge| Some(edge.1) != default.map(Pick::Take));
    (edges, default)
}
