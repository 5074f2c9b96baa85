//! The stacks of the DFA's threads, as linked lists of cells. Each distinct list is stored once, so a
//! stored stack is a number, and equal stacks have equal numbers.

use alloc::vec::Vec;

use crate::machine::memo::{Interner, Memo, mix};
use crate::machine::tables::{Position, RuleId, Symbol, Textbook};
use crate::token::{END, Token};

/// An index into the cells.
pub(super) type StackId = u32;
/// Ties the threads of a state to their entries in the layer below: twice the thread's index at the split,
/// plus one if its entries hold no symbols.
pub(super) type Label = u16;

/// A stack that holds nothing but `Exit(0)`.
pub(super) const EMPTY: StackId = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Item {
    /// The symbols of a production from this position on, of which there may be none.
    Rest(Position),
    /// Like `Rest`, where a rule as written ends with the production. A stack's depth is the number of these.
    RestOfRule(Position),
    /// Symbols that a split has cut off their production, so that equal ones are shared.
    Match(Token),
    Call(RuleId),
    /// The bottom of a stack. The stack goes on in those entries of the layer below that have this label.
    Exit(Label),
    /// The top of an entry of a layer.
    Entry(Label),
    /// On top of a thread that took a production before its lookahead table had seen enough tokens. The
    /// thread is dropped if the table decides otherwise. Holds an index into the closure's guards.
    Guard(u32),
}

/// A stack whose top need not be stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stack {
    pub(super) item: Item,
    pub(super) below: StackId,
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) stack: Stack,
    /// This and the fields after it describe the whole stack from this cell down.
    pub(super) depth: u32,
    /// A hash of the symbols that are not optional, however they are grouped into items.
    pub(super) shape_hash: u32,
    /// How many cells cannot be empty, saturating.
    pub(super) required: u16,
    pub(super) label: Label,
}

pub(super) struct Stacks {
    pub(super) textbook: &'static Textbook,
    cells: Vec<Cell>,
    numbers: Interner,
    /// The results of `skip`.
    skips: Memo<StackId>,
}

impl Item {
    /// A different number for each item.
    pub(super) fn code(self) -> u32 {
        match self {
            Self::Rest(at) => at << 3,
            Self::RestOfRule(at) => at << 3 | 1,
            Self::Match(token) => u32::from(token) << 3 | 2,
            Self::Call(rule) => u32::from(rule) << 3 | 3,
            Self::Exit(label) => u32::from(label) << 3 | 4,
            Self::Entry(label) => u32::from(label) << 3 | 5,
            Self::Guard(guard) => guard << 3 | 6,
        }
    }

    /// For a result of [`Stacks::first`]: whether it is the end of a production.
    pub(super) fn is_rest(self) -> bool {
        matches!(self, Self::Rest(_) | Self::RestOfRule(_))
    }
}

impl Stacks {
    pub(super) fn new(textbook: &'static Textbook) -> Self {
        let mut stacks =
            Self { textbook, cells: Vec::new(), numbers: Interner::new(), skips: Memo::new() };
        stacks.push(Item::Exit(0), EMPTY);
        stacks
    }

    #[inline]
    pub(super) fn cell(&self, id: StackId) -> Cell {
        self.cells[id as usize]
    }

    #[inline]
    pub(super) fn get(&self, id: StackId) -> Stack {
        self.cells[id as usize].stack
    }

    /// What remains of a production from `at` on.
    pub(super) fn rest(&self, at: Position, ends_rule: bool, below: StackId) -> Stack {
        let at = self.textbook.skip_reductions(at);
        Stack { item: if ends_rule { Item::RestOfRule(at) } else { Item::Rest(at) }, below }
    }

    /// The symbol on top as an item of its own, or else the item on top.
    #[inline]
    pub(super) fn first(&self, stack: Stack) -> Item {
        let (Item::Rest(at) | Item::RestOfRule(at)) = stack.item else { return stack.item };
        match self.textbook.symbol(at) {
            Symbol::Match(token) | Symbol::Keep(token, _) => Item::Match(token),
            Symbol::Call(rule) => Item::Call(rule),
            Symbol::Accept => Item::Match(END),
            Symbol::Reduce(..) | Symbol::Return => stack.item,
        }
    }

    /// The stack without the item that [`first`](Self::first) returns.
    #[inline]
    pub(super) fn pop(&self, stack: Stack) -> Stack {
        match stack.item {
            Item::Rest(at) | Item::RestOfRule(at)
                if !matches!(self.textbook.symbol(at), Symbol::Return | Symbol::Accept) =>
            {
                self.rest(at + 1, stack.item == Item::RestOfRule(at), stack.below)
            }
            _ => self.get(stack.below),
        }
    }

