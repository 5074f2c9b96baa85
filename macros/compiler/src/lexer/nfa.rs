//! All the patterns as one nondeterministic automaton over sets of characters (Thompson's construction). It
//! gives up past `limits::REGEX_STATES` nodes.

use std::ops::Range;

use regex_syntax::hir::{Hir, HirKind};

use super::patterns::{Pattern, PatternId};
use super::regex::{Ranges, characters};
use crate::limits;
use crate::util::index::{IdVec, Interner, id};

id! {
    /// A [`Node`].
    NodeId
}
id! {
    /// A set of characters.
    SetId
}
id! {
    /// A [`NfaBranch`].
    BranchId
}

#[derive(Clone)]
pub(super) enum Node {
    Read(SetId, NodeId),
    /// ε-transitions. The earlier ones are preferred, which only matters to a lazy repetition.
    Fork(Vec<NodeId>),
    /// `\A`: leads on only at the start of the input.
    Anchor(NodeId),
    /// A match, unless one of these characters comes next.
    Accept(Option<SetId>),
}

/// One branch of a pattern (see `regex::Branch`) in the automaton.
pub(super) struct NfaBranch {
    pub(super) pattern: PatternId,
    pub(super) start: NodeId,
    pub(super) is_lazy: bool,
}

#[derive(Default)]
pub(super) struct Nfa {
    pub(super) nodes: IdVec<NodeId, (Node, BranchId)>,
    pub(super) sets: Interner<SetId, Ranges>,
    pub(super) branches: IdVec<BranchId, NfaBranch>,
    /// The ids of each pattern's branches.
    pub(super) patterns: IdVec<PatternId, Range<usize>>,
    /// Whether any pattern has `\A`.
    pub(super) is_anchored: bool,
}

impl Nfa {
    /// None if the automaton grows too large.
    pub(super) fn add(&mut self, pattern: &Pattern) -> Option<()> {
        let (id, first) = (PatternId(self.patterns.len()), self.branches.len());
        for branch in &pattern.branches {
            let unless =
                (!branch.unless.is_empty()).then(|| self.sets.intern(branch.unless.clone()));
            let accept = self.node(Node::Accept(unless))?;
            let start = self.build(&branch.hir, accept)?;
            self.branches.add(NfaBranch { pattern: id, start, is_lazy: branch.is_lazy });
        }
        self.patterns.add(first..self.branches.len());
        Some(())
    }

    pub(super) fn branch(&self, node: NodeId) -> &NfaBranch {
        &self.branches[self.nodes[node].1]
    }

    fn node(&mut self, node: Node) -> Option<NodeId> {
        (self.nodes.len() < limits::REGEX_STATES)
            .then(|| self.nodes.add((node, BranchId(self.branches.len()))))
    }

    fn read(&mut self, ranges: Ranges, next: NodeId) -> Option<NodeId> {
        let set = self.sets.intern(ranges);
        self.node(Node::Read(set, next))
    }

    /// Adds the nodes that match `hir` and then lead to `next`, and returns the first. `regex` limits how
    /// deep this recurses.
    fn build(&mut self, hir: &Hir, next: NodeId) -> Option<NodeId> {
        match hir.kind() {
            HirKind::Empty => self.node(Node::Fork(vec![next])),
            HirKind::Look(_) => {
                self.is_anchored = true;
                self.node(Node::Anchor(next))
            }
            HirKind::Literal(literal) => {
                let text = String::from_utf8_lossy(&literal.0);
                text.chars()
                    .rev()
                    .try_fold(next, |next, c| self.read(vec![(c.into(), c.into())], next))
            }
            HirKind::Class(_) => self.read(characters(hir)?, next),
            HirKind::Capture(capture) => self.build(&capture.sub, next),
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.build(part, next))
            }
            HirKind::Alternation(parts) => {
                let starts =
                    parts.iter().map(|part| self.build(part, next)).collect::<Option<_>>()?;
                self.node(Node::Fork(starts))
            }
            HirKind::Repetition(repetition) => {
                let fork = |more: NodeId| {
                    Node::Fork(if repetition.greedy { vec![more, next] } else { vec![next, more] })
                };
                let (mut start, mut required) = (next, repetition.min);
                match repetition.max {
                    Some(max) => {
                        for _ in repetition.min..max {
                            let more = self.build(&repetition.sub, start)?;
                            start = self.node(fork(more))?;
                        }
                    }
                    None => {
                        // A placeholder, since the loop's fork and its body refer to each other.
                        let again = self.node(Node::Accept(None))?;
                        let body = self.build(&repetition.sub, again)?;
                        self.nodes[again].0 = fork(body);
                        let reads_text = repetition.sub.properties().minimum_len() > Some(0);
                        (start, required) = match required {
                            0 if reads_text => (again, 0),
                            // Built as `(x+)?`, which keeps the order of preference if `x` can match nothing.
                            0 => (self.node(fork(body))?, 0),
                            _ => (body, required - 1),
                        };
                    }
                }
                (0..required).try_fold(start, |next, _| self.build(&repetition.sub, next))
            }
        }
    }
}
