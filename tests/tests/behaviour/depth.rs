//! Nesting is limited, and length is not.

use foresee::ErrorKind;

use crate::DESCENDS;

grammar! {
    grammar G;
    pub nest -> usize ::= "[" depth:nest "]" => { depth + 1 } | => { 0 };
    pub statements ::= statement statements | ε;
    statement ::= "x" ";";
    pub count -> usize ::= "x" rest:count => { rest + 1 } | => { 0 };
    #[left_recursive]
    pub chain -> usize ::= left:chain "+" "x" => { left + 1 } | "x" => { 0 };
    #[left_recursive]
    pub operators -> usize ::= #[left(1)] a:operators "+" b:operators => { a + b }
                             | #[left(2)] a:operators "*" b:operators => { a * b }
                             | "x" => { 1 };
}

fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn deep_nesting_is_an_error_at_its_place() {
    on_a_small_stack(|| {
        let text = "[".repeat(100_000);
        let limit = if DESCENDS { 256 } else { 4096 };
        for error in [G::nest().parse(&text).unwrap_err(), G::nest().check(&text).unwrap_err()] {
            assert_eq!((error.kind(), error.span()), (ErrorKind::TooDeep, limit..limit + 1));
        }
        assert_eq!(G::nest().tree(&text).1[0].kind(), ErrorKind::TooDeep);
        assert_eq!(G::nest().recover(&text).1.len(), 1);
    });
}

#[test]
fn the_limit_can_be_set() {
    let levels = 3 + usize::from(DESCENDS);
    assert_eq!(G::nest().max_depth(levels).parse("[[[]]]"), Ok(3));
    assert!(G::nest().max_depth(levels - 1).parse("[[[]]]").is_err());
    assert_eq!(G::nest().max_depth(usize::MAX).parse("[]"), Ok(1));
}

#[test]
fn a_million_statements_in_right_recursive_bnf() {
    on_a_small_stack(|| {
        assert_eq!(G::statements().max_depth(3).parse(&"x;".repeat(1_000_000)), Ok(()))
    });
}

#[test]
fn pending_actions_are_not_depth_unless_they_are_calls() {
    let result = G::count().parse(&"x".repeat(10_000)).map_err(|error| error.kind());
    assert_eq!(result, if DESCENDS { Err(ErrorKind::TooDeep) } else { Ok(10_000) });
}

#[test]
fn a_million_operators_need_no_stack() {
    on_a_small_stack(|| {
        assert_eq!(G::chain().max_depth(1).parse(&("x+".repeat(1_000_000) + "x")), Ok(1_000_000));
        assert_eq!(G::operators().max_depth(4).parse(&("x*x+".repeat(500_000) + "x")), Ok(500_001));
    });
}

#[test]
fn a_deep_tree_is_walked_printed_and_dropped() {
    on_a_small_stack(|| {
        let text = "x+".repeat(50_000) + "x";
        let (tree, errors) = G::chain().tree(&text);
        assert_eq!((errors.len(), tree.tokens().count()), (0, 100_001));
        assert_eq!(tree.to_string().lines().count(), 150_002);
        assert_eq!(tree.to_dot().matches("->").count(), 150_001);
    });
}

#[test]
fn lookahead_does_not_move_the_error() {
    grammar! { grammar Ahead; #[lookahead(3)] nest ::= "f" "a" | "f" "a" "(" nest ")" | "f" "b"; }
    let (parser, text) = (Ahead::nest().max_depth(1), "fa(fa(fa))");
    assert_eq!(parser.tree(text).1[0].span(), parser.check(text).unwrap_err().span());
}
