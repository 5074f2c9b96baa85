//! A finished parse of any input, and the walk that replays it.

use alloc::vec::Vec;

use crate::machine::GAVE_UP;
use crate::syntax::{Position, ProductionId, RuleId, StackId, Symbol, Syntax};
use crate::token::{Lexeme, Token};

/// A leftmost derivation of the input as recovery edited it. It is always complete.
pub(crate) struct Derivation {
    pub(crate) syntax: &'static Syntax,
    pub(crate) entry: usize,
    /// Where the input starts, after any byte-order mark.
    pub(crate) origin: usize,
    /// The token that opens a block, if the grammar has a layout.
    pub(crate) indent: Option<Token>,
    pub(crate) lexemes: Vec<Lexeme>,
    pub(crate) choices: Vec<ProductionId>,
    pub(crate) edits: Vec<Edit>,
}

/// Something that recovery did before a lexeme, once this many choices had been made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edit {
    pub(crate) lexeme: usize,
    pub(crate) choices: usize,
    pub(crate) kind: EditKind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum EditKind {
    Skip,
    Invent(Token),
    /// An index into the errors.
    Error(usize),
}

/// One step of the walk. `Match`, `Invent`, `GiveUp` and `Reduce` each leave one slot.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    Predict(ProductionId),
    /// A lexeme, and if its value is kept, as which token and on which stack.
    Match(usize, Option<(Token, StackId)>),
    Invent(Token),
    GiveUp(RuleId),
    /// A reduction, and how many later slots lie over its own.
    Reduce(u32, usize),
    Skip(usize),
    Error(usize),
}

impl Derivation {
    /// Whether a lexeme only closes a line or block, and so must not stretch a span over the blank
    /// lines and comments before it.
    pub(crate) fn is_closing(&self, lexeme: Lexeme) -> bool {
        lexeme.start == lexeme.end && self.indent.is_some_and(|indent| indent != lexeme.token)
    }

    pub(crate) fn walk(&self, mut visit: impl FnMut(Event)) {
        let (mut at, mut stack) = (2 * self.entry as Position, Vec::new());
        let (mut lexeme, mut choices) = (0, 0);
        let (mut edits, has_edits) = (self.edits.iter().peekable(), !self.edits.is_empty());
        loop {
            let symbol = self.syntax.symbol(at);
            at += 1;
            if has_edits && !matches!(symbol, Symbol::Reduce(..) | Symbol::Return) {
                while let Some(edit) = edits.next_if(|edit| {
                    edit.lexeme == lexeme
                        && edit.choices <= choices
                        && !matches!(edit.kind, EditKind::Invent(_))
                }) {
                    if let EditKind::Error(index) = edit.kind {
                        visit(Event::Error(index));
                    } else {
                        visit(Event::Skip(lexeme));
                        lexeme += 1;
                    }
                }
            }
            match symbol {
                Symbol::Match(token) | Symbol::Keep(token, _) => {
                    if has_edits
                        && let Some(edit) = edits.next_if(|edit| edit.lexeme == lexeme)
                        && let EditKind::Invent(invented) = edit.kind
                    {
                        visit(Event::Invent(invented));
                    } else {
                        let kept = if let Symbol::Keep(_, stack) = symbol {
                            Some((token, stack))
                        } else {
                            None
                        };
                        visit(Event::Match(lexeme, kept));
                        lexeme += 1;
                    }
                }
                Symbol::Call(rule) => {
                    let production = self.choices[choices];
                    choices += 1;
                    if production == GAVE_UP {
                        visit(Event::GiveUp(rule));
                    } else {
                        visit(Event::Predict(production));
                        stack.push(core::mem::replace(&mut at, self.syntax.start(production)));
                    }
                }
                Symbol::Reduce(id, over) => visit(Event::Reduce(id, usize::from(over))),
                Symbol::Return | Symbol::Accept => match stack.pop() {
                    Some(back) => at = back,
                    None => return,
                },
            }
        }
    }
}
