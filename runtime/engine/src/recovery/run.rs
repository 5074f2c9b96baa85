//! One parse of input that may have errors: fast over valid stretches, a token at a time near errors,
//! and able to go back to a snapshot.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::brackets::BracketLog;
use super::budget::Budget;
use super::by_tokens::MAX_BACK_UP;
use super::fix::{ChosenFix, ParseState};
use super::trial::LineFacts;
use crate::cursor::BatchCursor;
use crate::derivation::{Derivation, Edit, EditKind};
use crate::error::Error;
use crate::error::message::{self, Describer};
use crate::machine::Machine;
use crate::machine::dfa::runner::Runner;
use crate::machine::speculation::Refusal;
use crate::machine::tables::WalkTables;
use crate::token::Lexeme;
use crate::token::lexemes::Lexemes;

/// How a parser goes on after a syntax error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recovery {
    /// Search for the fewest insertions, deletions and replacements that let the parse go on, or
    /// close what the indentation says has ended. Failing both, skip to a token that an open rule
    /// can use.
    #[default]
    Repair,
    /// The textbook's panic mode: give up a rule on a token of its FOLLOW set, and skip any other.
    Panic,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) max_errors: usize,
    pub(crate) recovery: Recovery,
    pub(crate) new_runner: fn() -> Runner,
}

/// How many tokens lie between two snapshots, and are read ahead at once.
pub(super) const SNAPSHOT_INTERVAL: usize = 256;

/// Where a run stood, and how many choices, edits and applied fixes it had.
#[derive(Clone, Copy)]
pub(super) struct Snapshot {
    pub(super) at: ParseState,
    pub(super) choices: usize,
    pub(super) edits: usize,
    pub(super) applied: usize,
}

pub(super) struct Run<'a> {
    pub(super) describer: Describer<'a>,
    pub(super) walk_tables: &'static WalkTables,
    pub(super) settings: Settings,
    pub(super) machine: Machine,
    pub(super) cursor: &'a mut dyn BatchCursor,
    pub(super) at: ParseState,
    /// The next lexeme, once it has been looked at.
    pub(super) found: Lexeme,
    /// The lexemes before `found`, whether matched or skipped.
    pub(super) lexemes: Lexemes,
    pub(super) edits: Vec<Edit>,
    pub(super) errors: Vec<Error>,
    /// A snapshot before each of the last tokens, latest first.
    pub(super) history: VecDeque<Snapshot>,
    /// Older snapshots, each right after a match and with no speculation open. From any of them, `fixes` is
    /// enough to repeat the parse.
    pub(super) snapshots: Vec<Snapshot>,
    /// Every fix so far in the order of the input, and how many have been applied.
    pub(super) fixes: Vec<ChosenFix>,
    pub(super) applied: usize,
    /// The DFA, unless the machine has one.
    pub(super) runner: Option<Runner>,
    /// The DFA is not used before the lexeme with this index, since it has stopped near there.
    pub(super) slow_until: usize,
    pub(super) brackets: BracketLog,
    pub(super) budget: Budget,
    pub(super) line_facts: LineFacts,
    /// An error before the lexeme with this index is a part of the last error, and is not reported.
    pub(super) quiet_until: usize,
    /// No comment that lacks its end starts before this offset.
    pub(super) no_comment_until: usize,
}

/// Parses all that the cursor has.
pub(crate) fn derive(
    describer: Describer<'_>,
    walk_tables: &'static WalkTables,
    machine: Machine,
    settings: Settings,
    cursor: &mut dyn BatchCursor,
) -> (Derivation, Vec<Error>) {
    let bookmark = cursor.save();
    let mut run = Run {
        describer,
        walk_tables,
        settings,
        at: ParseState { config: machine.start(), bookmark, lexeme: 0 },
        slow_until: 0,
        machine,
        cursor,
        found: Lexeme::default(),
        lexemes: Lexemes::default(),
        edits: Vec::new(),
        errors: Vec::new(),
        history: VecDeque::new(),
        snapshots: Vec::new(),
        fixes: Vec::new(),
        applied: 0,
        runner: None,
        brackets: BracketLog::default(),
        budget: Budget::FULL,
        line_facts: LineFacts::default(),
        quiet_until: 0,
        no_comment_until: 0,
    };
    run.parse();
    let Run { machine, lexemes, edits, errors, .. } = run;
    (Derivation::new(machine, walk_tables, bookmark.before, lexemes, edits), errors)
}

