//! The fused table. A state is what remains of the current rule, helpers included, so that loops
//! and tail calls are jumps.

mod build;
mod ladders;

use super::plan::{LeadId, PlacedId};
use crate::catalog::TypeId;
use crate::grammar::{RuleId, Symbol};
use crate::token_set::TokenId;
use crate::util::index::{IdVec, id};
pub(super) use build::build;

const MOST_COPIED_ACTIONS: usize = 160;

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
    /// Pushes the place before the current token.
    Mark,
    Unmark,
    /// Notes the gap before the current token, for the empty spans in it.
    Lead(LeadId),
    /// The steps after this one count the current token as matched.
    Shifted,
    Take(TokenId, TypeId),
    Drop(TypeId),
    Reduce(PlacedId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub(crate) action: ActionId,
    /// Each with whether it has input to match.
    pub(crate) pushes: Vec<(StateId, bool)>,
    /// None returns.
    pub(crate) next: Option<StateId>,
    pub(crate) depth: usize,
    pub(crate) then: Move,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Move {
    Shift,
    Stay,
    /// Stays, and is its row's only cell, so no token need be read to find it.
    Pass,
    Peek(usize),
    Accept,
    Fail,
}

pub(crate) struct Row {
    pub(crate) usual: CellId,
    /// The tokens that have another cell, in order.
    pub(crate) others: Vec<(TokenId, CellId)>,
    /// What remains of the rule, up to the first symbol that cannot be empty.
    pub(crate) leading: Vec<Symbol>,
    /// If its columns are the tokens that a peek gives, rather than the next one: the peek's distance.
    pub(crate) peek: Option<usize>,
    /// How many open rules it stands for: none if it only runs actions, and several for a ladder.
    pub(crate) depth: usize,
    /// Whether it starts with the operators of a ladder.
    pub(crate) is_in_ladder: bool,
    /// The written rule that it is a part of, if a choice in it tells.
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
    /// Each state in the textbook tables, if those were given.
    pub(crate) positions: Vec<usize>,
}

impl Fused {
    /// Whether a state needs a token to find its cell.
    pub(crate) fn reads(&self, state: StateId) -> bool {
        self.cells[self.rows[state].usual].then != Move::Pass
    }

    pub(crate) fn has_ladder(&self) -> bool {
        self.rows.iter().any(|row| row.depth > 1)
    }

    /// Whether the actions are too many to be copied into the driver's loop.
    pub(crate) fn calls_actions(&self) -> bool {
        self.actions.len() > MOST_COPIED_ACTIONS
    }
}
