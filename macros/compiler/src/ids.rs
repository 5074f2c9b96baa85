//! The indices through which a grammar and its catalog refer to each other.

use crate::util::index::id;

id! {
    /// A rule of a grammar. Transforms add rules, but never renumber them.
    RuleId
}
id! {
    /// A type of value. Each has a stack of its own.
    TypeId
}
id! {
    /// A reduction in the catalog.
    ReductionId
}
id! {
    /// A site in the catalog: an alternative as written, or a part of one.
    SiteId
}
