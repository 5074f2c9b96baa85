//! Walking valid input by *leaps*. A leap is all that the walk does on one token, as far as the top of
//! its stack reaches. Each is worked out once.
//!
//! The calls that one token opens are one entry of the stack, a *tail*. So the levels of an expression
//! are entered in one leap, and left in another.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::{Derivation, Visitor, Walk};
use crate::machine::memo::Memo;
use crate::machine::tables::{Pick, Position, ProductionId, RuleId, Symbol};
use crate::token::{Slice, Token};

/// An index into the tails.
pub(super) type TailId = u32;
pub(super) const NO_TAIL: TailId = TailId::MAX;

/// Added to the index of a question, to tell it from a tail in a key.
const QUESTION: u32 = 1 << 31;

/// A position to go on at, and those to return to after it.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub(super) at: Position,
    pub(super) rest: TailId,
    len: u32,
}

#[derive(Clone, Copy, Default)]
struct Leap {
    ops: Slice,
    /// The tail to push, and the one to go on with. Without that, the next is popped.
    push: TailId,
    next: TailId,
    kind: Kind,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    Matches,
    /// The tail has ended before the token.
    #[default]
    Returns,
    /// The leap depends on the next recorded choice. `next` is then the key to look that up with.
    Asks,
    Accepts,
    /// Only a walk over input that has not been checked meets this.
    Fails,
}

/// A choice of `rule`, which the leap with this key has come to.
#[derive(Clone, Copy)]
struct Question {
    key: (u32, u32),
    rule: RuleId,
}

pub(crate) struct Leaps<Op> {
    /// By a tail and a token, or by a question and a production.
    known: Memo<Leap>,
    ops: Vec<Op>,
    pub(super) tails: Vec<Tail>,
    tail_numbers: Memo<TailId>,
    /// The most positions in any tail.
    longest: usize,
    questions: Vec<Question>,
}

