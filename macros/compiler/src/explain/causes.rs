//! One cause, one error: conflicts that only echo another, and those that one place opens.

use super::Explainer;
use super::example::{Example, Use};
use super::options::{SEARCH, add_option};
use super::rows;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{RuleId, RuleKind, Symbol};
use crate::token_set::TokenSet;
use crate::util::graph;
use crate::util::lean::{Lean, PushAll};
use crate::util::map::Map;
use crate::util::sort::SortedSet;

/// The place that lets a token come after a rule, and the optional part there that it slips past.
type Opening = (Use, Option<RuleId>);

impl Explainer<'_> {
    /// Drops the conflicts that go away with another. Two alternatives that factoring has found to
    /// end alike collide on all that can follow, and factoring cannot get past a duplicate.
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
            let leaders = self.rivals(conflict).flat_map(|it| sets.leading_rules(&it.symbols));
            let reached = graph::reachable(&sets.leaders, leaders);
            !duplicates.iter().any(|&duplicate| reached[duplicate])
                || self.ambiguity(conflict, &self.example(conflict)).is_some()
        });
    }

    /// Takes what it reports out of `conflicts`.
    pub(super) fn report_shared_causes(
        &mut self,
        conflicts: &mut Vec<&Conflict>,
        report: &mut Report,
    ) {
        let mut opened: Map<Opening, Vec<&Conflict>> = Map::default();
        for &conflict in conflicts.iter() {
            if matches!(conflict.kind, ConflictKind::FirstFollow(_))
                && let Some(opening) = self.opening(&self.example(conflict))
            {
                opened.get_or(opening, |_| Vec::new()).push(conflict);
            }
        }
        for (opening, group) in opened.into_sorted() {
            let running = &self.analysed.running;
            let mut rules: SortedSet<usize> =
                group.iter().map(|it| running.declaration(it.rule)).collect();
            rules.remove(&running.declaration(opening.0.rule));
            if rules.len() >= if opening.1.is_some() { 2 } else { 3 } {
                conflicts.retain(|conflict| !group.iter().any(|it| std::ptr::eq(*it, *conflict)));
                report.add(self.shared_cause(opening, &group));
            }
        }
    }

    fn opening(&self, example: &Example) -> Option<Opening> {
        let (running, sets) = (&self.analysed.running, &self.analysed.sets);
        let route = &example.route[example.culprit?..];
        let is_gap = |rule: &RuleId| {
            let data = &running.rules[*rule];
            let is_option = data.kind == RuleKind::Form
                && data.inherits == 0
                && data.productions.iter().map(|one| one.body().count()).eq([1, 0]);
            (is_option || !data.is_helper())
                && sets.nullable[*rule]
                && !sets.first[*rule].contains(example.token)
        };
        // Deeper down, an optional part is one of the victims rather than the cause.
        let mut declarations = SortedSet::default();
        let near = route.iter().take_while(|site| {
            declarations.insert(running.declaration(site.rule));
            declarations.len() <= 2
        });
        let gaps = near.filter_map(|&site| {
            let next = self.after(site).iter().find(|symbol| !symbol.is_reduce())?;
            Some((site, Some(next.rule().filter(is_gap)?)))
        });
        gaps.chain([(route[0], None)]).next()
    }

    fn shared_cause(&mut self, (site, gap): Opening, conflicts: &[&Conflict]) -> Diagnostic {
        let running = &self.analysed.running;
        let example = self.example(conflicts[0]);
        let mut tokens = TokenSet::default();
        for conflict in conflicts {
            tokens.insert(self.example(conflict).token);
        }
        let (tokens, before) =
            (self.tokens(&tokens), self.symbol(self.symbols(site)[site.position]));
        let mut reason =
            format!("{tokens} can come right after `{before}`, and can also continue it");
        let mut rows = Vec::new();
        if let Some(gap) = gap {
            reason = format!("`{}` can be left out, so {reason}", self.symbol(Symbol::Rule(gap)));
            let empty = running.rules[gap].productions.get(self.shortest.0[gap].production);
            let sites = empty.iter().flat_map(|production| &production.sites);
            rows.push_all(sites.take(1).map(|&site| self.row(site, "can be left out")));
        }
        if let Some(row) = self.culprit_row(&example) {
            rows::add(&mut rows, row);
        }
        let heading = format!("FIRST/FOLLOW conflict in `{}`", self.owner(site.rule));
        let mut error =
            rows::error(&heading, &reason, &rows, 1, self.declaration(site.rule).name.place)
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
