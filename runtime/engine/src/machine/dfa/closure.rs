//! Moving threads over one token, by predicting depth first. So they come out in the order in which
//! their parses win, as in Pike's machine for regular expressions.

use alloc::vec::Vec;

use super::MOST_STEPS;
use super::stacks::{EMPTY, Item, Stack, StackId, Stacks};
use crate::machine::memo::Memo;
use crate::machine::seen::Seen;
use crate::machine::speculation::Decision;
use crate::machine::tables::{Pick, ProductionId, RuleId, Textbook};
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

/// These edges of a lookahead table must lead to this production.
#[derive(Clone, Copy)]
struct Guard {
    edges: Slice,
    production: ProductionId,
}

/// Its working space is kept from one transition to the next.
pub(super) struct Closure {
    textbook: &'static Textbook,
    /// The threads that have matched the token, each with the decisions that it made.
    pub(super) matched: Vec<(StackId, PathId)>,
    pub(super) work: usize,
    todo: Vec<Task>,
    /// The choices that an earlier thread has come to with the same stack.
    forks: Seen,
    /// Each decision with the one before it.
    paths: Vec<(Decision, PathId)>,
    guards: Vec<Guard>,
    guard_numbers: Memo<u32>,
}

impl Closure {
    pub(super) fn new(textbook: &'static Textbook) -> Self {
        Self {
            textbook,
            matched: Vec::new(),
            work: 0,
            todo: Vec::new(),
            forks: Seen::new(),
            paths: Vec::new(),
            guards: Vec::new(),
            guard_numbers: Memo::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.matched.clear();
        self.todo.clear();
        self.forks.clear();
        self.paths.clear();
        self.work = 0;
    }

    /// Adds to `matched` what becomes of a thread.
    ///
    /// If it passes an optional symbol that could have taken the token, as the innermost `else` does,
    /// then the same symbol further down can only lose. Those are skipped, without their decisions. With
    /// `until`, nothing is skipped, and it stops at the thread that is wanted.
    pub(super) fn advance(
        &mut self,
        stacks: &mut Stacks,
        thread: StackId,
        token: Token,
        until: Option<IsWanted<'_>>,
    ) {
        let Some(first) = self.check_guards(stacks, thread, token) else { return };
        // The next of the thread's own symbols, and the optional ones that it has passed.
        let (mut own, mut passed) = (first.stack, Vec::new());
        self.todo.push(first);
        while let Some(mut task) = self.todo.pop() {
            self.work += 1;
            if until.is_none() && self.work > MOST_STEPS {
                return;
            }
            task.stack = stacks.uncover(task.stack);
            if task.stack == own {
                if !(until.is_none() && self.todo.is_empty() && task.guards == EMPTY) {
                    passed.clear();
                }
                task.stack = stacks.skip(task.stack, &passed);
                own = stacks.uncover(stacks.pop(task.stack));
                match stacks.first(task.stack) {
                    item if stacks.is_optional(item) => passed.push(item),
                    _ => passed.clear(),
                }
            }
            match stacks.first(task.stack) {
                Item::Match(wanted) if self.textbook.accepts(wanted, token) => {
                    let rest = stacks.store(stacks.uncover(stacks.pop(task.stack)));
                    let guards: Vec<Item> = stacks.items(task.guards).collect();
                    let thread = stacks.extend(&guards, rest);
                    self.matched.push((thread, task.path));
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
        let (textbook, data) = (self.textbook, self.textbook.rule(rule));
        let after = stacks.pop(task.stack);
        let pick = match textbook.choose(data, &[token]) {
            None if data.nullable => return self.todo.push(Task { stack: after, ..task }),
            None | Some(Pick::Refuse) => return,
            Some(pick) => pick,
        };
        // A helper in tail position takes over the end of its rule.
        let ends_rule = !data.helper || matches!(stacks.first(after), Item::RestOfRule(_));
        let below = stacks.store(stacks.uncover(after));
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
            // Otherwise the rivals that the table would rule out fail by themselves.
            if let (Pick::Peek(edges), true) = (pick, data.needs_guard) {
                let guard = self.guard(Guard { edges, production: decision.production });
                guards = stacks.push(guard, guards);
            }
            self.paths.push((decision, task.path));
            self.todo.push(Task { stack, guards, path: Some(self.paths.len() - 1) });
        }
    }

    /// Shows the token to the tables that the thread's guards wait for. None if one rules it out.
    fn check_guards(&mut self, stacks: &mut Stacks, thread: StackId, token: Token) -> Option<Task> {
        let mut task = Task { stack: stacks.get(thread), guards: EMPTY, path: None };
        while let Item::Guard(index) = task.stack.item {
            let Guard { edges, production } = self.guards[index as usize];
            match self.textbook.pick(edges, token)? {
                Pick::Take(taken) if taken == production => {}
                Pick::Peek(edges) if self.textbook.candidates(edges).contains(&production) => {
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
