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
