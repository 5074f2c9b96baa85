//! One step of GLL: moves every thread over one token. The LL(1) table rules out most productions before
//! they start. The calls that are made at this token are kept here, and become nodes of the graph at the
//! end, but only those in which some thread has matched the token.

use alloc::vec;
use alloc::vec::Vec;

use super::graph::{Callee, Graph, Kind, RETURN, Thread, next_symbol};
use super::paths::{EMPTY, PathId};
use crate::machine::frames::Frames;
use crate::machine::seen::Seen;
use crate::machine::speculation::Decision;
use crate::machine::tables::{Pick, RuleId, Symbol};
use crate::token::{Slice, Token, has};

/// The first halves of the keys in `seen`: a rule gives its index in `calls`, and a callee that has
/// returned gives the path that it returned with.
const CALLED: u32 = 0;
const RETURNED: u32 = 1;

/// A call at the current token.
struct Call {
    is_helper: bool,
    /// The index in `callers` of its last caller.
    last: usize,
    /// What [`Graph::add_call`] returned for it.
    added: Option<(Callee, PathId)>,
}

/// The threads must wait for more tokens, because a lookahead table needs them.
pub(super) struct Wait;

/// The working space of one step, which is kept for the next.
#[derive(Default)]
pub(super) struct Stepper {
    todo: Vec<Thread>,
    /// The threads that have matched the token.
    matched: Vec<Thread>,
    calls: Vec<Call>,
    /// Linked lists: each caller with the index of the previous caller of the same call.
    callers: Vec<(Thread, Option<usize>)>,
    /// The calls that `add_calls` has yet to add.
    unadded: Vec<usize>,
    seen: Seen,
    pub(super) work: usize,
}

impl Stepper {
    /// The threads after the first of `tokens`. If `may_guess`, a lookahead table that needs more tokens
    /// than these goes every way.
    pub(super) fn step(
        &mut self,
        graph: &mut Graph,
        frames: &mut Frames,
        threads: Slice,
        tokens: &[Token],
        may_guess: bool,
    ) -> Result<Slice, Wait> {
        let textbook = frames.textbook;
        self.todo.clear();
        self.todo.extend(threads.of(&graph.threads));
        self.matched.clear();
        self.calls.clear();
        self.callers.clear();
        self.seen.clear();
        while let Some(thread) = self.todo.pop() {
            self.work += 1;
            if thread.at == RETURN {
                self.leave(graph, frames, thread, tokens[0]);
                continue;
            }
            let after = || Thread { at: next_symbol(textbook, thread.at + 1), ..thread };
            match textbook.symbol(thread.at) {
                Symbol::Match(wanted) | Symbol::Keep(wanted, _)
                    if textbook.accepts(wanted, tokens[0]) =>
                {
                    self.matched.push(after());
                }
                Symbol::Accept if textbook.is_end(tokens[0]) => self.matched.push(thread),
                Symbol::Call(rule) => match textbook.choose(textbook.rule(rule), &tokens[..1]) {
                    None if textbook.rule(rule).nullable => self.todo.push(after()),
                    None | Some(Pick::Refuse) => {}
                    Some(Pick::Take(production)) => {
                        if let Some(inside) = self.call(graph, frames, rule, after()) {
                            let at = next_symbol(textbook, textbook.start(production));
                            self.todo.push(Thread { at, inside, path: EMPTY });
                        }
                    }
                    Some(_) => {
                        let rivals = match textbook.choose(textbook.rule(rule), tokens) {
                            Some(Pick::Take(production)) => {
                                vec![Decision { production, rank: 0, is_search: false }]
                            }
                            Some(Pick::Peek(_)) if !may_guess => return Err(Wait),
                            pick => textbook.rivals(pick.unwrap_or(Pick::Refuse)),
                        };
                        self.fork(graph, frames, rule, after(), rivals);
                    }
                },
                _ => {}
            }
        }
        for index in 0..self.matched.len() {
            self.add_calls(graph, frames, self.matched[index].inside);
            self.matched[index] = self.added(graph, self.matched[index]);
        }
        Ok(graph.add_threads(&self.matched))
    }

    /// Starts a thread for each rival.
    fn fork(
        &mut self,
        graph: &mut Graph,
        frames: &Frames,
        rule: RuleId,
        caller: Thread,
        rivals: Vec<Decision>,
    ) {
        let Some(inside) = self.call(graph, frames, rule, caller) else { return };
        for decision in rivals {
            let at = next_symbol(frames.textbook, frames.textbook.start(decision.production));
            self.todo.push(Thread { at, inside, path: graph.paths.decision(decision) });
        }
    }

