//! The two questions that the table cannot answer: which tokens can come after the open rules of a
//! contextual grammar, and which rival of a search wins. The driver puts them to a layer above.

use super::stack::SmallStack;
use super::stop::Stop;
use super::table::{State, Table};
use crate::cursor::Cursor;
use crate::format::ONLY_ACTIONS;
use crate::token::{INVALID, Token};

pub trait Guide {
    /// With `may_finish`, the guide may check the rest of the input itself and give [`Stop::Checked`].
    fn new(entry: usize, max_depth: usize, may_finish: bool) -> Self;
    /// Whether a search has read the next token already, so that only `look` knows it.
    fn is_ahead(&self) -> bool;
    /// Reads the next token of a contextual grammar.
    fn look(&mut self, driver: DriverState<'_>, cursor: &mut dyn Cursor) -> Token;
    /// Does [`Driver::peek`](super::Driver::peek) in a contextual grammar. `distance` is at least 1.
    fn peek(
        &mut self,
        driver: DriverState<'_>,
        distance: u8,
        cursor: &mut dyn Cursor,
    ) -> Result<Token, Stop>;
    /// Does [`Driver::search`](super::Driver::search).
    fn search(&mut self, driver: DriverState<'_>, cursor: &mut dyn Cursor) -> Result<Token, Stop>;
}

/// For a grammar that is not contextual and never searches, so that the driver asks nothing.
impl Guide for () {
    fn new(_: usize, _: usize, _: bool) {}

    #[inline(always)]
    fn is_ahead(&self) -> bool {
        false
    }

    fn look(&mut self, _: DriverState<'_>, _: &mut dyn Cursor) -> Token {
        INVALID
    }

    fn search(&mut self, _: DriverState<'_>, _: &mut dyn Cursor) -> Result<Token, Stop> {
        Err(Stop::Syntax)
    }

    fn peek(&mut self, _: DriverState<'_>, _: u8, _: &mut dyn Cursor) -> Result<Token, Stop> {
        Err(Stop::Syntax)
    }
}

/// The driver's state and stack at the time of a question.
pub struct DriverState<'a> {
    pub(crate) state: State,
    /// None unless the grammar `needs_stack`.
    pub(crate) stack: Option<OpenRules<'a>>,
}

/// The driver's stack, as the guide reads it. The fields are those of [`Driver`](super::Driver).
pub(crate) struct OpenRules<'a> {
    pub(super) table: &'static Table,
    pub(super) top: State,
    pub(super) depth_left: isize,
    pub(super) returns: &'a mut ReturnStack,
}

/// The states to return to, and how far the stack has shrunk since the guide last read it.
pub(super) struct ReturnStack {
    pub(super) states: SmallStack<State, 64>,
    /// The driver's `depth_left` when the guide last read the stack, and its highest value since.
    last_depth_left: isize,
    max_depth_left: isize,
}

impl ReturnStack {
    #[inline(always)]
    pub(super) fn new(depth_left: isize) -> Self {
        Self { states: SmallStack::new(), last_depth_left: depth_left, max_depth_left: depth_left }
    }

    #[inline(always)]
    pub(super) fn note_return(&mut self, depth_left: isize) {
        self.max_depth_left = self.max_depth_left.max(depth_left);
    }
}

impl OpenRules<'_> {
    /// What has changed since the last call: how many of the rules that were open then have ended, and the
    /// return states that have been pushed, outermost first, each with how many open rules it stands for.
    pub(crate) fn changes(&mut self) -> (usize, impl Iterator<Item = (State, isize)>) {
        let ReturnStack { states, last_depth_left, max_depth_left } = &mut *self.returns;
        let ended = max_depth_left.abs_diff(*last_depth_left);
        let mut opened = *max_depth_left - self.depth_left;
        (*last_depth_left, *max_depth_left) = (self.depth_left, self.depth_left);
        let (states, top, table) = (&*states, self.top, self.table);
        let state = move |index| states.get(index).unwrap_or(top);
        let depth = |state: State| if state & ONLY_ACTIONS == 0 { table.depth(state) } else { 0 };
        let mut first = states.len() + 1;
        while opened > 0 {
            first -= 1;
            opened -= depth(state(first));
        }
        let opened = (first..=states.len()).map(state).map(move |state| (state, depth(state)));
        (ended, opened.filter(|&(_, depth)| depth > 0))
    }
}
