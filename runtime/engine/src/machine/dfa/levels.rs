//! The stack under a state: the layers that splits have pushed, on top of the parser's own frames.

use alloc::vec::Vec;

use super::runner::{Configuration, Runner};
use super::stacks::{EMPTY, Item, Label, StackId};
use super::states::StateId;
use crate::machine::frames::{FrameId, Frames, Point};
use crate::machine::memo::mix;
use crate::token::lexemes::reserve_sparingly;

/// An index into the levels.
pub(super) type LevelId = u32;

/// One level of the stack under a state.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) content: Content,
    /// Bounds on the depth of all from here down.
    least: u32,
    pub(super) most: u32,
    hash: u64,
    /// The last label that was asked about, and whether only one stack lies under it.
    is_single: Option<(Label, bool)>,
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    Layer {
        layer: StateId,
        below: LevelId,
    },
    /// The parser's own stack, from `top` down. `taken` lay on it, and has been merged.
    Frames {
        top: FrameId,
        taken: FrameId,
    },
}

/// Some of the parser's frames as the DFA holds them, and the lowest of them.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    stack: StackId,
    layer: StateId,
    last: FrameId,
}

impl Runner {
    /// A depth that every thread has reached.
    pub(crate) fn least_depth(&self, at: Configuration) -> usize {
        (self.dfa.states.get(at.state).least + self.levels[at.below as usize].least) as usize
    }

    /// Whether one parse is left, and no lookahead table has yet to confirm it.
    pub(crate) fn is_settled(&mut self, at: Configuration) -> bool {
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
    pub(crate) fn fingerprint(&self, at: Configuration) -> u64 {
        mix(self.levels[at.below as usize].hash, at.state)
    }

    #[inline]
    pub(super) fn push_layer(&mut self, layer: StateId, below: LevelId) -> LevelId {
        let (own, under) = (self.dfa.states.get(layer), self.levels[below as usize]);
        reserve_sparingly(&mut self.levels, 1);
        self.levels.push(Level {
            content: Content::Layer { layer, below },
            least: under.least + own.least,
            most: under.most + own.most,
            hash: mix(under.hash, layer),
            is_single: None,
        });
        self.levels.len() as LevelId - 1
    }

    pub(super) fn push_frames(&mut self, frames: &Frames, top: FrameId, taken: FrameId) -> LevelId {
        let point = frames.get(top);
        // The lowest frame waits for the end of input, and is no rule's.
        let depth = if point.below == 0 { 0 } else { point.depth.rules() as u32 + 1 };
        let hash = mix(mix(point.hash, point.at), depth);
        let content = Content::Frames { top, taken };
        reserve_sparingly(&mut self.levels, 1);
        self.levels.push(Level { content, least: depth, most: depth, hash, is_single: None });
        self.levels.len() as LevelId - 1
    }

    /// The parser's frames down to the first that cannot be empty, as a layer, and the level under that.
    #[inline(never)]
    pub(super) fn take_frames(&mut self, frames: &mut Frames, top: FrameId) -> (StateId, LevelId) {
        let (mut frame, mut optional) = (top, Vec::new());
        let mut part = loop {
            let Point { at, below, depth, .. } = frames.get(frame);
            let (stack, layer) = self.dfa.frame(at, below != 0 && !depth.owes(), EMPTY);
            if self.dfa.stacks.cell(stack).required > 0 {
                break Part { stack, layer, last: frame };
            }
            if let Some(known) = *frames.part(frame) {
                break known;
            }
            optional.push(frame);
            frame = below;
        };
        for frame in optional.into_iter().rev() {
            let Point { at, depth, .. } = frames.get(frame);
            (part.stack, part.layer) = self.dfa.frame(at, !depth.owes(), part.stack);
            *frames.part(frame) = Some(part);
        }
        (part.layer, self.push_frames(frames, frames.get(part.last).below, part.last))
    }
}
