//! Following a parse with some fixes in it, to see how far it gets and how well it agrees with the
//! indentation. A method that gives None has met a fix that does not fit, or has run out of steps.

use alloc::vec::Vec;

use super::by_tokens::{MIN_MATCHED, Reach};
use super::fix::{ChosenFix, Fix, FixOp, ParseState};
use super::outline::{self, Hint, Line, Outline};
use crate::cursor::BatchCursor;
use crate::derivation::EditKind;
use crate::machine::Machine;
use crate::machine::speculation::Refusal;
use crate::machine::tables::Symbol;
use crate::token::{INVALID, Lexeme, Token, has};

/// This many steps of the machine, or bytes of text, cost as much as a token.
const WORK_PER_STEP: usize = 64;

/// A parse that tries out some fixes.
#[derive(Clone)]
pub(super) struct Trial {
    pub(super) at: ParseState,
    pub(super) outline: Outline,
    /// How many of the earlier errors' fixes it has applied.
    pub(super) applied: usize,
    /// The fixes that it tries out.
    pub(super) fixes: Vec<Fix>,
    /// The index of the lexeme after the last of `fixes`.
    fixed_until: usize,
    /// Whether `fixes` only close what is open: they skip nothing, open nothing and give up no required rule.
    pub(super) only_closes: bool,
    /// The opener of the first pair whose closer `fixes` have made up.
    pub(super) unclosed_opener: Option<Lexeme>,
}

/// How a trial ends.
#[derive(Clone, Copy)]
pub(super) struct Score {
    pub(super) reach: Reach,
    /// How many lines have disagreed with the parse.
    pub(super) misindented: usize,
    /// If only the end of input is refused, how many constructs are open there.
    pub(super) left_open: Option<usize>,
}

/// Runs the trials for one error.
pub(super) struct TrialParser<'a> {
    pub(super) machine: &'a mut Machine,
    pub(super) cursor: &'a mut dyn BatchCursor,
    pub(super) text: &'a str,
    pub(super) has_layout: bool,
    /// The token that opens a block under a layout.
    pub(super) indent: Option<Token>,
    /// The fixes of earlier errors, in order.
    pub(super) earlier: &'a [ChosenFix],
    /// The lexeme at fault, and its index.
    pub(super) at_fault: Lexeme,
    pub(super) error: usize,
    pub(super) horizon: usize,
    pub(super) steps: &'a mut usize,
    pub(super) facts: &'a mut LineFacts,
}

/// What line repairs keep from one error to the next.
#[derive(Default)]
pub(super) struct LineFacts {
    /// Whether any line that has been seen is indented. Until then, indentation proves nothing.
    pub(super) is_indented: bool,
    /// The tokens that can start a written rule, as a bit set.
    pub(super) rule_starters: Vec<u64>,
}

impl Trial {
    pub(super) fn new(at: ParseState, outline: Outline, applied: usize) -> Self {
        Self {
            at,
            outline,
            applied,
            fixes: Vec::new(),
            fixed_until: 0,
            only_closes: true,
            unclosed_opener: None,
        }
    }
}

