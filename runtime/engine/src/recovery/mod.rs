//! Parsing input that may have errors. The result is a derivation with a list of edits, which
//! trees, traces and values are then made from; no action runs until every repair is final.
//!
//! `run` drives the parse. At an error, `by_tokens` looks for a *token repair* of a few tokens, `by_lines`
//! looks for a better *line repair* that the indentation suggests, and `resync` skips input if neither
//! finds one. A repair is one or more *fixes*, each of which changes the parse at one place. Repairs are
//! compared by how far the parse gets after them, up to a number of tokens that is called the *horizon*.

mod assumption;
mod brackets;
mod budget;
mod by_lines;
mod by_tokens;
pub(crate) mod first_error;
mod fix;
mod line_fixes;
mod outline;
mod ranking;
mod recover;
mod reindent;
mod resync;
mod run;
mod trial;
mod valid;

pub use run::Recovery;
pub(crate) use run::{Settings, derive};
