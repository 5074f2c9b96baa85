//! Which rules get a function, and which are written out where they are used.

use crate::analysed::Analysed;
use crate::grammar::{RuleId, RuleKind};
use crate::tables::plan::{Instruction, Plan};
use crate::util::collect::IntoVec;
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;
use crate::util::sort::Sort;

pub(super) struct Functions {
    /// The rules of each function. Several share a function when they lead to one another, as the tails of
    /// indirect left recursion do. That function is a loop over an enum, so the call stack does not grow.
    pub(super) members: Vec<Vec<RuleId>>,
    /// Each rule's function, or None if it is written in place.
    pub(super) of: IdVec<RuleId, Option<usize>>,
}

impl Functions {
    pub(super) fn new(analysed: &Analysed, plan: &Plan) -> Self {
        let rules = &analysed.running.rules;
        let helper = |step: &Instruction| {
            if let Instruction::Helper(helper) = step { Some(*helper) } else { None }
        };
        let helpers: Graph<RuleId> = plan
            .rules
            .iter()
            .map(|rule| rule.productions.iter().flatten().filter_map(helper).into_vec())
            .collect();
        let mut uses: IdVec<RuleId, usize> = IdVec::filled(0, rules.len());
        for (user, used) in helpers.entries() {
            for &used in used.iter().filter(|&&used| used != user) {
                uses[used] += 1;
            }
        }
        let is_form = |&rule: &RuleId| matches!(rules[rule].kind, RuleKind::Form | RuleKind::Group);
        let mut members = graph::components(&helpers);
        members.retain(|component| match component[..] {
            _ if rules[component[0]].productions.is_empty() || component.iter().all(is_form) => {
                false
            }
            [only] => !rules[only].is_helper() || uses[only] > 1,
            _ => true,
        });
        members.order_by(|component| (rules[component[0]].owner, component[0]));
        let mut of = IdVec::filled(None, rules.len());
        for (index, component) in members.iter().enumerate() {
            for &rule in component {
                of[rule] = Some(index);
            }
        }
        Self { members, of }
    }
}
