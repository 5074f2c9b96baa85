//! What lets the driver and the descent form look beyond the current rule: their stack as the
//! textbook machine would have it, and the outcome of the last race.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;

use super::stop::Stop;
use crate::cursor::{Bookmark, Cursor};
use crate::machine::frames::{Depth, FrameId, Frames, Point};
use crate::machine::race::{NO_ROUND, NewRace, Race, Refusal, Verdict};
use crate::machine::tables::{Position, Textbook};

pub(super) struct Guide {
    frames: Frames,
    expected: Vec<u64>,
    depth: Depth,
    race: Option<Box<dyn Race>>,
    /// The last race's verdict, without the decisions that have been acted on. Those are in reverse.
    pub(super) verdict: Verdict,
    /// In a contextual grammar, the cursor after it read each token that a race looked ahead at.
    /// One rival alone might read them in another way.
    pub(super) ahead: VecDeque<Bookmark>,
}

impl Guide {
    #[cold]
    pub(super) fn new(
        textbook: &'static Textbook,
        race: Option<NewRace>,
        max_depth: usize,
    ) -> Box<Self> {
        Box::new(Self {
            frames: Frames::new(textbook),
            expected: vec![0; textbook.width()],
            race: race.map(|new| new(max_depth)),
            depth: Depth::default(),
            verdict: Verdict::default(),
            ahead: VecDeque::new(),
        })
    }

    /// The stack is only ever a stack, so each frame lies on the one before it.
    #[inline]
    pub(super) fn enter(&mut self, back: Position, has_more: bool, is_helper: bool) {
        self.frames.push(self.point(back));
        self.depth = self.depth.enter(has_more, is_helper);
    }

    #[inline]
    pub(super) fn leave(&mut self) {
        self.depth = self.frames.get(self.frames.len() as FrameId - 1).depth;
        self.frames.truncate(self.frames.len() - 1);
    }

    /// The tokens that can come at `at`.
    #[inline(never)]
    pub(super) fn expected(&mut self, at: Position) -> &mut [u64] {
        self.frames.expected(at, self.point(at).below, &mut self.expected);
        &mut self.expected
    }

    /// Runs the race for the choice at `at`, whose first token has been looked at.
    #[inline(never)]
    pub(super) fn race(
        &mut self,
        at: Position,
        cursor: &mut dyn Cursor,
        is_contextual: bool,
    ) -> Result<(), Stop> {
        let (origin, height) = (self.point(at), self.frames.len());
        let race = self.race.as_mut().ok_or(Stop::Syntax)?;
        let mut next = cursor.look(&mut self.expected);
        let (start, mut round) = (cursor.save(), NO_ROUND);
        loop {
            round = match race.feed(&mut self.frames, origin, round, next.token, is_contextual) {
                Ok(round) => round,
                Err(Refusal::Mismatch) => return Err(Stop::Syntax),
                Err(Refusal::TooDeep(_)) => return Err(Stop::too_deep(next.span())),
                Err(Refusal::TooAmbiguous) => return Err(Stop::too_ambiguous(next.span())),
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
            self.ahead.extend(is_contextual.then(|| cursor.save()));
        }
        if !race.verdict(round, &mut self.verdict) {
            return Err(Stop::too_ambiguous(next.span()));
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