    /// Drops the productions that are finished.
    #[inline]
    pub(super) fn drop_finished(&self, mut stack: Stack) -> Stack {
        while self.first(stack).is_rest() {
            stack = self.get(stack.below);
        }
        stack
    }

    /// The stack after each pop, down to its exit.
    pub(super) fn walk(&self, stack: Stack) -> impl Iterator<Item = Stack> {
        let all = core::iter::successors(Some(stack), |&stack| Some(self.pop(stack)));
        all.take_while(|stack| !matches!(stack.item, Item::Exit(_)))
    }

    /// The items of the cells from the top down, without the exit.
    pub(super) fn items(&self, id: StackId) -> impl Iterator<Item = Item> {
        let all = core::iter::successors(Some(self.get(id)), |stack| Some(self.get(stack.below)));
        all.map(|stack| stack.item).take_while(|item| !matches!(item, Item::Exit(_)))
    }

    pub(super) fn push(&mut self, item: Item, below: StackId) -> StackId {
        self.store(Stack { item, below })
    }

    pub(super) fn store(&mut self, stack: Stack) -> StackId {
        let (hash, new) =
            (mix(mix(0, stack.below), stack.item.code()), self.cells.len() as StackId);
        let id = self.numbers.number(hash, new, |id| self.cells[id as usize].stack == stack);
        if id == new {
            self.cells.push(self.new_cell(stack));
        }
        id
    }

    /// Puts some items, of which the first goes on top, on a stack.
    pub(super) fn extend(&mut self, items: &[Item], below: StackId) -> StackId {
        items.iter().rev().fold(below, |below, &item| self.push(item, below))
    }

    /// Pops symbols for as long as they are among `passed`. Results are cached, so that doing this at each
    /// level of a deep stack takes linear time in all.
    pub(super) fn skip(&mut self, mut stack: Stack, passed: &[Item]) -> Stack {
        if !passed.contains(&self.first(stack)) {
            return stack;
        }
        let (list, mut dropped) = (self.extend(passed, EMPTY), Vec::new());
        while passed.contains(&self.first(stack)) {
            let id = self.store(stack);
            stack = self.skips.get((id, list)).map(|end| self.get(end)).unwrap_or_else(|| {
                dropped.push(id);
                self.drop_finished(self.pop(stack))
            });
        }
        let end = self.store(stack);
        for start in dropped {
            self.skips.insert((start, list), end);
        }
        stack
    }

    /// Whether `narrow` is `wide` without some optional symbols, so that `wide` can match all that
    /// `narrow` can.
    pub(super) fn covers(&self, mut wide: Stack, mut narrow: Stack, work: &mut usize) -> bool {
        loop {
            (wide, narrow) = (self.drop_finished(wide), self.drop_finished(narrow));
            if wide == narrow {
                return true;
            }
            *work += 1;
            if self.first(wide) == self.first(narrow) {
                narrow = self.pop(narrow);
            } else if !self.is_optional(self.first(wide)) {
                return false;
            }
            wide = self.pop(wide);
        }
    }

    pub(super) fn is_required(&self, item: Item) -> bool {
        match item {
            Item::Call(rule) => !self.textbook.rule(rule).nullable,
            _ => matches!(item, Item::Match(_)),
        }
    }

    pub(super) fn is_optional(&self, item: Item) -> bool {
        matches!(item, Item::Call(rule) if self.textbook.rule(rule).optional)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + self.numbers.bytes() + self.skips.bytes()
    }

    fn new_cell(&self, stack: Stack) -> Cell {
        if let Item::Exit(label) = stack.item {
            return Cell { stack, depth: 0, shape_hash: label.into(), required: 0, label };
        }
        let (mut cell, mut is_required) = (Cell { stack, ..self.cell(stack.below) }, false);
        for own in self.walk(Stack { below: EMPTY, ..stack }) {
            let item = self.first(own);
            is_required |= self.is_required(item);
            if !item.is_rest() && !self.is_optional(item) {
                cell.shape_hash = cell.shape_hash.wrapping_add((mix(1, item.code()) >> 32) as u32);
            }
        }
        cell.depth += u32::from(matches!(stack.item, Item::RestOfRule(_)));
        cell.required = cell.required.saturating_add(is_required.into());
        cell
    }
}
