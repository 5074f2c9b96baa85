//! What a reader does after one first byte, as a control-flow graph. Its dominator tree says how
//! the code for it nests (Ramsey, "Beyond Relooper").

use crate::lexer::alphabet::Bytes;
use crate::lexer::patterns::PatternId;
use crate::token_set::TokenId;
use crate::util::graph::{self, Graph};
use crate::util::index::{IdVec, id};
use crate::util::lean::Lean;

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
    /// The pattern's scanner goes on.
    Scan(PatternId),
    /// The token is none of those that the reader looks for.
    Other,
    /// The automaton must read it.
    #[default]
    Unsure,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    /// The bytes that stay in this node.
    pub(crate) looping: Bytes,
    pub(crate) moves: Vec<(NodeId, Bytes)>,
    /// The outcome before any other byte, and at the end of input.
    pub(crate) usual: Outcome,
    pub(crate) exits: Vec<(Outcome, Bytes)>,
    /// The outcome before a character outside ASCII. None if those all stay in this node.
    pub(crate) beyond: Option<Outcome>,
    /// Its place in reverse postorder.
    pub(crate) order: usize,
    dominator: Option<NodeId>,
    /// How many nodes before it in that order lead to it.
    pub(crate) entrances: usize,
    pub(crate) is_loop: bool,
    /// The nodes with several entrances that it dominates directly, in order.
    pub(crate) merges: Vec<NodeId>,
}

impl Node {
    /// The outcome, if it does not depend on what comes next.
    pub(crate) fn fixed_outcome(&self) -> Option<Outcome> {
        (self.exits.is_empty() && self.beyond == Some(self.usual)).then_some(self.usual)
    }
}

fn successors(nodes: &Nodes, state: NodeId) -> Vec<NodeId> {
    nodes[state].moves.iter().map(|step| step.0).into_vec()
}

/// Finds the order, the loops and the dominators. Edges that go back in the order are left out
/// of the dominators; one that then has no open loop to go to makes the code give up.
pub(super) fn structure(nodes: &mut Nodes) {
    let graph: Graph<NodeId> = nodes.ids().map(|node| successors(nodes, node)).collect();
    let order = graph::reverse_postorder(&graph, [ROOT].into_iter());
    for (index, &state) in order.iter().enumerate() {
        nodes[state].order = index;
    }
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

fn common_dominator(nodes: &Nodes, mut a: NodeId, mut b: NodeId) -> NodeId {
    while a != b {
        let later = if nodes[a].order > nodes[b].order { &mut a } else { &mut b };
        *later = nodes[*later].dominator.unwrap_or(ROOT);
    }
    a
}
