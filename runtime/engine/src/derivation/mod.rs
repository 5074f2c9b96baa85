//! A finished parse of any input, and the walk that replays it for a [`Visitor`].
//!
//! The walk is the textbook LL(1) method. The derivation says which production to take wherever one token
//! does not decide, and what recovery did, so the walk never fails and never goes back.

pub(crate) mod nodes;
pub(crate) mod transitions;
pub mod view_tables;

use alloc::vec::Vec;

use crate::machine::Machine;
use crate::machine::tables::{
    Pick, Position, ProductionId, Reduction, RuleId, Symbol, Textbook, WalkTables,
};
use crate::token::lexemes::Lexemes;
use crate::token::{Lexeme, Token};
use transitions::{NO_SEGMENT, Segment, SegmentId, Transitions};

/// A leftmost derivation of the input as recovery edited it. It is always complete.
pub(crate) struct Derivation {
    pub(crate) textbook: &'static Textbook,
    pub(crate) walk_tables: &'static WalkTables,
    pub(crate) entry: usize,
    /// Where the input starts, after any byte-order mark.
    pub(crate) origin: usize,
    /// Every token of the input, matched or skipped. The last is the end of input.
    pub(crate) lexemes: Lexemes,
    /// The production taken at each choice that one token does not decide.
    pub(crate) choices: Vec<ProductionId>,
    pub(crate) edits: Vec<Edit>,
}

/// Something that recovery did before a lexeme.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edit {
    pub(crate) lexeme: usize,
    pub(crate) kind: EditKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EditKind {
    Skip,
    Invent(Token),
    /// The lexeme's line was read as if it had another indentation.
    Reindent,
    /// A limit ended the parse when nothing was left to skip or to close. The tree gets an empty error node.
    Abandon,
    /// The rule on top of the stack was given up.
    GiveUp,
    /// Panic mode made the rule on top of the stack take this production.
    Predict(ProductionId),
    /// An error was reported here. This is its index.
    Error(usize),
}

/// Makes values, a tree or a trace of a walk. Each match, reduction, made-up token and rule that is given up leaves one slot.
pub(crate) trait Visitor {
    /// The visitor's own form of matches and reductions, which transitions cache.
    type Op;

    /// The op for a match or a reduction, if it needs one.
    fn compile(&mut self, symbol: Symbol) -> Option<Self::Op>;
    /// One op that does what two do in a row, if there is one.
    fn fuse(&mut self, _first: &Self::Op, _second: &Self::Op) -> Option<Self::Op> {
        None
    }
    /// `next` is the index of the first lexeme that is unmatched after the op.
    fn run(&mut self, op: &Self::Op, next: usize);
    fn invented(&mut self, token: Token);
    fn gave_up(&mut self, rule: RuleId);
    /// Called for the edits that leave no slot: `Skip`, `Reindent`, `Abandon` and `Error`.
    fn edited(&mut self, _lexeme: usize, _kind: EditKind) {}
    /// Whether a reduction may be left out.
    fn ignores(_reduction: &Reduction) -> bool {
        false
    }

    // Only single steps call the rest. A visitor that needs them walks without cached transitions.

    /// The walk is about to take a step at `at`, before this lexeme.
    fn arrive(&mut self, _at: Position, _lexeme: usize) {}
    fn predict(&mut self, _production: ProductionId) {}
    /// The call or reduction at `at` has left its slot, under `over` others.
    fn finished(&mut self, _at: Position, _over: usize) {}
}

/// Where a walk stands.
struct Walk<'a> {
    derivation: &'a Derivation,
    at: Position,
    /// The stack: the return positions that single steps have pushed, on top of the segments of transitions.
    returns: Vec<Position>,
    segments: Vec<SegmentId>,
    lexeme: usize,
    /// The choices and edits that the walk has not come to yet.
    choices: &'a [ProductionId],
    edits: &'a [Edit],
}

impl Derivation {
    /// Takes over the choices that `machine` has recorded.
    pub(crate) fn new(
        machine: Machine,
        walk_tables: &'static WalkTables,
        origin: usize,
        lexemes: Lexemes,
        edits: Vec<Edit>,
    ) -> Self {
        let Machine { textbook, entry, choices, .. } = machine;
        Self { textbook, walk_tables, entry, origin, lexemes, choices, edits }
    }

    /// Walks over lexemes that nothing has checked, with no choices recorded. The grammar must not search.
    /// False if they are not valid, or if they may nest too deeply.
    pub(crate) fn try_walk<V: Visitor>(
        &self,
        visitor: &mut V,
        transitions: &mut Transitions<V::Op>,
        max_depth: usize,
    ) -> bool {
        transitions
            .run(&mut self.start(), self.lexemes.len(), visitor)
            .is_some_and(|depth| depth <= max_depth)
    }

