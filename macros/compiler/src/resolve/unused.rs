//! Warnings for the rules and tokens that no entry point reaches.

use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Report};
use crate::syntax::ast::{ItemKind, Name, RuleDecl, Source, Subject, Warning};
use crate::util::collect::IntoVec;
use crate::util::map::{Map, Set};

pub(crate) fn warn_unused(source: &Source, catalog: &Catalog, report: &mut Report) {
    let rules: Map<&str, &RuleDecl> =
        source.rules.iter().map(|rule| (rule.name.key.as_str(), &**rule)).collect();
    let is_allowed = |rule: &RuleDecl| {
        source.allows(&rule.attributes, Warning::Unused) || rule.name.key.starts_with('_')
    };
    let mut todo: Vec<&RuleDecl> =
        source.entries().into_iter().map(|index| &*source.rules[index]).into_vec();
    todo.extend(source.rules.iter().map(|rule| &**rule).filter(|rule| is_allowed(rule)));
    let mut used: Set<&str> = todo.iter().map(|rule| rule.name.key.as_str()).collect();
    let mut literals = Set::default();
    while let Some(rule) = todo.pop() {
        rule.visit(&mut |item| match &item.kind {
            ItemKind::Name(name) | ItemKind::Call(name, _) if used.insert(&name.key) => {
                todo.extend(rules.get(name.key.as_str()))
            }
            ItemKind::Literal(text) => drop(literals.insert(text.to_lowercase())),
            _ => {}
        });
    }
    let listed = source.softs.iter().chain(&source.reserved).flat_map(|list| &list.words);
    for (word, _) in listed {
        literals.insert(word.to_lowercase());
    }
    for rule in source.rules.iter().filter(|rule| !used.contains(rule.name.key.as_str())) {
        let message = format!(
            "the rule `{}` is never used; make it `pub`, or silence this with `#[allow(unused)]`",
            rule.name.shown
        );
        report.add(Diagnostic::warning(rule.name.place, message));
    }
    for token in catalog.tokens.iter() {
        let Some(declaration) = token.declaration.map(|index| &source.tokens[index]) else {
            continue;
        };
        let (by_name, place) = match &declaration.subject {
            Subject::Named(Name { key, place, .. }) => {
                (used.contains(key.as_str()) || key.starts_with('_'), *place)
            }
            _ => (false, declaration.place),
        };
        let by_literal =
            token.literal.as_ref().is_some_and(|text| literals.contains(&text.to_lowercase()));
        if !by_name && !by_literal && !source.allows(&declaration.attributes, Warning::Unused) {
            // A `layout` takes no attributes, so only the whole grammar can allow its tokens.
            let advice = match token.layout_role {
                Some(_) => {
                    "the lexer still makes it, so the rules should say where it may come, or \
                     silence this with `#![allow(unused)]`"
                }
                None => "to ignore its text use `skip`, or silence this with `#[allow(unused)]`",
            };
            let message = format!("the token {} is never used; {advice}", token.name);
            report.add(Diagnostic::warning(place, message));
        }
    }
}
