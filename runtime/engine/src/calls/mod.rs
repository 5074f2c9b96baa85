//! What users call: `Parser`, with its methods for text and for `extern` tokens, and the lexer on its own.

pub(crate) mod external;
pub(crate) mod parser;
mod prefix;
mod quiet;
mod shadow;
mod text;
pub(crate) mod tokens;
