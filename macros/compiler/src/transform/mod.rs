//! The rewrites that attributes ask for. Conflict messages use the same ones to print a cure.

pub(crate) mod factor;
pub(crate) mod left_recursion;
pub(crate) mod precedence;
mod stars;

use crate::analysis::sets::Sets;
use crate::catalog::{Catalog, ReductionId};
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{Grammar, RuleId};
use crate::syntax::ast::{Attributes, Mark, MarkId, Source, UNBOUNDED};
use crate::util::lean::{Lean, PushAll};
use crate::util::sort::SortedSet;
use crate::util::{graph, words};
use factor::Factorer;

#[derive(Default)]
pub(crate) struct Applied {
    /// The rules whose left recursion stays because of an error that has been reported.
    pub(crate) reported: Vec<RuleId>,
    /// The rules whose factoring was held up by an action, each with that action.
    pub(crate) blockers: Vec<(RuleId, ReductionId)>,
    /// The rules in which factoring put another written rule in place.
    pub(crate) absorbers: Vec<RuleId>,
}

/// Applies the attributes of `source`, and adds those that had an effect to `used`.
pub(crate) fn apply(
    source: &Source,
    catalog: &Catalog,
    grammar: &mut Grammar,
    used: &mut SortedSet<MarkId>,
    report: &mut Report,
) -> Applied {
    let marked = |grammar: &Grammar, rule: RuleId, get: fn(&Attributes) -> Option<Mark>| {
        get(&source.rules[grammar.declaration(rule)].attributes)
            .or(get(&source.options))
            .map(|mark| mark.id)
    };
    let any_marked = |get: fn(&Attributes) -> Option<Mark>| {
        get(&source.options).is_some()
            || source.rules.iter().any(|rule| get(&rule.attributes).is_some())
    };
    let mut applied = Applied::default();
    let (eliminates, factors) = (
        any_marked(|attributes| attributes.left_recursive),
        any_marked(|attributes| attributes.left_factor),
    );
    if !eliminates && !factors {
        return applied;
    }
    let roots = grammar.unused();
    if eliminates {
        let sets = Sets::new(catalog, grammar);
        for cycle in graph::cycles(&sets.leaders) {
            let marks: Option<Vec<MarkId>> = cycle
                .iter()
                .map(|&rule| marked(grammar, rule, |attributes| attributes.left_recursive))
                .collect();
            let Some(marks) =
                marks.filter(|_| left_recursion::obstacle(grammar, &sets, &cycle).is_none())
            else {
                continue;
            };
            used.extend(marks);
            if !eliminate(source, catalog, grammar, (&sets, &cycle), used, report) {
                applied.reported.push_all(cycle);
            }
        }
        prune(grammar, &roots);
    }
    if factors {
        let stars = stars::add_twins(grammar);
        let original = grammar.clone();
        let sets = Sets::new(catalog, &original);
        let mut factorer = Factorer::new(catalog, &original, &sets);
        factorer.stars = stars;
        factorer.all_may_search = matches!(source.options.lookahead, Some((UNBOUNDED, _)));
        let recursive: SortedSet<RuleId> =
            graph::cycles(&sets.leaders).into_iter().flatten().collect();
        for rule in original.rules.ids().filter(|rule| !recursive.contains(rule)) {
            used.extend(
                marked(&original, rule, |attributes| attributes.left_factor)
                    .filter(|_| factorer.factor(grammar, rule)),
            );
            applied.blockers.push_all(
                factorer.blocker.take().map(|action| (original.rules[rule].owner, action)),
            );
        }
        used.extend(factorer.used);
        applied.absorbers = factorer.absorbers;
        prune(grammar, &roots);
    }
    applied
}

/// False after an error.
fn eliminate(
    source: &Source,
    catalog: &Catalog,
    grammar: &mut Grammar,
    (sets, cycle): (&Sets, &[RuleId]),
    used: &mut SortedSet<MarkId>,
    report: &mut Report,
) -> bool {
    let productions = cycle.iter().flat_map(|&rule| &grammar.rules[rule].productions);
    let marks: Vec<Mark> = productions
        .filter_map(|production| Some(precedence::precedence(catalog, production)?.mark))
        .into_vec();
    used.extend(marks.iter().map(|mark| mark.id));
    match (cycle, marks.first()) {
        // The conflict message for left recursion proposes levels.
        (&[rule], None)
            if precedence::is_ambiguous(grammar, rule) && grammar.rules[rule].greedy.is_empty() => {
        }
        (_, None) => left_recursion::eliminate(grammar, cycle),
        (&[rule], Some(_)) if precedence::check(source, catalog, grammar, rule, report) => {
            let lookahead = [
                grammar.rules[rule].lookahead.map(|own| own.0),
                source.options.lookahead.map(|all| all.0),
            ];
            precedence::apply(catalog, sets, grammar, rule, lookahead.contains(&Some(UNBOUNDED)))
        }
        ([_], Some(_)) => return false,
        (_, Some(mark)) => {
            let through: Vec<String> =
                cycle.iter().map(|&rule| format!("`{}`", grammar.rules[rule].text)).into_vec();
            let error = Diagnostic::error(
                mark.place,
                "precedence needs a rule that is left-recursive only through its own alternatives",
            );
            let note = format!("this recursion runs through {}", words::list(&through, "and"));
            report.add(
                error
                    .note(note)
                    .help("write each operator as an alternative of the one rule, with a level"),
            );
            return false;
        }
    }
    true
}

/// Empties the rules that only the entry points and `roots` used to reach, and no longer do.
pub(crate) fn prune(grammar: &mut Grammar, roots: &[RuleId]) {
    let live = graph::reachable(&grammar.uses(), grammar.entries.iter().chain(roots).copied());
    for rule in grammar.rules.ids().filter(|&rule| !live[rule]) {
        grammar.rules[rule].productions.clear();
    }
}
