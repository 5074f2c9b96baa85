//! The conflicts of an `#![info_only]` grammar, as `INFO` lists them under its table.

use super::conflict::shortened;
use crate::analysed::Analysed;
use crate::analysis::choices::shared_tokens;
use crate::grammar::RuleId;
use crate::token_set::TokenSet;
use crate::util::collect::IntoVec;
use crate::util::{graph, words};

/// A line for each left recursion, and one for each group of productions that share some cells.
pub(crate) fn conflicts<'a>(analysed: &Analysed, name: &dyn Fn(RuleId) -> &'a str) -> Vec<String> {
    let Analysed { catalog, running, sets, cycles, .. } = analysed;
    let mut lines = Vec::new();
    for cycle in cycles {
        let ways = sets.left_corners[cycle[0]].iter().filter(|next| cycle.contains(next));
        let back =
            ways.filter_map(|&next| graph::path(&sets.left_corners, next, |rule| rule == cycle[0]));
        let chain = [cycle[0]].into_iter().chain(back.min_by_key(Vec::len).unwrap_or_default());
        let chain = shortened(chain.map(|rule| name(rule).to_string()).into_vec());
        lines.push(format!("left recursion in `{}`: {chain}", name(cycle[0])));
    }
    let mut first_number = 1;
    for (id, rule) in running.rules.entries() {
        let each = rule.productions.iter();
        let predicts = each.clone().map(|one| sets.predict(catalog, running, id, one)).into_vec();
        let firsts = each.map(|one| sets.first_of(catalog, &one.symbols)).into_vec();
        // The rivals and the kind of each conflict, with its tokens.
        let mut groups: Vec<(Vec<usize>, &str, TokenSet)> = Vec::new();
        for token in shared_tokens(&predicts).tokens() {
            let rivals =
                (0..predicts.len()).filter(|&one| predicts[one].contains(token)).into_vec();
            let starting = rivals.iter().filter(|&&one| firsts[one].contains(token)).count();
            // If none starts with the token, two can be empty: textbooks count that as ε in both FIRST sets.
            let kind = if starting == 1 { "FIRST/FOLLOW" } else { "FIRST/FIRST" };
            match groups.iter_mut().find(|group| group.0 == rivals && group.1 == kind) {
                Some(group) => group.2.insert(token),
                None => groups.push((rivals, kind, TokenSet::of(token))),
            }
        }
        for (rivals, kind, tokens) in groups {
            let numbers = rivals.iter().map(|one| (first_number + one).to_string()).into_vec();
            lines.push(format!(
                "{kind} conflict in `{}` on {}: productions {}",
                name(id),
                words::list(&catalog.names(&tokens), "and"),
                words::list(&numbers, "and")
            ));
        }
        first_number += predicts.len();
    }
    lines
}
