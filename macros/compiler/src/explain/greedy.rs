//! Finding the place where `#[greedy]` settles a conflict, and what it would cost.

use super::Explainer;
use super::cures::{edited, mark};
use super::example::Example;
use super::samples::Effect;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::grammar::RuleKind;
use crate::syntax::ast::{RuleDecl, Source};

pub(super) struct GreedyCure {
    pub(super) help: String,
    pub(super) effect: Effect,
    /// The grammar with the attribute.
    pub(super) source: Source,
}

impl Explainer<'_> {
    pub(super) fn greedy_cure(
        &mut self,
        conflict: &Conflict,
        example: &Example,
    ) -> Option<GreedyCure> {
        let running = &self.analysed.running;
        let (rule, own) = (&running.rules[conflict.rule], running.declaration(conflict.rule));
        let token = self.spell(&[example.token]);
        let result = match conflict.kind {
            ConflictKind::FirstFollow(_) => format!("it always takes {token}"),
            ConflictKind::FirstFirst if !self.source.softs.is_empty() => {
                format!("{token} is always the keyword here")
            }
            _ => return None,
        };
        let is_item = matches!(rule.kind, RuleKind::Form | RuleKind::Group);
        let (change, source) = if is_item {
            let site = *self.rivals(conflict).flat_map(|production| &production.sites).next()?;
            let site = &self.analysed.catalog.sites[site];
            let text =
                if rule.kind == RuleKind::Group { &rule.text } else { &site.part.as_ref()?.0 };
            let change = match rule.kind {
                // Before `(a | b)*`, the attribute would be the repetition's.
                RuleKind::Group if text.starts_with('(') => {
                    format!("write `(#[greedy] {text})` in place of `{text}`")
                }
                RuleKind::Group => return None,
                _ => format!("write `#[greedy] {text}`"),
            };
            let mark_item = |rule: &mut RuleDecl| {
                for item in &mut rule.alternatives[site.alternative].items {
                    item.edit(&mut |item| {
                        item.greedy = item.greedy.or((item.to_string() == **text).then(mark))
                    });
                }
            };
            (change, edited(&self.adopted, &[own], mark_item))
        } else {
            let name = &self.source.rules[own].name.shown;
            let mark_rule = |rule: &mut RuleDecl| rule.attributes.greedy = Some(mark());
            (format!("mark `{name}` with #[greedy]"), edited(&self.adopted, &[own], mark_rule))
        };
        let outcome = self.cures.try_out(&source);
        self.cures.cures(&outcome, &self.cures.of_conflict(conflict), is_item).then(|| GreedyCure {
            help: format!("{change}, so that {result}"),
            effect: self.effect(&outcome.analysed, own),
            source,
        })
    }
}
