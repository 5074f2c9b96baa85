//! A *ladder* is a chain of rules that each call the next and then take some operators, as the levels of
//! an expression do. The table enters all its levels with one push, and leaves them with one pop.

use crate::analysed::Analysed;
use crate::grammar::RuleId;
use crate::tables::plan::{Dot, Instruction, Plan};
use crate::util::collect::IntoVec;
use crate::util::index::IdVec;

/// Fewer levels gain nothing, and the table grows with the square of their number.
const MIN_LEVELS: usize = 3;
const MAX_LEVELS: usize = 20;

/// A rule that calls the `next`, and then perhaps a helper whose empty production does nothing.
#[derive(Clone, Copy)]
struct Level {
    next: RuleId,
    operators: Option<RuleId>,
}

pub(super) struct Ladders(IdVec<RuleId, Option<Level>>);

pub(super) struct Ladder {
    /// The helpers of its levels, from the outermost in.
    pub(super) operators: Vec<RuleId>,
    /// The rule that the innermost level calls.
    pub(super) operand: RuleId,
}

impl Ladders {
    pub(super) fn new(analysed: &Analysed, plan: &Plan) -> Self {
        Self(analysed.running.rules.ids().map(|rule| level(analysed, plan, rule)).collect())
    }

    /// The ladder from this rule down.
    pub(super) fn of(&self, rule: RuleId) -> Option<Ladder> {
        let mut ladder = Ladder { operators: Vec::new(), operand: rule };
        for _ in 0..MAX_LEVELS {
            let Some(level) = self.0[ladder.operand] else { break };
            ladder.operators.extend(level.operators);
            ladder.operand = level.next;
        }
        (ladder.operators.len() >= MIN_LEVELS).then_some(ladder)
    }
}

fn level(analysed: &Analysed, plan: &Plan, rule: RuleId) -> Option<Level> {
    let has_effect = |step: &Instruction| match *step {
        Instruction::Reduce(placed) => !plan.placed[placed].changes_nothing(&analysed.catalog),
        _ => true,
    };
    let steps = |rule: RuleId, index: usize| {
        plan.rules[rule].productions[index].iter().copied().filter(has_effect).into_vec()
    };
    if analysed.running.rules[rule].is_helper()
        || plan.rules[rule].productions.len() != 1
        || plan.leads.contains_key(&Dot { rule, production: 0, index: 0 })
    {
        return None;
    }
    let (next, slot, operators) = match steps(rule, 0)[..] {
        [Instruction::Call(next, slot)] => (next, slot, None),
        [Instruction::Call(next, slot), Instruction::Helper(helper)] => (next, slot, Some(helper)),
        _ => return None,
    };
    let keeps_value =
        !slot.is_marked && slot.value.is_some() == analysed.running.rules[next].ty.is_some();
    let ends_idly = |helper: RuleId| {
        analysed.choices.rules[helper].empty.is_some_and(|empty| steps(helper, empty).is_empty())
    };
    (keeps_value && operators.is_none_or(ends_idly)).then_some(Level { next, operators })
}
