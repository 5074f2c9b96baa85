//! Slots as locals of the generated code, and the span of a reduction over them. The table's actions and
//! the recursive-descent form differ in where values lie between reductions, but not in these.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::tables::plan::Plan;
use crate::util::collect::IntoVec;

/// The locals that hold one slot.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Locals {
    pub(super) value: Option<Ident>,
    /// The gap before the slot's first token, if the slot is marked.
    pub(super) start: Option<Ident>,
}

/// The slots that a reduction has taken off the stack.
pub(super) struct Taken {
    pub(super) operands: Vec<Locals>,
    /// The slots that lay on top of the operands, and go back on top of the result.
    pub(super) later: Vec<Locals>,
}

impl Taken {
    /// The value of each operand.
    pub(super) fn values(&self) -> Vec<Option<Ident>> {
        self.operands.iter().map(|operand| operand.value.clone()).into_vec()
    }

    /// Where the result starts. None if no slot tells, so that it starts before the next token.
    pub(super) fn start(&self) -> Option<&Ident> {
        first_start(&self.operands).or(first_start(&self.later))
    }

    /// The reduction's span. It ends before the first later slot, or else at `last_end`, the end of the
    /// last token that was matched.
    pub(super) fn span(&self, plan: &Plan, last_end: TokenStream) -> TokenStream {
        let end = first_start(&self.later).map_or(last_end, |later| quote!(#later.before));
        let span = match first_start(&self.operands) {
            Some(start) => quote!(#start.until(#end)),
            None => quote!(#end..#end),
        };
        if plan.lead_tokens.is_empty() {
            return span;
        }
        quote!(self.lead.move_empty(#span))
    }
}

fn first_start(slots: &[Locals]) -> Option<&Ident> {
    slots.first()?.start.as_ref()
}
