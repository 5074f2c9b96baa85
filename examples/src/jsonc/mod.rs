//! A formatter for JSON with comments. It has no actions, and reads the tree through typed views.

mod format;
mod grammar;

pub use format::format;
pub use grammar::{Jsonc, JsoncRule, JsoncToken, ast};
