//! Slow and plain ways to the right answer. None shares any code with foresee.

pub mod bnf;
pub mod climbing;
pub mod derivation;
pub mod earley;
mod layout;
pub mod lexer;
mod preference;
pub mod reader;
pub mod sets;
pub mod views;
pub mod writer;
