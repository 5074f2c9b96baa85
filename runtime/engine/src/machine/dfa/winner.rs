//! Recovers the decisions of the parse that wins.
//!
//! The runner logs its transitions. Starting from the winning thread, this walks the log backwards. For
//! each transition, a *backpointer* tells which earlier thread the winner came from, and what it decided on
//! the way. A backpointer is found by building the transition again, and is then cached.

use alloc::vec;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::closure::IsWanted;
use super::runner::Runner;
use super::stacks::{Item, Label, StackId};
use super::states::{StateId, splits_into};
use super::{Dfa, Input, TransitionId, TransitionInfo};
use crate::machine::memo::Memo;
use crate::machine::tables::ProductionId;
use crate::token::lexemes::reserve_sparingly;

/// This many productions are always copied, and the surplus is cut off. That saves a loop whose length is
/// hard to predict.
const COPIED: usize = 8;
/// In place of an entry: the layer was never merged, so any entry with the right label will do. It is a
/// number so that it packs into a key.
const ANY_ENTRY: Index = Index::MAX;

/// The index of a thread in its state, or of an entry in its layer.
type Index = u16;

/// Where a thread came from in one transition.
#[derive(Clone, Copy, Default)]
struct Backpointer {
    /// The thread before the transition, and for a merge, the entry that was put under it.
    thread: Index,
    entry: Option<Index>,
    /// The transition's decisions for this thread, as a range of `Backpointers::productions`.
    first: u32,
    count: u32,
}

/// The backpointers that have been needed so far, which are few of all that there are.
pub(super) struct Backpointers {
    /// Keyed by the transition, and by the thread packed with its entry in the pushed layer, if any.
    known: Memo<Backpointer>,
    /// For each transition, the packed thread and entry that were used last, with their backpointer. The
    /// processor can fetch this before it knows the thread, which makes `tree` a few percent faster.
    last: Vec<Option<(u32, Backpointer)>>,
    /// Each backpointer's decisions, last first. The list ends with `COPIED` items of padding.
    productions: Vec<ProductionId>,
    /// The rank of each of `productions`, or None where a lookahead table decides.
    ranks: Vec<Option<u16>>,
}

impl Backpointers {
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
        self.is_recording = self.dfa.has_decisions;
    }

    /// Appends the winner's decisions since `record`, last first: to `productions` wherever one token does
    /// not decide, and to `ranks` at each search. If several parses are left, the first thread wins.
    pub(crate) fn winner(
        &mut self,
        productions: &mut Vec<ProductionId>,
        mut ranks: Option<&mut Vec<u16>>,
    ) {
        if self.log.is_empty() {
            return;
        }
        let (dfa, mut thread) = (&mut *self.dfa, 0);
        dfa.backpointers.last.resize(dfa.infos.len(), None);
        // The winner's entry in each layer that is open at this point of the log. Going backwards, a merge
        // pushes one and a split pops one, both without a branch, which would be hard to predict.
        let mut entries = vec![ANY_ENTRY];
        for &id in self.log.iter().rev() {
            let (height, has_split) = (entries.len(), id.has_split());
            let entry = select_unpredictable(has_split, entries[height - 1], 0);
            let key = u32::from(entry) << 16 | u32::from(thread);
            let backpointer = match dfa.backpointers.last[id.index()] {
                Some((last, backpointer)) if last == key => backpointer,
                _ => dfa.backpointer(id, key),
            };
            entries.truncate(height - usize::from(has_split & (height > 1)));
            entries.push(backpointer.entry.unwrap_or(0));
            entries.truncate(entries.len() - usize::from(backpointer.entry.is_none()));
            thread = backpointer.thread;
            let (first, count) = (backpointer.first as usize, backpointer.count as usize);
            let (decided, end) = (&dfa.backpointers.productions[first..], productions.len());
            reserve_sparingly(productions, COPIED);
            productions.extend_from_slice(&decided[..COPIED]);
            if count > COPIED {
                productions.extend_from_slice(&decided[COPIED..count]);
            }
            productions.truncate(end + count);
            if let Some(ranks) = &mut ranks {
                ranks.extend(dfa.backpointers.ranks[first..][..count].iter().flatten());
            }
        }
    }
}

impl Dfa {
    /// The entries of a layer that belong under the threads with this label.
    pub(super) fn entries(&self, layer: StateId, label: Label) -> impl Iterator<Item = StackId> {
        let all = self.states.stacks(layer).iter().copied();
        all.filter(move |&entry| self.stacks.get(entry).item == Item::Entry(label))
    }

    #[inline(never)]
    fn backpointer(&mut self, id: TransitionId, key: u32) -> Backpointer {
        let backpointer = self.backpointers.known.get((id.0, key)).unwrap_or_else(|| {
            let backpointer = self.new_backpointer(id, key as Index, (key >> 16) as Index);
            self.backpointers.known.insert((id.0, key), backpointer);
            backpointer
        });
        self.backpointers.last[id.index()] = Some((key, backpointer));
        backpointer
    }

    #[cold]
    fn new_backpointer(&mut self, id: TransitionId, thread: Index, entry: Index) -> Backpointer {
        let info = self.infos[id.index()];
        let top = self.states.stacks(info.next)[usize::from(thread)];
        let backpointer = if id.has_split() {
            let known = self.states.stacks(info.layer).get(usize::from(entry)).copied();
            let entry =
                known.or_else(|| self.entries(info.layer, self.stacks.cell(top).label).next());
            entry.and_then(|entry| {
                self.find_backpointer(info, &|stacks, whole| splits_into(stacks, whole, top, entry))
            })
        } else {
            self.find_backpointer(info, &|_, other| other == top)
        };
        backpointer.expect("each thread of a state came from its transition")
    }

    /// Builds the transition again, up to the first thread that is wanted.
    fn find_backpointer(
        &mut self,
        info: TransitionInfo,
        is_wanted: IsWanted<'_>,
    ) -> Option<Backpointer> {
        let Self { closure, stacks, states, backpointers, .. } = self;
        let token = match info.input {
            Input::Token(token) => token,
            Input::Layer(layer) => {
                let all = states.merge(stacks, info.state, layer, &mut 0);
                let merged = all.iter().find(|merged| is_wanted(stacks, merged.whole))?;
                let index = |list, own| states.stacks(list).iter().position(|&other| other == own);
                let thread = index(info.state, merged.top)? as Index;
                let entry = index(layer, merged.entry).map(|entry| entry as Index);
                return Some(Backpointer { thread, entry, ..Backpointer::default() });
            }
        };
        closure.clear();
        let threads = states.stacks(info.state);
        let thread = threads.iter().position(|&earlier| {
            closure.matched.clear();
            closure.advance(stacks, earlier, token, None);
            closure.matched.iter().any(|matched| is_wanted(stacks, matched.thread))
        })?;
        closure.clear();
        closure.advance(stacks, threads[thread], token, Some(is_wanted));
        let first = backpointers.ranks.len();
        backpointers.productions.truncate(first);
        for decision in closure.decisions(closure.matched.last()?.path) {
            backpointers.productions.push(decision.production);
            backpointers.ranks.push(decision.is_search.then_some(decision.rank));
        }
        backpointers.productions.extend([0; COPIED]);
        let count = (backpointers.ranks.len() - first) as u32;
        Some(Backpointer { thread: thread as Index, entry: None, first: first as u32, count })
    }
}
