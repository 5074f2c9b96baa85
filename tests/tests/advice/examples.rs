//! The inputs that messages show.

use foresee_tests::oracle::derivation::Derivation;
use foresee_tests::oracle::earley;

use crate::claims::tokens;
use crate::random::{Tally, cases};

#[test]
fn an_example_starts_a_sentence_and_an_ambiguous_input_has_two_parses() {
    let mut tally = Tally::default();
    for case in cases() {
        for message in case.errors.iter().map(|error| &error.message) {
            let context = || format!("{}\n{message}", case.source);
            if let Some(example) = message.lines().find_map(|line| line.strip_prefix("example: ")) {
                tally.count("example");
                let (before, next) = example.split_once("• ").unwrap();
                let before: String = tokens(before).collect();
                let verdict = earley::recognise(&case.bnf, &before);
                let next = tokens(next).next().unwrap_or(earley::END);
                if verdict.viable < before.len() || !verdict.expected.contains(&next) {
                    tally.fault("the example starts no sentence", context());
                }
            } else if !message.starts_with("left recursion") {
                tally.fault("there is no example", context());
            }
            // An operator's two groupings are those of its own rule, not of the start.
            if let Some((_, claim)) = message.split_once("is ambiguous: ")
                && !message.starts_with("left recursion")
            {
                tally.count("ambiguous");
                let text: String = tokens(claim).collect();
                if !earley::recognise(&case.bnf, &text).accepts {
                    tally.fault("the ambiguous input is no sentence", context());
                } else if !Derivation::new(&case.bnf, &text).has_rivals() {
                    tally.fault("the ambiguous input has one parse", context());
                }
            }
        }
    }
    tally.expect(&[("example", 70), ("ambiguous", 20)]);
}
