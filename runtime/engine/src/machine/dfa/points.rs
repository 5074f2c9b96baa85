//! Turns configurations of the DFA in which one parse is left into points of the textbook machine, so that
//! recovery can go on from them.

use alloc::vec;
use alloc::vec::Vec;

use super::levels::Content;
use super::runner::{DfaConfig, Runner};
use super::stacks::{Item, StackId};
use crate::machine::frames::{BOTTOM, FrameId, Frames, Point};
use crate::machine::memo::mix;
use crate::machine::tables::Symbol;

/// The machine's stack for all that lies under the symbols of some level.
///
/// Recovery tells the age of a construct by the number of its frame. So a frame that is still the same is
/// not pushed again.
#[derive(Clone, Copy)]
struct Base {
    /// Stands at the level's first symbol. Earlier symbols of its production may lie in the level above.
    point: Point,
    /// Frames to use again: the one that this production last became, and the last of the parser's own that
    /// was merged.
    reusable: [FrameId; 2],
}

impl Runner {
    /// The configurations must be decided and kept, and be in the order of the input.
    pub(crate) fn points(&self, frames: &mut Frames, all: &[DfaConfig]) -> Vec<Point> {
        let mut bases: Vec<Option<Base>> = vec![None; self.levels.len()];
        let point = |at: &DfaConfig| {
            let (mut level, mut stack) = (at.below as usize, self.dfa.states.stacks(at.state)[0]);
            // The levels that have no base yet, from the top down, each with the stack that lies on it.
            let mut todo = vec![(level, stack)];
            let mut base = loop {
                match (bases[level], self.levels[level].content) {
                    (Some(base), _) => break base,
                    (None, Content::Frames { top, taken }) => {
                        break Base { point: frames.get(top), reusable: [top, taken] };
                    }
                    (None, Content::Layer { layer, below }) => {
                        let entry =
                            self.dfa.entries(layer, self.dfa.stacks.cell(stack).label).next();
                        (level, stack) = (below as usize, entry.expect("each label has an entry"));
                        todo.push((level, stack));
                    }
                }
            };
            for (level, stack) in todo.into_iter().rev() {
                base.point = self.build_on(frames, bases[level].insert(base), stack);
            }
            base.point
        };
        all.iter().map(point).collect()
    }

    /// Pushes the items of `stack` on `base` as frames, and returns the top.
    fn build_on(&self, frames: &mut Frames, base: &mut Base, stack: StackId) -> Point {
        let items: Vec<Item> = self.dfa.stacks.items(stack).collect();
        let (mut point, mut is_first) = (base.point, true);
        for item in items.into_iter().rev() {
            match item {
                // A split cut this symbol off the production of `point`, so step back over it.
                Item::Match(_) | Item::Call(_) => {
                    point.at -= 1;
                    while let Symbol::Reduce(..) = frames.textbook.symbol(point.at) {
                        point.at -= 1;
                    }
                }
                Item::Rest(at) | Item::RestOfRule(at) => {
                    let is_same = |&old: &FrameId| {
                        (frames.get(old).at, frames.get(old).below) == (point.at, point.below)
                    };
                    let known = base.reusable.into_iter().find(is_same);
                    let below = known.unwrap_or_else(|| frames.push(point));
                    if core::mem::take(&mut is_first) {
                        base.reusable[0] = below;
                    }
                    // An entry point has no frame under it, and its call adds no depth.
                    point = if below == BOTTOM {
                        Point { at, ..Point::default() }
                    } else {
                        let depth =
                            point.depth.enter(point.below != BOTTOM, item == Item::Rest(at));
                        Point { at, below, depth, hash: mix(point.hash, point.at) }
                    };
                }
                Item::Exit(_) | Item::Entry(_) | Item::Guard(_) => {}
            }
        }
        point
    }
}
