//! The code of one cell's steps on the value stacks. A value stays in a local until the cell ends,
//! so one that is made and used in the same cell never touches a stack.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::slots::{Locals, Taken};
use super::{Emitter, local};
use crate::catalog::{ReductionKind, TypeId};
use crate::tables::fused::Op;
use crate::tables::plan::{PlacedReduction, Plan, Slot};
use crate::util::collect::IntoVec;

/// One of the stacks in `__Values`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Store {
    Values(TypeId),
    /// Where each open list starts on the stack of its elements.
    Lists,
    /// Where each marked slot starts.
    Starts,
}

struct Steps<'a> {
    emitter: &'a Emitter<'a>,
    code: TokenStream,
    /// The locals that belong on top of their stacks, bottom first.
    pending: Vec<(Store, Ident)>,
    locals: usize,
    /// Whether the steps so far count the current token as matched.
    has_shifted: bool,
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
            Op::Mark => steps.push(Store::Starts, quote!(#source.gap())),
            Op::Unmark => drop(steps.pop(Store::Starts)),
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
        let taken = Taken { operands: self.take(&placed.operands, moves_values), later };
        let values = taken.values();
        // The type of the elements, if the reduction opens or closes a list.
        let element = |ty: Option<TypeId>| catalog.types.element(ty?);
        let element =
            element(reduction.result).or(element(reduction.operands.first().copied().flatten()));
        match (&reduction.kind, element) {
            _ if !moves_values => {}
            (ReductionKind::NewList, Some(element)) => {
                self.flush(|store| store == Store::Values(element));
                let stack = self.emitter.names.stack(element);
                self.push(Store::Lists, quote!(self.#stack.mark()));
            }
            (ReductionKind::CloseList, Some(element)) => {
                self.flush(|store| store == Store::Values(element));
                let (stack, mark) = (self.emitter.names.stack(element), &values[0]);
                self.produce(placed.result, quote!(self.#stack.collect(#mark)));
            }
            _ if reduction.only_gathers() => {
                for (index, read) in reduction.operands.iter().enumerate() {
                    if read.is_some() && placed.result.value.is_some() {
                        self.pending
                            .extend(self.stored(placed.operands[index], &taken.operands[index]));
                    }
                }
            }
            _ => {
                let mut before_stop = TokenStream::new();
                if reduction.is_fallible() {
                    self.code.extend(quote!(self.tries += 1;));
                    // `recover` goes on after a failure, and needs all values to be on their stacks.
                    let later = placed.later.iter().zip(&taken.later);
                    let later = later.filter_map(|(&slot, locals)| self.stored(slot, locals));
                    for (store, value) in self.pending.iter().cloned().chain(later) {
                        if let Store::Values(_) = store {
                            before_stop.extend(push(self.emitter, store, &value));
                        }
                    }
                }
                let last_end = if self.has_shifted {
                    quote!(#source.after())
                } else {
                    quote!(#source.before())
                };
                let (span, context) = (taken.span(plan, last_end), quote!(&mut self.context));
                let value = self.emitter.reduce_or_stop(
                    placed.reduction,
                    &values,
                    &span,
                    &context,
                    &before_stop,
                );
                self.produce(placed.result, value);
            }
        }
        if placed.result.is_marked {
            let start = taken.start().map_or(quote!(#source.gap()), |start| quote!(#start));
            self.push(Store::Starts, start);
        }
        for (&slot, locals) in placed.later.iter().zip(taken.later) {
            self.pending.extend(self.stored(slot, &locals));
            self.pending.extend(locals.start.map(|start| (Store::Starts, start)));
        }
    }

    /// Pops the marks of some slots into locals, and their values too if `with_values`.
    fn take(&mut self, slots: &[Slot], with_values: bool) -> Vec<Locals> {
        let mut taken = slots.iter().map(|_| Locals::default()).into_vec();
        for (slot, locals) in slots.iter().zip(&mut taken).rev() {
            if with_values {
                locals.value = slot.value.map(|ty| self.pop(self.store(ty)));
            }
            locals.start = slot.is_marked.then(|| self.pop(Store::Starts));
        }
        taken
    }

    /// The local with a slot's value, and the stack on which that value belongs.
    fn stored(&self, slot: Slot, locals: &Locals) -> Option<(Store, Ident)> {
        Some((self.store(slot.value?), locals.value.clone()?))
    }

    fn store(&self, ty: TypeId) -> Store {
        match self.emitter.analysed.catalog.types.element(ty) {
            Some(_) => Store::Lists,
            None => Store::Values(ty),
        }
    }

    /// Evaluates `value`, and keeps it if the slot holds one.
    fn produce(&mut self, slot: Slot, value: TokenStream) {
        match slot.value {
            Some(ty) => self.push(Store::Values(ty), value),
            None => self.code.extend(quote!(let _ = #value;)),
        }
    }

    fn push(&mut self, store: Store, value: TokenStream) {
        let name = self.bind(store, value);
        self.pending.push((store, name));
    }

    fn pop(&mut self, store: Store) -> Ident {
        match self.pending.iter().rposition(|pending| pending.0 == store) {
            Some(index) => self.pending.remove(index).1,
            None => {
                let stack = stack(self.emitter, store);
                self.bind(store, quote!(self.#stack.pop()))
            }
        }
    }

    /// Pushes the pending locals of some stacks.
    fn flush(&mut self, is_due: impl Fn(Store) -> bool) {
        for (store, value) in self.pending.extract_if(.., |pending| is_due(pending.0)) {
            self.code.extend(push(self.emitter, store, &value));
        }
    }

    fn bind(&mut self, store: Store, value: TokenStream) -> Ident {
        self.locals += 1;
        let stem = match store {
            Store::Values(ty) => &self.emitter.names.values[ty],
            Store::Lists => "list",
            Store::Starts => "start",
        };
        let name = local(&format!("{stem}_{}", self.locals));
        self.code.extend(quote!(let #name = #value;));
        name
    }
}

fn push(emitter: &Emitter<'_>, store: Store, value: &Ident) -> TokenStream {
    let stack = stack(emitter, store);
    match store {
        Store::Values(_) if !emitter.is_for_speed => quote!(self.#stack.push_by_call(#value);),
        _ => quote!(self.#stack.push(#value);),
    }
}

fn stack(emitter: &Emitter<'_>, store: Store) -> Ident {
    match store {
        Store::Values(ty) => emitter.names.stack(ty),
        Store::Lists => format_ident!("lists"),
        Store::Starts => format_ident!("starts"),
    }
}
