//! Repairs that lines and indentation suggest. People indent what they mean (de Jonge, Kats, Visser
//! and Söderberg, "Natural and Flexible Error Recovery for Generated Modular Language Environments").
//!
//! The text before the error is read again, to find the lines that disagree with the parse. At each,
//! and at the lines around the error, closing what is open is tried beside the repair by tokens. The
//! one that gets furthest wins, and then the one with which fewest lines disagree.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::vec::Vec;

use super::expected;
use super::fix::{Fix, Mend};
use super::outline::{Hint, Line};
use super::reindent::Lines;
use super::repair::{ALL_THE_WAY, BACK_UP, Found, Reach};
use super::trial::{Path, Score, Trials};
use crate::machine::frames::Debt;
use crate::syntax::Symbol;
use crate::token::{END, INVALID, Lexeme, Token};

/// How many lines with each kind of hint are kept. The line at fault is among the last, since after
/// it only the constructs around it can give one.
const MOST_SUSPECTS: usize = 8;
/// How many symbols may be given up at one place, and at how many of them the parse may go on.
const MOST_CLOSED: usize = 400;
const MOST_FITS: usize = 6;
/// How many tokens of the line at fault may be skipped.
const MOST_SKIPPED: usize = 32;
/// How far after an opener that was made up its closer is looked for.
const LONGEST_PAIR: usize = 200;
/// How many tokens a line that is made up may have, and how many such lines are thought of.
const LONGEST_HEADER: usize = 3;
const MOST_HEADERS: usize = 400;

/// A place at which a fix is tried.
struct Suspect {
    path: Path,
    line: Option<Line>,
    /// None for a line that is only near the error.
    hint: Option<Hint>,
}

pub(super) struct Contest<'a> {
    pub(super) trials: Trials<'a>,
    /// The repair by tokens.
    plain: Option<&'a Fix>,
    /// How far that gets, and its path, which is only scored once it has a rival.
    plain_reach: Reach,
    unscored: Option<Path>,
    best: Option<(Score, Path)>,
    is_plain_best: bool,
    /// If the error is at the end of input, how many constructs are open there.
    open_at_end: Option<usize>,
}

#[derive(Default)]
pub(super) struct Verdict {
    /// Empty if the repair by tokens stands.
    pub(super) fixes: Vec<Fix>,
    pub(super) opener: Option<Lexeme>,
}

/// `path` stands some way before the error.
pub(super) fn search<'a>(trials: Trials<'a>, path: Path, found: Option<&'a Found>) -> Verdict {
    let (plain, plain_reach) =
        (found.map(|found| &found.fix), found.map_or((0, 0), |found| found.reach));
    let checkpoint = trials.machine.checkpoint();
    let mut contest = Contest {
        trials,
        plain,
        plain_reach,
        unscored: None,
        best: None,
        is_plain_best: true,
        open_at_end: None,
    };
    let verdict = contest.run(path, found.map_or(&[], |found| &found.ties));
    contest.trials.machine.restore(checkpoint);
    verdict.unwrap_or_default()
}

