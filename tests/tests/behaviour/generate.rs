//! Random sentences.

use std::collections::BTreeSet;

use foresee::{Action, GenerateError};
use foresee_examples::calc::Calc;
use foresee_examples::json::Json;
use foresee_examples::lua::Lua;

#[test]
fn sentences_parse_back_and_have_about_the_size() {
    for seed in 0..20 {
        for size in [10, 200] {
            let counts = [
                Json::tokens(&Json::value().generate(seed, size)).count(),
                Lua::tokens(&Lua::chunk().generate(seed, size)).count(),
            ];
            assert!(
                counts.iter().all(|count| (size / 2..=size + 2).contains(count)),
                "{counts:?} for {size}"
            );
        }
        assert_eq!(Lua::chunk().check(&Lua::chunk().generate(seed, 50)), Ok(()));
        assert!(Json::value().parse(&Json::value().generate(seed, 50)).is_ok());
    }
    assert_eq!(Json::value().generate(1, 30), Json::value().generate(1, 30));
    assert_ne!(Json::value().generate(1, 30), Json::value().generate(2, 30));
}

#[test]
fn every_production_is_reached() {
    let mut seen = BTreeSet::new();
    for seed in 0..20 {
        let text = Calc::program().generate(seed, 30);
        seen.extend(Calc::program().trace(&text).steps().filter_map(|step| match step.action() {
            Action::Predict(number) => Some(number),
            _ => None,
        }));
    }
    assert!(seen.into_iter().eq(1..=19));
}

#[test]
fn a_scanner_needs_samples() {
    fn close(_: &str, rest: &str) -> Option<usize> {
        rest.find('>').map(|at| at + 1)
    }
    grammar! { grammar G; token TAG = "<" => close; tags ::= TAG+; }
    let generator = G::tags().generator();
    assert_eq!(generator.generate(0, 2), Err(GenerateError::NeedsSamples(vec!["TAG"])));
    assert_eq!(generator.clone().samples("TAG", ["<a>"]).generate(0, 2).unwrap(), "<a> <a>");
    assert_eq!(
        generator.clone().samples("TAG", ["<a"]).generate(0, 1),
        Err(GenerateError::NoSentence)
    );
    assert_eq!(
        generator.samples("TUG", ["<a>"]).generate(0, 1),
        Err(GenerateError::UnknownToken("TUG".into()))
    );
}

#[test]
fn sentences_fit_a_depth_limit_of_the_users() {
    grammar! { grammar G; pub a ::= b; b ::= c "y"?; c ::= "(" a ")" | "x"; }
    for (depth, seed) in
        [6, 20, 60].into_iter().flat_map(|depth| (0..5).map(move |seed| (depth, seed)))
    {
        let parser = G::a().max_depth(depth);
        assert_eq!(parser.check(&parser.generate(seed, 300)), Ok(()));
    }
}
