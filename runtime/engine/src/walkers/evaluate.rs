//! Running actions over a derivation in which some values may be lost.
//!
//! The evaluator keeps a slot for every symbol, which says what that symbol holds on the value stacks. A
//! slot is *lost* if recovery gave its rule up or its action failed. A reduction of a lost slot is lost too,
//! until a rule with `#[recover]` supplies a value.

use alloc::vec::Vec;
use core::ops::Range;

use crate::cursor::Gap;
use crate::derivation::transitions::Transitions;
use crate::derivation::{Derivation, Visitor};
use crate::error::{Error, message};
use crate::grammar::Job;
use crate::machine::tables::{Effect, Position, Reduction, RuleId, StackId, Symbol};
use crate::token::Token;
use crate::values::{AnyStack, Reductions, Values};

pub(crate) struct Evaluate<'a, P> {
    pub(crate) derivation: &'a Derivation,
    /// Gives the payload of a lexeme, by its index.
    pub(crate) payload: &'a mut dyn FnMut(usize) -> Option<P>,
    pub(crate) errors: &'a mut Vec<Error>,
    /// Whether the first action that fails is the last to run.
    pub(crate) stops: bool,
    /// Set if the driver has run the actions until one failed: how many `=>?` actions it ran, and the error.
    /// Up to that action the walk runs none again, and only works out what the value stacks hold.
    pub(crate) failure: Option<(usize, Error)>,
}

/// The start of a slot without a real token, and the stack of one without values. Options would make the
/// slot, which every symbol copies, larger.
const NO_START: usize = usize::MAX;
const NO_STACK: StackId = StackId::MAX;

#[derive(Clone, Copy)]
struct SlotInfo {
    /// The start of its first real token.
    start: usize,
    /// The end of the last real token up to and including this slot.
    end: usize,
    /// How many values on `stack` belong to it. An open list may have none.
    values: u32,
    stack: StackId,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Sound,
    /// A token that was not in the input. It does harm only if its value is read.
    Invented,
    Lost,
}

struct Evaluator<'a, 'b, P> {
    job: Evaluate<'a, P>,
    actions: &'b mut dyn Reductions<P>,
    /// The first slot belongs to no symbol. Its end is where the input starts.
    slots: Vec<SlotInfo>,
    /// The latest gap that is followed by a rule which can start with an empty span. See `Gap::move_empty`.
    lead: Gap,
    has_stopped: bool,
}

impl<P> Job<P> for Evaluate<'_, P> {
    // Inlining this would copy all the grammar's reductions into each caller.
    #[inline(never)]
    fn run<A: Values<P>>(self, actions: &mut A) -> bool {
        self.walk(actions)
    }
}

impl<P> Evaluate<'_, P> {
    /// Whether the entry point's value is now on its stack.
    #[inline(never)]
    fn walk(self, actions: &mut dyn Reductions<P>) -> bool {
        let derivation = self.derivation;
        let slots = alloc::vec![SlotInfo::empty(derivation.origin, State::Sound)];
        let uses_cache = self.failure.is_none() && derivation.walk_tables.leads.is_empty();
        let mut evaluator =
            Evaluator { job: self, actions, slots, lead: Gap::default(), has_stopped: false };
        let mut transitions = uses_cache.then(Transitions::new);
        derivation.walk(&mut evaluator, transitions.as_mut());
        !evaluator.has_stopped
            && evaluator.slots.last().is_some_and(|slot| slot.state == State::Sound)
    }
}

impl SlotInfo {
    #[inline]
    fn empty(end: usize, state: State) -> Self {
        Self { start: NO_START, end, values: 0, stack: NO_STACK, state }
    }

    #[inline]
    fn holding(self, stack: Option<StackId>, values: u32) -> Self {
        Self { values: stack.map_or(0, |_| values), stack: stack.unwrap_or(NO_STACK), ..self }
    }
}

impl<P> Visitor for Evaluator<'_, '_, P> {
    type Op = Symbol;

    fn compile(&mut self, symbol: Symbol) -> Option<Symbol> {
        Some(symbol)
    }