impl TrialParser<'_> {
    /// The next lexeme, after any fix of an earlier error that is due.
    pub(super) fn look(&mut self, trial: &mut Trial) -> Option<Lexeme> {
        while let Some(ChosenFix { fix, .. }) = self.earlier.get(trial.applied)
            && fix.lexeme <= trial.at.lexeme
        {
            trial.applied += 1;
            let opener = trial.unclosed_opener;
            self.apply(trial, &fix.ops)?;
            trial.unclosed_opener = opener;
        }
        let found = trial.at.look(self.machine, self.cursor);
        let work = self.machine.take_work() + found.end.saturating_sub(trial.at.bookmark.before);
        self.charge(1 + work / WORK_PER_STEP).then_some(found)
    }

    pub(super) fn is_end(&self, found: Lexeme) -> bool {
        self.machine.textbook.is_end(found.token)
    }

    /// The line that `found` starts, if it is the first token on one.
    pub(super) fn line(&self, found: Lexeme) -> Option<Line> {
        let indent = outline::width(&self.text[outline::indentation(self.text, found.start)?]);
        let data = self.machine.textbook.token(found.token);
        let is_item = data.literal.is_empty() || data.is_separator();
        Some(Line { indent, starts_item: is_item || has(&self.facts.rule_starters, found.token) })
    }

    /// Feeds the lexeme that was just looked at. If that starts a line, gives what its indentation suggests.
    pub(super) fn take(
        &mut self,
        trial: &mut Trial,
        found: Lexeme,
    ) -> Result<Option<Hint>, Refusal> {
        let (textbook, index) = (self.machine.textbook, trial.at.lexeme);
        trial.at.config = self.machine.feed(trial.at.config, found.token)?;
        self.cursor.count_brackets(found.token);
        trial.at.pass(self.cursor);
        let unfinished = if self.counts_only_brackets(trial) {
            trial.outline.by_brackets(textbook, found.token)
        } else {
            self.machine.unfinished(trial.at.config.top)
        };
        let mut hint = None;
        if let Some(mut line) = self.line(found) {
            self.facts.is_indented |= line.indent > 0;
            // Under a layout, only the lines inside brackets are free to disagree.
            line.starts_item &= !self.has_layout || trial.outline.len() > 0;
            hint = trial.outline.start_line(line, unfinished.count);
        }
        trial.outline.update(textbook, index, found, unfinished);
        Ok(hint)
    }

    /// Whether the trial's outline takes only brackets for constructs, instead of following the stack.
    pub(super) fn counts_only_brackets(&self, trial: &Trial) -> bool {
        self.has_layout || !trial.at.config.is_settled()
    }

    /// Whether the next token can come.
    pub(super) fn fits(&mut self, trial: &Trial) -> bool {
        let checkpoint = self.machine.checkpoint();
        let found = trial.at.look(self.machine, self.cursor);
        let fits = self.machine.feed(trial.at.config, found.token).is_ok();
        self.machine.restore(checkpoint);
        fits
    }

    /// A clone that is charged to the budget.
    pub(super) fn copy(&mut self, trial: &Trial) -> Option<Trial> {
        self.charge(1 + trial.outline.open.len() / 8).then(|| trial.clone())
    }

    /// A copy of `trial` with `ops` added to its fixes.
    pub(super) fn with(&mut self, trial: &Trial, ops: &[FixOp]) -> Option<Trial> {
        let mut trial = self.copy(trial)?;
        self.add_fix(&mut trial, ops)?;
        Some(trial)
    }

    pub(super) fn add_fix(&mut self, trial: &mut Trial, ops: &[FixOp]) -> Option<()> {
        let (textbook, top) = (self.machine.textbook, self.machine.symbol(trial.at.config.top));
        trial.only_closes &= ops.iter().all(|op| match *op {
            FixOp::Close(0) => true,
            FixOp::Close(_) => !matches!(top, Symbol::Call(_)) || textbook.is_nullable(top),
            FixOp::Insert(token) => textbook.token(token).is_separator(),
            FixOp::Skip | FixOp::Reindent(_) => false,
        });
        match trial.fixes.last_mut() {
            Some(last) if trial.fixed_until == trial.at.lexeme => {
                match (last.ops.last_mut(), ops) {
                    (Some(FixOp::Close(count)), [FixOp::Close(more)]) => *count += more,
                    _ => last.ops.extend_from_slice(ops),
                }
            }
            _ => trial.fixes.push(Fix { lexeme: trial.at.lexeme, ops: ops.to_vec() }),
        }
        self.apply(trial, ops)?;
        trial.fixed_until = trial.at.lexeme;
        Some(())
    }

    /// Follows `trial` to its end. Also None if it does not get far enough to count as a repair, or if more
    /// lines than `max_misindented` disagree on the way.
    pub(super) fn score(&mut self, trial: &Trial, max_misindented: usize) -> Option<Score> {
        let checkpoint = self.machine.checkpoint();
        let mut trial = self.copy(trial)?;
        let enough = trial.at.lexeme.max(self.error) + MIN_MATCHED;
        let (mut reach, mut left_open) = (None, None);
        while let Some(found) = self.look(&mut trial)
            && trial.outline.misindented <= max_misindented
        {
            let before = trial.at;
            if self.take(&mut trial, found).is_err() {
                let is_past = found.start >= self.at_fault.end;
                let is_far_enough = is_past && (before.lexeme >= enough || found.token == INVALID);
                left_open = self.is_end(found).then(|| trial.outline.len());
                reach = (self.is_end(found) || is_far_enough).then_some(Reach::at(before));
                break;
            }
            if self.is_end(found) || before.lexeme > self.error + self.horizon {
                reach = Some(Reach::Horizon);
                break;
            }
        }
        self.machine.restore(checkpoint);
        Some(Score { reach: reach?, misindented: trial.outline.misindented, left_open })
    }

    /// Applies `ops` to the trial's parse and to its outline.
    fn apply(&mut self, trial: &mut Trial, ops: &[FixOp]) -> Option<()> {
        let textbook = self.machine.textbook;
        let mut invented = Vec::new();
        let mut on_edit = |kind: EditKind, _| {
            if let EditKind::Invent(token) = kind {
                invented.push(textbook.twins.plain(token));
            }
        };
        if !trial.at.apply(self.machine, self.cursor, ops, &mut on_edit) {
            return None;
        }
        let by_brackets = self.counts_only_brackets(trial);
        let (outline, index) = (&mut trial.outline, trial.at.lexeme);
        for token in invented {
            let closed = outline.open.iter().rev().take(4).find(|open| open.closer == Some(token));
            if let Some(closed) = closed.filter(|closed| closed.is_pair(textbook)) {
                trial.unclosed_opener.get_or_insert(closed.opener);
            }
            if by_brackets {
                let unfinished = outline.by_brackets(textbook, token);
                outline.update(textbook, index, Lexeme::new(token, 0, 0), unfinished);
            }
        }
        if !by_brackets {
            let unfinished = self.machine.unfinished(trial.at.config.top);
            outline.update(textbook, index, Lexeme::new(INVALID, 0, 0), unfinished);
        }
        Some(())
    }

    /// False if no steps are left afterwards.
    fn charge(&mut self, steps: usize) -> bool {
        *self.steps = self.steps.saturating_sub(steps);
        *self.steps > 0
    }
}
