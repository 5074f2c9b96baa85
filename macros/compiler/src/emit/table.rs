//! Writes the fused table as the constant `__TABLE`.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, data};
use crate::format::{ONLY_ACTIONS, RETURN};
use crate::tables::fused::{Cell, Fused, Push};
use crate::tables::rows::{self, Rows};

impl Emitter<'_> {
    pub(super) fn table(&self, fused: &Fused) -> TokenStream {
        let entries = data::slice(fused.entries.iter().map(|state| state.0));
        let (rows, cells) = (rows(fused), data::slice(fused.cells.iter().map(cell)));
        let defers = fused.cells.iter().flat_map(|cell| &cell.pushes).any(|push| !push.has_input);
        let depths = match fused.has_ladder() {
            true => data::slice(fused.rows.iter().map(|row| row.depth)),
            false => "&[]".to_string(),
        };
        let table = data::expression(&format!(
            "Table {{
                entries: {entries},
                rows: {rows},
                cells: {cells},
                defers: {defers},
                depths: {depths}
            }}"
        ));
        quote!(const __TABLE: __foresee::Table = #table;)
    }
}

/// A return state as the driver pushes it.
pub(super) fn pushed(push: &Push) -> usize {
    if push.has_input { push.state.0 } else { push.state.0 | usize::from(ONLY_ACTIONS) }
}

/// The `next` of a cell, as the driver reads it.
pub(super) fn next(cell: &Cell) -> usize {
    cell.next.map_or(RETURN.into(), |state| state.0)
}

fn rows(fused: &Fused) -> String {
    match rows::lay_out(fused) {
        Rows::Dense { shift, cells } => {
            let cells = data::slice(cells.iter().map(|cell| cell.0));
            format!("Rows::Dense {{ shift: {shift}, cells: {cells} }}")
        }
        Rows::Packed { offsets, slots } => {
            let states = offsets.iter().zip(fused.rows.iter());
            let states =
                data::slice(states.map(|(offset, row)| format!("({offset}, {})", row.default.0)));
            let slots = data::slice(slots.iter().map(|slot| match slot {
                Some((state, cell)) => format!("({}, {})", state.0, cell.0),
                // No state has this number.
                None => format!("({RETURN}, 0)"),
            }));
            format!("Rows::Packed {{ states: {states}, slots: {slots} }}")
        }
    }
}

fn cell(cell: &Cell) -> String {
    let [outer, inner] = [0, 1].map(|index| cell.pushes.get(index).map_or(RETURN.into(), pushed));
    let (action, next, depth, then) = (cell.action.0, next(cell), cell.depth, cell.then);
    format!(
        "Cell {{ action: {action}, pushes: [{outer}, {inner}], next: {next}, depth: {depth}, \
         then: Move::{then:?} }}"
    )
}
