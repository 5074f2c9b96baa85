//! The code of one cell's steps on the value stacks. A value stays in a local until the cell ends,
//! so one that is made and used in the same cell never touches a stack.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::names::field;
use super::{Emitter, local};
use crate::catalog::{ReductionKind, TypeId};
use crate::tables::fused::Op;
use crate::tables::plan::{PlacedReduction, Plan, Slot};
use crate::util::lean::{Lean, PushAll};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Store {
    Values(TypeId),
    /// Where each open list starts on the stack of its elements.
    Lists,
    Places,
}

struct Steps<'a> {
    emitter: &'a Emitter<'a>,
    code: TokenStream,
    /// The locals that belong on top of their stacks, bottom first.
    pending: Vec<(Store, Ident)>,
    locals: usize,
    has_shifted: bool,
}

/// A slot that has been taken off the stacks.
struct Held {
    value: Option<(Store, Ident)>,
    place: Option<Ident>,
}

pub(super) fn code(emitter: &Emitter<'_>, plan: &Plan, ops: &[Op]) -> TokenStream {
    let mut steps = Steps {
        emitter,
        code: TokenStream::new(),
        pending: Vec::new(),
        locals: 0,
        has_shifted: false,
    };
    let source = local("source");
    for &op in ops {
        match op {
            Op::Mark => steps.push(Store::Places, quote!(#source.gap())),
            Op::Unmark => drop(steps.pop(Store::Places)),
            Op::Lead(_) => steps.code.extend(quote!(self.lead = #source.gap();)),
            Op::Shifted => steps.has_shifted = true,
            Op::Take(token, ty) => {
                steps.push(Store::Values(ty), emitter.token_value(token, quote!(#source.take())))
            }
            Op::Drop(ty) => drop(steps.pop(Store::Values(ty))),
            Op::Reduce(placed) => steps.reduce(plan, &plan.placed[placed]),
        }
    }
    steps.flush(|_| true);
    steps.code
}

impl Steps<'_> {
    fn reduce(&mut self, plan: &Plan, placed: &PlacedReduction) {
        let catalog = &self.emitter.analysed.catalog;
        let reduction = &catalog.reductions[placed.reduction];
        let source = local("source");
        let moves_values = !placed.leaves_values(catalog);
        let later = self.take(&placed.later, moves_values);
        let operands = self.take(&placed.operands, moves_values);
        let place = |held: &[Held]| held.first().and_then(|held| held.place.clone());
        let end = match place(&later) {
            Some(later) => quote!(#later.before),
            None if self.has_shifted => quote!(#source.after()),
            None => quote!(#source.before()),
        };
        let span = span(plan, placed, place(&operands), &end);
        let values: Vec<Option<Ident>> =
            operands.iter().map(|held| Some(held.value.clone()?.1)).into_vec();
        let read = || {
            operands
                .iter()
                .zip(&reduction.operands)
                .filter(|(_, read)| read.is_some())
                .filter_map(|(held, _)| held.value.clone())
        };
        let list = |ty: Option<TypeId>| ty.and_then(|ty| catalog.types.element(ty));
        match (
            &reduction.kind,
            list(reduction.result).or(list(reduction.operands.first().copied().flatten())),
        ) {
            _ if !moves_values => {}
            (ReductionKind::NewList, Some(element)) => {
                self.flush(|store| store == Store::Values(element));
                let stack = field(element);
                self.push(Store::Lists, quote!(self.#stack.mark()));
            }
            (ReductionKind::CloseList, Some(element)) => {
                self.flush(|store| store == Store::Values(element));
                let (stack, mark) = (field(element), &values[0]);
                self.produce(placed.result, quote!(self.#stack.collect(#mark)));
            }
            _ if reduction.only_gathers() => {
                self.pending.push_all(read().filter(|_| placed.result.value.is_some()))
            }
            _ => {
                // `recover` goes on after a failure, with the values that are on the stacks.
                let held =
                    self.pending.iter().chain(later.iter().filter_map(|held| held.value.as_ref()));
                let pushes = held
                    .filter(|held| matches!(held.0, Store::Values(_)))
                    .map(|(store, value)| push(self.emitter, *store, value));
                let (context, pushes) = (
                    quote!(&mut self.context),
                    pushes.filter(|_| reduction.is_fallible()).collect(),
                );
                let value = self.emitter.reduce_or_stop(
                    placed.reduction,
                    &values,
                    &span,
                    &context,
                    &pushes,
                );
                self.code.extend(reduction.is_fallible().then(|| quote!(self.tries += 1;)));
                self.produce(placed.result, value);
            }
        }
        if placed.result.is_marked {
            let start = place(&operands).or(place(&later));
            self.push(Store::Places, start.map_or(quote!(#source.gap()), |start| quote!(#start)));
        }
        for held in later {
            self.pending.push_all(
                held.value.into_iter().chain(held.place.map(|place| (Store::Places, place))),
            );
        }
    }

    fn take(&mut self, slots: &[Slot], with_values: bool) -> Vec<Held> {
        let types = &self.emitter.analysed.catalog.types;
        let mut held: Vec<Held> = slots
            .iter()
            .rev()
            .map(|slot| {
                let store = slot.value.filter(|_| with_values).map(|ty| {
                    if types.element(ty).is_some() { Store::Lists } else { Store::Values(ty) }
                });
                Held {
                    value: store.map(|store| (store, self.pop(store))),
                    place: slot.is_marked.then(|| self.pop(Store::Places)),
                }
            })
            .into_vec();
        held.reverse();
        held
    }

    fn produce(&mut self, slot: Slot, value: TokenStream) {
        match slot.value {
            Some(ty) => self.push(Store::Values(ty), value),
            None => self.code.extend(quote!(let _ = #value;)),
        }
    }

    fn push(&mut self, store: Store, value: TokenStream) {
        let name = self.bind(value);
        self.pending.push((store, name));
    }

    fn pop(&mut self, store: Store) -> Ident {
        match self.pending.iter().rposition(|pending| pending.0 == store) {
            Some(index) => self.pending.remove(index).1,
            None => {
                let stack = stack(store);
                self.bind(quote!(self.#stack.pop()))
            }
        }
    }

    fn flush(&mut self, is_due: impl Fn(Store) -> bool) {
        for (store, value) in self.pending.extract_if(.., |pending| is_due(pending.0)) {
            self.code.extend(push(self.emitter, store, &value));
        }
    }

    fn bind(&mut self, value: TokenStream) -> Ident {
        self.locals += 1;
        let name = local(&format!("v{}", self.locals));
        self.code.extend(quote!(let #name = #value;));
        name
    }
}

/// The span of a reduction, in either form of parser. `start` is the gap before its first operand.
pub(super) fn span(
    plan: &Plan,
    placed: &PlacedReduction,
    start: Option<Ident>,
    end: &TokenStream,
) -> TokenStream {
    let span = start.map_or(quote!(#end..#end), |start| quote!(#start.until(#end)));
    if plan.lead_tokens.is_empty() || !placed.later.is_empty() {
        return span;
    }
    quote!(self.lead.move_empty(#span))
}

fn push(emitter: &Emitter<'_>, store: Store, value: &Ident) -> TokenStream {
    let stack = stack(store);
    match store {
        Store::Values(_) if !emitter.is_for_speed => quote!(self.#stack.push_by_call(#value);),
        _ => quote!(self.#stack.push(#value);),
    }
}

fn stack(store: Store) -> Ident {
    match store {
        Store::Values(ty) => field(ty),
        Store::Lists => format_ident!("lists"),
        Store::Places => format_ident!("places"),
    }
}
