//! The fused table.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Emitter, data, local};
use crate::tables::fused::{Cell, CellId, Fused, Move};
use crate::tables::rows::{self, Rows};
use crate::util::index::Interner;

/// These two must equal the runtime's.
const RETURN: usize = 0x7fff;
const ONLY_ACTIONS: usize = 0x8000;

/// Up to this many kinds of cell, each gets an arm of its own in which the optimiser folds it away.
/// Cells that differ only in their states share an arm, which spares the processor a guess.
const MOST_FOLDED: usize = 256;

impl Emitter<'_> {
    pub(super) fn table(&self, fused: &Fused) -> TokenStream {
        let rows = match rows::lay_out(fused, self.checked.model.tokens.len()) {
            Rows::Dense { shift, cells } => format!(
                "Rows::Dense{{shift:{shift},cells:{}}}",
                data::slice(cells.iter().map(|cell| cell.0))
            ),
            Rows::Packed { offsets, slots } => {
                let states = data::slice(
                    offsets
                        .iter()
                        .zip(fused.rows.iter())
                        .map(|(offset, row)| format!("({offset},{})", row.usual.0)),
                );
                let slots = slots.iter().map(|slot| {
                    slot.map_or(format!("({RETURN},0)"), |(state, cell)| {
                        format!("({},{})", state.0, cell.0)
                    })
                });
                format!("Rows::Packed{{states:{states},slots:{}}}", data::slice(slots))
            }
        };
        let (entries, cells) = (
            data::slice(fused.entries.iter().map(|state| state.0)),
            data::slice(fused.cells.iter().map(cell)),
        );
        let defers =
            fused.cells.iter().flat_map(|cell| &cell.pushes).any(|&(_, has_input)| !has_input);
        let returning = data::option(fused.cells.iter().position(|cell| {
            cell.action.0 == 0
                && cell.pushes.is_empty()
                && cell.next.is_none()
                && cell.then == Move::Stay
        }));
        let table = data::expression(&format!(
            "Table{{entries:{entries},rows:{rows},cells:{cells},defers:{defers},returning:\
             {returning}}}"
        ));
        quote!(const __TABLE: __foresee::Table = #table;)
    }

    pub(super) fn fold(&self, fused: &Fused) -> TokenStream {
        let mut kinds: Interner<CellId, _> = Interner::default();
        let mut members: Vec<Vec<Literal>> = Vec::new();
        for (id, cell) in fused.cells.entries() {
            let kind =
                kinds.intern((cell.action, cell.pushes.len(), cell.next.is_some(), cell.then));
            members.resize(kinds.values.len(), Vec::new());
            members[kind.0].push(Literal::usize_unsuffixed(id.0));
        }
        if members.is_empty() || members.len() > MOST_FOLDED {
            return TokenStream::new();
        }
        let (cell, stepper) = (local("cell"), local("stepper"));
        let arms = members.iter().map(|members| match &members[..] {
            [only] => quote!(#only => #stepper.step(#only, #only),),
            _ => {
                let like = &members[0];
                quote!(#(#members)|* => #stepper.step(#like, #cell),)
            }
        });
        quote! {
            #[cfg(not(debug_assertions))]
            #[inline(always)]
            fn fold<__S: __foresee::Step>(
                #cell: __foresee::u16,
                #stepper: &mut __S,
            ) -> __foresee::Flow {
                match #cell {
                    #(#arms)*
                    _ => __foresee::Flow::Done(__foresee::Err(__foresee::Stop::Syntax)),
                }
            }
        }
    }
}

fn cell(cell: &Cell) -> String {
    let push = |index: usize| {
        cell.pushes.get(index).map_or(RETURN, |&(state, has_input)| {
            state.0 | if has_input { 0 } else { ONLY_ACTIONS }
        })
    };
    let then = match cell.then {
        Move::Peek(distance) => format!("Peek({distance})"),
        other => format!("{other:?}"),
    };
    let (action, next, depth) =
        (cell.action.0, cell.next.map_or(RETURN, |state| state.0), cell.depth);
    format!(
        "Cell{{action:{action},pushes:[{},{}],next:{next},depth:{depth},then:Move::{then}}}",
        push(0),
        push(1)
    )
}
