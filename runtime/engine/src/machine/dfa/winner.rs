//! The decisions of the parse that wins, found by following its thread back through the transitions.

use alloc::vec;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::closure::IsWanted;
use super::runner::Runner;
use super::stacks::{Item, Label, StackId};
use super::states::{StateId, splits_into};
use super::{Dfa, Input, Source, TransitionId};
use crate::machine::memo::Memo;
use crate::machine::tables::ProductionId;
use crate::token::lexemes::reserve_sparingly;

/// This many decisions are copied whether or not a way has them, which saves a loop that is hard to guess.
const COPIED: usize = 8;
/// In place of an entry: the layer is still on the stack, so any that fits will do.
const ANY_ENTRY: Index = Index::MAX;

/// The place of a thread in its state, or of an entry in its layer.
type Index = u16;

/// How a thread came to be among those after a transition.
#[derive(Clone, Copy, Default)]
struct Way {
    /// The thread that it was before, and if that was merged, the entry under it.
    thread: Index,
    entry: Option<Index>,
    /// Where its decisions are among those of all ways.
    first: u32,
    count: u32,
}

/// The ways that have been asked for, which are few of those that there are.
pub(super) struct Ways {
    /// By the transition, and by the thread with its entry in any layer that the transition pushed.
    known: Memo<Way>,
    /// For each transition, the second half of the key that was used last, and its way. The processor can
    /// fetch that before it knows the thread.
    last: Vec<Option<(u32, Way)>>,
    /// Each way's decisions are in reverse, and `COPIED` more end the list.
    productions: Vec<ProductionId>,
    /// None where a lookahead table decides.
    ranks: Vec<Option<u16>>,
}

impl Ways {
    pub(super) fn new() -> Self {
        Self {
            known: Memo::new(),
            last: Vec::new(),
            productions: vec![0; COPIED],
            ranks: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.known.bytes()
            + size_of_val(&self.last[..])
            + size_of_val(&self.productions[..])
            + size_of_val(&self.ranks[..])
    }
}

impl Runner {
    /// Starts to record what [`winner`](Self::winner) needs.
    pub(crate) fn record(&mut self) {
        self.log.clear();
        self.is_recording = self.dfa.decides;
    }

    /// Adds the productions that were taken since `record` where one token does not decide, last first,
    /// and their ranks where they were searched for. If several parses are left, it follows the first thread.
    pub(crate) fn winner(
        &mut self,
        productions: &mut Vec<ProductionId>,
        mut ranks: Option<&mut Vec<u16>>,
    ) {
        if self.log.is_empty() {
            return;
        }
        let (dfa, mut thread) = (&mut *self.dfa, 0);
        dfa.ways.last.resize(dfa.sources.len(), None);
        // The thread's entries in the layers that were merged later on.
        let mut entries = vec![ANY_ENTRY];
        for &id in self.log.iter().rev() {
            let (height, has_split) = (entries.len(), id.has_split());
            let entry = select_unpredictable(has_split, entries[height - 1], 0);
            let key = u32::from(entry) << 16 | u32::from(thread);
            let way = match dfa.ways.last[id.index()] {
                Some((last, way)) if last == key => way,
                _ => dfa.way(id, key),
            };
            entries.truncate(height - usize::from(has_split & (height > 1)));
            entries.push(way.entry.unwrap_or(0));
            entries.truncate(entries.len() - usize::from(way.entry.is_none()));
            thread = way.thread;
            let (first, count, end) = (way.first as usize, way.count as usize, productions.len());
            reserve_sparingly(productions, COPIED);
            productions.extend_from_slice(&dfa.ways.productions[first..][..COPIED]);
            if count > COPIED {
                productions.extend_from_slice(&dfa.ways.productions[first..][COPIED..count]);
            }
            productions.truncate(end + count);
            if let Some(ranks) = &mut ranks {
                ranks.extend(dfa.ways.ranks[first..][..count].iter().flatten());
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

    #[inline(never)]
    fn way(&mut self, id: TransitionId, key: u32) -> Way {
        let way = self.ways.known.get((id.0, key)).unwrap_or_else(|| {
            let way = self.new_way(id, key as Index, (key >> 16) as Index);
            self.ways.known.insert((id.0, key), way);
            way
        });
        self.ways.last[id.index()] = Some((key, way));
        way
    }

    #[cold]
    fn new_way(&mut self, id: TransitionId, thread: Index, entry: Index) -> Way {
        let source = self.sources[id.index()];
        let top = self.states.stacks(source.next)[usize::from(thread)];
        let way = if id.has_split() {
            let known = self.states.stacks(source.layer).get(usize::from(entry)).copied();
            let entry =
                known.or_else(|| self.entries(source.layer, self.stacks.cell(top).label).next());
            entry.and_then(|entry| {
                self.find_way(source, &|stacks, whole| splits_into(stacks, whole, top, entry))
            })
        } else {
            self.find_way(source, &|_, other| other == top)
        };
        way.expect("each thread of a state came from its transition")
    }

    /// Builds the transition again, up to the first thread that is wanted.
    fn find_way(&mut self, source: Source, is_wanted: IsWanted<'_>) -> Option<Way> {
        let Self { closure, stacks, states, ways, .. } = self;
        let token = match source.input {
            Input::Token(token) => token,
            Input::Layer(layer) => {
                let all = states.merge(stacks, [source.state, layer], &mut 0);
                let merged = all.iter().find(|merged| is_wanted(stacks, merged.whole))?;
                let index = |list: StateId, own: StackId| {
                    states
                        .stacks(list)
                        .iter()
                        .position(|&other| other == own)
                        .map(|index| index as Index)
                };
                let (thread, entry) =
                    (index(source.state, merged.top)?, index(layer, merged.entry));
                return Some(Way { thread, entry, ..Way::default() });
            }
        };
        closure.clear();
        let threads = states.stacks(source.state);
        let thread = threads.iter().position(|&earlier| {
            closure.matched.clear();
            closure.advance(stacks, earlier, token, None);
            closure.matched.iter().any(|matched| is_wanted(stacks, matched.0))
        })?;
        closure.clear();
        closure.advance(stacks, threads[thread], token, Some(is_wanted));
        let first = ways.ranks.len();
        ways.productions.truncate(first);
        for decision in closure.decisions(closure.matched.last()?.1) {
            ways.productions.push(decision.production);
            ways.ranks.push(decision.is_search.then_some(decision.rank));
        }
        ways.productions.extend([0; COPIED]);
        let count = (ways.ranks.len() - first) as u32;
        Some(Way { thread: thread as Index, entry: None, first: first as u32, count })
    }
}
