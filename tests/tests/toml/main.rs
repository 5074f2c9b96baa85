//! TOML 1.0, a format whose tokens depend on where they stand. `.ci/toml` runs toml-test on it.

mod document;
mod grammar;

use document::Line::{ArrayTable, Pair, Table};
use document::Value::{Array, Boolean, DateTime, Float, InlineTable, Integer};
use document::{Key, Line, Value};

grammar::toml_grammar!();

mod descent {
    use super::{Key, Line, Value};
    super::grammar::toml_grammar!(#![recursive_descent]);
}

/// The result of `parse`, with which the other calls and the other form must agree.
fn parse(text: &str) -> Result<Vec<Line<'_>>, foresee::Error> {
    let result = Toml::document().parse(text);
    let error = result.as_ref().err();
    assert_eq!(descent::Toml::document().parse(text), result, "{text}");
    assert_eq!(Toml::document().check(text).as_ref().err(), error, "{text}");
    let (tree, errors) = Toml::document().tree(text);
    assert_eq!(errors.is_empty(), result.is_ok(), "{text}");
    assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), text);
    result
}

#[track_caller]
fn assert_value(text: &str, value: Value<'_>) {
    assert_eq!(parse(&format!("a = {text}")), Ok(vec![Pair(vec!["a"], value)]));
}

#[test]
fn the_same_text_is_a_key_and_then_a_value() {
    assert_eq!(
        parse("1 = 1\ntrue = true\ninf = inf\n1979-05-27 = 1979-05-27\n3.14 = 3.14"),
        Ok(vec![
            Pair(vec!["1"], Integer("1")),
            Pair(vec!["true"], Boolean(true)),
            Pair(vec!["inf"], Float("inf")),
            Pair(vec!["1979-05-27"], DateTime("1979-05-27")),
            Pair(vec!["3", "14"], Float("3.14")),
        ])
    );
    assert_value(
        "{ 1e3 = 1e3, false = false }",
        InlineTable(vec![(vec!["1e3"], Float("1e3")), (vec!["false"], Boolean(false))]),
    );
}

#[test]
fn double_brackets_are_one_token_only_in_a_header() {
    assert_eq!(
        parse("[[1]]\n1 = [[1]]\n[ a . 'b.c' ]"),
        Ok(vec![
            ArrayTable(vec!["1"]),
            Pair(vec!["1"], Array(vec![Array(vec![Integer("1")])])),
            Table(vec!["a", "'b.c'"]),
        ])
    );
    for text in ["[ [a]]", "[[a] ]", "[a]]", "[[a]"] {
        assert!(parse(text).is_err(), "{text}");
    }
}

#[test]
fn a_scalar_is_read_whole() {
    for text in ["0", "-17", "+1_000", "0xdead_BEEF", "0o17", "0b1_0"] {
        assert_value(text, Integer(text));
    }
    for text in ["-0.0", "1e06", "6.2_5E-3_4", "+inf", "-nan"] {
        assert_value(text, Float(text));
    }
    for text in ["2001-02-03t04:05:06z", "2001-02-03 04:05:06.7-08:00", "23:59:60"] {
        assert_value(text, DateTime(text));
    }
    assert_value("2001-02-03 # 04:05:06", DateTime("2001-02-03"));
    for text in [
        "''",
        r#""""#,
        r"'C:\ # 日本'",
        r#""\"\u00e9\U0010FFFF""#,
        "''''one''\r\n'''''",
        "\"\"\"one \\ \n  \"\"two\"\"\"\"",
    ] {
        assert_value(text, Value::String(text));
    }
}

#[test]
fn a_bad_scalar_is_an_error_at_its_start() {
    for text in [
        "012",
        "1__0",
        "0X1",
        "1.",
        "1.5.2",
        "infinity",
        "truely",
        "1979-13-01",
        "24:00:00",
        r#""\ud800""#,
        r#""\U00110000""#,
        r#""""never closed"#,
        "'''never closed''",
        "'one\ntwo'",
    ] {
        assert_eq!(parse(&format!("a = {text}")).unwrap_err().span().start, 4, "{text}");
    }
}

#[test]
fn only_an_array_spans_lines() {
    assert_value("[ # one\r\n 1\n\n , 2, # two\n]", Array(vec![Integer("1"), Integer("2")]));
    for text in ["a = {\n}", "a = { b = 1,\n c = 2 }", "[a\n]", "a =\n1", "a = 1\rb = 2"] {
        assert!(parse(text).is_err(), "{text}");
    }
}

#[test]
fn comments_and_blank_lines_are_ignored() {
    assert_eq!(parse(""), Ok(vec![]));
    assert_eq!(parse("\u{feff}# one\r\n\t\r\n[a] # two\n# three"), Ok(vec![Table(vec!["a"])]));
    assert!(parse("# \u{7f}").is_err());
}

#[test]
fn errors() {
    let error = |text| parse(text).unwrap_err().to_string();
    assert_eq!(error("a = \n"), "1:5: expected a value, found end of line");
    assert_eq!(error("a b = 1"), r#"1:3: expected "=" or ".", found a key `b`"#);
    assert_eq!(error("a = { b = 1, }"), r#"1:14: expected a key, found "}""#);
    assert_eq!(error("[a] b = 1"), "1:5: expected end of line or end of input, found a key `b`");
}

#[test]
fn recovery_reports_each_broken_line() {
    let (_, errors) = Toml::document().recover("a 1\nb = [1 2]\n[[c]]\n[d\ne = true");
    assert_eq!(Vec::from_iter(errors.iter().map(foresee::Error::line)), [1, 2, 4]);
}

#[test]
fn generated_documents_are_valid() {
    for seed in 0..4 {
        let text = Toml::document().generate(seed, 300);
        assert!(parse(&text).is_ok_and(|lines| !lines.is_empty()), "{text}");
    }
}
