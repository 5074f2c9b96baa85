//! Makes the driver give up on exactly the searches that the textbook machine gives up on.
//!
//! The two start a race on stacks of different shapes, so its cost differs by a few percent. The
//! driver therefore races with half the budget. If that runs out, the machine reads the input from its
//! start. Only if it gets through does the driver race again, with twice the budget.

use crate::cursor::{Bookmark, Cursor};
use crate::driver::stop::Stop;
use crate::machine::prefix::Prefix;
use crate::machine::race::{BUDGET, Refusal};
use crate::machine::{HasTextbook, Machine};

/// The machine can afford any race that the driver decides in this many steps.
pub(super) const SURE: u32 = BUDGET / 2;
/// The driver can afford with this any race that the machine decides.
pub(super) const AMPLE: u32 = BUDGET * 2;

pub(super) struct Referee {
    entry: usize,
    new_machine: fn(usize, usize) -> Machine,
    /// How far the machine has read, so that it reads nothing twice.
    progress: Option<(Prefix, Bookmark)>,
}

impl Referee {
    pub(super) fn new<G: HasTextbook>(entry: usize) -> Self {
        Self { entry, new_machine: Machine::new::<G>, progress: None }
    }

    /// Lets the machine run the race that starts at `start`. If that fails, the cursor stays at the token
    /// at fault.
    #[cold]
    pub(super) fn judge(&mut self, cursor: &mut dyn Cursor, start: Bookmark) -> Result<(), Stop> {
        // The driver judges the depth.
        let new = || (Prefix::new((self.new_machine)(self.entry, usize::MAX)), cursor.origin());
        let (prefix, place) = self.progress.get_or_insert_with(new);
        cursor.restore(*place);
        prefix.pass(cursor, start).map_err(|refusal| match refusal {
            Refusal::TooAmbiguous => Stop::TooAmbiguous,
            Refusal::Mismatch | Refusal::TooDeep(_) => Stop::Syntax,
        })?;
        *place = cursor.save();
        cursor.restore(start);
        Ok(())
    }
}
