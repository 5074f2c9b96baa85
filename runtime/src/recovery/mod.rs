//! Parsing input that may have errors. The result is a derivation with a list of edits, which
//! trees, traces and values are then made from; no action runs until every repair is final.

mod assumption;
mod brackets;
mod expected;
pub(crate) mod first_error;
pub(crate) mod machine;
mod repair;
mod resync;
mod spelling;

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::derivation::{Derivation, Edit, EditKind};
use crate::error::Error;
use crate::error::message::{self, Describer};
use crate::lexer::Lexeme;
use crate::syntax::{END, Extras, INVALID, Token};
use brackets::Brackets;
use machine::{Config, Machine, Refusal};
use repair::{Change, Search, Start};

/// How a parser goes on after a syntax error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recovery {
    /// Search for the fewest insertions, deletions and replacements that let the parse go on. If
    /// there are none, skip to a token that an open rule can use.
    #[default]
    Repair,
    /// The textbook's panic mode: give up a rule on a token of its FOLLOW set, and skip any other.
    Panic,
}

/// What a user can set on a parser.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) max_depth: usize,
    pub(crate) max_errors: usize,
    pub(crate) recovery: Recovery,
}

/// How many tokens a repair may back up.
const BACK_UP: usize = 16;
/// The repair search has a purse of steps that starts full and that input refills, so that its
/// total work is linear however many errors there are.
const PURSE: usize = 400_000;
const STEPS_PER_TOKEN: usize = 8;
/// With fewer steps than this, a search would stop before it found much.
const LEAST_STEPS: usize = 1_000;
/// An error this few tokens after a resynchronisation is a part of the same error.
const QUIET_TOKENS: usize = 2;

/// Parses `lexemes`, which end with the end of input.
pub(crate) fn derive(
    describer: Describer<'_>,
    extras: &'static Extras,
    entry: usize,
    settings: Settings,
    lexemes: Vec<Lexeme>,
) -> (Derivation, Vec<Error>) {
    let (machine, config) = Machine::new(describer.syntax, entry, settings.max_depth);
    let mut run = Run {
        describer,
        extras,
        settings,
        machine,
        config,
        lexemes: &lexemes,
        next: 0,
        history: VecDeque::new(),
        edits: Vec::new(),
        errors: Vec::new(),
        brackets: Brackets::default(),
        brackets_seen: 0,
        steps: PURSE,
        paid_until: 0,
        quiet_until: 0,
    };
    run.all();
    let Run { machine, edits, errors, .. } = run;
    let origin = describer.text.map_or(0, |(text, _)| Lexeme::origin(text).end);
    let derivation = Derivation {
        syntax: describer.syntax,
        entry,
        origin,
        lexemes,
        choices: machine.choices,
        edits,
    };
    (derivation, errors)
}

struct Run<'a> {
    describer: Describer<'a>,
    extras: &'static Extras,
    settings: Settings,
    machine: Machine,
    config: Config,
    lexemes: &'a [Lexeme],
    next: usize,
    /// Where the parse stood before each of the last tokens, with the length of its derivation.
    history: VecDeque<(Start, usize)>,
    edits: Vec<Edit>,
    errors: Vec<Error>,
    brackets: Brackets,
    brackets_seen: usize,
    steps: usize,
    paid_until: usize,
    quiet_until: usize,
}

