//! Prunes an automaton to the states that can lead to a token which the reader looks for.

use super::flow::{self, Node, NodeId, Nodes, Outcome};
use crate::catalog::Catalog;
use crate::lexer::alphabet::{Bytes, ClassId};
use crate::lexer::dfa::{Dfa, StateId};
use crate::lexer::patterns::PatternId;
use crate::lexer::{Lexer, Match};
use crate::util::collect::IntoVec;
use crate::util::graph::{self, Graph};
use crate::util::index::Interner;

/// Only this many states, the nearest to the first byte, become code. Past them the reader is `Unsure`.
const MAX_NODES: usize = 600;

/// What a pattern means to a reader.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Role {
    /// The reader must not miss a match of the pattern.
    pub(super) is_wanted: bool,
    /// If the pattern has the longest match, that is the token. Otherwise the stack may rule it out.
    pub(super) is_certain: bool,
}

pub(super) struct Pruner<'a> {
    pub(super) lexer: &'a Lexer,
    pub(super) catalog: &'a Catalog,
    pub(super) dfa: &'a Dfa,
    /// The patterns of the automaton, in order.
    pub(super) roles: &'a [(PatternId, Role)],
}

impl Pruner<'_> {
    pub(super) fn nodes(&self, root: StateId) -> Nodes {
        let states = &self.dfa.states;
        let mut ids: Interner<NodeId, StateId> = Interner::default();
        ids.intern(root);
        let mut graph: Graph<NodeId> = Graph::default();
        while graph.len() < ids.values.len().min(MAX_NODES) {
            let mut targets: Vec<StateId> =
                states[ids.values[NodeId(graph.len())]].moves.iter().map(|step| step.1).into_vec();
            targets.dedup();
            let live = targets.into_iter().filter(|&target| self.is_live(target));
            graph.add(
                live.map(|target| ids.intern(target)).filter(|id| id.0 < MAX_NODES).into_vec(),
            );
        }
        let has_matched = |&id: &NodeId| {
            states[ids.values[id]].accepted.iter().any(|accepted| self.role(accepted.0).is_wanted)
        };
        let matched = graph::reachable(&graph, graph.ids().filter(has_matched));
        let mut nodes: Nodes = graph.ids().map(|id| self.node(id, &ids, matched[id])).collect();
        flow::structure(&mut nodes);
        nodes
    }

    /// `has_matched` says whether a wanted pattern can have matched on the way to this node. If not, a dead
    /// end rules out all wanted tokens, since there is no shorter match to fall back on.
    fn node(&self, id: NodeId, ids: &Interner<NodeId, StateId>, has_matched: bool) -> Node {
        let state = &self.dfa.states[ids.values[id]];
        let matches = self.lexer.matches(self.catalog, state);
        let stop = |next: Option<ClassId>| {
            let is_undone = |found: &Match| {
                next.is_some_and(|class| self.lexer.alphabet.holds(found.unless, class))
            };
            match matches.iter().find(|found| !is_undone(found)) {
                _ if !has_matched => Outcome::Other,
                Some(&found) => self.outcome(found),
                None => Outcome::Unsure,
            }
        };
        let mut node = Node::default();
        node.default = stop(None);
        // The outcome for each class that has characters outside ASCII.
        let mut non_ascii = Vec::new();
        for (class, &(bytes, has_non_ascii)) in self.lexer.alphabet.classes.entries() {
            let exit = match state.step(class).map(|target| (target, ids.get(&target))) {
                None => Some(stop(Some(class))),
                Some((_, Some(target))) if target == id => {
                    node.looping |= bytes;
                    None
                }
                Some((_, Some(target))) if target.0 < MAX_NODES => {
                    add(&mut node.moves, target, bytes);
                    if has_non_ascii {
                        non_ascii.push(Some(Outcome::Unsure));
                    }
                    continue;
                }
                Some((_, Some(_))) => Some(Outcome::Unsure),
                Some((target, None)) if !has_matched || self.beats_shorter_matches(target) => {
                    Some(Outcome::Other)
                }
                Some(_) => Some(Outcome::Unsure),
            };
            if let Some(exit) = exit.filter(|&exit| exit != node.default) {
                add(&mut node.exits, exit, bytes);
            }
            if has_non_ascii {
                non_ascii.push(exit);
            }
        }
        non_ascii.dedup();
        node.non_ascii = if let [only] = non_ascii[..] { only } else { Some(Outcome::Unsure) };
        node
    }

    fn outcome(&self, found: Match) -> Outcome {
        let (pattern, role) = (&self.lexer.patterns[found.pattern], self.role(found.pattern));
        match pattern.token {
            _ if found.is_reserved || !role.is_certain || pattern.may_be_in_name => Outcome::Unsure,
            _ if !role.is_wanted => Outcome::Other,
            _ if pattern.scanner.is_some() => Outcome::Scan(found.pattern),
            Some(token) => Outcome::Token(token),
            None => Outcome::Skip,
        }
    }

    /// Whether a wanted pattern can still match from this state.
    fn is_live(&self, state: StateId) -> bool {
        self.dfa.states[state].alive.iter().any(|&pattern| self.role(pattern).is_wanted)
    }

    /// Whether a match in this state is sure to beat every shorter one.
    fn beats_shorter_matches(&self, state: StateId) -> bool {
        let accepted = &self.dfa.states[state].accepted;
        accepted.iter().any(|&(pattern, unless)| unless.is_none() && self.role(pattern).is_certain)
    }

    fn role(&self, pattern: PatternId) -> Role {
        self.roles[self.roles.partition_point(|role| role.0 < pattern)].1
    }
}

/// Adds `bytes` to the group with this key.
pub(super) fn add<T: PartialEq>(groups: &mut Vec<(T, Bytes)>, key: T, bytes: Bytes) {
    match groups.iter_mut().find(|group| group.0 == key) {
        Some(group) => group.1 |= bytes,
        None if bytes == 0 => {}
        None => groups.push((key, bytes)),
    }
}
