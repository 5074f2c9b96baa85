//! The lazy DFA: the fast way through valid input, wherever the fused table cannot go alone.
//!
//! It follows all the rivals of all choices side by side, as *threads*, each with a stack of symbols
//! ([`stacks`]). A *state* is a list of threads in the order in which their parses win ([`states`]). Each
//! transition is built when the input first needs it ([`closure`]), and is kept for later calls, so a token
//! mostly costs one lookup ([`runner`]). States hold no decisions: [`winner`] recovers those afterwards.
//!
//! Nesting would make the states endless. So at an opening bracket each thread is *split*: all that comes
//! after the closing bracket becomes an *entry* of a *layer*, which is pushed on a stack ([`levels`]), and
//! threads that are then alike become one. When a thread could run out of symbols, the top layer is
//! *merged* back. Under the last layer, the parser's own frames are merged in the same way. This is the
//! subset construction for visibly pushdown automata (Alur and Madhusudan, "Visibly pushdown languages"),
//! but the brackets need not pair up.
//!
//! The DFA is exact: it refuses the first token that no parse can take, and knows what could have come. It
//! gives up only where a transition is too large or its budget is spent. A speculation then goes on with
//! [`gll`](super::gll), `check` with the driver, and the other calls with the textbook machine.

mod closure;
pub(crate) mod example;
pub(crate) mod levels;
mod points;
pub(crate) mod runner;
mod stacks;
mod states;
mod winner;

use alloc::vec;
use alloc::vec::Vec;

use super::memo::Memo;
use super::tables::{Pick, Position, Textbook};
use crate::pool::Cache;
use crate::token::{Token, union_into};
use closure::{Closure, Matched};
use stacks::{Item, Label, StackId, Stacks};
use states::{NONE, StateId, States};
use winner::Backpointers;

/// A transition that takes more steps than this is not built.
pub(super) const MAX_STEPS: usize = 100_000;
/// A transition that takes no more steps than this to build costs the budget nothing.
const FREE_STEPS: usize = 512;
/// The cost of a transition that was not built. No budget covers it, so the runner needs no other check.
const TOO_LARGE: u32 = u32::MAX;

/// Twice an index into [`Dfa::infos`], and one more if the transition pushes a layer.
#[derive(Clone, Copy, Default)]
struct TransitionId(u32);

impl TransitionId {
    fn index(self) -> usize {
        self.0 as usize / 2
    }

    fn has_split(self) -> bool {
        self.0 % 2 == 1
    }
}

/// What the runner needs of a transition at every token.
#[derive(Clone, Copy, Default)]
struct Transition {
    id: TransitionId,
    /// `NONE` if the token is refused, or if the transition was too large to build.
    next: StateId,
    /// The layer to push, or `NONE`.
    layer: StateId,
    /// The greatest depth in `next`.
    depth: u32,
    /// The steps that it took to build, or 0 if they are free.
    cost: u32,
    /// Whether the top layer must be merged: a thread of `next` could run out of symbols, or the layer
    /// holds no symbols for any thread.
    must_merge: bool,
    /// Whether the token hides a shorter one that another thread expects.
    hides: bool,
    /// Whether there is nothing to do but go to `next`.
    is_plain: bool,
    /// Whether one thread becomes one thread with no decision, so that the log can leave the transition out.
    is_unlogged: bool,
}

#[derive(Clone, Copy)]
enum Input {
    Token(Token),
    Layer(StateId),
}

/// What is seldom needed of a transition: how to build it again, and whether it has been charged.
#[derive(Clone, Copy)]
struct TransitionInfo {
    state: StateId,
    input: Input,
    next: StateId,
    layer: StateId,
    /// The last run whose budget was charged for the transition.
    charged_in: u64,
}

