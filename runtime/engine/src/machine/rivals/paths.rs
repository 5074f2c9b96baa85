//! The decisions that a rival has made, as ropes that share their parts.

use alloc::vec;
use alloc::vec::Vec;

use crate::machine::speculation::Decision;

pub(super) type PathId = u32;
/// No decisions.
pub(super) const EMPTY: PathId = 0;

#[derive(Clone, Copy)]
enum Path {
    Decision(Decision),
    /// One after the other.
    Both(PathId, PathId),
    /// Two ways from one place to another, over the same tokens.
    Either(PathId, PathId),
    Same(PathId),
}

pub(super) struct Paths(Vec<Path>);

impl Paths {
    pub(super) fn new() -> Self {
        Self(vec![Path::Same(EMPTY)])
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.0.truncate(len.max(1));
    }

    pub(super) fn decision(&mut self, decision: Decision) -> PathId {
        self.add(Path::Decision(decision))
    }

    #[inline]
    pub(super) fn both(&mut self, first: PathId, second: PathId) -> PathId {
        if first == EMPTY || second == EMPTY {
            first | second
        } else {
            self.add(Path::Both(first, second))
        }
    }

    pub(super) fn either(&mut self, one: PathId, other: PathId) -> PathId {
        if one == other { one } else { self.add(Path::Either(one, other)) }
    }

    /// A copy of `path` that [`widen`](Self::widen) may change after it has been passed on.
    pub(super) fn open(&mut self, path: PathId) -> PathId {
        self.add(Path::Same(path))
    }

    pub(super) fn widen(&mut self, open: PathId, other: PathId) {
        if let Path::Same(one) = self.0[open as usize] {
            self.0[open as usize] = Path::Same(self.either(one, other));
        }
    }

    /// Writes out a path, none of whose parts is older than `oldest`. Of two ways it takes the one
    /// with the earlier rival at the first decision in which they differ, or past the budget, any.
    /// Gives the steps that comparing took.
    pub(super) fn write(
        &mut self,
        path: PathId,
        oldest: usize,
        into: &mut Vec<Decision>,
        budget: usize,
    ) -> usize {
        let mut steps = 0;
        let mut todo = vec![path];
        while let Some(id) = todo.pop() {
            match self.0[id as usize] {
                _ if id == EMPTY => {}
                Path::Decision(decision) => into.push(decision),
                Path::Both(first, second) => todo.extend([second, first]),
                Path::Same(inner) => todo.push(inner),
                Path::Either(..) => {
                    todo.push(id);
                    steps += self.settle(&todo, oldest, budget);
                }
            }
        }
        steps
    }

    /// Settles every `Either` under the roots, inner ones first. Gives its steps.
    fn settle(&mut self, roots: &[PathId], oldest: usize, budget: usize) -> usize {
        let mut seen = vec![false; self.0.len() - oldest];
        let mut steps = 0;
        let mut todo: Vec<(PathId, bool)> = roots.iter().map(|&root| (root, false)).collect();
        while let Some((id, is_ready)) = todo.pop() {
            match self.0[id as usize] {
                Path::Either(one, _) if is_ready && steps > budget => {
                    self.0[id as usize] = Path::Same(one)
                }
                Path::Either(one, other) if is_ready => {
                    self.0[id as usize] = Path::Same(self.earlier(one, other, &mut steps));
                }
                _ if id == EMPTY || core::mem::replace(&mut seen[id as usize - oldest], true) => {}
                Path::Decision(_) => {}
                Path::Both(first, second) => todo.extend([(first, false), (second, false)]),
                Path::Either(one, other) => todo.extend([(id, true), (one, false), (other, false)]),
                Path::Same(inner) => todo.push((inner, false)),
            }
        }
        steps
    }

    /// Neither holds an `Either`. Until they differ, they are at the same choices.
    fn earlier(&self, one: PathId, other: PathId, steps: &mut usize) -> PathId {
        let mut sides = [vec![one], vec![other]];
        while let [Some(&a), Some(&b)] = [sides[0].last(), sides[1].last()] {
            *steps += 1;
            let side = match (self.0[a as usize], self.0[b as usize]) {
                (Path::Decision(x), Path::Decision(y)) if x.rank != y.rank => {
                    return if x.rank < y.rank { one } else { other };
                }
                (Path::Decision(_), Path::Decision(_)) => None,
                _ if a == b => None,
                (Path::Decision(_), _) => Some(1),
                (_, Path::Decision(_)) => Some(0),
                // The newer may hold the older, which can then be passed whole.
                _ => Some(usize::from(a != EMPTY && (b == EMPTY || b > a))),
            };
            let Some(side) = side.map(|side| &mut sides[side]) else {
                sides.iter_mut().for_each(|side| side.truncate(side.len() - 1));
                continue;
            };
            match side.pop().filter(|&id| id != EMPTY).map(|id| self.0[id as usize]) {
                Some(Path::Both(first, second)) => side.extend([second, first]),
                Some(Path::Same(inner)) => side.push(inner),
                _ => {}
            }
        }
        one
    }

    #[inline]
    fn add(&mut self, path: Path) -> PathId {
        self.0.push(path);
        self.0.len() as PathId - 1
    }
}
