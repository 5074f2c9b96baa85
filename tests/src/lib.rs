//! What the tests share: random grammars, independent oracles, and a way to run an expansion
//! without compiling it.

pub mod loaded;
pub mod oracle;
pub mod random;