/// The states and transitions of one grammar that have been built so far.
pub struct Dfa {
    textbook: &'static Textbook,
    is_contextual: bool,
    /// Whether any choice needs later tokens.
    has_decisions: bool,
    max_steps: usize,
    stacks: Stacks,
    states: States,
    closure: Closure,
    /// The transitions by state and token, and by state and layer.
    shifts: Memo<Transition>,
    merges: Memo<Transition>,
    infos: Vec<TransitionInfo>,
    /// The number of the current run. A run is charged once for each transition that it uses, whether or
    /// not that was built already. So where a budget runs out does not depend on earlier calls.
    current_run: u64,
    backpointers: Backpointers,
    /// The results of [`Dfa::frame`].
    frames: Memo<(StackId, StateId)>,
    /// For each state, where its expected tokens start in `sets`, or 0 if they are not known yet.
    expected: Vec<u32>,
    sets: Vec<u64>,
}

impl Cache for Dfa {
    fn bytes(&self) -> usize {
        let memos = self.shifts.bytes() + self.merges.bytes() + self.frames.bytes();
        let lists = size_of_val(&self.infos[..]) + size_of_val(&self.sets[..]);
        self.stacks.bytes() + self.states.bytes() + self.backpointers.bytes() + memos + lists
    }
}

impl Dfa {
    fn new(textbook: &'static Textbook, is_contextual: bool, max_steps: usize) -> Self {
        let stacks = Stacks::new(textbook);
        Self {
            textbook,
            is_contextual,
            max_steps,
            has_decisions: textbook
                .edges
                .iter()
                .any(|edge| matches!(edge.1, Pick::Peek(_) | Pick::Search(_))),
            states: States::new(&stacks),
            stacks,
            closure: Closure::default(),
            shifts: Memo::new(),
            merges: Memo::new(),
            infos: Vec::new(),
            current_run: 0,
            backpointers: Backpointers::new(),
            frames: Memo::new(),
            expected: Vec::new(),
            sets: vec![0],
        }
    }

    #[inline(always)]
    fn shift(&mut self, state: StateId, token: Token) -> Transition {
        match self.shifts.get((state, token.into())) {
            Some(known) => known,
            None => self.build_shift(state, token),
        }
    }

    #[inline(always)]
    fn merge(&mut self, state: StateId, layer: StateId) -> Transition {
        match self.merges.get((state, layer)) {
            Some(known) => known,
            None => self.build_merge(state, layer),
        }
    }

    #[cold]
    #[inline(never)]
    fn build_shift(&mut self, state: StateId, token: Token) -> Transition {
        self.closure.clear();
        for &thread in self.states.stacks(state) {
            self.closure.advance(&mut self.stacks, thread, token, None);
        }
        let threads = self.closure.matched.iter().map(|matched| matched.thread).collect();
        let mut transition =
            self.add_transition(state, Input::Token(token), threads, self.closure.work);
        transition.hides = transition.next != NONE && !self.hidden(state, token).is_empty();
        transition.is_plain &= !transition.hides;
        transition.is_unlogged = transition.layer == NONE
            && self.states.stacks(state).len() == 1
            && matches!(self.closure.matched[..], [Matched { path: None, .. }]);
        self.shifts.insert((state, token.into()), transition);
        transition
    }

    #[cold]
    #[inline(never)]
    fn build_merge(&mut self, state: StateId, layer: StateId) -> Transition {
        let mut work = 0;
        let merged = self.states.merge(&mut self.stacks, state, layer, &mut work);
        let threads = merged.iter().map(|merged| merged.whole).collect();
        let transition = self.add_transition(state, Input::Layer(layer), threads, work);
        self.merges.insert((state, layer), transition);
        transition
    }

