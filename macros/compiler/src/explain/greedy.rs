//! Finding where `#[greedy]` settles a conflict, and whether it would lose input.

use super::Explainer;
use super::cures::{edited, mark};
use super::example::Example;
use super::samples::Effect;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::grammar::RuleKind;
use crate::syntax::ast::{Brackets, Item, ItemKind, RuleDecl, Source};

pub(super) struct GreedyCure {
    pub(super) help: String,
    pub(super) effect: Option<Effect>,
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
        let token = self.token_name(example.token);
        let result = match conflict.kind {
            ConflictKind::FirstFollow(_) => format!("it always takes {token}"),
            ConflictKind::FirstFirst if !self.source.softs.is_empty() => {
                format!("{token} is always the keyword here")
            }
            _ => return None,
        };
        let is_item = matches!(rule.kind, RuleKind::Form | RuleKind::Group);
        let (change, source) = if is_item {
            let site = &self.analysed.catalog.sites[self.rival_sites(conflict).next()?];
            let (part, place) = site.part.as_ref()?;
            let text = if rule.kind == RuleKind::Group { &rule.text } else { part };
            let alternative = &self.source.rules[own].alternatives[site.alternative];
            // The site of a group's production is one of its alternatives, not the group.
            let is_meant = |item: &Item| {
                (rule.kind == RuleKind::Group || item.place.first.start() == place.first.start())
                    && item.to_string() == **text
            };
            let is_in_parentheses = |item: &Item| {
                matches!(item.kind, ItemKind::Group(Brackets::Round, _)) && is_meant(item)
            };
            let has_operator = |outer: &Item| match &outer.kind {
                ItemKind::Optional(item) | ItemKind::Repeat { item, .. } => is_meant(item),
                _ => false,
            };
            if rule.kind == RuleKind::Group && !any_item(&alternative.items, &is_in_parentheses) {
                return None;
            }
            // Before `(a | b)*` or `x+?`, the attribute would apply to the last operator.
            let change =
                if rule.kind == RuleKind::Group || any_item(&alternative.items, &has_operator) {
                    format!("write `(#[greedy] {text})` in place of `{text}`")
                } else {
                    format!("write `#[greedy] {text}`")
                };
            let mark_item = |rule: &mut RuleDecl| {
                for item in &mut rule.alternatives[site.alternative].items {
                    item.edit(&mut |item| {
                        if is_meant(item) {
                            item.greedy.get_or_insert_with(mark);
                        }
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
        if !self.cures.cures(&outcome, &self.cures.of_conflict(conflict), is_item) {
            return None;
        }
        let help = format!("{change}, so that {result}");
        Some(GreedyCure { help, effect: self.effect(&outcome.analysed, own), source })
    }
}

/// Whether an item at any depth passes `test`.
fn any_item(items: &[Item], test: &dyn Fn(&Item) -> bool) -> bool {
    let mut found = false;
    items.iter().for_each(|item| item.visit(&mut |inner| found |= test(inner)));
    found
}
