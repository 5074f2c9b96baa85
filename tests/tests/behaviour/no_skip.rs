//! `#[no_skip]`, for interpolated strings and templates.

use std::ops::Range;

use foresee::{ErrorKind, LeafKind};

use super::calls::{assumed, matched};

grammar! {
    #![contextual]
    grammar Strings;
    token NAME = r"[a-z]+";
    #[no_skip]
    token TEXT = r#"[^"{]+"#;
    skip r"#[^\n]*";

    pub values -> Vec<String> ::= separated(value, ",");
    #[recover("?".into())]
    value -> String ::= name:NAME => { name.to_uppercase() } | "\"" all:part* "\"" => { all.concat() };
    part -> String ::= text:TEXT => { text.into() } | "{" value "}";
    pub inside -> Range<usize> ::= "\"" all:spanned(part+) "\"" => { all.1 };
}

grammar! {
    #![contextual]
    grammar Template;
    #[no_skip]
    token TEXT = r"[^{]+";
    token NAME = r"[a-z]+";
    page -> Vec<&str> ::= (TEXT | "{{" NAME "}}")*;
}

#[test]
fn nothing_is_skipped_where_the_token_can_come() {
    assert_eq!(
        accepted!(Strings::values(), "\" \" , \"#a\r\n{ b # c\n } {\"{d} \"}\" # e"),
        [" ", "#a\r\nB D "]
    );
    assert_eq!(accepted!(Strings::inside(), " \" {a} \" "), 2..7);
}

#[test]
fn at_both_ends_of_the_input() {
    assert_eq!(accepted!(Template::page(), " {{ a }}\r\n"), [" ", "a", "\r\n"]);
    assert_eq!(accepted!(Template::page(), "\u{feff} a"), [" a"]);
    assert_eq!(accepted!(Template::page(), ""), [""; 0]);
}

#[test]
fn not_even_before_another_token() {
    grammar! {
        #![contextual]
        grammar G;
        token N = r"[0-9]+";
        #[no_skip]
        token UNIT = r"[a-z]+";
        skip r"#[^\n]*";
        size -> (&str, Option<&str>) ::= N UNIT? ";";
    }
    assert_eq!(accepted!(G::size(), " 1px ;"), ("1", Some("px")));
    assert_eq!(accepted!(G::size(), "1;"), ("1", None));
    for text in ["1 px;", "1 ;", "1#\n;"] {
        assert_eq!(rejected!(G::size(), text).span().start, 1, "{text}");
    }
    assert!(generated!(G::size()).iter().any(|text| text.contains(char::is_alphabetic)));
}

#[test]
fn an_error_names_what_a_reader_sees() {
    let error = rejected!(Template::page(), "x {{ a b }} y");
    assert_eq!(error.to_string(), r#"1:8: expected "}}", found NAME `b`"#);
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, 7..8));
    assert_eq!(rejected!(Template::page(), "{{ }} y").message(), r#"expected NAME, found "}}""#);
    assert_eq!(rejected!(Template::page(), "{{ ? }} y").span(), 3..4);
    let error = rejected!(Strings::values(), "\"a {b");
    assert_eq!((error.kind(), error.opener()), (ErrorKind::UnexpectedEnd, Some(3..4)));
}

#[test]
fn a_repair_does_not_turn_the_rest_of_a_tag_into_text() {
    let (value, errors) = Template::page().recover("x {{ a b }} y, z {{ c }}");
    assert_eq!(
        (value, assumed(&errors)),
        (Some(vec!["x ", "a", " y, z ", "c"]), vec!["extra `b`"])
    );
}

#[test]
fn recovery_goes_back_to_text_after_a_repair() {
    let (value, errors) = Strings::values().recover(r#"a " b, # {c}", d"#);
    assert_eq!(value.unwrap(), ["A", " b, # C", "D"]);
    assert_eq!(assumed(&errors), ["missing `,`"]);
}

#[test]
fn tokens_trees_and_traces() {
    let text = " {{ a }} ";
    assert!(Template::tokens(text).map(|(_, span)| span).eq([0..1, 1..3, 4..5, 6..8, 8..9]));
    assert_eq!(matched(&Template::page().trace(text)), "TEXT {{ NAME }} TEXT");
    let tree = Template::page().tree(text).0;
    let skipped = tree.tokens().filter(|leaf| leaf.kind() == LeafKind::Skipped);
    assert!(skipped.map(|leaf| leaf.span()).eq([3..4, 5..6]));
}

#[test]
fn expected_sets_and_info() {
    assert_eq!(Template::page().expected_after("a {{ b "), Ok(vec![r#""}}""#]));
    // Text can follow text, as far as the rules go.
    assert_eq!(
        Template::page().expected_after("{{b}} "),
        Ok(vec!["TEXT", r#""{{""#, "end of input"])
    );
    assert!(Template::INFO.rule("page").unwrap().first().eq(["TEXT", r#""{{""#]));
}

#[test]
fn random_sentences() {
    assert!(generated!(Template::page()).iter().any(|text| text.contains("{{")));
    assert!(generated!(Strings::values()).iter().any(|text| text.contains('{')));
}

#[test]
fn lookahead_skips_only_what_the_live_rivals_allow() {
    grammar! {
        #![contextual]
        grammar G;
        token NAME = r"[a-z]+";
        #[no_skip]
        token REST = r"[^\n]+";
        #[lookahead(3)]
        line -> &str ::= _:NAME ":" REST | _:NAME ":" "\n" NAME | _:NAME "=" NAME;
    }
    assert_eq!(accepted!(G::line(), "a :  b "), "  b ");
    assert_eq!(accepted!(G::line(), "a :\n b "), "b");
    assert_eq!(accepted!(G::line(), "a =  b "), "b");
}
