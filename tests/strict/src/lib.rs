//! Every feature in both forms, where any warning from an expansion is an error.

#![no_std]
#![forbid(unsafe_code)]
#![deny(
    missing_docs,
    unreachable_pub,
    unused,
    unused_qualifications,
    rust_2018_idioms,
    clippy::pedantic
)]

extern crate alloc;

use alloc::vec::Vec;
use core::ops::Range;

/// An `extern` token.
pub enum Tok<'a> {
    /// `+`
    Plus,
    /// A word.
    Word(&'a str),
}

fn line(_: &str, rest: &str) -> Option<usize> {
    rest.find('\n')
}

mod table {
    use super::{line, Range, Tok, Vec};
    use foresee::grammar;
    include!("grammars.rs");
}

mod descent {
    use super::{line, Range, Tok, Vec};
    macro_rules! grammar {
        ($($grammar:tt)*) => { foresee::grammar! { #![recursive_descent] $($grammar)* } };
    }
    include!("grammars.rs");
}

pub use descent::{
    Everything as Descent, EverythingRule as DescentRule, EverythingToken as DescentToken,
};
pub use table::{Everything, EverythingRule, EverythingToken};

/// The code of actions is still linted: without this lint firing, the expectation is a warning.
#[expect(clippy::useless_conversion)]
mod linted {
    foresee::grammar! { grammar G; start -> u8 ::= "a" => { u8::from(1_u8) }; }
}

#[test]
fn both_forms_run() {
    let text = "let é = -(1 + 2) * 3; # note\n f(1, 2,);";
    assert_eq!(Everything::file().parse_with(text, &mut 0), Ok(alloc::vec![-9, 2]));
    assert_eq!(Descent::file().parse_with(text, &mut 0), Ok(alloc::vec![-9, 2]));
}
