//! A parse that runs beside `Tokens` in a contextual grammar, only to tell the lexer which tokens can come.
//!
//! It runs on the DFA. If the DFA gives up, or a token hides a shorter one that a rival expects, the textbook
//! machine starts again from the first token and does the rest.

use crate::cursor::{BATCH, BatchCursor, Bookmark};
use crate::machine::dfa::runner::{DfaConfig, Runner, Status};
use crate::machine::{Config, Machine};
use crate::token::lexemes::Lexemes;
use crate::token::{END, IndentError, Lexeme};

/// A token that cannot come leaves the parser's state unchanged.
pub(super) struct ShadowParser {
    machine: Machine,
    /// The DFA's runner, unless the machine's speculation has one to share.
    runner: Option<Runner>,
    new_runner: fn() -> Runner,
    engine: Engine,
    /// Where the input starts, and how many tokens the DFA has read since.
    start: Bookmark,
    count: usize,
    /// The last batch that the DFA read, how many of its lexemes were returned, and the flaw of its last one.
    batch: Lexemes,
    taken: usize,
    flaw: IndentError,
}

enum Engine {
    Dfa(DfaConfig),
    Machine(Config),
    Finished,
}

impl ShadowParser {
    pub(super) fn new(mut machine: Machine, new_runner: fn() -> Runner, start: Bookmark) -> Self {
        let mut runner = None;
        let origin = machine.start().top;
        let (dfa, frames, _) = machine.with_runner(&mut runner, new_runner);
        let engine = Engine::Dfa(dfa.start(frames, origin));
        let (batch, flaw) = (Lexemes::default(), IndentError::None);
        Self { machine, runner, new_runner, engine, start, count: 0, batch, taken: 0, flaw }
    }

    /// The next lexeme of the batch, if any is left.
    #[inline(always)]
    pub(super) fn next_buffered(&mut self) -> Option<Lexeme> {
        if self.taken == self.batch.len() {
            return None;
        }
        self.taken += 1;
        Some(Lexeme { flaw: self.flaw, ..self.batch.get(self.taken - 1) })
    }

    /// Returns the next lexeme. The DFA reads a whole batch for that.
    #[inline(never)]
    pub(super) fn read(&mut self, cursor: &mut dyn BatchCursor) -> Lexeme {
        let twins = self.machine.textbook.twins;
        let (mut config, to_replay) = match &mut self.engine {
            Engine::Finished => return Lexeme::new(END, 0, 0),
            Engine::Machine(config) => (*config, 0),
            Engine::Dfa(at) => {
                let (runner, frames, _) =
                    self.machine.with_runner(&mut self.runner, self.new_runner);
                self.batch.truncate(0);
                let status = runner.read(frames, at, cursor, &mut self.batch, BATCH);
                if status != Status::GaveUp && !runner.has_hidden {
                    if self.batch.has_ended(twins) {
                        self.engine = Engine::Finished;
                    }
                    (self.count, self.taken) = (self.count + self.batch.len(), 0);
                    self.flaw = cursor.save().next.flaw;
                    return self.next_buffered().unwrap_or_default();
                }
                // Drop this batch. The machine replays all the tokens that were returned before it.
                self.taken = self.batch.len();
                cursor.restore(self.start);
                (self.machine.start(), self.count)
            }
        };
        for _ in 0..to_replay {
            self.step(&mut config, cursor);
        }
        let lexeme = self.step(&mut config, cursor);
        self.engine = Engine::Machine(config);
        lexeme
    }

    fn step(&mut self, config: &mut Config, cursor: &mut dyn BatchCursor) -> Lexeme {
        let lexeme = self.machine.look(*config, cursor);
        if !self.machine.textbook.is_end(lexeme.token) {
            let _ = self.machine.advance(config, lexeme.token);
            self.machine.choices.clear();
        }
        cursor.pass();
        cursor.count_brackets(lexeme.token);
        lexeme
    }
}
