//! Proposing precedence levels for a rule whose operators are ambiguous.

use super::Explainer;
use super::cures::mark;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Production, RuleId, Symbol};
use crate::syntax::ast::{Fixity, Precedence, RuleDecl};
use crate::transform::precedence::{self, Shape};
use crate::util::lean::Lean;
use crate::util::sort::Sort;

/// Binary operators as most languages rank them, loosest first.
const USUAL: [(Fixity, &str); 9] = [
    (Fixity::Right, "= := ?"),
    (Fixity::Left, "|| or"),
    (Fixity::Left, "&& and"),
    (Fixity::Left, "== != <> < <= > >="),
    (Fixity::Left, "|"),
    (Fixity::Left, "&"),
    (Fixity::Left, "+ -"),
    (Fixity::Left, "* / %"),
    (Fixity::Right, "^ **"),
];

impl Explainer<'_> {
    pub(super) fn propose_levels(&mut self, mut error: Diagnostic, rule: RuleId) -> Diagnostic {
        let running = &self.analysed.running;
        let productions = &running.rules[rule].productions;
        let shapes: Vec<Shape> =
            productions.iter().map(|production| precedence::shape(rule, production)).into_vec();
        error = self.two_groupings(error, rule, &shapes);
        let levels = self.likely_levels(productions, &shapes);
        let declaration = self.declaration(rule);
        let target = self.cures.of_cycle(&[rule]);
        let add_levels = |rule: &mut RuleDecl| {
            rule.attributes.left_recursive = Some(mark());
            for (alternative, &level) in rule.alternatives.iter_mut().zip(&levels) {
                alternative.precedence = level;
            }
        };
        if self.cures.can_afford()
            && self.cures.edit(&[running.declaration(rule)], &target, add_levels).is_none()
        {
            error = error.note("once the levels are there, foresee will show what else collides");
        }
        error = error.help(
            "say how tightly each operator binds (higher is tighter) and which way it groups; for \
             example",
        );
        error = error.line("  #[left_recursive]");
        let head =
            format!("{}{}", if declaration.is_public { "pub " } else { "" }, declaration.head());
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

    /// Binary operators bind loosest, the familiar ones as usual, and postfix ones tightest.
    fn likely_levels(
        &self,
        productions: &[Production],
        shapes: &[Shape],
    ) -> Vec<Option<Precedence>> {
        let rank = |(index, production): (usize, &Production)| {
            let Shape::Binary = shapes[index] else {
                return match shapes[index] {
                    Shape::Prefix => Some((usize::MAX - 1, Fixity::Prefix)),
                    Shape::Postfix => Some((usize::MAX, Fixity::Postfix)),
                    _ => None,
                };
            };
            let symbol = match production.body().nth(1) {
                Some(Symbol::Token(token)) => {
                    self.analysed.catalog.tokens[token].literal.as_deref()
                }
                _ => None,
            };
            let is_symbol =
                |usual: &str| symbol.is_some_and(|symbol| symbol.eq_ignore_ascii_case(usual));
            let usual = USUAL.iter().position(|level| level.1.split(' ').any(is_symbol));
            Some(usual.map_or((USUAL.len() + index, Fixity::Left), |at| (at, USUAL[at].0)))
        };
        let ranks: Vec<Option<(usize, Fixity)>> =
            productions.iter().enumerate().map(rank).into_vec();
        let mut order: Vec<usize> = ranks.iter().flatten().map(|rank| rank.0).into_vec();
        order.order();
        order.dedup();
        let level = |rank: usize| order.partition_point(|&other| other <= rank) as i64;
        ranks
            .into_iter()
            .map(|rank| {
                rank.map(|(rank, fixity)| Precedence { fixity, level: level(rank), mark: mark() })
            })
            .into_vec()
    }

    /// Shows one operand between an operator on its left and one on its right.
    fn two_groupings(&self, error: Diagnostic, rule: RuleId, shapes: &[Shape]) -> Diagnostic {
        let productions = &self.analysed.running.rules[rule].productions;
        let body = |index: Option<usize>| index.map(|index| productions[index].body().into_vec());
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
