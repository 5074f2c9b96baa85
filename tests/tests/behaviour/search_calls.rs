//! A search with each call of a parser, and with each source of tokens.

#![deny(deprecated)]

use std::cell::Cell;

use foresee::ErrorKind;

use super::calls::{assumed, matched};

grammar! {
    grammar G;
    token NAME = r"[a-z]+";
    token N = r"[0-9]+";
    pub file -> Vec<String> ::= (expr ";")*;
    #[lookahead(*)]
    #[recover("?".into())]
    pub expr -> String ::= "(" all:separated(NAME, ",") ")" "=>" body:expr => { format!("fn{}.{body}", all.len()) }
                         | "(" all:separated1(expr, ",") ")" => { format!("[{}]", all.join(" ")) }
                         | text:(NAME | N) => { text.into() };
}

#[test]
fn an_error_is_at_the_first_token_that_no_rival_takes() {
    let message = |text| rejected!(G::expr(), text).to_string();
    assert_eq!(message("(a, b, c d)"), r#"1:10: expected "," or ")", found NAME `d`"#);
    assert_eq!(message("(a, b, c) d"), r#"1:11: expected "=>" or end of input, found NAME `d`"#);
    assert_eq!(message("(a, b, 1) => a"), r#"1:11: expected end of input, found "=>""#);
    assert_eq!(rejected!(G::expr(), "(a, b, c, #").kind(), ErrorKind::InvalidToken);
    assert_eq!(rejected!(G::expr(), "((a, b, c)").opener(), Some(0..1));
}

#[test]
fn what_can_come_is_what_any_rival_takes() {
    let next = |text| G::file().expected_after(text).unwrap().join(" ");
    assert_eq!(next("(a, b, c,"), r#"NAME N "(""#);
    assert_eq!(next("(a, b, c)"), r#"";" "=>""#);
    assert_eq!(next("(a, b, 1)"), r#"";""#);
}

#[test]
fn a_repair_inside_a_search_lets_the_right_rival_win() {
    let (values, errors) = G::file().recover("(a, b, c d) => a; (a, b, c d); (e, f, g) => 1;");
    assert_eq!(values.unwrap(), ["fn4.a", "[a b c d]", "fn3.1"]);
    assert_eq!(assumed(&errors), ["missing `,`", "missing `,`"]);
}

#[test]
fn trees_and_traces_hold_only_the_winner() {
    let text = "((a, b, c) => d)";
    let (tree, _) = G::expr().tree(text);
    let printed = tree.to_string();
    let nodes = printed.lines().map(str::trim).filter(|line| line.starts_with("expr"));
    assert_eq!(Vec::from_iter(nodes), ["expr 0..16", "expr 1..15", "expr 14..15"]);
    assert_eq!(matched(&G::expr().trace(text)), "( ( NAME , NAME , NAME ) => NAME )");
}

#[test]
fn random_sentences_come_from_every_rival() {
    let sentences = generated!(G::expr());
    let values = Vec::from_iter(sentences.iter().map(|text| G::expr().parse(text).unwrap()));
    for start in ["fn", "["] {
        assert!(values.iter().any(|value| value.starts_with(start)), "{values:?}");
    }
}

#[test]
fn extern_tokens_keep_their_payloads_and_are_pulled_until_one_rival_is_left() {
    enum Tok {
        Word(String),
        Mark(char),
    }
    grammar! {
        grammar Lines<'a>(pulled: &'a Cell<usize>);
        extern Tok;
        token WORD -> String = Tok::Word(word) => { word };
        token "!" = Tok::Mark('!');
        token "?" = Tok::Mark('?');
        lines -> Vec<(String, usize)> ::= line*;
        #[lookahead(*)]
        line -> (String, usize) ::= all:WORD+ "!" => { (all.concat(), pulled.get()) }
                                  | all:WORD+ "?" => { (all.join("-"), pulled.get()) };
    }
    let pulled = Cell::new(0);
    let lex = |text: &'static str| {
        let token = |c: char| if c.is_alphabetic() { Tok::Word(c.into()) } else { Tok::Mark(c) };
        text.chars().map(token).inspect(|_| pulled.set(pulled.get() + 1))
    };
    let lines = Lines::lines().parse_tokens_with(lex("abcdef?ghijk!"), &pulled);
    assert_eq!(lines, Ok(vec![("a-b-c-d-e-f".into(), 7), ("ghijk".into(), 13)]));
    let error = Lines::lines().check_tokens(lex("abcdef#")).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 6..7));
    assert_eq!(Vec::from_iter(error.expected()), ["WORD", r#""!""#, r#""?""#]);
    let (lines, errors) = Lines::lines().recover_tokens_with(lex("abcdef#?"), &pulled);
    assert_eq!((&*lines.unwrap()[0].0, errors.len()), ("a-b-c-d-e-f", 1));
}

#[test]
fn a_search_runs_through_blocks() {
    grammar! {
        #![lookahead(*)]
        grammar Loops;
        token NAME = r"[a-z]+";
        layout NEWLINE, INDENT, DEDENT;
        lines -> String ::= all:line+ => { all.join(" ") };
        line -> String ::= "do" body:block "until" NAME NEWLINE => { format!("loop[{body}]") }
                         | "do" body:block                      => { format!("once[{body}]") }
                         | name:NAME ("(" NAME* ")")? NEWLINE   => { name.into() };
        block -> String ::= NEWLINE INDENT lines DEDENT;
    }
    let text = "do\n  a(\nb)\n  do\n    c\n    d\nuntil e\ndo\n  do\n    f\n  until g";
    assert_eq!(accepted!(Loops::lines(), text), "loop[a once[c d]] once[loop[f]]");
    let error = rejected!(Loops::lines(), "do\n  a\n  b\n  c\n until d\n");
    assert_eq!((error.kind(), error.line()), (ErrorKind::InvalidToken, 5));
}

#[test]
fn contextual_tokens_are_those_of_the_rivals_that_are_left() {
    grammar! {
        #![contextual] #![lookahead(*)]
        grammar Lines;
        token NAME = r"[a-z]+";
        token REGEX = r"/[^/]+/";
        line -> usize ::= NAME+ ":" all:REGEX+ => { all.len() }
                        | NAME+ "=" all:separated1(NAME, "/") => { all.len() };
    }
    assert_eq!(accepted!(Lines::line(), "a b c d e : / b / /c/"), 2);
    assert_eq!(accepted!(Lines::line(), "a b c d e = a / b / c"), 3);
    assert_eq!(lexed!(Lines, "a b c d: /e/"), "Name:a Name:b Name:c Name:d Colon:: Regex:/e/");
}

#[test]
fn a_soft_keyword_is_settled_at_the_end_of_its_line() {
    grammar! {
        #![lookahead(*)]
        grammar Soft;
        token NAME = r"[a-z]+";
        soft "match" as NAME;
        stmt -> &str ::= "match" name:expr ":" => { name } | expr ";";
        expr -> &str ::= name:NAME ("(" expr ")")* => { name } | "(" expr ")";
    }
    assert_eq!(accepted!(Soft::stmt(), "match (f(g(x))):"), "f");
    assert_eq!(accepted!(Soft::stmt(), "match (f(g(x)));"), "match");
}
