//! Reading valid input with the DFA. It stops near an error, at the depth limit or when its budget is spent,
//! and only then works out the machine's stack for each of its snapshots.

use alloc::vec::Vec;

use super::by_tokens::MAX_BACK_UP;
use super::fix::ParseState;
use super::run::{Run, SNAPSHOT_INTERVAL, Snapshot};
use crate::cursor::BatchCursor;
use crate::machine::dfa::runner::{Runner, Status};
use crate::machine::frames::Frames;
use crate::machine::tables::ProductionId;
use crate::token::lexemes::Lexemes;

impl Run<'_> {
    /// Runs from the last snapshot to the end, which gives true, or to some way before an error.
    pub(super) fn read_valid(&mut self) -> bool {
        let (start, max_depth) = (self.snapshot(), self.machine.max_depth);
        let (runner, frames, choices) =
            self.machine.with_runner(&mut self.runner, self.settings.new_runner);
        self.cursor.restore(start.at.bookmark);
        let mut parser = DfaParser {
            frames,
            choices,
            cursor: self.cursor,
            lexemes: &mut self.lexemes,
            max_depth,
        };
        let Err(snapshots) = runner.attempt(|runner| parser.read(runner, start)) else {
            return true;
        };
        if !snapshots.is_empty() {
            self.history.clear();
        }
        let last = snapshots.last().copied().unwrap_or(start);
        self.snapshots.extend(snapshots);
        self.slow_until = self.lexemes.len() + MAX_BACK_UP;
        self.go_back(last);
        false
    }
}

struct DfaParser<'a> {
    frames: &'a mut Frames,
    choices: &'a mut Vec<ProductionId>,
    cursor: &'a mut dyn BatchCursor,
    lexemes: &'a mut Lexemes,
    max_depth: usize,
}

impl DfaParser<'_> {
    /// If the rest of the input is not accepted, gives snapshots up to some way before where it stopped.
    fn read(&mut self, runner: &mut Runner, start: Snapshot) -> Result<(), Vec<Snapshot>> {
        let mut at = runner.start(self.frames, start.at.config.top);
        // The DFA's configurations where only one parse was alive, and their snapshots, which lack a stack.
        let (mut places, mut snapshots) = (Vec::new(), Vec::new());
        runner.record();
        loop {
            let status =
                runner.read((self.frames, &mut at), self.cursor, self.lexemes, SNAPSHOT_INTERVAL);
            if !matches!(status, Status::Going | Status::Accepted) || runner.depth > self.max_depth
            {
                break;
            }
            if !runner.is_settled(at) {
                continue;
            }
            let before = self.choices.len();
            runner.winner(self.choices, None);
            self.choices[before..].reverse();
            if status == Status::Accepted {
                return Ok(());
            }
            runner.record();
            // Once a literal has hidden a shorter one, that reading may be what fails, however much later.
            if !runner.has_hidden {
                let next = ParseState {
                    bookmark: self.cursor.save(),
                    lexeme: self.lexemes.len(),
                    ..start.at
                };
                snapshots.push(Snapshot { at: next, choices: self.choices.len(), ..start });
                places.push(at);
                runner.keep();
            }
        }
        // The last snapshot is dropped, so that a repair has room to back up.
        snapshots.pop();
        for (snapshot, top) in snapshots.iter_mut().zip(runner.points(self.frames, &places)) {
            snapshot.at.config = top.into();
        }
        Err(snapshots)
    }
}
