//! The textbook machine's stack: a linked list in an arena, so that a whole configuration is a
//! small `Copy` value that a search can return to.

use alloc::vec;
use alloc::vec::Vec;

use crate::syntax::{Position, Syntax};

/// An index into the frames. The first is never returned to; it gives the bottom something to
/// point at.
pub(crate) type FrameId = u32;

/// A place in the grammar, and the stack under it. It never stands at a `Reduce` or a `Return`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    pub(crate) at: Position,
    /// The frame to return to.
    pub(crate) below: FrameId,
    pub(crate) depth: Depth,
    /// A hash of the positions under this one.
    pub(crate) hash: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Depth {
    /// How many outer rules still have input to match.
    pub(crate) rules: u32,
    /// Whether the current rule has input to match after the helper that this is in.
    pub(crate) owes: bool,
}

impl Depth {
    /// The depth inside a call, after which the caller may have more input to match.
    #[inline]
    pub(crate) fn enter(self, has_more: bool, is_helper: bool) -> Self {
        let owes = self.owes | has_more;
        if is_helper {
            Self { owes, ..self }
        } else {
            Self { rules: self.rules + u32::from(owes), owes: false }
        }
    }
}

pub struct Frames {
    pub(crate) syntax: &'static Syntax,
    points: Vec<Point>,
    /// For the first few frames, the tokens that can come on returning to each. It grows on demand.
    follows: Vec<u64>,
    width: usize,
}

impl Frames {
    pub(crate) fn new(syntax: &'static Syntax) -> Self {
        let width = syntax.width();
        Self { syntax, points: vec![Point::default()], follows: vec![0; width], width }
    }

    #[inline]
    pub(crate) fn get(&self, frame: FrameId) -> Point {
        self.points[frame as usize]
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.points.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, point: Point) -> FrameId {
        self.points.push(point);
        self.points.len() as FrameId - 1
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.points.truncate(len);
        self.follows.truncate(len * self.width);
    }

    /// Exactly the tokens that can come on returning to `frame`.
    pub(crate) fn follow(&mut self, frame: FrameId) -> &[u64] {
        let width = self.width;
        while self.follows.len() <= frame as usize * width {
            let start = self.follows.len();
            let point = self.points[start / width];
            self.follows.extend_from_within(
                point.below as usize * width..(point.below as usize + 1) * width,
            );
            self.syntax.prepend(point.at, &mut self.follows[start..]);
        }
        &self.follows[frame as usize * width..][..width]
    }

    /// Exactly the tokens that can come at `at`, with `below` under it.
    pub(crate) fn expected(&mut self, at: Position, below: FrameId, tokens: &mut [u64]) {
        tokens.copy_from_slice(self.follow(below));
        self.syntax.prepend(at, tokens);
    }

    /// Frees the frames that no root needs. Every other point becomes invalid.
    pub(crate) fn compact(&mut self, roots: &mut [&mut Point]) {
        const DEAD: FrameId = FrameId::MAX;
        let mut moved = vec![DEAD; self.points.len()];
        for root in roots.iter() {
            let mut frame = root.below as usize;
            while moved[frame] == DEAD {
                moved[frame] = 0;
                frame = self.points[frame].below as usize;
            }
        }
        let mut live = 0;
        for frame in 0..self.points.len() {
            if moved[frame] != DEAD {
                moved[frame] = live as FrameId;
                let point = self.points[frame];
                self.points[live] = Point { below: moved[point.below as usize], ..point };
                live += 1;
            }
        }
        self.points.truncate(live);
        self.follows.truncate(self.width);
        for root in roots {
            root.below = moved[root.below as usize];
        }
    }
}

#[inline]
pub(crate) fn mix(hash: u64, value: u32) -> u64 {
    (hash.rotate_left(23) ^ (u64::from(value) + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
