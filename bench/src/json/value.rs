//! The value that every JSON parser builds.

#[derive(Clone, Debug, PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    Number(f64),
    /// Without its quotes. Escapes are checked but not decoded.
    String(&'a str),
    Array(Vec<Value<'a>>),
    Object(Vec<(&'a str, Value<'a>)>),
}

#[inline]
pub fn number(text: &str) -> Value<'_> {
    Value::Number(text.parse().expect("every JSON number is a Rust float"))
}

#[inline]
pub fn unquote(text: &str) -> &str {
    &text[1..text.len() - 1]
}
