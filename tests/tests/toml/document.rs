//! A TOML document as it is written. Keys and scalars are checked but not decoded, so strings keep
//! their quotes.

#[derive(Debug, PartialEq)]
pub enum Line<'a> {
    Pair(Key<'a>, Value<'a>),
    Table(Key<'a>),
    ArrayTable(Key<'a>),
}

/// The parts between the dots.
pub type Key<'a> = Vec<&'a str>;

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    String(&'a str),
    Integer(&'a str),
    Float(&'a str),
    Boolean(bool),
    /// A date, a time, or both.
    DateTime(&'a str),
    Array(Vec<Value<'a>>),
    InlineTable(Vec<(Key<'a>, Value<'a>)>),
}
