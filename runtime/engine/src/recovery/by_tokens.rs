//! Token repairs: the fewest insertions, deletions and replacements that let a parse go on. It gives up
//! if more than `MAX_CHANGES` are needed, or when its steps run out.
//!
//! It follows CPCT+ (Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR
//! Parsers"): cheapest first, a repair must let three tokens through, and the one that gets
//! furthest wins. Unlike the paper, a replacement costs one, the budget counts steps instead of
//! time, and a single change may lie a few tokens back, as in Burke and Fisher's method.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::budget::MIN_STEPS;
use super::fix::{Fix, FixOp, ParseState};
use super::run::Run;
use crate::cursor::{Bookmark, Cursor};
use crate::error::expected;
use crate::error::spelling::is_typo;
use crate::machine::tables::{Bracket, Role};
use crate::machine::{Config, Machine};
use crate::token::{END, INVALID, Lexeme, Token};

/// How many tokens before the error a token repair may start.
pub(super) const MAX_BACK_UP: usize = 16;
/// A repair must let this many tokens through.
pub(super) const MIN_MATCHED: usize = 3;
/// Reading this many bytes again costs a step of the budget.
const BYTES_PER_STEP: usize = 64;
/// This many steps of the machine cost a step of the budget.
const WORK_PER_STEP: usize = 32;
const MAX_CHANGES: usize = 3;
const MAX_TIES: usize = 4;
/// Repairs of several changes are many and seldom needed, so they get a smaller budget.
const MAX_LONG_REPAIR_STEPS: usize = 20_000;
const LONG_REPAIR_STEPS_PER_HORIZON: usize = 32;

/// One change to the input: an insertion, a deletion, or both.
#[derive(Clone, Copy)]
struct Change {
    lexeme: usize,
    insert: Option<Token>,
    delete: bool,
}

/// How far a parse gets after a repair. Further is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// To this offset in the input. The index of the lexeme breaks ties, since lexemes may be empty.
    Until { offset: usize, lexeme: usize },
    /// To the horizon, or to the end of a whole parse.
    Horizon,
}

pub(super) struct TokenRepair {
    pub(super) fix: Fix,
    /// None if `fix` is only the first part of the changes that were followed.
    pub(super) reach: Option<Reach>,
    /// Other fixes that get as far, to the next mistake, but leave other constructs open there.
    pub(super) ties: Vec<Fix>,
}

/// Some changes, and the parse after them.
struct Candidate {
    at: ParseState,
    changes: Vec<Change>,
}

/// Changes that let enough tokens through.
struct Success {
    reach: Reach,
    changes: Vec<Change>,
}

enum Shift {
    Next(ParseState),
    Accepted,
    /// Also if the steps have run out.
    Refused(Token),
}

struct TokenRepairer<'a> {
    machine: &'a mut Machine,
    cursor: &'a mut dyn Cursor,
    /// The index of the lexeme at fault.
    error: usize,
    /// The last lexemes as they were first read, up to the one at fault.
    recent: &'a [Lexeme],
    horizon: usize,
    steps: &'a mut usize,
    /// The offsets and fingerprints that candidates have reached. A later one there can do no better.
    visited: BTreeSet<(usize, u64)>,
    best: Option<Success>,
    ties: Vec<Fix>,
    /// The best repair after which one of `recent` is read as a part of a longer token. Free text can absorb
    /// almost any mistake, so such a repair must get further than `best` to win.
    best_absorbing: Option<Success>,
    /// Whether the candidate that is being followed is such a repair.
    has_absorbed: bool,
}

impl Reach {
    pub(super) fn at(state: ParseState) -> Self {
        Self::Until { offset: state.bookmark.before, lexeme: state.lexeme }
    }

    pub(super) fn offset(self) -> usize {
        if let Self::Until { offset, .. } = self { offset } else { usize::MAX }
    }
}

impl Run<'_> {
    pub(super) fn token_repair(
        &mut self,
        recent: &[Lexeme],
        horizon: usize,
    ) -> Option<TokenRepair> {
        if self.budget.for_tokens < MIN_STEPS {
            return None;
        }
        // Each token back costs as much again, so a repair backs up less as the horizon shrinks.
        let starts = Vec::from_iter(self.history.iter().take(horizon / 12).map(|past| past.at));
        let repairer = TokenRepairer {
            machine: &mut self.machine,
            cursor: self.cursor,
            error: self.at.lexeme,
            recent,
            horizon,
            steps: &mut self.budget.for_tokens,
            visited: BTreeSet::new(),
            best: None,
            ties: Vec::new(),
            best_absorbing: None,
            has_absorbed: false,
        };
        repairer.run(&starts, self.describer.text.map(|(text, _)| text))
    }
}

