//! Parsing input that may have errors. The result is a derivation with a list of edits, which
//! trees, traces and values are then made from; no action runs until every repair is final.

mod assumption;
mod brackets;
mod expected;
pub(crate) mod first_error;
mod repair;
mod resync;
mod spelling;

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::cursor::{Bookmark, Cursor};
use crate::derivation::{Derivation, Edit, EditKind};
use crate::error::Error;
use crate::error::message::{self, Describer};
use crate::machine::race::Refusal;
use crate::machine::{Config, Machine};
use crate::syntax::Extras;
use crate::token::{END, INVALID, Lexeme, Token};
use brackets::Brackets;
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

/// Parses all that the cursor has.
pub(crate) fn derive(
    describer: Describer<'_>,
    extras: &'static Extras,
    machine: Machine,
    settings: Settings,
    cursor: &mut dyn Cursor,
) -> (Derivation, Vec<Error>) {
    let start = cursor.save();
    let mut run = Run {
        describer,
        extras,
        settings,
        config: machine.start(),
        machine,
        cursor,
        unread: start,
        found: Lexeme::default(),
        lexemes: Vec::new(),
        history: VecDeque::new(),
        edits: Vec::new(),
        errors: Vec::new(),
        brackets: Brackets::default(),
        brackets_seen: 0,
        steps: PURSE,
        paid_until: 0,
        quiet_until: 0,
    };
    run.look();
    run.all();
    let Run { machine, mut lexemes, found, edits, errors, .. } = run;
    lexemes.push(found);
    let derivation = Derivation {
        syntax: describer.syntax,
        entry: machine.entry,
        origin: start.before,
        indent: extras.indent,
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
    cursor: &'a mut dyn Cursor,
    /// The cursor before it looked at `found`. After an edit, the text may read differently.
    unread: Bookmark,
    found: Lexeme,
    /// Those before `found`, whether matched or skipped.
    lexemes: Vec<Lexeme>,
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
            let start = Start { config: self.config, unread: self.unread, lexeme: self.next() };
            self.history.push_front((start, self.machine.choices.len()));
            match self.machine.feed(self.config, self.token()) {
                Ok(_) if self.token() == END => return,
                Ok(config) => self.accept(config),
                Err(Refusal::TooDeep(back)) => {
                    let at_fault = self.lexemes.get(self.next().saturating_sub(back));
                    let span = at_fault.unwrap_or(&self.found).span();
                    self.report(message::too_deep(span, self.machine.max_depth));
                    return self.abandon();
                }
                Err(Refusal::TooAmbiguous) => {
                    self.report(message::too_ambiguous(self.found.span()));
                    return self.abandon();
                }
                Err(Refusal::Mismatch) if self.is_full() => return self.abandon(),
                Err(Refusal::Mismatch) => self.recover(),
            }
            if self.machine.is_crowded(self.config) {
                let settled =
                    self.history.iter().take_while(|(start, _)| start.config.is_settled());
                self.history.truncate(settled.count());
                let earlier = self.history.iter_mut().map(|(start, _)| &mut start.config.top);
                let mut roots: Vec<_> = earlier.chain([&mut self.config.top]).collect();
                self.machine.compact(&mut roots);
            }
        }
    }

    fn recover(&mut self) {
        let (found, at) = (self.found, self.next());
        let (error, first_edit) = (self.errors.len(), self.edits.len());
        self.see_brackets();
        // Text that a repair has made read differently can fail before the error that it mends.
        let is_new = self.errors.last().is_none_or(|last| last.span().start <= found.span().start);
        let reported = is_new && (at >= self.quiet_until || found.token == INVALID);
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
                self.quiet_until = self.next() + QUIET_TOKENS;
            }
            (None, Recovery::Panic) => self.panic(error),
        }
        if reported {
            self.lexemes.push(self.found);
            let (edits, error) = (&self.edits[first_edit..], &mut self.errors[error]);
            assumption::explain(self.describer, &self.lexemes, (at, found), edits, error);
            self.lexemes.pop();
        }
        self.history.clear();
    }

    fn search(&mut self) -> Option<Vec<Change>> {
        let earned = self.next().saturating_sub(self.paid_until) * STEPS_PER_TOKEN;
        (self.steps, self.paid_until) = (PURSE.min(self.steps + earned), self.next());
        if self.steps < LEAST_STEPS {
            return None;
        }
        let starts: Vec<Start> = self.history.iter().map(|(start, _)| *start).collect();
        let (here, text) = (self.cursor.save(), self.describer.text.map(|(text, _)| text));
        let recent = [&self.lexemes[self.next().saturating_sub(BACK_UP)..], &[self.found]].concat();
        let error = (self.next(), &recent[..]);
        let repair =
            Search::new(&mut self.machine, self.cursor, error, &mut self.steps).run(&starts, text);
        self.cursor.restore(here);
        repair
    }

    fn back_up(&mut self, lexeme: usize) {
        let (start, choices) = self.history[self.next() - lexeme];
        self.machine.choices.truncate(choices);
        self.lexemes.truncate(lexeme);
        self.config = start.config;
        self.cursor.restore(start.unread);
        self.look();
    }

    /// Makes changes that adjoin, and that the search has already run through the machine.
    fn apply(&mut self, changes: &[Change]) {
        for change in changes {
            if change.delete {
                self.skip();
            }
            if let Some(token) = change.insert {
                self.cursor.restore(self.unread);
                self.invent(token);
                self.config = self.machine.feed(self.config, token).unwrap_or(self.config);
                self.look();
            }
        }
    }

    fn look(&mut self) {
        self.unread = self.cursor.save();
        self.found = self.machine.look(self.config, self.cursor);
    }

    fn token(&self) -> Token {
        self.found.token
    }

    /// The index that `found` will have among the lexemes.
    fn next(&self) -> usize {
        self.lexemes.len()
    }

    fn accept(&mut self, config: Config) {
        self.config = config;
        self.cursor.count(self.found.token);
        self.pass();
    }

    fn pass(&mut self) {
        self.lexemes.push(self.found);
        self.cursor.pass();
        self.look();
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
        self.edits.push(Edit { lexeme: self.next(), choices: self.machine.choices.len(), kind });
    }

    fn skip(&mut self) {
        self.see_brackets();
        self.edit(EditKind::Skip);
        self.pass();
        self.brackets_seen = self.brackets_seen.max(self.next());
    }

    fn invent(&mut self, token: Token) {
        self.see_brackets();
        self.brackets.see(self.describer.syntax, Lexeme::new(token, 0, 0));
        self.cursor.count(token);
        self.edit(EditKind::Invent(token));
    }

    /// Brackets are only brought up to date at errors, so valid input does not pay for them.
    fn see_brackets(&mut self) {
        while self.brackets_seen < self.next() {
            self.brackets.see(self.describer.syntax, self.lexemes[self.brackets_seen]);
            self.brackets_seen += 1;
        }
    }
}
