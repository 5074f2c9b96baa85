//! What each slot must hold, and so the exact steps of each production. Both forms of parser are
//! emitted from this plan, which is why they run the same actions on the same input.

use super::defaults::choice;
use crate::analysis::choices::Edges;
use crate::checked::Checked;
use crate::grammar::{RuleId, Symbol};
use crate::model::{Model, ReductionId, TypeId};
use crate::token_set::TokenId;
use crate::util::graph::{self, Graph};
use crate::util::index::{IdVec, Interner, id};

id! {
    /// A [`Layout`].
    LayoutId
}
id! {
    /// A slot of one production, before those that flow into one another are merged.
    Var
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    /// The value, if something may read it.
    pub(crate) value: Option<TypeId>,
    /// Whether it keeps the place where it starts, for a span.
    pub(crate) is_marked: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Token(TokenId, Slot),
    /// The caller marks the slot, and drops a value that nothing reads.
    Call(RuleId, Slot),
    /// A helper takes over its inputs, and fills its output itself.
    Helper(RuleId),
    Reduce(LayoutId),
    /// A rule's result leaves without its place.
    Unmark,
}

/// A reduction, with the slots as they are where it runs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    pub(crate) reduction: ReductionId,
    pub(crate) operands: Vec<Slot>,
    /// The slots on top of its own, if factoring has put it off.
    pub(crate) later: Vec<Slot>,
    pub(crate) result: Slot,
}

#[derive(Default)]
pub(crate) struct RulePlan {
    pub(crate) productions: Vec<Vec<Step>>,
    /// The rule's choice, without the edges that lead to `default`.
    pub(crate) edges: Edges,
    /// The production for a token that no edge has.
    pub(crate) default: Option<usize>,
    pub(crate) inputs: Vec<Slot>,
    pub(crate) output: Slot,
}

pub(crate) struct Plan {
    pub(crate) rules: IdVec<RuleId, RulePlan>,
    pub(crate) layouts: IdVec<LayoutId, Layout>,
}

impl Layout {
    /// Whether the values that it reads are its result, and it has none to drop.
    pub(crate) fn leaves_values(&self, model: &Model) -> bool {
        let reduction = &model.reductions[self.reduction];
        let all_read =
            self.operands.iter().zip(&reduction.operands).all(|(slot, read)| slot.value == *read);
        reduction.only_gathers()
            && all_read
            && self.result.value == reduction.result
            && (!self.operands.is_empty() || reduction.result.is_none())
    }

    pub(crate) fn changes_nothing(&self, model: &Model) -> bool {
        let mut marks = self.operands.iter().map(|slot| slot.is_marked);
        self.leaves_values(model)
            && marks.next().unwrap_or(false) == self.result.is_marked
            && !marks.any(|is_marked| is_marked)
    }
}

/// The slots of all productions. Those that pass into or out of a helper are joined.
#[derive(Default)]
struct Vars {
    parents: IdVec<Var, Var>,
    values: Vec<(Var, TypeId)>,
    marked: Vec<Var>,
    /// If the first is marked, its place is that of the second.
    starts: Vec<(Var, Var)>,
}

/// A symbol's result, and for a reduction its operands and the later slots.
type Trace = Vec<(Var, Vec<Var>, Vec<Var>)>;

impl Vars {
    fn fresh(&mut self) -> Var {
        self.parents.add(Var(self.parents.len()))
    }

    fn root(&mut self, mut var: Var) -> Var {
        while self.parents[var] != var {
            self.parents[var] = self.parents[self.parents[var]];
            var = self.parents[var];
        }
        var
    }

