//! Every feature in both forms, where any warning from an expansion is an error.

#![no_std]
#![forbid(
    unsafe_code,
    missing_docs,
    unreachable_pub,
    unused,
    nonstandard_style,
    non_local_definitions,
    unused_qualifications,
    unused_lifetimes,
    single_use_lifetimes,
    trivial_casts,
    unused_results,
    missing_debug_implementations,
    rust_2018_idioms,
    clippy::pedantic
)]
#![forbid(
    clippy::too_many_arguments,
    clippy::type_complexity,
    clippy::style,
    clippy::perf,
    clippy::suspicious
)]

extern crate alloc;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

/// An `extern` token.
#[derive(Debug)]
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
    use super::{line, Box, Range, Tok, Vec};
    use foresee::grammar;
    include!("grammars.rs");
}

mod descent {
    use super::{line, Box, Range, Tok, Vec};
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

/// The words of a macro of the crate's own are linted as its code is.
mod nested {
    macro_rules! declare {
        () => {
            foresee::grammar! { pub(crate) grammar never_used; token A = r"a"; pub Start -> &str ::= A; }
        };
    }
    declare!();
}
