//! The message for left recursion.

use super::Explainer;
use super::conflict::{NO_BUDGET, offer, shortened};
use super::cures::mark;
use super::rows::{self, Row};
use crate::diagnostic::Diagnostic;
use crate::grammar::{RuleId, Symbol};
use crate::syntax::ast::{Fixity, Precedence, RuleDecl};
use crate::transform::left_recursion::{Obstacle, obstacle};
use crate::transform::precedence::{self, Shape};
use crate::util::graph;
use crate::util::sort::Sort;
use crate::util::words;

impl Explainer<'_> {
    pub(super) fn left_recursion(&mut self, cycle: &[RuleId]) -> Diagnostic {
        let (running, sets) = (&self.checked.running, &self.checked.sets);
        let rule = cycle[0];
        let name = self.owner(rule);
        let obstacle = obstacle(running, sets, cycle);
        let has_operators =
            cycle.len() == 1 && obstacle.is_none() && precedence::is_ambiguous(running, rule);
        let lacks_levels = has_operators
            && self
                .declaration(rule)
                .alternatives
                .iter()
                .all(|alternative| alternative.precedence.is_none());
        let reason = if lacks_levels {
            "its operators are ambiguous, so each needs a precedence level"
        } else {
            "it can start with itself, so a parser would enter it for ever without reading a token"
        };
        let (rows, rivals) = self.cycle_rows(cycle);
        let mut error = rows::error(
            &format!("left recursion in `{name}`"),
            reason,
            &rows,
            rivals,
            self.declaration(rule).name.place,
        );
        let around = sets.leaders[rule]
            .iter()
            .filter_map(|&next| graph::path(&sets.leaders, next, |other| other == rule))
            .max_by_key(Vec::len);
        let mut chain: Vec<String> = [rule]
            .into_iter()
            .chain(around.unwrap_or_default())
            .map(|rule| self.owner(rule).to_string())
            .collect();
        chain.dedup();
        if chain.len() > 1 {
            error = error.line(format!("cycle: {}", shortened(chain)));
        }
        match obstacle {
            Some(Obstacle::Hidden) => error
                .note("no rewrite or attribute removes left recursion that hides behind something empty")
                .help("write the alternative twice, once with that part and once without it, and let the part itself never be empty"),
            Some(Obstacle::Circular) => error
                .note(format!("`{name}` can derive just itself, so every input has endless parses and no rewrite helps"))
                .help("remove the alternative that adds nothing, or give it a token that cannot be left out"),
            Some(Obstacle::List) => error
                .note("no rewrite or attribute removes left recursion through the first element of a list")
                .help("make the list's element a smaller rule, one that cannot start with the list"),
            Some(Obstacle::TooLarge) => error.note("this cycle has too many rules to eliminate within foresee's limits"),
            None if !self.cures.can_afford() => error.note(NO_BUDGET),
            None if lacks_levels => self.propose_levels(error, rule),
            None => self.cure_cycle(error, cycle),
        }
    }

    /// The productions on the cycle, their count, and then the empty ones that hide it.
    fn cycle_rows(&self, cycle: &[RuleId]) -> (Vec<Row>, usize) {
        let (running, sets) = (&self.checked.running, &self.checked.sets);
        let (mut rows, mut hiding) = (Vec::new(), Vec::new());
        for production in cycle.iter().flat_map(|&rule| &running.rules[rule].productions) {
            let leading: Vec<RuleId> = sets
                .leading(&production.symbols)
                .iter()
                .filter_map(|symbol| symbol.rule())
                .collect();
            let Some(at) = leading.iter().rposition(|rule| cycle.binary_search(rule).is_ok())
            else {
                continue;
            };
            let empty: Vec<String> = leading[..at]
                .iter()
                .map(|&rule| format!("`{}`", running.rules[rule].text))
                .collect();
            let remark = match (running.rules[leading[at]].is_helper(), &empty[..]) {
                (true, []) => String::new(),
                (false, []) => format!("starts with `{}`", self.owner(leading[at])),
                _ => format!(
                    "starts with `{}` when {} is empty",
                    self.symbol(Symbol::Rule(leading[at])),
                    words::list(&empty, "and")
                ),
            };
            production
                .sites
                .iter()
                .for_each(|&site| rows::add(&mut rows, self.alternative_row(site, &remark)));
            hiding.extend(leading[..at].iter().filter(|&&rule| !running.rules[rule].is_helper()));
        }
        let rivals = rows.len();
        for production in
            hiding.into_iter().flat_map(|rule: RuleId| &running.rules[rule].productions)
        {
            for &site in production.sites.iter().filter(|_| sets.all_nullable(&production.symbols))
            {
                rows::add(&mut rows, self.alternative_row(site, "can be empty"));
            }
        }
        (rows, rivals)
    }

    fn cure_cycle(&mut self, mut error: Diagnostic, cycle: &[RuleId]) -> Diagnostic {
        let running = &self.checked.running;
        let target = self.cures.of_cycle(cycle);
        let mut declarations: Vec<usize> =
            cycle.iter().map(|&rule| running.declaration(rule)).collect();
        declarations.order();
        declarations.dedup();
        let rewrite = self.cures.rewrite(running.rules[cycle[0]].owner, &target);
        let unmarked = declarations
            .iter()
            .map(|&index| &self.source.rules[index])
            .filter(|rule| rule.attributes.left_recursive.is_none());
        let names = words::list(
            &unmarked.map(|rule| format!("`{}`", rule.name.shown)).collect::<Vec<_>>(),
            "and",
        );
        let keep = if declarations.len() == 1 {
            "to keep the rule and its actions as they are"
        } else {
            "to keep the rules and their actions as they are"
        };
        let mut attempt = |attributes: &str, change: fn(&mut RuleDecl)| {
            let both = |rule: &mut RuleDecl| {
                rule.attributes.left_recursive = Some(mark());
                change(rule);
            };
            self.cures
                .edit(&declarations, &target, both)
                .map(|_| format!("mark {names} with {attributes} {keep}"))
        };
        let help = attempt("#[left_recursive]", |_| {})
            .or_else(|| {
                attempt("#[left_recursive] and #[left_factor]", |rule| {
                    rule.attributes.left_factor = Some(mark())
                })
            })
            .or_else(|| {
                attempt("#[left_recursive] and #[lookahead(2)]", |rule| {
                    rule.attributes.lookahead = Some((2, mark()))
                })
            });
        if rewrite.is_none() && help.is_none() {
            error = error
                .note("no rewrite helps by itself: eliminating the recursion would leave another conflict")
                .help("write the repetition with `*`, as in `first (\",\" next)*`, and foresee will show what else collides");
        }
        offer(error, rewrite.as_ref(), help.as_slice())
    }

    fn propose_levels(&mut self, mut error: Diagnostic, rule: RuleId) -> Diagnostic {
        let running = &self.checked.running;
        let productions = &running.rules[rule].productions;
        let shapes: Vec<Shape> =
            productions.iter().map(|production| precedence::shape(rule, production)).collect();
        error = self.two_groupings(error, rule, &shapes);
        // Binary operators bind loosest and postfix ones tightest, and each kind in written order.
        let mut levels: Vec<Option<Precedence>> = vec![None; shapes.len()];
        let mut level = 0;
        for (shape, fixity) in [
            (Shape::Binary, Fixity::Left),
            (Shape::Prefix, Fixity::Prefix),
            (Shape::Postfix, Fixity::Postfix),
        ] {
            for index in (0..shapes.len()).filter(|&index| shapes[index] == shape) {
                level += 1;
                levels[index] = Some(Precedence { fixity, level, mark: mark() });
            }
        }
        let declaration = self.declaration(rule);
        let target = self.cures.of_cycle(&[rule]);
        let cured = self.cures.edit(&[running.declaration(rule)], &target, |rule| {
            rule.attributes.left_recursive = Some(mark());
            rule.alternatives
                .iter_mut()
                .zip(&levels)
                .for_each(|(alternative, &level)| alternative.precedence = level);
        });
        if cured.is_none() {
            return error.note("no rewrite helps, and precedence levels alone would leave another conflict")
                .help("decide how the operators group; the manual's page on conflicts shows how to say it");
        }
        error = error.help("say how tightly each operator binds (higher is tighter) and which way it groups; for example");
        error = error.line("  #[left_recursive]");
        let head = declaration.head();
        for (index, (alternative, level)) in declaration.alternatives.iter().zip(levels).enumerate()
        {
            let lead = if index == 0 {
                format!("{head} ::=")
            } else {
                format!("{:>1$}", "|", head.chars().count() + 4)
            };
            let attribute = level
                .map(|level| format!("#[{}({})] ", level.fixity.name(), level.level))
                .unwrap_or_default();
            error = error.line(format!(
                "  {lead} {attribute}{alternative}{}",
                if index + 1 == shapes.len() { ";" } else { "" }
            ));
        }
        error
    }

    /// Shows one operand between an operator on its left and one on its right.
    fn two_groupings(&self, error: Diagnostic, rule: RuleId, shapes: &[Shape]) -> Diagnostic {
        let productions = &self.checked.running.rules[rule].productions;
        let body =
            |index: Option<usize>| index.map(|index| productions[index].body().collect::<Vec<_>>());
        let left =
            body(shapes.iter().position(|&shape| matches!(shape, Shape::Binary | Shape::Prefix)));
        let right = body(
            shapes
                .iter()
                .rposition(|&shape| shape == Shape::Binary)
                .or(shapes.iter().position(|&shape| shape == Shape::Postfix)),
        );
        let (Some(left), Some(right)) = (left, right) else { return error };
        let [before, operand, after] = [&left[..left.len() - 1], &right[..1], &right[1..]]
            .map(|symbols| self.shortest_text(symbols));
        let name = self.owner(rule);
        error
            .note(format!("the grammar is ambiguous: {before} {operand} {after} has two parses"))
            .line(format!("  {name}[{name}[{before} {operand}] {after}]"))
            .line(format!("  {name}[{before} {name}[{operand} {after}]]"))
    }
}
