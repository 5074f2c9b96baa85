//! Which optional parts of the runtime a grammar needs. The flags are constants once the runtime is inlined,
//! so the other parts cost no time and no code.

use crate::format::Twins;

#[derive(Clone, Copy, Debug)]
pub struct Features {
    /// The lexer reads only the tokens that can come next.
    pub is_contextual: bool,
    /// Some token or choice depends on the rules that are open around the current one.
    pub needs_stack: bool,
    pub has_layout: bool,
    /// The lexer can read far past the end of a token before it knows the end.
    pub overshoots: bool,
    /// Many parser states in a row look at the same token, as the levels of an operator rule do. The cursor
    /// then keeps that token instead of reading it again.
    pub rereads: bool,
    pub has_soft_keywords: bool,
    /// A `nonassoc` operator or a condition can refuse a token.
    pub has_refusals: bool,
    pub has_scanners: bool,
    /// Some text starts a token without being that token, as half a string, operator or keyword does. Also
    /// set for a layout and for a contextual grammar.
    pub has_partial_tokens: bool,
    pub twins: Twins,
}

pub trait HasFeatures {
    fn features() -> Features;
}
