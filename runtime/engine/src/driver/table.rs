//! The fused table: a cell holds every prediction, action and return up to the next match.

use crate::token::Token;

/// A row of the table.
pub type State = u16;
/// An index into [`Table::cells`].
type CellId = u16;

/// The action of a cell that has none. An `Option` would make each cell larger.
pub(super) const NO_ACTION: u16 = 0;

#[derive(Debug)]
pub struct Table {
    /// The first state of each entry point.
    pub entries: &'static [State],
    pub rows: Rows,
    pub cells: &'static [Cell],
    /// Whether any cell pushes a state that only runs actions.
    pub defers: bool,
    /// How many open rules each state stands for. Empty if none stands for more than one, as only a
    /// state for several precedence levels of an expression does.
    pub depths: &'static [u8],
}

#[derive(Debug)]
pub enum Rows {
    /// Rows of `1 << shift` cells each, padded to a power of two so that a mask is the bounds check.
    Dense { shift: u32, cells: &'static [CellId] },
    /// Row displacement (Tarjan and Yao, "Storing a sparse table"). Each state has an offset into `slots`
    /// and a default cell. Each entry of `slots` names the state that it belongs to and a cell.
    Packed { states: &'static [(u32, CellId)], slots: &'static [(State, CellId)] },
}

#[derive(Debug)]
pub struct Cell {
    /// The steps to run on the value stacks, or `NO_ACTION`.
    pub action: u16,
    /// The return states to push, outermost first. `RETURN` fills the unused entries.
    pub pushes: [State; 2],
    /// The next state, or `RETURN` to pop it.
    pub next: State,
    /// How many rules the cell opens that are unfinished after its token.
    pub depth: u8,
    pub then: Move,
}

/// What a cell does with the input, after its action and its pushes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Consumes the token.
    Shift,
    /// Leaves the token to the next state.
    Stay,
    /// `Stay` as its row's only cell, so that no token need be read to find it.
    Pass,
    /// The next cell is found with the token this far after the next one, which is at least 1.
    Peek(u8),
    /// The next cell is found with the rank of the rival that wins a search.
    Search,
    Accept,
    Fail,
}

impl Table {
    /// How many open rules a pushed state stands for, if it has input to match.
    #[inline(always)]
    pub(crate) fn depth(&self, state: State) -> isize {
        if self.depths.is_empty() { 1 } else { self.depths[usize::from(state)].into() }
    }

    #[inline]
    pub(super) fn cell(&self, state: State, token: Token) -> &'static Cell {
        &self.cells[usize::from(self.cell_id(state, token))]
    }

    #[inline(always)]
    pub fn cell_id(&self, state: State, token: Token) -> CellId {
        match self.rows {
            Rows::Dense { shift, cells } => {
                cells[((usize::from(state) << shift) + usize::from(token)) & (cells.len() - 1)]
            }
            Rows::Packed { states, slots } => {
                let (offset, default) = states[usize::from(state)];
                match slots.get(offset as usize + usize::from(token)) {
                    Some(&(owner, cell)) if owner == state => cell,
                    _ => default,
                }
            }
        }
    }
}
