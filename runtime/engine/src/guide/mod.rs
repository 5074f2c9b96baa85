//! The guide answers what the fused table cannot: which tokens can come next in a contextual grammar, and
//! which rival of a search wins. The driver and the recursive-descent form both ask it.
//!
//! A search goes like this:
//!
//! 1. The parser stops at the choice. The [`Tracker`] brings its copy of the parser's stack up to date, as
//!    frames of the textbook machine.
//! 2. The tracker reads ahead, and feeds each token to a [speculation](crate::machine::search), which
//!    follows all rivals on the DFA, or on a graph of stacks if the DFA gives up. No action runs.
//! 3. Once one parse is left, the speculation's [`Verdict`] has the winner's rank at this search, and at
//!    every later one among the tokens that were read.
//! 4. The tracker puts the cursor back. The parser goes over the same tokens with its actions, and takes
//!    the next rank at each search. Only when none is left does another speculation start.
//!
//! If a speculation spends its budget, the [`fallback`] decides. `check` runs no actions, so at a search it
//! may instead leave the whole rest of the input to the DFA.

mod fallback;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::cursor::{BATCH, Bookmark, Cursor};
use crate::driver::guide::{DriverState, Guide};
use crate::driver::stop::Stop;
use crate::lexer::features::Features;
use crate::lexer::layout::LayoutState;
use crate::machine::HasTextbook;
use crate::machine::dfa::runner::Status;
use crate::machine::frames::{Depth, FrameId, Frames, Point};
use crate::machine::speculation::{Config, Refusal, Speculation, Verdict};
use crate::machine::tables::{AT_END, Position, Textbook};
use crate::token::lexemes::Lexemes;
use crate::token::{END, FIRST_TOKEN, INVALID, Token, UNREAD, has};
use fallback::Fallback;

/// In a contextual grammar the driver is faster than the DFA. What it gains on this many bytes is about the
/// cost of one speculation.
const BYTES_PER_SPECULATION: usize = 128;

pub struct TextbookGuide<G> {
    /// Made on first need, which for most input never comes.
    tracker: Option<Box<Tracker>>,
    entry: usize,
    max_depth: usize,
    /// Whether the DFA may check the rest of the input in place of the driver.
    may_finish: bool,
    grammar: PhantomData<G>,
}

impl<G: HasTextbook> TextbookGuide<G> {
    #[inline(always)]
    pub(crate) fn tracker(&mut self) -> &mut Tracker {
        let new = || {
            let speculation =
                G::speculation().map(|new| (new(self.max_depth), Fallback::new::<G>(self.entry)));
            Tracker::new(G::textbook(), G::features(), speculation)
        };
        self.tracker.get_or_insert_with(new)
    }

    /// Runs a speculation for the choice at `driver`, unless the last one has covered it.
    #[inline]
    fn speculate(
        &mut self,
        driver: DriverState<'_>,
        cursor: &mut dyn Cursor,
    ) -> Result<&mut Tracker, Stop> {
        let (max_depth, may_finish) = (self.max_depth, self.may_finish);
        let tracker = self.tracker();
        if tracker.must_speculate() {
            let at = tracker.catch_up(driver);
            if may_finish
                && tracker.should_check_rest(cursor)
                && let Some(stop) = tracker.check_rest(at, cursor, max_depth)
            {
                return Err(stop);
            }
            tracker.speculate(at, cursor)?;
        }
        Ok(tracker)
    }
}

impl<G: HasTextbook> Guide for TextbookGuide<G> {
    #[inline]
    fn new(entry: usize, max_depth: usize, may_finish: bool) -> Self {
        Self { tracker: None, entry, max_depth, may_finish, grammar: PhantomData }
    }

    #[inline(always)]
    fn is_ahead(&self) -> bool {
        G::features().is_contextual
            && G::speculation().is_some()
            && self.tracker.as_ref().is_some_and(|tracker| tracker.is_ahead())
    }

    #[inline(never)]
    fn look(&mut self, driver: DriverState<'_>, cursor: &mut dyn Cursor) -> Token {
        if !self.is_ahead()
            && let Some(token) = cursor.unmistakable(0)
        {
            return token;
        }
        let tracker = self.tracker();
        tracker.known(cursor).unwrap_or_else(|| {
            let at = tracker.catch_up(driver);
            tracker.look(at, cursor)
        })
    }

    #[inline(never)]
    fn peek(
        &mut self,
        driver: DriverState<'_>,
        distance: u8,
        cursor: &mut dyn Cursor,
    ) -> Result<Token, Stop> {
        if !self.is_ahead()
            && let Some(token) = cursor.unmistakable(distance)
        {
            return Ok(token);
        }
        Ok(self.speculate(driver, cursor)?.peek(distance))
    }

    #[inline(never)]
    fn search(&mut self, driver: DriverState<'_>, cursor: &mut dyn Cursor) -> Result<Token, Stop> {
        Ok(self.speculate(driver, cursor)?.next_rank())
    }
}