impl TokenRepairer<'_> {
    /// The best repair. `starts` begins at the error and goes back a token at a time.
    fn run(mut self, starts: &[ParseState], text: Option<&str>) -> Option<TokenRepair> {
        let checkpoint = self.machine.checkpoint();
        self.machine.take_work();
        let unchanged = |&at: &ParseState| Candidate { at, changes: Vec::new() };
        if let Some(text) = text {
            starts.iter().for_each(|start| self.try_keywords(&unchanged(start), text));
        }
        let mut failed = Vec::new();
        self.try_each_change(&unchanged(&starts[0]), &mut failed);
        for start in &starts[1..] {
            self.try_each_change(&unchanged(start), &mut Vec::new());
        }
        let allowed = MAX_LONG_REPAIR_STEPS.min(LONG_REPAIR_STEPS_PER_HORIZON * self.horizon);
        let reserve = self.steps.saturating_sub(allowed);
        *self.steps -= reserve;
        for _ in 1..MAX_CHANGES {
            if self.best.is_some() {
                break;
            }
            for mut candidate in core::mem::take(&mut failed) {
                if *self.steps == 0 {
                    break;
                }
                for _ in 0..MIN_MATCHED {
                    self.try_each_change(&candidate, &mut failed);
                    let Shift::Next(next) = self.shift(candidate.at) else { break };
                    candidate.at = next;
                }
            }
        }
        *self.steps += reserve;
        self.machine.restore(checkpoint);
        let Success { reach, changes } =
            self.best_absorbing.into_iter().chain(self.best).max_by_key(|best| best.reach)?;
        let reach = changes.windows(2).all(adjoins).then_some(reach);
        Some(TokenRepair { fix: first_fix(&changes), reach, ties: self.ties })
    }

    /// Tries the keywords that a name may be a typo for. They go first, so that they win every tie.
    fn try_keywords(&mut self, from: &Candidate, text: &str) {
        let (textbook, lexeme) = (self.machine.textbook, from.at.lexeme);
        let found = self.look(from.at);
        if !textbook.token(found.token).literal.is_empty() {
            return;
        }
        for token in textbook.shown_tokens() {
            if is_typo(textbook.token(token).literal, &text[found.span()]) {
                let change = Change { lexeme, insert: Some(token), delete: true };
                self.try_change(from, change, &mut Vec::new());
            }
        }
    }

    /// Tries each single change after `from`, the likeliest first, since the first wins a tie.
    fn try_each_change(&mut self, from: &Candidate, failed: &mut Vec<Candidate>) {
        if self.is_done() {
            return;
        }
        let (textbook, lexeme) = (self.machine.textbook, from.at.lexeme);
        let found = textbook.twins.plain(self.look(from.at).token);
        let mut tokens = expected::tokens(self.machine, from.at.config);
        tokens.retain(|&token| ![END, found].contains(&textbook.twins.plain(token)));
        let is_soft =
            |soft: Token| tokens.iter().any(|&name| name != soft && textbook.accepts(name, soft));
        let takes_a_name = tokens.iter().any(|&token| textbook.token(token).literal.is_empty());
        let penalty = |token: Token| match textbook.token(token) {
            data if data.is_separator() => 0,
            // A made-up name or number costs the value of a rule.
            data if data.literal.is_empty() => 1,
            // A made-up `nil` would pass for what the user meant.
            data if data.role == Role::Constant && takes_a_name => 2,
            // An opener needs a closer.
            data if matches!(data.bracket, Bracket::Opens(_)) => 2,
            // A soft keyword would be taken for a name that the user wrote.
            data if data.literal.ends_with(char::is_alphanumeric) && is_soft(token) => 2,
            _ => 0,
        };
        // A separator is left out more often than an operator.
        let (separators, others): (Vec<Token>, Vec<Token>) =
            tokens.iter().partition(|&&token| textbook.token(token).is_separator());
        let ordered = [separators, others].concat();
        // Another invalid token is another error, and must not vanish in this repair.
        let can_delete = found != END && (found != INVALID || lexeme == self.error);
        let mut attempt =
            |insert, delete| self.try_change(from, Change { lexeme, insert, delete }, failed);
        for level in 0..=2 {
            let likely = ordered.iter().filter(|&&token| penalty(token) == level);
            if found != INVALID {
                likely.clone().for_each(|&token| attempt(Some(token), false));
            }
            if can_delete {
                if level == 0 {
                    attempt(None, true);
                }
                likely.for_each(|&token| attempt(Some(token), true));
            }
        }
    }

    /// Adds a change to `from`. If the parse then does not get far enough, the candidate joins `failed`.
    fn try_change(&mut self, from: &Candidate, change: Change, failed: &mut Vec<Candidate>) {
        if self.is_done() {
            return;
        }
        let Some(at) = self.apply(from.at, change).filter(|&at| self.visit(at)) else { return };
        let changes = [&from.changes[..], &[change]].concat();
        self.has_absorbed = false;
        let Some(reach) = self.follow(at) else { return failed.push(Candidate { at, changes }) };
        let best = if self.has_absorbed { &mut self.best_absorbing } else { &mut self.best };
        let best_reach = best.as_ref().map(|best| best.reach);
        if Some(reach) > best_reach {
            *best = Some(Success { reach, changes });
            self.ties.clear();
        } else if Some(reach) == best_reach && !self.has_absorbed && self.ties.len() < MAX_TIES {
            self.ties.push(first_fix(&changes));
        }
    }

    fn apply(&mut self, mut at: ParseState, change: Change) -> Option<ParseState> {
        self.cursor.restore(at.bookmark);
        if change.delete {
            self.look(at);
            at.pass(self.cursor);
        }
        if let Some(token) = change.insert {
            at.config = self.feed(at.config, token)?;
        }
        Some(ParseState { bookmark: self.cursor.save(), ..at })
    }

    /// False if another candidate has been here.
    fn visit(&mut self, at: ParseState) -> bool {
        let Bookmark { before, lines, .. } = at.bookmark;
        self.visited.insert((before, self.machine.fingerprint(at.config) ^ lines.fingerprint()))
    }

    /// How far the parse gets from `at`, if that is far enough to count as a repair.
    fn follow(&mut self, mut at: ParseState) -> Option<Reach> {
        let checkpoint = self.machine.checkpoint();
        let enough = at.lexeme.max(self.error) + MIN_MATCHED;
        let reach = loop {
            match self.shift(at) {
                Shift::Next(next) if next.lexeme < self.error + self.horizon => at = next,
                Shift::Next(_) | Shift::Accepted => break Some(Reach::Horizon),
                Shift::Refused(token) => {
                    let at_next_error = at.lexeme > self.error && token == INVALID;
                    break (at.lexeme >= enough || at_next_error).then_some(Reach::at(at));
                }
            }
            if at.lexeme >= enough && (at.lexeme - self.error).is_power_of_two() && !self.visit(at)
            {
                break Some(Reach::at(at));
            }
        };
        self.machine.restore(checkpoint);
        // Contextual text that is read again may hold more tokens than it did, so their count proves nothing.
        let min_offset = match self.recent.last() {
            Some(at_fault) if self.machine.is_contextual => at_fault.end,
            _ => 0,
        };
        reach.filter(|reach| reach.offset() >= min_offset)
    }

    /// Whether the steps have run out, or no repair can beat the best.
    fn is_done(&self) -> bool {
        *self.steps == 0 || self.best.as_ref().is_some_and(|best| best.reach == Reach::Horizon)
    }

    /// Feeds the next token of the input.
    fn shift(&mut self, mut at: ParseState) -> Shift {
        let token = self.look(at).token;
        let Some(config) = self.feed(at.config, token) else { return Shift::Refused(token) };
        if self.machine.textbook.is_end(token) {
            return Shift::Accepted;
        }
        at.pass(self.cursor);
        Shift::Next(ParseState { config, ..at })
    }

    fn look(&mut self, at: ParseState) -> Lexeme {
        let lexeme = at.look(self.machine, self.cursor);
        if self.machine.is_contextual && at.lexeme <= self.error + MAX_CHANGES {
            let is_inside = |old: &Lexeme| {
                lexeme.start <= old.start && old.start < old.end && old.end < lexeme.end
            };
            self.has_absorbed |= self.recent.iter().any(is_inside);
        }
        let bytes = self.cursor.save().next.end.saturating_sub(at.bookmark.next.start);
        *self.steps = self.steps.saturating_sub(bytes / BYTES_PER_STEP);
        lexeme
    }

    fn feed(&mut self, config: Config, token: Token) -> Option<Config> {
        *self.steps = self.steps.checked_sub(1)?;
        let fed = self.machine.feed(config, token).ok();
        *self.steps = self.steps.saturating_sub(self.machine.take_work() / WORK_PER_STEP);
        fed.inspect(|_| self.cursor.count_brackets(token))
    }
}

/// The first changes that adjoin each other, as a fix. A change after some good input repairs another
/// mistake, which gets an error of its own.
fn first_fix(changes: &[Change]) -> Fix {
    let count = 1 + changes.windows(2).take_while(|pair| adjoins(pair)).count();
    let mut ops = Vec::new();
    for change in &changes[..count] {
        if change.delete {
            ops.push(FixOp::Skip);
        }
        ops.extend(change.insert.map(FixOp::Insert));
    }
    Fix { lexeme: changes[0].lexeme, ops }
}

fn adjoins(pair: &[Change]) -> bool {
    pair[1].lexeme == pair[0].lexeme + usize::from(pair[0].delete)
}
