//! The driver's guide, which the descent form uses too. It keeps their stack as the textbook machine
//! would have it, and the outcome of the last race.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::cursor::{Bookmark, Cursor};
use crate::driver::guide::{Guide, Place};
use crate::driver::stop::Stop;
use crate::lexer::features::Features;
use crate::machine::HasTextbook;
use crate::machine::frames::{Depth, FrameId, Frames, Point};
use crate::machine::race::{NO_ROUND, NewRace, Race, Refusal, Verdict};
use crate::machine::tables::{AT_END, Position, Textbook};
use crate::token::{END, FIRST_TOKEN, INVALID, Token, UNREAD, has};

pub struct TextbookGuide<G> {
    /// Made on first need, which for most input never comes.
    tracker: Option<Box<Tracker>>,
    max_depth: usize,
    grammar: PhantomData<G>,
}

impl<G: HasTextbook> TextbookGuide<G> {
    #[inline(always)]
    pub(crate) fn tracker(&mut self) -> &mut Tracker {
        let new = || Tracker::new(G::textbook(), G::features(), G::race(), self.max_depth);
        self.tracker.get_or_insert_with(new)
    }
}

impl<G: HasTextbook> Guide for TextbookGuide<G> {
    #[inline]
    fn new(max_depth: usize) -> Self {
        Self { tracker: None, max_depth, grammar: PhantomData }
    }

    #[inline(always)]
    fn is_ahead(&self) -> bool {
        G::features().is_contextual
            && G::race().is_some()
            && self.tracker.as_ref().is_some_and(|tracker| !tracker.ahead.is_empty())
    }

    #[inline(never)]
    fn look(&mut self, place: Place<'_>, cursor: &mut dyn Cursor) -> Token {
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
        let tracker = self.tracker();
        if tracker.must_race() {
            let at = tracker.follow(place);
            tracker.race(at, cursor)?;
        }
        Ok(tracker.peek(distance))
    }
}

pub(crate) struct Tracker {
    features: Features,
    frames: Frames,
    expected: Vec<u64>,
    depth: Depth,
    race: Option<Box<dyn Race>>,
    /// The last race's verdict, without the decisions that have been acted on. Those are in reverse.
    verdict: Verdict,
    /// In a contextual grammar, the cursor after it read each token that a race looked ahead at.
    /// One rival alone might read them in another way.
    ahead: VecDeque<Bookmark>,
}

impl Tracker {
    #[cold]
    fn new(
        textbook: &'static Textbook,
        features: Features,
        race: Option<NewRace>,
        max_depth: usize,
    ) -> Box<Self> {
        let mut tracker = Box::new(Self {
            features,
            frames: Frames::new(textbook),
            expected: vec![0; textbook.width()],
            race: race.map(|new| new(max_depth)),
            depth: Depth::default(),
            verdict: Verdict::default(),
            ahead: VecDeque::new(),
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
            opened.for_each(|back| self.enter(positions[usize::from(back)], false));
        }
        positions[usize::from(place.state)]
    }

    /// The next token, if it has been read with all that can come in mind.
    #[inline]
    pub(crate) fn known(&mut self, cursor: &mut dyn Cursor) -> Option<Token> {
        match cursor.save().next.token {
            _ if !self.features.needs_stack => None,
            UNREAD => {
                let bookmark = self.ahead.pop_front()?;
                cursor.restore(bookmark);
                Some(bookmark.next.token)
            }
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

    /// Whether the parser has done all that the last race decided.
    #[inline]
    pub(crate) fn must_race(&self) -> bool {
        self.ahead.is_empty() && self.verdict.decisions.is_empty()
    }

    /// What the last race saw `distance` tokens ahead, or at 0, its next decision.
    #[inline]
    pub(crate) fn peek(&mut self, distance: u8) -> Token {
        match usize::from(distance) {
            0 => self.verdict.decisions.pop().map_or(INVALID, |winner| FIRST_TOKEN + winner.rank),
            far => self.ahead.get(far - 1).map_or(INVALID, |bookmark| bookmark.next.token),
        }
    }

    /// Runs the race for the choice at `at`, whose first token has been looked at. If that fails, the
    /// cursor stays at the token at fault.
    pub(crate) fn race(&mut self, at: Position, cursor: &mut dyn Cursor) -> Result<(), Stop> {
        let is_contextual = self.features.is_contextual;
        let (origin, height) = (self.point(at), self.frames.len());
        let race = self.race.as_mut().ok_or(Stop::Syntax)?;
        let mut next = cursor.look(&mut self.expected);
        let (start, mut round) = (cursor.save(), NO_ROUND);
        loop {
            round = match race.feed(&mut self.frames, origin, round, next.token, is_contextual) {
                Ok(round) => round,
                Err(Refusal::Mismatch) => return Err(Stop::Syntax),
                Err(Refusal::TooDeep(_)) => return Err(Stop::TooDeep),
                Err(Refusal::TooAmbiguous) => return Err(Stop::TooAmbiguous),
            };
            if race.is_decided(round) {
                break;
            }
            cursor.pass();
            cursor.count(next.token);
            if is_contextual {
                race.expected(&mut self.frames, round, &mut self.expected);
            }
            next = cursor.look(&mut self.expected);
            if is_contextual {
                self.ahead.push_back(cursor.save());
            }
        }
        if !race.verdict(round, &mut self.verdict) {
            return Err(Stop::TooAmbiguous);
        }
        self.verdict.decisions.reverse();
        race.clear();
        self.frames.truncate(height);
        cursor.restore(start);
        Ok(())
    }

    #[inline]
    fn point(&self, at: Position) -> Point {
        let below = self.frames.len() as FrameId - 1;
        Point { at, below, depth: self.depth, hash: 0 }
    }
}
