//! Laying the rows of the fused table out in memory.

use super::fused::{CellId, Fused, StateId};
use crate::util::collect::IntoVec;
use crate::util::sort::Sort;

/// A table of up to this many entries is stored whole, which is a little faster.
const MAX_DENSE_SIZE: usize = 1 << 15;
/// How many offsets a row tries before it goes at the end.
const MAX_TRIES: usize = 64;

pub(crate) enum Rows {
    /// Rows of `1 << shift` cells, padded to a power of two.
    Dense { shift: u32, cells: Vec<CellId> },
    /// Row displacement: the exceptions of each row lie in the gaps of other rows.
    Packed { offsets: Vec<usize>, slots: Vec<Option<(StateId, CellId)>> },
}

pub(crate) fn lay_out(fused: &Fused) -> Rows {
    let width = fused.columns.next_power_of_two();
    if fused.rows.len() * width <= MAX_DENSE_SIZE {
        let mut cells = Vec::new();
        for row in fused.rows.iter() {
            let start = cells.len();
            cells.resize(start + width, row.default);
            for &(token, cell) in &row.exceptions {
                cells[start + token.0] = cell;
            }
        }
        cells.resize(cells.len().next_power_of_two(), CellId(0));
        return Rows::Dense { shift: width.ilog2(), cells };
    }
    let mut order: Vec<StateId> = fused.rows.ids().into_vec();
    order.order_by(|&state| std::cmp::Reverse(fused.rows[state].exceptions.len()));
    let mut offsets = vec![0; order.len()];
    let mut slots: Vec<Option<(StateId, CellId)>> = Vec::new();
    let is_free =
        |slots: &[Option<_>], index: usize| index >= slots.len() || slots[index].is_none();
    // Rows of one cell come last and fill the gaps in order, so they need not look back.
    let mut first_gap = 0;
    for state in order {
        let row = &fused.rows[state].exceptions;
        let Some(&(first, _)) = row.first() else { continue };
        let free =
            (first_gap.max(first.0)..).filter(|&index| is_free(&slots, index)).take(MAX_TRIES);
        let fits =
            |index: &usize| row.iter().all(|(token, _)| is_free(&slots, index - first.0 + token.0));
        let index = { free }.find(fits).unwrap_or(slots.len().max(first.0));
        if row.len() == 1 && index > first.0 {
            first_gap = index;
        }
        offsets[state.0] = index - first.0;
        for &(token, cell) in row {
            let index = offsets[state.0] + token.0;
            slots.resize(slots.len().max(index + 1), None);
            slots[index] = Some((state, cell));
        }
    }
    Rows::Packed { offsets, slots }
}
