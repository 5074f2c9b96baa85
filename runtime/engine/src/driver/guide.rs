//! The two questions that the table cannot answer: which tokens can come after the open rules of a
//! contextual grammar, and which rival of a search wins. The driver puts them to a layer above.

use super::stack::SmallStack;
use super::stop::Stop;
use super::table::{State, Table};
use crate::cursor::Cursor;
use crate::format::ONLY_ACTIONS;
use crate::token::{INVALID, Token};

pub trait Guide {
    /// With `may_finish`, it may check the rest of the input by itself.
    fn new(entry: usize, max_depth: usize, may_finish: bool) -> Self;
    /// Whether a search has read the next token already, so that only `look` knows it.
    fn is_ahead(&self) -> bool;
    /// Reads the next token of a contextual grammar.
    fn look(&mut self, place: Place<'_>, cursor: &mut dyn Cursor) -> Token;
    /// Does [`Driver::peek`](super::Driver::peek).
    fn peek(
        &mut self,
        place: Place<'_>,
        distance: u8,
        cursor: &mut dyn Cursor,
    ) -> Result<Token, Stop>;
}

/// For a grammar that has neither question.
impl Guide for () {
    fn new(_: usize, _: usize, _: bool) {}

    #[inline(always)]
    fn is_ahead(&self) -> bool {
        false
    }

    fn look(&mut self, _: Place<'_>, _: &mut dyn Cursor) -> Token {
        INVALID
    }

    fn peek(&mut self, _: Place<'_>, _: u8, _: &mut dyn Cursor) -> Result<Token, Stop> {
        Err(Stop::Syntax)
    }
}

/// Where the driver stands.
pub struct Place<'a> {
    pub(crate) state: State,
    /// None unless the grammar `needs_stack`.
    pub(crate) stack: Option<OpenRules<'a>>,
}

pub(crate) struct OpenRules<'a> {
    pub(super) table: &'static Table,
    pub(super) back: State,
    pub(super) room: isize,
    pub(super) returns: &'a mut Returns,
}

/// The states to return to, and how far they have changed since the guide last read them.
pub(super) struct Returns {
    pub(super) states: SmallStack<State, 64>,
    /// The driver's room at that time, and the most that it has had since.
    last_room: isize,
    most_room: isize,
}

impl Returns {
    #[inline(always)]
    pub(super) fn new(room: isize) -> Self {
        Self { states: SmallStack::new(), last_room: room, most_room: room }
    }

    #[inline(always)]
    pub(super) fn note(&mut self, room: isize) {
        self.most_room = self.most_room.max(room);
    }
}

impl OpenRules<'_> {
    /// Since the last call: how many of the rules that were open then have ended, and the return
    /// states of those that have opened, outermost first, each with the number of its rules.
    pub(crate) fn changes(&mut self) -> (usize, impl Iterator<Item = (State, isize)>) {
        let Returns { states, last_room, most_room } = &mut *self.returns;
        let (ended, mut opened) = (most_room.abs_diff(*last_room), *most_room - self.room);
        (*last_room, *most_room) = (self.room, self.room);
        let (states, back, table) = (&*states, self.back, self.table);
        let state = move |index| states.get(index).unwrap_or(back);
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
