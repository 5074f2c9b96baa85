//! The DFA's states and layers, and the three operations on their threads: prune, split and merge.
//!
//! A state is a list of threads, and a layer is a list of entries. Both are lists of stacks, so they share
//! one table, in which each distinct list is stored once.

use alloc::vec;
use alloc::vec::Vec;

use super::MAX_STEPS;
use super::stacks::{EMPTY, Item, Label, Stack, StackId, Stacks};
use crate::machine::memo::{Interner, mix};
use crate::machine::seen::Seen;
use crate::token::Slice;

/// The number of a state or of a layer.
pub(super) type StateId = u32;
/// The empty list: no thread is left, or no layer is pushed. An `Option` would make transitions larger.
pub(super) const NONE: StateId = 0;
/// One thread with an empty stack.
pub(super) const START: StateId = 1;

/// A thread with more unfinished productions than this under its current one is nesting without brackets,
/// and is split anyway.
const MAX_REQUIRED: u16 = 8;

#[derive(Clone, Copy)]
pub(super) struct State {
    stacks: Slice,
    pub(super) min_depth: u32,
    pub(super) max_depth: u32,
}

/// A thread, an entry with its label, and the two as one stack.
pub(super) struct Merged {
    pub(super) top: StackId,
    pub(super) entry: StackId,
    pub(super) whole: StackId,
}

pub(super) struct States {
    all: Vec<State>,
    stacks: Vec<StackId>,
    numbers: Interner,
    seen: Seen,
}

impl States {
    pub(super) fn new(stacks: &Stacks) -> Self {
        let (numbers, seen) = (Interner::new(), Seen::new());
        let mut states = Self { all: Vec::new(), stacks: Vec::new(), numbers, seen };
        states.number(stacks, &[]);
        states.number(stacks, &[EMPTY]);
        states
    }

    #[inline]
    pub(super) fn get(&self, state: StateId) -> State {
        self.all[state as usize]
    }

    #[inline]
    pub(super) fn stacks(&self, state: StateId) -> &[StackId] {
        self.get(state).stacks.of(&self.stacks)
    }

    /// The number of the state or layer with these stacks, which is added if it is new.
    pub(super) fn number(&mut self, stacks: &Stacks, list: &[StackId]) -> StateId {
        let (hash, new) = (list.iter().fold(0, |hash, &id| mix(hash, id)), self.all.len() as u32);
        let is_same = |id: u32| self.all[id as usize].stacks.of(&self.stacks) == list;
        let id = self.numbers.number(hash, new, is_same);
        if id == new {
            let (start, depths) = (self.stacks.len(), list.iter().map(|&id| stacks.cell(id).depth));
            self.stacks.extend_from_slice(list);
            self.all.push(State {
                stacks: Slice(start as u32, self.stacks.len() as u32),
                min_depth: depths.clone().min().unwrap_or(0),
                max_depth: depths.max().unwrap_or(0),
            });
        }
        id
    }

    /// Drops each thread that cannot win, because an earlier one can match all that it can.
    pub(super) fn prune(&mut self, stacks: &Stacks, threads: &mut Vec<StackId>, work: &mut usize) {
        self.seen.clear();
        threads.retain(|&thread| {
            // Only threads with equal hashes can cover each other. The key's second half counts those.
            let mut key = (stacks.cell(thread).shape_hash, 0);
            while let Some(earlier) = self.seen.get(key) {
                if *work > MAX_STEPS || stacks.covers(stacks.get(earlier), stacks.get(thread), work)
                {
                    return false;
                }
                key.1 += 1;
            }
            self.seen.insert(key, thread);
            true
        });
    }

    /// If a thread has just opened a bracket, or something like one, cuts every thread in two. The tops
    /// stay in `threads`, where equal ones become one. The bottoms become the entries of the layer that is
    /// returned, and a label ties each to its top. Otherwise returns `NONE`.
    pub(super) fn split(&mut self, stacks: &mut Stacks, threads: &mut Vec<StackId>) -> StateId {
        if !threads.iter().any(|&thread| needs_split(stacks, stacks.get(thread))) {
            return NONE;
        }
        self.seen.clear();
        let mut entries = Vec::new();
        for thread in core::mem::take(threads) {
            let (items, bottom) = cut(stacks, stacks.get(thread));
            let is_empty = u32::from(matches!(stacks.drop_finished(bottom).item, Item::Exit(_)));
            let (top, bottom) = (stacks.extend(&items, EMPTY), stacks.store(bottom));
            let label = self.seen.get((top, is_empty)).unwrap_or_else(|| {
                let label = 2 * threads.len() as u32 + is_empty;
                self.seen.insert((top, is_empty), label);
                let exit = stacks.push(Item::Exit(label as Label), EMPTY);
                threads.push(stacks.extend(&items, exit));
                label
            });
            entries.push(stacks.push(Item::Entry(label as Label), bottom));
        }
        self.number(stacks, &entries)
    }

