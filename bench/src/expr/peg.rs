//! rust-peg on bytes, with its own precedence climbing.

use std::cell::Cell;

use super::eval;

pub fn parse(text: &str) -> Option<i64> {
    language::program(text.as_bytes()).ok()
}

peg::parser! {
    // Every token takes the whitespace that follows it.
    grammar language() for [u8] {
        pub rule program() -> i64 = _ value:block() { value }

        // peg has no fold, and a repetition with values would allocate.
        rule block() -> i64
            = total:({ Cell::new(0) })
              (next:statement() { total.set(eval::sequence(total.get(), next)) })+
              { total.get() }

        rule statement() -> i64
            = "let" boundary() name:name() "=" _ value:expr() ";" _ { eval::assign(name, value) }
            / "print" boundary() value:expr() ";" _ { value }
            / "if" boundary() condition:expr() "then" boundary() then:block()
              "else" boundary() otherwise:block() "end" boundary()
              { eval::branch(condition, then, otherwise) }

        rule expr() -> i64 = precedence! {
            a:(@) "==" _ b:@ { (a == b).into() }
            a:(@) "<" _ b:@ { (a < b).into() }
            --
            a:(@) "|" _ b:@ { a | b }
            a:(@) "^" _ b:@ { a ^ b }
            --
            a:(@) "+" _ b:@ { a.wrapping_add(b) }
            a:(@) "-" _ b:@ { a.wrapping_sub(b) }
            --
            a:(@) "*" _ b:@ { a.wrapping_mul(b) }
            a:(@) "&" _ b:@ { a & b }
            --
            "-" _ a:(@) { a.wrapping_neg() }
            "!" _ a:(@) { !a }
            --
            name:name() { eval::variable(name) }
            digits:$([b'0'..=b'9']+) _ { eval::number(digits) }
            "(" _ value:expr() ")" _ { value }
        }

        rule name() -> &'input [u8]
            = word:$([b'a'..=b'z' | b'A'..=b'Z' | b'_'] word_byte()*) _
              {? if eval::is_keyword(word) { Err("name") } else { Ok(word) } }

        rule boundary() = !word_byte() _

        rule word_byte() = [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_']

        rule _ = [b' ' | b'\t' | b'\r' | b'\n']*
    }
}
