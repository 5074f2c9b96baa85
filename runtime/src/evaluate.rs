//! Running actions over a derivation in which some values may be lost.
//!
//! A shadow stack has a slot for every symbol, and says what each slot holds on the value stacks.
//! A reduction that needs a lost slot is lost too, until a rule with `#[recover]` replaces it.

use alloc::vec::Vec;

use crate::cursor::Place;
use crate::derivation::{Derivation, Event};
use crate::driver::actions::Actions;
use crate::driver::stack::Shuffle;
use crate::error::{Error, message};
use crate::grammar::Job;
use crate::syntax::{Effect, Extras, Reduction, RuleId, StackId};

pub(crate) struct Evaluate<'a, P> {
    pub(crate) derivation: &'a Derivation,
    pub(crate) extras: &'static Extras,
    /// The payload of a lexeme, by its index.
    pub(crate) payload: &'a mut dyn FnMut(usize) -> Option<P>,
    pub(crate) errors: &'a mut Vec<Error>,
}

#[derive(Clone, Copy)]
struct Slot {
    state: State,
    /// A stack, and how many of its values belong to this slot.
    values: Option<(StackId, usize)>,
    /// The start of its first real token.
    start: Option<usize>,
    /// The end of the last real token up to and including this slot.
    end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Sound,
    /// A token that was not in the input. It does harm only if its value is read.
    Invented,
    Lost,
}

struct Evaluator<'a, 'b, P, A> {
    job: &'a mut Evaluate<'b, P>,
    actions: &'a mut A,
    /// The first slot is no symbol's; it only has an end.
    slots: Vec<Slot>,
}

impl<P> Job<P> for Evaluate<'_, P> {
    fn run<A: Actions<P>>(mut self, actions: &mut A) -> bool {
        let derivation = self.derivation;
        let origin =
            Slot { state: State::Sound, values: None, start: None, end: derivation.origin };
        let mut evaluator = Evaluator { job: &mut self, actions, slots: alloc::vec![origin] };
        derivation.walk(|event| evaluator.visit(event));
        evaluator.slots.last().is_some_and(|slot| slot.state == State::Sound)
    }
}

impl<P, A: Actions<P>> Evaluator<'_, '_, P, A> {
    fn visit(&mut self, event: Event) {
        let end = self.slots[self.slots.len() - 1].end;
        let absent = |state: State| Slot { state, values: None, start: None, end };
        match event {
            Event::Match(index, kept) => {
                let lexeme = self.job.derivation.lexemes[index];
                let end = if self.job.derivation.is_closing(lexeme) { end } else { lexeme.end };
                let values = kept.and_then(|(token, stack)| {
                    self.actions.keep(token, (self.job.payload)(index)?);
                    Some((stack, 1))
                });
                self.slots.push(Slot {
                    state: State::Sound,
                    values,
                    start: Some(lexeme.start),
                    end,
                });
            }
            Event::Invent(_) => self.slots.push(absent(State::Invented)),
            Event::GiveUp(rule) => {
                let slot =
                    self.fall_back(Some(self.job.extras.rule(rule).written), absent(State::Lost));
                self.slots.push(slot);
            }
            Event::Reduce(id, over) => self.reduce(id, over),
            Event::Predict(_) | Event::Skip(_) | Event::Error(_) => {}
        }
    }

    fn reduce(&mut self, id: u32, over: usize) {
        let extras = self.job.extras;
        let reduction: &Reduction = &extras.reductions[id as usize];
        let reads = reduction.reads.of(extras.operands);
        let last = self.slots.len() - over;
        let first = last - usize::from(reduction.slots);
        let operands = &self.slots[first..last];
        let lost = operands.iter().any(|slot| slot.state == State::Lost)
            || reads.iter().any(|&index| operands[usize::from(index)].state != State::Sound);
        let start = operands.iter().find_map(|slot| slot.start);
        let mut result =
            Slot { state: State::Sound, values: None, start, end: self.slots[last - 1].end };

        let mut count = 0;
        for index in first..last {
            let Some((stack, values)) = self.slots[index].values else { continue };
            if lost || !reads.contains(&((index - first) as u16)) {
                let above = self.held(stack, index + 1);
                self.shuffle(stack, |stack| stack.discard(values, above));
                self.slots[index].values = None;
            } else {
                count += values;
            }
        }
        match reduction.effect {
            _ if lost => result.state = State::Lost,
            Effect::Nothing => {}
            Effect::Gather => result.values = reduction.stack.map(|stack| (stack, count)),
            Effect::Run => {
                self.uncover(first, last);
                let place = Place { before: result.end, start: start.unwrap_or(result.end) };
                let span = place.until(result.end);
                match self.actions.reduce(id, span.clone(), count) {
                    Ok(()) => result.values = reduction.stack.map(|stack| (stack, 1)),
                    Err(error) => {
                        self.job.errors.push(message::action_failed(span, error));
                        result.state = State::Lost;
                    }
                }
            }
        }
        let pushed = result.state == State::Lost || reduction.effect == Effect::Run;
        let result = self.fall_back(reduction.node, result);
        if let Some((stack, values)) = result.values.filter(|_| pushed && over > 0) {
            // The new value belongs under those of the later slots.
            let later = self.held(stack, last);
            self.shuffle(stack, |stack| stack.lift(later, values));
        }
        self.slots.splice(first..last, [result]);
    }

    /// Lifts the values of the slots `first..last` over those of later slots.
    fn uncover(&mut self, first: usize, last: usize) {
        if last == self.slots.len() {
            return;
        }
        for index in first..last {
            if let Some((stack, values)) = self.slots[index].values {
                let lifted: usize = self.held(stack, first) - self.held(stack, index);
                let above = self.held(stack, index + 1) + lifted;
                self.shuffle(stack, |stack| stack.lift(values, above));
            }
        }
    }

    fn fall_back(&mut self, rule: Option<RuleId>, slot: Slot) -> Slot {
        match rule.map(|rule| (rule, self.job.extras.rule(rule))) {
            Some((rule, data)) if data.recovers && slot.state == State::Lost => {
                self.actions.fall_back(rule);
                Slot { state: State::Sound, values: data.stack.map(|stack| (stack, 1)), ..slot }
            }
            _ => slot,
        }
    }

    /// How many values the slots from `first` on have on `stack`.
    fn held(&self, stack: StackId, first: usize) -> usize {
        let values = self.slots[first..].iter().filter_map(|slot| slot.values);
        values.filter(|held| held.0 == stack).map(|held| held.1).sum()
    }

    fn shuffle(&mut self, stack: StackId, change: impl FnOnce(&mut dyn Shuffle)) {
        if let Some(stack) = self.actions.stack(stack) {
            change(stack);
        }
    }
}
