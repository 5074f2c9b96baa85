//! The stack under a state. Each *level* is a layer that a split has pushed, except the lowest, which is
//! the parser's own frames. Levels are linked in an arena, so that earlier configurations stay valid.

use alloc::vec::Vec;

use super::runner::{DfaConfig, Runner};
use super::stacks::{EMPTY, Item, Label, StackId};
use super::states::StateId;
use crate::machine::frames::{BOTTOM, FrameId, Frames, Point};
use crate::machine::memo::mix;
use crate::token::lexemes::reserve_sparingly;

/// An index into the levels.
pub(super) type LevelId = u32;

#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) content: Content,
    /// Bounds on the total depth of this level and those under it.
    min_depth: u32,
    pub(super) max_depth: u32,
    hash: u64,
    /// The last label that `is_decided` asked about, and whether only one stack has that label.
    is_single: Option<(Label, bool)>,
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    Layer {
        layer: StateId,
        below: LevelId,
    },
    /// The parser's own stack, from `top` down. The frame `taken` lay on it, and has been merged.
    Frames {
        top: FrameId,
        taken: FrameId,
    },
}

/// A run of the parser's frames as a stack and as a layer. `last` is the lowest of those frames.
#[derive(Clone, Copy)]
pub(crate) struct FrameLayer {
    stack: StackId,
    layer: StateId,
    last: FrameId,
}

impl Runner {
    /// A lower bound on the depth of every thread.
    pub(crate) fn min_depth(&self, at: DfaConfig) -> usize {
        (self.dfa.states.get(at.state).min_depth + self.levels[at.below as usize].min_depth)
            as usize
    }

    /// Whether one parse is left, and no lookahead table has yet to confirm it.
    pub(crate) fn is_decided(&mut self, at: DfaConfig) -> bool {
        let &[thread] = self.dfa.states.stacks(at.state) else { return false };
        let cell = self.dfa.stacks.cell(thread);
        if matches!(cell.stack.item, Item::Guard(_)) {
            return false;
        }
        let (mut id, mut label, mut visited) = (at.below, cell.label, Vec::new());
        let is_single = loop {
            let level = self.levels[id as usize];
            let (layer, below) = match (level.content, level.is_single) {
                (Content::Frames { .. }, _) => break true,
                (_, Some((known, is_single))) if known == label => break is_single,
                (Content::Layer { layer, below }, _) => (layer, below),
            };
            visited.push((id, label));
            let mut entries = self.dfa.entries(layer, label);
            let (Some(only), None) = (entries.next(), entries.next()) else { break false };
            (id, label) = (below, self.dfa.stacks.cell(only).label);
        };
        for (id, label) in visited {
            self.levels[id as usize].is_single = Some((label, is_single));
        }
        is_single
    }

    /// Equal for equal configurations.
    pub(crate) fn fingerprint(&self, at: DfaConfig) -> u64 {
        mix(self.levels[at.below as usize].hash, at.state)
    }

    #[inline]
    pub(super) fn push_layer(&mut self, layer: StateId, below: LevelId) -> LevelId {
        let (own, under) = (self.dfa.states.get(layer), self.levels[below as usize]);
        self.push_level(Level {
            content: Content::Layer { layer, below },
            min_depth: under.min_depth + own.min_depth,
            max_depth: under.max_depth + own.max_depth,
            hash: mix(under.hash, layer),
            is_single: None,
        })
    }

    pub(super) fn push_frames(&mut self, frames: &Frames, top: FrameId, taken: FrameId) -> LevelId {
        let point = frames.get(top);
        // The lowest frame only waits for the end of input, so it adds no depth.
        let depth = if point.below == BOTTOM { 0 } else { point.depth.rules() as u32 + 1 };
        let hash = mix(mix(point.hash, point.at), depth);
        let content = Content::Frames { top, taken };
        self.push_level(Level {
            content,
            min_depth: depth,
            max_depth: depth,
            hash,
            is_single: None,
        })
    }

    #[inline]
    fn push_level(&mut self, level: Level) -> LevelId {
        reserve_sparingly(&mut self.levels, 1);
        self.levels.push(level);
        self.levels.len() as LevelId - 1
    }

    /// Makes a layer of the parser's frames from `top` down to the first that needs a token. Returns the
    /// layer, and a level for the frames under it.
    #[inline(never)]
    pub(super) fn take_frames(&mut self, frames: &mut Frames, top: FrameId) -> (StateId, LevelId) {
        let (mut frame, mut optional) = (top, Vec::new());
        let mut run = loop {
            let Point { at, below, depth, .. } = frames.get(frame);
            let (stack, layer) =
                self.dfa.frame(at, below != BOTTOM && !depth.rule_has_more(), EMPTY);
            if self.dfa.stacks.cell(stack).required > 0 {
                break FrameLayer { stack, layer, last: frame };
            }
            if let Some(known) = *frames.layer(frame) {
                break known;
            }
            optional.push(frame);
            frame = below;
        };
        for frame in optional.into_iter().rev() {
            let Point { at, depth, .. } = frames.get(frame);
            (run.stack, run.layer) = self.dfa.frame(at, !depth.rule_has_more(), run.stack);
            *frames.layer(frame) = Some(run);
        }
        (run.layer, self.push_frames(frames, frames.get(run.last).below, run.last))
    }
}
