//! The sizes past which the macro stops with an error. The manual's page on limits lists them.

/// Rules as written, counting each use of a rule with parameters.
pub(crate) const RULES: usize = 5_000;
/// Rules after EBNF forms and attributes have been expanded.
pub(crate) const EXPANDED_RULES: usize = 30_000;
pub(crate) const TOKENS: usize = 2_000;
/// Groups, options, repetitions and arguments inside one another.
pub(crate) const NESTING: usize = 64;
/// Items in one alternative.
pub(crate) const ITEMS: usize = 1_000;
/// Rust tokens in one type.
pub(crate) const TYPE_TOKENS: usize = 256;
pub(crate) const LOOKAHEAD: usize = crate::format::MAX_LOOKAHEAD;
/// Precedence levels in one rule.
pub(crate) const LEVELS: usize = 64;
/// Productions used to derive the empty text from one rule.
pub(crate) const EMPTY_DERIVATION: usize = 100_000;
/// Alternatives, and the tokens and rules in them, in a typed grammar.
pub(crate) const TYPED_PLACES: usize = 60_000;
pub(crate) const REGEX_STATES: usize = 100_000;
pub(crate) const LEXER_STATES: usize = 10_000;
pub(crate) const TABLE_STATES: usize = 32_000;
pub(crate) const TABLE_CELLS: usize = 65_000;
