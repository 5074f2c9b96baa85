//! One error for one cause: dropping the conflicts that only follow from another conflict, and merging the
//! FIRST/FOLLOW conflicts that one use of a rule causes.

use super::Explainer;
use super::example::{Example, Use};
use super::known::optional_symbol;
use super::options::{SEARCH, add_option};
use super::rows;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{RuleId, RuleKind, Symbol};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::graph;
use crate::util::map::Map;
use crate::util::sort::SortedSet;

/// The use of a rule that puts a conflict's token into FOLLOW sets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Origin {
    usage: Use,
    /// An optional part right after the use, which lets the token through when it is left out.
    gap: Option<RuleId>,
}

impl Explainer<'_> {
    /// Drops the conflicts that go away with another conflict. Two alternatives that factoring has found to
    /// end alike also collide on all that can follow. And factoring cannot get past a duplicated alternative,
    /// so it leaves conflicts in the rules that start with one.
    pub(super) fn drop_consequences(&mut self, conflicts: &mut Vec<&Conflict>) {
        let (running, sets) = (&self.analysed.running, &self.analysed.sets);
        let all = conflicts.clone();
        conflicts.retain(|conflict| {
            let is_cause = |other: &&Conflict| {
                (other.kind, other.rule) == (ConflictKind::BothEmpty, conflict.rule)
                    && other.productions == conflict.productions
            };
            conflict.kind == ConflictKind::BothEmpty
                || running.rules[conflict.rule].kind != RuleKind::Tail
                || !all.iter().any(is_cause)
        });
        let duplicates: Vec<RuleId> = conflicts
            .iter()
            .filter(|it| self.is_duplicate(it))
            .map(|it| running.rules[it.rule].owner)
            .into_vec();
        conflicts.retain(|conflict| {
            if duplicates.is_empty()
                || conflict.kind != ConflictKind::FirstFirst
                || !self.source.factors(running.declaration(conflict.rule))
                || self.is_duplicate(conflict)
            {
                return true;
            }
            let left_corners = self.rivals(conflict).flat_map(|it| sets.leading_rules(&it.symbols));
            let reached = graph::reachable(&sets.left_corners, left_corners);
            !duplicates.iter().any(|&duplicate| reached[duplicate])
                || self.ambiguity(conflict, &self.example(conflict)).is_some()
        });
    }

    /// Reports each origin that causes conflicts in several other rules, and takes those out of `conflicts`.
    pub(super) fn report_shared_causes(
        &mut self,
        conflicts: &mut Vec<&Conflict>,
        report: &mut Report,
    ) {
        let mut by_origin: Map<Origin, Vec<&Conflict>> = Map::default();
        for &conflict in conflicts.iter() {
            if matches!(conflict.kind, ConflictKind::FirstFollow(_))
                && let Some(origin) = self.origin(&self.example(conflict))
            {
                by_origin.get_or(origin, |_| Vec::new()).push(conflict);
            }
        }
        for (origin, group) in by_origin.into_sorted() {
            let running = &self.analysed.running;
            let mut rules: SortedSet<usize> =
                group.iter().map(|it| running.declaration(it.rule)).collect();
            rules.remove(&running.declaration(origin.usage.rule));
            if rules.len() >= if origin.gap.is_some() { 2 } else { 3 } {
                conflicts.retain(|conflict| !group.iter().any(|it| std::ptr::eq(*it, *conflict)));
                report.add(self.shared_cause(origin, &group));
            }
        }
    }

    fn origin(&self, example: &Example) -> Option<Origin> {
        let (running, sets) = (&self.analysed.running, &self.analysed.sets);
        let route = &example.route[example.followed_use?..];
        let is_gap = |rule: &RuleId| {
            let data = &running.rules[*rule];
            (optional_symbol(data).is_some() || !data.is_helper())
                && sets.nullable[*rule]
                && !sets.first[*rule].contains(example.token)
        };
        // More than two declarations down, an optional part is one of the conflicts rather than their cause.
        let mut declarations = SortedSet::default();
        let mut near = route.iter().take_while(|usage| {
            declarations.insert(running.declaration(usage.rule));
            declarations.len() <= 2
        });
        let with_gap = near.find_map(|&usage| {
            let gap = self.next_symbol(usage)?.rule().filter(is_gap)?;
            Some(Origin { usage, gap: Some(gap) })
        });
        Some(with_gap.unwrap_or(Origin { usage: route[0], gap: None }))
    }

    fn shared_cause(&mut self, origin: Origin, conflicts: &[&Conflict]) -> Diagnostic {
        let Origin { usage, gap } = origin;
        let running = &self.analysed.running;
        let example = self.example(conflicts[0]);
        let tokens = self.tokens(&conflicts.iter().map(|it| self.example(it).token).collect());
        let before = self.symbol(self.used_symbol(usage));
        let mut reason =
            format!("{tokens} can come right after `{before}`, and can also continue it");
        let mut rows = Vec::new();
        if let Some(gap) = gap {
            reason = format!("`{}` can be left out, so {reason}", self.symbol(Symbol::Rule(gap)));
            let empty = running.rules[gap].productions.get(self.shortest.0[gap].production);
            let sites = empty.iter().flat_map(|production| &production.sites);
            rows.push_all(sites.take(1).map(|&site| self.row(site, "can be left out")));
        }
        if let Some(row) = self.follow_row(&example) {
            rows::add(&mut rows, row);
        }
        let heading = format!("FIRST/FOLLOW conflict in `{}`", self.owner(usage.rule));
        let mut error =
            rows::error(&heading, &reason, &rows, 1, self.declaration(usage.rule).name.place)
                .line(format!("example: {}", self.example_text(&example)));
        if let Some(ambiguity) = self.ambiguity(conflicts[0], &example) {
            error = error.note(format!("the grammar is ambiguous: {ambiguity}"));
        }
        let rules: Vec<RuleId> = conflicts.iter().map(|conflict| conflict.rule).into_vec();
        error =
            error.note(format!("this one place opens conflicts in {}", self.rule_names(&rules)));
        let tokens: Option<Vec<usize>> =
            conflicts.iter().map(|it| self.cures.lookahead(it)).collect();
        error = error.help(match tokens.and_then(|tokens| tokens.into_iter().max()) {
            Some(tokens) => add_option(
                &format!("lookahead({tokens})"),
                &format!("let each choice look at up to {tokens} tokens"),
            ),
            None => add_option("lookahead(*)", SEARCH),
        });
        error.help(format!(
            "or change the language, so that a token must mark the end of `{before}` here"
        ))
    }
}