    /// Undoes a split: puts each entry of the layer under each thread with its label, in the order in which
    /// they win. Stops once `work` passes `MAX_STEPS`.
    pub(super) fn merge(
        &mut self,
        stacks: &mut Stacks,
        state: StateId,
        layer: StateId,
        work: &mut usize,
    ) -> Vec<Merged> {
        let mut by_label: Vec<Vec<StackId>> = vec![Vec::new(); self.stacks(layer).len()];
        for &thread in self.stacks(state) {
            by_label[usize::from(stacks.cell(thread).label / 2)].push(thread);
        }
        self.seen.clear();
        let mut merged = Vec::new();
        for entry in self.stacks(layer).to_vec() {
            let item = stacks.get(entry).item;
            debug_assert!(matches!(item, Item::Entry(_)), "a layer holds only entries");
            let Item::Entry(label) = item else { continue };
            for &top in &by_label[usize::from(label / 2)] {
                if *work > MAX_STEPS {
                    return merged;
                }
                merged.push(Merged { top, entry, whole: self.join(stacks, top, entry, work) });
            }
        }
        merged
    }

    /// Copies a thread on top of an entry. Threads have most of their cells in common, so `seen` keeps the
    /// copies that have been made.
    fn join(
        &mut self,
        stacks: &mut Stacks,
        top: StackId,
        entry: StackId,
        work: &mut usize,
    ) -> StackId {
        let bottom = stacks.get(entry).below;
        *work += 1;
        if stacks.items(top).all(|item| matches!(item, Item::Guard(_))) {
            let guards: Vec<Item> = stacks.items(top).collect();
            let rest = stacks.store(stacks.drop_finished(stacks.get(bottom)));
            return stacks.extend(&guards, rest);
        }
        let (mut next, mut uncopied) = (top, Vec::new());
        let mut whole = loop {
            match (stacks.get(next).item, self.seen.get((next, bottom))) {
                (Item::Exit(_), _) => break bottom,
                (_, Some(copy)) => break copy,
                _ => uncopied.push(next),
            }
            next = stacks.get(next).below;
        };
        *work += uncopied.len();
        for cell in uncopied.into_iter().rev() {
            whole = stacks.push(stacks.get(cell).item, whole);
            self.seen.insert((cell, bottom), whole);
        }
        whole
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.all[..]) + size_of_val(&self.stacks[..]) + self.numbers.bytes()
    }
}

/// Whether splitting `thread` gives this top and this entry.
pub(super) fn splits_into(stacks: &Stacks, thread: StackId, top: StackId, entry: StackId) -> bool {
    let (items, bottom) = cut(stacks, stacks.get(thread));
    bottom == stacks.get(stacks.get(entry).below) && stacks.items(top).eq(items)
}

/// The stack from the thread's "closing bracket" on: the first required symbol after a call in the top
/// production, if there is one.
fn closer(stacks: &Stacks, thread: Stack) -> Option<Stack> {
    let mut has_call = false;
    stacks.walk(thread).take_while(|&stack| !stacks.first(stack).is_rest()).find(|&stack| {
        let closes = has_call && stacks.is_required(stacks.first(stack));
        has_call |= matches!(stacks.first(stack), Item::Call(_));
        closes
    })
}

fn needs_split(stacks: &Stacks, thread: Stack) -> bool {
    match closer(stacks, thread) {
        Some(closer) => !matches!(stacks.drop_finished(stacks.pop(closer)).item, Item::Exit(_)),
        None => stacks.cell(thread.below).required > MAX_REQUIRED,
    }
}

/// Where a split cuts a thread: the items that stay in the state, and the stack under them. The items end
/// with the closer, or else with the first required symbol.
fn cut(stacks: &Stacks, thread: Stack) -> (Vec<Item>, Stack) {
    let required = || stacks.walk(thread).find(|&stack| stacks.is_required(stacks.first(stack)));
    let last = closer(stacks, thread).or_else(required).unwrap_or(thread);
    let (mut items, mut cell) = (Vec::new(), thread);
    while cell.below != last.below {
        items.push(cell.item);
        cell = stacks.get(cell.below);
    }
    let bottom = stacks.pop(last);
    items.extend(
        stacks.walk(cell).take_while(|&stack| stack != bottom).map(|stack| stacks.first(stack)),
    );
    // A tail call replaces the end of its production, so that end must stay with the call.
    if matches!(stacks.first(last), Item::Call(_)) && stacks.first(bottom).is_rest() {
        items.push(bottom.item);
        return (items, stacks.pop(bottom));
    }
    (items, bottom)
}
