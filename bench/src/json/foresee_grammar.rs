//! foresee's JSON grammar. It has its own file so that the `build` section can compile it alone.

/// Declares the grammar with the given options, and `parse` and `check` over it.
macro_rules! json_parser {
    ($($options:tt)*) => {
        use crate::json::value::{Value, number, unquote};

        foresee::grammar! {
            $($options)*
            // JSON allows less whitespace than foresee skips by default.
            #![keep_whitespace]
            pub grammar Json;

            skip r"[ \t\r\n]+";
            token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
            token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

            pub value -> Value<'input>
                ::= "null" => { Value::Null }
                  | "true" => { Value::Bool(true) }
                  | "false" => { Value::Bool(false) }
                  | text:NUMBER => { number(text) }
                  | text:STRING => { Value::String(unquote(text)) }
                  | "[" elements:separated(value, ",") "]" => { Value::Array(elements) }
                  | "{" members:separated(member, ",") "}" => { Value::Object(members) };

            member -> (&'input str, Value<'input>)
                ::= key:STRING ":" item:value => { (unquote(key), item) };
        }

        pub fn parse(text: &str) -> Option<Value<'_>> {
            Json::value().parse(text).ok()
        }

        pub fn check(text: &str) -> Option<()> {
            Json::value().check(text).ok()
        }
    };
}

pub(crate) use json_parser;
