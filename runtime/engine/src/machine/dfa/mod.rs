//! The lazy DFA: the fast way through valid input, wherever the fused table cannot go alone.
//!
//! It follows all the rivals of all choices side by side, as *threads*, each with a stack of symbols.
//! A *state* is a list of threads in the order in which their parses win. Each transition is built when
//! the input first needs it, and is kept for later calls, so a token mostly costs one lookup.
//!
//! Nesting would make the states endless. So at an opening bracket, all that comes after its closer is
//! moved to a *layer* on a stack, and threads that are then alike become one. When a thread could run
//! out of symbols, the top layer is *merged* back. This is the subset construction for visibly pushdown
//! automata (Alur and Madhusudan, "Visibly pushdown languages"), but the brackets need not pair up.
//!
//! It is exact: it refuses the first token that no parse can take, and knows what could have come. It
//! gives up only where a state gets too large, and [`rivals`](super::rivals) then takes over.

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
use crate::token::{Token, has};
use closure::Closure;
use stacks::{Item, Label, StackId, Stacks};
use states::{NONE, StateId, States};
use winner::Ways;

/// A transition that takes more steps than this is not built.
pub(super) const MOST_STEPS: usize = 100_000;
/// A transition that takes no more steps than this to build is not paid for.
const FREE_STEPS: usize = 512;

/// Twice an index into [`Dfa::sources`], and one more if the transition pushes a layer.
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

#[derive(Clone, Copy, Default)]
struct Transition {
    id: TransitionId,
    /// `NONE` if the token is refused, or if the transition was too large to build.
    next: StateId,
    /// The layer to push, if any.
    layer: StateId,
    /// The greatest depth in `next`.
    depth: u32,
    /// The steps that it took to build, unless they are free.
    cost: u32,
    /// Whether a thread of `next` could run out of symbols, or none needs the top layer.
    must_merge: bool,
    /// Whether the token hides a shorter one that another thread expects.
    hides: bool,
    /// Whether there is nothing to do but go to `next`.
    is_plain: bool,
    /// Whether it takes one thread to one thread with no decision, so that the winner's way can skip it.
    is_certain: bool,
}

#[derive(Clone, Copy)]
enum Input {
    Token(Token),
    Layer(StateId),
}

#[derive(Clone, Copy)]
struct Source {
    state: StateId,
    input: Input,
    next: StateId,
    layer: StateId,
    /// The last account that has paid for it.
    paid_by: u64,
}

/// The states and transitions of one grammar that have been built so far.
pub struct Dfa {
    textbook: &'static Textbook,
    is_contextual: bool,
    /// Whether any choice needs later tokens.
    decides: bool,
    most_steps: usize,
    stacks: Stacks,
    states: States,
    closure: Closure,
    /// The transitions from a state on a token, and on a layer.
    shifts: Memo<Transition>,
    merges: Memo<Transition>,
    sources: Vec<Source>,
    /// Each call has an account, which pays once for each transition that it uses, built or not. So
    /// where a budget runs out does not depend on earlier calls.
    account: u64,
    ways: Ways,
    /// For a frame of the parser's stack on top of a stack: both, as a stack and as a layer.
    frames: Memo<(StackId, StateId)>,
    /// For each state that was asked, where its tokens are among `sets`. None are at 0.
    expected: Vec<u32>,
    sets: Vec<u64>,
}

impl Cache for Dfa {
    fn bytes(&self) -> usize {
        let memos = self.shifts.bytes() + self.merges.bytes() + self.frames.bytes();
        let lists = size_of_val(&self.sources[..]) + size_of_val(&self.sets[..]);
        self.stacks.bytes() + self.states.bytes() + self.ways.bytes() + memos + lists
    }
}

