//! What a reader does after one first byte, as a control-flow graph. Its dominator tree says how
//! the code for it nests (Ramsey, "Beyond Relooper").

use crate::lexer::alphabet::Bytes;
use crate::lexer::patterns::PatternId;
use crate::token_set::TokenId;
use crate::util::collect::IntoVec;
use crate::util::graph::{self, Graph};
use crate::util::index::{IdVec, id};

id! {
    /// A [`Node`].
    NodeId
}

pub(crate) const ROOT: NodeId = NodeId(0);

pub(crate) type Nodes = IdVec<NodeId, Node>;

/// How reading ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Outcome {
    Token(TokenId),
    Skip,
    /// The pattern has matched, and its scanner reads the rest of the token.
    Scan(PatternId),
    /// The token is none of those that the reader looks for.
    Other,
    /// The reader cannot tell, and leaves the token to the automaton.
    #[default]
    Unsure,
}

/// A state of the lexer's automaton.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    /// The bytes that stay in this node.
    pub(crate) looping: Bytes,
    pub(crate) moves: Vec<(NodeId, Bytes)>,
    /// The outcome before any other byte, and at the end of input.
    pub(crate) default: Outcome,
    /// The bytes before which reading ends with another outcome than the default.
    pub(crate) exits: Vec<(Outcome, Bytes)>,
    /// The outcome before a character outside ASCII. None if those all stay in this node.
    pub(crate) non_ascii: Option<Outcome>,
    /// The node's index in reverse postorder.
    pub(crate) order: usize,
    /// Its immediate dominator.
    dominator: Option<NodeId>,
    /// How many nodes that are earlier in that order lead to this one.
    pub(crate) predecessors: usize,
    /// Whether a later node leads back to this one.
    pub(crate) is_loop_header: bool,
    /// The nodes with several predecessors whose immediate dominator this is, in order.
    pub(crate) merges: Vec<NodeId>,
}

impl Node {
    /// Every way in which reading can end in this node.
    pub(crate) fn outcomes(&self) -> impl Iterator<Item = Outcome> {
        self.exits.iter().map(|exit| exit.0).chain(self.non_ascii).chain([self.default])
    }

    /// The outcome, if it does not depend on what comes next.
    pub(crate) fn fixed_outcome(&self) -> Option<Outcome> {
        (self.exits.is_empty() && self.non_ascii == Some(self.default)).then_some(self.default)
    }
}

/// Finds the order, the loops and the dominators. Back edges are left out of the dominators. If the graph
/// is irreducible, some back edge then has no loop around it, and the code for that edge is `Unsure`.
pub(super) fn structure(nodes: &mut Nodes) {
    let graph: Graph<NodeId> =
        nodes.iter().map(|node| node.moves.iter().map(|step| step.0).into_vec()).collect();
    let order = graph::reverse_postorder(&graph, [ROOT].into_iter());
    for (index, &state) in order.iter().enumerate() {
        nodes[state].order = index;
    }
    for &state in &order {
        if let Some(dominator) = nodes[state].dominator
            && nodes[state].predecessors > 1
        {
            nodes[dominator].merges.push(state);
        }
        for &next in &graph[state] {
            if nodes[next].order < nodes[state].order {
                nodes[next].is_loop_header = true;
            } else {
                nodes[next].predecessors += 1;
                let known = nodes[next].dominator.unwrap_or(state);
                nodes[next].dominator = Some(common_dominator(nodes, state, known));
            }
        }
    }
}

fn common_dominator(nodes: &Nodes, mut a: NodeId, mut b: NodeId) -> NodeId {
    while a != b {
        let later = if nodes[a].order > nodes[b].order { &mut a } else { &mut b };
        debug_assert!(nodes[*later].dominator.is_some(), "only the root has no dominator");
        *later = nodes[*later].dominator.unwrap_or(ROOT);
    }
    a
}
