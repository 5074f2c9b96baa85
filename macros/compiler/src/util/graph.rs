//! Searches of directed graphs. None recurses, since a grammar can be a very long chain.

use std::collections::VecDeque;

use super::index::{Id, IdVec};
use super::sort::Sort;
use crate::util::collect::IntoVec;

/// The successors of each node.
pub(crate) type Graph<I> = IdVec<I, Vec<I>>;

/// The strongly connected components (Tarjan, "Depth-first search and linear graph algorithms"). Each is
/// sorted, and comes after all components that it reaches.
pub(crate) fn components<I: Id + Ord>(graph: &Graph<I>) -> Vec<Vec<I>> {
    struct Frame<I> {
        node: I,
        /// The index of the next edge to follow.
        edge: usize,
        /// The node's position in `open`, from 1.
        depth: usize,
    }
    // `low` is the least depth that a node reaches. `DONE` is never the least, so it needs no test.
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    let mut low: IdVec<I, usize> = IdVec::filled(UNSEEN, graph.len());
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for root in graph.ids() {
        if low[root] != UNSEEN {
            continue;
        }
        let mut path = vec![Frame { node: root, edge: 0, depth: open.len() + 1 }];
        while let Some(Frame { node, edge, depth }) = path.last_mut() {
            let node = *node;
            if low[node] == UNSEEN {
                open.push(node);
                low[node] = *depth;
            }
            if let Some(&next) = graph[node].get(*edge) {
                if low[next] == UNSEEN {
                    path.push(Frame { node: next, edge: 0, depth: open.len() + 1 });
                } else {
                    low[node] = low[node].min(low[next]);
                    *edge += 1;
                }
                continue;
            }
            if low[node] == *depth {
                let mut component = open.split_off(*depth - 1);
                for &member in &component {
                    low[member] = DONE;
                }
                component.order();
                found.push(component);
            }
            path.pop();
        }
    }
    found
}

/// The components that hold a cycle.
pub(crate) fn cycles<I: Id + Ord>(graph: &Graph<I>) -> Vec<Vec<I>> {
    let mut found = components(graph);
    found.retain(|members| members.len() > 1 || graph[members[0]].contains(&members[0]));
    found.order();
    found
}

pub(crate) fn reachable<I: Id>(
    graph: &Graph<I>,
    roots: impl IntoIterator<Item = I>,
) -> IdVec<I, bool> {
    let mut seen = IdVec::filled(false, graph.len());
    let mut todo: Vec<I> = roots.into_iter().into_vec();
    while let Some(node) = todo.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            todo.extend(&graph[node]);
        }
    }
    seen
}

/// The nodes that the roots reach. Each comes before its successors, except along a cycle.
pub(crate) fn reverse_postorder<I: Id>(graph: &Graph<I>, roots: impl Iterator<Item = I>) -> Vec<I> {
    let mut order = Vec::new();
    let mut seen: IdVec<I, bool> = IdVec::filled(false, graph.len());
    for root in roots {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut path = vec![(root, 0)];
        while let Some((node, edge)) = path.pop() {
            let Some(&next) = graph[node].get(edge) else {
                order.push(node);
                continue;
            };
            path.push((node, edge + 1));
            if !std::mem::replace(&mut seen[next], true) {
                path.push((next, 0));
            }
        }
    }
    order.reverse();
    order
}

/// A shortest path from `start` to a node that `is_goal` accepts, with both ends.
pub(crate) fn path<I: Id>(
    graph: &Graph<I>,
    start: I,
    is_goal: impl Fn(I) -> bool,
) -> Option<Vec<I>> {
    let mut parents: IdVec<I, Option<I>> = IdVec::filled(None, graph.len());
    let mut todo = VecDeque::from([start]);
    while let Some(node) = todo.pop_front() {
        if is_goal(node) {
            let mut path: Vec<I> =
                std::iter::successors(Some(node), |&node| parents[node]).into_vec();
            path.reverse();
            return Some(path);
        }
        for &next in &graph[node] {
            if parents[next].is_none() && next.index() != start.index() {
                parents[next] = Some(node);
                todo.push_back(next);
            }
        }
    }
    None
}
