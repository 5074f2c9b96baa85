//! Positions in the symbols of the textbook tables, by which a parser tells its guide where it is.

use super::plan::Dot;
use crate::analysed::Analysed;
use crate::grammar::{RuleId, Symbol};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::index::IdVec;

/// Where the first entry point waits for the end of input.
pub(crate) const AT_END: usize = crate::format::AT_END as usize;

/// The textbook tables hold two symbols for each entry point, then each production with one symbol
/// for its end, and then `extra`.
pub(crate) struct Positions {
    /// Where each production starts.
    pub(crate) productions: IdVec<RuleId, Vec<usize>>,
    /// Where each rule is a sequence by itself. Empty unless a recursive-descent parser has a guide.
    pub(crate) choices: IdVec<RuleId, usize>,
    /// Sequences of symbols that are not productions, each ended by a `None`.
    pub(crate) extra: Vec<Option<Symbol>>,
    first_extra: usize,
}

impl Positions {
    pub(super) fn new(analysed: &Analysed) -> Self {
        let mut next = 2 * analysed.running.entries.len();
        let mut place = |length: usize| {
            next += length + 1;
            next - length - 1
        };
        let productions = (analysed.running.rules.iter())
            .map(|rule| {
                rule.productions.iter().map(|production| place(production.symbols.len())).into_vec()
            })
            .collect();
        Self { productions, choices: IdVec::default(), extra: Vec::new(), first_extra: next }
    }

    pub(crate) fn of(&self, dot: Dot) -> usize {
        self.productions[dot.rule][dot.production] + dot.index
    }

    /// Adds a sequence to `extra`, and gives its position.
    pub(super) fn add(&mut self, symbols: impl IntoIterator<Item = Symbol>) -> usize {
        let start = self.first_extra + self.extra.len();
        self.extra.push_all(symbols.into_iter().map(Some).chain([None]));
        start
    }
}
