//! The fused table, in which a cell holds every prediction, action and return up to the next match. A state
//! is what remains of the current rule, helpers included, so that loops and tail calls are jumps.

mod build;
mod ladders;
mod tasks;

use super::plan::{LeadId, PlacedId};
use crate::catalog::TypeId;
use crate::grammar::{RuleId, Symbol};
use crate::token_set::TokenId;
use crate::util::index::{IdVec, id};
pub(super) use build::build;

/// Up to this many actions are inlined into the driver's loop.
const MAX_COPIED_ACTIONS: usize = 160;

id! {
    /// A row. The first waits for the end of input.
    StateId
}
id! {
    /// A [`Cell`].
    CellId
}
id! {
    /// A sequence of [`Op`]s. The first is empty.
    ActionId
}

pub(crate) const ACCEPTING: StateId = StateId(crate::format::ACCEPT_STATE as usize);

/// One step on the value stacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// Pushes the gap before the current token, where a span will start.
    Mark,
    Unmark,
    /// Notes the gap before the current token, for the empty spans in it.
    Lead(LeadId),
    /// The steps after this one count the current token as matched.
    Shifted,
    /// Pushes the value of the current token.
    Take(TokenId, TypeId),
    Drop(TypeId),
    Reduce(PlacedId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub(crate) action: ActionId,
    /// Outermost first.
    pub(crate) pushes: Vec<Push>,
    /// None if the next state is popped.
    pub(crate) next: Option<StateId>,
    /// How many rules the cell opens that are unfinished after its token.
    pub(crate) depth: usize,
    pub(crate) then: Move,
}

/// A state to return to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Push {
    pub(crate) state: StateId,
    /// False if the state only runs actions.
    pub(crate) has_input: bool,
}

/// The same as the driver's `Move`, which describes the variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Move {
    Shift,
    Stay,
    Pass,
    Peek(usize),
    Search,
    Accept,
    Fail,
}

pub(crate) struct Row {
    /// The cell for `INVALID`, and for any other token that is no exception.
    pub(crate) default: CellId,
    /// The tokens that have another cell, in order.
    pub(crate) exceptions: Vec<(TokenId, CellId)>,
    /// What remains of the rule, up to the first symbol that cannot be empty.
    pub(crate) leading: Vec<Symbol>,
    /// If the columns are not the next token: the `Move` that leads to this row and gives its column.
    pub(crate) entered_by: Option<Move>,
    /// How many open rules it stands for: none if it only runs actions, and several for a ladder.
    pub(crate) depth: usize,
    /// Whether it starts with the operators of a ladder.
    pub(crate) is_in_ladder: bool,
    /// The written rule that the state is a part of. None if no choice remains in it to tell by.
    pub(crate) owner: Option<RuleId>,
}

#[derive(Default)]
pub(crate) struct Fused {
    /// The number of tokens, or of the results of a search if that is more.
    pub(crate) columns: usize,
    pub(crate) entries: Vec<StateId>,
    pub(crate) rows: IdVec<StateId, Row>,
    pub(crate) cells: IdVec<CellId, Cell>,
    pub(crate) actions: IdVec<ActionId, Vec<Op>>,
    /// The position of each state in the textbook tables. Empty unless the driver has a guide.
    pub(crate) positions: Vec<usize>,
}

impl Fused {
    /// Whether a state needs a token to find its cell.
    pub(crate) fn reads(&self, state: StateId) -> bool {
        self.cells[self.rows[state].default].then != Move::Pass
    }

    pub(crate) fn has_ladder(&self) -> bool {
        self.rows.iter().any(|row| row.depth > 1)
    }

    /// Whether the actions are too many to be copied into the driver's loop.
    pub(crate) fn calls_actions(&self) -> bool {
        self.actions.len() > MAX_COPIED_ACTIONS
    }
}
