//! The loop that runs the fused table. It keeps no record for error messages: on a syntax error
//! the caller reads the input again with the textbook machine.

pub(crate) mod source;
pub(crate) mod stack;
pub(crate) mod stop;
pub(crate) mod table;

use core::marker::PhantomData;

use crate::grammar::{Actions, Grammar};
use crate::syntax::Token;
use source::Source;
use stack::SmallStack;
use stop::Stop;
use table::{ACCEPT_STATE, Move, ONLY_ACTIONS, RETURN, State};

/// Users' own trees are dropped recursively, so unlimited nesting would overflow their stacks.
pub(crate) const MAX_DEPTH: usize = 4096;

/// Parses all of `source` from an entry point.
pub(crate) fn drive<G: Grammar, S: Source, A: Actions<S::Payload>>(
    entry: usize,
    source: S,
    actions: &mut A,
    max_depth: usize,
) -> Result<(), Stop> {
    let mut returns = SmallStack::new();
    // This one is only ever moved into `back`, by the last return.
    returns.push(ACCEPT_STATE);
    let mut stepper = Stepper::<G, S, A> {
        source,
        actions,
        returns: &mut returns,
        back: ACCEPT_STATE,
        state: G::table().entries[entry],
        room: isize::try_from(max_depth).unwrap_or(isize::MAX).min(isize::MAX - 1),
        grammar: PhantomData,
    };
    loop {
        let token: Token = stepper.source.advance();
        let mut column = token;
        loop {
            let mut cell = G::table().cell(stepper.state, column);
            // A test is settled sooner than the jump in `fold`.
            if G::table().returning == Some(cell) {
                stepper.state = stepper.resume();
                cell = G::table().cell(stepper.state, token);
            }
            match G::fold(cell, &mut stepper) {
                Flow::Shifted => break,
                Flow::Stayed => column = token,
                Flow::Peeked(later) => column = later,
                Flow::Done(result) => return result,
            }
        }
    }
}

/// What a cell did.
pub enum Flow {
    Shifted,
    Stayed,
    Peeked(Token),
    Done(Result<(), Stop>),
}

/// Lets an expansion run a cell without naming the stepper's type.
pub trait Step {
    /// `like` is a cell that differs from `cell` in its states and its depth at most.
    fn step(&mut self, like: u16, cell: u16) -> Flow;
}

/// The state of one parse.
pub struct Stepper<'a, G, S, A> {
    source: S,
    actions: &'a mut A,
    returns: &'a mut SmallStack<State, 64>,
    /// The top of `returns`, kept apart so that a return need not wait for memory.
    back: State,
    state: State,
    /// How many more rules may open.
    room: isize,
    grammar: PhantomData<G>,
}

impl<G: Grammar, S: Source, A: Actions<S::Payload>> Step for Stepper<'_, G, S, A> {
    // A debug build would copy this into every arm of `fold` and simplify none of them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, like: u16, cell: u16) -> Flow {
        let cells = G::table().cells;
        let (like, cell) = (&cells[usize::from(like)], &cells[usize::from(cell)]);
        if matches!(like.then, Move::Shift) && self.room < isize::from(cell.depth) {
            return Flow::Done(Err(Stop::too_deep(self.source.span())));
        }
        if A::ACTS
            && like.action != 0
            && let Err(stop) = self.actions.act(like.action, &mut self.source)
        {
            return Flow::Done(Err(stop));
        }
        if like.pushes[0] != RETURN {
            self.call(cell.pushes[0]);
            if like.pushes[1] != RETURN {
                self.call(cell.pushes[1]);
            }
        }
        self.state = if like.next == RETURN { self.resume() } else { cell.next };
        match like.then {
            Move::Shift => Flow::Shifted,
            Move::Stay => Flow::Stayed,
            Move::Peek(distance) => Flow::Peeked(self.source.peek(usize::from(distance))),
            Move::Accept => Flow::Done(Ok(())),
            Move::Fail => Flow::Done(Err(Stop::Syntax)),
        }
    }
}

impl<G: Grammar, S: Source, A: Actions<S::Payload>> Stepper<'_, G, S, A> {
    #[inline(always)]
    fn call(&mut self, back: State) {
        let counts = back & ONLY_ACTIONS == 0;
        if A::ACTS || counts {
            self.returns.push(core::mem::replace(&mut self.back, back));
            self.room -= isize::from(counts);
        }
    }

    #[inline(always)]
    fn resume(&mut self) -> State {
        let back = core::mem::replace(&mut self.back, self.returns.pop());
        if A::ACTS && G::table().defers {
            self.room += isize::from(back & ONLY_ACTIONS == 0);
            back & !ONLY_ACTIONS
        } else {
            self.room += 1;
            back
        }
    }
}

/// The actions of `check`.
pub(crate) struct NoActions;

impl<Payload> Actions<Payload> for NoActions {
    const ACTS: bool = false;

    fn act<S: Source<Payload = Payload>>(&mut self, _: u16, _: &mut S) -> Result<(), Stop> {
        Ok(())
    }
}
