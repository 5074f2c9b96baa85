//! Seeded random grammars against independent oracles.

mod actions;
mod claims;
mod conditions;
mod conflicts;
mod engines;
mod languages;
mod lexers;
mod mutations;
mod pieces;
mod precedence;
mod reading;
mod recovery;
mod search;
mod suggestions;
mod views;

use std::collections::BTreeSet;

use foresee::{Child, Node, Parser};
use foresee_tests::loaded::{Loaded, load};
use foresee_tests::oracle::bnf::Bnf;
use foresee_tests::random::grammar::{Grammar, Style};

/// The seeds of one test. `FORESEE_SEED` picks other ones than the usual.
fn seeds() -> std::ops::RangeFrom<u64> {
    std::env::var("FORESEE_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap()) << 32..
}

/// How many cases to try. An optimised build, which CI runs, tries them all.
fn share(all: usize) -> usize {
    match (cfg!(debug_assertions), cfg!(feature = "long")) {
        (false, _) => all,
        (true, true) => all / 12,
        (true, false) => all.div_ceil(60),
    }
}

/// A seed, and its grammar as source, for the oracles and as a parser.
type Sound = (u64, String, Bnf, Parser<Loaded, 0>);

fn sound(style: Style) -> impl Iterator<Item = Sound> {
    loaded(move |seed| Grammar::new(seed, style))
}

/// Random grammars that foresee accepts. Each is loaded until the next is asked for.
fn loaded(grammar: impl Fn(u64) -> Grammar) -> impl Iterator<Item = Sound> {
    seeds().filter_map(move |seed| {
        let grammar = grammar(seed);
        Some((seed, grammar.source(), Bnf::new(&grammar), load(&grammar.source()).ok()?))
    })
}

/// Token names as the oracles write them.
fn letters(names: impl IntoIterator<Item = &'static str>) -> BTreeSet<char> {
    names
        .into_iter()
        .map(|name| if name == "end of input" { '$' } else { name.parse().unwrap() })
        .collect()
}

/// Writes a tree from the inside out.
fn fold(node: Node<'_, Loaded>, write: &dyn Fn(&str, String) -> String) -> String {
    let inside = node.children().map(|child| match child {
        Child::Node(inner) => fold(inner, write),
        other => other.text().to_string(),
    });
    write(node.name(), inside.collect())
}
