//! The warning for a search that may find several parses. Many choices can show one cause, and get one.

use super::Explainer;
use super::parses::Ambiguity;
use super::reading::{Reading, read};
use crate::analysis::choices::Conflict;
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{RuleId, Symbol};
use crate::syntax::ast::Warning;
use crate::util::lean::Lean;
use crate::util::map::Set;
use crate::util::sort::SortedSet;

/// The choices that show one cause, and the shortest input that does.
struct Group<'a> {
    cause: SortedSet<String>,
    shown: (&'a Conflict, Ambiguity),
    rules: Vec<RuleId>,
}

impl Explainer<'_> {
    pub(super) fn warn_ambiguous(&mut self, report: &mut Report) {
        let (mut seen, mut groups) = (Set::default(), Vec::<Group<'_>>::new());
        for (conflict, is_ranked) in &self.analysed.choices.searched {
            if *is_ranked
                || self
                    .source
                    .allows(&self.declaration(conflict.rule).attributes, Warning::Ambiguous)
                || seen.contains(&self.identity(conflict))
            {
                continue;
            }
            let Some(ambiguity) = self.ambiguity(conflict, &self.example(conflict)) else {
                continue;
            };
            seen.insert(self.identity(conflict));
            let ambiguity = self.winner_first(ambiguity);
            let cause = cause(&ambiguity, self.owner(conflict.rule));
            match groups.iter_mut().find(|group| !cause.is_empty() && group.cause == cause) {
                Some(group) => {
                    group.rules.push(conflict.rule);
                    if ambiguity.tokens.len() < group.shown.1.tokens.len() {
                        group.shown = (conflict, ambiguity);
                    }
                }
                None => groups.push(Group {
                    cause,
                    shown: (conflict, ambiguity),
                    rules: vec![conflict.rule],
                }),
            }
        }
        groups.into_iter().for_each(|group| report.add(self.warning(group)));
    }

    /// The input may have a third parse that beats both, or a transform may have changed their order.
    fn winner_first(&self, found: Ambiguity) -> Ambiguity {
        let Reading::Parsed(winner) =
            read(self.analysed, &[Symbol::Rule(found.root)], &found.tokens, &mut 0)
        else {
            return found;
        };
        let winner = winner.into_iter().map(Some).into_vec();
        let mut losers = found.moves.iter().rev();
        let ranked =
            losers.find_map(|loser| self.two_parses(found.root, &[winner.clone(), loser.clone()]));
        ranked.unwrap_or(found)
    }

    fn warning(
        &self,
        Group { shown: (conflict, ambiguity), mut rules, .. }: Group<'_>,
    ) -> Diagnostic {
        let (rule, rows) = (self.declaration(conflict.rule), self.rival_rows(conflict));
        let place =
            rows.iter().max_by_key(|row| row.order).map_or(rule.name.place, |row| row.place);
        let mut warning =
            Diagnostic::warning(place, format!("`{}` is ambiguous: {ambiguity}", rule.name.shown))
                .note(
                    "the first of the two is taken: the earlier alternative wins, and an option or \
                 repetition is taken",
                );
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

/// The nodes that only one parse has. If both have the same ones in another grouping, it is those beside the
/// rule that chooses: a lambda that can reach to the right is one cause, whichever operator comes after it.
fn cause(ambiguity: &Ambiguity, rule: &str) -> SortedSet<String> {
    let [one, other] = &ambiguity.nodes;
    let all = one.iter().chain(other).filter(|name| !name.is_empty());
    let unshared: SortedSet<String> =
        all.clone().filter(|name| !(one.contains(name) && other.contains(name))).cloned().collect();
    if unshared.is_empty() && !ambiguity.is_numbered {
        all.filter(|name| *name != rule).cloned().collect()
    } else {
        unshared
    }
}
