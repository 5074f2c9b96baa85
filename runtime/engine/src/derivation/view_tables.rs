//! What a grammar with `#![typed]` adds to its tables.
//!
//! A *place* is one token or rule as it stands in an alternative. A *field* is the number of an
//! accessor's name. Each child of a node fills one place, and the place says which fields it belongs to.

use crate::machine::tables::RuleId;
use crate::token::{Slice, Token};

pub type Field = u16;
/// An index into [`ViewTables::types`].
pub type ViewId = u16;
/// An index into [`ViewTables::alternatives`]. Number 0 is for a rule that recovery gave up.
pub type AlternativeId = u16;

#[derive(Debug)]
pub struct ViewTables {
    /// For each reduction that makes a node, its alternative.
    pub reductions: &'static [AlternativeId],
    pub rules: &'static [ViewRule],
    pub alternatives: &'static [Alternative],
    pub places: &'static [Place],
    pub labels: &'static [Label],
    /// The lists in [`Alternative::first`] and [`Place::next`]. Each entry is an index among the places of its
    /// own alternative.
    pub successors: &'static [u16],
    pub types: &'static [ViewType],
    pub members: &'static [Member],
}

#[derive(Debug)]
pub enum ViewRule {
    Typed(ViewId),
    /// The rule's children count as its parent's. The slice lists the labels for which it is sure to have a
    /// child, each with the flags that the places around the rule must pass down for that.
    Inline(Slice),
}

#[derive(Debug)]
pub struct Alternative {
    pub places: Slice,
    /// The places that the first child can fill, in the order in which they win. None if the kind of each
    /// child tells its fields, which it does not in `left:expr "+" right:expr`.
    pub first: Option<Slice>,
    /// The struct that views this alternative. None for a lone token or rule in an enum.
    pub structure: Option<ViewId>,
    /// The number of its variant in its rule's enum.
    pub variant: u16,
    /// Bit `field % 64` is set if a child node, or a child token, may belong to that field. An accessor
    /// passes over the children that cannot.
    pub rule_fields: u64,
    pub token_fields: u64,
}

#[derive(Debug)]
pub struct Place {
    pub filler: Filler,
    pub labels: Slice,
    /// The field named after the rule or token. It does not apply if an inline rule around this place has a label.
    pub unlabelled: Option<Field>,
    /// For an inline rule, `LABELLED` if it has any label. Otherwise, the flag of the labels that reach it
    /// from around its rule: `TO_NAMES`, `TO_LITERALS`, or none for a list's separator.
    pub flag: u8,
    /// The places that the next child can fill, in the order in which they win.
    pub next: Slice,
    pub can_be_last: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filler {
    Token(Token),
    Rule(RuleId),
}

/// A field, and whether its label applies to the names (`TO_NAMES`) or the literals (`TO_LITERALS`) under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub Field, pub u8);

/// What `Debug` prints of a struct or an enum.
#[derive(Debug)]
pub struct ViewType {
    pub name: &'static str,
    pub is_enum: bool,
    pub members: Slice,
}

/// An accessor or a variant: its name, the view that it gives (None for a `Leaf` or a `Child`), its field
/// and how often it occurs.
#[derive(Debug)]
pub struct Member(pub &'static str, pub Option<ViewId>, pub Field, pub Occurs);

#[derive(Clone, Copy, Debug)]
pub enum Occurs {
    Once,
    AtMostOnce,
    Often,
}
