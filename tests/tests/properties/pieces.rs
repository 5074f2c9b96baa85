//! Text that comes in pieces gives what it gives as a whole.

use foresee_tests::loaded::load;
use foresee_tests::random::overlapping::{self, Lexing};
use foresee_tests::random::{Random, conditions, conflicting, layout};

use crate::{seeds, share};

fn source(seed: u64) -> String {
    match seed % 6 {
        0 => overlapping::grammar(seed / 6, Lexing::Plain).source(),
        1 => overlapping::grammar(seed / 6, Lexing::Contextual).source(),
        2 => conflicting::grammar(seed / 6).source(),
        3 => conflicting::contextual(seed / 6).source(),
        4 => layout::grammar(seed / 6).source(),
        _ => conditions::spelt(conditions::grammar(seed / 6).source()),
    }
}

fn cuts(text: &str) -> impl Iterator<Item = &str> {
    (0..=text.len()).filter_map(|end| text.get(..end))
}

#[test]
fn every_cut_of_a_valid_text_is_valid_or_incomplete() {
    let mut incomplete = 0;
    for seed in seeds().take(share(3600)) {
        let Ok(parser) = load(&source(seed)) else { continue };
        for text in [4, 12].map(|size| parser.generator().generate(seed, size)).iter().flatten() {
            for part in cuts(text) {
                let Err(error) = parser.check(part) else { continue };
                assert!(error.is_incomplete(), "{part:?} of {text:?}: {error} in {}", source(seed));
                incomplete += 1;
            }
        }
    }
    assert!(incomplete > share(3600), "{incomplete}");
}

#[test]
fn more_text_never_changes_what_parse_partial_gave() {
    let (mut values, mut errors) = (0, 0);
    for seed in seeds().take(share(3600)) {
        let Ok(parser) = load(&source(seed)) else { continue };
        let sentences = [0, 1, 2].map(|n| parser.generator().generate(seed + n, 6));
        let mut letters: Vec<char> = sentences.iter().flatten().flat_map(|s| s.chars()).collect();
        for _ in 0..2 {
            let text = String::from_iter(&letters);
            let whole = parser.parse_prefix::<()>(&text).map(|(_, rest)| text.len() - rest.len());
            let whole = whole.map_err(|error| error.span().start);
            for part in cuts(&text) {
                let Some(early) = parser.parse_partial::<()>(part).transpose() else { continue };
                let early = early.map(|(_, rest)| part.len() - rest.len());
                let early = early.map_err(|error| error.span().start);
                assert_eq!(early, whole, "{part:?} of {text:?} in {}", source(seed));
                *(if early.is_ok() { &mut values } else { &mut errors }) += 1;
            }
            Random::new(seed).mutate(&mut letters, &['a', ' ', '\n', '?']);
        }
    }
    assert!(values.min(errors) > share(1200), "{values} values, {errors} errors");
}
