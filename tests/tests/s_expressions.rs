//! S-expressions: atoms, strings, quotation, dotted pairs and comments.

use Sexp::{Integer, Nil, Symbol, Text};

#[derive(Debug, PartialEq)]
enum Sexp<'a> {
    Nil,
    Integer(i64),
    Symbol(&'a str),
    Text(String),
    Pair(Box<Sexp<'a>>, Box<Sexp<'a>>),
}

fn list<'a>(items: impl Into<Vec<Sexp<'a>>>, tail: Sexp<'a>) -> Sexp<'a> {
    items.into().into_iter().rfold(tail, |rest, item| Sexp::Pair(item.into(), rest.into()))
}

fn unescape(quoted: &str) -> Result<String, String> {
    let mut text = String::new();
    let mut chars = quoted[1..quoted.len() - 1].chars();
    while let Some(c) = chars.next() {
        text.push(match c {
            '\\' => match chars.next().unwrap() {
                'n' => '\n',
                c @ ('"' | '\\') => c,
                c => return Err(format!("unknown escape `\\{c}`")),
            },
            c => c,
        });
    }
    Ok(text)
}

foresee::grammar! {
    grammar Lisp;

    token SYMBOL = r#"[^\s()'";]+"#;
    // `42` matches both, and this one wins. `1+` is longer as a symbol, and `.` alone is a literal.
    #[priority(1)]
    token INTEGER = r"[+-]?[0-9]+";
    token STRING = r#""([^"\\]|\\.)*""#;
    skip r";[^\n]*";

    pub file -> Vec<Sexp<'input>> ::= datum*;

    #[left_factor]
    #[label("a datum")]
    pub datum -> Sexp<'input>
        ::= name:SYMBOL                            => { Symbol(name) }
          | digits:INTEGER                         =>? { digits.parse().map(Integer) }
          | quoted:STRING                          =>? { unescape(quoted).map(Text) }
          | "'" quoted:datum                       => { list([Symbol("quote"), quoted], Nil) }
          | "(" ")"                                => { Nil }
          | "(" items:datum+ tail:("." datum)? ")" => { list(items, tail.unwrap_or(Nil)) };
}

fn read(text: &str) -> Sexp<'_> {
    Lisp::datum().parse(text).unwrap()
}

fn error(text: &str) -> String {
    Lisp::file().parse(text).unwrap_err().to_string()
}

#[test]
fn atoms() {
    assert_eq!(read("-42"), Integer(-42));
    assert_eq!(read("1+"), Symbol("1+"));
    assert_eq!(read("..."), Symbol("..."));
    assert_eq!(read(r#""a \"b\" ; c\n""#), Text("a \"b\" ; c\n".into()));
}

#[test]
fn lists_and_dotted_pairs() {
    assert_eq!(read("(a . 1)"), Sexp::Pair(Symbol("a").into(), Integer(1).into()));
    assert_eq!(read("(a () b.c)"), list([Symbol("a"), Nil, Symbol("b.c")], Nil));
    assert_eq!(read("(a . (b . ()))"), read("(a b)"));
}

#[test]
fn a_quote_is_short_for_a_list() {
    assert_eq!(read("'a"), list([Symbol("quote"), Symbol("a")], Nil));
    assert_eq!(read("'(a 'b)"), read("(quote (a (quote b)))"));
}

#[test]
fn comments_are_ignored() {
    assert_eq!(Lisp::file().parse("; one\na;two (\n1 ; three"), Ok(vec![Symbol("a"), Integer(1)]));
}

#[test]
fn errors() {
    assert_eq!(error("(a . )"), r#"1:6: expected a datum, found ")""#);
    assert_eq!(
        error("(a (b)"),
        r#"1:7: expected a datum, ")" or ".", found end of input; the `(` at 1:1 is not closed"#
    );
    assert_eq!(error(r#"(a "b)"#), r#"1:4: unterminated STRING `"b)`"#);
    assert_eq!(error(r#"(a "b\q")"#), r"1:4: unknown escape `\q`");
}
