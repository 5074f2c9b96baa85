//! Makes the driver report `TooAmbiguous` only where the textbook machine does.
//!
//! The two start a speculation on stacks of different shapes, so its cost differs. The driver therefore
//! speculates with half the budget. If that runs out, the machine reads the input from its start, and the
//! driver follows the machine's decisions.

use alloc::vec;
use alloc::vec::Vec;

use crate::cursor::{Bookmark, Cursor};
use crate::driver::stop::Stop;
use crate::lexer::layout::LayoutState;
use crate::machine::prefix::Prefix;
use crate::machine::speculation::Refusal;
use crate::machine::{HasTextbook, Machine};
use crate::token::Lexeme;
use crate::token::lexemes::Lexemes;

pub(super) struct Fallback {
    /// The budget of the driver's own speculations.
    pub(super) budget: u32,
    entry: usize,
    new_machine: fn(usize, usize) -> Machine,
    /// How far the machine has read, so that it reads nothing twice.
    progress: Option<(Prefix, Bookmark)>,
    /// How many searches the driver has decided by itself since the machine last ran. The machine's ranks
    /// for those are dropped.
    pub(super) decided: usize,
}

impl Fallback {
    pub(super) fn new<G: HasTextbook>(entry: usize) -> Self {
        Self {
            budget: G::drivers_budget(),
            entry,
            new_machine: Machine::new::<G>,
            progress: None,
            decided: 0,
        }
    }

    /// Lets the machine decide the search at `start`. Returns the winner's ranks, last first, and the
    /// layout at the last token read. `ahead` gets the tokens after the first. On an error, the cursor
    /// stays at the offending token.
    #[cold]
    pub(super) fn decide(
        &mut self,
        cursor: &mut dyn Cursor,
        start: Bookmark,
        ahead: &mut Lexemes,
    ) -> Result<(Vec<u16>, LayoutState), Stop> {
        // The driver checks the depth itself.
        let new = || (Prefix::new((self.new_machine)(self.entry, usize::MAX)), cursor.origin());
        let (prefix, place) = self.progress.get_or_insert_with(new);
        let is_first =
            |next: Lexeme| next.token == start.next.token && next.span() == start.next.span();
        // Several blocks can end at one offset, with equal empty tokens, and the driver may have passed
        // some of those. So count how many come after `start`.
        let mut later_ends = 0;
        cursor.restore(start);
        while !prefix.machine.textbook.is_end(start.next.token) && start.next.span().is_empty() {
            cursor.pass();
            if !is_first(cursor.look(&mut vec![0; prefix.machine.textbook.width()])) {
                break;
            }
            later_ends += 1;
        }
        cursor.restore(*place);
        let (mut ranks, mut lines) = (Vec::new(), start.lines);
        while cursor.save().before <= start.before || !prefix.config.is_settled() {
            let next = prefix.look(cursor);
            if is_first(next) {
                ahead.truncate(0);
                for _ in 0..later_ends {
                    ahead.push(next);
                }
            } else if next.start >= start.next.start {
                ahead.push(next);
            }
            lines = cursor.save().lines;
            prefix.take(next, cursor).map_err(|refusal| match refusal {
                Refusal::TooAmbiguous => Stop::TooAmbiguous,
                Refusal::Mismatch | Refusal::TooDeep(_) => Stop::Syntax,
            })?;
            prefix.machine.choices.clear();
            for rank in prefix.machine.verdict.ranks.drain(..).rev() {
                match self.decided.checked_sub(1) {
                    Some(fewer) => self.decided = fewer,
                    None => ranks.push(rank),
                }
            }
            if prefix.machine.textbook.is_end(next.token) {
                break;
            }
        }
        *place = cursor.save();
        cursor.restore(start);
        ranks.reverse();
        Ok((ranks, lines))
    }
}
