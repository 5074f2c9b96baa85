//! The exact instructions of each production. Both forms of parser are emitted from this plan, which is
//! why they run the same actions on the same input.
//!
//! A slot holds a value, or is *marked* with where it starts, only if some reduction may ask for that.
//! Slots flow into and out of helpers, so this is known only once all productions have been traced.

use super::defaults::choice;
use super::leads;
pub(crate) use super::slots::Slot;
use super::slots::{Needs, Var};
use crate::analysed::Analysed;
use crate::analysis::choices::Edges;
use crate::catalog::{Catalog, Reduction, ReductionId};
use crate::grammar::{Rule, RuleId, Symbol};
use crate::token_set::{TokenId, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::index::{IdVec, Interner, id};
use crate::util::map::Map;

id! {
    /// A [`PlacedReduction`].
    PlacedId
}

id! {
    /// The tokens of a [lead](leads).
    LeadId
}

/// The place before one symbol of a production, like the dot of an LR item.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Dot {
    pub(crate) rule: RuleId,
    pub(crate) production: usize,
    pub(crate) index: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    Token(TokenId, Slot),
    /// The caller marks the slot, and drops a value that nothing reads.
    Call(RuleId, Slot),
    /// A helper takes over its inputs, and fills its output itself.
    Helper(RuleId),
    Reduce(PlacedId),
    /// Drops the mark of a written rule's result, since the caller makes its own.
    Unmark,
}

/// A reduction, with the slots as they are where it runs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PlacedReduction {
    pub(crate) reduction: ReductionId,
    pub(crate) operands: Vec<Slot>,
    /// The slots on top of the operands, if factoring has put the reduction off.
    pub(crate) later: Vec<Slot>,
    pub(crate) result: Slot,
}

#[derive(Default)]
pub(crate) struct RulePlan {
    pub(crate) productions: Vec<Vec<Instruction>>,
    /// The rule's choice, without the edges that lead to `default`.
    pub(crate) edges: Edges,
    /// The production for a token that no edge has.
    pub(crate) default: Option<usize>,
    /// The slots that a helper takes over from the rule that uses it.
    pub(crate) inputs: Vec<Slot>,
    pub(crate) output: Slot,
}

pub(crate) struct Plan {
    pub(crate) rules: IdVec<RuleId, RulePlan>,
    pub(crate) placed: IdVec<PlacedId, PlacedReduction>,
    pub(crate) lead_tokens: IdVec<LeadId, TokenSet>,
    /// The lead to run before an instruction.
    pub(crate) leads: Map<Dot, LeadId>,
}

impl PlacedReduction {
    /// Whether the value stacks stay as they are: the values that it reads are its result, and it drops none.
    pub(crate) fn leaves_values(&self, catalog: &Catalog) -> bool {
        let reduction = &catalog.reductions[self.reduction];
        let all_read =
            self.operands.iter().zip(&reduction.operands).all(|(slot, read)| slot.value == *read);
        reduction.only_gathers()
            && all_read
            && self.result.value == reduction.result
            && (!self.operands.is_empty() || reduction.result.is_none())
    }

    /// Whether the marks stay as they are too, so that the reduction needs no code.
    pub(crate) fn changes_nothing(&self, catalog: &Catalog) -> bool {
        let mut marks = self.operands.iter().map(|slot| slot.is_marked);
        self.leaves_values(catalog)
            && marks.next().unwrap_or(false) == self.result.is_marked
            && !marks.any(|is_marked| is_marked)
    }
}

/// The slots that a helper takes and leaves. Unused for a written rule, whose callers mark and drop for it.
struct Ports {
    inputs: Vec<Var>,
    output: Var,
}

/// What one symbol does to the slots. Only a reduction has operands, and later slots over them.
struct Effect {
    result: Var,
    operands: Vec<Var>,
    later: Vec<Var>,
}

/// A production with a variable for each of its slots.
struct Traced {
    /// One for each symbol.
    effects: Vec<Effect>,
    /// The one slot that is left at its end.
    result: Var,
}

/// Runs each production on variables, and notes what its reductions ask of them.
struct Tracer<'a> {
    analysed: &'a Analysed,
    ports: IdVec<RuleId, Ports>,
    leads: Map<ReductionId, TokenSet>,
    needs: Needs,
}

impl<'a> Tracer<'a> {
    fn new(analysed: &'a Analysed) -> Self {
        let mut needs = Needs::default();
        let ports = analysed.running.rules.iter().map(|rule| Ports {
            inputs: (0..rule.inherits).map(|_| needs.fresh()).into_vec(),
            output: needs.fresh(),
        });
        Self { analysed, ports: ports.collect(), leads: leads::find(analysed), needs }
    }

    fn production(&mut self, id: RuleId, symbols: &[Symbol]) -> Traced {
        let mut stack = self.ports[id].inputs.clone();
        let effects = symbols.iter().map(|&symbol| self.symbol(symbol, &mut stack)).into_vec();
        let (rule, result) = (&self.analysed.running.rules[id], stack[0]);
        if rule.is_helper() {
            self.needs.join(result, self.ports[id].output);
        } else if let Some(ty) = rule.ty {
            self.needs.read(result, ty);
        }
        Traced { effects, result }
    }

