use std::borrow::Cow;

use foresee::grammar;

use super::{Value, unescape};

grammar! {
    // JSON allows only four characters of whitespace.
    #![keep_whitespace]

    /// A JSON text.
    pub grammar Json;

    skip r"[ \t\r\n]+";
    #[label("a string")]
    token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    #[label("a number")]
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    #[label("a value")]
    pub value -> Value<'input>
        ::= "null"                                => { Value::Null }
          | "true"                                => { Value::Bool(true) }
          | "false"                               => { Value::Bool(false) }
          | text:NUMBER                           =>? { text.parse().map(Value::Number) }
          | text:string                           => { Value::String(text) }
          | "[" items:separated(value, ",") "]"   => { Value::Array(items) }
          | "{" items:separated(member, ",") "}"  => { Value::Object(items) };

    member -> (Cow<'input, str>, Value<'input>) ::= string ":" value;

    string -> Cow<'input, str> ::= text:STRING => { unescape(&text[1..text.len() - 1]) };
}