/// The parser's stack as the textbook machine would have it, and the outcome of the last speculation.
pub(crate) struct Tracker {
    features: Features,
    frames: Frames,
    expected: Vec<u64>,
    /// The depth of the innermost open rule.
    depth: Depth,
    speculation: Option<(Box<dyn Speculation>, Fallback)>,
    /// The last speculation's verdict, without the ranks that have been acted on.
    verdict: Verdict,
    /// In a contextual grammar, the tokens that the last speculation read after its first. The parser gets
    /// them from here, since the winner alone expects fewer tokens, and might lex the text differently.
    ahead: Lexemes,
    /// How many of `ahead` the parser has taken.
    taken: usize,
    /// The state of the layout at the last of `ahead`.
    lines: LayoutState,
    speculation_count: usize,
    /// The DFA gave up checking just before this offset, so it is not tried again until there.
    check_from: usize,
}

impl Tracker {
    #[cold]
    fn new(
        textbook: &'static Textbook,
        features: Features,
        mut speculation: Option<(Box<dyn Speculation>, Fallback)>,
    ) -> Box<Self> {
        if let Some((speculation, fallback)) = &mut speculation {
            speculation.reset(fallback.budget);
        }
        let mut tracker = Box::new(Self {
            features,
            frames: Frames::new(textbook),
            expected: vec![0; textbook.width()],
            speculation,
            depth: Depth::default(),
            verdict: Verdict::default(),
            ahead: Lexemes::default(),
            taken: 0,
            lines: LayoutState::default(),
            speculation_count: 0,
            check_from: 0,
        });
        if features.needs_stack {
            tracker.enter(AT_END, false);
        }
        tracker
    }

    /// Pushes a frame for a call that returns to `back`. The tracker keeps no old stacks, so each frame
    /// lies on the one before it.
    #[inline]
    pub(crate) fn enter(&mut self, back: Position, is_helper: bool) {
        self.frames.push(self.point(back));
        self.depth = self.depth.enter(back != AT_END, is_helper);
    }

    /// Pops the frames of this many calls.
    #[inline]
    pub(crate) fn leave(&mut self, calls: usize) {
        if calls > 0 {
            let len = self.frames.len() - calls;
            self.depth = self.frames.get(len as FrameId).depth;
            self.frames.truncate(len);
        }
    }

    /// Catches up with the driver's stack, and gives the driver's position.
    fn catch_up(&mut self, driver: DriverState<'_>) -> Position {
        let positions = self.frames.textbook.states;
        if let Some(mut stack) = driver.stack {
            let (ended, opened) = stack.changes();
            self.leave(ended);
            for (back, depth) in opened {
                let (at, levels) = (positions[usize::from(back)], depth as Position);
                if levels == 1 {
                    self.enter(at, false);
                } else {
                    // One state stands for several levels of an expression. At its position are a symbol for
                    // each level and a `Return`. Then each symbol comes again, with a `Return` of its own.
                    // `positions` in the compiler's `tables/fused/tasks.rs` lays them out so.
                    for level in 0..levels {
                        self.enter(at + levels + 1 + 2 * level, false);
                    }
                }
            }
        }
        positions[usize::from(driver.state)]
    }

    /// The next token, if the cursor or the last speculation has already read it with the exact expected set.
    #[inline]
    pub(crate) fn known(&mut self, cursor: &mut dyn Cursor) -> Option<Token> {
        if !self.features.needs_stack {
            return None;
        }
        match cursor.save().next.token {
            UNREAD if self.is_ahead() => {
                let next = self.ahead.get(self.taken);
                self.taken += 1;
                cursor.restore(Bookmark { next, lines: self.lines, ..cursor.save() });
                Some(next.token)
            }
            UNREAD => None,
            token => Some(token),
        }
    }

    /// Reads one of the tokens that can come at `at`.
    pub(crate) fn look(&mut self, at: Position, cursor: &mut dyn Cursor) -> Token {
        self.frames.expected(at, self.point(at).below, &mut self.expected);
        let found = cursor.look(&mut self.expected).token;
        // Without `needs_stack` there are no frames, so the set lacks the tokens of outer rules. None of
        // those can be mistaken for a token of this rule. If one comes, the outer rule reads it again.
        let is_sure = self.features.needs_stack || found == END || has(&self.expected, found);
        if is_sure { found } else { INVALID }
    }

    #[inline]
    fn is_ahead(&self) -> bool {
        self.taken < self.ahead.len()
    }

    /// Whether the parser has used up the tokens and ranks of the last speculation.
    #[inline]
    pub(crate) fn must_speculate(&self) -> bool {
        !self.is_ahead() && self.verdict.ranks.is_empty()
    }