    fn symbol(&mut self, symbol: Symbol, stack: &mut Vec<Var>) -> Effect {
        let mut effect =
            Effect { result: self.needs.fresh(), operands: Vec::new(), later: Vec::new() };
        match symbol {
            Symbol::Rule(rule) if self.analysed.running.rules[rule].is_helper() => {
                let Ports { inputs, output } = &self.ports[rule];
                let passed = stack.split_off(stack.len() - inputs.len());
                for (var, &input) in passed.into_iter().zip(inputs) {
                    self.needs.join(var, input);
                }
                effect.result = *output;
            }
            Symbol::Reduce { id, over } => {
                let reduction = &self.analysed.catalog.reductions[id];
                effect.later = stack.split_off(stack.len() - over);
                effect.operands = stack.split_off(stack.len() - reduction.operands.len());
                self.ask(reduction, &effect);
                if let Some(tokens) = self.leads.get(&id) {
                    self.needs.lead(effect.result, tokens.clone());
                }
            }
            Symbol::Token(_) | Symbol::Rule(_) => {}
        }
        stack.push(effect.result);
        stack.extend(&effect.later);
        effect
    }

    /// Notes what a reduction needs of its slots. Its span runs from the start of the first operand to the
    /// start of the first later slot.
    fn ask(&mut self, reduction: &Reduction, Effect { result, operands, later }: &Effect) {
        for (&var, ty) in operands.iter().zip(&reduction.operands) {
            if let Some(ty) = *ty {
                self.needs.read(var, ty);
            }
        }
        if let Some(&first) = operands.first().or(later.first()) {
            self.needs.starts_with(*result, first);
        }
        if reduction.needs_span() {
            for &first in operands.first().into_iter().chain(later.first()) {
                self.needs.mark(first);
            }
        }
    }
}

/// Turns traced productions into instructions, once every variable has its slot.
struct Planner<'a> {
    analysed: &'a Analysed,
    slots: IdVec<Var, Slot>,
    placed: Interner<PlacedId, PlacedReduction>,
}

impl Planner<'_> {
    fn slots(&self, vars: &[Var]) -> Vec<Slot> {
        vars.iter().map(|&var| self.slots[var]).into_vec()
    }

    /// One instruction for each symbol, and perhaps an `Unmark` after them.
    fn production(&mut self, rule: &Rule, symbols: &[Symbol], traced: &Traced) -> Vec<Instruction> {
        let pairs = symbols.iter().zip(&traced.effects);
        let mut all: Vec<_> =
            pairs.map(|(&symbol, effect)| self.instruction(symbol, effect)).into_vec();
        if !rule.is_helper() && self.slots[traced.result].is_marked {
            all.push(Instruction::Unmark);
        }
        all
    }

    fn instruction(&mut self, symbol: Symbol, effect: &Effect) -> Instruction {
        let result = self.slots[effect.result];
        match symbol {
            Symbol::Token(token) => Instruction::Token(token, result),
            Symbol::Rule(rule) if self.analysed.running.rules[rule].is_helper() => {
                Instruction::Helper(rule)
            }
            Symbol::Rule(rule) => Instruction::Call(rule, result),
            Symbol::Reduce { id, .. } => {
                let (operands, later) = (self.slots(&effect.operands), self.slots(&effect.later));
                Instruction::Reduce(self.placed.intern(PlacedReduction {
                    reduction: id,
                    operands,
                    later,
                    result,
                }))
            }
        }
    }
}

impl Plan {
    pub(crate) fn new(analysed: &Analysed, is_contextual: bool) -> Self {
        let (rules, mut tracer) = (&analysed.running.rules, Tracer::new(analysed));
        let mut traced: IdVec<RuleId, Vec<Traced>> = IdVec::default();
        for (id, rule) in rules.entries() {
            traced.add(
                rule.productions.iter().map(|one| tracer.production(id, &one.symbols)).into_vec(),
            );
        }
        let Tracer { ports, needs, .. } = tracer;
        let (slots, lead_sets) = needs.solve();
        let mut planner = Planner { analysed, slots, placed: Interner::default() };
        let (mut leads, mut lead_tokens) = (Map::default(), Interner::default());
        let mut plans = IdVec::default();
        for (id, rule) in rules.entries() {
            let pairs = rule.productions.iter().zip(&traced[id]);
            let productions = pairs
                .map(|(one, traced)| planner.production(rule, &one.symbols, traced))
                .into_vec();
            for (production, one) in rule.productions.iter().enumerate() {
                for (index, effect) in traced[id][production].effects.iter().enumerate() {
                    // A lead goes before the symbol that starts a slot. A helper's slot starts inside the
                    // helper, and a reduction's with the first slot that it takes or waits under.
                    let starts_slot = match one.symbols[index] {
                        Symbol::Rule(inner) => !rules[inner].is_helper(),
                        Symbol::Reduce { over, .. } => over == 0 && effect.operands.is_empty(),
                        Symbol::Token(_) => true,
                    };
                    let tokens = &lead_sets[effect.result];
                    if starts_slot && !tokens.is_empty() {
                        let dot = Dot { rule: id, production, index };
                        leads.insert(dot, lead_tokens.intern(tokens.clone()));
                    }
                }
            }
            let output = if rule.is_helper() {
                planner.slots[ports[id].output]
            } else {
                Slot { value: rule.ty, is_marked: false }
            };
            let (edges, default) = choice(analysed, id, is_contextual);
            plans.add(RulePlan {
                productions,
                edges,
                default,
                inputs: planner.slots(&ports[id].inputs),
                output,
            });
        }
        Self { rules: plans, placed: planner.placed.values, lead_tokens: lead_tokens.values, leads }
    }
}
