//! The syntax of Lua 5.4.

pub mod ast;
mod grammar;
pub mod lexical;
mod outline;

pub use grammar::{Lua, LuaRule, LuaToken};
pub use outline::Outline;
