//! Taking a symbol off the front of several alternatives, past the reductions that lie before it.

use super::{Factorer, is_action};
use crate::catalog::ReductionKind;
use crate::grammar::{Production, RuleKind, Symbol};

impl Factorer<'_> {
    /// How many slots a symbol consumes. Each leaves one.
    pub(super) fn consumes(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Token(_) => 0,
            Symbol::Rule(rule) => self.original.rules[rule].inherits,
            Symbol::Reduce { id, .. } => self.catalog.reductions[id].operands.len(),
        }
    }

    /// Moves the symbol at `index` ahead of the reductions before it, and returns the other symbols. None if
    /// it needs a slot that one of them makes, or if actions would change their order.
    fn hoisted(&self, symbols: &[Symbol], index: usize) -> Option<Vec<Symbol>> {
        let symbol = symbols[index];
        let (reach, acts) = match symbol {
            Symbol::Token(_) => (0, false),
            Symbol::Rule(rule) => (self.consumes(symbol), self.has_actions[rule]),
            Symbol::Reduce { over, .. } => {
                (over + self.consumes(symbol), is_action(self.catalog, symbol))
            }
        };
        // The elements of an open list would bury the values that the earlier reductions need.
        if let Symbol::Reduce { id, .. } = symbol
            && matches!(self.catalog.reductions[id].kind, ReductionKind::NewList)
            && index > 0
        {
            return None;
        }
        let passed = symbols[..index].iter().map(|&earlier| match earlier {
            Symbol::Reduce { id, over }
                if reach <= over && !(acts && is_action(self.catalog, earlier)) =>
            {
                Some(Symbol::Reduce { id, over: over + 1 - self.consumes(symbol) })
            }
            Symbol::Reduce { id, over } if reach <= over => {
                self.blocker.set(self.blocker.get().or(Some(id)));
                None
            }
            _ => None,
        });
        passed.chain(symbols[index + 1..].iter().copied().map(Some)).collect()
    }

    /// Whether two symbols can be shared. Two uses of one EBNF form can, although each has helpers of its
    /// own.
    pub(super) fn alike(&self, a: Symbol, b: Symbol) -> bool {
        let form = |symbol: Symbol| {
            let rule = &self.original.rules[symbol.rule()?];
            (matches!(rule.kind, RuleKind::Group | RuleKind::Form | RuleKind::Condition)
                && rule.inherits == 0)
                .then_some(&rule.text)
        };
        a == b || (form(a).is_some() && form(a) == form(b))
    }

    /// Takes a symbol that all the alternatives can start with off each of them.
    pub(super) fn take_common(&self, group: &mut [Production]) -> Option<Symbol> {
        // The length of a production's start: its leading reductions, and the first token or rule.
        let lead = |Production { symbols, .. }: &Production| {
            symbols.iter().position(|symbol| !symbol.is_reduce()).map_or(symbols.len(), |at| at + 1)
        };
        for &candidate in &group[0].symbols[..lead(&group[0])] {
            let mut chosen = candidate;
            let rests = group.iter().map(|production| {
                let index = production.symbols[..lead(production)]
                    .iter()
                    .position(|&symbol| self.alike(symbol, candidate))?;
                // Of two alike forms, the one that collects its value can serve for both.
                if production.symbols[index]
                    .rule()
                    .is_some_and(|rule| self.original.rules[rule].ty.is_some())
                {
                    chosen = production.symbols[index];
                }
                self.hoisted(&production.symbols, index)
            });
            if let Some(rests) = rests.collect::<Option<Vec<_>>>() {
                for (production, rest) in group.iter_mut().zip(rests) {
                    production.symbols = rest;
                }
                return Some(chosen);
            }
        }
        None
    }
}
