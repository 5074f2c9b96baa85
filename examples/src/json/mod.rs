//! JSON, as RFC 8259 defines it.

mod grammar;
mod value;

pub use grammar::{Json, JsonRule, JsonToken};
pub use value::{Value, unescape};
