//! Trying a cure before it is offered. In such a *trial*, the grammar is changed as the message would have
//! the user change it, and analysed again: the fault must be gone, and no new fault may have appeared.

use std::rc::Rc;

use proc_macro2::Span;

use super::rewrite::{Rewrite, rewrite};
use crate::analysed::Analysed;
use crate::analysis::choices::{Conflict, Edges, Pick};
use crate::diagnostic::Report;
use crate::grammar::RuleId;
use crate::limits;
use crate::syntax::ast::{Mark, MarkId, RuleDecl, Source};
use crate::syntax::parse_rules;
use crate::util::collect::IntoVec;
use crate::util::map::{Map, Set};
use crate::util::sort::SortedSet;

/// How many productions all the trials together may analyse. Past that, a conflict gets only the
/// cures that need no trial of their own.
const BUDGET: usize = 12_000;
/// However large the grammar, one conflict gets all its trials.
const MIN_TRIALS: usize = 6;

/// One rule's left recursion, or its conflict on one token. It holds names, since a rewrite renumbers
/// everything.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Fault {
    LeftRecursion {
        rule: String,
    },
    /// Two empty alternatives of an unused rule collide on no token.
    Conflict {
        rule: String,
        token: Option<String>,
    },
}

pub(super) struct Cures<'a> {
    source: &'a Source,
    analysed: &'a Analysed,
    /// How often each fault occurs in the user's grammar.
    faults: Map<Fault, usize>,
    trials_left: usize,
    rewrites: Map<RuleId, Option<(Rewrite, Outcome)>>,
    /// The grammar with the longest lookahead in every rule. One trial serves all conflicts, since
    /// lookahead changes no other choice.
    with_max_lookahead: Option<Outcome>,
}

/// The result of a trial.
pub(super) struct Outcome {
    pub(super) analysed: Analysed,
    faults: Map<Fault, usize>,
    has_new_errors: bool,
    /// Whether more choices meet left recursion than in the user's grammar. Their conflicts are not known.
    has_more_left_recursion: bool,
    /// The rules whose lookahead ran into left recursion, and may yet fail.
    left_recursive: Set<String>,
    /// For each declaration, the most tokens that one of its choices looks at.
    pub(super) lookahead: Map<usize, usize>,
}

impl Outcome {
    /// Whether `target` is gone, whatever has come in its place.
    pub(super) fn removes(&self, target: &[Fault]) -> bool {
        let is_gone = |fault: &Fault| {
            let (Fault::LeftRecursion { rule } | Fault::Conflict { rule, .. }) = fault;
            !self.faults.contains_key(fault) && !self.left_recursive.contains(rule)
        };
        !self.has_new_errors && target.iter().all(is_gone)
    }
}

/// An attribute that the user has not written.
pub(crate) fn mark() -> Mark {
    Mark { id: MarkId(0), place: Span::call_site().into() }
}

impl<'a> Cures<'a> {
    pub(super) fn new(source: &'a Source, analysed: &'a Analysed) -> Self {
        let trials_left = MIN_TRIALS.max(BUDGET / analysed.running.size().max(20));
        let faults = faults(source, analysed);
        Self {
            source,
            analysed,
            faults,
            trials_left,
            rewrites: Map::default(),
            with_max_lookahead: None,
        }
    }

    /// Whether the budget has room for all the trials of one more error.
    pub(super) fn can_afford(&self) -> bool {
        self.trials_left >= MIN_TRIALS
    }

    pub(super) fn of_conflict(&self, conflict: &Conflict) -> Vec<Fault> {
        of_conflict(self.source, self.analysed, conflict)
    }

    pub(super) fn of_cycle(&self, cycle: &[RuleId]) -> Vec<Fault> {
        of_cycle(self.source, self.analysed, cycle)
    }

    /// The rewrite of the written rule `rule`, if it cures `target`.
    pub(super) fn rewrite(&mut self, rule: RuleId, target: &[Fault]) -> Option<Rewrite> {
        if !self.rewrites.contains_key(&rule) {
            self.trials_left = self.trials_left.saturating_sub(1);
            let tried = rewrite(self.source, self.analysed, rule).and_then(|rewrite| {
                let mut source = self.source.clone();
                for new in parse_rules(&rewrite.code(), self.source)? {
                    match source.rules.iter_mut().find(|old| old.name.key == new.name.key) {
                        Some(old) => *old = new,
                        None => source.rules.push(new),
                    }
                }
                Some((rewrite, self.try_out(&source)))
            });
            self.rewrites.insert(rule, tried);
        }
        let (rewrite, outcome) = self.rewrites[&rule].as_ref()?;
        self.cures(outcome, target, false).then(|| rewrite.clone())
    }

    /// Whether a change to some declarations cures `target`.
    pub(super) fn edit_cures(
        &mut self,
        declarations: &[usize],
        target: &[Fault],
        change: impl Fn(&mut RuleDecl),
    ) -> bool {
        let outcome = self.try_out(&edited(self.source, declarations, change));
        self.cures(&outcome, target, false)
    }