impl Dfa {
    fn new(textbook: &'static Textbook, is_contextual: bool, most_steps: usize) -> Self {
        let stacks = Stacks::new(textbook);
        Self {
            textbook,
            is_contextual,
            most_steps,
            decides: textbook
                .edges
                .iter()
                .any(|edge| matches!(edge.1, Pick::Peek(_) | Pick::Search(_))),
            states: States::new(&stacks),
            stacks,
            closure: Closure::new(textbook),
            shifts: Memo::new(),
            merges: Memo::new(),
            sources: Vec::new(),
            account: 0,
            ways: Ways::new(),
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
        let threads = self.closure.matched.iter().map(|matched| matched.0).collect();
        let mut transition = self.finish(state, Input::Token(token), threads, self.closure.work);
        transition.hides = transition.next != NONE && !self.hidden(state, token).is_empty();
        transition.is_plain &= !transition.hides;
        transition.is_certain = transition.layer == NONE
            && self.states.stacks(state).len() == 1
            && matches!(self.closure.matched[..], [(_, None)]);
        self.shifts.insert((state, token.into()), transition);
        transition
    }

    #[cold]
    #[inline(never)]
    fn build_merge(&mut self, state: StateId, layer: StateId) -> Transition {
        let mut work = 0;
        let merged = self.states.merge(&mut self.stacks, [state, layer], &mut work);
        let threads = merged.iter().map(|merged| merged.whole).collect();
        let transition = self.finish(state, Input::Layer(layer), threads, work);
        self.merges.insert((state, layer), transition);
        transition
    }

    /// Makes a state of the threads that a transition leads to.
    fn finish(
        &mut self,
        state: StateId,
        input: Input,
        mut threads: Vec<StackId>,
        mut work: usize,
    ) -> Transition {
        self.states.prune(&self.stacks, &mut threads, &mut work);
        let most_steps = if let Input::Token(_) = input { self.most_steps } else { MOST_STEPS };
        let is_too_large = work > most_steps || threads.len() > usize::from(Label::MAX / 2);
        if is_too_large {
            threads.clear();
        }
        let mut cells = threads.iter().map(|&thread| self.stacks.cell(thread));
        // A layer with nothing in it for the threads that are left would stay until their closer, and
        // a long list would pile up one for each item.
        let must_merge = cells.clone().any(|cell| cell.required == 0)
            || (!threads.is_empty() && cells.all(|cell| cell.label % 2 == 1));
        let layer =
            if must_merge { NONE } else { self.states.split(&mut self.stacks, &mut threads) };
        let next = self.states.number(&self.stacks, &threads);
        let cost = match work {
            _ if is_too_large => u32::MAX,
            ..=FREE_STEPS => 0,
            _ => work as u32,
        };
        self.sources.push(Source { state, input, next, layer, paid_by: 0 });
        Transition {
            id: TransitionId(2 * (self.sources.len() as u32 - 1) + u32::from(layer != NONE)),
            next,
            layer,
            depth: self.states.get(next).most,
            cost,
            must_merge,
            hides: false,
            is_certain: false,
            is_plain: next != NONE && layer == NONE && cost == 0 && !must_merge,
        }
    }

    /// The symbols from `at` on, on top of `below`, as a stack and as a layer.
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
            crate::token::unite(&mut self.sets[start..], &own);
        }
        self.expected.resize(self.expected.len().max(state as usize + 1), 0);
        self.expected[state as usize] = start as u32;
        start
    }

    fn expected_by(&mut self, thread: StackId) -> Vec<u64> {
        let (mut stack, mut leading) = (self.stacks.get(thread), Vec::new());
        while leading.last().is_none_or(|&last| !self.stacks.is_required(last)) {
            stack = self.stacks.skip(self.stacks.uncover(stack), &leading);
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

    /// The literals that `token` starts with, which some thread expects that does not expect `token`.
    fn hidden(&mut self, state: StateId, token: Token) -> Vec<Token> {
        if !self.is_contextual || self.states.stacks(state).len() < 2 {
            return Vec::new();
        }
        let (mut shorter, mut others) = (self.textbook.prefixes(token), Vec::new());
        for index in 0..if shorter.is_empty() { 0 } else { self.states.stacks(state).len() } {
            others.push(self.expected_by(self.states.stacks(state)[index]));
        }
        shorter.retain(|&short| others.iter().any(|own| has(own, short) && !has(own, token)));
        shorter
    }
}
