//! Reading valid input with the DFA. It stops near an error, at the depth limit or when its budget is spent,
//! and only then works out the machine's stack for each of its snapshots.

use alloc::vec::Vec;

use super::by_tokens::MAX_BACK_UP;
use super::fix::ParseState;
use super::run::{Run, SNAPSHOT_INTERVAL, Snapshot};
use crate::machine::dfa::runner::Status;

impl Run<'_> {
    /// Runs from the last snapshot to the end, which gives true, or to some way before an error.
    pub(super) fn read_valid(&mut self) -> bool {
        let start = self.snapshot();
        let Err(snapshots) = self.run_dfa(start) else { return true };
        if !snapshots.is_empty() {
            self.history.clear();
        }
        let last = snapshots.last().copied().unwrap_or(start);
        self.snapshots.extend(snapshots);
        self.slow_until = self.lexemes.len() + MAX_BACK_UP;
        self.go_back(last);
        false
    }

    /// If the rest of the input is not accepted, gives snapshots up to some way before where the DFA stopped.
    fn run_dfa(&mut self, start: Snapshot) -> Result<(), Vec<Snapshot>> {
        let Self { machine, runner, settings, cursor, lexemes, .. } = self;
        let max_depth = machine.max_depth;
        let (runner, frames, choices) = machine.with_runner(runner, settings.new_runner);
        cursor.restore(start.at.bookmark);
        runner.attempt(|runner| {
            let mut at = runner.start(frames, start.at.config.top);
            // The DFA's configurations with only one parse alive, and their snapshots, which lack a stack.
            let (mut places, mut snapshots) = (Vec::new(), Vec::new());
            runner.record();
            loop {
                let status = runner.read(frames, &mut at, *cursor, lexemes, SNAPSHOT_INTERVAL);
                if !matches!(status, Status::Going | Status::Accepted) || runner.depth > max_depth {
                    break;
                }
                if !runner.is_decided(at) {
                    continue;
                }
                let before = choices.len();
                runner.winner(choices, None);
                choices[before..].reverse();
                if status == Status::Accepted {
                    return Ok(());
                }
                runner.record();
                // Once a literal has hidden a shorter one, that reading may fail, however much later.
                if !runner.has_hidden {
                    let (bookmark, lexeme) = (cursor.save(), lexemes.len());
                    let next = ParseState { bookmark, lexeme, ..start.at };
                    snapshots.push(Snapshot { at: next, choices: choices.len(), ..start });
                    places.push(at);
                    runner.keep();
                }
            }
            // The last snapshot is dropped, so that a repair has room to back up.
            snapshots.pop();
            for (snapshot, top) in snapshots.iter_mut().zip(runner.points(frames, &places)) {
                snapshot.at.config = top.into();
            }
            Err(snapshots)
        })
    }
}
