//! Following the advice on the grammars of real languages, without the attributes that settle
//! their conflicts.

use foresee_tests::loaded::load;

use crate::draft::{grammar_in, strings_in, stripped};
use crate::user::User;

const MOST_ROUNDS: usize = 3;
/// rustc adds the marked lines of source to these.
const MOST_BYTES: usize = 16_000;

#[test]
fn lua() {
    let grammar = grammar_in(include_str!("../../../examples/src/lua/grammar.rs"));
    follow(&grammar, &stripped(&grammar), strings_in(include_str!("../examples.rs")));
}

#[test]
fn python() {
    let grammar = grammar_in(include_str!("../../../examples/python/src/grammar.rs"));
    let samples = strings_in(include_str!("../../../examples/tests/python.rs"));
    follow(&grammar, &stripped(&grammar), samples);
}

#[test]
fn pascal() {
    let grammar = grammar_in(include_str!("../pascal/grammar.rs"));
    let samples = [
        include_str!("../pascal/programs/primes.pas"),
        include_str!("../pascal/programs/shapes.pas"),
        include_str!("../pascal/programs/sorting.pas"),
    ];
    follow(&grammar, &stripped(&grammar), samples.map(String::from).into());
}

/// Our TOML needs no attribute, so this gives its arrays the shape that the specification has.
#[test]
fn toml() {
    let grammar = grammar_in(include_str!("../toml/grammar.rs"));
    let specified = grammar.replace("breaks all:trailing(element, comma)", "all:elements? breaks")
        + r#"elements -> Vec<Value<'input>>
                 ::= breaks first:value breaks "," mut all:elements
                         => { all.insert(0, first); all }
                   | breaks last:value breaks ","? => { vec![last] };"#;
    let mut samples = strings_in(include_str!("../toml/main.rs"));
    samples.extend(samples.clone().iter().map(|value| format!("a = {value}")));
    samples.extend(["a = [\n]", include_str!("../../../Cargo.toml")].map(String::from));
    follow(&grammar, &specified, samples);
}

/// Cures `broken`, which must then accept the samples that `original` does, and its sentences.
fn follow(original: &str, broken: &str, mut samples: Vec<String>) {
    let parser = load(original).unwrap();
    samples.retain(|text| parser.check(text).is_ok());
    assert!(samples.len() >= 3, "{samples:?}");
    let generated = (0..100).map(|seed| parser.generate(seed, 60));
    samples.extend(generated.filter(|text| parser.check(text).is_ok()));
    assert!(samples.len() >= 50, "{samples:?}");

    let game = User::Pastes.play(broken, MOST_ROUNDS);
    for (number, round) in game.rounds.iter().enumerate() {
        println!("round {}", number + 1);
        round.errors.iter().for_each(|error| println!("error: {}", error.0.message));
    }
    let parser = game.end.unwrap_or_else(|fault| panic!("{fault}"));
    for text in samples {
        assert_eq!(parser.check(&text), Ok(()), "{text}");
    }
    let errors = game.rounds.first().expect("it has no conflict to cure").errors.iter();
    let bytes = errors.map(|(error, _)| {
        error.message.len() + error.rivals.iter().map(|rival| rival.1.len()).sum::<usize>()
    });
    let bytes: usize = bytes.sum();
    assert!(bytes <= MOST_BYTES, "the first errors take {bytes} bytes");
}
