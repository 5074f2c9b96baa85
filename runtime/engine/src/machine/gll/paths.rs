//! The decisions that threads have made, as ropes that share their parts.
//!
//! Where two threads meet, both of their paths are kept. They are compared only if the winner's path holds
//! them, and past the budget for that, either one is taken.

use alloc::vec;
use alloc::vec::Vec;

use crate::machine::speculation::Decision;

pub(super) type PathId = u32;
/// No decisions.
pub(super) const EMPTY: PathId = 0;

#[derive(Clone, Copy)]
enum Path {
    Decision(Decision),
    /// One path after the other.
    Both(PathId, PathId),
    /// Two parses of the same tokens, from one place to another.
    Either(PathId, PathId),
    /// Stands for another path, so that it can be changed in place.
    Alias(PathId),
}

pub(super) struct Paths(Vec<Path>);

impl Default for Paths {
    fn default() -> Self {
        Self(vec![Path::Alias(EMPTY)])
    }
}

impl Paths {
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

    /// An alias of `path`, which `add_alternative` may change after it has been passed on.
    pub(super) fn alias(&mut self, path: PathId) -> PathId {
        self.add(Path::Alias(path))
    }

    pub(super) fn add_alternative(&mut self, alias: PathId, other: PathId) {
        debug_assert!(matches!(self.0[alias as usize], Path::Alias(_)));
        if let Path::Alias(one) = self.0[alias as usize] {
            self.0[alias as usize] = Path::Alias(self.either(one, other));
        }
    }

    /// Appends the decisions of a path, none of whose parts has an index under `oldest`. Of two parses it
    /// takes the one with the earlier rival at the first decision in which they differ, or past the budget,
    /// either. Returns the steps that comparing took.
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
                Path::Alias(inner) => todo.push(inner),
                Path::Either(..) => {
                    todo.push(id);
                    steps += self.resolve(&todo, oldest, budget);
                }
            }
        }
        steps
    }

    /// Replaces each `Either` under the roots with its winning side, inner ones first. Returns the steps.
    fn resolve(&mut self, roots: &[PathId], oldest: usize, budget: usize) -> usize {
        let mut seen = vec![false; self.0.len() - oldest];
        let mut steps = 0;
        // An `Either` is visited again once both its sides are resolved.
        let mut todo: Vec<(PathId, bool)> = roots.iter().map(|&root| (root, false)).collect();
        while let Some((id, is_revisit)) = todo.pop() {
            match self.0[id as usize] {
                Path::Either(one, _) if is_revisit && steps > budget => {
                    self.0[id as usize] = Path::Alias(one)
                }
                Path::Either(one, other) if is_revisit => {
                    self.0[id as usize] = Path::Alias(self.earlier(one, other, &mut steps));
                }
                _ if id == EMPTY || core::mem::replace(&mut seen[id as usize - oldest], true) => {}
                Path::Decision(_) => {}
                Path::Both(first, second) => todo.extend([(first, false), (second, false)]),
                Path::Either(one, other) => todo.extend([(id, true), (one, false), (other, false)]),
                Path::Alias(inner) => todo.push((inner, false)),
            }
        }
        steps
    }

    /// The path with the lower rank at the first difference. Neither may hold an `Either`. Until they
    /// differ, both are at the same choices.
    fn earlier(&self, one: PathId, other: PathId, steps: &mut usize) -> PathId {
        let mut sides = [vec![one], vec![other]];
        while let [Some(&a), Some(&b)] = [sides[0].last(), sides[1].last()] {
            *steps += 1;
            // Which side to take apart, or None if both start alike.
            let side = match (self.0[a as usize], self.0[b as usize]) {
                (Path::Decision(x), Path::Decision(y)) if x.rank != y.rank => {
                    return if x.rank < y.rank { one } else { other };
                }
                (Path::Decision(_), Path::Decision(_)) => None,
                _ if a == b => None,
                (Path::Decision(_), _) => Some(1),
                (_, Path::Decision(_)) => Some(0),
                // The newer path may contain the older, which can then be passed whole.
                _ => Some(usize::from(a != EMPTY && (b == EMPTY || b > a))),
            };
            let Some(side) = side.map(|side| &mut sides[side]) else {
                sides[0].pop();
                sides[1].pop();
                continue;
            };
            match side.pop().filter(|&id| id != EMPTY).map(|id| self.0[id as usize]) {
                Some(Path::Both(first, second)) => side.extend([second, first]),
                Some(Path::Alias(inner)) => side.push(inner),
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