    #[inline(always)]
    fn run(&mut self, symbol: &Symbol, next: usize) {
        match *symbol {
            Symbol::Reduce(id, over) => self.reduce(
                id,
                &self.job.derivation.walk_tables.reductions[id as usize],
                over.into(),
            ),
            Symbol::Keep(token, stack) => self.matched(next - 1, Some((token, stack))),
            _ => self.matched(next - 1, None),
        }
    }

    fn arrive(&mut self, at: Position, lexeme: usize) {
        let Derivation { walk_tables, lexemes, .. } = self.job.derivation;
        if let Ok(index) = walk_tables.leads.binary_search_by_key(&at, |lead| lead.0)
            && walk_tables.leads[index].1.contains(walk_tables.sets, lexemes.tokens[lexeme])
        {
            self.lead = Gap { before: self.end(), start: lexemes.get(lexeme).start };
        }
    }

    fn finished(&mut self, at: Position, over: usize) {
        if self.job.failure.is_some()
            && self.job.derivation.walk_tables.unread.binary_search(&at).is_ok()
        {
            let index = self.slots.len() - 1 - over;
            self.slots[index] = self.slots[index].holding(None, 0);
        }
    }

    fn invented(&mut self, _: Token) {
        self.slots.push(SlotInfo::empty(self.end(), State::Invented));
    }

    fn gave_up(&mut self, rule: RuleId) {
        let written = self.job.derivation.walk_tables.rule(rule).written;
        let slot = self.fall_back(Some(written), SlotInfo::empty(self.end(), State::Lost));
        self.slots.push(slot);
    }

    /// A reduction that passes its only slot on changes nothing. That of a rule may need its `#[recover]`.
    fn ignores(reduction: &Reduction) -> bool {
        reduction.slots == 1 && reduction.effect == Effect::Gather && reduction.node.is_none()
    }
}

impl<P> Evaluator<'_, '_, P> {
    #[inline(always)]
    fn matched(&mut self, index: usize, kept: Option<(Token, StackId)>) {
        let derivation = self.job.derivation;
        let lexeme = derivation.lexemes.get(index);
        let end = if derivation.walk_tables.is_closing(lexeme) { self.end() } else { lexeme.end };
        let mut slot = SlotInfo { start: lexeme.start, ..SlotInfo::empty(end, State::Sound) };
        if !self.has_stopped
            && let Some((token, stack)) = kept
            && let Some(payload) = (self.job.payload)(index)
        {
            if self.job.failure.is_none() {
                self.actions.keep(token, payload);
            }
            slot = slot.holding(Some(stack), 1);
        }
        self.slots.push(slot);
    }

    #[inline(always)]
    fn reduce(&mut self, id: u32, reduction: &Reduction, over: usize) {
        if self.has_stopped {
            return;
        }
        debug_assert!(self.slots.len() > over + usize::from(reduction.slots));
        let last = self.slots.len() - over;
        let first = last - usize::from(reduction.slots);
        let mut result = SlotInfo::empty(self.slots[last - 1].end, State::Sound);
        let (mut count, mut holders, mut is_sound) = (0, 0, over == 0);
        for slot in self.slots[first..last].iter().rev() {
            result.start = if slot.start == NO_START { result.start } else { slot.start };
            (count, holders) = (count + slot.values, holders + u32::from(slot.stack != NO_STACK));
            is_sound &= slot.state == State::Sound;
        }
        if !is_sound || holders != reduction.reads.1 - reduction.reads.0 {
            return self.reduce_in_general(id, reduction, first..last, result);
        }
        result = self.produce(id, reduction, result, count);
        self.slots.truncate(first);
        self.slots.push(result);
    }

    #[inline]
    fn end(&self) -> usize {
        self.slots[self.slots.len() - 1].end
    }