    /// Makes the transition to `threads`: prunes them, splits them if needed, and numbers the state.
    fn add_transition(
        &mut self,
        state: StateId,
        input: Input,
        mut threads: Vec<StackId>,
        mut work: usize,
    ) -> Transition {
        self.states.prune(&self.stacks, &mut threads, &mut work);
        let max_steps = if let Input::Token(_) = input { self.max_steps } else { MAX_STEPS };
        let is_too_large = work > max_steps || threads.len() > usize::from(Label::MAX / 2);
        if is_too_large {
            threads.clear();
        }
        let mut cells = threads.iter().map(|&thread| self.stacks.cell(thread));
        // A layer that holds no symbols for the remaining threads is merged at once. Otherwise it would
        // stay until their closing bracket, and a long list would pile up a layer for each item.
        let must_merge = cells.clone().any(|cell| cell.required == 0)
            || (!threads.is_empty() && cells.all(|cell| cell.label % 2 == 1));
        let layer =
            if must_merge { NONE } else { self.states.split(&mut self.stacks, &mut threads) };
        let next = self.states.number(&self.stacks, &threads);
        let cost = match work {
            _ if is_too_large => TOO_LARGE,
            ..=FREE_STEPS => 0,
            _ => work as u32,
        };
        self.infos.push(TransitionInfo { state, input, next, layer, charged_in: 0 });
        Transition {
            id: TransitionId(2 * (self.infos.len() as u32 - 1) + u32::from(layer != NONE)),
            next,
            layer,
            depth: self.states.get(next).max_depth,
            cost,
            must_merge,
            hides: false,
            is_unlogged: false,
            is_plain: next != NONE && layer == NONE && cost == 0 && !must_merge,
        }
    }

    /// A frame of the parser's stack, with the symbols from `at` on, put on top of `below`. Returns that
    /// stack, and a layer with it as the only entry.
    fn frame(&mut self, at: Position, ends_rule: bool, below: StackId) -> (StackId, StateId) {
        let key = (2 * at + u32::from(ends_rule), below);
        self.frames.get(key).unwrap_or_else(|| {
            let stack = self.stacks.store(self.stacks.rest(at, ends_rule, below));
            let entry = self.stacks.push(Item::Entry(0), stack);
            let both = (stack, self.states.number(&self.stacks, &[entry]));
            self.frames.insert(key, both);
            both
        })
    }

    /// The tokens that some thread can take next.
    #[inline]
    fn expected(&mut self, state: StateId) -> &[u64] {
        let start = match self.expected.get(state as usize) {
            Some(&start) if start != 0 => start as usize,
            _ => self.find_expected(state),
        };
        &self.sets[start..][..self.textbook.width()]
    }

    #[cold]
    fn find_expected(&mut self, state: StateId) -> usize {
        let start = self.sets.len();
        self.sets.resize(start + self.textbook.width(), 0);
        for thread in self.states.stacks(state).to_vec() {
            let own = self.expected_by(thread);
            union_into(&mut self.sets[start..], &own);
        }
        self.expected.resize(self.expected.len().max(state as usize + 1), 0);
        self.expected[state as usize] = start as u32;
        start
    }

    /// The tokens that one thread can take next.
    fn expected_by(&mut self, thread: StackId) -> Vec<u64> {
        let (mut stack, mut leading) = (self.stacks.get(thread), Vec::new());
        while leading.last().is_none_or(|&last| !self.stacks.is_required(last)) {
            stack = self.stacks.skip(self.stacks.drop_finished(stack), &leading);
            if let Item::Exit(_) = stack.item {
                break;
            }
            leading.push(self.stacks.first(stack));
            stack = self.stacks.pop(stack);
        }
        let mut tokens = vec![0; self.textbook.width()];
        for &item in leading.iter().rev() {
            match item {
                Item::Match(token) => self.textbook.prepend_token(token, &mut tokens),
                Item::Call(rule) => self.textbook.prepend_rule(rule, &mut tokens),
                _ => {}
            }
        }
        tokens
    }

    /// [`Textbook::hidden`] for the threads of a state.
    fn hidden(&mut self, state: StateId, token: Token) -> Vec<Token> {
        if !self.is_contextual || self.states.stacks(state).len() < 2 {
            return Vec::new();
        }
        self.textbook.hidden(token, || {
            let threads = self.states.stacks(state).to_vec();
            threads.into_iter().map(|thread| self.expected_by(thread)).collect()
        })
    }
}
