//! Parsing input that may have errors. The result is a derivation with a list of edits, which
//! trees, traces and values are then made from; no action runs until every repair is final.
//!
//! `run` drives the parse. At an error, `repair` searches for a fix by tokens, `indented` for a better
//! one by lines, and `resync` is what is left when neither finds one.

mod assumption;
mod brackets;
mod budget;
mod closing;
mod contest;
pub(crate) mod first_error;
mod fix;
mod indented;
mod outline;
mod recover;
mod reindent;
mod repair;
mod resync;
mod run;
mod trial;
mod valid;

pub use run::Recovery;
pub(crate) use run::{Settings, derive};
