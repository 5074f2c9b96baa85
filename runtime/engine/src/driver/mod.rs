//! The loop that runs the fused table. It keeps no record for error messages: on a syntax error, or
//! on input that nests too deeply, the caller reads the input again with the textbook machine.

pub(crate) mod actions;
pub(crate) mod descent;
mod guide;
pub(crate) mod input;
pub(crate) mod stack;
pub(crate) mod stop;
pub(crate) mod table;

use crate::cursor::ValueCursor;
use crate::format::{ACCEPT_STATE, ONLY_ACTIONS, RETURN};
use crate::lexer::Reader;
use crate::token::{INVALID, Token};
use actions::Actions;
use input::{HasTextbook, Input};
use stack::SmallStack;
use stop::Stop;
use table::{CellId, Move, State, Table};

/// Users' own trees are dropped recursively, so unlimited nesting would overflow their stacks.
pub(crate) const MAX_DEPTH: usize = 4096;

/// A grammar's fused table.
pub trait Drive: HasTextbook + Sized {
    fn table() -> &'static Table;

    /// The driver's loop. In an optimised build, all but very large grammars unroll it: each state
    /// reads only the tokens of its own row, and the optimiser folds each cell's `step` away.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn repeat<S: ValueCursor, A: Actions<S::Payload>>(
        driver: &mut Driver<'_, Self, S, A>,
    ) -> Result<(), Stop> {
        loop {
            let (mut token, mut cell) = (INVALID, driver.cell(INVALID));
            if !(S::IS_OBSERVED
                && matches!(Self::table().cells[usize::from(cell)].then, Move::Pass))
            {
                token = driver.read_any();
                cell = driver.cell(token);
            }
            while let Some(later) = driver.step(cell, cell, token)? {
                cell = driver.cell(later);
            }
            if matches!(Self::table().cells[usize::from(cell)].then, Move::Accept) {
                return Ok(());
            }
            if driver.state == RETURN {
                driver.resume();
            }
        }
    }
}

/// Parses all of `source` from an entry point.
pub(crate) fn drive<G: Drive, S: ValueCursor, A: Actions<S::Payload>>(
    entry: usize,
    source: S,
    actions: &mut A,
    max_depth: usize,
) -> Result<(), Stop> {
    let mut returns = SmallStack::new();
    // This one is only ever moved into `back`, by the last return.
    returns.push(ACCEPT_STATE);
    G::repeat(&mut Driver {
        input: Input::new(source, max_depth),
        actions,
        returns: &mut returns,
        back: ACCEPT_STATE,
        state: G::table().entries[entry],
        room: isize::try_from(max_depth).unwrap_or(isize::MAX).min(isize::MAX - 1),
    })
}

/// The state of one parse.
pub struct Driver<'a, G, S, A> {
    input: Input<G, S>,
    actions: &'a mut A,
    returns: &'a mut SmallStack<State, 64>,
    /// The top of `returns`, kept apart so that a return need not wait for memory.
    back: State,
    pub state: State,
    /// How many more rules may open.
    room: isize,
}

impl<G: Drive, S: ValueCursor, A: Actions<S::Payload>> Driver<'_, G, S, A> {
    /// The next token, or `INVALID` if it is none of those that `reader` looks for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&mut self, reader: Reader) -> Token {
        self.input.read(G::table().position(self.state), reader)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_any(&mut self) -> Token {
        self.input.read_any(G::table().position(self.state))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cell(&self, token: Token) -> CellId {
        G::table().cell(self.state, token)
    }

    /// Runs a cell on the next token. `like` is a cell that differs from it in its states
    /// at most. Gives a later token if the next cell must be found with that one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step(
        &mut self,
        like: CellId,
        cell: CellId,
        token: Token,
    ) -> Result<Option<Token>, Stop> {
        let cells = G::table().cells;
        let (like, cell) = (&cells[usize::from(like)], &cells[usize::from(cell)]);
        if matches!(like.then, Move::Shift) && self.room < isize::from(like.depth) {
            return Err(Stop::Syntax);
        }
        if A::ACTS && like.action != 0 {
            self.actions.act(like.action, &mut self.input.source)?;
        }
        if like.pushes[0] != RETURN {
            self.call(like.pushes[0], cell.pushes[0]);
            if like.pushes[1] != RETURN {
                self.call(like.pushes[1], cell.pushes[1]);
            }
        }
        self.state = if like.next == RETURN { RETURN } else { cell.next };
        match like.then {
            Move::Shift => self.input.shift(token),
            Move::Stay | Move::Pass | Move::Accept => {}
            Move::Peek(distance) => {
                return self.input.peek(G::table().position(self.state), distance.into()).map(Some);
            }
            Move::Fail => return Err(Stop::Syntax),
        }
        Ok(None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call(&mut self, like: State, back: State) {
        let has_input = like & ONLY_ACTIONS == 0;
        if A::ACTS || has_input {
            self.returns.push(core::mem::replace(&mut self.back, back));
        }
        if has_input {
            self.room -= 1;
            self.input.enter(G::table().position(back), false);
        }
    }

    /// Takes the next state from the stack, after a cell that returns.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn resume(&mut self) {
        let back = core::mem::replace(&mut self.back, self.returns.pop());
        let defers = A::ACTS && G::table().defers;
        let has_input = !defers || back & ONLY_ACTIONS == 0;
        self.room += isize::from(has_input);
        if has_input {
            self.input.leave();
        }
        self.state = if defers { back & !ONLY_ACTIONS } else { back };
    }
}
