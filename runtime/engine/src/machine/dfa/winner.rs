//! The decisions of the parse that wins, found by following its thread back through the transitions.

use alloc::vec::Vec;

use super::closure::IsWanted;
use super::runner::{Configuration, Runner};
use super::stacks::{Item, Label, StackId};
use super::states::{NONE, StateId, splits_into};
use super::{Dfa, Input, Source, TransitionId};
use crate::machine::memo::Memo;
use crate::machine::race::Decision;
use crate::token::Slice;

/// How a thread came to be among those after a transition.
#[derive(Clone, Copy)]
enum Way {
    /// It was this thread, and made these decisions, last first.
    Shifted(StackId, Slice),
    /// It was this thread, on this entry of a layer.
    Merged(StackId, StackId),
    /// It depends on the entry under the thread, in the layer that the transition pushed. This number
    /// stands for the transition and the thread.
    Split(u32),
}

/// The ways that have been asked for, which are few of those that there are.
pub(super) struct Ways {
    /// By the transition and the thread, and by the number of a split and the entry.
    known: Memo<Way>,
    after_split: Memo<Way>,
    splits: u32,
    decisions: Vec<Decision>,
}

impl Default for Way {
    fn default() -> Self {
        Self::Split(0)
    }
}

impl Ways {
    pub(super) fn new() -> Self {
        Self { known: Memo::new(), after_split: Memo::new(), splits: 0, decisions: Vec::new() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.known.bytes() + self.after_split.bytes() + size_of_val(&self.decisions[..])
    }
}

impl Runner {
    /// Starts to record what [`winner`](Self::winner) needs, for about so many tokens.
    pub(crate) fn record(&mut self, tokens: usize) {
        self.log.clear();
        self.log.reserve(tokens + tokens / 4);
        self.is_recording = true;
    }

    /// Visits the decisions since `record`, last first. If several parses are left, they are those
    /// of one of them.
    #[inline]
    pub(crate) fn winner(&mut self, at: Configuration, mut visit: impl FnMut(Decision)) {
        let dfa = &mut *self.dfa;
        let mut thread = dfa.states.stacks(at.state)[0];
        // The thread's entries in the layers that were merged later on.
        let mut entries = Vec::new();
        for &id in self.log.iter().rev() {
            let mut way = match dfa.ways.known.get((id, thread)) {
                Some(&way) => way,
                None => dfa.add_way(id, thread),
            };
            if let Way::Split(split) = way {
                let entry = entries.pop().unwrap_or_else(|| dfa.any_entry(id, thread));
                way = match dfa.ways.after_split.get((split, entry)) {
                    Some(&way) => way,
                    None => dfa.add_way_after_split(id, split, thread, entry),
                };
            }
            match way {
                Way::Shifted(earlier, decisions) => {
                    decisions.of(&dfa.ways.decisions).iter().for_each(|&decision| visit(decision));
                    thread = earlier;
                }
                Way::Merged(earlier, entry) => {
                    entries.push(entry);
                    thread = earlier;
                }
                Way::Split(_) => unreachable!("a transition splits once"),
            }
        }
    }
}

impl Dfa {
    /// Those of a layer that wait for the threads with this label.
    pub(super) fn entries(&self, layer: StateId, label: Label) -> impl Iterator<Item = StackId> {
        let all = self.states.stacks(layer).iter().copied();
        all.filter(move |&entry| self.stacks.get(entry).item == Item::Entry(label))
    }

    /// For a layer that is still on the stack, where any entry that fits will do.
    #[inline(never)]
    fn any_entry(&self, id: TransitionId, top: StackId) -> StackId {
        let mut entries =
            self.entries(self.sources[id as usize].layer, self.stacks.cell(top).label);
        entries.next().expect("each label has an entry")
    }

    #[cold]
    #[inline(never)]
    fn add_way(&mut self, id: TransitionId, thread: StackId) -> Way {
        let way = if self.sources[id as usize].layer == NONE {
            self.find_way(id, &|_, other| other == thread)
        } else {
            self.ways.splits += 1;
            Way::Split(self.ways.splits)
        };
        self.ways.known.insert((id, thread), way);
        way
    }

    #[cold]
    #[inline(never)]
    fn add_way_after_split(
        &mut self,
        id: TransitionId,
        split: u32,
        top: StackId,
        entry: StackId,
    ) -> Way {
        let way = self.find_way(id, &|stacks, thread| splits_into(stacks, thread, top, entry));
        self.ways.after_split.insert((split, entry), way);
        way
    }

    /// Builds the transition again, up to the first thread that is wanted.
    fn find_way(&mut self, id: TransitionId, is_wanted: IsWanted<'_>) -> Way {
        const LOST: &str = "each thread of a state came from its transition";
        let Self { closure, stacks, states, ways, sources, .. } = self;
        let Source { state, input, .. } = sources[id as usize];
        let token = match input {
            Input::Token(token) => token,
            Input::Layer(layer) => {
                let all = states.merge(stacks, [state, layer], &mut 0);
                let merged = all.iter().find(|merged| is_wanted(stacks, merged.whole)).expect(LOST);
                return Way::Merged(merged.top, merged.entry);
            }
        };
        closure.clear();
        let earlier = states.stacks(state).iter().find(|&&earlier| {
            closure.matched.clear();
            closure.advance(stacks, earlier, token, None);
            closure.matched.iter().any(|matched| is_wanted(stacks, matched.0))
        });
        let earlier = *earlier.expect(LOST);
        closure.clear();
        closure.advance(stacks, earlier, token, Some(is_wanted));
        let (_, path) = closure.matched.last().expect(LOST);
        let start = ways.decisions.len() as u32;
        ways.decisions.extend(closure.decisions(*path));
        Way::Shifted(earlier, Slice(start, ways.decisions.len() as u32))
    }
}
