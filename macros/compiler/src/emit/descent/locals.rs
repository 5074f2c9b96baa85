//! The locals and labels of a generated function: their names, and their patterns and types.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use crate::emit::slots::Locals;
use crate::emit::types::lifetime;
use crate::emit::{Emitter, local};
use crate::tables::plan::Slot;
use crate::util::collect::{IntoVec, PushAll};

pub(super) struct Scope<'a> {
    pub(super) emitter: &'a Emitter<'a>,
    /// False for `check`, whose slots have no locals.
    pub(super) with_values: bool,
    /// How many locals and labels the current function has. It numbers them.
    pub(super) count: usize,
}

impl Scope<'_> {
    pub(super) fn fresh(&mut self, slot: Slot) -> Locals {
        let names = &self.emitter.names;
        self.named(slot, slot.value.map_or("part", |ty| &names.values[ty]))
    }

    /// New locals for a slot.
    pub(super) fn named(&mut self, slot: Slot, stem: &str) -> Locals {
        self.count += 1;
        if !self.with_values {
            return Locals::default();
        }
        let number = self.count;
        Locals {
            value: slot.value.map(|_| local(&format!("{stem}_{number}"))),
            start: slot.is_marked.then(|| local(&format!("{stem}_{number}_start"))),
        }
    }

    pub(super) fn fresh_all(&mut self, slots: &[Slot]) -> Vec<Locals> {
        slots.iter().map(|&slot| self.fresh(slot)).into_vec()
    }

    pub(super) fn label(&mut self, stem: &str) -> TokenStream {
        self.count += 1;
        lifetime(&local(&format!("{stem}_{}", self.count)))
    }

    /// The type of the locals of some slots.
    pub(super) fn types(&self, slots: &[Slot]) -> TokenStream {
        if !self.with_values {
            return quote!(());
        }
        let mut types = Vec::new();
        for slot in slots {
            types.push_all(slot.value.map(|ty| self.emitter.ty(ty)));
            if slot.is_marked {
                types.push(quote!(__foresee::Gap));
            }
        }
        tuple(types)
    }
}

/// A tuple, unless there is exactly one item.
pub(super) fn tuple<T: ToTokens>(items: Vec<T>) -> TokenStream {
    if let [only] = &items[..] { quote!(#only) } else { quote!((#(#items),*)) }
}

pub(super) fn parts(held: &[Locals]) -> Vec<&Ident> {
    held.iter().flat_map(|held| held.value.iter().chain(&held.start)).into_vec()
}

pub(super) fn pattern(held: &[Locals]) -> TokenStream {
    tuple(parts(held).into_iter().map(|name| quote!(mut #name)).into_vec())
}

/// The locals of `held` that `slot` has room for.
pub(super) fn narrowed(held: &Locals, slot: Slot) -> Locals {
    Locals {
        value: slot.value.and(held.value.clone()),
        start: if slot.is_marked { held.start.clone() } else { None },
    }
}
