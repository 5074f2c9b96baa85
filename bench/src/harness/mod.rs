//! What the sections share. Nothing here knows a parser or a language.

pub mod cargo;
pub mod contender;
pub mod files;
pub mod growth;
pub mod heap;
pub mod race;
pub mod random;
pub mod scratch;
pub mod table;
pub mod tree_sitter;

use std::time::Duration;

pub fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}
