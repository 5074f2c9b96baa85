//! What users can rely on, through the public API. The including file defines `grammar!`.

#[macro_use]
mod calls;

mod conditions;
mod context;
mod depth;
mod errors;
mod external;
mod generate;
mod hygiene;
mod large;
mod layout;
mod lookahead;
mod operators;
mod pieces;
mod prefixes;
mod quiet;
mod recovery;
mod rust;
mod search;
mod textbook;
mod tokens;
mod trees;
mod values;
mod views;

// Each grammar takes rustc a third of a second, so a plain `cargo test` leaves these out.
#[cfg(feature = "long")]
mod ambiguity;
#[cfg(feature = "long")]
mod contextual;
#[cfg(feature = "long")]
mod factoring;
#[cfg(feature = "long")]
mod hints;
#[cfg(feature = "long")]
mod indented;
#[cfg(feature = "long")]
mod joining;
#[cfg(feature = "long")]
mod ladders;
#[cfg(feature = "long")]
mod messages;
#[cfg(feature = "long")]
mod no_skip;
#[cfg(feature = "long")]
mod regexes;
#[cfg(feature = "long")]
mod search_calls;
#[cfg(feature = "long")]
mod transforms;
#[cfg(feature = "long")]
mod word_ends;

/// The line that an input's error prints as.
fn message<T: std::fmt::Debug>(result: Result<T, foresee::Error>) -> String {
    result.unwrap_err().to_string()
}
