//! The ambiguities that people write: each has the documented parse, in every call, at any length.

#![deny(deprecated)]

use crate::DESCENDS;

/// As deep as the form of parser allows by default.
const DEEP: usize = if DESCENDS { 40 } else { 300 };

#[test]
fn a_dangling_else_goes_to_the_nearest_if() {
    grammar! {
        #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        pub option -> usize ::= "if" a:option b:("else" option)? => { b.map_or(a, |b| b + 1) } | "x" => { 0 };
        pub twice -> usize ::= "if" twice | "if" _:twice "else" b:twice => { b + 1 } | "x" => { 0 };
    }
    let text = "if if x else ".repeat(DEEP) + "x";
    assert_eq!(accepted!(G::option(), &text), DEEP);
    assert_eq!(accepted!(G::twice(), &text), DEEP);

    let endless = "if if x else ".repeat(6_000) + "x";
    assert_eq!(G::option().max_depth(usize::MAX).tree(&endless).1, []);
}

#[test]
fn an_operand_reaches_as_far_right_as_it_can() {
    grammar! {
        #![left_recursive] #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        pub sum -> usize ::= sum "+" b:term => { b } | term;
        term -> usize ::= "x" => { 0 } | "let" depth:sum => { depth + 1 };
        pub e -> usize ::= #[left(1)] e "+" b:e => { b } | #[left(2)] e "*" b:e => { b } | atom;
        atom -> usize ::= "x" => { 0 } | "let" depth:e => { depth + 1 };
    }
    assert_eq!(accepted!(G::sum(), &("let x + ".repeat(DEEP) + "x")), DEEP);
    assert_eq!(accepted!(G::e(), &("let x + let x * ".repeat(DEEP / 2) + "x")), DEEP);
}

#[test]
fn an_operand_in_the_middle_may_hold_the_word_that_ends_it() {
    grammar! {
        #![left_recursive] #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        e -> usize ::= #[left(2)] a:e "between" b:e "and" c:e => { a + b + c + 1 }
                     | #[left(1)] a:e "and" b:e => { a + b }
                     | "x" => { 0 };
    }
    let count = DEEP / 3;
    assert_eq!(accepted!(G::e(), &vec!["x between x and x"; count].join(" and ")), count);
}

#[test]
fn an_inner_repetition_takes_all() {
    grammar! {
        #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        file -> Vec<usize> ::= run+;
        run -> usize ::= words:"a"+ ("|" "a"+)* => { words.len() };
    }
    assert_eq!(accepted!(G::file(), &"a ".repeat(10_000)), [10_000]);
}

#[test]
fn an_operator_wins_over_an_optional_separator() {
    grammar! {
        #![left_recursive] #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        block -> Vec<i32> ::= (expr _:";"?)*;
        expr -> i32 ::= a:expr "-" b:term => { a - b } | term;
        term -> i32 ::= "-" a:term => { -a } | "1" => { 1 };
    }
    let values = G::block().parse(&("1 - ".repeat(5_000) + "1; -1")).unwrap();
    assert_eq!(values, [-4_999, -1]);
}

#[test]
fn the_operator_that_is_written_first_wins_inside_an_operand_too() {
    grammar! {
        #![left_recursive] #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        token N = r"[a-z]";
        pub e -> String ::= #[left(1)] a:e "-" b:e => { format!("({a} - {b})") }
                          | #[prefix(2)] "-" a:e   => { format!("(neg {a})") }
                          | #[left(3)] a:e b:e     => { format!("({a} {b})") }
                          | n:N                    => { n.into() };
        pub f -> String ::= #[left(3)] a:f b:f     => { format!("({a} {b})") }
                          | #[prefix(2)] "-" a:f   => { format!("(neg {a})") }
                          | #[left(1)] a:f "-" b:f => { format!("({a} - {b})") }
                          | n:N                    => { n.into() };
    }
    let texts = ["a - b - c", "- a b - c", "a b - c d - - e - f"];
    assert_eq!(
        texts.map(|text| accepted!(G::e(), text)),
        ["((a - b) - c)", "((neg (a b)) - c)", "((((a b) - (c d)) - (neg e)) - f)"]
    );
    assert_eq!(accepted!(G::f(), "a - b - c"), "(a (neg (b (neg c))))");
}

