//! Following the parse of a contextual grammar, only to tell its lexer what can come.

use crate::cursor::{BATCH, BatchCursor, Bookmark};
use crate::machine::dfa::runner::{Configuration, Runner, Status};
use crate::machine::{Config, Machine};
use crate::token::lexemes::Lexemes;
use crate::token::{Flaw, Lexeme};

/// A token that cannot come leaves the parse where it was.
pub(super) struct Follower {
    machine: Machine,
    /// The DFA, unless the machine has one.
    runner: Option<Runner>,
    new_runner: fn() -> Runner,
    at: Place,
    /// Where the input starts, and how many tokens the DFA has read since.
    start: Bookmark,
    count: usize,
    /// The last of those, how many of them have been given out, and the flaw of the very last.
    ahead: Lexemes,
    taken: usize,
    flaw: Flaw,
}

enum Place {
    Dfa(Configuration),
    Machine(Config),
    End,
}

impl Follower {
    pub(super) fn new(mut machine: Machine, new_runner: fn() -> Runner, start: Bookmark) -> Self {
        let (origin, mut runner) = (machine.start().top, None);
        let (dfa, frames, _) = machine.with_runner(&mut runner, new_runner);
        let (at, ahead) = (Place::Dfa(dfa.start(frames, origin)), Lexemes::default());
        Self { machine, runner, new_runner, at, start, count: 0, ahead, taken: 0, flaw: Flaw::None }
    }

    /// The next token, if it has been read.
    #[inline(always)]
    pub(super) fn known(&mut self) -> Option<Lexeme> {
        if self.taken == self.ahead.len() {
            return None;
        }
        self.taken += 1;
        Some(Lexeme { flaw: self.flaw, ..self.ahead.get(self.taken - 1) })
    }

    /// Reads the next token, and perhaps more.
    #[inline(never)]
    pub(super) fn read(&mut self, cursor: &mut dyn BatchCursor) -> Lexeme {
        let twins = self.machine.textbook.twins;
        let (mut config, again) = match &mut self.at {
            Place::End => return Lexeme::default(),
            Place::Machine(config) => (*config, 0),
            Place::Dfa(at) => {
                let (runner, frames, _) =
                    self.machine.with_runner(&mut self.runner, self.new_runner);
                self.ahead.truncate(0);
                let status = runner.read((frames, at), cursor, &mut self.ahead, BATCH);
                if status != Status::Overflowed && !runner.has_hidden {
                    if self.ahead.has_ended(twins) {
                        self.at = Place::End;
                    }
                    (self.count, self.taken) = (self.count + self.ahead.len(), 0);
                    self.flaw = cursor.save().next.flaw;
                    return self.known().unwrap_or_default();
                }
                // The machine reads again all that the DFA has given out.
                self.taken = self.ahead.len();
                cursor.restore(self.start);
                (self.machine.start(), self.count)
            }
        };
        let lexeme = (0..=again).fold(Lexeme::default(), |_, _| self.step(&mut config, cursor));
        self.at = Place::Machine(config);
        lexeme
    }

    fn step(&mut self, config: &mut Config, cursor: &mut dyn BatchCursor) -> Lexeme {
        let lexeme = self.machine.look(*config, cursor);
        if !self.machine.textbook.is_end(lexeme.token) {
            let _ = self.machine.advance(config, lexeme.token);
            self.machine.choices.clear();
        }
        cursor.pass();
        cursor.count(lexeme.token);
        lexeme
    }
}
