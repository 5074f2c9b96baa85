//! The driver's guide, which the descent form uses too. It keeps their stack as the textbook machine
//! would have it, and the outcome of the last race.

mod referee;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::cursor::{BATCH, Bookmark, Cursor};
use crate::driver::guide::{Guide, Place};
use crate::driver::stop::Stop;
use crate::lexer::features::Features;
use crate::lexer::layout::Lines;
use crate::machine::HasTextbook;
use crate::machine::dfa::runner::Status;
use crate::machine::frames::{Depth, FrameId, Frames, Point};
use crate::machine::speculation::{Config, Refusal, Speculation, Verdict};
use crate::machine::tables::{AT_END, Position, Textbook};
use crate::token::lexemes::Lexemes;
use crate::token::{END, FIRST_TOKEN, INVALID, Token, UNREAD, has};
use referee::Referee;

/// A race costs about as much as the driver saves over this many bytes.
const BYTES_PER_SPECULATION: usize = 128;

pub struct TextbookGuide<G> {
    /// Made on first need, which for most input never comes.
    tracker: Option<Box<Tracker>>,
    entry: usize,
    max_depth: usize,
    may_finish: bool,
    grammar: PhantomData<G>,
}

impl<G: HasTextbook> TextbookGuide<G> {
    #[inline(always)]
    pub(crate) fn tracker(&mut self) -> &mut Tracker {
        let new = || {
            let speculation =
                G::speculation().map(|new| (new(self.max_depth), Referee::new::<G>(self.entry)));
            Tracker::new(G::textbook(), G::features(), speculation)
        };
        self.tracker.get_or_insert_with(new)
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
    fn look(&mut self, place: Place<'_>, cursor: &mut dyn Cursor) -> Token {
        if !self.is_ahead()
            && let Some(token) = cursor.unmistakable(0)
        {
            return token;
        }
        let tracker = self.tracker();
        tracker.known(cursor).unwrap_or_else(|| {
            let at = tracker.follow(place);
            tracker.look(at, cursor)
        })
    }

    #[inline(never)]
    fn peek(
        &mut self,
        place: Place<'_>,
        distance: u8,
        cursor: &mut dyn Cursor,
    ) -> Result<Token, Stop> {
        if distance > 0
            && !self.is_ahead()
            && let Some(token) = cursor.unmistakable(distance)
        {
            return Ok(token);
        }
        let (max_depth, may_finish) = (self.max_depth, self.may_finish);
        let tracker = self.tracker();
        if tracker.must_speculate() {
            let at = tracker.follow(place);
            if may_finish
                && tracker.should_finish(cursor)
                && let Some(stop) = tracker.finish(at, cursor, max_depth)
            {
                return Err(stop);
            }
            tracker.speculate(at, cursor)?;
        }
        Ok(tracker.peek(distance))
    }
}

pub(crate) struct Tracker {
    features: Features,
    frames: Frames,
    expected: Vec<u64>,
    depth: Depth,
    speculation: Option<(Box<dyn Speculation>, Referee)>,
    /// The last race's verdict, without the ranks that have been acted on.
    verdict: Verdict,
    /// In a contextual grammar, the tokens that it read, since one rival alone might read them in
    /// another way. Also how many the parser has taken, and the layout after the last.
    ahead: Lexemes,
    taken: usize,
    lines: Lines,
    /// How many there have been, and the offset at which the DFA last gave up checking.
    speculations: usize,
    checked: usize,
}

impl Tracker {
    #[cold]
    fn new(
        textbook: &'static Textbook,
        features: Features,
        mut speculation: Option<(Box<dyn Speculation>, Referee)>,
    ) -> Box<Self> {
        if let Some((speculation, referee)) = &mut speculation {
            speculation.allow(referee.budget);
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
            lines: Lines::default(),
            speculations: 0,
            checked: 0,
        });
        if features.needs_stack {
            tracker.enter(AT_END, false);
        }
        tracker
    }

    /// Before a call that returns to `back`. The stack is only ever a stack, so each frame lies on the
    /// one before it.
    #[inline]
    pub(crate) fn enter(&mut self, back: Position, is_helper: bool) {
        self.frames.push(self.point(back));
        self.depth = self.depth.enter(back != AT_END, is_helper);
    }

    /// After so many calls have returned.
    #[inline]
    pub(crate) fn leave(&mut self, calls: usize) {
        if calls > 0 {
            let len = self.frames.len() - calls;
            self.depth = self.frames.get(len as FrameId).depth;
            self.frames.truncate(len);
        }
    }

