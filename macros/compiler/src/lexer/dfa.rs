//! The subset construction, for any selection of the patterns. It gives up past `limits::LEXER_STATES` states
//! or [`MAX_STEPS`] steps, and then names the pattern that is most to blame.

use super::alphabet::{Alphabet, ClassId};
use super::nfa::{BranchId, Nfa, Node, NodeId, SetId};
use super::patterns::PatternId;
use crate::limits;
use crate::util::collect::IntoVec;
use crate::util::index::{IdVec, Interner, id};
use crate::util::map::Map;
use crate::util::sort::Sort;

/// How many nodes the construction may visit.
const MAX_STEPS: usize = 4_000_000;

id! {
    /// A [`State`].
    StateId
}

/// The start state. No transition leads back to it.
pub(crate) const START: StateId = StateId(0);

/// Stands in for the subset of a start state, so that no other state can equal that one.
const START_MARKER: NodeId = NodeId(usize::MAX);

pub(crate) struct Dfa {
    pub(crate) states: IdVec<StateId, State>,
    /// The start for the first token of the input. It is another state only if a regex has `\A`.
    pub(crate) first: StateId,
}

pub(crate) struct State {
    /// The transitions, sorted by class.
    pub(crate) moves: Vec<(ClassId, StateId)>,
    /// The patterns that match here, each with the characters that must not come next (its `(?!…)`).
    pub(crate) accepted: Vec<(PatternId, Option<SetId>)>,
    /// The patterns that match here, or may match after more text.
    pub(crate) alive: Vec<PatternId>,
    /// The state before it on a shortest way from the start.
    parent: Option<StateId>,
}

impl State {
    pub(crate) fn step(&self, class: ClassId) -> Option<StateId> {
        self.moves.binary_search_by_key(&class, |step| step.0).ok().map(|index| self.moves[index].1)
    }
}

impl Dfa {
    /// The error is the pattern that is most to blame for an automaton that is too large.
    pub(super) fn new(
        nfa: &Nfa,
        alphabet: &Alphabet,
        patterns: &[PatternId],
    ) -> Result<Self, PatternId> {
        let mut closure =
            EpsilonClosure { nfa, marks: vec![0; nfa.nodes.len()], round: 0, steps: 0 };
        let mut subsets: Interner<StateId, Vec<NodeId>> = Interner::default();
        let branches = patterns.iter().flat_map(|&pattern| nfa.patterns[pattern].clone());
        let starts: Vec<NodeId> =
            branches.map(|branch| nfa.branches[BranchId(branch)].start).into_vec();
        subsets.intern(vec![START_MARKER]);
        // This is `START` again, unless a pattern is anchored.
        let first = subsets.intern(vec![START_MARKER; 1 + usize::from(nfa.is_anchored)]);
        let mut parents = vec![None; first.0 + 1];
        let mut states: IdVec<StateId, State> = IdVec::default();
        while states.len() < subsets.values.len() {
            let id = StateId(states.len());
            let subset = if id <= first {
                closure.close(&starts, id == first)
            } else {
                subsets.values[id].clone()
            };
            if subsets.values.len() > limits::LEXER_STATES || closure.steps > MAX_STEPS {
                return Err(blame(nfa, &subsets.values.as_slice()[first.0 + 1..]));
            }
            let mut state = State {
                moves: Vec::new(),
                accepted: Vec::new(),
                alive: Vec::new(),
                parent: parents[id.0],
            };
            let mut targets: Map<ClassId, Vec<NodeId>> = Map::default();
            // A lazy branch that has matched goes on only with the characters for which its `(?!…)` undoes
            // the match.
            let mut matched: Option<(BranchId, Option<SetId>)> = None;
            for &(ref node, branch) in subset.iter().map(|&node| &nfa.nodes[node]) {
                let pattern = nfa.branches[branch].pattern;
                state.alive.push(pattern);
                let ended = matched.filter(|matched| matched.0 == branch);
                match *node {
                    Node::Read(set, next) => {
                        closure.steps += alphabet.members[set].len();
                        for &class in &alphabet.members[set] {
                            if ended.is_none_or(|(_, unless)| alphabet.holds(unless, class)) {
                                targets.get_or(class, |_| Vec::new()).push(next);
                            }
                        }
                    }
                    Node::Accept(unless) => {
                        state.accepted.push((pattern, unless));
                        matched = nfa.branches[branch].is_lazy.then_some((branch, unless));
                    }
                    Node::Fork(_) | Node::Anchor(_) => debug_assert!(false, "not in an ε-closure"),
                }
            }
            state.alive.dedup();
            let mut known: Map<Vec<NodeId>, StateId> = Map::default();
            for (class, nodes) in targets.into_sorted() {
                let target =
                    *known.get_or(nodes, |nodes| subsets.intern(closure.close(nodes, false)));
                parents.resize(subsets.values.len(), Some(id));
                state.moves.push((class, target));
            }
            states.add(state);
        }
        Ok(Self { states, first })
    }

