//! A finished parse of any input, and the walk that replays it.

mod stretch;

use alloc::vec::Vec;
use core::ops::Range;

use crate::machine::tables::{
    Position, ProductionId, Reduction, RuleId, Symbol, Textbook, WalkTables,
};
use crate::machine::{GAVE_UP, Machine};
use crate::token::lexemes::Lexemes;
use crate::token::{Lexeme, Token};
use stretch::Replays;

/// A leftmost derivation of the input as recovery edited it. It is always complete.
pub(crate) struct Derivation {
    pub(crate) textbook: &'static Textbook,
    pub(crate) walk_tables: &'static WalkTables,
    pub(crate) entry: usize,
    /// Where the input starts, after any byte-order mark.
    pub(crate) origin: usize,
    /// The last is the end of input.
    pub(crate) lexemes: Lexemes,
    pub(crate) choices: Vec<ProductionId>,
    pub(crate) edits: Vec<Edit>,
    /// Runs of lexemes with no edit, in which only the choices that need later tokens are recorded.
    pub(crate) stretches: Vec<Range<usize>>,
    /// If nothing has checked it yet, how high the stack may get.
    pub(crate) guess: Option<usize>,
}

/// Something that recovery did before a lexeme, once this many choices had been made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edit {
    pub(crate) lexeme: usize,
    pub(crate) choices: usize,
    pub(crate) kind: EditKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EditKind {
    Skip,
    Invent(Token),
    /// The lexeme's line was read as if it had another indentation.
    Reindent,
    /// An index into the errors.
    Error(usize),
}

/// What follows a walk. Each match, reduction, made-up token and rule that is given up leaves one slot.
pub(crate) trait Visitor {
    /// Matches and reductions, in the form that it likes to run them in.
    type Op;

    /// Gives the op for a match or a reduction, unless it can make that a part of the one before.
    fn compile(&mut self, symbol: Symbol, before: Option<&mut Self::Op>) -> Option<Self::Op>;
    /// If the op matches, that is the lexeme before `next`.
    fn run(&mut self, op: &Self::Op, next: usize);
    fn invented(&mut self, token: Token);
    fn gave_up(&mut self, rule: RuleId);
    /// Any edit but `Invent`.
    fn edited(&mut self, _lexeme: usize, _kind: EditKind) {}
    /// Whether a reduction may be left out.
    fn ignores(_reduction: &Reduction) -> bool {
        false
    }
    /// This and the next are not called inside a stretch.
    fn predict(&mut self, _production: ProductionId) {}
    /// The call or reduction at `at` has left its slot, under `over` others.
    fn finished(&mut self, _at: Position, _over: usize) {}
}

/// Where a walk stands.
struct Walk<'a> {
    derivation: &'a Derivation,
    at: Position,
    stack: Vec<Position>,
    lexeme: usize,
    choices: usize,
}

impl Derivation {
    /// One with no edits and no stretches, from the choices that the machine has recorded.
    pub(crate) fn new(
        machine: Machine,
        walk_tables: &'static WalkTables,
        origin: usize,
        lexemes: Lexemes,
    ) -> Self {
        let Machine { textbook, entry, choices, .. } = machine;
        Self {
            textbook,
            walk_tables,
            entry,
            origin,
            lexemes,
            choices,
            edits: Vec::new(),
            stretches: Vec::new(),
            guess: None,
        }
    }

    /// That `lexemes` are valid, which only a walk can tell. The grammar must not search.
    pub(crate) fn guess(
        machine: Machine,
        walk_tables: &'static WalkTables,
        lexemes: Lexemes,
    ) -> Self {
        let (guess, stretches) =
            (Some(machine.max_depth.saturating_sub(1)), Vec::from([0..lexemes.len(); 1]));
        Self { guess, stretches, ..Self::new(machine, walk_tables, 0, lexemes) }
    }

    /// False if it was a wrong guess.
    pub(crate) fn walk(&self, visitor: &mut impl Visitor) -> bool {
        let at = 2 * self.entry as Position;
        let mut walk = Walk { derivation: self, at, stack: Vec::new(), lexeme: 0, choices: 0 };
        let (mut edits, mut stretches) = (&self.edits[..], self.stretches.iter().peekable());
        let mut replays = Replays::new();
        loop {
            if let Some(stretch) = stretches.next_if(|stretch| stretch.start == walk.lexeme)
                && replays.run(&mut walk, stretch.end, visitor).is_none()
            {
                return false;
            }
            let symbol = self.textbook.symbol(walk.at);
            while !matches!(symbol, Symbol::Reduce(..) | Symbol::Return)
                && let [edit, later @ ..] = edits
                && edit.lexeme == walk.lexeme
                && edit.choices <= walk.choices
                && !matches!(edit.kind, EditKind::Invent(_))
            {
                visitor.edited(walk.lexeme, edit.kind);
                walk.lexeme += usize::from(edit.kind == EditKind::Skip);
                edits = later;
            }
            walk.at += 1;
            match (symbol, edits) {
                (Symbol::Return | Symbol::Accept, _) => {
                    let Some(back) = walk.stack.pop() else { return true };
                    visitor.finished(back - 1, 0);
                    walk.at = back;
                }
                (Symbol::Call(rule), _) => walk.call(rule, visitor),
                (
                    Symbol::Match(_) | Symbol::Keep(..),
                    [Edit { lexeme, kind: EditKind::Invent(token), .. }, later @ ..],
                ) if *lexeme == walk.lexeme => {
                    visitor.invented(*token);
                    edits = later;
                }
                _ => walk.run(symbol, visitor),
            }
        }
    }
}

impl Walk<'_> {
    /// Takes the next recorded choice. `at` is after the call.
    fn call(&mut self, rule: RuleId, visitor: &mut impl Visitor) {
        let production = self.derivation.choices[self.choices];
        self.choices += 1;
        if production == GAVE_UP {
            return visitor.gave_up(rule);
        }
        visitor.predict(production);
        self.stack
            .push(core::mem::replace(&mut self.at, self.derivation.textbook.start(production)));
    }

    /// Runs a match or a reduction. `at` is after it.
    fn run(&mut self, symbol: Symbol, visitor: &mut impl Visitor) {
        self.lexeme += usize::from(!matches!(symbol, Symbol::Reduce(..)));
        if let Some(op) = visitor.compile(symbol, None) {
            visitor.run(&op, self.lexeme);
        }
        if let Symbol::Reduce(_, over) = symbol {
            visitor.finished(self.at - 1, over.into());
        }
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
