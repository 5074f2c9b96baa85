//! The fused table and the loop that runs it, which is all that valid input needs unless the grammar
//! searches or is contextual. Then the loop also asks a [`Guide`].
//!
//! The loop reads a token, finds the cell for the state and that token, and does what the cell says.
//! It stops at the first token that does not fit, and keeps no record for a message: that is for the
//! layers above. Nothing here imports them.

pub(crate) mod actions;
pub(crate) mod guide;
mod read;
pub(crate) mod stack;
pub(crate) mod stop;
pub(crate) mod table;

use crate::cursor::ValueCursor;
use crate::format::{ACCEPT_STATE, ONLY_ACTIONS, RETURN};
use crate::lexer::features::HasFeatures;
use crate::token::{INVALID, Token};
use actions::Actions;
use guide::{Guide, ReturnStack};
use stop::{Halt, Stop};
use table::{Cell, Move, NO_ACTION, State, Table};

/// Users' own trees are dropped recursively, so unlimited nesting would overflow their stacks.
pub(crate) const MAX_DEPTH: usize = 4096;

/// A grammar's fused table.
pub trait Drive: HasFeatures + Sized {
    /// `()` unless the grammar is contextual or searches.
    type Guide: Guide;

    fn table() -> &'static Table;

    /// The driver's loop. In a build that is optimised for speed, the expansion overrides it with the
    /// same calls written out for each cell, and each state reads only the tokens of its own row.
    #[inline(always)]
    fn repeat<S: ValueCursor, A: Actions<S::Payload>>(
        driver: &mut Driver<'_, Self, S>,
        actions: &mut A,
        mut state: State,
    ) -> Result<(), Stop> {
        let table = Self::table();
        let mut peeked = None;
        loop {
            let token = match peeked {
                Some(token) => token,
                None if S::IS_OBSERVED && table.cell(state, INVALID).then == Move::Pass => INVALID,
                None => driver.read_any(state),
            };
            let cell = table.cell(state, token);
            if matches!(cell.then, Move::Shift) && driver.is_too_deep(cell.depth) {
                return Err(Stop::TooDeep);
            }
            if A::ACTS && cell.action != NO_ACTION {
                actions.act(cell.action, &mut driver.source)?;
            }
            if matches!(cell.then, Move::Accept) {
                return Ok(());
            }
            peeked = driver.step(cell, token, A::ACTS)?;
            state = if cell.next == RETURN { driver.resume(A::ACTS) } else { cell.next };
        }
    }
}

/// A grammar's actions, with which the driver can be started. It is a trait because rustc optimises
/// methods of different types side by side, here those of `check` and `parse`.
pub(crate) trait Start<Payload>: Actions<Payload> {
    /// Parses all of `source` from an entry point. All calls that run these actions share one copy.
    #[inline(never)]
    fn drive<G: Drive, S: ValueCursor<Payload = Payload>>(
        &mut self,
        entry: usize,
        source: S,
        max_depth: usize,
    ) -> Result<(), Halt> {
        let depth_left = isize::try_from(max_depth).unwrap_or(isize::MAX).min(isize::MAX - 1);
        let returns = &mut ReturnStack::new(depth_left);
        let guide = &mut G::Guide::new(entry, max_depth, !Self::ACTS);
        // The last return refills `top` from the stack, so the stack needs an entry that is never used.
        returns.states.push(ACCEPT_STATE);
        let mut driver = Driver::<G, S> { source, guide, returns, top: ACCEPT_STATE, depth_left };
        match G::repeat(&mut driver, self, G::table().entries[entry]) {
            Ok(()) | Err(Stop::Checked) => Ok(()),
            Err(stop) => Err(Halt::new(stop, driver.source.span(), self.failure())),
        }
    }
}

impl<Payload, A: Actions<Payload>> Start<Payload> for A {}

/// The input and the stack of one parse. What a slow path needs the address of is borrowed, so that
/// the rest can live in registers.
pub struct Driver<'a, G: Drive, S> {
    pub source: S,
    guide: &'a mut G::Guide,
    returns: &'a mut ReturnStack,
    /// The top of `returns`, kept apart so that a return need not wait for memory.
    top: State,
    /// How many more rules may open under the depth limit. Negative once the limit is passed.
    depth_left: isize,
}

impl<G: Drive, S: ValueCursor> Driver<'_, G, S> {
    /// Whether `depth` more open rules would pass the depth limit.
    #[inline(always)]
    pub fn is_too_deep(&self, depth: u8) -> bool {
        self.depth_left < isize::from(depth)
    }

    /// Pushes a return state that has input to match.
    #[inline(always)]
    pub fn call(&mut self, state: State) {
        self.returns.states.push(core::mem::replace(&mut self.top, state));
        self.depth_left -= G::table().depth(state);
    }

    /// Pushes a return state that only runs actions, unless the parse runs none.
    #[inline(always)]
    pub fn defer(&mut self, state: State, acts: bool) {
        if acts {
            self.returns.states.push(core::mem::replace(&mut self.top, state));
        }
    }

    /// Pops the return state.
    #[inline(always)]
    pub fn resume(&mut self, acts: bool) -> State {
        let state = core::mem::replace(&mut self.top, self.returns.states.pop());
        let defers = acts && G::table().defers;
        self.depth_left +=
            if defers && state & ONLY_ACTIONS != 0 { 0 } else { G::table().depth(state) };
        if G::features().needs_stack {
            self.returns.note_return(self.depth_left);
        }
        if defers { state & !ONLY_ACTIONS } else { state }
    }

    /// Does all that a cell says after its action. Gives the result of its peek or search, if it has one.
    fn step(&mut self, cell: &Cell, token: Token, acts: bool) -> Result<Option<Token>, Stop> {
        for &state in &cell.pushes {
            match state {
                RETURN => break,
                ONLY_ACTIONS.. => self.defer(state, acts),
                _ => self.call(state),
            }
        }
        match cell.then {
            Move::Shift => self.source.shift(token),
            Move::Peek(distance) => return self.peek(cell.next, distance).map(Some),
            Move::Search => return self.search(cell.next).map(Some),
            Move::Fail => return Err(Stop::Syntax),
            Move::Stay | Move::Pass | Move::Accept => {}
        }
        Ok(None)
    }
}
