//! Moving every rival over one token. This is GLL (Scott and Johnstone, "GLL parsing"), with all
//! threads at the same token, and with the LL(1) table ruling out most of them before they start.

use alloc::vec;
use alloc::vec::Vec;

use super::graph::{Callee, Graph, Kind, RETURN, Thread, arrive};
use super::paths::{EMPTY, PathId};
use crate::machine::frames::Frames;
use crate::machine::seen::Seen;
use crate::machine::speculation::Decision;
use crate::machine::tables::{Pick, RuleId, Symbol};
use crate::token::{Slice, Token, has};

/// The first halves of the keys in `seen`.
const CALLED: u32 = 0;
const RETURNED: u32 = 1;

/// A call at the current token.
struct Call {
    is_helper: bool,
    /// The last of its callers.
    last: usize,
    /// What it became in the graph.
    added: Option<(Callee, PathId)>,
}

/// The rivals must wait for more tokens, because a choice looks at later ones.
pub(super) struct Wait;

/// The working space of one step, which is kept for the next.
pub(super) struct Stepper {
    todo: Vec<Thread>,
    /// Those that have matched the token.
    matched: Vec<Thread>,
    calls: Vec<Call>,
    /// Each with the one before it that made the same call.
    callers: Vec<(Thread, Option<usize>)>,
    unadded: Vec<usize>,
    seen: Seen,
    pub(super) work: usize,
}

impl Stepper {
    pub(super) fn new() -> Self {
        Self {
            todo: Vec::new(),
            matched: Vec::new(),
            calls: Vec::new(),
            callers: Vec::new(),
            unadded: Vec::new(),
            seen: Seen::new(),
            work: 0,
        }
    }

    /// The rivals after the first of `tokens`. If `may_guess`, a choice that needs more tokens than
    /// these goes every way.
    pub(super) fn step(
        &mut self,
        graph: &mut Graph,
        frames: &mut Frames,
        rivals: Slice,
        tokens: &[Token],
        may_guess: bool,
    ) -> Result<Slice, Wait> {
        let textbook = frames.textbook;
        self.todo.clear();
        self.todo.extend(rivals.of(&graph.threads));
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
            let after = || Thread { at: arrive(textbook, thread.at + 1), ..thread };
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
                            let at = arrive(textbook, textbook.start(production));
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
        Ok(graph.add_run(&self.matched))
    }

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
            let at = arrive(frames.textbook, frames.textbook.start(decision.production));
            self.todo.push(Thread { at, inside, path: graph.paths.decision(decision) });
        }
    }

    /// The new call, unless another thread has made it already.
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
        self.callers
            .push((caller, Some(core::mem::replace(&mut self.calls[index as usize].last, last))));
        if let Some(path) = self.seen.get((RETURNED, Callee::new(index as usize).0)) {
            self.todo.push(Thread { path: graph.paths.both(caller.path, path), ..caller });
        }
        None
    }

    fn leave(&mut self, graph: &mut Graph, frames: &mut Frames, thread: Thread, token: Token) {
        let Thread { inside, mut path, .. } = thread;
        let is_new = matches!(inside.kind(), Kind::New(_));
        if !is_new && !has(graph.follow(frames, inside), token) {
            return;
        }
        if let Some(open) = self.seen.get((RETURNED, inside.0)) {
            return graph.paths.widen(open, path);
        }
        // The only thread that is left has no other to meet.
        if is_new || !self.todo.is_empty() {
            path = graph.paths.open(path);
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

    /// Adds a new call to the graph, after the new calls that made it. No rule is left-recursive,
    /// so those form no cycle.
    fn add_calls(&mut self, graph: &mut Graph, frames: &mut Frames, callee: Callee) {
        self.postpone(callee);
        while let Some(&index) = self.unadded.last() {
            if self.calls[index].added.is_some() {
                self.unadded.pop();
                continue;
            }
            self.todo.clear();
            self.push_callers(index);
            let waiting = self.unadded.len();
            (0..self.todo.len()).for_each(|caller| self.postpone(self.todo[caller].inside));
            if self.unadded.len() == waiting {
                (0..self.todo.len())
                    .for_each(|caller| self.todo[caller] = self.added(graph, self.todo[caller]));
                let call = &mut self.calls[index];
                call.added = Some(graph.add_call(frames, &mut self.todo, call.is_helper));
                self.work += self.todo.len();
            }
        }
    }

    fn postpone(&mut self, callee: Callee) {
        if let Kind::New(index) = callee.kind()
            && self.calls[index].added.is_none()
        {
            self.unadded.push(index);
        }
    }

    /// The thread in terms of the graph.
    fn added(&self, graph: &mut Graph, thread: Thread) -> Thread {
        let Kind::New(index) = thread.inside.kind() else { return thread };
        let Some((inside, before)) = self.calls[index].added else { return thread };
        Thread { at: thread.at, inside, path: graph.paths.both(before, thread.path) }
    }
}
