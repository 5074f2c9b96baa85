//! A line-based format: INI files, where line ends are tokens and a value is the rest of its line.

use Line::{Entry, Section};

#[derive(Debug, PartialEq)]
enum Line<'a> {
    Section(&'a str),
    Entry(&'a str, &'a str),
}

foresee::grammar! {
    grammar Ini;

    #[label("a name")]
    token NAME = r"[\w.-]+( +[\w.-]+)*";
    // The lexer does not know where the parser is, so the `=` sets a value apart from a name.
    #[label("a value")]
    token VALUE = r"=[^\r\n]*";
    // The `\r` of a CRLF is skipped as whitespace.
    #[label("end of line")]
    token NEWLINE = "\n";
    skip r"[;#][^\n]*";

    // Line ends separate lines that may be empty, so the last line needs none.
    pub file -> Vec<Line<'input>> ::= lines:separated1(line?, NEWLINE) => { lines.into_iter().flatten().collect() };

    line -> Line<'input> ::= "[" name:NAME "]"    => { Section(name) }
                           | key:NAME value:VALUE => { Entry(key, value[1..].trim()) };
}

fn parse(text: &str) -> Vec<Line<'_>> {
    Ini::file().parse(text).unwrap()
}

fn error(text: &str) -> String {
    Ini::file().parse(text).unwrap_err().to_string()
}

#[test]
fn sections_and_entries() {
    assert_eq!(
        parse("debug=on\n[mail server]\nfull name = Ada  Lovelace \npassword =\n"),
        [
            Entry("debug", "on"),
            Section("mail server"),
            Entry("full name", "Ada  Lovelace"),
            Entry("password", "")
        ]
    );
}

#[test]
fn a_value_is_the_rest_of_its_line() {
    assert_eq!(parse("a = [b] = c ; d"), [Entry("a", "[b] = c ; d")]);
}

#[test]
fn comments_and_blank_lines_are_ignored() {
    assert_eq!(parse("; one\n\n[a] # two\n  \nb = c\n# three"), [Section("a"), Entry("b", "c")]);
    assert_eq!(parse(""), []);
}

#[test]
fn lines_end_with_lf_crlf_or_the_input() {
    for text in ["[a]\nb = c\n", "[a]\r\n\r\nb = c\r\n", "[a]\nb = c"] {
        assert_eq!(parse(text), [Section("a"), Entry("b", "c")]);
    }
}

#[test]
fn errors() {
    assert_eq!(error("[a]\nkey"), "2:4: expected a value, found end of input");
    assert_eq!(error("[a] b = c"), "1:5: expected end of line or end of input, found a name `b`");
    assert_eq!(error("[]"), r#"1:2: expected a name, found "]""#);
}
