//! What users can rely on, through the public API. The including file defines `grammar!`.

#[macro_use]
mod calls;

mod ambiguity;
mod conditions;
mod context;
mod contextual;
mod depth;
mod errors;
mod external;
mod factoring;
mod generate;
mod hints;
mod hygiene;
mod indented;
mod joining;
mod ladders;
mod large;
mod layout;
mod lookahead;
mod messages;
mod no_skip;
mod operators;
mod pieces;
mod prefixes;
mod quiet;
mod recovery;
mod regexes;
mod rust;
mod search;
mod search_calls;
mod textbook;
mod tokens;
mod transforms;
mod trees;
mod values;
mod views;
mod word_ends;

/// The line that an input's error prints as.
fn message<T: std::fmt::Debug>(result: Result<T, foresee::Error>) -> String {
    result.unwrap_err().to_string()
}