#[test]
fn a_tighter_operator_keeps_its_operand_when_the_one_before_it_fails() {
    grammar! {
        #![left_recursive] #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        pub e -> String ::= #[postfix(1)] a:e "[" "x"* "]" "!" => { format!("({a})!") }
                          | #[left(2)] a:e "+" b:e             => { format!("({a} + {b})") }
                          | #[prefix(3)] "-" a:e               => { format!("(-{a})") }
                          | #[postfix(4)] a:e "[" "x"* "]"     => { format!("{a}[]") }
                          | "a"                                => { "a".into() };
        pub f -> String ::= #[postfix(1)] a:f "[" "x"* "]" "!" => { format!("({a})!") }
                          | #[prefix(2)] "-" a:f               => { format!("(-{a})") }
                          | #[postfix(3)] a:f "[" "x"* "]"     => { format!("{a}[]") }
                          | #[left(4)] a:f "." b:f             => { format!("({a}.{b})") }
                          | "a"                                => { "a".into() };
    }
    assert_eq!(accepted!(G::f(), "a.-a[xxxx]"), "(a.(-a[]))");
    let texts = ["a + a[xxxx]", "-a[xxxx]", "a + -a[xxxx]!"];
    assert_eq!(texts.map(|text| accepted!(G::e(), text)), ["(a + a[])", "(-a[])", "((a + (-a)))!"]);
}

grammar! {
    #![left_recursive] #![lookahead(*)] #![contextual] #![allow(ambiguous)]
    grammar Casts;
    token NAME = r"[A-Za-z]+";
    pub lines -> Vec<&str> ::= (line ";")*;
    line -> &str ::= ty NAME ("[" NAME* "]")? ("=" less)? => { "declaration" } | less;
    less -> &str ::= less ("<" | ">" | ">=") shift => { "comparison" } | shift;
    shift -> &str ::= shift (">>" | ">>>") unary => { "shift" } | unary;
    unary -> &str ::= "(" ty ")" unary => { "cast" } | "(" less ")" | NAME ("[" NAME* "]")? => { "name" };
    ty ::= NAME ["<" ty ">"];
}

#[test]
fn a_shorter_literal_is_tried_if_the_longer_leads_to_no_parse() {
    let text = "(L<L<T>>) x; L<L<T>> x; L<L<T>> x = y; (L<L<L<T>>>) x; a >> b;";
    let kinds = ["cast", "comparison", "declaration", "cast", "shift"];
    assert_eq!(accepted!(Casts::lines(), text), kinds);
    assert_eq!(Casts::lines().check(&text.repeat(20)), Ok(()));
    let far = format!("L<L<T>> x[{}] = y;", "a ".repeat(2_000));
    assert_eq!(accepted!(Casts::lines(), &far), ["declaration"]);
    let spellings = Casts::tokens("a>>b;(L<L<T>>)x").map(|(_, span)| span.len());
    assert_eq!(Vec::from_iter(spellings), [1, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]);
}

#[test]
fn the_error_is_that_of_the_reading_that_gets_furthest() {
    assert_eq!(rejected!(Casts::lines(), "(L<L<T>>) x y;").span(), 12..13);
    assert_eq!(rejected!(Casts::lines(), "a >>>> b;").span(), 5..6);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "each call spends a whole budget")]
fn all_calls_give_up_at_the_same_length() {
    grammar! {
        #![left_recursive] #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        pub s ::= "x" s s | "x";
        pub e ::= #[left(2)] e "between" e "and" e | #[left(1)] e "and" e | "x";
    }
    fn compare<const N: usize>(parser: foresee::Parser<G, N>, text: fn(usize) -> String) {
        let parser = parser.max_depth(3_000);
        let first_error = |count| parser.tree(&text(count)).1.into_iter().next();
        let counts = Vec::from_iter(0..2_900);
        let edge = counts.partition_point(|&count| first_error(count).is_none());
        assert_eq!(first_error(edge).unwrap().kind(), foresee::ErrorKind::TooAmbiguous);
        for count in [edge - 1, edge, edge + 1] {
            assert_eq!(parser.check(&text(count)).err(), first_error(count), "{count}");
        }
    }
    let on_a_large_stack = std::thread::Builder::new().stack_size(64 << 20).spawn(|| {
        compare(G::s(), |count| "x x ".repeat(count) + "x");
        compare(G::e(), |count| "x between x and x and ".repeat(count) + "x");
    });
    on_a_large_stack.unwrap().join().unwrap();
}

/// The DFA alone gives up on a text a third shorter than this, which commit 4948e45 accepts.
#[test]
#[cfg_attr(debug_assertions, ignore = "each call spends the DFA's whole budget")]
fn a_long_palindrome_is_left_to_the_slower_method() {
    grammar! { #![lookahead(*)] grammar G; pub s ::= "a" s "a" | "b" s "b" | ε; }
    let on_a_large_stack = std::thread::Builder::new().stack_size(64 << 20).spawn(|| {
        let (parser, text) = (G::s().max_depth(10_000), "ab".repeat(1_500) + &"ba".repeat(1_500));
        assert_eq!(parser.check(&text), Ok(()));
        assert_eq!(parser.tree(&text).1, []);
    });
    on_a_large_stack.unwrap().join().unwrap();
}
