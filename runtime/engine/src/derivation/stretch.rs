//! Walking a stretch of valid input by leaps.

use alloc::vec::Vec;

use super::{Derivation, Visitor, Walk};
use crate::machine::leap::{Event, Landing, leap};
use crate::machine::memo::Memo;
use crate::machine::tables::{AT_END, Pick, Position, Symbol};
use crate::token::{Slice, Token};

#[derive(Clone, Copy, Default)]
struct Replay {
    ops: Slice,
    backs: Slice,
    landing: Landing,
    matches: bool,
}

pub(super) struct Replays<V: Visitor> {
    known: Memo<Replay>,
    ops: Vec<V::Op>,
    backs: Vec<Position>,
    symbols: Vec<Symbol>,
}

impl<V: Visitor> Replays<V> {
    pub(super) fn new() -> Self {
        Self { known: Memo::new(), ops: Vec::new(), backs: Vec::new(), symbols: Vec::new() }
    }

    /// Walks until the lexemes before `end` are matched. Only a guess can fail.
    pub(super) fn run(&mut self, walk: &mut Walk<'_>, end: usize, visitor: &mut V) -> Option<()> {
        let derivation = walk.derivation;
        let (tokens, most) =
            (&derivation.lexemes.tokens[..end], derivation.guess.unwrap_or(usize::MAX));
        let (mut at, mut lexeme, mut stack) =
            (walk.at, walk.lexeme, core::mem::take(&mut walk.stack));
        while let Some(&token) = tokens.get(lexeme) {
            let Some(leap) = self.known.get((at, token.into())) else {
                self.learn(derivation, (at, token), visitor);
                continue;
            };
            for op in leap.ops.of(&self.ops) {
                visitor.run(op, lexeme + usize::from(leap.matches));
            }
            lexeme += usize::from(leap.matches);
            for &back in leap.backs.of(&self.backs) {
                stack.push(back);
                (stack.len() < most).then_some(())?;
            }
            at = if let Landing::At(next) = leap.landing {
                next
            } else if leap.landing == Landing::Return {
                stack.pop()?
            } else if let Landing::Undecided(call) = leap.landing {
                stack.push(call + 1);
                (stack.len() < most).then_some(())?;
                walk.choose(call, &tokens[lexeme..])?
            } else {
                (leap.landing == Landing::Accept).then_some(())?;
                lexeme = end;
                AT_END
            };
        }
        (walk.at, walk.lexeme, walk.stack) = (at, lexeme, stack);
        Some(())
    }

    #[cold]
    #[inline(never)]
    fn learn(&mut self, derivation: &Derivation, key: (Position, Token), visitor: &mut V) {
        let Derivation { textbook, walk_tables, .. } = derivation;
        let is_idle = |symbol: Symbol| matches!(symbol, Symbol::Reduce(id, _) if V::ignores(&walk_tables.reductions[id as usize]));
        let (first_op, first_back) = (self.ops.len(), self.backs.len());
        self.symbols.clear();
        let landing = leap(textbook, key, &mut self.backs, |step| match step {
            Event::Run(symbol) if !is_idle(symbol) => self.symbols.push(symbol),
            _ => {}
        });
        // A call with nothing after it needs no return.
        let only_returns = |back: &mut Position| {
            let mut rest =
                textbook.symbols[*back as usize..].iter().filter(|&&symbol| !is_idle(symbol));
            matches!(rest.next(), Some(Symbol::Return))
        };
        self.backs.extract_if(first_back.., only_returns).for_each(drop);
        for &symbol in &self.symbols {
            let last = self.ops[first_op..].last_mut();
            let op = visitor.compile(symbol, last);
            self.ops.extend(op);
        }
        let leap = Replay {
            ops: Slice(first_op as u32, self.ops.len() as u32),
            backs: Slice(first_back as u32, self.backs.len() as u32),
            landing,
            matches: self.symbols.iter().any(|symbol| !matches!(symbol, Symbol::Reduce(..))),
        };
        self.known.insert((key.0, key.1.into()), leap);
    }
}

impl Walk<'_> {
    /// Where the production starts that is taken at a choice that needs later tokens.
    #[inline(never)]
    fn choose(&mut self, call: Position, tokens: &[Token]) -> Option<Position> {
        let Derivation { textbook, choices, guess, .. } = self.derivation;
        if guess.is_some() {
            let Pick::Take(production) = textbook.peek(call, tokens)? else { return None };
            return Some(textbook.start(production));
        }
        self.choices += 1;
        Some(textbook.start(choices[self.choices - 1]))
    }
}
