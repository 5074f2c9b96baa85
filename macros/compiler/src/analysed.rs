//! The middle of the compiler in one call: resolve, transform and analyse. `explain` tests each edit that it
//! proposes by putting the edited grammar through the same call.

use crate::analysis::choices::{Choice, Choices, Searched};
use crate::analysis::chooser;
use crate::analysis::conditions;
use crate::analysis::sets::Sets;
use crate::analysis::unmatchable;
use crate::catalog::{Catalog, ReductionId};
use crate::diagnostic::Report;
use crate::grammar::{Grammar, RuleId};
use crate::syntax::ast::{MarkId, Source};
use crate::transform::Applied;
use crate::util::graph;
use crate::util::index::IdVec;
use crate::util::sort::SortedSet;
use crate::{resolve, transform};

pub(crate) struct Analysed {
    pub(crate) catalog: Catalog,
    /// The grammar before any transform.
    pub(crate) written: Grammar,
    /// The grammar after the transforms, which `sets` and `choices` describe.
    pub(crate) running: Grammar,
    pub(crate) sets: Sets,
    pub(crate) choices: Choices,
    /// The left-recursive cycles that have not been reported yet.
    pub(crate) cycles: Vec<Vec<RuleId>>,
    /// Each written rule whose factoring was stopped by an action, with that action.
    pub(crate) blockers: Vec<(RuleId, ReductionId)>,
    /// The rules into which factoring inlined another written rule.
    pub(crate) inlining_rules: Vec<RuleId>,
    /// The attributes that had an effect.
    pub(crate) used: SortedSet<MarkId>,
    /// How many errors these passes reported.
    pub(crate) errors: usize,
}

impl Analysed {
    /// Conflicts and left recursion are left in the result, for `explain`. Other errors go to `report`.
    pub(crate) fn new(source: &Source, report: &mut Report) -> Self {
        let earlier_errors = report.errors();
        let (catalog, written) = resolve::resolve(source, report);
        let mut running = written.clone();
        let mut used = SortedSet::default();
        let Applied { reported, blockers, inlining_rules } =
            transform::apply(source, &catalog, &mut running, &mut used, report);
        let sets = Sets::new(&catalog, &running);
        let mut cycles = graph::cycles(&sets.left_corners);
        let choices = chooser::choose(source, &catalog, &running, &sets, &cycles, &mut used);
        // `left_factor` counts as used where it left a choice to a search, so that it gets no `no_effect`
        // warning.
        for Searched { conflict, .. } in &choices.searched {
            let own = source.rules[running.declaration(conflict.rule)].attributes.left_factor;
            used.extend(own.or(source.options.left_factor).map(|mark| mark.id));
        }
        unmatchable::check(source, &catalog, &running, &sets, &choices, !cycles.is_empty(), report);
        conditions::check(&catalog, &written, report);
        cycles.retain(|cycle| !reported.contains(&cycle[0]));
        Self {
            catalog,
            written,
            running,
            sets,
            choices,
            cycles,
            blockers,
            inlining_rules,
            used,
            errors: report.errors() - earlier_errors,
        }
    }

    /// For `#![info_only]`: nothing is transformed, and no choice is made.
    pub(crate) fn as_written(source: &Source, report: &mut Report) -> Self {
        let (catalog, written) = resolve::resolve(source, report);
        conditions::check(&catalog, &written, report);
        let sets = Sets::new(&catalog, &written);
        let choices = Choices {
            rules: IdVec::filled(Choice::default(), written.rules.len()),
            ..Choices::default()
        };
        Self {
            catalog,
            running: written.clone(),
            written,
            cycles: graph::cycles(&sets.left_corners),
            sets,
            choices,
            blockers: Vec::new(),
            inlining_rules: Vec::new(),
            used: SortedSet::default(),
            errors: report.errors(),
        }
    }

    pub(crate) fn is_ll1(&self) -> bool {
        self.cycles.is_empty() && self.choices.conflicts.is_empty()
    }
}
