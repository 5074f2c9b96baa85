//! Following a parse with some fixes in it, to see how far it gets and how well it agrees with the
//! indentation.

use alloc::vec::Vec;

use super::fix::{Fix, Mend, Start};
use super::outline::{self, Hint, Line, Outline};
use super::repair::{ALL_THE_WAY, MUST_MATCH, Reach};
use crate::cursor::BatchCursor;
use crate::derivation::EditKind;
use crate::machine::Machine;
use crate::machine::tables::Symbol;
use crate::token::{INVALID, Lexeme, Token, has};

/// This many steps of the machine, or bytes of text, cost as much as a token.
const WORK_PER_STEP: usize = 64;

/// A parse that is being followed.
#[derive(Clone)]
pub(super) struct Path {
    pub(super) at: Start,
    pub(super) outline: Outline,
    /// How many of the earlier errors' fixes it has applied.
    pub(super) applied: usize,
    /// Its own fixes.
    pub(super) fixes: Vec<Fix>,
    /// The lexeme after the last of them.
    mended_until: usize,
    /// Whether they only close what is open: they skip nothing, open nothing and give up no required rule.
    pub(super) only_closes: bool,
    /// The opener of the innermost pair that those have closed.
    pub(super) blamed: Option<Lexeme>,
}

/// Where a path ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Score {
    pub(super) reach: Reach,
    pub(super) strays: usize,
    /// If only the end of input is refused, how many constructs are open there.
    pub(super) left_open: Option<usize>,
}

pub(super) struct Trials<'a> {
    pub(super) machine: &'a mut Machine,
    pub(super) cursor: &'a mut dyn BatchCursor,
    pub(super) text: &'a str,
    pub(super) has_layout: bool,
    /// The token that opens a block under a layout.
    pub(super) indent: Option<Token>,
    /// The fixes of earlier errors, in order.
    pub(super) earlier: &'a [Fix],
    /// The index of the lexeme at fault, and that lexeme.
    pub(super) error: (usize, Lexeme),
    /// A repair that lets this many tokens through is as good as any.
    pub(super) horizon: usize,
    pub(super) steps: &'a mut usize,
    pub(super) evidence: &'a mut Evidence,
}

/// What lasts from one error to the next.
#[derive(Default)]
pub(super) struct Evidence {
    /// Whether any line that has been seen is indented. Until then, indentation proves nothing.
    pub(super) is_indented: bool,
    /// The tokens that can start a written rule.
    pub(super) starters: Vec<u64>,
}

impl Path {
    pub(super) fn new(at: Start, outline: Outline, applied: usize) -> Self {
        Self {
            at,
            outline,
            applied,
            fixes: Vec::new(),
            mended_until: 0,
            only_closes: true,
            blamed: None,
        }
    }
}

