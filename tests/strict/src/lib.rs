//! Every feature in every form, where any warning from an expansion is an error.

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

mod unrolled {
    use super::{line, Box, Range, Tok, Vec};
    macro_rules! grammar {
        ($($grammar:tt)*) => { foresee::__private::expand_for_speed! { foresee $($grammar)* } };
    }
    include!("grammars.rs");

    grammar! {
        /// Long enough for its loop to be in pieces.
        pub grammar Pieces;
        all ::= "0" "1" "2" "3" "4" "5" "6" "7" "8" "9" "10" "11" "12" "13" "14"
            "15" "16" "17" "18" "19" "20" "21" "22" "23" "24" "25" "26" "27" "28" "29"
            "30" "31" "32" "33" "34" "35" "36" "37" "38" "39" "40" "41" "42" "43" "44"
            "45" "46" "47" "48" "49" "50" "51" "52" "53" "54" "55" "56" "57" "58" "59"
            "60" "61" "62" "63" "64" "65" "66" "67" "68" "69" "70" "71" "72" "73" "74"
            "75" "76" "77" "78" "79" "80" "81" "82" "83" "84" "85" "86" "87" "88" "89"
            "90" "91" "92" "93" "94" "95" "96" "97" "98" "99" "100" "101" "102" "103" "104"
            "105" "106" "107" "108" "109" "110" "111" "112" "113" "114" "115" "116" "117" "118" "119";
    }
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
