//! What users can rely on, through the public API. The including file defines `grammar!`.

mod context;
mod depth;
mod errors;
mod external;
mod generate;
mod hygiene;
mod operators;
mod recovery;
mod textbook;
mod tokens;
mod transforms;
mod trees;
mod values;

/// The line that an input's error prints as.
fn message<T: std::fmt::Debug>(result: Result<T, foresee::Error>) -> String {
    result.unwrap_err().to_string()
}