impl<Op> Leaps<Op> {
    pub(crate) fn new() -> Self {
        Self {
            known: Memo::new(),
            ops: Vec::new(),
            tails: Vec::new(),
            tail_numbers: Memo::new(),
            longest: 1,
            questions: Vec::new(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        let lists = size_of_val(&self.ops[..]) + size_of_val(&self.tails[..]);
        self.known.bytes() + self.tail_numbers.bytes() + lists
    }

    /// Walks until the lexemes before `end` are matched. Gives a depth that it has not passed, or None if
    /// the input is not valid.
    pub(super) fn run(
        &mut self,
        walk: &mut Walk<'_>,
        end: usize,
        visitor: &mut impl Visitor<Op = Op>,
    ) -> Option<usize> {
        let derivation = walk.derivation;
        for back in walk.backs.drain(..) {
            walk.tails.push(self.tail(back, NO_TAIL));
        }
        let (tokens, mut choices) = (&derivation.lexemes.tokens[..end], walk.choices.iter());
        let (mut top, mut lexeme) = (self.tail(walk.at, NO_TAIL), walk.lexeme);
        let (mut tails, mut highest) = (core::mem::take(&mut walk.tails), 0);
        while let Some(&token) = tokens.get(lexeme) {
            let mut key = (top, token.into());
            let leap = loop {
                match self.known.get(key) {
                    Some(leap) if matches!(leap.kind, Kind::Matches | Kind::Returns) => break leap,
                    Some(Leap { kind: Kind::Asks, next, .. }) => match choices.next() {
                        Some(&production) => key = (next, production),
                        None => key = (next, self.peek(derivation, next, &tokens[lexeme..])?),
                    },
                    Some(leap @ Leap { kind: Kind::Accepts, .. }) => {
                        leap.ops.of(&self.ops).iter().for_each(|op| visitor.run(op, lexeme));
                        return Some((highest + 1) * self.longest);
                    }
                    Some(_) => return None,
                    None => self.learn(derivation, key, visitor),
                }
            };
            lexeme += usize::from(leap.kind == Kind::Matches);
            for op in leap.ops.of(&self.ops) {
                visitor.run(op, lexeme);
            }
            // Pushing always, and taking it back, costs less than a branch that is hard to guess.
            let (height, older) = (tails.len(), tails.last().copied().unwrap_or(NO_TAIL));
            tails.push(leap.push);
            top = select_unpredictable(leap.next == NO_TAIL, older, leap.next);
            tails.truncate(
                height + usize::from(leap.push != NO_TAIL) - usize::from(leap.next == NO_TAIL),
            );
            highest = highest.max(tails.len());
        }
        let Tail { at, rest, .. } = self.tails[top as usize];
        if rest != NO_TAIL {
            tails.push(rest);
        }
        (walk.at, walk.lexeme, walk.choices, walk.tails) = (at, lexeme, choices.as_slice(), tails);
        Some((highest + 1) * self.longest)
    }

    /// Answers a question by its lookahead table, where no choices are recorded.
    #[inline(never)]
    fn peek(
        &self,
        derivation: &Derivation,
        question: u32,
        tokens: &[Token],
    ) -> Option<ProductionId> {
        let rule = derivation.textbook.rule(self.questions[(question ^ QUESTION) as usize].rule);
        let Pick::Take(production) = derivation.textbook.choose(rule, tokens)? else { return None };
        Some(production)
    }

    #[cold]
    #[inline(never)]
    fn learn<V: Visitor<Op = Op>>(
        &mut self,
        derivation: &Derivation,
        key: (u32, u32),
        visitor: &mut V,
    ) {
        let (mut first, mut choices) = (key, Vec::new());
        while first.0 & QUESTION != 0 {
            choices.push(first.1);
            first = self.questions[(first.0 ^ QUESTION) as usize].key;
        }
        let is_idle = |symbol: Symbol| matches!(symbol, Symbol::Reduce(id, _) if V::ignores(&derivation.walk_tables.reductions[id as usize]));
        let mut symbols = Vec::new();
        let tail = self.tails[first.0 as usize];
        let leap = match self.follow(
            derivation,
            (tail, first.1 as Token),
            choices,
            &is_idle,
            &mut symbols,
        ) {
            Ok(leap) => {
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
                Leap { ops: Slice(start as u32, self.ops.len() as u32), ..leap }
            }
            Err(rule) => {
                self.questions.push(Question { key, rule });
                let next = (self.questions.len() as u32 - 1) | QUESTION;
                Leap { next, kind: Kind::Asks, ..Leap::default() }
            }
        };
        self.known.insert(key, leap);
    }

    /// Runs the textbook machine, and lists its matches and reductions in `symbols`. If it needs more
    /// `choices`, which are in reverse, it gives the rule that asks.
    fn follow(
        &mut self,
        derivation: &Derivation,
        (Tail { mut at, mut rest, .. }, token): (Tail, Token),
        mut choices: Vec<ProductionId>,
        is_idle: &dyn Fn(Symbol) -> bool,
        symbols: &mut Vec<Symbol>,
    ) -> Result<Leap, RuleId> {
        let (textbook, mut backs, mut kind) = (derivation.textbook, Vec::new(), Kind::Returns);
        let end = |kind| Ok(Leap { push: NO_TAIL, next: NO_TAIL, kind, ..Leap::default() });
        loop {
            match textbook.symbol(at) {
                symbol if is_idle(symbol) => at += 1,
                symbol @ Symbol::Reduce(..) => {
                    symbols.push(symbol);
                    at += 1;
                }
                Symbol::Return => match backs.pop() {
                    Some(back) => at = back,
                    None if rest != NO_TAIL => Tail { at, rest, .. } = self.tails[rest as usize],
                    None => return end(kind),
                },
                _ if kind == Kind::Matches => break,
                Symbol::Call(rule) => {
                    let production = match textbook.decide(rule, token) {
                        Pick::Take(production) => production,
                        Pick::Refuse => return end(Kind::Fails),
                        Pick::Peek(_) | Pick::Search(_) => choices.pop().ok_or(rule)?,
                    };
                    // A call with nothing after it needs no return.
                    let after = textbook.symbols[at as usize + 1..]
                        .iter()
                        .find(|&&symbol| !is_idle(symbol));
                    if !matches!(after, Some(Symbol::Return)) {
                        backs.push(at + 1);
                    }
                    at = textbook.start(production);
                }
                symbol @ (Symbol::Match(wanted) | Symbol::Keep(wanted, _))
                    if textbook.accepts(wanted, token) =>
                {
                    symbols.push(symbol);
                    (at, kind) = (at + 1, Kind::Matches);
                    // The reductions of an operand then fuse with those of the levels around it.
                    if !backs.is_empty() {
                        break;
                    }
                }
                Symbol::Accept if textbook.is_end(token) => return end(Kind::Accepts),
                _ => return end(Kind::Fails),
            }
        }
        let (push, under) = if backs.is_empty() { (NO_TAIL, rest) } else { (rest, NO_TAIL) };
        let next = backs.into_iter().chain([at]).fold(under, |rest, at| self.tail(at, rest));
        Ok(Leap { push, next, kind, ..Leap::default() })
    }

    fn tail(&mut self, at: Position, rest: TailId) -> TailId {
        self.tail_numbers.get((at, rest)).unwrap_or_else(|| {
            self.tail_numbers.insert((at, rest), self.tails.len() as TailId);
            let len = 1 + self.tails.get(rest as usize).map_or(0, |rest| rest.len);
            self.longest = self.longest.max(len as usize);
            self.tails.push(Tail { at, rest, len });
            self.tails.len() as TailId - 1
        })
    }
}
