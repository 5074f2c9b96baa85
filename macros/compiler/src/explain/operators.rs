//! Proposing precedence levels for a rule whose operators are ambiguous.

use super::Explainer;
use super::cures::mark;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Production, RuleId, Symbol};
use crate::syntax::ast::{Fixity, Precedence, RuleDecl};
use crate::transform::precedence::{self, Shape};
use crate::util::collect::IntoVec;
use crate::util::sort::SortedSet;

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
            && !self.cures.edit_cures(&[running.declaration(rule)], &target, add_levels)
        {
            error = error.note("once the levels are there, foresee will show what else collides");
        }
        error = error.help(
            "say how tightly each operator binds (higher is tighter) and which way it groups; for \
             example",
        );
        error = error.line("  #[left_recursive]");
        let visibility = if declaration.is_public { "pub " } else { "" };
        let head = format!("{visibility}{}", declaration.head());
        let mut lead = format!("{head} ::=");
        for (index, (alternative, level)) in declaration.alternatives.iter().zip(levels).enumerate()
        {
            let attribute = level
                .map(|level| format!("#[{}({})] ", level.fixity.name(), level.level))
                .unwrap_or_default();
            let end = if index + 1 == shapes.len() { ";" } else { "" };
            error = error.line(format!("  {lead} {attribute}{alternative}{end}"));
            lead = format!("{:>1$}", "|", head.chars().count() + 4);
        }
        error
    }

    /// A level for each production that is an operator. From loosest to tightest: the binary operators in
    /// `USUAL`, the other binary ones, the prefix ones, and the postfix ones.
    fn likely_levels(
        &self,
        productions: &[Production],
        shapes: &[Shape],
    ) -> Vec<Option<Precedence>> {
        let rank = |(index, production): (usize, &Production)| {
            let after_binary = USUAL.len() + productions.len();
            match shapes[index] {
                Shape::Binary => {}
                Shape::Prefix => return Some((after_binary, Fixity::Prefix)),
                Shape::Postfix => return Some((after_binary + 1, Fixity::Postfix)),
                _ => return None,
            }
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
        let order: SortedSet<usize> = ranks.iter().flatten().map(|rank| rank.0).collect();
        let precedence = |(rank, fixity): (usize, Fixity)| {
            let level = order.partition_point(|&other| other <= rank) as i64;
            Precedence { fixity, level, mark: mark() }
        };
        ranks.into_iter().map(|rank| rank.map(precedence)).into_vec()
    }

    /// Shows one operand between an operator on its left and one on its right.
    fn two_groupings(&self, error: Diagnostic, rule: RuleId, shapes: &[Shape]) -> Diagnostic {
        let productions = &self.analysed.running.rules[rule].productions;
        let left = shapes.iter().position(|shape| matches!(shape, Shape::Binary | Shape::Prefix));
        let binary = shapes.iter().rposition(|&shape| shape == Shape::Binary);
        let right = binary.or(shapes.iter().position(|&shape| shape == Shape::Postfix));
        let (Some(left), Some(right)) = (left, right) else { return error };
        let [left, right] = [left, right].map(|index| productions[index].body().into_vec());
        let [before, operand, after] = [&left[..left.len() - 1], &right[..1], &right[1..]]
            .map(|symbols| self.shortest_text(symbols));
        let name = self.owner(rule);
        error
            .note(format!("the grammar is ambiguous: {before} {operand} {after} has two parses"))
            .line(format!("  {name}[{name}[{before} {operand}] {after}]"))
            .line(format!("  {name}[{before} {name}[{operand} {after}]]"))
    }
}
