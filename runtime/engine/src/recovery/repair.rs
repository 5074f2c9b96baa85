//! The search for the smallest change that lets a parse go on.
//!
//! It follows CPCT+ (Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR
//! Parsers"): cheapest first, a repair must let three tokens through, and the one that gets
//! furthest wins. Unlike the paper, a replacement costs one, the budget counts steps instead of
//! time, and a single change may lie a few tokens back, as in Burke and Fisher's method.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::fix::{Fix, Mend, Start};
use crate::cursor::{Bookmark, Cursor};
use crate::error::expected;
use crate::error::spelling::is_slip;
use crate::machine::tables::{Bracket, Role};
use crate::machine::{Config, Machine};
use crate::token::{END, INVALID, Lexeme, Token};

/// How many tokens a repair may back up.
pub(super) const BACK_UP: usize = 16;
/// A repair must let this many tokens through.
pub(super) const MUST_MATCH: usize = 3;
/// Reading this many bytes again costs a step.
const BYTES_PER_STEP: usize = 64;
/// So do this many steps of the machine.
const WORK_PER_STEP: usize = 32;
const MAX_CHANGES: usize = 3;
const MOST_TIES: usize = 4;
/// Repairs of several changes are many and seldom needed, so they get a smaller budget.
const LONG_REPAIR_STEPS: usize = 20_000;
const LONG_STEPS_PER_HORIZON: usize = 32;

/// One change to the input: an insertion, a deletion, or both.
#[derive(Clone, Copy, Debug)]
struct Change {
    lexeme: usize,
    insert: Option<Token>,
    delete: bool,
}

/// How far a parse gets: in the input, and then in lexemes, of which some may be empty.
pub(super) type Reach = (usize, usize);
type Repair = (Reach, Vec<Change>);
pub(super) const ALL_THE_WAY: Reach = (usize::MAX, 0);

pub(super) struct Found {
    pub(super) fix: Fix,
    /// How far it is known to get.
    pub(super) reach: Reach,
    /// Others that get as far, to the next mistake, but leave other things open there.
    pub(super) ties: Vec<Fix>,
}

struct Candidate {
    at: Start,
    changes: Vec<Change>,
}