impl Run<'_> {
    fn all(&mut self) {
        loop {
            if self.history.len() > BACK_UP {
                self.history.pop_back();
            }
            let start = Start { config: self.config, lexeme: self.next };
            self.history.push_front((start, self.machine.choices.len()));
            match self.machine.feed(self.config, self.token()) {
                Ok(_) if self.token() == END => return,
                Ok(config) => (self.config, self.next) = (config, self.next + 1),
                Err(Refusal::TooDeep(back)) => {
                    let (start, _) = self.history[back.min(self.history.len() - 1)];
                    let span = self.lexemes[start.lexeme].span();
                    self.report(message::too_deep(span, self.settings.max_depth));
                    return self.abandon();
                }
                Err(Refusal::Mismatch) if self.is_full() => return self.abandon(),
                Err(Refusal::Mismatch) => self.recover(),
            }
            if self.machine.is_crowded() {
                let earlier = self.history.iter_mut().map(|(start, _)| &mut start.config.top);
                let mut roots: Vec<_> = earlier.chain([&mut self.config.top]).collect();
                self.machine.compact(&mut roots);
            }
        }
    }

    fn recover(&mut self) {
        let found = self.lexemes[self.next];
        let (error, first_edit) = (self.errors.len(), self.edits.len());
        let at = self.next;
        self.see_brackets();
        let reported = self.next >= self.quiet_until || found.token == INVALID;
        if reported {
            let expected = expected::describe(&mut self.machine, self.config, found.token);
            let mut error = self.describer.unexpected(found, expected);
            self.brackets.annotate(self.describer.syntax, found.token, &mut error);
            self.errors.push(error);
        }
        let repair = if self.settings.recovery == Recovery::Repair { self.search() } else { None };
        if let Some(changes) = &repair {
            self.back_up(changes[0].lexeme);
        }
        if reported && self.settings.recovery == Recovery::Repair {
            self.edit(EditKind::Error(error));
        }
        match (repair, self.settings.recovery) {
            (Some(changes), _) => self.apply(&changes),
            (None, Recovery::Repair) => {
                self.resynchronise(at);
                self.quiet_until = self.next + QUIET_TOKENS;
            }
            (None, Recovery::Panic) => self.panic(error),
        }
        if reported {
            let edits = &self.edits[first_edit..];
            assumption::explain(self.describer, self.lexemes, at, edits, &mut self.errors[error]);
        }
        self.history.clear();
    }

    fn search(&mut self) -> Option<Vec<Change>> {
        let earned = self.next.saturating_sub(self.paid_until) * STEPS_PER_TOKEN;
        (self.steps, self.paid_until) = (PURSE.min(self.steps + earned), self.next);
        if self.steps < LEAST_STEPS {
            return None;
        }
        let starts: Vec<Start> = self.history.iter().map(|(start, _)| *start).collect();
        Search::new(&mut self.machine, self.lexemes, self.next, &mut self.steps)
            .run(&starts, self.describer.text.map(|(text, _)| text))
    }

    fn back_up(&mut self, lexeme: usize) {
        let (start, choices) = self.history[self.next - lexeme];
        self.machine.choices.truncate(choices);
        (self.config, self.next) = (start.config, lexeme);
    }

    /// Makes changes that the search has already run through the machine.
    fn apply(&mut self, changes: &[Change]) {
        for change in changes {
            while self.next < change.lexeme {
                self.feed_again(self.token());
                self.next += 1;
            }
            if change.delete {
                self.skip();
            }
            if let Some(token) = change.insert {
                self.invent(token);
                self.feed_again(token);
            }
        }
    }

    fn feed_again(&mut self, token: Token) {
        self.config = self.machine.feed(self.config, token).unwrap_or(self.config);
    }

    fn token(&self) -> Token {
        self.lexemes[self.next].token
    }

    fn is_full(&self) -> bool {
        self.errors.len() >= self.settings.max_errors
    }

    fn report(&mut self, error: Error) {
        if !self.is_full() {
            self.edit(EditKind::Error(self.errors.len()));
            self.errors.push(error);
        }
    }

    fn edit(&mut self, kind: EditKind) {
        self.edits.push(Edit { lexeme: self.next, choices: self.machine.choices.len(), kind });
    }

    fn skip(&mut self) {
        self.see_brackets();
        self.edit(EditKind::Skip);
        self.next += 1;
        self.brackets_seen = self.brackets_seen.max(self.next);
    }

    fn invent(&mut self, token: Token) {
        self.see_brackets();
        self.brackets.see(self.describer.syntax, Lexeme { token, start: 0, end: 0 });
        self.edit(EditKind::Invent(token));
    }

    /// Brackets are only brought up to date at errors, so valid input does not pay for them.
    fn see_brackets(&mut self) {
        while self.brackets_seen < self.next {
            self.brackets.see(self.describer.syntax, self.lexemes[self.brackets_seen]);
            self.brackets_seen += 1;
        }
    }
}
