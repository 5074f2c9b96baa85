//! The stacks of all threads as one graph-structured stack, which stands on the parser's real stack.
//!
//! A node is a call of a rule at one token, shared by all threads that made the call, and its edges are the
//! places to return to. Nothing is changed once it has been added, so earlier rounds stay valid.

use alloc::vec::Vec;

use super::paths::{EMPTY, PathId, Paths};
use crate::machine::frames::{Depth, FrameId, Frames};
use crate::machine::memo::mix;
use crate::machine::seen::Seen;
use crate::machine::tables::{Position, Symbol, Textbook};
use crate::token::{Slice, union_into};

/// In place of a position: the end of a production. One value for all lets the threads that end a call merge.
pub(crate) const RETURN: Position = Position::MAX;

/// A tail call copies its caller's edges if there are no more than this. Otherwise each return from a long
/// list would go through all its items (Leo, "A general context-free parsing algorithm running in linear
/// time on every LR(k) grammar without using lookahead").
const MAX_COPIED_EDGES: usize = 8;

/// The call that a thread is inside of: a [`Kind`], packed so that it is half of a hash key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Callee(pub(crate) u32);

pub(crate) enum Kind {
    Node(usize),
    /// A call on the parser's real stack: the one that this frame stands in.
    Real(FrameId),
    /// A call at the current token, which may get more callers. Only the stepper has these: it turns them
    /// into nodes before the graph sees them.
    New(usize),
}

impl Callee {
    const REAL: u32 = 1 << 31;
    const NEW: u32 = 1 << 30;

    pub(crate) fn real(frame: FrameId) -> Self {
        Self(frame | Self::REAL)
    }

    pub(super) fn new(index: usize) -> Self {
        Self(index as u32 | Self::NEW)
    }

    #[inline]
    pub(crate) fn kind(self) -> Kind {
        match self.0 {
            id if id & Self::REAL != 0 => Kind::Real(id ^ Self::REAL),
            id if id & Self::NEW != 0 => Kind::New((id ^ Self::NEW) as usize),
            id => Kind::Node(id as usize),
        }
    }
}

/// One parse in progress, or as an edge, one that waits for a call to return. It never stands at a `Reduce`.
#[derive(Clone, Copy)]
pub(crate) struct Thread {
    pub(crate) at: Position,
    pub(crate) inside: Callee,
    /// The thread's decisions since `inside` was called, or on the real stack, since the speculation began.
    pub(super) path: PathId,
}

#[derive(Clone, Copy)]
struct Node {
    edges: Slice,
    /// The minimum over all stacks under the node.
    depth: Depth,
    /// Whether only one stack lies under the node.
    is_single: bool,
    hash: u64,
}

/// The lengths of a graph's lists at some moment.
#[derive(Clone, Copy)]
pub(super) struct Size {
    threads: u32,
    nodes: u32,
    pub(super) paths: u32,
}

#[derive(Default)]
pub(crate) struct Graph {
    /// The edges of all nodes, and the threads of all rounds.
    pub(super) threads: Vec<Thread>,
    pub(super) paths: Paths,
    nodes: Vec<Node>,
    /// For each node, the tokens that can come after it.
    follows: Vec<u64>,
    /// One set of tokens. Once there is a node, its length is also that of each set in `follows`.
    scratch: Vec<u64>,
    seen: Seen,
}

/// The first position from `at` on that is not a reduction, or `RETURN` if the production ends there.
#[inline]
pub(super) fn next_symbol(textbook: &Textbook, at: Position) -> Position {
    let at = textbook.skip_reductions(at);
    if matches!(textbook.symbol(at), Symbol::Return) { RETURN } else { at }
}

impl Graph {
    pub(super) fn size(&self) -> Size {
        let [threads, nodes, paths] =
            [self.threads.len(), self.nodes.len(), self.paths.len()].map(|len| len as u32);
        Size { threads, nodes, paths }
    }

    /// Whether the graph's indices are about to run out.
    pub(super) fn is_full(&self) -> bool {
        self.threads.len().max(self.paths.len()) > Callee::NEW as usize / 2
    }

    pub(super) fn truncate(&mut self, size: Size) {
        self.threads.truncate(size.threads as usize);
        self.nodes.truncate(size.nodes as usize);
        self.follows.truncate(size.nodes as usize * self.scratch.len());
        self.paths.truncate(size.paths as usize);
    }

    /// The places to return to from a node. A frame of the real stack has none here.
    pub(crate) fn edges(&self, callee: Callee) -> &[Thread] {
        self.node(callee).map_or(&[], |node| node.edges.of(&self.threads))
    }

    pub(super) fn is_single(&self, callee: Callee) -> bool {
        self.node(callee).is_none_or(|node| node.is_single)
    }

