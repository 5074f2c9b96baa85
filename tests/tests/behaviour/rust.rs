//! Everyday Rust inside a grammar.

use std::fmt::Display;
use std::ops::Range;
use std::str::FromStr;

#[test]
fn type_parameters_come_from_the_context_or_the_value() {
    grammar! {
        grammar G<'a, T: FromStr<Err: std::error::Error + Send + Sync + 'static>, W>(out: &'a mut W)
        where W: std::fmt::Write + ?Sized, T: Display + Default;
        token N = r"[0-9]+";
        pub list -> Vec<T> ::= item*;
        #[recover(T::default())]
        item -> T ::= n:number => { write!(out, "<{n}>").unwrap(); n };
        number -> T ::= n:N =>? { n.parse::<T>() };
    }
    let mut out = String::new();
    assert_eq!(G::list().parse_with("1 300", &mut out), Ok(vec![1_u16, 300]));
    let erased: &mut dyn std::fmt::Write = &mut out;
    assert_eq!(G::list().recover_with("2 300", erased).0, Some(vec![2_u8, 0]));
    assert_eq!(out, "<1><300><2>");
}

#[test]
fn extern_tokens_may_be_generic() {
    enum Tok<T> {
        Value(T),
    }
    grammar! {
        grammar G<T, U: From<T>>;
        extern Tok<T>;
        token VALUE -> T = Tok::Value(value) => { value };
        last -> U ::= VALUE value:VALUE => { value.into() };
    }
    assert_eq!(G::last().parse_tokens([Tok::Value(1_u8), Tok::Value(2)]), Ok(2_u32));
}

#[test]
fn a_binding_may_be_a_tuple() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        pair -> (String, Range<usize>)
            ::= NAME (first, span):spanned(NAME) ((_, mut all), _):spanned(("=" NAME NAME*)) (_, _):spanned(";")
                => { all.push(first); (all.concat(), span) };
    }
    assert_eq!(accepted!(G::pair(), "x a = b c d;"), ("cda".to_string(), 2..3));
}

#[test]
fn trait_objects_are_types() {
    enum Tok {
        Bytes(Box<dyn Iterator<Item = u8>>),
    }
    grammar! {
        grammar Late;
        token WORD = r"[a-z]+";
        length -> Box<dyn Fn(&str) -> Option<usize> + '_> ::= word:WORD => { Box::new(move |part| word.find(part)) };
    }
    grammar! {
        grammar G;
        extern Tok;
        token BYTES -> Box<dyn Iterator<Item = u8>> = Tok::Bytes(bytes) => { bytes };
        sum -> [u8; 3 & 1] ::= bytes:BYTES => { [bytes.sum()] };
    }
    assert_eq!(Late::length().parse("abc").unwrap()("c"), Some(2));
    assert_eq!(G::sum().parse_tokens([Tok::Bytes(Box::new(1..4))]), Ok([6]));
}

#[test]
fn constants_ranges_and_strings_are_patterns() {
    #[derive(PartialEq, Eq)]
    struct Kind(u8);
    const PLUS: Kind = Kind(1);
    grammar! { grammar Kinds; extern Kind; token "+" = PLUS; token OTHER = Kind(2..=5 | 9); all ::= "+" OTHER; }
    grammar! {
        grammar Chars;
        extern char;
        token MINUS = '-';
        token DIGIT -> char = digit @ ('0'..='4' | '7') => { digit };
        all -> Vec<char> ::= MINUS DIGIT+;
    }
    grammar! {
        grammar Words;
        extern &'input str;
        token "let" = "let" | "var";
        token NAME -> &str = name if name.len() == 1 => { name };
        all -> &str ::= "let" NAME;
    }
    assert_eq!(Kinds::all().check_tokens([PLUS, Kind(9)]), Ok(()));
    assert_eq!(Chars::all().parse_tokens("-17".chars()), Ok(vec!['1', '7']));
    assert_eq!(Chars::all().check_tokens("-15".chars()).unwrap_err().span(), 2..3);
    assert_eq!(Words::all().parse_tokens("var x".split(' ')), Ok("x"));
}

#[test]
fn a_guard_compares_with_a_literal_in_either_spelling() {
    struct N(i32);
    grammar! {
        grammar G;
        extern N;
        token BIG = N(n) if *n > 99;
        token MIDDLE = N(n) if n > 9 && 99 >= n;
        token LOW = N(n) if n.is_negative() && (n < -1 || n == &-1);
        all ::= BIG MIDDLE LOW LOW;
    }
    assert_eq!(G::all().check_tokens([100, 10, -5, -1].map(N)), Ok(()));
    assert!(G::all().check_tokens([100, 9].map(N)).is_err_and(|error| error.span() == (1..2)));
}

#[test]
fn a_name_that_looks_like_a_byte_is_no_literal_in_a_guard() {
    struct Pair(i32, i32);
    grammar! { grammar G; extern Pair; token FALLING = Pair(n, b1) if n > b1; all ::= FALLING; }
    assert_eq!(G::all().check_tokens([Pair(2, 1)]), Ok(()));
    assert!(G::all().check_tokens([Pair(1, 2)]).is_err());
}

#[test]
fn fragments_keep_their_grouping() {
    struct N(i32);
    macro_rules! with {
        ($e:expr, $p:pat, $t:ty, $make:path) => {
            grammar! {
                grammar G(shown: &$t);
                extern N;
                token SIX = $make(n) if *n == $e * 2 && (0..$e * 3).contains(n);
                token SMALL -> i32 = N(n @ $p) => { n };
                all -> String ::= SIX n:SMALL => { format!("{shown} {n} {}", $e * 2) };
            }
        };
    }
    with!(1 + 2, 1 | 2, dyn Display + Send, N);
    let shown: &(dyn Display + Send) = &'a';
    assert_eq!(G::all().parse_tokens_with([N(6), N(2)], shown), Ok("a 2 6".to_string()));
    assert!(G::all().check_tokens([N(5), N(2)]).is_err());
}

#[test]
fn a_name_may_go_on_with_a_combining_mark() {
    grammar! { grammar G; start ::= _ा; _ा ::= "a"; }
    assert_eq!(G::start().check("a"), Ok(()));
}

#[test]
fn a_ranked_regex_at_the_start_beats_a_literal() {
    grammar! { grammar G; #[priority(1)] skip r"\A#[a-z]*"; marks -> Vec<&str> ::= "#"*; }
    assert_eq!((accepted!(G::marks(), "#"), accepted!(G::marks(), "# #")), (vec![], vec!["#"]));
}