    /// A shortest text that leads to `state`, of readable characters where possible.
    pub(crate) fn witness(&self, alphabet: &Alphabet, state: StateId) -> String {
        let steps = std::iter::successors(Some(state), |&state| self.states[state].parent);
        let mut text: Vec<char> = steps
            .filter_map(|state| {
                let from = &self.states[self.states[state].parent?];
                let readable = ('a'..='z').chain('0'..='9').chain('!'..='~').map(u32::from);
                readable
                    .chain(alphabet.runs.iter().map(|run| run.0))
                    .filter(|&c| from.step(alphabet.class(c)) == Some(state))
                    .find_map(char::from_u32)
            })
            .into_vec();
        text.reverse();
        text.into_iter().collect()
    }
}

/// Computes ε-closures.
struct EpsilonClosure<'a> {
    nfa: &'a Nfa,
    /// The round in which each node was last seen.
    marks: Vec<usize>,
    round: usize,
    steps: usize,
}

impl EpsilonClosure<'_> {
    /// The reading and accepting nodes that `starts` lead to, grouped by branch. A lazy branch keeps its
    /// nodes in order of preference and drops those after a sure match, as the regex crate does. `is_first`
    /// says that this is the start of the input, where `\A` holds.
    fn close(&mut self, starts: &[NodeId], is_first: bool) -> Vec<NodeId> {
        self.round += 1;
        let mut found = Vec::new();
        let mut matched = None;
        let mut todo: Vec<NodeId> = starts.iter().rev().copied().into_vec();
        while let Some(id) = todo.pop() {
            self.steps += 1;
            let (node, branch) = &self.nfa.nodes[id];
            if std::mem::replace(&mut self.marks[id.0], self.round) == self.round
                || Some(*branch) == matched
            {
                continue;
            }
            match node {
                Node::Fork(targets) => todo.extend(targets.iter().rev()),
                Node::Anchor(next) if is_first => todo.push(*next),
                Node::Anchor(_) => {}
                Node::Accept(None) if self.nfa.branches[*branch].is_lazy => {
                    matched = Some(*branch);
                    found.push(id);
                }
                _ => found.push(id),
            }
        }
        let nfa = self.nfa;
        found.order_by(|&id| (nfa.nodes[id].1, if nfa.branch(id).is_lazy { 0 } else { id.0 }));
        found
    }
}

/// The pattern that has the most distinct sets of nodes in the latest subsets.
fn blame(nfa: &Nfa, subsets: &[Vec<NodeId>]) -> PatternId {
    let pattern = |node: NodeId| nfa.branch(node).pattern;
    let mut parts: Vec<&[NodeId]> = subsets
        .iter()
        .rev()
        .take(200)
        .flat_map(|subset| subset.chunk_by(|&a, &b| pattern(a) == pattern(b)))
        .into_vec();
    parts.order();
    parts.dedup();
    let mut counts: IdVec<PatternId, usize> = IdVec::filled(0, nfa.patterns.len());
    for part in &parts {
        counts[pattern(part[0])] += 1;
    }
    counts.ids().max_by_key(|&pattern| counts[pattern]).unwrap_or(PatternId(0))
}