    /// With `transitions`, it takes single steps only where recovery has made edits.
    pub(crate) fn walk<V: Visitor>(
        &self,
        visitor: &mut V,
        mut transitions: Option<&mut Transitions<V::Op>>,
    ) {
        let mut walk = self.start();
        loop {
            let next_edit = walk.edits.first().map_or(self.lexemes.len(), |edit| edit.lexeme);
            if let Some(transitions) = &mut transitions
                && walk.lexeme < next_edit
            {
                transitions
                    .run(&mut walk, next_edit, visitor)
                    .expect("a derivation is valid between its edits");
                if walk.edits.is_empty() {
                    return;
                }
            }
            visitor.arrive(walk.at, walk.lexeme);
            match self.textbook.symbol(walk.at) {
                Symbol::Return => walk.leave(
                    transitions.as_ref().map_or(&[], |transitions| &transitions.segments),
                    visitor,
                ),
                symbol @ Symbol::Reduce(..) => walk.run(symbol, visitor),
                Symbol::Accept if walk.edits.is_empty() => return,
                symbol => walk.step(symbol, visitor),
            }
        }
    }

    fn start(&self) -> Walk<'_> {
        Walk {
            derivation: self,
            at: 2 * self.entry as Position,
            returns: Vec::new(),
            segments: Vec::new(),
            lexeme: 0,
            choices: &self.choices,
            edits: &self.edits,
        }
    }
}

impl Walk<'_> {
    /// Applies the next edit if it is due, and otherwise does what the next token asks for.
    fn step(&mut self, symbol: Symbol, visitor: &mut impl Visitor) {
        let textbook = self.derivation.textbook;
        let edit = self.edits.first().filter(|edit| edit.lexeme == self.lexeme);
        match (edit.map(|edit| edit.kind), symbol) {
            (None, Symbol::Call(rule)) => {
                return self.call(rule, self.derivation.lexemes.tokens[self.lexeme], visitor);
            }
            (None, _) => return self.run(symbol, visitor),
            (Some(EditKind::Invent(token)), Symbol::Call(rule)) => {
                return self.call(rule, token, visitor);
            }
            (Some(EditKind::Invent(token)), _) => {
                visitor.invented(token);
                self.at += 1;
            }
            (Some(EditKind::GiveUp), Symbol::Call(rule))
                if textbook.rule(rule).can_be_dropped() =>
            {
                visitor.gave_up(rule);
                self.at += 1;
            }
            (Some(EditKind::GiveUp), Symbol::Call(rule)) => {
                self.enter(textbook.rule(rule).cheapest, visitor);
            }
            (Some(EditKind::Predict(production)), _) => self.enter(production, visitor),
            (Some(kind), _) => {
                visitor.edited(self.lexeme, kind);
                self.lexeme += usize::from(kind == EditKind::Skip);
            }
        }
        self.edits = &self.edits[1..];
    }

    fn call(&mut self, rule: RuleId, token: Token, visitor: &mut impl Visitor) {
        let pick = self.derivation.textbook.decide(rule, token);
        debug_assert!(!matches!(pick, Pick::Refuse), "a derivation is valid between its edits");
        let production = match pick {
            Pick::Take(production) => production,
            _ => *self.choices.split_off_first().expect("each such choice is recorded"),
        };
        self.enter(production, visitor);
    }

    fn enter(&mut self, production: ProductionId, visitor: &mut impl Visitor) {
        visitor.predict(production);
        self.returns.push(self.at + 1);
        self.at = self.derivation.textbook.start(production);
    }

    fn leave(&mut self, segments: &[Segment], visitor: &mut impl Visitor) {
        self.at = self.returns.pop().unwrap_or_else(|| {
            let top = self.segments.pop().expect("an entry point has a place to return to");
            let Segment { at, rest, .. } = segments[top as usize];
            if rest != NO_SEGMENT {
                self.segments.push(rest);
            }
            at
        });
        visitor.finished(self.at - 1, 0);
    }

    /// Runs a match or a reduction.
    fn run(&mut self, symbol: Symbol, visitor: &mut impl Visitor) {
        self.lexeme += usize::from(!matches!(symbol, Symbol::Reduce(..)));
        if let Some(op) = visitor.compile(symbol) {
            visitor.run(&op, self.lexeme);
        }
        if let Symbol::Reduce(_, over) = symbol {
            visitor.finished(self.at, over.into());
        }
        self.at += 1;
    }
}

impl WalkTables {
    /// Whether a lexeme only closes a line or block, and so must not stretch a span over the blank
    /// lines and comments before it.
    #[inline]
    pub(crate) fn is_closing(&self, lexeme: Lexeme) -> bool {
        self.indent.is_some_and(|indent| lexeme.start == lexeme.end && indent != lexeme.token)
    }
}
