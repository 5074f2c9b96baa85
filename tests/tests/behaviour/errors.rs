//! What an error says, and where.

use foresee::{Error, ErrorKind};

use super::message;

grammar! {
    grammar G;
    token NAME = r"\p{L}+";
    #[label("a string")]
    token STRING = r#""([^"\\\n]|\\n)*""#;
    pub block ::= "{" stmt* "}";
    stmt ::= "let" NAME (":" NAME)? "=" expr ";" | block;
    #[label("an expression")]
    pub expr ::= NAME | STRING | "(" expr ")" | "[" separated(expr, ",") "]";
}

#[test]
fn the_expected_set_is_exact() {
    let error = G::block().check("{ let a b").unwrap_err();
    assert_eq!(error.to_string(), r#"1:9: expected ":" or "=", found NAME `b`"#);
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, 8..9));
    assert!(error.expected().eq([r#"":""#, r#""=""#]));
    assert_eq!(message(G::expr().check("a b")), "1:3: expected end of input, found NAME `b`");
    assert_eq!(G::block().expected_after("{ let a"), Ok(vec![r#"":""#, r#""=""#]));
    assert_eq!(G::block().expected_after("{}"), Ok(vec!["end of input"]));
    assert_eq!(G::block().expected_after("{ a b").unwrap_err().span(), 2..3);
}

#[test]
fn labels_shorten_the_message_but_not_the_set() {
    let error = G::expr().check("[;").unwrap_err();
    assert_eq!(error.to_string(), r#"1:2: expected an expression or "]", found ";""#);
    assert_eq!(error.expected().len(), 5);
}

#[test]
fn an_unclosed_bracket_points_at_its_opener() {
    let error = G::block().check("{\n let a = [b, (c)").unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"2:17: expected "," or "]", found end of input; the `[` at 2:10 is not closed"#
    );
    assert_eq!((error.kind(), error.opener()), (ErrorKind::UnexpectedEnd, Some(11..12)));
    assert_eq!(G::expr().check("[(a]").unwrap_err().opener(), Some(1..2));
}

#[test]
fn text_that_is_no_token() {
    let said = |text| G::expr().check(text).unwrap_err().message().to_string();
    assert_eq!(said("?"), "expected an expression, found unknown character `?`");
    assert_eq!(
        said("\u{1b}[0m"),
        "expected an expression, found unknown character U+001B (escape)"
    );
    assert_eq!(said("\u{202e}"), "expected an expression, found unknown character U+202E");
    assert_eq!(said("\"ab\nc\""), "unterminated string `\"ab`");
    assert_eq!(said("\"a\\q\""), "malformed string: `q` cannot follow `\"a\\`");
    assert_eq!(said("a \"\u{7}\""), "expected end of input, found a string `\"\\u{7}\"`");
}

#[test]
fn lines_and_columns_of_files_as_people_save_them() {
    for (text, place) in [
        ("{\n\tlet 日本 = ;\n}\n", (2, 11)),
        ("{\r\n\tlet 日本 = ;\r\n}", (2, 11)),
        ("\u{feff}{ ;", (1, 3)),
        ("{\r\n", (2, 1)),
        ("", (1, 1)),
    ] {
        let error = G::block().check(text).unwrap_err();
        assert_eq!((error.line(), error.column()), place, "{text:?}");
        assert!(
            error.render("f", text).contains(&format!("f:{}:{}", place.0, place.1)),
            "{}",
            error.render("f", text)
        );
    }
}

#[test]
fn rendering_shows_both_places_and_no_control_character() {
    let text = "{ let a = \"\u{1b}[31m\";\nlet b = (c;\n}";
    let errors = G::block().recover(text).1;
    let expected = "\
error: expected \")\", found \";\"
 --> a.txt:2:11
  |
2 | let b = (c;
  |         - ^ assumed: missing `)`
  |         |
  |         this `(` is still open";
    assert_eq!(errors[0].render("a.txt", text), expected);
    let text = "[\"\u{1b}[31m\" ?";
    assert!(!G::expr().check(text).unwrap_err().render("\u{1b}", text).contains('\u{1b}'));
}

#[test]
fn errors_are_miette_diagnostics_and_plain_values() {
    fn sendable(error: Error) -> Box<dyn miette::Diagnostic + Send + Sync + 'static> {
        Box::new(error)
    }
    let error = sendable(G::expr().check(&String::from("(a")).unwrap_err());
    let labels: Vec<_> =
        error.labels().unwrap().map(|label| (label.offset(), label.len())).collect();
    assert_eq!(labels, [(1, 1), (0, 1)]);
}
