//! Verdicts, sets, languages, expected sets and trees.

use foresee::Grammar as _;
use foresee_tests::loaded::{Loaded, load};
use foresee_tests::oracle::bnf::Bnf;
use foresee_tests::oracle::derivation::Derivation;
use foresee_tests::oracle::earley;
use foresee_tests::oracle::sets::{EMPTY, Sets, reaches_every_rule};
use foresee_tests::random::grammar::{Grammar, Style};

use crate::{fold, letters, seeds, sound};

#[test]
fn the_verdict_and_the_sets_are_the_textbooks() {
    let grammars = seeds().map(|seed| Grammar::new(seed, Style::Bnf));
    let mut accepted = 0;
    for grammar in
        grammars.filter(|grammar| reaches_every_rule(&Bnf::new(grammar))).take(crate::share(2000))
    {
        let (source, bnf) = (grammar.source(), Bnf::new(&grammar));
        let sets = Sets::new(&bnf);
        assert_eq!(load(&source).is_ok(), sets.is_ll1(&bnf), "{source}");
        if !sets.is_ll1(&bnf) {
            continue;
        }
        accepted += 1;
        for (rule, productions) in bnf.rules.iter().enumerate() {
            let info = Loaded::info().rule(&format!("r{rule}")).unwrap();
            let mut first = letters(info.first());
            first.extend(info.nullable().then_some(EMPTY));
            assert_eq!(first, sets.first[rule], "{source}");
            assert_eq!(letters(info.follow()), sets.follow[rule], "{source}");
            for (index, production) in productions.iter().enumerate() {
                assert_eq!(
                    letters(info.predict(index)),
                    sets.predict(rule, production),
                    "{source}"
                );
            }
        }
    }
    assert!((crate::share(400)..crate::share(1600)).contains(&accepted), "{accepted}");
}

#[test]
fn bnf_parses_as_earley_does() {
    compare(Style::Bnf, 800);
}

#[test]
fn ebnf_parses_as_earley_does() {
    compare(Style::Ebnf, 600);
}

#[test]
fn transformed_grammars_parse_as_earley_does_on_the_original() {
    compare(Style::Transformed, 600);
}

fn compare(style: Style, count: usize) {
    for (seed, source, bnf, parser) in sound(style).take(crate::share(count)) {
        for text in bnf.inputs(seed, 16) {
            let truth = earley::recognise(&bnf, &text);
            let context = format!("{text:?} in {source}");
            let next = parser.expected_after(&text[..truth.viable]).expect(&context);
            assert_eq!(letters(next), truth.expected, "{context}");
            if truth.accepts {
                assert_eq!(parser.check(&text), Ok(()), "{context}");
                let shape =
                    fold(parser.tree(&text).0.root(), &|name, inside| format!("{name}[{inside}]"));
                assert_eq!(shape, Derivation::new(&bnf, &text).shape(), "{context}");
            } else {
                let error = parser.check(&text).expect_err(&context);
                assert_eq!(
                    (error.span().start, letters(error.expected())),
                    (truth.viable, truth.expected),
                    "{context}"
                );
            }
        }
    }
}

/// Wide choices get other defaults, and large tables are packed.
#[test]
fn grammars_with_many_tokens_parse_as_earley_does() {
    let words = |count: usize| (0..count).map(|n| format!("| \"{n}\"")).collect::<String>();
    let more =
        format!("a ::= 'a' {}; pub spare ::= 'z' {} {};", words(40), "'z' ".repeat(70), words(260));
    for (seed, source, bnf, _) in sound(Style::Transformed).take(crate::share(60)) {
        // `r0` stays the first entry point, and `a` becomes a rule.
        let source = source.replace("token a = \"a\";", "").replacen(" r0 ", " pub r0 ", 1) + &more;
        let parser = load(&source).unwrap_or_else(|errors| panic!("{errors:?} in {source}"));
        for text in bnf.inputs(seed, 30) {
            let truth = earley::recognise(&bnf, &text);
            let place = parser.check(&text).err().map(|error| error.span().start);
            assert_eq!(place, (!truth.accepts).then_some(truth.viable), "{text:?} in {source}");
        }
    }
}

#[test]
fn generated_sentences_are_in_the_language() {
    for (seed, source, bnf, parser) in sound(Style::Transformed).take(crate::share(200)) {
        for size in [0, 5, 20] {
            let text = parser.generate(seed, size).replace(' ', "");
            assert!(earley::recognise(&bnf, &text).accepts, "{text:?} in {source}");
        }
    }
}
