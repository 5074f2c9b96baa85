//! The `expr` section: a small language, evaluated as it is parsed.
//!
//! ```text
//! block     ::= statement+
//! statement ::= "let" NAME "=" expr ";" | "print" expr ";"
//!             | "if" expr "then" block "else" block "end"
//! expr      ::= expr INFIX expr | PREFIX expr | NUMBER | NAME | "(" expr ")"
//! ```
//!
//! From loosest to tightest the operators are `== <`, `| ^`, `+ -`, `* &`, and the prefixes `- !`.
//! Infix operators group to the left. There is no division, whose cost would hide the parser's.

mod chumsky;
mod eval;
mod foresee;
pub mod inputs;
mod lalrpop;
mod logos;
mod peg;
mod pest;
mod winnow;

use crate::Result;
use crate::harness::contender::Contender;
use crate::harness::race::{Race, Unit};
use crate::options::Options;

pub fn run(options: &Options) -> Result {
    Race {
        title: "Expressions, evaluated",
        unit: Unit::MegabytesPerSecond,
        inputs: &[inputs::program()],
        edge_cases: inputs::EDGE_CASES,
        contenders: vec![
            Contender::new("logos", logos::parse),
            Contender::new("foresee", foresee::table::parse),
            Contender::new("foresee descent", foresee::descent::parse),
            Contender::new("winnow", winnow::parse),
            Contender::new("peg", peg::parse),
            Contender::new("chumsky", chumsky::parser()),
            Contender::new("pest", pest::parser()),
            Contender::new("lalrpop", lalrpop::with_own_lexer()),
            Contender::new("lalrpop+logos", lalrpop::with_logos()),
        ],
    }
    .run(options)
}
