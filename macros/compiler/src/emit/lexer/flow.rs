//! The automaton as a control-flow graph over bytes. Its dominator tree says how the code for it
//! nests (Ramsey, "Beyond Relooper").

use std::collections::BTreeMap;

use crate::lexer::Lexer;
use crate::lexer::dfa::{ClassId, StateId};
use crate::util::index::IdVec;

/// Only this many of the states nearest to the start become code.
const MOST_STATES: usize = 600;
pub(super) const START: StateId = StateId(0);

/// A set of ASCII bytes.
pub(super) type Bytes = u128;

#[derive(Clone, Default)]
pub(super) struct Node {
    /// The bytes that stay in this state.
    pub(super) looping: Bytes,
    /// What all the characters outside ASCII do.
    pub(super) beyond: Beyond,
    pub(super) moves: Vec<(StateId, Bytes)>,
    /// Its place in reverse postorder.
    pub(super) order: usize,
    dominator: Option<StateId>,
    /// How many states before it in that order lead to it.
    pub(super) entrances: usize,
    pub(super) is_loop: bool,
    /// The states with several entrances that it dominates directly, in order.
    pub(super) merges: Vec<StateId>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Beyond {
    #[default]
    EndToken,
    Loop,
    Other,
}

pub(super) type Nodes = IdVec<StateId, Node>;

pub(super) fn nodes(lexer: &Lexer) -> Nodes {
    let dfa = &lexer.dfa;
    let mut ascii: IdVec<ClassId, Bytes> = IdVec::filled(0, dfa.class_count);
    let mut is_beyond: IdVec<ClassId, bool> = IdVec::filled(false, dfa.class_count);
    for (index, &(first, class)) in dfa.runs.iter().enumerate() {
        let end = dfa.runs.get(index + 1).map_or(u32::MAX, |next| next.0);
        (first..end.min(128)).for_each(|byte| ascii[class] |= 1 << byte);
        is_beyond[class] |= end > 128;
    }
    let beyond_count = is_beyond.iter().filter(|&&is_beyond| is_beyond).count();
    let nodes = dfa.states.entries().take(MOST_STATES).map(|(id, state)| {
        let mut moves: BTreeMap<StateId, Bytes> = BTreeMap::new();
        state
            .moves
            .iter()
            .filter(|step| ascii[step.0] != 0)
            .for_each(|&(class, target)| *moves.entry(target).or_default() |= ascii[class]);
        let far: Vec<StateId> =
            state.moves.iter().filter(|step| is_beyond[step.0]).map(|step| step.1).collect();
        let beyond = match far.len() {
            0 => Beyond::EndToken,
            count if count == beyond_count && far.iter().all(|&target| target == id) => {
                Beyond::Loop
            }
            _ => Beyond::Other,
        };
        Node {
            looping: moves.remove(&id).unwrap_or(0),
            beyond,
            moves: moves.into_iter().collect(),
            ..Node::default()
        }
    });
    nodes.collect()
}

fn successors(nodes: &Nodes, state: StateId) -> Vec<StateId> {
    nodes[state].moves.iter().map(|step| step.0).filter(|target| target.0 < nodes.len()).collect()
}

/// Finds the order, the loops and the dominators. Edges that go back in the order are left out
/// of the dominators; one that then has no open loop to go to makes the code give up.
pub(super) fn structure(nodes: &mut Nodes) {
    let mut order = Vec::new();
    let mut seen: IdVec<StateId, bool> = IdVec::filled(false, nodes.len());
    let mut path = vec![(START, successors(nodes, START))];
    while let Some((state, untried)) = path.last_mut() {
        match untried.pop() {
            Some(next) if !std::mem::replace(&mut seen[next], true) => {
                path.push((next, successors(nodes, next)))
            }
            Some(_) => {}
            None => {
                order.push(*state);
                path.pop();
            }
        }
    }
    order.reverse();
    order.iter().enumerate().for_each(|(index, &state)| nodes[state].order = index);
    for &state in &order {
        if let Some(dominator) = nodes[state].dominator.filter(|_| nodes[state].entrances > 1) {
            nodes[dominator].merges.push(state);
        }
        for next in successors(nodes, state) {
            if nodes[next].order < nodes[state].order {
                nodes[next].is_loop = true;
            } else {
                nodes[next].entrances += 1;
                nodes[next].dominator = Some(
                    nodes[next]
                        .dominator
                        .map_or(state, |other| common_dominator(nodes, state, other)),
                );
            }
        }
    }
}

fn common_dominator(nodes: &Nodes, mut a: StateId, mut b: StateId) -> StateId {
    while a != b {
        let later = if nodes[a].order > nodes[b].order { &mut a } else { &mut b };
        *later = nodes[*later].dominator.unwrap_or(START);
    }
    a
}
