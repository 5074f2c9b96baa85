//! The part of an automaton that can lead to a token which the reader looks for.

use super::flow::{self, Node, NodeId, Nodes, Outcome};
use crate::catalog::Catalog;
use crate::lexer::alphabet::{Bytes, ClassId};
use crate::lexer::dfa::{Dfa, StateId};
use crate::lexer::patterns::PatternId;
use crate::lexer::{Lexer, Match};
use crate::util::graph::{self, Graph};
use crate::util::index::Interner;
use crate::util::lean::{Lean, PushAll};

/// Only this many of the states nearest to the first byte become code.
const MOST_NODES: usize = 600;

/// What a pattern means to a reader.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Role {
    /// The reader must not miss it.
    pub(super) is_wanted: bool,
    /// If it is the longest match, it is the token. Otherwise it may be unable to come here.
    pub(super) is_certain: bool,
}

pub(super) struct Walk<'a> {
    pub(super) lexer: &'a Lexer,
    pub(super) catalog: &'a Catalog,
    pub(super) dfa: &'a Dfa,
    /// The patterns of the automaton, in order.
    pub(super) roles: &'a [(PatternId, Role)],
}

impl Walk<'_> {
    pub(super) fn nodes(&self, root: StateId) -> Nodes {
        let states = &self.dfa.states;
        let mut ids: Interner<NodeId, StateId> = Interner::default();
        ids.intern(root);
        let mut graph: Graph<NodeId> = Graph::default();
        while graph.len() < ids.values.len().min(MOST_NODES) {
            let mut targets: Vec<StateId> =
                states[ids.values[NodeId(graph.len())]].moves.iter().map(|step| step.1).into_vec();
            targets.dedup();
            let live = targets.into_iter().filter(|&target| self.is_live(target));
            graph.add(
                live.map(|target| ids.intern(target)).filter(|id| id.0 < MOST_NODES).into_vec(),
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

    /// Unless a wanted pattern `has_matched` on the way, any dead end rules them all out.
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
        node.usual = stop(None);
        let mut beyond = Vec::new();
        for (class, &(bytes, is_beyond)) in self.lexer.alphabet.classes.entries() {
            let exit = match state.step(class).map(|target| (target, ids.get(&target))) {
                None => Some(stop(Some(class))),
                Some((_, Some(target))) if target == id => {
                    node.looping |= bytes;
                    None
                }
                Some((_, Some(target))) if target.0 < MOST_NODES => {
                    add(&mut node.moves, target, bytes);
                    beyond.push_all(is_beyond.then_some(Some(Outcome::Unsure)));
                    continue;
                }
                Some((_, Some(_))) => Some(Outcome::Unsure),
                Some((target, None)) if !has_matched || self.is_lost(target) => {
                    Some(Outcome::Other)
                }
                Some(_) => Some(Outcome::Unsure),
            };
            if let Some(exit) = exit.filter(|&exit| exit != node.usual) {
                add(&mut node.exits, exit, bytes);
            }
            beyond.push_all(is_beyond.then_some(exit));
        }
        beyond.dedup();
        node.beyond = if let [only] = beyond[..] { only } else { Some(Outcome::Unsure) };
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

    fn is_live(&self, state: StateId) -> bool {
        self.dfa.states[state].alive.iter().any(|&pattern| self.role(pattern).is_wanted)
    }

    /// Whether a match in this state is sure to beat every shorter one.
    fn is_lost(&self, state: StateId) -> bool {
        let accepted = &self.dfa.states[state].accepted;
        accepted.iter().any(|&(pattern, unless)| unless.is_none() && self.role(pattern).is_certain)
    }

    fn role(&self, pattern: PatternId) -> Role {
        self.roles[self.roles.partition_point(|role| role.0 < pattern)].1
    }
}

pub(super) fn add<T: PartialEq>(groups: &mut Vec<(T, Bytes)>, key: T, bytes: Bytes) {
    match groups.iter_mut().find(|group| group.0 == key) {
        Some(group) => group.1 |= bytes,
        None if bytes == 0 => {}
        None => groups.push((key, bytes)),
    }
}
