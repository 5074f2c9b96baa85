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
    /// Runs of places, each counted from the first place of its alternative.
    pub successors: &'static [u16],
    pub types: &'static [ViewType],
    pub members: &'static [Member],
}

#[derive(Debug)]
pub enum ViewRule {
    Typed(ViewId),
    /// Holds the labels for which it is sure to have a child, each with the flags in force around it.
    Inline(Slice),
}

#[derive(Debug)]
pub struct Alternative {
    pub places: Slice,
    /// The places that its first child can fill, best first. It is only there if the kind of a child does
    /// not tell its fields, as in `left:expr "+" right:expr`.
    pub first: Option<Slice>,
    /// None for a lone token or rule in an enum.
    pub structure: Option<ViewId>,
    /// Its number in its rule's enum.
    pub variant: u16,
    /// A bit for each field, modulo 64, to which one of its rules may belong, and the same for its tokens.
    pub rule_fields: u64,
    pub token_fields: u64,
}

#[derive(Debug)]
pub struct Place {
    pub filler: Filler,
    pub labels: Slice,
    /// The field that it has unless an inline rule around it has a label.
    pub unlabelled: Option<Field>,
    /// For an inline rule, `LABELLED` if it has any label. Otherwise, the flag of the labels that reach it
    /// from around its rule: `TO_NAMES`, `TO_LITERALS`, or none for a list's separator.
    pub flag: u8,
    /// As [`Alternative::first`], for the next child.
    pub next: Slice,
    pub can_be_last: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filler {
    Token(Token),
    Rule(RuleId),
}

/// A field, and `TO_NAMES` or `TO_LITERALS` for what it goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub Field, pub u8);

/// What `Debug` prints of a struct or an enum.
#[derive(Debug)]
pub struct ViewType {
    pub name: &'static str,
    pub is_enum: bool,
    pub members: Slice,
}

/// An accessor or a variant, with the view that it gives, unless that is a leaf or a mixture.
#[derive(Debug)]
pub struct Member(pub &'static str, pub Option<ViewId>, pub Field, pub Occurs);

#[derive(Clone, Copy, Debug)]
pub enum Occurs {
    Once,
    AtMostOnce,
    Often,
}