pub(super) struct Search<'a> {
    machine: &'a mut Machine,
    cursor: &'a mut dyn Cursor,
    /// Where the error was found.
    error: usize,
    /// A repair that lets this many tokens through is as good as any.
    horizon: usize,
    steps: &'a mut usize,
    /// Where earlier candidates have been. One that joins another's path can do no better.
    visited: BTreeSet<(usize, u64)>,
    best: Option<Repair>,
    ties: Vec<Vec<Change>>,
    /// The last lexemes as they were first read, up to the one at fault.
    recent: &'a [Lexeme],
    /// The best repair after which one of those is a part of a longer token. Free text can swallow
    /// almost any mistake, so it must get further than the others to win.
    swallowing: Option<Repair>,
    has_swallowed: bool,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        machine: &'a mut Machine,
        cursor: &'a mut dyn Cursor,
        (error, recent): (usize, &'a [Lexeme]),
        horizon: usize,
        steps: &'a mut usize,
    ) -> Self {
        Self {
            machine,
            cursor,
            error,
            horizon,
            steps,
            visited: BTreeSet::new(),
            best: None,
            ties: Vec::new(),
            recent,
            swallowing: None,
            has_swallowed: false,
        }
    }

    /// The best repair. `starts` begins at the error and goes back a token at a time.
    pub(super) fn run(mut self, starts: &[Start], text: Option<&str>) -> Option<Found> {
        let checkpoint = self.machine.checkpoint();
        self.machine.take_work();
        let unchanged = |&at: &Start| Candidate { at, changes: Vec::new() };
        if let Some(text) = text {
            starts.iter().for_each(|start| self.respell(&unchanged(start), text));
        }
        let mut failed = Vec::new();
        self.extend(&unchanged(&starts[0]), &mut failed);
        for start in &starts[1..] {
            self.extend(&unchanged(start), &mut Vec::new());
        }
        let reserve =
            self.steps.saturating_sub(LONG_REPAIR_STEPS.min(LONG_STEPS_PER_HORIZON * self.horizon));
        *self.steps -= reserve;
        for _ in 1..MAX_CHANGES {
            if self.best.is_some() {
                break;
            }
            for mut candidate in core::mem::take(&mut failed) {
                if *self.steps == 0 {
                    break;
                }
                for _ in 0..MUST_MATCH {
                    self.extend(&candidate, &mut failed);
                    let Ok(next) = self.shift(candidate.at) else { break };
                    candidate.at = next;
                }
            }
        }
        *self.steps += reserve;
        self.machine.restore(checkpoint);
        let ties = self.ties.iter().map(|changes| adjoining(changes)).collect();
        let (reach, changes) =
            self.swallowing.into_iter().chain(self.best).max_by_key(|repair| repair.0)?;
        let fix = adjoining(&changes);
        let is_whole = changes.windows(2).all(adjoins);
        Some(Found { fix, reach: if is_whole { reach } else { (0, 0) }, ties })
    }

    /// Tries the keywords that a name looks like. They go first, so that they win every tie.
    fn respell(&mut self, from: &Candidate, text: &str) {
        let (textbook, lexeme) = (self.machine.textbook, from.at.lexeme);
        let found = self.look(from.at);
        if !textbook.token(found.token).literal.is_empty() {
            return;
        }
        let keywords = textbook
            .shown_tokens()
            .filter(|&token| is_slip(textbook.token(token).literal, &text[found.span()]));
        let changes = keywords.map(|token| Change { lexeme, insert: Some(token), delete: true });
        self.attempt(from, changes.collect(), &mut Vec::new());
    }

    /// Tries each single change after `from`, the likeliest first, since the first wins a tie.
    fn extend(&mut self, from: &Candidate, failed: &mut Vec<Candidate>) {
        if *self.steps == 0 || self.is_unbeatable() {
            return;
        }
        let textbook = self.machine.textbook;
        let lexeme = from.at.lexeme;
        let found = textbook.twins.plain(self.look(from.at).token);
        let mut tokens = expected::tokens(self.machine, from.at.config);
        tokens.retain(|&token| ![END, found].contains(&textbook.twins.plain(token)));
        // A made-up name or number costs the value of a rule. A made-up `nil` would pass for what the
        // user meant, and an opener needs a closer.
        let is_separator = |token: Token| textbook.token(token).is_separator();
        // A soft keyword would be taken for a name that the user wrote.
        let is_soft =
            |soft: Token| tokens.iter().any(|&name| name != soft && textbook.accepts(name, soft));
        let takes_a_name = tokens.iter().any(|&token| textbook.token(token).literal.is_empty());
        let doubt = |token: Token| match textbook.token(token) {
            _ if is_separator(token) => 0,
            data if data.literal.is_empty() => 1,
            data if data.role == Role::Constant && takes_a_name => 2,
            data if matches!(data.bracket, Bracket::Opens(_)) => 2,
            data if data.literal.ends_with(char::is_alphanumeric) && is_soft(token) => 2,
            _ => 0,
        };
        // A separator is left out more often than an operator.
        let (separators, others): (Vec<Token>, Vec<Token>) =
            tokens.iter().partition(|&&token| is_separator(token));
        let ordered = [separators, others].concat();
        let mut changes = vec![];
        for wanted in 0..=2 {
            let likely =
                ordered.iter().filter(|&&token| doubt(token) == wanted).map(|&token| Some(token));
            if found != INVALID {
                changes.extend(likely.clone().map(|insert| Change {
                    lexeme,
                    insert,
                    delete: false,
                }));
            }
            // Another invalid token is another error, and must not vanish in this repair.
            if found != END && (found != INVALID || lexeme == self.error) {
                let deletion = (wanted == 0).then_some(None).into_iter();
                changes.extend(deletion.chain(likely).map(|insert| Change {
                    lexeme,
                    insert,
                    delete: true,
                }));
            }
        }
        self.attempt(from, changes, failed);
    }

    fn attempt(&mut self, from: &Candidate, changes: Vec<Change>, failed: &mut Vec<Candidate>) {
        for change in changes {
            if *self.steps == 0 || self.is_unbeatable() {
                return;
            }
            let Some(at) = self.change(from.at, change).filter(|&at| self.visit(at)) else {
                continue;
            };
            let changes = || from.changes.iter().copied().chain([change]).collect();
            self.has_swallowed = false;
            let reach = self.reach(at);
            let best = if self.has_swallowed { &mut self.swallowing } else { &mut self.best };
            match reach {
                Some(reach) if best.as_ref().is_none_or(|best| reach > best.0) => {
                    *best = Some((reach, changes()));
                    self.ties.clear();
                }
                Some(reach)
                    if best.as_ref().is_some_and(|best| reach == best.0) && !self.has_swallowed =>
                {
                    self.ties.extend((self.ties.len() < MOST_TIES).then(changes));
                }
                Some(_) => {}
                None => failed.push(Candidate { at, changes: changes() }),
            }
        }
    }

    fn change(&mut self, mut at: Start, change: Change) -> Option<Start> {
        self.cursor.restore(at.unread);
        if change.delete {
            self.look(at);
            self.cursor.pass();
            at.lexeme += 1;
        }
        if let Some(token) = change.insert {
            at.config = self.feed(at.config, token)?;
        }
        Some(Start { unread: self.cursor.save(), ..at })
    }

    /// False if another candidate has been here.
    fn visit(&mut self, at: Start) -> bool {
        let Bookmark { before, lines, .. } = at.unread;
        self.visited.insert((before, self.machine.fingerprint(at.config) ^ lines.fingerprint()))
    }

    /// How far the parse gets from `start`, if that is far enough to count as a repair.
    fn reach(&mut self, start: Start) -> Option<Reach> {
        let checkpoint = self.machine.checkpoint();
        let enough = start.lexeme.max(self.error) + MUST_MATCH;
        // Text that is read again may hold more tokens than it did.
        let at_fault =
            self.recent.last().filter(|_| self.machine.is_contextual).map_or(0, |found| found.end);
        let mut at = start;
        let reach = loop {
            let here = (at.unread.before, at.lexeme);
            match self.shift(at) {
                Ok(next) if next.lexeme < self.error + self.horizon => at = next,
                Ok(_) | Err(None) => break Some(ALL_THE_WAY),
                Err(Some(token)) => {
                    let at_next_error = at.lexeme > self.error && token == INVALID;
                    break (at.lexeme >= enough || at_next_error).then_some(here);
                }
            }
            if at.lexeme >= enough && (at.lexeme - self.error).is_power_of_two() && !self.visit(at)
            {
                break Some((at.unread.before, at.lexeme));
            }
        };
        self.machine.restore(checkpoint);
        reach.filter(|reach| reach.0 >= at_fault)
    }

    fn is_unbeatable(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.0 == ALL_THE_WAY)
    }

    /// Feeds the next token. Fails with that token if it is refused, and with None at the end.
    fn shift(&mut self, at: Start) -> Result<Start, Option<Token>> {
        let token = self.look(at).token;
        let config = self.feed(at.config, token).ok_or(Some(token))?;
        if self.machine.textbook.is_end(token) {
            return Err(None);
        }
        self.cursor.pass();
        Ok(Start { config, unread: self.cursor.save(), lexeme: at.lexeme + 1 })
    }

    fn look(&mut self, at: Start) -> Lexeme {
        self.cursor.restore(at.unread);
        let lexeme = self.machine.look(at.config, self.cursor);
        if self.machine.is_contextual && at.lexeme <= self.error + MAX_CHANGES {
            let is_inside = |old: &Lexeme| {
                lexeme.start <= old.start && old.start < old.end && old.end < lexeme.end
            };
            self.has_swallowed |= self.recent.iter().any(is_inside);
        }
        let bytes = self.cursor.save().next.end.saturating_sub(at.unread.next.start);
        *self.steps = self.steps.saturating_sub(bytes / BYTES_PER_STEP);
        lexeme
    }

    fn feed(&mut self, config: Config, token: Token) -> Option<Config> {
        *self.steps = self.steps.checked_sub(1)?;
        let fed = self.machine.feed(config, token).ok();
        *self.steps = self.steps.saturating_sub(self.machine.take_work() / WORK_PER_STEP);
        fed.inspect(|_| self.cursor.count(token))
    }
}

/// A change after some good input mends another mistake, which gets an error of its own.
fn adjoining(changes: &[Change]) -> Fix {
    let count = 1 + changes.windows(2).take_while(|pair| adjoins(pair)).count();
    let steps = changes[..count].iter().flat_map(|change| {
        change.delete.then_some(Mend::Skip).into_iter().chain(change.insert.map(Mend::Insert))
    });
    Fix { lexeme: changes[0].lexeme, steps: steps.collect() }
}

fn adjoins(pair: &[Change]) -> bool {
    pair[1].lexeme == pair[0].lexeme + usize::from(pair[0].delete)
}