    fn join(&mut self, a: Var, b: Var) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a] = b;
    }

    fn solve(mut self) -> IdVec<Var, Slot> {
        let roots: IdVec<Var, Var> = self.parents.ids().map(|var| self.root(var)).collect();
        let mut starts: Graph<Var> = IdVec::filled(Vec::new(), roots.len());
        self.starts.iter().for_each(|&(whole, first)| starts[roots[whole]].push(roots[first]));
        let marked = graph::reachable(&starts, self.marked.iter().map(|&var| roots[var]));
        let mut values: IdVec<Var, Option<TypeId>> = IdVec::filled(None, roots.len());
        self.values.iter().for_each(|&(var, ty)| values[roots[var]] = Some(ty));
        roots.iter().map(|&root| Slot { value: values[root], is_marked: marked[root] }).collect()
    }

    /// Runs a production on `stack`, noting what its reductions ask of each slot.
    fn trace(
        &mut self,
        checked: &Checked,
        ports: &IdVec<RuleId, (Vec<Var>, Var)>,
        symbols: &[Symbol],
        stack: &mut Vec<Var>,
    ) -> Trace {
        let mut trace = Trace::new();
        for &symbol in symbols {
            let (mut result, mut operands, mut later) = (self.fresh(), Vec::new(), Vec::new());
            match symbol {
                Symbol::Rule(rule) if checked.running.rules[rule].is_helper() => {
                    let (inputs, output) = &ports[rule];
                    let passed = stack.split_off(stack.len() - inputs.len());
                    passed.into_iter().zip(inputs).for_each(|(var, &input)| self.join(var, input));
                    result = *output;
                }
                Symbol::Reduce { id, over } => {
                    let reduction = &checked.model.reductions[id];
                    later = stack.split_off(stack.len() - over);
                    operands = stack.split_off(stack.len() - reduction.operands.len());
                    self.values.extend(
                        operands
                            .iter()
                            .zip(&reduction.operands)
                            .filter_map(|(&var, ty)| Some((var, (*ty)?))),
                    );
                    self.starts
                        .extend(operands.first().or(later.first()).map(|&first| (result, first)));
                    if reduction.needs_span() {
                        self.marked.extend(operands.first().into_iter().chain(later.first()));
                    }
                }
                _ => {}
            }
            stack.push(result);
            stack.extend(&later);
            trace.push((result, operands, later));
        }
        trace
    }
}

impl Plan {
    pub(crate) fn new(checked: &Checked, is_contextual: bool) -> Self {
        let rules = &checked.running.rules;
        let mut vars = Vars::default();
        let ports: IdVec<RuleId, (Vec<Var>, Var)> = rules
            .iter()
            .map(|rule| ((0..rule.inherits).map(|_| vars.fresh()).collect(), vars.fresh()))
            .collect();
        let mut traces: Vec<(Trace, Var)> = Vec::new();
        for (id, rule) in rules.entries() {
            for production in &rule.productions {
                let mut stack = ports[id].0.clone();
                let trace = vars.trace(checked, &ports, &production.symbols, &mut stack);
                if rule.is_helper() {
                    vars.join(stack[0], ports[id].1);
                } else {
                    vars.values.extend(rule.ty.map(|ty| (stack[0], ty)));
                }
                traces.push((trace, stack[0]));
            }
        }
        let slots = vars.solve();
        let all = |vars: &[Var]| vars.iter().map(|&var| slots[var]).collect::<Vec<Slot>>();
        let mut traces = traces.into_iter();
        let mut layouts: Interner<LayoutId, Layout> = Interner::default();
        let plans = rules.entries().map(|(id, rule)| {
            let productions =
                rule.productions.iter().zip(&mut traces).map(|(production, (trace, last))| {
                    let steps = production.symbols.iter().zip(trace).map(
                        |(&symbol, (result, operands, later))| match symbol {
                            Symbol::Token(token) => Step::Token(token, slots[result]),
                            Symbol::Rule(inner) if rules[inner].is_helper() => Step::Helper(inner),
                            Symbol::Rule(inner) => Step::Call(inner, slots[result]),
                            Symbol::Reduce { id, .. } => Step::Reduce(layouts.intern(Layout {
                                reduction: id,
                                operands: all(&operands),
                                later: all(&later),
                                result: slots[result],
                            })),
                        },
                    );
                    steps
                        .chain((!rule.is_helper() && slots[last].is_marked).then_some(Step::Unmark))
                        .collect()
                });
            let output = if rule.is_helper() {
                slots[ports[id].1]
            } else {
                Slot { value: rule.ty, is_marked: false }
            };
            let (edges, default) = choice(checked, id, is_contextual);
            RulePlan {
                productions: productions.collect(),
                edges,
                default,
                inputs: all(&ports[id].0),
                output,
            }
        });
        Self { rules: plans.collect(), layouts: layouts.values }
    }
}
