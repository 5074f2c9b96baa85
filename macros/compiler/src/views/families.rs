//! Checking `#[inline]` and `#[part_of]`, and following `#[part_of]` to the *head* of each family: the rule
//! that its enum is named after.

use super::Views;
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{RuleId, RuleKind};
use crate::syntax::ast::RuleDecl;
use crate::util::index::IdVec;
use crate::util::map::Map;
use crate::util::words;

/// For each rule that has a type, the rule that the type is named after.
pub(super) type Heads = IdVec<RuleId, Option<RuleId>>;

impl Views<'_> {
    pub(super) fn families(&self, report: &mut Report) -> Heads {
        let grammar = &self.analysed.written;
        let mut heads: Heads = IdVec::filled(None, grammar.rules.len());
        let mut by_name: Map<&str, RuleId> = Map::default();
        for (id, rule) in grammar.rules.entries() {
            let declaration = self.declaration(id);
            if !matches!(rule.kind, RuleKind::Written(_)) {
                continue;
            }
            if let Some(mark) = declaration.attributes.inline
                && grammar.entries.contains(&id)
            {
                let message = format!(
                    "`{}` is an entry point, so it has no user to take its children",
                    declaration.name.shown
                );
                report.add(Diagnostic::error(mark.place, message).help("remove `#[inline]`"));
            } else if is_inline(declaration) {
                continue;
            }
            heads[id] = Some(id);
            by_name.insert(&declaration.name.key, id);
        }
        for rule in self.source.rules.iter().filter(|rule| is_inline(rule)) {
            let nodes =
                rule.alternatives.iter().filter_map(|alternative| alternative.node.as_ref());
            let places = nodes.map(|node| (node.span().into(), "node"));
            for (place, what) in
                places.chain(rule.attributes.part_of.iter().map(|name| (name.place, "part_of")))
            {
                let message = format!("`{what}` cannot apply, since {}", why_inline(rule));
                report.add(Diagnostic::error(place, message).help(inline_cure(rule)));
            }
        }
        for &id in by_name.iter().map(|entry| entry.1) {
            let Some(name) = &self.declaration(id).attributes.part_of else { continue };
            let error = match by_name.get(name.key.as_str()) {
                Some(&head) if root(&heads, head) != id => {
                    heads[id] = Some(head);
                    continue;
                }
                Some(_) => {
                    let own = &self.declaration(id).name.shown;
                    let message = format!("this makes `{own}` a part of itself");
                    Diagnostic::error(name.place, message).help(
                        "remove `#[part_of]` from the rule that the enum should be named after",
                    )
                }
                None => match self.source.rules.iter().find(|rule| rule.name.key == name.key) {
                    Some(rule) => {
                        let message =
                            format!("nothing can be a part of it, since {}", why_inline(rule));
                        Diagnostic::error(name.place, message).help(inline_cure(rule))
                    }
                    None => {
                        let help = match words::nearest(&name.key, by_name.keys().iter().copied()) {
                            Some(nearest) => format!("did you mean `{nearest}`?"),
                            None => "name the rule whose enum should get this rule's variants"
                                .to_string(),
                        };
                        Diagnostic::error(name.place, format!("no rule is named `{}`", name.shown))
                            .help(help)
                    }
                },
            };
            report.add(error);
        }
        for id in heads.ids() {
            heads[id] = heads[id].map(|head| root(&heads, head));
        }
        heads
    }
}

fn root(heads: &Heads, mut rule: RuleId) -> RuleId {
    while let Some(head) = heads[rule].filter(|&head| head != rule) {
        rule = head;
    }
    rule
}

fn is_inline(rule: &RuleDecl) -> bool {
    rule.attributes.inline.is_some() || !rule.parameters.is_empty()
}

fn why_inline(rule: &RuleDecl) -> String {
    let why = if rule.parameters.is_empty() { "is inline" } else { "has parameters" };
    format!("`{}` {why}, and so has no type", rule.name.shown)
}

fn inline_cure(rule: &RuleDecl) -> String {
    if rule.parameters.is_empty() {
        format!("remove this attribute, or the `#[inline]` of `{}`", rule.name.shown)
    } else {
        format!("use a rule without parameters, such as `name ::= {}(…);`", rule.name.shown)
    }
}