    /// Records a call, and returns its callee. None if another thread has made the same call at this token,
    /// which the caller then shares.
    #[inline]
    fn call(
        &mut self,
        graph: &mut Graph,
        frames: &Frames,
        rule: RuleId,
        caller: Thread,
    ) -> Option<Callee> {
        let last = self.callers.len();
        let Some(index) = self.seen.get((CALLED, rule.into())) else {
            self.seen.insert((CALLED, rule.into()), self.calls.len() as u32);
            self.callers.push((caller, None));
            self.calls.push(Call {
                is_helper: frames.textbook.rule(rule).helper,
                last,
                added: None,
            });
            return Some(Callee::new(self.calls.len() - 1));
        };
        let previous = core::mem::replace(&mut self.calls[index as usize].last, last);
        self.callers.push((caller, Some(previous)));
        if let Some(path) = self.seen.get((RETURNED, Callee::new(index as usize).0)) {
            self.todo.push(Thread { path: graph.paths.both(caller.path, path), ..caller });
        }
        None
    }

    /// Returns from a call to all its callers, unless `token` cannot follow it. A second return from the
    /// same call only adds its path to that of the first.
    fn leave(&mut self, graph: &mut Graph, frames: &mut Frames, thread: Thread, token: Token) {
        let Thread { inside, mut path, .. } = thread;
        let is_new = matches!(inside.kind(), Kind::New(_));
        if !is_new && !has(graph.follow(frames, inside), token) {
            return;
        }
        if let Some(alias) = self.seen.get((RETURNED, inside.0)) {
            return graph.paths.add_alternative(alias, path);
        }
        // If no other thread is left, none can return from this call again.
        if is_new || !self.todo.is_empty() {
            path = graph.paths.alias(path);
            self.seen.insert((RETURNED, inside.0), path);
        }
        let first = self.todo.len();
        match inside.kind() {
            Kind::Node(_) => self.todo.extend(graph.edges(inside)),
            Kind::New(index) => self.push_callers(index),
            Kind::Real(frame) => {
                let below = frames.get(frame).below;
                self.todo.push(Thread {
                    at: frames.get(below).at,
                    inside: Callee::real(below),
                    path: EMPTY,
                });
            }
        }
        for caller in &mut self.todo[first..] {
            caller.path = graph.paths.both(caller.path, path);
        }
    }

    fn push_callers(&mut self, call: usize) {
        let mut next = Some(self.calls[call].last);
        while let Some(index) = next {
            self.todo.push(self.callers[index].0);
            next = self.callers[index].1;
        }
    }

    /// Adds a new call to the graph, after the new calls that made it. No rule is left-recursive, so those
    /// form no cycle.
    fn add_calls(&mut self, graph: &mut Graph, frames: &mut Frames, callee: Callee) {
        self.queue_if_unadded(callee);
        while let Some(&index) = self.unadded.last() {
            if self.calls[index].added.is_some() {
                self.unadded.pop();
                continue;
            }
            self.todo.clear();
            self.push_callers(index);
            let waiting = self.unadded.len();
            for caller in 0..self.todo.len() {
                self.queue_if_unadded(self.todo[caller].inside);
            }
            if self.unadded.len() == waiting {
                for caller in 0..self.todo.len() {
                    self.todo[caller] = self.added(graph, self.todo[caller]);
                }
                let call = &mut self.calls[index];
                call.added = Some(graph.add_call(frames, &mut self.todo, call.is_helper));
                self.work += self.todo.len();
            }
        }
    }

    fn queue_if_unadded(&mut self, callee: Callee) {
        if let Kind::New(index) = callee.kind()
            && self.calls[index].added.is_none()
        {
            self.unadded.push(index);
        }
    }

    /// The thread with its new call replaced by what that became in the graph.
    fn added(&self, graph: &mut Graph, thread: Thread) -> Thread {
        let Kind::New(index) = thread.inside.kind() else { return thread };
        debug_assert!(self.calls[index].added.is_some(), "`add_calls` comes first");
        let Some((inside, before)) = self.calls[index].added else { return thread };
        Thread { at: thread.at, inside, path: graph.paths.both(before, thread.path) }
    }
}