impl Contest<'_> {
    fn run(&mut self, mut path: Path, ties: &[Fix]) -> Option<Verdict> {
        let (error, at_fault) = self.trials.error;
        let (mut suspects, mut lines) = (Vec::new(), Lines::default());
        let (mut plain, mut tied) = (None, Vec::new());
        loop {
            let found = self.trials.look(&mut path)?;
            let (index, line) = (path.at.lexeme, self.trials.line(found));
            if self.plain.is_some_and(|fix| fix.lexeme == index) {
                plain = Some((path.clone(), line.is_some()));
            }
            tied.extend(
                ties.iter().filter(|fix| fix.lexeme == index).map(|fix| (path.clone(), fix)),
            );
            lines.see(&self.trials, &path, found);
            if index >= error {
                suspects.extend((line.is_some() || self.trials.has_layout).then(|| Suspect {
                    path: path.clone(),
                    line,
                    hint: None,
                }));
                break;
            }
            let before = line.and_then(|_| self.trials.copy(&path));
            let hint = self.trials.take(&mut path, found)?;
            if let Some(path) = before {
                note(&mut suspects, Suspect { path, line, hint }, index + BACK_UP >= error);
            }
        }
        let mut opener = None;
        if at_fault.token == END {
            self.open_at_end = Some(path.outline.len());
            let mut open = path.outline.open.iter().rev();
            opener =
                open.find(|open| open.is_pair(self.trials.machine.syntax)).map(|open| open.opener);
            // Closing everything there always works.
            let score = Score { reach: ALL_THE_WAY, strays: path.outline.strays, left_open: None };
            self.best = Some((score, path.clone()));
        }
        if let (Some(fix), Some((path, starts_line))) = (self.plain, plain) {
            let mended = self.trials.with(&path, &fix.steps)?;
            opener = mended.blamed.filter(|_| starts_line).or(opener);
            self.unscored = Some(mended);
        }
        for (path, fix) in tied {
            let Some(path) = self.trials.with(&path, &fix.steps) else { continue };
            self.offer(path, false);
        }
        lines.try_others(self, &path);
        self.try_pairs(&path);
        // The first wins a tie. A closer is missing at the earliest sign of it, and an opener at the latest.
        let lacks_opener =
            |suspect: &&Suspect| matches!(suspect.hint, Some(Hint::Unopened | Hint::Closer));
        let (openers, closers): (Vec<_>, Vec<_>) = suspects.iter().partition(lacks_opener);
        closers.iter().chain(openers.iter().rev()).for_each(|suspect| self.try_line(suspect));
        let is_unopened = |suspect: &&Suspect| {
            let is_deeper =
                suspect.line.is_some_and(|line| line.indent > suspect.path.outline.line);
            suspect.hint == Some(Hint::Unopened) || (is_deeper && suspect.path.at.lexeme == error)
        };
        if let Some(suspect) = suspects.iter().rfind(is_unopened) {
            self.try_headers(&suspect.path);
        }
        self.try_next_line(&path);
        for suspect in openers.iter().rev().filter(|suspect| suspect.hint == Some(Hint::Unopened)) {
            self.try_without_block(&suspect.path);
        }
        Some(match self.best.take().filter(|_| !self.is_plain_best) {
            Some((_, best)) => Verdict { opener: best.blamed, fixes: best.fixes },
            None => Verdict { fixes: Vec::new(), opener },
        })
    }

    /// Scores a path, and keeps it if it is the best. `wins_tie` is against the repair by tokens.
    pub(super) fn offer(&mut self, path: Path, wins_tie: bool) {
        let best = self.best.as_ref().map(|best| best.0).filter(|_| self.unscored.is_none());
        let whole =
            best.filter(|best| self.trials.evidence.is_indented && best.reach == ALL_THE_WAY);
        let Some(mut score) =
            self.trials.score(&path, whole.map_or(usize::MAX, |best| best.strays))
        else {
            return;
        };
        if let Some(plain) = self.unscored.take() {
            let score = self.trials.score(&plain, usize::MAX);
            self.best = score.map(|score| (score, plain)).or(self.best.take());
        }
        // A rival that could not be followed to its end may have been better.
        if self.trials.evidence.steps == 0 {
            return;
        }
        let (best, is_indented) =
            (self.best.as_ref().map(|best| best.0), self.trials.evidence.is_indented);
        // Of several constructs that the end finds open, each gets an error of its own.
        if let (Some(before), Some(left)) = (self.open_at_end, score.left_open) {
            if left >= before || !is_indented {
                return;
            }
            (score.reach, score.strays) = (ALL_THE_WAY, score.strays + 1);
        }
        let rank = |score: Score| (score.reach.0, if is_indented { !score.strays } else { 0 });
        let wins_tie = wins_tie && self.is_plain_best;
        if best.is_none_or(|best| (rank(score), wins_tie) > (rank(best), false)) {
            (self.best, self.is_plain_best) = (Some((score, path)), false);
        }
    }

    /// Whether a repair that is not by tokens has been found, and none can do better.
    pub(super) fn is_won(&self) -> bool {
        !self.is_plain_best && self.best.as_ref().is_some_and(|best| best.0.reach == ALL_THE_WAY)
    }

    fn try_line(&mut self, Suspect { path, line, hint }: &Suspect) {
        let is_near = path.at.lexeme + BACK_UP >= self.trials.error.0;
        if !is_near && !self.trials.evidence.is_indented {
            return;
        }
        if *hint == Some(Hint::Closer)
            && let Some(path) = self.trials.with(path, &[Mend::Skip])
        {
            self.offer(path, false);
        }
        if *hint == Some(Hint::Unopened) {
            self.try_openers(path);
        }
        if is_near || matches!(hint, Some(Hint::Unclosed(_))) {
            // Closing what is open is better than eating the start of an intact item.
            let is_item =
                line.is_some_and(|line| line.is_starter && line.indent <= path.outline.line);
            let is_eaten = self.plain.is_some_and(|fix| fix.skips_from(path.at.lexeme));
            self.try_closing(path, *line, is_near, is_item && is_eaten);
        }
    }

    /// Gives up more and more, and goes on wherever the next token fits. Near the error, all that the
    /// last line opened may go, however the next is indented.
    fn try_closing(&mut self, from: &Path, line: Option<Line>, is_near: bool, wins_tie: bool) {
        let (syntax, outline) = (self.trials.machine.syntax, &from.outline);
        let is_exact = !self.trials.has_layout && from.at.config.is_settled();
        let (least, most) = match line.filter(|_| is_exact) {
            Some(line) if is_near => {
                (outline.len_before(line.indent.min(outline.line)), usize::MAX)
            }
            Some(line) => (outline.len_before(line.indent), outline.len_before(line.indent + 1)),
            None => (0, usize::MAX),
        };
        let is_deeper = is_near && line.is_some_and(|line| line.indent > outline.line);
        let (mut closed, mut fits) = (self.trials.with(from, &[Mend::Close(0)]), 0);
        for _ in 0..MOST_CLOSED {
            let Some(path) = closed.take().filter(|_| fits < MOST_FITS) else { return };
            let is_needed = match self.trials.machine.symbol(path.at.config.top) {
                Symbol::Call(rule) => !syntax.rule(rule).nullable && !syntax.rule(rule).helper,
                Symbol::Accept => return,
                _ => true,
            };
            closed = self
                .trials
                .with(&path, &[Mend::Close(1)])
                .filter(|path| path.outline.len() >= least);
            if let Some(path) =
                closed.as_ref().filter(|path| is_needed && path.outline.len() <= most)
            {
                fits += usize::from(self.try_going_on(path, wins_tie));
                if is_deeper {
                    self.try_openers(path);
                }
            }
        }
    }

    /// Goes on as it is, or after a separator. False if the next token fits neither way.
    fn try_going_on(&mut self, path: &Path, wins_tie: bool) -> bool {
        let syntax = self.trials.machine.syntax;
        let mut ways = Vec::from_iter(self.trials.copy(path));
        for token in expected::tokens(self.trials.machine, path.at.config) {
            if syntax.token(token).is_separator() {
                ways.extend(self.trials.with(path, &[Mend::Insert(token)]));
            }
        }
        let way = ways.into_iter().find(|way| self.trials.fits(way));
        way.map(|way| self.offer(way, wins_tie)).is_some()
    }

    fn try_openers(&mut self, path: &Path) {
        for (_, opened) in self.opened(path) {
            self.offer(opened, false);
        }
    }

    /// Makes up a whole line that opens a construct, such as `if x then`. That is likelier than
    /// something wrong on the lines before.
    fn try_headers(&mut self, from: &Path) {
        let looks_back = self.plain.is_some_and(|fix| fix.lexeme < from.at.lexeme);
        if self.trials.has_layout
            || self.is_won()
            || (self.plain_reach == ALL_THE_WAY && !looks_back)
        {
            return;
        }
        let (mut todo, mut seen) = (VecDeque::from([(from.clone(), 0)]), BTreeSet::new());
        while let Some((path, length)) = todo.pop_front().filter(|_| seen.len() < MOST_HEADERS) {
            for token in expected::tokens(self.trials.machine, path.at.config) {
                let longer = (token != END)
                    .then(|| self.trials.with(&path, &[Mend::Insert(token)]))
                    .flatten();
                let is_new =
                    |path: &Path| seen.insert(self.trials.machine.fingerprint(path.at.config));
                let Some(longer) = longer.filter(is_new) else { continue };
                if longer.outline.len() > from.outline.len() && self.trials.fits(&longer) {
                    self.offer(longer.clone(), looks_back);
                }
                if self.is_won() {
                    return;
                }
                todo.extend((length + 1 < LONGEST_HEADER).then_some((longer, length + 1)));
            }
        }
    }

    /// The path after each token that opens a construct here, and lets the next token through.
    fn opened(&mut self, path: &Path) -> Vec<(Token, Path)> {
        let (syntax, mut paths) = (self.trials.machine.syntax, Vec::new());
        let debt = self.trials.machine.debt(path.at.config.top).count;
        for token in expected::tokens(self.trials.machine, path.at.config) {
            let is_spelt =
                !syntax.token(token).literal.is_empty() || Some(token) == self.trials.indent;
            let opened = is_spelt.then(|| self.trials.with(path, &[Mend::Insert(token)])).flatten();
            if let Some(opened) = opened.filter(|opened| self.trials.fits(opened)) {
                let Debt { count, closer } = self.trials.machine.debt(opened.at.config.top);
                let is_open = count > debt
                    || Some(token) == self.trials.indent
                    || path.at.lexeme == self.trials.error.0;
                paths.extend(closer.filter(|_| is_open).map(|closer| (closer, opened)));
            }
        }
        paths
    }

    /// Makes up an opener at the line at fault, and its closer as soon after as can be. That is
    /// likelier than something missing on an earlier line.
    fn try_pairs(&mut self, at_error: &Path) {
        let (error, at_fault) = self.trials.error;
        let looks_back = |fix: &Fix| fix.lexeme < error && !fix.skips_from(0);
        if self.trials.line(at_fault).is_none()
            || !(self.trials.has_layout || self.plain.is_some_and(looks_back))
        {
            return;
        }
        for (closer, mut path) in self.opened(at_error) {
            while path.at.lexeme < error + LONGEST_PAIR && !self.is_won() {
                let Some(found) = self.trials.look(&mut path) else { break };
                let is_break = found.start == found.end || self.trials.line(found).is_some();
                if is_break
                    && path.at.lexeme > error
                    && let Some(closed) = self.trials.with(&path, &[Mend::Insert(closer)])
                {
                    self.offer(closed, self.plain.is_none_or(looks_back) || self.trials.has_layout);
                }
                let Some(found) = self.trials.look(&mut path).filter(|found| found.token != END)
                else {
                    break;
                };
                let Some(_) = self.trials.take(&mut path, found) else { break };
            }
        }
    }

    /// Skips the rest of the line at fault, and closes what it leaves open.
    fn try_next_line(&mut self, path: &Path) {
        // A repair by tokens that fails much later has met another mistake.
        let is_mended = self.plain_reach == ALL_THE_WAY
            || self.plain_reach.1 > self.trials.error.0 + MOST_SKIPPED;
        let Some(mut path) = self.trials.copy(path).filter(|_| !is_mended) else { return };
        for skipped in 0..MOST_SKIPPED {
            let Some(found) = self.trials.look(&mut path) else { return };
            let line = self.trials.line(found);
            let ends_line =
                self.trials.has_layout && self.trials.text[found.span()].trim().is_empty();
            if skipped > 0 && (line.is_some() || ends_line) {
                self.try_going_on(&path, false);
                return self.try_closing(&path, line, true, false);
            }
            // Another invalid token is another error, and must not vanish in this repair.
            let can_go = !ends_line && (skipped == 0 || found.token != INVALID);
            let Some(next) = can_go.then(|| self.trials.with(&path, &[Mend::Skip])).flatten()
            else {
                return;
            };
            path = next;
        }
    }

    /// Skips the lines that are indented under a missing one, and those that would go on with it or
    /// close it. That loses much, so it must get further than any other repair.
    fn try_without_block(&mut self, from: &Path) {
        if self.plain_reach == ALL_THE_WAY || self.is_won() {
            return;
        }
        let (mut path, outer) = (from.clone(), from.outline.line);
        while let Some(found) = self.trials.look(&mut path).filter(|found| found.token != INVALID) {
            if path.applied != from.applied {
                return;
            }
            let is_after =
                |line: Line| line.indent < outer || (line.indent == outer && line.is_starter);
            if found.token == END || self.trials.line(found).is_some_and(is_after) {
                path.outline.strays = usize::MAX / 2;
                if path.at.lexeme > self.trials.error.0 {
                    self.try_going_on(&path, false);
                }
                return;
            }
            let Some(()) = self.trials.mend(&mut path, &[Mend::Skip]) else { return };
        }
    }
}

fn note(suspects: &mut Vec<Suspect>, new: Suspect, is_near: bool) {
    let kind = new.hint.as_ref().map(core::mem::discriminant);
    let is_alike = |old: &Suspect| old.hint.as_ref().map(core::mem::discriminant) == kind;
    if let Some(Hint::Aligned(id)) = new.hint {
        suspects.retain(|old| old.hint != Some(Hint::Unclosed(id)));
    }
    if is_near || !matches!(new.hint, None | Some(Hint::Aligned(_))) {
        if suspects.iter().filter(|old| is_alike(old)).count() == MOST_SUSPECTS {
            suspects.remove(suspects.iter().position(is_alike).unwrap_or(0));
        }
        suspects.push(new);
    }
}