    /// Catches up with the driver's stack, and gives the driver's position.
    fn follow(&mut self, place: Place<'_>) -> Position {
        let positions = self.frames.textbook.states;
        if let Some(mut stack) = place.stack {
            let (ended, opened) = stack.changes();
            self.leave(ended);
            for (back, depth) in opened {
                let (at, levels) = (positions[usize::from(back)], depth as Position);
                if levels == 1 {
                    self.enter(at, false);
                } else {
                    // A ladder has a symbol for each level. After them, each stands again by itself.
                    (0..levels).for_each(|level| self.enter(at + levels + 1 + 2 * level, false));
                }
            }
        }
        positions[usize::from(place.state)]
    }

    /// The next token, if it has been read with all that can come in mind.
    #[inline]
    pub(crate) fn known(&mut self, cursor: &mut dyn Cursor) -> Option<Token> {
        match cursor.save().next.token {
            _ if !self.features.needs_stack => None,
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
        // Without `needs_stack`, no token of an outer rule can be mistaken for one of this rule's, so
        // those are not known. The token that is found may be one of them, and is read again there.
        let is_sure = self.features.needs_stack || found == END || has(&self.expected, found);
        if is_sure { found } else { INVALID }
    }

    #[inline]
    fn is_ahead(&self) -> bool {
        self.taken < self.ahead.len()
    }

    /// Whether the parser has done all that the last race decided.
    #[inline]
    pub(crate) fn must_speculate(&self) -> bool {
        !self.is_ahead() && self.verdict.ranks.is_empty()
    }

    /// What the last race saw `distance` tokens ahead, or at 0, its next decision.
    #[inline]
    pub(crate) fn peek(&mut self, distance: u8) -> Token {
        match usize::from(distance) {
            0 => self.verdict.ranks.pop().map_or(INVALID, |rank| FIRST_TOKEN + rank),
            far => self.ahead.tokens.get(self.taken + far - 1).copied().unwrap_or(INVALID),
        }
    }

    /// Runs the race for the choice at `at`, whose first token has been looked at. If that fails, the
    /// cursor stays at the token at fault.
    pub(crate) fn speculate(&mut self, at: Position, cursor: &mut dyn Cursor) -> Result<(), Stop> {
        cursor.look(&mut self.expected);
        let (start, height) = (cursor.save(), self.frames.len());
        let result = self.try_speculation(at, cursor);
        let (speculation, referee) = self.speculation.as_mut().ok_or(Stop::Syntax)?;
        if result != Err(Stop::TooAmbiguous) {
            referee.decided += self.verdict.ranks.len();
            return result;
        }
        speculation.allow(referee.budget);
        self.frames.truncate(height);
        (self.verdict.ranks, self.lines) = referee.judge(cursor, start, &mut self.ahead)?;
        self.taken = if self.features.is_contextual { 0 } else { self.ahead.len() };
        Ok(())
    }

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
            cursor.count(next.token);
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

    /// Whether the DFA should take over from the driver. In a contextual grammar it may read more
    /// slowly than the driver, so races must have been frequent.
    fn should_finish(&mut self, cursor: &dyn Cursor) -> bool {
        let offset = cursor.save().next.start;
        self.speculations += 1;
        offset >= self.checked
            && (!self.features.is_contextual
                || self.speculations > 2 + offset / BYTES_PER_SPECULATION)
    }

    /// Checks the rest of the input with the DFA alone. None if that cannot tell.
    fn finish(&mut self, at: Position, cursor: &mut dyn Cursor, max_depth: usize) -> Option<Stop> {
        let (origin, height) = (self.point(at), self.frames.len());
        let (runner, cursor) = (self.speculation.as_mut()?.0.runner(), cursor.as_batch_cursor()?);
        cursor.look(&mut self.expected);
        let (start, mut lexemes) = (cursor.save(), Lexemes::default());
        let stop = runner.attempt(|runner| {
            let (mut at, mut status) = (runner.start(&mut self.frames, origin), Status::Going);
            while status == Status::Going && runner.depth <= max_depth {
                lexemes.truncate(0);
                status = runner.read((&mut self.frames, &mut at), cursor, &mut lexemes, BATCH);
            }
            match status {
                _ if runner.depth > max_depth => None,
                Status::Accepted => Some(Stop::Checked),
                Status::Refused if !runner.has_hidden => Some(Stop::Syntax),
                _ => None,
            }
        });
        self.frames.truncate(height);
        self.checked = cursor.save().next.start + 1;
        cursor.restore(start);
        stop
    }

    #[inline]
    fn point(&self, at: Position) -> Point {
        let below = self.frames.len() as FrameId - 1;
        Point { at, below, depth: self.depth, hash: 0 }
    }
}
