//! The subset construction, over classes of characters rather than bytes. A Unicode identifier then
//! takes two states instead of hundreds, which matters in a macro that runs unoptimised.

use std::collections::{BTreeMap, HashMap};

use super::nfa::{Nfa, Node, NodeId, SetId};
use crate::limits;
use crate::util::index::{IdVec, Interner, id};
use crate::util::sort::Sort;

/// How many nodes the construction may visit.
const STEPS: usize = 4_000_000;

id! {
    /// A [`State`]. The first is the start, and nothing leads back to it.
    StateId
}
id! {
    /// A set of characters that no pattern tells apart.
    ClassId
}

pub(crate) struct Dfa {
    /// The first character of each run of one class, in order, starting from 0.
    pub(crate) runs: Vec<(u32, ClassId)>,
    pub(crate) class_count: usize,
    pub(crate) states: IdVec<StateId, State>,
    /// The start for the first token of the input. It is another state only if a regex has `\A`.
    pub(crate) first: StateId,
}

pub(crate) struct State {
    /// Sorted by class.
    pub(crate) moves: Vec<(ClassId, StateId)>,
    /// The patterns that match here, and those that have matched or still may.
    pub(crate) accepted: Vec<usize>,
    pub(crate) alive: Vec<usize>,
    /// A shortest way here from the start.
    parent: Option<(StateId, ClassId)>,
}

impl Dfa {
    /// If it grows too large, gives the index of the pattern that is most to blame.
    pub(super) fn new(nfa: &Nfa) -> Result<Self, usize> {
        let (runs, class_count, classes) = partition(&nfa.sets.values);
        let mut closer =
            Closer { nfa, marks: IdVec::filled(0, nfa.nodes.len()), round: 0, steps: 0 };
        let mut subsets: Interner<StateId, Vec<NodeId>> = Interner::default();
        let starts: Vec<NodeId> = nfa.patterns.iter().map(|pattern| pattern.0).collect();
        // Markers keep the starts apart from every other state.
        subsets.intern(vec![NodeId(usize::MAX)]);
        let is_anchored = nfa.nodes.iter().any(|node| matches!(node.0, Node::Anchor(_)));
        let first = subsets.intern(vec![NodeId(usize::MAX); 1 + usize::from(is_anchored)]);
        let mut parents = vec![None; first.0 + 1];
        let mut states: IdVec<StateId, State> = IdVec::default();
        while states.len() < subsets.values.len() {
            let id = StateId(states.len());
            let subset = if id <= first {
                closer.close(&starts, id == first)
            } else {
                subsets.values[id].clone()
            };
            if subsets.values.len() > limits::LEXER_STATES || closer.steps > STEPS {
                return Err(blame(nfa, &subsets.values.as_slice()[first.0 + 1..]));
            }
            let mut state = State {
                moves: Vec::new(),
                accepted: Vec::new(),
                alive: Vec::new(),
                parent: parents[id.0],
            };
            let mut targets: BTreeMap<ClassId, Vec<NodeId>> = BTreeMap::new();
            for (node, pattern) in subset.iter().map(|&node| &nfa.nodes[node]) {
                state.alive.push(*pattern);
                match node {
                    Node::Read(set, next) => {
                        closer.steps += classes[*set].len();
                        classes[*set]
                            .iter()
                            .for_each(|&class| targets.entry(class).or_default().push(*next));
                    }
                    _ => state.accepted.push(*pattern),
                }
            }
            state.alive.dedup();
            let mut known: HashMap<Vec<NodeId>, StateId> = HashMap::new();
            for (class, nodes) in targets {
                let target = *known
                    .entry(nodes)
                    .or_insert_with_key(|nodes| subsets.intern(closer.close(nodes, false)));
                parents.resize(subsets.values.len(), Some((id, class)));
                state.moves.push((class, target));
            }
            states.add(state);
        }
        Ok(Self { runs, class_count, states, first })
    }

    pub(crate) fn step(&self, state: StateId, character: u32) -> Option<StateId> {
        let class = self.runs[self.runs.partition_point(|run| run.0 <= character) - 1].1;
        let moves = &self.states[state].moves;
        moves.binary_search_by_key(&class, |step| step.0).ok().map(|index| moves[index].1)
    }

