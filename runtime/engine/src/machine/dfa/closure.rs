//! Builds a transition: moves threads over one token by predicting depth first, so that they come out in
//! the order in which their parses win, as in Pike's machine for regular expressions. Gives up after
//! `MAX_STEPS` steps.

use alloc::vec::Vec;

use super::MAX_STEPS;
use super::stacks::{EMPTY, Item, Stack, StackId, Stacks};
use crate::machine::memo::Memo;
use crate::machine::seen::Seen;
use crate::machine::speculation::Decision;
use crate::machine::tables::{Pick, ProductionId, RuleId};
use crate::token::{Slice, Token};

/// The last decision of a path, as an index into `Closure::paths`.
type PathId = Option<usize>;

pub(super) type IsWanted<'a> = &'a dyn Fn(&Stacks, StackId) -> bool;

/// A thread that has yet to match the token.
#[derive(Clone, Copy)]
struct Task {
    stack: Stack,
    /// A stack of nothing but guards.
    guards: StackId,
    path: PathId,
}

/// A thread that has matched the token, with the decisions that it made.
pub(super) struct Matched {
    pub(super) thread: StackId,
    pub(super) path: PathId,
}

/// A pending check: the coming tokens must lead from these edges of a lookahead table to this production.
#[derive(Clone, Copy)]
struct Guard {
    edges: Slice,
    production: ProductionId,
}

/// The working space, which is kept from one transition to the next.
#[derive(Default)]
pub(super) struct Closure {
    pub(super) matched: Vec<Matched>,
    pub(super) work: usize,
    todo: Vec<Task>,
    /// The undecided choices that have been reached, by rule and the stack under it. A later thread that
    /// reaches one again can only lose.
    forks: Seen,
    /// Each decision with the one before it.
    paths: Vec<(Decision, PathId)>,
    guards: Vec<Guard>,
    guard_numbers: Memo<u32>,
}

impl Closure {
    pub(super) fn clear(&mut self) {
        self.matched.clear();
        self.todo.clear();
        self.forks.clear();
        self.paths.clear();
        self.work = 0;
    }

    /// Adds to `matched` the threads that `thread` becomes by matching `token`.
    ///
    /// Once the thread has passed an optional symbol that could have taken the token, as with a dangling
    /// `else`, the same symbol further down can only lose. Such symbols are skipped, without their decisions.
    /// With `until`, nothing is skipped, and the search stops at the first thread that is wanted.
    pub(super) fn advance(
        &mut self,
        stacks: &mut Stacks,
        thread: StackId,
        token: Token,
        until: Option<IsWanted<'_>>,
    ) {
        let Some(first) = self.check_guards(stacks, thread, token) else { return };
        // `own` is the next symbol that was on the thread's stack from the start, as opposed to predicted.
        // `passed` has the optional ones before it.
        let (mut own, mut passed) = (first.stack, Vec::new());
        self.todo.push(first);
        while let Some(mut task) = self.todo.pop() {
            self.work += 1;
            if until.is_none() && self.work > MAX_STEPS {
                return;
            }
            task.stack = stacks.drop_finished(task.stack);
            if task.stack == own {
                if !(until.is_none() && self.todo.is_empty() && task.guards == EMPTY) {
                    passed.clear();
                }
                task.stack = stacks.skip(task.stack, &passed);
                own = stacks.drop_finished(stacks.pop(task.stack));
                match stacks.first(task.stack) {
                    item if stacks.is_optional(item) => passed.push(item),
                    _ => passed.clear(),
                }
            }
            match stacks.first(task.stack) {
                Item::Match(wanted) if stacks.textbook.accepts(wanted, token) => {
                    let rest = stacks.store(stacks.drop_finished(stacks.pop(task.stack)));
                    let guards: Vec<Item> = stacks.items(task.guards).collect();
                    let thread = stacks.extend(&guards, rest);
                    self.matched.push(Matched { thread, path: task.path });
                    if until.is_some_and(|is_wanted| is_wanted(stacks, thread)) {
                        return;
                    }
                }
                Item::Call(rule) => self.call(stacks, rule, task, token),
                _ => {}
            }
        }
    }

    /// The decisions of a path, last first.
    pub(super) fn decisions(&self, path: PathId) -> impl Iterator<Item = Decision> {
        core::iter::successors(path, |&id| self.paths[id].1).map(|id| self.paths[id].0)
    }

    fn call(&mut self, stacks: &mut Stacks, rule: RuleId, task: Task, token: Token) {
        let (textbook, data) = (stacks.textbook, stacks.textbook.rule(rule));
        let after = stacks.pop(task.stack);
        let pick = match textbook.choose(data, &[token]) {
            None if data.nullable => return self.todo.push(Task { stack: after, ..task }),
            None | Some(Pick::Refuse) => return,
            Some(pick) => pick,
        };
        // A helper in tail position takes over the end of its rule.
        let ends_rule = !data.helper || matches!(stacks.first(after), Item::RestOfRule(_));
        let below = stacks.store(stacks.drop_finished(after));
        if let Pick::Take(production) = pick {
            let stack = stacks.rest(textbook.start(production), ends_rule, below);
            return self.todo.push(Task { stack, ..task });
        }
        if task.guards == EMPTY {
            if self.forks.get((rule.into(), below)).is_some() {
                return;
            }
            self.forks.insert((rule.into(), below), 0);
        }
        for decision in textbook.rivals(pick).into_iter().rev() {
            let stack = stacks.rest(textbook.start(decision.production), ends_rule, below);
            let mut guards = task.guards;
            // Without `needs_guard`, the rivals that the table would rule out fail by themselves.
            if let Pick::Peek(edges) = pick
                && data.needs_guard
            {
                let guard = self.guard(Guard { edges, production: decision.production });
                guards = stacks.push(guard, guards);
            }
            self.paths.push((decision, task.path));
            self.todo.push(Task { stack, guards, path: Some(self.paths.len() - 1) });
        }
    }

    /// Moves each of the thread's guards over the token. None if a lookahead table rules the thread out.
    fn check_guards(&mut self, stacks: &mut Stacks, thread: StackId, token: Token) -> Option<Task> {
        let mut task = Task { stack: stacks.get(thread), guards: EMPTY, path: None };
        while let Item::Guard(index) = task.stack.item {
            let Guard { edges, production } = self.guards[index as usize];
            match stacks.textbook.pick(edges, token)? {
                Pick::Take(taken) if taken == production => {}
                Pick::Peek(edges) if stacks.textbook.candidates(edges).contains(&production) => {
                    task.guards = stacks.push(self.guard(Guard { edges, production }), task.guards);
                }
                _ => return None,
            }
            task.stack = stacks.pop(task.stack);
        }
        Some(task)
    }

    fn guard(&mut self, guard: Guard) -> Item {
        let (key, new) = ((guard.edges.0, guard.production), self.guards.len() as u32);
        Item::Guard(self.guard_numbers.get(key).unwrap_or_else(|| {
            self.guard_numbers.insert(key, new);
            self.guards.push(guard);
            new
        }))
    }
}
