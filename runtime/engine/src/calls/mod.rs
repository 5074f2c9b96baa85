//! What users call: a parser's handle, its methods for text and for their own tokens, and the lexer alone.

pub(crate) mod external;
mod follower;
pub(crate) mod parser;
mod prefix;
mod quiet;
mod text;
pub(crate) mod tokens;
