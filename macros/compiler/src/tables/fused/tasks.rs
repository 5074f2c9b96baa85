//! What remains of a rule, as a list of tasks. Equal lists get the same number, and each state of the fused
//! table is one of them.

use super::ladders::Ladders;
use super::{Op, StateId};
use crate::analysed::Analysed;
use crate::analysis::choices::PeekId;
use crate::grammar::{RuleId, Symbol};
use crate::tables::plan::{Dot, Instruction, Plan};
use crate::tables::positions::{AT_END, Positions};
use crate::token_set::TokenId;
use crate::util::collect::IntoVec;
use crate::util::index::{IdVec, Interner, id};
use crate::util::map::{Map, Set};

id! {
    /// What remains of a rule: a linked list of [`Task`]s. The first, [`RETURN`], is the empty list.
    RestId
}

pub(super) const RETURN: RestId = RestId(0);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Task {
    Shift(TokenId),
    Call(RuleId),
    /// Chooses one of the rule's productions, and goes on with it in the same frame.
    Choose(RuleId),
    /// Goes on choosing by a later token. Only ever the first task of a state.
    Peek(RuleId, PeekId),
    Run(Op),
    /// Goes on with the next outer level of a ladder.
    Leave,
    Accept,
}

pub(super) struct Tasks<'a> {
    analysed: &'a Analysed,
    plan: &'a Plan,
    rests: Interner<RestId, Option<(Task, RestId)>>,
    depths: IdVec<RestId, usize>,
    ladders: Ladders,
    /// The helpers of the ladders that have been met.
    operators: Set<RuleId>,
    productions: Map<(RuleId, usize, RestId), RestId>,
}

impl<'a> Tasks<'a> {
    pub(super) fn new(analysed: &'a Analysed, plan: &'a Plan) -> Self {
        let mut rests = Interner::default();
        rests.intern(None);
        Self {
            analysed,
            plan,
            rests,
            depths: IdVec::filled(0, 1),
            ladders: Ladders::new(analysed, plan),
            operators: Set::default(),
            productions: Map::default(),
        }
    }

    /// The first task of a list, and the list after it.
    pub(super) fn first(&self, rest: RestId) -> Option<(Task, RestId)> {
        self.rests.values[rest]
    }

    /// How many open rules with input to match a list stands for.
    pub(super) fn depth(&self, rest: RestId) -> usize {
        self.depths[rest]
    }

    pub(super) fn is_ladder_helper(&self, rule: RuleId) -> bool {
        self.operators.contains(&rule)
    }

    /// The tokens and rules that remain, each with what remains from it on.
    pub(super) fn symbols(&self, rest: RestId) -> impl Iterator<Item = (RestId, Symbol)> {
        let rests = std::iter::successors(Some(rest), |&rest| Some(self.rests.values[rest]?.1));
        rests.filter_map(|rest| match self.rests.values[rest]?.0 {
            Task::Shift(token) => Some((rest, Symbol::Token(token))),
            Task::Call(rule) | Task::Choose(rule) | Task::Peek(rule, _) => {
                Some((rest, Symbol::Rule(rule)))
            }
            Task::Run(_) | Task::Leave | Task::Accept => None,
        })
    }

    /// Adds the symbols of each state to the textbook tables, and gives their positions. A state that is
    /// the end of an earlier one shares its symbols.
    pub(super) fn positions(
        &self,
        states: &IdVec<StateId, RestId>,
        positions: &mut Positions,
    ) -> Vec<usize> {
        let mut known: Map<Option<RestId>, usize> = Map::default();
        let states = states.iter().skip(1).map(|&rest| {
            if self.depths[rest] > 1 {
                let symbols = self.symbols(rest).map(|(_, symbol)| symbol).into_vec();
                let start = positions.add(symbols.iter().copied());
                // After the levels of a ladder, the guide expects each as a sequence by itself, from the
                // outermost in.
                for &symbol in symbols.iter().rev() {
                    positions.add([symbol]);
                }
                return start;
            }
            let first = self.symbols(rest).next().map(|first| first.0);
            if !known.contains_key(&first) {
                let start = positions.add(self.symbols(rest).map(|(_, symbol)| symbol));
                let rests = self.symbols(rest).map(|(rest, _)| Some(rest)).chain([None]);
                for (rest, position) in rests.zip(start..) {
                    known.insert(rest, position);
                }
            }
            known[&first]
        });
        [AT_END].into_iter().chain(states).into_vec()
    }

    /// The tasks of a production, and then `rest`.
    pub(super) fn production(&mut self, rule: RuleId, index: usize, rest: RestId) -> RestId {
        if let Some(&known) = self.productions.get(&(rule, index, rest)) {
            return known;
        }
        let tasks = match self.ladders.of(rule) {
            Some(ladder) => {
                let mut tasks = vec![Task::Call(ladder.operand)];
                for &helper in ladder.operators.iter().rev() {
                    self.operators.insert(helper);
                    tasks.extend([Task::Choose(helper), Task::Leave]);
                }
                tasks.pop();
                tasks
            }
            None => self.listed(rule, index),
        };
        let start = tasks.into_iter().rev().fold(rest, |rest, task| self.then(task, rest));
        self.productions.insert((rule, index, rest), start);
        start
    }

    fn listed(&self, rule: RuleId, production: usize) -> Vec<Task> {
        let mut tasks = Vec::new();
        for (index, &step) in self.plan.rules[rule].productions[production].iter().enumerate() {
            if let Some(&lead) = self.plan.leads.get(&Dot { rule, production, index }) {
                tasks.push(Task::Run(Op::Lead(lead)));
            }
            if let Instruction::Token(_, slot) | Instruction::Call(_, slot) = step
                && slot.is_marked
            {
                tasks.push(Task::Run(Op::Mark));
            }
            match step {
                Instruction::Token(token, slot) => {
                    tasks.push(Task::Shift(token));
                    if let Some(ty) = slot.value {
                        tasks.push(Task::Run(Op::Take(token, ty)));
                    }
                }
                Instruction::Call(inner, slot) => {
                    tasks.push(Task::Call(inner));
                    if let (Some(ty), None) = (self.analysed.running.rules[inner].ty, slot.value) {
                        tasks.push(Task::Run(Op::Drop(ty)));
                    }
                }
                Instruction::Helper(inner) => tasks.push(Task::Choose(inner)),
                Instruction::Reduce(placed)
                    if self.plan.placed[placed].changes_nothing(&self.analysed.catalog) => {}
                Instruction::Reduce(placed) => tasks.push(Task::Run(Op::Reduce(placed))),
                Instruction::Unmark => tasks.push(Task::Run(Op::Unmark)),
            }
        }
        tasks
    }

    /// The list that has `task` before `rest`.
    pub(super) fn then(&mut self, task: Task, rest: RestId) -> RestId {
        let id = self.rests.intern(Some((task, rest)));
        if id.0 == self.depths.len() {
            self.depths.add(match task {
                Task::Run(_) => self.depths[rest],
                Task::Leave => self.depths[rest] + 1,
                _ => self.depths[rest].max(1),
            });
        }
        id
    }
}
