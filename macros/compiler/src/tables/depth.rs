//! Which shifts must check the depth limit. Most need not, since an earlier check covers them. This is a
//! data-flow analysis over the states of the fused table. It saves 3% of the time on expressions.

use super::fused::{Fused, Move, StateId};
use crate::util::index::IdVec;

/// For each state, how many more rules are sure to fit under the depth limit. None if the limit may
/// have been passed already, by calls that have matched nothing yet.
pub(crate) fn min_depth_left(fused: &Fused) -> IdVec<StateId, Option<usize>> {
    // No state is reached yet, so none has a bound.
    let mut min_left = IdVec::filled(Some(usize::MAX), fused.rows.len());
    let mut todo = Vec::new();
    for &entry in &fused.entries {
        todo.push((entry, Some(0)));
    }
    while let Some((state, left)) = todo.pop() {
        if left >= min_left[state] {
            continue;
        }
        min_left[state] = left;
        let row = &fused.rows[state];
        let mut last = None;
        for id in row.exceptions.iter().map(|other| other.1).chain([row.default]) {
            let cell = &fused.cells[id];
            if last.replace(id) == Some(id) || matches!(cell.then, Move::Accept | Move::Fail) {
                continue;
            }
            let mut left = if cell.then == Move::Shift { left.max(Some(cell.depth)) } else { left };
            // A return restores the depth from before its call.
            for push in &cell.pushes {
                todo.push((push.state, left));
                left = left.and_then(|left| left.checked_sub(fused.rows[push.state].depth));
            }
            if let Some(next) = cell.next {
                todo.push((next, left));
            }
        }
    }
    min_left
}
