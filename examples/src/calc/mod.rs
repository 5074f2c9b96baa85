//! The calculator language of Scott's *Programming Language Pragmatics*, in plain BNF. Its actions
//! run each statement as soon as it has been parsed.

mod grammar;
mod machine;

pub use grammar::{Calc, CalcRule, CalcToken};
pub use machine::{Machine, Operator, evaluate};
