//! The fused table.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, data};
use crate::format::{ONLY_ACTIONS, RETURN};
use crate::tables::fused::{Cell, Fused, Move};
use crate::tables::rows::{self, Rows};

impl Emitter<'_> {
    pub(super) fn table(&self, fused: &Fused) -> TokenStream {
        let rows = match rows::lay_out(fused) {
            Rows::Dense { shift, cells } => format!(
                "Rows::Dense{{shift:{shift},cells:{}}}",
                data::slice(cells.iter().map(|cell| cell.0))
            ),
            Rows::Packed { offsets, slots } => {
                let states = data::slice(
                    offsets
                        .iter()
                        .zip(fused.rows.iter())
                        .map(|(offset, row)| format!("({offset},{})", row.default.0)),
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
        let defers = fused.cells.iter().flat_map(|cell| &cell.pushes).any(|push| !push.has_input);
        let depths = fused.rows.iter().map(|row| row.depth);
        let depths = data::slice(depths.take(if fused.has_ladder() { usize::MAX } else { 0 }));
        let table = data::expression(&format!(
            "Table{{entries:{entries},rows:{rows},cells:{cells},defers:{defers},depths:{depths}}}"
        ));
        quote!(const __TABLE: __foresee::Table = #table;)
    }
}

fn cell(cell: &Cell) -> String {
    let push = |index: usize| {
        cell.pushes.get(index).map_or(RETURN, |&crate::tables::fused::Push { state, has_input }| {
            state.0 as u16 | if has_input { 0 } else { ONLY_ACTIONS }
        })
    };
    let then = match cell.then {
        Move::Peek(distance) => format!("Peek({distance})"),
        other => format!("{other:?}"),
    };
    let (action, next, depth) =
        (cell.action.0, cell.next.map_or(RETURN, |state| state.0 as u16), cell.depth);
    format!(
        "Cell{{action:{action},pushes:[{},{}],next:{next},depth:{depth},then:Move::{then}}}",
        push(0),
        push(1)
    )
}
