//! The rewrites that attributes ask for: first `left_recursive`, with or without precedence levels, and then
//! `left_factor`. `explain` uses the same rewrites to print a grammar without the conflict.

pub(crate) mod factor;
pub(crate) mod left_recursion;
pub(crate) mod precedence;
mod stars;

use crate::analysis::sets::Sets;
use crate::catalog::{Catalog, ReductionId};
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::{Grammar, RuleId};
use crate::syntax::ast::{Attributes, Mark, MarkId, Source, UNBOUNDED};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::sort::SortedSet;
use crate::util::{graph, words};
use factor::Factorer;

#[derive(Default)]
pub(crate) struct Applied {
    /// The rules whose left recursion stays because of an error that has been reported.
    pub(crate) reported: Vec<RuleId>,
    /// Each written rule whose factoring was stopped by an action, with that action.
    pub(crate) blockers: Vec<(RuleId, ReductionId)>,
    /// The rules into which factoring inlined another written rule.
    pub(crate) inlining_rules: Vec<RuleId>,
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
    let eliminates = any_marked(|attributes| attributes.left_recursive);
    let factors = any_marked(|attributes| attributes.left_factor);
    if !eliminates && !factors {
        return applied;
    }
    // Rules that were unused from the start are not pruned, so that their conflicts are still found.
    let roots = grammar.unused();
    if eliminates {
        let sets = Sets::new(catalog, grammar);
        for cycle in graph::cycles(&sets.left_corners) {
            let marks: Option<Vec<MarkId>> = cycle
                .iter()
                .map(|&rule| marked(grammar, rule, |attributes| attributes.left_recursive))
                .collect();
            if let Some(marks) = marks
                && left_recursion::obstacle(grammar, &sets, &cycle).is_none()
            {
                used.extend(marks);
                if !eliminate(source, catalog, grammar, &sets, &cycle, used, report) {
                    applied.reported.push_all(cycle);
                }
            }
        }
        prune(grammar, &roots);
    }
    if factors {
        let stars = stars::add_pluses(grammar);
        let original = grammar.clone();
        let sets = Sets::new(catalog, &original);
        let mut factorer = Factorer::new(catalog, &original, &sets);
        factorer.stars = stars;
        factorer.all_may_search = matches!(source.options.lookahead, Some((UNBOUNDED, _)));
        let recursive: SortedSet<RuleId> =
            graph::cycles(&sets.left_corners).into_iter().flatten().collect();
        for rule in original.rules.ids().filter(|rule| !recursive.contains(rule)) {
            if let Some(mark) = marked(&original, rule, |attributes| attributes.left_factor)
                && factorer.factor(grammar, rule)
            {
                used.insert(mark);
            }
            if let Some(action) = factorer.blocker.take() {
                applied.blockers.push((original.rules[rule].owner, action));
            }
        }
        used.extend(factorer.used);
        applied.inlining_rules = factorer.inlining_rules;
        prune(grammar, &roots);
    }
    applied
}

/// Removes one left-recursive cycle: by precedence climbing if it has levels, and else by the left-corner
/// transform. False after an error.
fn eliminate(
    source: &Source,
    catalog: &Catalog,
    grammar: &mut Grammar,
    sets: &Sets,
    cycle: &[RuleId],
    used: &mut SortedSet<MarkId>,
    report: &mut Report,
) -> bool {
    let productions = cycle.iter().flat_map(|&rule| &grammar.rules[rule].productions);
    let marks: Vec<Mark> = productions
        .filter_map(|production| Some(precedence::precedence(catalog, production)?.mark))
        .into_vec();
    used.extend(marks.iter().map(|mark| mark.id));
    match (cycle, marks.first()) {
        // Operators without levels stay left-recursive, and the message for that proposes levels.
        (&[rule], None)
            if precedence::is_ambiguous(grammar, rule) && grammar.rules[rule].greedy.is_empty() => {
        }
        (_, None) => left_recursion::eliminate(grammar, cycle),
        (&[rule], Some(_)) if precedence::check(source, catalog, grammar, rule, report) => {
            let may_search = matches!(grammar.rules[rule].lookahead, Some((UNBOUNDED, _)))
                || matches!(source.options.lookahead, Some((UNBOUNDED, _)));
            precedence::apply(catalog, sets, grammar, rule, may_search)
        }
        ([_], Some(_)) => return false,
        (_, Some(mark)) => {
            let through: Vec<String> =
                cycle.iter().map(|&rule| format!("`{}`", grammar.rules[rule].text)).into_vec();
            let message =
                "precedence needs a rule that is left-recursive only through its own alternatives";
            let note = format!("this recursion runs through {}", words::list(&through, "and"));
            let help = "write each operator as an alternative of the one rule, with a level";
            report.add(Diagnostic::error(mark.place, message).note(note).help(help));
            return false;
        }
    }
    true
}

/// Removes the productions of the rules that neither an entry point nor one of `roots` reaches.
pub(crate) fn prune(grammar: &mut Grammar, roots: &[RuleId]) {
    let live = graph::reachable(&grammar.uses(), grammar.entries.iter().chain(roots).copied());
    for rule in grammar.rules.ids().filter(|&rule| !live[rule]) {
        grammar.rules[rule].productions.clear();
    }
}
