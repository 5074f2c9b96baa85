//! The walk's fast way over valid input. A *transition* is all the matches and reductions that one token
//! causes, from one entry of the walk's stack. It is built on first use and cached, so a token mostly costs
//! one lookup.
//!
//! The return positions of all calls that one token opens form one entry of that stack, a *segment*. So the
//! levels of an expression are entered in one transition, and left in another.
//!
//! It cannot apply recovery's edits. The walk takes single steps at those.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::{Derivation, Visitor, Walk};
use crate::machine::memo::Memo;
use crate::machine::tables::{Pick, Position, ProductionId, RuleId, Symbol};
use crate::token::{Slice, Token};

/// An index into [`Transitions::segments`].
pub(super) type SegmentId = u32;
/// No segment. With an `Option`, the loop in [`Transitions::run`] would need branches.
pub(super) const NO_SEGMENT: SegmentId = SegmentId::MAX;

/// A segment and a token, or else an index into [`Transitions::pending`] and the production taken there.
type Key = (u32, u32);
/// The bit that is set in the first half of the second kind of key.
const PENDING: u32 = 1 << 31;

/// A linked list of positions: the one to go on at, and then those to return to.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub(super) at: Position,
    pub(super) rest: SegmentId,
    len: u32,
}

#[derive(Clone, Copy, Default)]
struct Transition {
    ops: Slice,
    /// The segment to push, if any.
    push: SegmentId,
    /// The segment to go on with. Without one, the walk pops its stack.
    next: SegmentId,
    kind: Kind,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    Matches,
    /// The segment ends before the token, which goes to the next entry of the stack.
    #[default]
    Returns,
    /// The token does not decide a choice. `next` and the production taken are the key to go on with.
    NeedsChoice,
    Accepts,
    /// Only a walk over input that has not been checked meets this.
    Fails,
}

/// The transition for `key` has come to a choice of `rule` that its token does not decide.
#[derive(Clone, Copy)]
struct PendingChoice {
    key: Key,
    rule: RuleId,
}

/// The transitions that have been built so far. `Op` is a visitor's form of matches and reductions.
pub(crate) struct Transitions<Op> {
    cached: Memo<Transition>,
    ops: Vec<Op>,
    pub(super) segments: Vec<Segment>,
    segment_ids: Memo<SegmentId>,
    max_segment_len: usize,
    pending: Vec<PendingChoice>,
}

