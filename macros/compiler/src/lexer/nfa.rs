//! All the patterns as one nondeterministic automaton over sets of characters (Thompson's method).

use regex_syntax::hir::{Class, Hir, HirKind};

use crate::limits;
use crate::util::index::{IdVec, Interner, id};

id! {
    /// A [`Node`].
    NodeId
}
id! {
    /// A set of characters, as sorted inclusive ranges.
    SetId
}

#[derive(Clone)]
pub(super) enum Node {
    Read(SetId, NodeId),
    /// The earlier branches are preferred, which only matters to a lazy repetition.
    Fork(Vec<NodeId>),
    /// `\A`: leads on only at the start of the input.
    Anchor(NodeId),
    Accept,
}

#[derive(Default)]
pub(super) struct Nfa {
    /// Each node, with the index of its pattern.
    pub(super) nodes: IdVec<NodeId, (Node, usize)>,
    pub(super) sets: Interner<SetId, Vec<(u32, u32)>>,
    /// The start of each pattern, and whether it has a lazy repetition.
    pub(super) patterns: Vec<(NodeId, bool)>,
    is_lazy: bool,
}

impl Nfa {
    /// None if the automaton grows too large.
    pub(super) fn add(&mut self, hir: &Hir) -> Option<()> {
        self.is_lazy = false;
        let accept = self.node(Node::Accept)?;
        let start = self.build(hir, accept)?;
        self.patterns.push((start, self.is_lazy));
        Some(())
    }

    fn node(&mut self, node: Node) -> Option<NodeId> {
        (self.nodes.len() < limits::REGEX_STATES)
            .then(|| self.nodes.add((node, self.patterns.len())))
    }

    fn read(&mut self, ranges: Vec<(u32, u32)>, next: NodeId) -> Option<NodeId> {
        let set = self.sets.intern(ranges);
        self.node(Node::Read(set, next))
    }

    /// The regex parser limits how deep this recurses.
    fn build(&mut self, hir: &Hir, next: NodeId) -> Option<NodeId> {
        match hir.kind() {
            HirKind::Empty => self.node(Node::Fork(vec![next])),
            HirKind::Look(_) => self.node(Node::Anchor(next)),
            HirKind::Literal(literal) => {
                let text = String::from_utf8_lossy(&literal.0);
                text.chars()
                    .rev()
                    .try_fold(next, |next, c| self.read(vec![(c.into(), c.into())], next))
            }
            HirKind::Class(Class::Unicode(class)) => self.read(
                class.iter().map(|range| (range.start().into(), range.end().into())).collect(),
                next,
            ),
            HirKind::Class(Class::Bytes(class)) => self.read(
                class.iter().map(|range| (range.start().into(), range.end().into())).collect(),
                next,
            ),
            HirKind::Capture(capture) => self.build(&capture.sub, next),
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.build(part, next))
            }
            HirKind::Alternation(parts) => {
                let branches =
                    parts.iter().map(|part| self.build(part, next)).collect::<Option<_>>()?;
                self.node(Node::Fork(branches))
            }
            HirKind::Repetition(repetition) => {
                self.is_lazy |= !repetition.greedy;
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
                        let again = self.node(Node::Accept)?;
                        let body = self.build(&repetition.sub, again)?;
                        self.nodes[again].0 = fork(body);
                        (start, required) =
                            if required == 0 { (again, 0) } else { (body, required - 1) };
                    }
                }
                (0..required).try_fold(start, |next, _| self.build(&repetition.sub, next))
            }
        }
    }
}
