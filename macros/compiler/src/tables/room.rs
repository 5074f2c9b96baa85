//! Which matches must check the depth. Most need not: an earlier match has shown that there is room.

use super::fused::{Fused, Move, StateId};
use crate::util::index::IdVec;

/// For each state, how many more rules are sure to fit under the depth limit. None if the limit may
/// have been passed already, by calls that have matched nothing yet.
pub(crate) fn sure_room(fused: &Fused) -> IdVec<StateId, Option<usize>> {
    // No state is reached yet, so none has a bound.
    let mut room = IdVec::filled(Some(usize::MAX), fused.rows.len());
    let mut todo = Vec::new();
    for &entry in &fused.entries {
        todo.push((entry, Some(0)));
    }
    while let Some((state, sure)) = todo.pop() {
        if sure >= room[state] {
            continue;
        }
        room[state] = sure;
        let row = &fused.rows[state];
        let mut last = None;
        for id in row.others.iter().map(|other| other.1).chain([row.usual]) {
            let cell = &fused.cells[id];
            if last.replace(id) == Some(id) || matches!(cell.then, Move::Accept | Move::Fail) {
                continue;
            }
            let mut sure = if cell.then == Move::Shift { sure.max(Some(cell.depth)) } else { sure };
            // A return gives back the room that its call took.
            for &(back, _) in &cell.pushes {
                todo.push((back, sure));
                sure = sure.and_then(|sure| sure.checked_sub(fused.rows[back].depth));
            }
            if let Some(next) = cell.next {
                todo.push((next, sure));
            }
        }
    }
    room
}
