//! The message for left recursion.

use super::Explainer;
use super::conflict::shortened;
use super::cures::mark;
use super::rows::{self, Row};
use crate::diagnostic::Diagnostic;
use crate::grammar::{RuleId, Symbol};
use crate::syntax::ast::RuleDecl;
use crate::transform::left_recursion::{Obstacle, obstacle};
use crate::transform::precedence;
use crate::util::collect::IntoVec;
use crate::util::graph;
use crate::util::sort::SortedSet;
use crate::util::words;

impl Explainer<'_> {
    /// Whether the cycle is one rule with ambiguous operators, none of which has a precedence level.
    fn lacks_levels(&self, cycle: &[RuleId]) -> bool {
        let (running, sets) = (&self.analysed.running, &self.analysed.sets);
        let mut alternatives = self.declaration(cycle[0]).alternatives.iter();
        cycle.len() == 1
            && obstacle(running, sets, cycle).is_none()
            && precedence::is_ambiguous(running, cycle[0])
            && alternatives.all(|alternative| alternative.precedence.is_none())
    }

    pub(super) fn describe_cycle(&self, cycle: &[RuleId]) -> Diagnostic {
        let (sets, rule) = (&self.analysed.sets, cycle[0]);
        let name = self.owner(rule);
        let reason = if self.lacks_levels(cycle) {
            "its operators are ambiguous, so each needs a precedence level"
        } else {
            "it can start with itself, so a parser would enter it for ever without reading a token"
        };
        let (rows, rivals) = self.cycle_rows(cycle);
        let heading = format!("left recursion in `{name}`");
        let mut error =
            rows::error(&heading, reason, &rows, rivals, self.declaration(rule).name.place);
        let around = sets.left_corners[rule]
            .iter()
            .filter_map(|&next| graph::path(&sets.left_corners, next, |other| other == rule))
            .max_by_key(Vec::len);
        let rules = [rule].into_iter().chain(around.unwrap_or_default());
        let mut chain = rules.map(|rule| self.owner(rule).to_string()).into_vec();
        chain.dedup();
        if chain.len() > 1 {
            error = error.line(format!("cycle: {}", shortened(chain)));
        }
        error
    }

    pub(super) fn left_recursion(&mut self, cycle: &[RuleId]) -> Diagnostic {
        let error = self.describe_cycle(cycle);
        let name = self.owner(cycle[0]);
        match obstacle(&self.analysed.running, &self.analysed.sets, cycle) {
            Some(Obstacle::Hidden) => error
                .note(
                    "no rewrite or attribute removes left recursion that hides behind something \
                     empty",
                )
                .help(
                    "write the alternative twice, once with that part and once without it, and \
                     let the part itself never be empty",
                ),
            Some(Obstacle::Circular) => error
                .note(format!(
                    "`{name}` can derive just itself, so every input has endless parses and no \
                     rewrite helps"
                ))
                .help(
                    "remove the alternative that adds nothing, or give it a token that cannot be \
                     left out",
                ),
            Some(Obstacle::List) => error
                .note(
                    "no rewrite or attribute removes left recursion through the first element of \
                     a list",
                )
                .help(
                    "make the list's element a smaller rule, one that cannot start with the list",
                ),
            Some(Obstacle::TooLarge) => {
                error.note("this cycle has too many rules to eliminate within foresee's limits")
            }
            None if self.lacks_levels(cycle) => self.propose_levels(error, cycle[0]),
            None => self.cure_cycle(error, cycle),
        }
    }

    /// Rows for the productions on the cycle, and then for the empty productions that hide it. The number
    /// counts the rows of the first kind.
    fn cycle_rows(&self, cycle: &[RuleId]) -> (Vec<Row>, usize) {
        let (running, sets) = (&self.analysed.running, &self.analysed.sets);
        let (mut rows, mut hiding) = (Vec::new(), Vec::new());
        for production in cycle.iter().flat_map(|&rule| &running.rules[rule].productions) {
            let leading: Vec<RuleId> = sets.leading_rules(&production.symbols).into_vec();
            let Some(at) = leading.iter().rposition(|rule| cycle.binary_search(rule).is_ok())
            else {
                continue;
            };
            let empty: Vec<String> = leading[..at]
                .iter()
                .map(|&rule| format!("`{}`", running.rules[rule].text))
                .into_vec();
            let remark = match (running.rules[leading[at]].is_helper(), &empty[..]) {
                (true, []) => String::new(),
                (false, []) => format!("starts with `{}`", self.owner(leading[at])),
                _ => format!(
                    "starts with `{}` when {} is empty",
                    self.symbol(Symbol::Rule(leading[at])),
                    words::list(&empty, "and")
                ),
            };
            for &site in &production.sites {
                rows::add(&mut rows, self.alternative_row(site, &remark));
            }
            hiding.extend(leading[..at].iter().filter(|&&rule| !running.rules[rule].is_helper()));
        }
        let rivals = rows.len();
        let productions =
            hiding.into_iter().flat_map(|rule: RuleId| &running.rules[rule].productions);
        for empty in productions.filter(|production| sets.all_nullable(&production.symbols)) {
            for &site in &empty.sites {
                rows::add(&mut rows, self.alternative_row(site, "can be empty"));
            }
        }
        (rows, rivals)
    }

    fn cure_cycle(&mut self, error: Diagnostic, cycle: &[RuleId]) -> Diagnostic {
        let running = &self.analysed.running;
        let target = self.cures.of_cycle(cycle);
        let declarations: SortedSet<usize> =
            cycle.iter().map(|&rule| running.declaration(rule)).collect();
        let can_afford = self.cures.can_afford();
        let owner = running.rules[cycle[0]].owner;
        let rewrite = if can_afford { self.cures.rewrite(owner, &target) } else { None };
        let unmarked = declarations
            .iter()
            .map(|&index| &self.source.rules[index])
            .filter(|rule| rule.attributes.left_recursive.is_none());
        let names = words::full_list(
            &unmarked.map(|rule| format!("`{}`", rule.name.shown)).into_vec(),
            "and",
        );
        let keep = if declarations.len() == 1 {
            "to keep the rule and its actions as they are"
        } else {
            "to keep the rules and their actions as they are"
        };
        let mut attempt = |more: &str, change: fn(&mut RuleDecl)| {
            let both = |rule: &mut RuleDecl| {
                rule.attributes.left_recursive = Some(mark());
                change(rule);
            };
            let cures = can_afford && self.cures.edit_cures(&declarations, &target, both);
            cures.then(|| format!("mark {names} with #[left_recursive]{more} {keep}"))
        };
        let complete_cure = attempt("", |_| {})
            .or_else(|| {
                attempt(" and #[left_factor]", |rule| rule.attributes.left_factor = Some(mark()))
            })
            .or_else(|| {
                attempt(" and #[lookahead(2)]", |rule| {
                    rule.attributes.lookahead = Some((2, mark()))
                })
            });
        let is_complete = complete_cure.is_some();
        // The conflicts that the recursion hides get cures of their own once the recursion is gone.
        let mut helps = vec![complete_cure.unwrap_or(format!(
            "mark {names} with #[left_recursive] {keep}, and foresee will show what else collides"
        ))];
        let on_cycle = |symbol: Option<Symbol>| {
            symbol.and_then(Symbol::rule).is_some_and(|rule| cycle.contains(&rule))
        };
        let has_operators =
            cycle.iter().flat_map(|&rule| &running.rules[rule].productions).any(|production| {
                let mut body = production.body();
                on_cycle(body.next()) && on_cycle(body.next_back())
            });
        if !is_complete && has_operators && cycle.len() > 1 {
            helps.push(String::from(
                "write each operator as an alternative of the one rule, where it can have a \
                 precedence level",
            ));
        }
        self.offer(error, rewrite, &helps)
    }
}