impl Trials<'_> {
    /// The next lexeme, after any earlier fix that is due. None if that fails or the steps run out.
    pub(super) fn look(&mut self, path: &mut Path) -> Option<Lexeme> {
        while let Some(fix) =
            self.earlier.get(path.applied).filter(|fix| fix.lexeme <= path.at.lexeme)
        {
            path.applied += 1;
            let blamed = path.blamed;
            self.follow(path, &fix.steps)?;
            path.blamed = blamed;
        }
        let found = path.at.look(self.machine, self.cursor);
        let work = self.machine.take_work() + found.end.saturating_sub(path.at.unread.before);
        self.pay(1 + work / WORK_PER_STEP).map(|()| found)
    }

    pub(super) fn is_end(&self, found: Lexeme) -> bool {
        self.machine.textbook.is_end(found.token)
    }

    pub(super) fn line(&self, found: Lexeme) -> Option<Line> {
        let indent = outline::width(&self.text[outline::indentation(self.text, found.start)?]);
        let data = self.machine.textbook.token(found.token);
        let is_item = data.literal.is_empty() || data.is_separator();
        Some(Line { indent, is_starter: is_item || has(&self.evidence.starters, found.token) })
    }

    /// Feeds the lexeme that was just looked at. The outer None is a refusal.
    pub(super) fn take(&mut self, path: &mut Path, found: Lexeme) -> Option<Option<Hint>> {
        let (textbook, id) = (self.machine.textbook, path.at.lexeme);
        let config = self.machine.feed(path.at.config, found.token).ok()?;
        self.cursor.count(found.token);
        self.cursor.pass();
        path.at = Start { config, unread: self.cursor.save(), lexeme: id + 1 };
        let unfinished = if self.has_layout || !config.is_settled() {
            path.outline.by_brackets(textbook, found.token)
        } else {
            self.machine.unfinished(config.top)
        };
        let line = self.line(found);
        self.evidence.is_indented |= line.is_some_and(|line| line.indent > 0);
        // Under a layout, only the lines inside brackets are free to disagree.
        let is_free = !self.has_layout || path.outline.len() > 0;
        let line = line.map(|line| Line { is_starter: line.is_starter && is_free, ..line });
        let hint = line.and_then(|line| path.outline.judge(line, unfinished.count));
        path.outline.see(textbook, (id, found), unfinished);
        Some(hint)
    }

    /// Whether the next token can come.
    pub(super) fn fits(&mut self, path: &Path) -> bool {
        let (checkpoint, found) =
            (self.machine.checkpoint(), path.at.look(self.machine, self.cursor));
        let fits = self.machine.feed(path.at.config, found.token).is_ok();
        self.machine.restore(checkpoint);
        fits
    }

    pub(super) fn copy(&mut self, path: &Path) -> Option<Path> {
        self.pay(1 + path.outline.open.len() / 8).map(|()| path.clone())
    }

    /// A copy of `path` that has taken some more steps of its own.
    pub(super) fn with(&mut self, path: &Path, steps: &[Mend]) -> Option<Path> {
        let mut path = self.copy(path)?;
        self.mend(&mut path, steps).map(|()| path)
    }

    pub(super) fn mend(&mut self, path: &mut Path, steps: &[Mend]) -> Option<()> {
        let (textbook, top) = (self.machine.textbook, self.machine.symbol(path.at.config.top));
        path.only_closes &= steps.iter().all(|step| match *step {
            Mend::Close(0) => true,
            Mend::Close(_) => !matches!(top, Symbol::Call(_)) || textbook.is_nullable(top),
            Mend::Insert(token) => textbook.token(token).is_separator(),
            Mend::Skip | Mend::Reindent(_) => false,
        });
        match path.fixes.last_mut().filter(|_| path.mended_until == path.at.lexeme) {
            Some(last) => match (last.steps.last_mut(), steps) {
                (Some(Mend::Close(count)), [Mend::Close(more)]) => *count += more,
                _ => last.steps.extend_from_slice(steps),
            },
            None => path.fixes.push(Fix { lexeme: path.at.lexeme, steps: steps.to_vec() }),
        }
        self.follow(path, steps)?;
        path.mended_until = path.at.lexeme;
        Some(())
    }

    /// Follows `path` to its end, unless more lines than `most_strays` disagree on the way. None if
    /// it does not get far enough to count as a repair.
    pub(super) fn score(&mut self, path: &Path, most_strays: usize) -> Option<Score> {
        let (checkpoint, mut path) = (self.machine.checkpoint(), self.copy(path)?);
        let (error, at_fault) = self.error;
        let enough = path.at.lexeme.max(error) + MUST_MATCH;
        let end = loop {
            let Some(found) = self.look(&mut path).filter(|_| path.outline.strays <= most_strays)
            else {
                break None;
            };
            let here = (path.at.unread.before, path.at.lexeme);
            match self.take(&mut path, found) {
                Some(_) if self.is_end(found) || here.1 > error + self.horizon => {
                    break Some((ALL_THE_WAY, None));
                }
                Some(_) => {}
                None if self.is_end(found) => break Some((here, Some(path.outline.len()))),
                None => {
                    let is_past = found.start >= at_fault.end;
                    let counts = is_past && (here.1 >= enough || found.token == INVALID);
                    break counts.then_some((here, None));
                }
            }
        };
        self.machine.restore(checkpoint);
        end.map(|(reach, left_open)| Score { reach, strays: path.outline.strays, left_open })
    }

    fn follow(&mut self, path: &mut Path, steps: &[Mend]) -> Option<()> {
        let (textbook, outline, mut invented) =
            (self.machine.textbook, &mut path.outline, Vec::new());
        let mut note = |kind: EditKind, _: Lexeme| {
            if let EditKind::Invent(token) = kind {
                invented.push(textbook.twins.plain(token));
            }
        };
        path.at.mend((self.machine, self.cursor), steps, &mut note).then_some(())?;
        let by_brackets = self.has_layout || !path.at.config.is_settled();
        let made_up = |token| (path.at.lexeme, Lexeme::new(token, 0, 0));
        for &token in &invented {
            let innermost =
                outline.open.iter().rev().take(4).find(|open| open.closer == Some(token));
            path.blamed = path
                .blamed
                .or(innermost.filter(|open| open.is_pair(textbook)).map(|open| open.opener));
            if by_brackets {
                outline.see(textbook, made_up(token), outline.by_brackets(textbook, token));
            }
        }
        if !by_brackets {
            outline.see(textbook, made_up(INVALID), self.machine.unfinished(path.at.config.top));
        }
        Some(())
    }

    fn pay(&mut self, steps: usize) -> Option<()> {
        *self.steps = self.steps.saturating_sub(steps);
        (*self.steps > 0).then_some(())
    }
}
