//! An alternative as typed views see it: its tokens and rules, their order, and their labels.

use std::ops::Range;

use proc_macro2::Ident;

use crate::grammar::Symbol;
use crate::ids::{ReductionId, RuleId};

pub(crate) struct Shape {
    pub(crate) rule: RuleId,
    /// Its index among the rule's alternatives.
    pub(crate) alternative: usize,
    /// The reduction that ends the alternative.
    pub(crate) reduction: ReductionId,
    pub(crate) pattern: Pattern,
    /// In the order in which they are written.
    pub(crate) places: Vec<Occurrence>,
    /// Each label, or None for `_`, with the places of the item that it labels.
    pub(crate) labels: Vec<(Option<Ident>, Range<usize>)>,
}

/// A place: one occurrence of a token or a written rule in an alternative.
pub(crate) struct Occurrence {
    pub(crate) symbol: Symbol,
    /// None if it is written as a literal.
    pub(crate) name: Option<String>,
    /// Whether it is the whole separator of a list.
    pub(crate) is_separator: bool,
}

/// A regular expression over the places of an alternative.
pub(crate) enum Pattern {
    /// An index into the places.
    Place(usize),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    /// At least one element. The separator may be an empty sequence.
    List {
        element: Box<Pattern>,
        separator: Box<Pattern>,
        trailing: bool,
    },
}

impl Pattern {
    pub(crate) const EMPTY: Self = Self::Sequence(Vec::new());

    pub(crate) fn optional(self) -> Self {
        Self::Choice(vec![self, Self::EMPTY])
    }
}
