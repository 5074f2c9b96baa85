//! Six grammars to learn from, each with a program in `bin/`, and what those programs share.

pub mod calc;
pub mod checker;
pub mod command;
pub mod encoding;
pub mod json;
pub mod jsonc;
pub mod lua;
pub mod template;

pub use foresee_python as python;
