//! Lexers against the regex crate.

use foresee_tests::loaded::{Loaded, load};
use foresee_tests::oracle::lexer::{Lexed, Lexer, collect};
use foresee_tests::random::Random;
use foresee_tests::random::tokens::{TokenSet, text};

use crate::seeds;

#[test]
fn the_automaton_takes_the_longest_match() {
    let mut sources = String::new();
    for seed in seeds().filter(|&seed| load(&TokenSet::new(seed).source()).is_ok()).take(100) {
        compare(seed, 6, |text| collect(Loaded::tokens(text), |name| name));
        sources += &TokenSet::new(seed).source();
    }
    // Sets that do not compile are passed over, which must not hide a whole feature.
    for feature in [")*?", ")+?", "(?&", "(?!", "(?i)"] {
        assert!(sources.matches(feature).count() >= 10, "{feature}");
    }
}

#[test]
fn generated_code_takes_the_longest_match() {
    macro_rules! case {
        ($seed:literal, $($grammar:tt)*) => {{
            foresee::grammar!($($grammar)*);
            compare($seed, 40, |text| collect(G::tokens(text), GToken::name));
        }};
    }
    let _ = include!(concat!(env!("OUT_DIR"), "/tokens.rs"));
}

/// Each text is cut at every offset, so that every token also meets the end of input.
fn compare(seed: u64, texts: usize, lex: impl Fn(&str) -> Lexed) {
    let (set, random) = (TokenSet::new(seed), &mut Random::new(seed));
    let oracle = Lexer::new(&set);
    for _ in 0..texts {
        let mut text = text(random);
        // Most random text has an early error, which would hide all that follows it.
        while let (_, Some(at)) = oracle.lex(&text)
            && !random.one_in(20)
        {
            text.remove(at);
        }
        for text in (0..=text.len()).filter_map(|end| text.get(..end)) {
            assert_eq!(lex(text), oracle.lex(text), "{text:?} in {}", set.source());
        }
    }
}
