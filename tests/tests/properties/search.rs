//! Under `#![lookahead(*)]`, grammars with conflicts have the language that Earley gives them.

use foresee::{Child, Grammar as _, Node, Parser};
use foresee_tests::loaded::{Loaded, load};
use foresee_tests::oracle::bnf::Bnf;
use foresee_tests::oracle::derivation::Derivation;
use foresee_tests::oracle::earley;
use foresee_tests::random::conflicting;
use foresee_tests::random::grammar::Grammar;

use crate::{fold, letters, seeds};

/// The faults that no lookahead cures.
const INCURABLE: [&str; 2] = ["left recursion", "repeats something that can be empty"];

/// What the test has met. One that met few searches, or only one verdict, would show little.
#[derive(Debug, Default)]
struct Tally {
    grammars: usize,
    searching: usize,
    rejected: usize,
    sentences: usize,
    /// Sentences with several parses, of which the oracle knows the winner.
    contested: usize,
}

#[test]
fn conflicting_grammars_parse_as_earley_does() {
    let count = if cfg!(debug_assertions) { 100 } else { 4_000 };
    let mut tally = Tally::default();
    for seed in seeds().take(count) {
        let grammar = conflicting::grammar(seed);
        let source = grammar.source();
        match load(&source) {
            Ok(parser) => compare(seed, &grammar, parser, &mut tally),
            Err(errors) => {
                let faults = errors.iter().map(|error| error.message.lines().next().unwrap());
                for fault in faults {
                    let is_fair = INCURABLE.iter().any(|kind| fault.contains(kind));
                    assert!(is_fair, "{fault} with seed {seed} in {source}");
                }
            }
        }
    }
    println!("{tally:?}");
    assert!(tally.grammars > count / 2 && tally.searching > count / 4, "{tally:?}");
    assert!(
        tally.rejected.min(tally.sentences) > count && tally.contested > count / 4,
        "{tally:?}"
    );
}

fn compare(seed: u64, grammar: &Grammar, parser: Parser<Loaded, 0>, tally: &mut Tally) {
    let (bnf, source) = (Bnf::new(grammar), grammar.source());
    tally.grammars += 1;
    tally.searching += usize::from(Loaded::info().rules().any(|rule| rule.searches()));
    let generated = parser.generate(seed, 8).replace(' ', "");
    assert!(earley::recognise(&bnf, &generated).accepts, "{generated:?} in {source}");
    for text in bnf.inputs(seed, 16) {
        let truth = earley::recognise(&bnf, &text);
        let context = format!("{text:?} with seed {seed} in {source}");
        let next = parser.expected_after(&text[..truth.viable]).expect(&context);
        assert_eq!(letters(next), truth.expected, "{context}");
        let error = parser.check(&text).err();
        assert_eq!(
            error.map(|error| (error.span().start, letters(error.expected()))),
            (!truth.accepts).then_some((truth.viable, truth.expected)),
            "{context}"
        );
        if !truth.accepts {
            tally.rejected += 1;
            continue;
        }
        tally.sentences += 1;
        let (tree, errors) = parser.tree(&text);
        assert_eq!((tree.root().text(), errors), (&*text, vec![]), "{context}");
        let shape = fold(tree.root(), &|name, inside| format!("{name}[{inside}]"));
        match Derivation::documented(grammar, &bnf, &text) {
            Some(winner) => {
                assert_eq!(shape, winner.shape(), "{context}");
                tally.contested += usize::from(winner.has_rivals());
            }
            None => assert!(is_derivation(&bnf, tree.root()), "{shape} for {context}"),
        }
    }
}

/// Whether the children of every node are an alternative of its rule.
fn is_derivation(bnf: &Bnf, node: Node<'_, Loaded>) -> bool {
    let symbols = node.children().map(|child| match child {
        Child::Node(inner) => is_derivation(bnf, inner).then(|| &inner.name()[1..]),
        leaf => Some(leaf.text()),
    });
    let children = bnf.children_of(node.name()[1..].parse().unwrap());
    symbols
        .collect::<Option<String>>()
        .is_some_and(|all| earley::recognise(&children, &all).accepts)
}