    #[inline]
    pub(super) fn depth(&self, frames: &Frames, callee: Callee) -> Depth {
        match callee.kind() {
            Kind::Real(frame) => frames.get(frame).depth,
            Kind::Node(index) | Kind::New(index) => self.nodes[index].depth,
        }
    }

    #[inline]
    pub(super) fn follow<'a>(&'a self, frames: &'a mut Frames, callee: Callee) -> &'a [u64] {
        match callee.kind() {
            Kind::Real(frame) => frames.follow(frames.get(frame).below),
            Kind::Node(index) | Kind::New(index) => {
                &self.follows[index * self.scratch.len()..][..self.scratch.len()]
            }
        }
    }

    pub(super) fn hash(&self, frames: &Frames, threads: Slice) -> u64 {
        let hash = |thread: &Thread| match thread.inside.kind() {
            Kind::Real(frame) => mix(frames.get(frame).hash, thread.at),
            Kind::Node(index) | Kind::New(index) => mix(self.nodes[index].hash, thread.at),
        };
        threads.of(&self.threads).iter().map(hash).fold(0, u64::wrapping_add)
    }

    /// Adds to `tokens` those that one of `threads` can take next.
    pub(super) fn expected(&mut self, frames: &mut Frames, threads: Slice, tokens: &mut [u64]) {
        for index in threads.0..threads.1 {
            union_into(tokens, self.expected_by(frames, self.threads[index as usize]));
        }
    }

    /// Appends the threads as one slice. Threads with the same position and call become one, with both paths.
    pub(super) fn add_threads(&mut self, threads: &[Thread]) -> Slice {
        let start = self.threads.len();
        if let [only] = threads {
            self.threads.push(*only);
        } else {
            self.seen.clear();
            for &thread in threads {
                let key = (thread.at, thread.inside.0);
                if let Some(index) = self.seen.get(key) {
                    let known = &mut self.threads[index as usize];
                    known.path = self.paths.either(known.path, thread.path);
                } else {
                    self.seen.insert(key, self.threads.len() as u32);
                    self.threads.push(thread);
                }
            }
        }
        Slice(start as u32, self.threads.len() as u32)
    }

    /// Adds a node for a call, once all its callers are known. Returns the callee for the threads inside
    /// it, and a path to put before theirs: a lone tail call needs no node, and takes over its caller's.
    pub(super) fn add_call(
        &mut self,
        frames: &mut Frames,
        callers: &mut Vec<Thread>,
        is_helper: bool,
    ) -> (Callee, PathId) {
        let textbook = frames.textbook;
        let inside = |caller: &Thread| {
            let has_more =
                caller.at != RETURN && !matches!(textbook.symbol(caller.at), Symbol::Accept);
            self.depth(frames, caller.inside).enter(has_more, is_helper)
        };
        let depth = callers.iter().map(inside).min().unwrap_or_default();
        if let [only] = callers[..]
            && only.at == RETURN
            && depth == self.depth(frames, only.inside)
        {
            return (only.inside, only.path);
        }
        for index in 0..callers.len() {
            let caller = callers[index];
            if caller.at != RETURN {
                continue;
            }
            if let Some(node) = self.node(caller.inside)
                && let edges = node.edges.of(&self.threads)
                && edges.len() <= MAX_COPIED_EDGES
            {
                for &edge in edges {
                    callers.push(Thread { path: self.paths.both(edge.path, caller.path), ..edge });
                }
                callers.swap_remove(index);
            }
        }
        let edges = self.add_threads(callers);
        let start = self.follows.len();
        for index in edges.0..edges.1 {
            self.expected_by(frames, self.threads[index as usize]);
            self.follows.resize(start + self.scratch.len(), 0);
            union_into(&mut self.follows[start..], &self.scratch);
        }
        let is_single = matches!(edges.of(&self.threads), [only] if self.is_single(only.inside));
        self.nodes.push(Node { edges, depth, is_single, hash: self.hash(frames, edges) });
        (Callee(self.nodes.len() as u32 - 1), EMPTY)
    }

    /// The tokens that the thread can take next. They stay in `scratch`.
    #[inline]
    pub(super) fn expected_by(&mut self, frames: &mut Frames, thread: Thread) -> &[u64] {
        let width = frames.textbook.width();
        self.scratch.resize(width, 0);
        self.scratch.copy_from_slice(match thread.inside.kind() {
            Kind::Real(frame) => frames.follow(frames.get(frame).below),
            Kind::Node(index) | Kind::New(index) => &self.follows[index * width..][..width],
        });
        if thread.at != RETURN {
            frames.textbook.prepend(thread.at, &mut self.scratch);
        }
        &self.scratch
    }

    #[inline]
    fn node(&self, callee: Callee) -> Option<Node> {
        debug_assert!(!matches!(callee.kind(), Kind::New(_)));
        if let Kind::Node(index) = callee.kind() { Some(self.nodes[index]) } else { None }
    }
}