    /// Makes the value of a reduction from the `count` values that it reads.
    #[inline(always)]
    fn produce(
        &mut self,
        id: u32,
        reduction: &Reduction,
        result: SlotInfo,
        count: u32,
    ) -> SlotInfo {
        if !reduction.effect.runs() {
            return result.holding(reduction.stack, count);
        }
        let span = self.lead.move_empty(result.start.min(result.end)..result.end);
        let outcome = match &mut self.job.failure {
            None => (self.actions.reduce(id, span.clone(), count as usize))
                .map_err(|error| message::action_failed(span, error)),
            Some((tries, _)) => {
                *tries -= usize::from(reduction.effect == Effect::Try);
                self.job
                    .failure
                    .take_if(|failure| failure.0 == 0)
                    .map_or(Ok(()), |failure| Err(failure.1))
            }
        };
        match outcome {
            Ok(()) => result.holding(reduction.stack, 1),
            Err(error) => {
                self.job.errors.push(error);
                self.has_stopped = self.job.stops;
                self.fall_back(reduction.node, SlotInfo { state: State::Lost, ..result })
            }
        }
    }

    /// The slow case of `reduce`: the reduction was put off, an operand is not sound, or a value is not read.
    #[inline(never)]
    fn reduce_in_general(
        &mut self,
        id: u32,
        reduction: &Reduction,
        own: Range<usize>,
        mut result: SlotInfo,
    ) {
        let reads = reduction.reads.of(self.job.derivation.walk_tables.operands);
        let operands = &self.slots[own.clone()];
        let is_lost = operands.iter().any(|slot| slot.state == State::Lost)
            || reads.iter().any(|&index| operands[usize::from(index)].state != State::Sound);
        let mut count = 0;
        for index in own.clone() {
            let SlotInfo { stack, values, .. } = self.slots[index];
            if values > 0 && (is_lost || !reads.contains(&((index - own.start) as u16))) {
                let above = self.held(stack, index + 1);
                self.shuffle(stack, |stack| stack.discard(values as usize, above));
                self.slots[index].values = 0;
            } else {
                count += values;
            }
        }
        let is_new = is_lost || reduction.effect.runs();
        if is_lost {
            result = self.fall_back(reduction.node, SlotInfo { state: State::Lost, ..result });
        } else {
            if is_new {
                self.lift_to_top(own.clone());
            }
            result = self.produce(id, reduction, result, count);
        }
        let later = self.held(result.stack, own.end);
        if is_new && result.values > 0 && later > 0 {
            // The new value belongs under those of the later slots.
            self.shuffle(result.stack, |stack| stack.lift(later, 1));
        }
        self.slots.splice(own, [result]);
    }

    /// Moves the values of the slots `own` to the tops of their stacks, over those of later slots.
    fn lift_to_top(&mut self, own: Range<usize>) {
        if self.slots[own.end..].iter().all(|slot| slot.values == 0) {
            return;
        }
        for index in own.clone() {
            let SlotInfo { stack, values, .. } = self.slots[index];
            if values > 0 {
                let lifted = self.held(stack, own.start) - self.held(stack, index);
                let above = self.held(stack, index + 1) + lifted;
                self.shuffle(stack, |stack| stack.lift(values as usize, above));
            }
        }
    }

    #[cold]
    fn fall_back(&mut self, rule: Option<RuleId>, lost: SlotInfo) -> SlotInfo {
        match rule.map(|rule| (rule, self.job.derivation.walk_tables.rule(rule))) {
            Some((rule, data)) if data.recovers && !self.has_stopped => {
                self.actions.fall_back(rule);
                SlotInfo { state: State::Sound, ..lost }.holding(data.stack, 1)
            }
            _ => lost,
        }
    }

    /// How many values the slots from `first` on have on `stack`.
    fn held(&self, stack: StackId, first: usize) -> usize {
        let slots = self.slots[first..].iter().filter(|slot| slot.stack == stack);
        slots.map(|slot| slot.values as usize).sum()
    }

    fn shuffle(&mut self, stack: StackId, change: impl FnOnce(&mut dyn AnyStack)) {
        if self.job.failure.is_none()
            && let Some(stack) = self.actions.stack(stack)
        {
            change(stack);
        }
    }
}
