//! Dividing the arms of a large table among functions. The optimiser's time grows faster than a
//! function does, so only pieces of a bounded size keep a build in step with the grammar.

use super::arms::{Arm, ArmId};
use super::fused::{Fused, StateId};
use crate::grammar::RuleId;
use crate::util::collect::IntoVec;
use crate::util::index::IdVec;
use crate::util::sort::Sort;

/// A table of up to this [size](size) is one piece. Lua's has about 370.
const MAX_UNDIVIDED_SIZE: usize = 400;
/// A piece of a larger table ends when it has reached this size.
const MIN_PIECE_SIZE: usize = 250;
/// Up to this size, each arm has a copy of its reader. Past it, arms call their readers, which is
/// slower to run but quicker to build.
const MAX_SIZE_WITH_COPIES: usize = 800;

/// How much code an arm is. Reading a token counts as two cases.
fn size(fused: &Fused, arm: &Arm) -> usize {
    arm.cases.len() + 2 * usize::from(fused.reads(arm.states[0]))
}

fn total_size(fused: &Fused, arms: &[Arm]) -> usize {
    arms.iter().map(|arm| size(fused, arm)).sum()
}

pub(crate) fn share_readers(fused: &Fused, arms: &[Arm]) -> bool {
    total_size(fused, arms) > MAX_SIZE_WITH_COPIES
}

/// The arms of each piece. Going from one piece to another costs two indirect jumps, so a piece holds
/// rules that were written next to one another, which tend to use one another.
pub(crate) fn divide(fused: &Fused, arms: &IdVec<ArmId, Arm>) -> Vec<Vec<ArmId>> {
    let mut order: Vec<ArmId> = arms.ids().into_vec();
    if total_size(fused, arms) <= MAX_UNDIVIDED_SIZE {
        return vec![order];
    }
    let owners = owners(fused);
    order.order_by(|&arm| owners[arms[arm].states[0]]);
    let (mut pieces, mut piece, mut filled) = (Vec::new(), Vec::new(), 0);
    for arm in order {
        if filled >= MIN_PIECE_SIZE {
            pieces.push(std::mem::take(&mut piece));
            filled = 0;
        }
        piece.push(arm);
        filled += size(fused, &arms[arm]);
    }
    pieces.push(piece);
    pieces
}

/// The written rule of each state. A state without an `owner` takes that of the first state that leads to it.
pub(crate) fn owners(fused: &Fused) -> IdVec<StateId, Option<RuleId>> {
    let mut owners: IdVec<StateId, _> = fused.rows.iter().map(|row| row.owner).collect();
    for (state, row) in fused.rows.entries() {
        for &(_, cell) in &row.exceptions {
            let cell = &fused.cells[cell];
            for later in cell.pushes.iter().map(|push| push.state).chain(cell.next) {
                owners[later] = owners[later].or(owners[state]);
            }
        }
    }
    owners
}
