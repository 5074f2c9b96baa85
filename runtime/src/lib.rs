//! An LL(1) parser generator. Write BNF inside [`grammar!`]; conflicts become compile errors that
//! say how to fix them, and a sound grammar becomes a fast table-driven [`Parser`].
//!
//! ```
//! foresee::grammar! {
//!     grammar Sums;
//!
//!     token NUMBER = r"[0-9]+";
//!
//!     pub sum -> i64 ::= first:atom rest:("+" atom)* => { first + rest.iter().sum::<i64>() };
//!     atom -> i64 ::= n:NUMBER =>? { n.parse() } | "(" sum ")";
//! }
//!
//! assert_eq!(Sums::sum().parse("1 + (2 + 3)"), Ok(6));
//!
//! let error = Sums::sum().parse("1 + + 2").unwrap_err();
//! assert_eq!(error.to_string(), r#"1:5: expected NUMBER or "(", found "+""#);
//! ```
//!
//! The [manual] starts with a [tutorial](manual::tutorial).
//!
//! # Features
//!
//! None is on by default. The crate needs `alloc` but not `std`.
//!
//! | Feature | Adds |
//! |---|---|
//! | `render` | `Error::render`, for snippets in the style of rustc |
//! | `miette` | `miette::Diagnostic` for [`Error`] |
//! | `generate` | `Parser::generate`, for random sentences |
//! | `diagrams` | a railroad diagram for each rule in `cargo doc` |
//! | `nightly` | one compile error with located notes for each conflict; needs nightly Rust |

#![no_std]

// Only rustdoc sees it. The tests in the repository run its samples.
#[cfg(all(doc, not(doctest)))]
pub mod manual;

#[doc(inline)]
pub use foresee_engine::*;

#[doc = include_str!("grammar.md")]
#[macro_export]
macro_rules! grammar {
    // Passing `$crate` lets the expansion find this crate under any name.
    ($($grammar:tt)*) => {
        $crate::__private::expand! { $crate $($grammar)* }
    };
}

/// What expansions of `grammar!` use. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use foresee_engine::__private::*;
    pub use foresee_macros::{expand, expand_for_speed};
}
