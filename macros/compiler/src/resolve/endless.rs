//! Rules that derive no text (unproductive rules), and repetitions of something nullable. Each is reported
//! and then mended with a fresh token, so that the later passes can rely on a grammar without either.

use super::tokens::add_token;
use crate::analysis::sets::productive_rules;
use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{Grammar, Production, RuleId, RuleKind, Symbol};
use crate::syntax::ast::Source;
use crate::util::collect::IntoVec;
use crate::util::graph::{self, Graph};
use crate::util::map::Set;
use crate::util::words;

pub(super) fn check(
    source: &Source,
    catalog: &mut Catalog,
    grammar: &mut Grammar,
    report: &mut Report,
) {
    let mut reported = Set::default();
    while mend_unproductive(source, catalog, grammar, &mut reported, report) {}
    mend_empty_repetitions(catalog, grammar, report);
}

/// Reports and mends each cycle of unproductive rules that needs no unproductive rule outside it. A rule that
/// merely uses such a cycle is not at fault. False if all rules were productive already.
fn mend_unproductive(
    source: &Source,
    catalog: &mut Catalog,
    grammar: &mut Grammar,
    reported: &mut Set<RuleId>,
    report: &mut Report,
) -> bool {
    let finishes = productive_rules(grammar, true);
    if finishes.iter().all(|&finishes| finishes) {
        return false;
    }
    let mut needs: Graph<RuleId> = grammar.uses();
    for rule in needs.ids() {
        needs[rule].retain(|&other| !finishes[rule] && !finishes[other]);
    }
    for cycle in graph::cycles(&needs) {
        let mut needed = cycle.iter().flat_map(|&rule| &needs[rule]);
        if needed.any(|other| cycle.binary_search(other).is_err()) {
            continue;
        }
        let written: Vec<RuleId> =
            cycle.iter().copied().filter(|&rule| !grammar.rules[rule].is_helper()).into_vec();
        let names: Vec<String> =
            written.iter().map(|&rule| format!("`{}`", grammar.rules[rule].text)).into_vec();
        let place = |rule: RuleId| source.rules[grammar.declaration(rule)].name.place;
        let again = if names.len() == 1 {
            format!("{} again", names[0])
        } else {
            words::list(&names, "or")
        };
        let message =
            format!("{} can never finish: each of its alternatives needs {again}", names[0]);
        let mut error = Diagnostic::error(place(written[0]), message);
        for (&rule, name) in written.iter().zip(&names).skip(1) {
            let message = format!("{name} can never finish either, as it needs {}", names[0]);
            error = error.rival(place(rule), message);
        }
        let recurs_at_once = |production: &Production| {
            production.first_rule().is_some_and(|rule| cycle.contains(&rule))
        };
        let (first, first_place) = (written[0], place(written[0]));
        // Pure left recursion is removed, or it would be reported again. Other alternatives stay, since
        // their conflicts are errors of their own.
        if written.iter().flat_map(|&rule| &grammar.rules[rule].productions).all(recurs_at_once) {
            error = error.note("this is left recursion with no way out");
            grammar.rules[first].productions.clear();
        }

        let placeholder = add_token(catalog, grammar.rules[first].text.to_string(), first_place);
        catalog.tokens[placeholder].is_placeholder = true;
        let production = Production::new(vec![Symbol::Token(placeholder)], Vec::new());
        grammar.rules[first].productions.push(production);
        // The missing alternative may be in a second definition of the rule, which has been reported.
        let is_defined_twice = written.iter().any(|&rule| {
            let key = &source.rules[grammar.declaration(rule)].name.key;
            source.rules.iter().filter(|other| other.name.key == *key).count() > 1
        });
        // One placeholder may not mend the whole cycle, but the later rounds must not report it again.
        let new_rules = written.into_iter().filter(|&rule| reported.insert(rule)).count();
        if new_rules > 0 && !is_defined_twice {
            let help = "add an alternative that does not, or make the inner use optional with `?`";
            report.add(error.help(help));
        }
    }
    true
}

fn mend_empty_repetitions(catalog: &mut Catalog, grammar: &mut Grammar, report: &mut Report) {
    let nullable = productive_rules(grammar, false);
    let is_nullable = |symbol: Symbol| symbol.rule().is_some_and(|rule| nullable[rule]);
    for id in grammar.rules.ids() {
        // Only the `body` of a list has this shape. See `Lowerer::list`.
        let rule = &grammar.rules[id];
        let (RuleKind::Form, 1, [body]) = (rule.kind, rule.inherits, &rule.productions[..]) else {
            continue;
        };
        let [element, .., Symbol::Rule(after)] = body.symbols[..] else { continue };
        let Some((text, place)) = catalog.sites[body.sites[0]].part.clone() else { continue };
        // `after` starts with the separator, or without one, with `body` again.
        if let Symbol::Rule(inner) = element
            && nullable[inner]
            && is_nullable(grammar.rules[after].productions[0].symbols[0])
        {
            let inner = grammar.rules[inner].text.clone();
            let message = format!(
                "`{text}` repeats something that can be empty, so it could repeat for ever \
                 without reading a token"
            );
            report.add(Diagnostic::error(place, message).help(format!(
                "make `{inner}` match at least one token; a repetition with `*` can be empty by \
                 itself"
            )));
            grammar.rules[id].productions[0].symbols[0] =
                Symbol::Token(add_token(catalog, inner.to_string(), place));
        }
    }
}
