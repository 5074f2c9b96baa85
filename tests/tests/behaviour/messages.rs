//! What a message names, and what an error knows of its place.

use std::error::Error as _;

use foresee::ErrorKind;
use miette::Diagnostic;

use super::message;

#[test]
fn a_long_list_starts_with_what_ends_the_construct() {
    grammar! {
        grammar G;
        token N = r"[0-9]+";
        pub when ::= "when" either ":";
        either ::= test ("or" test)*;
        test ::= sum (compare sum)?;
        compare ::= "<" | ">" | "==" | "!=" | "<=" | ">=";
        #[left_recursive]
        sum ::= sum ("+" | "-") product | product;
        product ::= N more;
        more ::= "*" N more | "/" N more | ε;
    }
    assert_eq!(
        message(G::when().check("when 1 2")),
        r#"1:8: expected ":" or an operator, found N `2`"#
    );
    assert_eq!(G::when().check("when 1 2").unwrap_err().expected().len(), 12);
}

#[test]
fn a_soft_keyword_is_named_only_where_it_is_more_than_a_name() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        soft "type", "of" as NAME;
        #[greedy]
        pub item -> &str ::= "type" NAME "of" "=" name:NAME ";" => { name } | name:NAME NAME ";" => { name };
    }
    assert_eq!(message(G::item().check(";")), r#"1:1: expected NAME or "type", found ";""#);
    let (value, errors) = G::item().recover("type a of = ;");
    assert_eq!((value, errors[0].assumed()), (None, Some("missing NAME")));
}

#[test]
fn a_keyword_in_the_place_of_a_name_is_called_one() {
    grammar! { grammar G; token KEY = r"[a-g]"; chord ::= "play" KEY | "b" "!"; }
    assert_eq!(
        message(G::chord().check("play b")),
        r#"1:6: expected KEY, found "b", which is a keyword here"#
    );
}

#[test]
fn a_comment_that_never_ends_reaches_the_end_of_input() {
    grammar! {
        grammar G;
        token N = r"[0-9]+";
        skip r"(?s)/\*.*?\*/";
        all ::= "*"? N (("/" | "*") "*"? N)*;
    }
    for text in ["1 /* note\n", "1 /* 2 3"] {
        let error = rejected!(G::all(), text);
        assert_eq!((error.kind(), error.span()), (ErrorKind::Unterminated, 2..text.len()));
    }
    assert_eq!(rejected!(G::all(), "1 /").kind(), ErrorKind::UnexpectedEnd);
}

#[test]
fn every_kind_of_line_end_counts_once() {
    grammar! { grammar G; all ::= ("a" ";")*; }
    for end in ["\n", "\r\n", "\r"] {
        let text = ["a;", "a;", "a a;"].join(end);
        let error = rejected!(G::all(), &text);
        assert_eq!((error.line(), error.column(), error.found()), (3, 3, Some("\"a\"")));
        assert!(error.render("f", &text).contains("3 | a a;"));
    }
}

#[test]
fn an_error_of_an_action_is_shared_by_clones_and_shown_once() {
    grammar! { grammar G; token N = r"[0-9]+"; byte -> u8 ::= n:N =>? { n.parse() }; }
    let error = G::byte().parse("300").unwrap_err().clone();
    assert!(error.source().unwrap().is::<std::num::ParseIntError>());
    assert_eq!(error.found(), None);
    assert!(!error.diagnostic_source().unwrap().to_string().contains("too large"));
}

#[test]
fn errors_in_extern_tokens_get_their_text_and_the_lexers_words() {
    enum Tok {
        Word,
        Dot,
    }
    grammar! { grammar G; extern Tok; token WORD = Tok::Word; token "." = Tok::Dot; all ::= (WORD ".")*; }
    let error = G::all().check_tokens([(Tok::Word, 0..2), (Tok::Word, 3..5)]).unwrap_err();
    let error = error.with_source("ab cd").with_source("ab cd");
    assert_eq!(error.message(), r#"expected ".", found WORD `cd`"#);

    let tokens = || foresee::keep_errors([Ok(Tok::Word), Err("odd"), Ok(Tok::Dot), Err("odder")]);
    let error = G::all().check_tokens(tokens()).unwrap_err();
    assert_eq!((error.message(), error.source().unwrap().to_string()), ("odd", "odd".into()));
    let errors = G::all().recover_tokens(tokens()).1;
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.message())), ["odd", "odder"]);
}

#[test]
fn graphviz_gets_only_the_start_of_a_long_token() {
    grammar! { grammar G; token WORD = r"[a-z]+"; word ::= WORD; }
    let text = "a".repeat(20_000);
    assert!(G::word().tree(&text).0.to_dot().len() < 1_000);
}

/// A grammar links this wording only if it needs it, so each has just one token that can be cut short.
#[test]
fn one_token_with_a_partial_spelling_is_enough_for_its_wording() {
    grammar! { grammar Operator; item ::= "==" ";"; }
    assert_eq!(
        message(Operator::item().check("=;")),
        r#"1:1: expected "==", found `=`, which is not a token"#
    );

    grammar! { grammar Quoted; token TEXT = r"'[a-z]*'"; item ::= TEXT ";"; }
    assert_eq!(message(Quoted::item().check("'ab")), "1:1: unterminated TEXT `'ab`");

    grammar! { grammar Keyword; token NAME = r"[a-z]+"; item ::= NAME "x"; }
    assert_eq!(
        message(Keyword::item().check("x")),
        r#"1:1: expected NAME, found "x", which is a keyword here"#
    );

    grammar! { grammar Comment; skip r"\{[a-z]*\}"; item ::= ";"; }
    assert_eq!(Comment::item().check("{abc").unwrap_err().kind(), ErrorKind::Unterminated);

    grammar! { grammar Whole; token N = r"[0-9]+"; item ::= N ";"; }
    assert_eq!(
        message(Whole::item().check("1?")),
        r#"1:2: expected ";", found unknown character `?`"#
    );
}