impl Run<'_> {
    fn parse(&mut self) {
        let mut has_matched = true;
        loop {
            if has_matched && self.at.config.is_settled() {
                let can_use_dfa =
                    self.at.lexeme >= self.slow_until && self.applied == self.fixes.len();
                let last = self.snapshots.last();
                if can_use_dfa
                    || last.is_none_or(|last| last.at.lexeme + SNAPSHOT_INTERVAL <= self.at.lexeme)
                {
                    self.snapshots.push(self.snapshot());
                }
                if can_use_dfa && self.read_valid() {
                    return;
                }
            }
            self.apply_due_fixes();
            self.look();
            self.history.truncate(MAX_BACK_UP);
            self.history.push_front(self.snapshot());
            let fed = self.machine.feed(self.at.config, self.found.token);
            has_matched = fed.is_ok();
            match fed {
                Ok(_) if self.is_at_end() => break,
                Ok(config) => {
                    self.at.config = config;
                    self.cursor.count_brackets(self.found.token);
                    self.pass();
                }
                Err(Refusal::TooDeep(back)) => {
                    let span = self.lexeme(self.at.lexeme.saturating_sub(back)).span();
                    // The token that has waited for a search may lie before the last error.
                    let last =
                        self.errors.last().map(Error::span).filter(|last| last.start > span.start);
                    self.report(message::too_deep(last.unwrap_or(span), self.machine.max_depth));
                    break self.abandon();
                }
                Err(Refusal::TooAmbiguous) => {
                    self.report(message::too_ambiguous(self.found.span()));
                    break self.abandon();
                }
                Err(Refusal::Mismatch) if self.has_max_errors() => break self.abandon(),
                Err(Refusal::Mismatch) => self.recover(),
            }
            if self.machine.should_compact(self.at.config) {
                self.compact();
            }
        }
        self.lexemes.push(self.found);
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        let (choices, edits) = (self.machine.choices.len(), self.edits.len());
        Snapshot { at: self.at, choices, edits, applied: self.applied }
    }

    /// Undoes everything since a snapshot, except that the errors stay.
    pub(super) fn go_back(&mut self, Snapshot { at, choices, edits, applied }: Snapshot) {
        (self.at, self.applied) = (at, applied);
        self.machine.choices.truncate(choices);
        self.lexemes.truncate(at.lexeme);
        self.edits.truncate(edits);
        self.brackets.go_back(at.lexeme, edits);
        while self.snapshots.pop_if(|later| later.at.lexeme > at.lexeme).is_some() {}
    }

    fn compact(&mut self) {
        let settled = self.history.iter().take_while(|earlier| earlier.at.config.is_settled());
        self.history.truncate(settled.count());
        let earlier = self.history.iter_mut().chain(&mut self.snapshots);
        let earlier = earlier.map(|earlier| &mut earlier.at.config.top);
        self.machine.compact(&mut Vec::from_iter(earlier.chain([&mut self.at.config.top])));
    }

    pub(super) fn look(&mut self) {
        self.found = self.at.look(&mut self.machine, self.cursor);
    }

    pub(super) fn pass(&mut self) {
        self.lexemes.push(self.found);
        self.at.pass(self.cursor);
        debug_assert_eq!(self.at.lexeme, self.lexemes.len());
    }

    /// The lexeme with this index, which may be that of `found`.
    pub(super) fn lexeme(&self, index: usize) -> Lexeme {
        if index < self.lexemes.len() { self.lexemes.get(index) } else { self.found }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.describer.textbook.is_end(self.found.token)
    }

    pub(super) fn has_max_errors(&self) -> bool {
        self.errors.len() >= self.settings.max_errors
    }

    /// Whether an error at this offset would come in order. A fix can make the text read differently, and
    /// so fail before the error that the fix is for.
    pub(super) fn is_in_order(&self, start: usize) -> bool {
        self.errors.last().is_none_or(|last| last.span().start <= start)
    }

    pub(super) fn report(&mut self, error: Error) {
        if !self.has_max_errors() {
            self.edit(EditKind::Error(self.errors.len()));
            self.errors.push(error);
        }
    }

    pub(super) fn edit(&mut self, kind: EditKind) {
        self.edits.push(Edit { lexeme: self.at.lexeme, kind });
    }
}
