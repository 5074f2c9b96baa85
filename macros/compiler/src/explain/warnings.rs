//! The warning for a search that may find several parses. Choices with the same cause share one warning.

use std::cell::Cell;

use super::Explainer;
use super::parses::Ambiguity;
use super::recogniser::{Recognition, recognise};
use crate::analysis::choices::{Conflict, Searched};
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{RuleId, Symbol};
use crate::syntax::ast::Warning;
use crate::util::collect::IntoVec;
use crate::util::map::Set;
use crate::util::sort::SortedSet;

/// The choices that have one cause. `conflict` is the one with the shortest ambiguous input.
struct Group<'a> {
    cause: SortedSet<String>,
    conflict: &'a Conflict,
    ambiguity: Ambiguity,
    /// Whether the first of the two parses is known to win.
    has_winner: bool,
    rules: Vec<RuleId>,
}

impl Explainer<'_> {
    pub(super) fn warn_ambiguous(&mut self, report: &mut Report) {
        let (mut seen, mut groups) = (Set::default(), Vec::<Group<'_>>::new());
        for Searched { conflict, is_ranked } in &self.analysed.choices.searched {
            let attributes = &self.declaration(conflict.rule).attributes;
            let identity = self.identity(conflict);
            if *is_ranked
                || self.source.allows(attributes, Warning::Ambiguous)
                || seen.contains(&identity)
            {
                continue;
            }
            let Some(ambiguity) = self.ambiguity(conflict, &self.example(conflict)) else {
                continue;
            };
            seen.insert(identity);
            let ranked = self.winner_first(&ambiguity);
            let (has_winner, ambiguity) = (ranked.is_some(), ranked.unwrap_or(ambiguity));
            let cause = cause(&ambiguity, self.owner(conflict.rule));
            match groups.iter_mut().find(|group| !cause.is_empty() && group.cause == cause) {
                Some(group) => {
                    group.rules.push(conflict.rule);
                    if ambiguity.tokens.len() < group.ambiguity.tokens.len() {
                        (group.conflict, group.ambiguity) = (conflict, ambiguity);
                        group.has_winner = has_winner;
                    }
                }
                None => groups.push(Group {
                    cause,
                    conflict,
                    ambiguity,
                    has_winner,
                    rules: vec![conflict.rule],
                }),
            }
        }
        for group in groups {
            report.add(self.warning(group));
        }
    }

    /// Puts the parse that the parser takes first. The input may have a third parse that beats both, or a
    /// transform may have changed their order. None if finding the winner takes too many steps.
    fn winner_first(&self, found: &Ambiguity) -> Option<Ambiguity> {
        let Recognition::Parsed(winner) =
            recognise(self.analysed, &[Symbol::Rule(found.root)], &found.tokens, &Cell::new(0))
        else {
            return None;
        };
        let winner = winner.into_iter().map(Some).into_vec();
        let mut losers = found.moves.iter().rev();
        losers.find_map(|loser| self.two_parses(found.root, &[winner.clone(), loser.clone()]))
    }

    fn warning(&self, group: Group<'_>) -> Diagnostic {
        let Group { conflict, ambiguity, has_winner, mut rules, .. } = group;
        let (rule, rows) = (self.declaration(conflict.rule), self.rival_rows(conflict));
        let place =
            rows.iter().max_by_key(|row| row.order).map_or(rule.name.place, |row| row.place);
        let message = format!("`{}` is ambiguous: {ambiguity}", rule.name.shown);
        let winner = if has_winner { "the first of the two is taken: " } else { "" };
        let mut warning = Diagnostic::warning(place, message).note(format!(
            "{winner}the earlier alternative wins, and an option or repetition is taken"
        ));
        let running = &self.analysed.running;
        rules.retain(|&other| running.declaration(other) != running.declaration(conflict.rule));
        if !rules.is_empty() {
            warning = warning.note(format!("the same cause shows in {}", self.rule_names(&rules)));
        }
        let place = if rules.is_empty() { "" } else { " on each of these rules" };
        warning
            .help(format!("if you mean that, say so with `#[allow(ambiguous)]`{place}"))
            .help("if you mean a later alternative, write it first")
    }
}

/// The names of the nodes that only one parse has. If both parses have the same nodes in another grouping,
/// the cause is all of those but `rule`, which chooses: a lambda that can reach to the right is one cause,
/// whichever operator comes after it.
fn cause(ambiguity: &Ambiguity, rule: &str) -> SortedSet<String> {
    let [one, other] = &ambiguity.nodes;
    let all = one.iter().chain(other);
    let unshared: SortedSet<String> =
        all.clone().filter(|name| !(one.contains(name) && other.contains(name))).cloned().collect();
    if unshared.is_empty() && !ambiguity.is_numbered {
        all.filter(|name| *name != rule).cloned().collect()
    } else {
        unshared
    }
}
