//! `is_incomplete`, `parse_partial` and `starting_at`.

use foresee::ErrorKind;

grammar! {
    grammar Json(seen: &mut usize);
    token STRING = r#""[^"]*""#;
    token NUMBER = r"-?[0-9]+(\.[0-9]+)?";
    skip r"(?s)/\*.*?\*/";
    pub value ::= atom | "[" separated(value, ",") "]" => {};
    atom ::= (_:STRING | _:NUMBER | "true") => { *seen += 1 };
}

#[test]
fn text_is_incomplete_if_more_could_make_it_valid() {
    for text in ["", "[", "[1,", "[tru", "-", "-1.", "[\"a", "1 /", "1 /* a"] {
        assert!(Json::value().check(text).unwrap_err().is_incomplete(), "{text}");
    }
    for text in ["]", "[1 \"abc", "[1 tru", "[tru ", "[trux", "1 -", "[1 2", "[] ."] {
        assert!(!Json::value().check(text).unwrap_err().is_incomplete(), "{text}");
    }
    let error = Json::value().check("[1 \"abc").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnexpectedToken);
}

#[test]
fn no_action_runs_while_more_text_could_change_the_result() {
    let mut seen = 0;
    for text in ["", "12", "1.", "[1, 2", "[1, tr", "\"a"] {
        assert_eq!(Json::value().parse_partial_with(text, &mut seen), Ok(None), "{text}");
    }
    assert_eq!(seen, 0);
    for (text, rest) in [("12 ", " "), ("[1]", ""), ("true\"a", "\"a"), ("\"a\"", "")] {
        assert_eq!(
            Json::value().parse_partial_with(text, &mut seen),
            Ok(Some(((), rest))),
            "{text}"
        );
    }
    assert_eq!(seen, 4);
    assert_eq!(Json::value().parse_partial_with("[1 2 ", &mut seen).unwrap_err().span(), 3..4);
}

#[test]
fn an_error_moves_to_its_place_in_a_larger_input() {
    let before = "[]\n  ";
    for text in ["[1 2]", "[1,\n 2 3]"] {
        let moved = Json::value().check(text).unwrap_err().starting_at(before.len(), 2, 3);
        let whole = Json::value().check(&format!("  \n  {text}")).unwrap_err();
        assert_eq!((moved.span(), moved.to_string()), (whole.span(), whole.to_string()));
    }
}

#[test]
fn the_text_after_a_prefix_that_cannot_go_on_is_not_read() {
    fn never(_: &str, _: &str) -> Option<usize> {
        unreachable!()
    }
    grammar! {
        grammar G;
        token WORD = r"[a-z]+";
        token BODY = "<" => never;
        pub head -> &str ::= WORD ";";
        pub body -> &str ::= BODY;
    }
    assert_eq!(G::head().parse_prefix("get;<a"), Ok(("get", "<a")));
    assert_eq!(G::head().parse_partial("get;<a"), Ok(Some(("get", "<a"))));
}

#[test]
fn a_prefix_that_a_search_has_ended_waits_for_more() {
    grammar! {
        #![contextual]
        #![lookahead(*)]
        #![allow(unused)]
        grammar G;
        token BLANK = " ";
        pub list ::= "a"* "b" | "a"* "b" "c";
    }
    assert_eq!(G::list().parse_partial("a a a a a b "), Ok(None));
    assert_eq!(G::list().parse_partial("a a a a a b c "), Ok(Some(((), " "))));
}
