//! Mutants of real source files.

use std::ops::Range;

use foresee_tests::random::Random;

const MUTANTS: u64 = 2000;

/// Seeded copies of the files, each with a token deleted, or with a token of the same file put
/// before it or in its place. `tokens` gives the spans of a file's tokens, and at least one.
pub fn mutants(
    files: &[String],
    tokens: impl Fn(&str) -> Vec<Range<usize>>,
) -> impl Iterator<Item = String> {
    (0..MUTANTS).map(move |seed| {
        let mut random = Random::new(seed);
        let text = &files[random.below(files.len())];
        let spans = tokens(text);
        let (at, other) = (random.pick(&spans), &text[random.pick(&spans)]);
        let (inserted, rest) = random.pick(&[("", at.end), (other, at.start), (other, at.end)]);
        join([&text[..at.start], inserted, text[rest..].trim_start_matches(' ')])
    })
}

/// Keeps the pieces from merging into one token, and leaves the indentation as it was.
fn join(pieces: [&str; 3]) -> String {
    let mut text = String::new();
    for piece in pieces {
        if text.ends_with(|last: char| !last.is_whitespace()) {
            text.push(' ');
        }
        text += piece;
    }
    text
}
