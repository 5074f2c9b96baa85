//! The textbook machine's stack: a linked list in an arena, so that a whole configuration is a small `Copy`
//! value that recovery and speculations can return to.

use alloc::vec;
use alloc::vec::Vec;

use crate::machine::dfa::levels::FrameLayer;
use crate::machine::tables::{Position, Textbook};
use crate::token::Token;

/// An index into the frames.
pub(crate) type FrameId = u32;
/// The first frame. It is never returned to, and only gives the lowest real frame something to point at.
pub(crate) const BOTTOM: FrameId = 0;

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

/// Twice the number of outer rules that still have input to match. The low bit is set inside a helper whose
/// own rule has more input to match after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Depth(u32);

impl Depth {
    #[inline]
    pub(crate) fn rule_has_more(self) -> bool {
        self.0 % 2 == 1
    }

    #[inline]
    pub(crate) fn rules(self) -> usize {
        self.0 as usize / 2
    }

    /// The depth inside a call, after which the caller may have more input to match.
    #[inline]
    pub(crate) fn enter(self, has_more: bool, is_helper: bool) -> Self {
        let bits = self.0 | u32::from(has_more);
        Self(if is_helper { bits } else { (bits + 1) & !1 })
    }
}

/// The productions on a stack that still need a token.
#[derive(Clone, Copy, Default)]
pub(crate) struct Unfinished {
    pub(crate) count: usize,
    /// The last token of the shortest text that finishes the innermost of them.
    pub(crate) closer: Option<Token>,
}

pub struct Frames {
    pub(crate) textbook: &'static Textbook,
    points: Vec<Point>,
    /// For each frame, the `width` words of the set of tokens that can come on returning to it. This and
    /// the next two are caches, which grow on demand.
    follows: Vec<u64>,
    width: usize,
    unfinished: Vec<Unfinished>,
    layers: Vec<Option<FrameLayer>>,
}

impl Frames {
    pub(crate) fn new(textbook: &'static Textbook) -> Self {
        let width = textbook.width();
        let (points, follows) = (vec![Point::default()], vec![0; width]);
        Self { textbook, points, follows, width, unfinished: Vec::new(), layers: Vec::new() }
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
        self.unfinished.truncate(len);
        self.layers.truncate(len);
    }

    /// The DFA's cached form of the stack from this frame down.
    pub(crate) fn layer(&mut self, frame: FrameId) -> &mut Option<FrameLayer> {
        self.layers.resize(self.layers.len().max(frame as usize + 1), None);
        &mut self.layers[frame as usize]
    }

    pub(crate) fn unfinished(&mut self, point: Point) -> Unfinished {
        let add = |under: Unfinished, at: Position| match self.textbook.closer(at) {
            closer @ Some(_) => Unfinished { count: under.count + 1, closer },
            None => under,
        };
        while self.unfinished.len() <= point.below as usize {
            let Point { at, below, .. } = self.points[self.unfinished.len()];
            let under = self.unfinished.get(below as usize);
            self.unfinished.push(under.map_or(Unfinished::default(), |&under| add(under, at)));
        }
        add(self.unfinished[point.below as usize], point.at)
    }

    /// Exactly the tokens that can come on returning to `frame`.
    pub(crate) fn follow(&mut self, frame: FrameId) -> &[u64] {
        let width = self.width;
        while self.follows.len() <= frame as usize * width {
            let start = self.follows.len();
            let Point { at, below, .. } = self.points[start / width];
            let below = below as usize;
            self.follows.extend_from_within(below * width..(below + 1) * width);
            self.textbook.prepend(at, &mut self.follows[start..]);
        }
        &self.follows[frame as usize * width..][..width]
    }

    /// Exactly the tokens that can come at `at`, with `below` under it.
    pub(crate) fn expected(&mut self, at: Position, below: FrameId, tokens: &mut [u64]) {
        tokens.copy_from_slice(self.follow(below));
        self.textbook.prepend(at, tokens);
    }

    /// Frees the frames that no root needs. Every other point becomes invalid.
    pub(crate) fn compact(&mut self, roots: &mut [&mut Point]) {
        const DEAD: FrameId = FrameId::MAX;
        // The new index of each frame. The first pass only marks the live frames, with 0.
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
        self.unfinished.clear();
        self.layers.clear();
        for root in roots {
            root.below = moved[root.below as usize];
        }
    }
}
