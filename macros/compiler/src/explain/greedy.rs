//! Finding the place where `#[greedy]` settles a conflict, and what it would cost.

use super::Explainer;
use super::cures::{edited, mark};
use super::example::Example;
use super::samples::Effect;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::grammar::RuleKind;
use crate::syntax::ast::{Item, ItemKind, RuleDecl, Source};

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
            let (part, place) = site.part.as_ref()?;
            let text = if rule.kind == RuleKind::Group { &rule.text } else { part };
            let alternative = &self.source.rules[own].alternatives[site.alternative];
            // The site of a group's production is one of its alternatives, not the group.
            let is_meant = |item: &Item| {
                (rule.kind == RuleKind::Group || item.place.first.start() == place.first.start())
                    && item.to_string() == **text
            };
            // Before `(a | b)*` or `x+?`, the attribute would be that of the last operator.
            let change = if rule.kind == RuleKind::Group && !text.starts_with('(') {
                return None;
            } else if rule.kind == RuleKind::Group || has_operator(&alternative.items, &is_meant) {
                format!("write `(#[greedy] {text})` in place of `{text}`")
            } else {
                format!("write `#[greedy] {text}`")
            };
            let mark_item = |rule: &mut RuleDecl| {
                for item in &mut rule.alternatives[site.alternative].items {
                    item.edit(&mut |item| item.greedy = item.greedy.or(is_meant(item).then(mark)));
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

/// Whether `?`, `*` or `+` stands right after the item that is meant.
fn has_operator(items: &[Item], is_meant: &dyn Fn(&Item) -> bool) -> bool {
    let mut found = false;
    for item in items {
        item.visit(&mut |outer| {
            if let ItemKind::Optional(item) | ItemKind::Repeat { item, .. } = &outer.kind {
                found |= is_meant(item);
            }
        });
    }
    found
}
