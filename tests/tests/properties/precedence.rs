//! Operator tables against precedence climbing.

use foresee::Error;
use foresee_tests::loaded::load;
use foresee_tests::oracle::climbing;
use foresee_tests::random::Random;
use foresee_tests::random::operators::Table;

use crate::{fold, seeds};

#[test]
fn trees_group_as_precedence_climbing_does() {
    for seed in seeds().take(crate::share(300)) {
        let table = Table::new(seed);
        let parser = load(&table.source()).unwrap();
        compare(seed, |text| {
            parser.check(text)?;
            Ok(fold(parser.tree(text).0.root(), &|_, inside| {
                if inside == "x" { inside } else { format!("{{{inside}}}") }
            }))
        });
    }
}

#[test]
fn actions_group_as_precedence_climbing_does() {
    macro_rules! case {
        ($seed:literal, $($grammar:tt)*) => {({
            foresee::grammar!($($grammar)*);
            compare($seed, |text| G::e().parse(text));
        }, {
            foresee::grammar!(#![recursive_descent] $($grammar)*);
            compare($seed, |text| G::e().parse(text));
        })};
    }
    let _ = include!(concat!(env!("OUT_DIR"), "/operators.rs"));
}

fn compare(seed: u64, parse: impl Fn(&str) -> Result<String, Error>) {
    let (table, random) = (Table::new(seed), &mut Random::new(seed));
    for text in (0..30).map(|_| table.input(random)) {
        assert_eq!(
            parse(&text).ok(),
            climbing::parse(&table, &text),
            "{text} in {}",
            table.source()
        );
    }
}