    /// A shortest text that leads to `state`, of readable characters where possible.
    pub(super) fn witness(&self, state: StateId) -> String {
        let steps = std::iter::successors(Some(state), |&state| Some(self.states[state].parent?.0));
        let mut text: Vec<char> = steps
            .filter_map(|state| {
                let from = self.states[state].parent?.0;
                let readable = ('a'..='z').chain('0'..='9').chain('!'..='~').map(u32::from);
                readable
                    .chain(self.runs.iter().map(|run| run.0))
                    .filter(|&c| self.step(from, c) == Some(state))
                    .find_map(char::from_u32)
            })
            .collect();
        text.reverse();
        text.into_iter().collect()
    }
}

struct Closer<'a> {
    nfa: &'a Nfa,
    /// The round in which each node was last seen.
    marks: IdVec<NodeId, usize>,
    round: usize,
    steps: usize,
}

impl Closer<'_> {
    /// The reading and accepting nodes that `starts` lead to, grouped by pattern. A lazy pattern
    /// keeps its nodes in order of preference and drops those after a match, as the regex crate does.
    fn close(&mut self, starts: &[NodeId], is_first: bool) -> Vec<NodeId> {
        self.round += 1;
        let mut found = Vec::new();
        let mut matched = usize::MAX;
        let mut todo: Vec<NodeId> = starts.iter().rev().copied().collect();
        while let Some(id) = todo.pop() {
            self.steps += 1;
            let (node, pattern) = &self.nfa.nodes[id];
            if std::mem::replace(&mut self.marks[id], self.round) == self.round
                || *pattern == matched
            {
                continue;
            }
            match node {
                Node::Fork(branches) => todo.extend(branches.iter().rev()),
                Node::Anchor(next) => todo.extend(is_first.then_some(next)),
                Node::Accept if self.nfa.patterns[*pattern].1 => {
                    matched = *pattern;
                    found.push(id);
                }
                _ => found.push(id),
            }
        }
        found.order_by(|&id| {
            let pattern = self.nfa.nodes[id].1;
            (pattern, if self.nfa.patterns[pattern].1 { 0 } else { id.0 })
        });
        found
    }
}

/// The pattern whose own part of the recent states varies most.
fn blame(nfa: &Nfa, subsets: &[Vec<NodeId>]) -> usize {
    let mut parts: Vec<&[NodeId]> = subsets
        .iter()
        .rev()
        .take(200)
        .flat_map(|subset| subset.chunk_by(|&a, &b| nfa.nodes[a].1 == nfa.nodes[b].1))
        .collect();
    parts.order();
    parts.dedup();
    let mut counts = vec![0; nfa.patterns.len()];
    parts.iter().for_each(|part| counts[nfa.nodes[part[0]].1] += 1);
    (0..counts.len()).max_by_key(|&pattern| counts[pattern]).unwrap_or(0)
}

type Partition = (Vec<(u32, ClassId)>, usize, IdVec<SetId, Vec<ClassId>>);

/// Splits the characters into classes. Gives their runs, their number, and the classes of each set.
fn partition(sets: &IdVec<SetId, Vec<(u32, u32)>>) -> Partition {
    let mut cuts: Vec<u32> =
        sets.iter().flatten().flat_map(|range| [range.0, range.1 + 1]).chain([0]).collect();
    cuts.retain(|&cut| cut <= u32::from(char::MAX));
    cuts.order();
    cuts.dedup();
    let mut holders: Vec<Vec<SetId>> = vec![Vec::new(); cuts.len()];
    for (id, ranges) in sets.entries() {
        for range in ranges {
            let first = cuts.partition_point(|&cut| cut < range.0);
            (first..cuts.len())
                .take_while(|&piece| cuts[piece] <= range.1)
                .for_each(|piece| holders[piece].push(id));
        }
    }
    let mut classes: Interner<ClassId, Vec<SetId>> = Interner::default();
    // A run of surrogates alone holds no character, so it must not make a class.
    let pieces = cuts
        .iter()
        .zip(holders)
        .enumerate()
        .filter(|(piece, (cut, _))| **cut != 0xd800 || cuts.get(piece + 1) != Some(&0xe000));
    let mut runs: Vec<(u32, ClassId)> =
        pieces.map(|(_, (&cut, holders))| (cut, classes.intern(holders))).collect();
    runs.dedup_by_key(|run| run.1);
    let mut members: IdVec<SetId, Vec<ClassId>> = IdVec::filled(Vec::new(), sets.len());
    for (class, holders) in classes.values.entries() {
        holders.iter().for_each(|&set| members[set].push(class));
    }
    (runs, classes.values.len(), members)
}
