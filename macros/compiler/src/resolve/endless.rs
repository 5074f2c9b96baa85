//! Rules and repetitions that could never end. Each is reported and then mended with a token of its
//! own, so that every rule of a resolved grammar derives some text.

use super::tokens::add_token;
use crate::analysis::sets::finishing;
use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{Grammar, Production, RuleId, RuleKind, Symbol};
use crate::syntax::ast::Source;
use crate::util::graph::{self, Graph};
use crate::util::lean::Lean;
use crate::util::map::Set;
use crate::util::words;

pub(super) fn check(
    source: &Source,
    catalog: &mut Catalog,
    grammar: &mut Grammar,
    report: &mut Report,
) {
    let mut reported = Set::default();
    while unfinishable(source, catalog, grammar, &mut reported, report) {}
    empty_repetitions(catalog, grammar, report);
}

/// Reports the rules that need only one another. Those that merely use them are not at fault.
fn unfinishable(
    source: &Source,
    catalog: &mut Catalog,
    grammar: &mut Grammar,
    reported: &mut Set<RuleId>,
    report: &mut Report,
) -> bool {
    let finishes = finishing(grammar, true);
    if finishes.iter().all(|&finishes| finishes) {
        return false;
    }
    let mut needs: Graph<RuleId> = grammar.uses();
    for rule in needs.ids() {
        needs[rule].retain(|&other| !finishes[rule] && !finishes[other]);
    }
    for cycle in graph::cycles(&needs) {
        if cycle
            .iter()
            .flat_map(|&rule| &needs[rule])
            .any(|other| cycle.binary_search(other).is_err())
        {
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
            error = error.rival(
                place(rule),
                format!("{name} can never finish either, as it needs {}", names[0]),
            );
        }
        let recurs_at_once = |production: &Production| {
            production
                .body()
                .next()
                .and_then(Symbol::rule)
                .is_some_and(|rule| cycle.contains(&rule))
        };
        let (first, first_place) = (written[0], place(written[0]));
        // Otherwise the alternatives stay, since their conflicts are faults of their own.
        if written.iter().flat_map(|&rule| &grammar.rules[rule].productions).all(recurs_at_once) {
            error = error.note("this is left recursion with no way out");
            grammar.rules[first].productions.clear();
        }

        let way_out = add_token(catalog, grammar.rules[first].text.to_string(), first_place);
        catalog.tokens[way_out].is_way_out = true;
        grammar.rules[first]
            .productions
            .push(Production::new(vec![Symbol::Token(way_out)], Vec::new()));
        // The way out may be in a second definition, which has been reported.
        let is_defined_twice = written.iter().any(|&rule| {
            let key = &source.rules[grammar.declaration(rule)].name.key;
            source.rules.iter().filter(|other| other.name.key == *key).count() > 1
        });
        // A cycle with several knots takes several rounds, but is one fault.
        if written.into_iter().filter(|&rule| reported.insert(rule)).count() > 0
            && !is_defined_twice
        {
            report.add(
                error.help(
                    "add an alternative that does not, or make the inner use optional with `?`",
                ),
            );
        }
    }
    true
}

fn empty_repetitions(catalog: &mut Catalog, grammar: &mut Grammar, report: &mut Report) {
    let nullable = finishing(grammar, false);
    let is_nullable = |symbol: Symbol| symbol.rule().is_some_and(|rule| nullable[rule]);
    for id in grammar.rules.ids() {
        // Only the body of a list has this shape.
        let rule = &grammar.rules[id];
        let (RuleKind::Form, 1, [body]) = (rule.kind, rule.inherits, &rule.productions[..]) else {
            continue;
        };
        let [element, .., Symbol::Rule(after)] = body.symbols[..] else { continue };
        let Some((text, place)) = catalog.sites[body.sites[0]].part.clone() else { continue };
        if let Some(inner) = element.rule().filter(|_| {
            is_nullable(element) && is_nullable(grammar.rules[after].productions[0].symbols[0])
        }) {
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
