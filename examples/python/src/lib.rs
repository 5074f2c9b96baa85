//! The syntax of Python 3.11.
//!
//! ```
//! use foresee_python::Python;
//!
//! let text = "match match:\n    case [case, *_]: (a, b), c.d = case\n";
//! assert!(Python::file_input().check(text).is_ok());
//! assert!(Python::file_input().check("(a, b), c.d() = case\n").is_err());
//! ```
//!
//! `ast.parse` also makes these checks, which are not grammar and are left out:
//!
//! - what stands between the braces of an f-string;
//! - that the escapes `\x`, `\u`, `\U` and `\N` are whole and name a character;
//! - its limits on nesting and on the digits of an integer, and that no character is NUL;
//! - that a number does not touch `as`, `async` or `from`, nor a lone `0` an `or`.
//!
//! Indentation is compared as text, so a few mixtures of tabs, spaces and form feeds that CPython
//! takes are errors here. A `coding` comment is not read.

mod grammar;
mod outline;

pub use grammar::{Python, PythonRule, PythonToken, ast};
pub use outline::{outline, parameters};
