//! The DFA gives the same results as the slower engines that take over from it, on long inputs too.

use foresee::{Error, ErrorKind, Parser};
use foresee_tests::loaded::Loaded;
use foresee_tests::random::{Random, conflicting};

use crate::{loaded, share};

/// The error of `check`, the first error of `tree`, and the tree if there is none.
type Outcome = (Option<Error>, Option<(ErrorKind, usize)>, Option<String>);

fn outcome(parser: Parser<Loaded, 0>, text: &str) -> Outcome {
    let (tree, errors) = parser.max_errors(3).tree(text);
    assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), text);
    let first = errors.first().map(|error| (error.kind(), error.span().start));
    (parser.check(text).err(), first, first.is_none().then(|| tree.to_dot()))
}

#[test]
fn conflicting_grammars() {
    compare(conflicting::grammar, 2_400);
}

#[test]
fn contextual_grammars() {
    compare(conflicting::contextual, 600);
}

#[test]
fn grammars_with_a_layout() {
    compare(conflicting::with_layout, 240);
}

fn compare(grammar: fn(u64) -> foresee_tests::random::grammar::Grammar, count: usize) {
    let (mut valid, mut invalid) = (0, 0);
    for (seed, source, _, parser) in
        loaded(grammar).take(share(count) / if cfg!(debug_assertions) { 4 } else { 1 })
    {
        let random = &mut Random::new(seed);
        for size in [6, 24, if seed % 8 == 0 { 700 } else { 40 }] {
            let Ok(mut text) = parser.generator().generate(seed, size) else { continue };
            if random.below(2) == 0
                && let Some((at, _)) = text.char_indices().nth(random.below(text.len() + 1))
            {
                text.remove(at);
            }
            let context = format!("{text:?} with seed {seed} in {source}");
            let fast = outcome(parser, &text);
            assert_eq!(
                fast.0.as_ref().map(|error| (error.kind(), error.span().start)),
                fast.1,
                "{context}"
            );
            let gives_up = |(checked, first, _): &Outcome| {
                [checked.as_ref().map(Error::kind), first.map(|first| first.0)]
                    .contains(&Some(ErrorKind::TooAmbiguous))
            };
            assert!(size > 40 || !gives_up(&fast), "{context}");
            // `parse` races at every search, and here the machine decides all or some of those races.
            for steps in [0, 60].into_iter().filter(|_| size <= 40) {
                let parsed = Loaded::with_drivers_budget(steps, || parser.parse::<()>(&text));
                assert_eq!(parsed.err(), fast.0, "{steps} steps for {context}");
            }
            // The first gives up on every token, and the second in the middle of some searches.
            for steps in [0, 12] {
                let slow = Loaded::with_max_steps(steps, || outcome(parser, &text));
                if !gives_up(&slow) && !gives_up(&fast) {
                    assert_eq!(slow, fast, "{steps} steps for {context}");
                    *(if fast.1.is_none() { &mut valid } else { &mut invalid }) += 1;
                }
            }
        }
    }
    assert!(valid.min(invalid) > share(count) / 8, "{valid} valid, {invalid} invalid");
}
