//! Following the parse of a contextual grammar, only to tell its lexer what can come.

use crate::cursor::{Bookmark, Cursor};
use crate::machine::dfa::runner::{Configuration, Runner, Status};
use crate::machine::{Config, Machine};
use crate::token::{END, Lexeme};

/// A token that cannot come leaves the parse where it was.
pub(super) struct Follower {
    machine: Machine,
    /// The DFA, unless the machine has one.
    runner: Option<Runner>,
    new_runner: fn() -> Runner,
    at: Place,
    /// Where the input starts, and how many tokens have been read since.
    start: Bookmark,
    count: usize,
}

enum Place {
    Dfa(Configuration),
    Machine(Config),
}

impl Follower {
    pub(super) fn new(mut machine: Machine, new_runner: fn() -> Runner, start: Bookmark) -> Self {
        let (origin, mut runner) = (machine.start().top, None);
        let (dfa, frames, _) = machine.with_runner(&mut runner, new_runner);
        let at = Place::Dfa(dfa.start(frames, origin));
        Self { machine, runner, new_runner, at, start, count: 0 }
    }

    /// Looks at the token that the parse wants next, and feeds it.
    #[inline(always)]
    pub(super) fn look(&mut self, cursor: &mut impl Cursor) -> Lexeme {
        if let Place::Dfa(at) = &mut self.at {
            let (runner, frames, _) = self.machine.with_runner(&mut self.runner, self.new_runner);
            let lexeme = cursor.look(runner.expected(*at));
            if lexeme.token == END
                || (runner.run(frames, at, &[lexeme.token]) != Status::Overflowed
                    && !runner.has_hidden)
            {
                self.count += 1;
                return lexeme;
            }
        }
        self.look_with_machine(cursor)
    }

    /// The first time, the machine reads again all that the DFA has.
    #[inline(never)]
    fn look_with_machine(&mut self, cursor: &mut dyn Cursor) -> Lexeme {
        let (mut config, mut again) = match self.at {
            Place::Machine(config) => (config, 0),
            Place::Dfa(_) => {
                cursor.restore(self.start);
                (self.machine.start(), self.count)
            }
        };
        loop {
            let lexeme = self.machine.look(config, cursor);
            if lexeme.token != END {
                let _ = self.machine.advance(&mut config, lexeme.token);
                self.machine.choices.clear();
            }
            if again == 0 {
                self.at = Place::Machine(config);
                return lexeme;
            }
            again -= 1;
            cursor.pass();
            cursor.count(lexeme.token);
        }
    }
}
