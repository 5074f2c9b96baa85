//! rust-peg, with the commonest alternatives first.

use super::value::{self, Value};

pub fn parse(text: &str) -> Option<Value<'_>> {
    json::document(text).ok()
}

peg::parser! {
    grammar json() for str {
        pub rule document() -> Value<'input> = _ value:value() _ { value }

        rule value() -> Value<'input>
            = text:string() { Value::String(text) }
            / text:$(number()) { value::number(text) }
            / "{" _ members:member() ** comma() _ "}" { Value::Object(members) }
            / "[" _ elements:value() ** comma() _ "]" { Value::Array(elements) }
            / "null" { Value::Null }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }

        rule member() -> (&'input str, Value<'input>)
            = key:string() _ ":" _ value:value() { (key, value) }

        rule number()
            = "-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." ['0'..='9']+)?
              (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?

        rule string() -> &'input str
            = "\"" text:$(([^ '"' | '\\' | '\0'..='\x1f'] / "\\" escape())*) "\"" { text }

        rule escape()
            = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't']
            / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>

        rule comma() = _ "," _

        rule _ = [' ' | '\t' | '\r' | '\n']*
    }
}