    /// The `#[lookahead]` that the conflict's rule needs, if any decides the conflict.
    pub(super) fn lookahead(&mut self, conflict: &Conflict) -> Option<usize> {
        if self.with_max_lookahead.is_none() {
            let mut source = self.source.clone();
            source.options.lookahead = Some((limits::LOOKAHEAD, mark()));
            self.with_max_lookahead = Some(self.try_out(&source));
        }
        let outcome = self.with_max_lookahead.as_ref()?;
        if !outcome.removes(&self.of_conflict(conflict)) {
            return None;
        }
        outcome.lookahead.get(&self.analysed.running.declaration(conflict.rule)).copied()
    }

    pub(super) fn try_out(&mut self, source: &Source) -> Outcome {
        self.trials_left = self.trials_left.saturating_sub(1);
        let analysed = Analysed::new(source, &mut Report::default());
        let (mut lookahead, mut left_recursive) = (Map::default(), Set::default());
        for (rule, choice) in analysed.choices.rules.entries() {
            if choice.meets_left_recursion {
                left_recursive.insert(rule_name(source, &analysed, rule));
            }
            let tokens = lookahead_of(&analysed, &choice.edges);
            if tokens > 1 {
                let max = lookahead.get_or(analysed.running.declaration(rule), |_| tokens);
                *max = tokens.max(*max);
            }
        }
        let count_left_recursive = |analysed: &Analysed| {
            analysed.choices.rules.iter().filter(|choice| choice.meets_left_recursion).count()
        };
        // A rule that can never finish must not pass because another error has gone.
        let endless = |analysed: &Analysed| {
            analysed.catalog.tokens.iter().filter(|token| token.is_placeholder).count()
        };
        Outcome {
            faults: faults(source, &analysed),
            has_new_errors: analysed.errors > self.analysed.errors
                || endless(&analysed) > endless(self.analysed),
            has_more_left_recursion: count_left_recursive(&analysed)
                > count_left_recursive(self.analysed),
            left_recursive,
            lookahead,
            analysed,
        }
    }

    /// Whether `outcome` lacks `target` and has no new fault. With `one_is_enough`, a conflict on the same
    /// token may stay elsewhere in the rule.
    pub(super) fn cures(&self, outcome: &Outcome, target: &[Fault], one_is_enough: bool) -> bool {
        let allowed = |fault: &Fault| match self.faults.get(fault) {
            Some(&count) if !target.contains(fault) => count,
            Some(&count) if one_is_enough => count - 1,
            _ => 0,
        };
        !outcome.has_new_errors
            && !outcome.has_more_left_recursion
            && outcome.faults.iter().all(|(fault, &count)| count <= allowed(fault))
    }
}

pub(super) fn edited(
    source: &Source,
    declarations: &[usize],
    change: impl Fn(&mut RuleDecl),
) -> Source {
    let mut source = source.clone();
    for &index in declarations {
        change(Rc::make_mut(&mut source.rules[index]));
    }
    source
}

/// How many tokens a choice looks at. A search counts as one.
fn lookahead_of(analysed: &Analysed, edges: &Edges) -> usize {
    let depths = edges.iter().map(|edge| match edge.1 {
        Pick::Take(_) => 1,
        Pick::Peek(peek) if analysed.choices.peeks[peek].is_search() => 1,
        Pick::Peek(peek) => 1 + lookahead_of(analysed, &analysed.choices.peeks[peek].edges),
    });
    depths.max().unwrap_or(1)
}

fn faults(source: &Source, analysed: &Analysed) -> Map<Fault, usize> {
    let conflicts = analysed.choices.conflicts.iter().map(|it| of_conflict(source, analysed, it));
    let cycles = analysed.cycles.iter().map(|cycle| of_cycle(source, analysed, cycle));
    let mut counts = Map::default();
    for fault in conflicts.chain(cycles).flatten() {
        *counts.get_or(fault, |_| 0) += 1;
    }
    counts
}

fn of_conflict(source: &Source, analysed: &Analysed, conflict: &Conflict) -> Vec<Fault> {
    let rule = rule_name(source, analysed, conflict.rule);
    let fault = |token| Fault::Conflict { rule: rule.clone(), token };
    let tokens = analysed.catalog.names(&conflict.tokens);
    if tokens.is_empty() {
        vec![fault(None)]
    } else {
        tokens.into_iter().map(Some).map(fault).into_vec()
    }
}

fn of_cycle(source: &Source, analysed: &Analysed, cycle: &[RuleId]) -> Vec<Fault> {
    let rules: SortedSet<_> = cycle.iter().map(|&rule| rule_name(source, analysed, rule)).collect();
    rules.iter().map(|rule| Fault::LeftRecursion { rule: rule.clone() }).into_vec()
}

fn rule_name(source: &Source, analysed: &Analysed, rule: RuleId) -> String {
    source.rules[analysed.running.declaration(rule)].name.key.clone()
}
