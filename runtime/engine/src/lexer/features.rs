//! Which optional machinery a grammar needs. These are constants where the runtime inlines, so the
//! rest costs no time and no bytes.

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
    /// Many states look at one token, as the levels of an operator rule do.
    pub rereads: bool,
    pub has_soft_keywords: bool,
    pub has_scanners: bool,
    pub twins: Twins,
}

pub trait HasFeatures {
    fn features() -> Features;
}