    /// The token `distance` after the next one, as the last speculation read it.
    #[inline]
    pub(crate) fn peek(&self, distance: u8) -> Token {
        debug_assert!(distance > 0);
        self.ahead.tokens.get(self.taken + usize::from(distance) - 1).copied().unwrap_or(INVALID)
    }

    /// Takes the winner's rank at the next search, counted from `FIRST_TOKEN`.
    #[inline]
    pub(crate) fn next_rank(&mut self) -> Token {
        self.verdict.ranks.pop().map_or(INVALID, |rank| FIRST_TOKEN + rank)
    }

    /// Decides the choice at `at`, whose first token has been looked at, and puts the cursor back. On an
    /// error, the cursor stays at the offending token.
    pub(crate) fn speculate(&mut self, at: Position, cursor: &mut dyn Cursor) -> Result<(), Stop> {
        cursor.look(&mut self.expected);
        let (start, height) = (cursor.save(), self.frames.len());
        let result = self.try_speculation(at, cursor);
        let (speculation, fallback) = self.speculation.as_mut().ok_or(Stop::Syntax)?;
        if result != Err(Stop::TooAmbiguous) {
            fallback.decided += self.verdict.ranks.len();
            return result;
        }
        speculation.reset(fallback.budget);
        self.frames.truncate(height);
        (self.verdict.ranks, self.lines) = fallback.decide(cursor, start, &mut self.ahead)?;
        self.taken = if self.features.is_contextual { 0 } else { self.ahead.len() };
        Ok(())
    }

    /// Feeds tokens to the speculation until one parse is left.
    fn try_speculation(&mut self, at: Position, cursor: &mut dyn Cursor) -> Result<(), Stop> {
        let (mut config, height) = (Config::from(self.point(at)), self.frames.len());
        let (speculation, _) = self.speculation.as_mut().ok_or(Stop::Syntax)?;
        let mut next = cursor.look(&mut self.expected);
        let start = cursor.save();
        self.ahead.truncate(0);
        loop {
            config.round = match speculation.feed(&mut self.frames, config, next.token) {
                Ok(round) => round,
                Err(Refusal::Mismatch) => return Err(Stop::Syntax),
                Err(Refusal::TooDeep(_)) => return Err(Stop::TooDeep),
                Err(Refusal::TooAmbiguous) => return Err(Stop::TooAmbiguous),
            };
            if speculation.is_decided(config.round) {
                break;
            }
            cursor.pass();
            cursor.count_brackets(next.token);
            if self.features.is_contextual {
                next = speculation.look(&mut self.frames, config, cursor, &mut self.expected);
                self.ahead.push(next);
            } else {
                next = cursor.look(&mut []);
            }
        }
        if !speculation.verdict(&mut self.frames, config, &mut self.verdict) {
            return Err(Stop::TooAmbiguous);
        }
        speculation.clear();
        self.frames.truncate(height);
        (self.taken, self.lines) = (0, cursor.save().lines);
        cursor.restore(start);
        Ok(())
    }

    /// Whether the DFA should take over from the driver. In a contextual grammar the DFA may read more
    /// slowly than the driver, so speculations must have been frequent.
    fn should_check_rest(&mut self, cursor: &dyn Cursor) -> bool {
        let offset = cursor.save().next.start;
        self.speculation_count += 1;
        offset >= self.check_from
            && (!self.features.is_contextual
                || self.speculation_count > 2 + offset / BYTES_PER_SPECULATION)
    }

    /// Checks the rest of the input with the DFA alone. None if the driver must go on: the DFA gave up, may
    /// have passed the depth limit, or failed after a literal hid a shorter one.
    fn check_rest(
        &mut self,
        at: Position,
        cursor: &mut dyn Cursor,
        max_depth: usize,
    ) -> Option<Stop> {
        let (origin, height) = (self.point(at), self.frames.len());
        let runner = self.speculation.as_mut()?.0.runner();
        let cursor = cursor.as_batch_cursor()?;
        cursor.look(&mut self.expected);
        let (start, mut lexemes) = (cursor.save(), Lexemes::default());
        let stop = runner.attempt(|runner| {
            let (mut at, mut status) = (runner.start(&mut self.frames, origin), Status::Going);
            while status == Status::Going && runner.depth <= max_depth {
                lexemes.truncate(0);
                status = runner.read(&mut self.frames, &mut at, cursor, &mut lexemes, BATCH);
            }
            match status {
                _ if runner.depth > max_depth => None,
                Status::Accepted => Some(Stop::Checked),
                Status::Refused if !runner.has_hidden => Some(Stop::Syntax),
                _ => None,
            }
        });
        self.frames.truncate(height);
        self.check_from = cursor.save().next.start + 1;
        cursor.restore(start);
        stop
    }

    #[inline]
    fn point(&self, at: Position) -> Point {
        let below = self.frames.len() as FrameId - 1;
        Point { at, below, depth: self.depth, hash: 0 }
    }
}