impl<Op> Transitions<Op> {
    pub(crate) fn new() -> Self {
        Self {
            cached: Memo::new(),
            ops: Vec::new(),
            segments: Vec::new(),
            segment_ids: Memo::new(),
            max_segment_len: 1,
            pending: Vec::new(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        let lists = size_of_val(&self.ops[..]) + size_of_val(&self.segments[..]);
        self.cached.bytes() + self.segment_ids.bytes() + lists
    }

    /// Walks until the lexemes before `end` are matched. Gives an upper bound on the depth that it reached,
    /// or None if the input is not valid.
    pub(super) fn run(
        &mut self,
        walk: &mut Walk<'_>,
        end: usize,
        visitor: &mut impl Visitor<Op = Op>,
    ) -> Option<usize> {
        let derivation = walk.derivation;
        for at in walk.returns.drain(..) {
            walk.segments.push(self.segment(at, NO_SEGMENT));
        }
        let (tokens, mut choices) = (&derivation.lexemes.tokens[..end], walk.choices.iter());
        let (mut top, mut lexeme) = (self.segment(walk.at, NO_SEGMENT), walk.lexeme);
        let (mut stack, mut max_height) = (core::mem::take(&mut walk.segments), 0);
        while let Some(&token) = tokens.get(lexeme) {
            let mut key = (top, token.into());
            let transition = loop {
                let Some(found) = self.cached.get(key) else {
                    self.build(derivation, key, visitor);
                    continue;
                };
                if matches!(found.kind, Kind::Matches | Kind::Returns) {
                    break found;
                }
                if found.kind == Kind::Accepts {
                    found.ops.of(&self.ops).iter().for_each(|op| visitor.run(op, lexeme));
                    return Some((max_height + 1) * self.max_segment_len);
                } else if found.kind == Kind::Fails {
                    return None;
                }
                key = match choices.next() {
                    Some(&production) => (found.next, production),
                    None => (found.next, self.peek(derivation, found.next, &tokens[lexeme..])?),
                };
            };
            lexeme += usize::from(transition.kind == Kind::Matches);
            for op in transition.ops.of(&self.ops) {
                visitor.run(op, lexeme);
            }
            // Always pushing, and then truncating, costs less than branches that are hard to predict.
            let (pushes, pops) = (transition.push != NO_SEGMENT, transition.next == NO_SEGMENT);
            debug_assert!(!(pushes && pops));
            let (height, below) = (stack.len(), stack.last().copied().unwrap_or(NO_SEGMENT));
            stack.push(transition.push);
            top = select_unpredictable(pops, below, transition.next);
            stack.truncate(height + usize::from(pushes) - usize::from(pops));
            max_height = max_height.max(stack.len());
        }
        let Segment { at, rest, .. } = self.segments[top as usize];
        if rest != NO_SEGMENT {
            stack.push(rest);
        }
        (walk.at, walk.lexeme) = (at, lexeme);
        (walk.choices, walk.segments) = (choices.as_slice(), stack);
        Some((max_height + 1) * self.max_segment_len)
    }

    /// Decides a pending choice by its lookahead table. An unchecked derivation has no choices recorded.
    #[inline(never)]
    fn peek(
        &self,
        derivation: &Derivation,
        pending: u32,
        tokens: &[Token],
    ) -> Option<ProductionId> {
        let rule = derivation.textbook.rule(self.pending[(pending ^ PENDING) as usize].rule);
        let Pick::Take(production) = derivation.textbook.choose(rule, tokens)? else { return None };
        Some(production)
    }

    #[cold]
    #[inline(never)]
    fn build<V: Visitor<Op = Op>>(&mut self, derivation: &Derivation, key: Key, visitor: &mut V) {
        let (mut first, mut choices) = (key, Vec::new());
        while first.0 & PENDING != 0 {
            choices.push(first.1);
            first = self.pending[(first.0 ^ PENDING) as usize].key;
        }
        let is_ignored = |symbol: Symbol| match symbol {
            Symbol::Reduce(id, _) => V::ignores(&derivation.walk_tables.reductions[id as usize]),
            _ => false,
        };
        let mut symbols = Vec::new();
        let transition = match self.simulate(derivation, first, choices, &is_ignored, &mut symbols)
        {
            Ok(transition) => {
                let start = self.ops.len();
                for symbol in symbols {
                    let Some(mut op) = visitor.compile(symbol) else { continue };
                    while let Some(both) =
                        self.ops[start..].last().and_then(|last| visitor.fuse(last, &op))
                    {
                        self.ops.pop();
                        op = both;
                    }
                    self.ops.push(op);
                }
                Transition { ops: Slice(start as u32, self.ops.len() as u32), ..transition }
            }
            Err(rule) => {
                self.pending.push(PendingChoice { key, rule });
                let next = (self.pending.len() as u32 - 1) | PENDING;
                Transition { next, kind: Kind::NeedsChoice, ..Transition::default() }
            }
        };
        self.cached.insert(key, transition);
    }

    /// Runs the textbook LL(1) method on a segment and a token, and lists its matches and reductions in
    /// `symbols`. `choices` are in reverse. If they are too few, the error is the rule that needs one.
    fn simulate(
        &mut self,
        derivation: &Derivation,
        (segment, token): Key,
        mut choices: Vec<ProductionId>,
        is_ignored: &dyn Fn(Symbol) -> bool,
        symbols: &mut Vec<Symbol>,
    ) -> Result<Transition, RuleId> {
        let (textbook, token) = (derivation.textbook, token as Token);
        let Segment { mut at, mut rest, .. } = self.segments[segment as usize];
        let (mut returns, mut kind) = (Vec::new(), Kind::Returns);
        let end =
            |kind| Ok(Transition { push: NO_SEGMENT, next: NO_SEGMENT, kind, ops: Slice(0, 0) });
        loop {
            match textbook.symbol(at) {
                symbol if is_ignored(symbol) => at += 1,
                symbol @ Symbol::Reduce(..) => {
                    symbols.push(symbol);
                    at += 1;
                }
                Symbol::Return => match returns.pop() {
                    Some(back) => at = back,
                    None if rest == NO_SEGMENT => return end(kind),
                    None => Segment { at, rest, .. } = self.segments[rest as usize],
                },
                _ if kind == Kind::Matches => break,
                Symbol::Call(rule) => {
                    let production = match textbook.decide(rule, token) {
                        Pick::Take(production) => production,
                        Pick::Refuse => return end(Kind::Fails),
                        Pick::Peek(_) | Pick::Search(_) => choices.pop().ok_or(rule)?,
                    };
                    // A tail call needs no return position.
                    let mut after = textbook.symbols[at as usize + 1..].iter();
                    if !matches!(after.find(|&&symbol| !is_ignored(symbol)), Some(Symbol::Return)) {
                        returns.push(at + 1);
                    }
                    at = textbook.start(production);
                }
                symbol @ (Symbol::Match(wanted) | Symbol::Keep(wanted, _))
                    if textbook.accepts(wanted, token) =>
                {
                    symbols.push(symbol);
                    (at, kind) = (at + 1, Kind::Matches);
                    // An operand's reductions are left to the next token, to fuse with those of its levels.
                    if !returns.is_empty() {
                        break;
                    }
                }
                Symbol::Accept if textbook.is_end(token) => return end(Kind::Accepts),
                _ => return end(Kind::Fails),
            }
        }
        let (push, under) =
            if returns.is_empty() { (NO_SEGMENT, rest) } else { (rest, NO_SEGMENT) };
        let next = returns.into_iter().chain([at]).fold(under, |rest, at| self.segment(at, rest));
        Ok(Transition { push, next, kind, ops: Slice(0, 0) })
    }

    /// Equal lists get the same number, so that they share their transitions.
    fn segment(&mut self, at: Position, rest: SegmentId) -> SegmentId {
        self.segment_ids.get((at, rest)).unwrap_or_else(|| {
            self.segment_ids.insert((at, rest), self.segments.len() as SegmentId);
            let len = 1 + self.segments.get(rest as usize).map_or(0, |rest| rest.len);
            self.max_segment_len = self.max_segment_len.max(len as usize);
            self.segments.push(Segment { at, rest, len });
            self.segments.len() as SegmentId - 1
        })
    }
}
