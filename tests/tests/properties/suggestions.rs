//! `suggest` against the items of an Earley chart of the rules as written.

use foresee_tests::oracle::earley::{Chart, END};
use foresee_tests::random::conflicting;
use foresee_tests::random::grammar::Style;

use crate::{Sound, loaded, share, sound};

#[test]
fn a_token_starts_the_rules_that_earley_predicts_for_it() {
    compare(sound(Style::Transformed).take(share(2_400)));
}

#[test]
fn so_it_does_where_choices_search() {
    compare(loaded(conflicting::grammar).take(share(1_200)));
}

fn compare(grammars: impl Iterator<Item = Sound>) {
    for (seed, source, bnf, parser) in grammars {
        for text in bnf.inputs(seed, 6) {
            let mut chart = Chart::new(&bnf);
            for (length, token) in text.char_indices() {
                let rules = |token| {
                    Vec::from_iter(
                        chart.started_by(token).into_iter().filter(|&rule| rule < bnf.written),
                    )
                };
                let tokens = chart.expected().iter().filter(|&&token| token != END);
                let wanted = Vec::from_iter(tokens.map(|&token| (token.to_string(), rules(token))));
                let found = parser.suggest(&text[..length]).unwrap();
                let found = found.iter().map(|one| {
                    (one.token().to_string(), Vec::from_iter(one.rules().map(usize::from)))
                });
                assert_eq!(Vec::from_iter(found), wanted, "{:?} in {source}", &text[..length]);
                if !chart.take(token) {
                    assert!(parser.suggest(&text).is_err(), "{text:?} in {source}");
                    break;
                }
            }
        }
    }
}
