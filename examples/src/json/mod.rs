//! JSON, as RFC 8259 defines it.

mod grammar;
mod stream;
mod value;

pub use grammar::{Json, JsonRule, JsonToken};
pub use stream::{StreamError, read_stream};
pub use value::{Value, unescape};
