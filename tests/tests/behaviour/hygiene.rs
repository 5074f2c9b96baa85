//! Expansions stand on their own, wherever they are.

#[deny(warnings, clippy::pedantic)]
mod shadowed {
    #![no_implicit_prelude]

    #[allow(dead_code, non_camel_case_types)]
    mod traps {
        pub struct Result;
        pub struct Vec;
        pub struct Option;
        pub struct Box;
        pub struct Some;
        pub struct None;
        pub struct Ok;
        pub struct Err;
        pub struct str;
        pub struct usize;
        pub struct u16;
        pub struct bool;
        pub mod core {}
        pub mod std {}
        pub mod alloc {}
    }
    #[allow(unused_imports)]
    use self::traps::*;
    use ::foresee;

    grammar! {
        pub grammar G(source: &mut i32);
        token N = r"[0-9]+";
        #[recover(0)]
        pub start -> i32 ::= text:number at:("," number)* value:"!"? @span => {
            *source += 1;
            text + at[0] + if value.is_some() && span.start == 0 { 100 } else { 0 }
        };
        number -> i32 ::= token:N =>? { token.parse() } | "if" => { 0 };
    }
}

#[test]
fn without_the_prelude_and_with_its_names_taken() {
    assert_eq!(shadowed::G::start().parse_with("1, 2!", &mut 0), Ok(103));
}

#[test]
fn inside_a_macro_with_fragments() {
    macro_rules! keyword {
        ($name:ident, $visibility:vis, $word:literal, $regex:literal, $ty:ty, $value:expr, $block:block) => {
            grammar! {
                $visibility grammar $name;
                token T = $regex;
                start -> $ty ::= $word => { $value * $value } | T => $block;
            }
        };
    }
    keyword!(One, pub(crate), "one", r"[0-9]+", u8, 1 + 1, { 7 });
    keyword!(Two, , "two", r"[a-z]+", f32, 2.0, { 7.0 });
    assert_eq!((One::start().parse("one"), One::start().parse("12")), (Ok(4), Ok(7)));
    assert_eq!(Two::start().parse("two"), Ok(4.0));
}

#[test]
fn the_runtime_under_another_path() {
    mod facade {
        pub use foresee as parsing;
    }
    grammar! { #![crate = facade::parsing] grammar G; start -> u8 ::= "a" => { 1 }; }
    assert_eq!(G::start().parse("a"), Ok(1));
}

#[test]
fn a_parser_is_a_small_constant() {
    grammar! { grammar G; start ::= "a"; }
    const PARSER: foresee::Parser<G, 0> = G::start().max_errors(3);
    let copy = PARSER;
    assert!(
        std::thread::spawn(move || copy.check("a")).join().unwrap().is_ok()
            && copy.check("b").is_err()
    );
}

#[allow(dead_code, non_upper_case_globals)]
mod lowercase_items {
    macro_rules! constants {
        ($($name:ident)*) => { $(const $name: () = ();)* };
    }
    constants!(
        action actions at context cursor depth driver end error f id index input job list mark other
        outcome parser payload result rule source span stack start state text token value value0 value1
        values word
    );

    grammar! {
        #![typed(ast)]
        grammar G(seen: &mut u8);
        token N = r"[0-9]+";
        token LONG = "<" => long;
        #[recover(vec![])]
        all -> Vec<(u8, &str)> ::= separated(sum LONG, ",");
        #[left_recursive]
        sum -> u8 ::= a:sum "+" b:N @place =>? { *seen += place.len() as u8; b.parse().map(|b: u8| a + b) }
                    | "0" => { 0 };
    }

    grammar! {
        grammar External;
        extern Option<u8>;
        token SOME -> u8 = Some(n) => { n };
        all -> Vec<u8> ::= SOME*;
    }

    fn long(_: &str, _: &str) -> Option<usize> {
        Some(0)
    }

    #[test]
    fn do_not_meet_the_variables_of_an_expansion() {
        assert_eq!(G::all().parse_with("0 + 2 <", &mut 0), Ok(vec![(2, "<")]));
        assert_eq!(External::all().parse_tokens([Some(1)]), Ok(vec![1]));
    }
}
