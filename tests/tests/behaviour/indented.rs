//! Recovery that takes lines and indentation as evidence.

use super::calls::assumed;

grammar! {
    grammar Braces;
    token NAME = r"[a-z]+";
    pub file -> Vec<&str> ::= procedure*;
    #[recover("?")]
    procedure -> &str ::= "proc" name:NAME "(" separated(NAME, ",") ")" block => { name };
    block ::= "{" (call ";" | "while" call block)* "}";
    call ::= NAME ("(" separated(call, ",") ")")?;
}

grammar! {
    grammar Words;
    token NAME = r"[a-z]+";
    pub file -> Vec<&str> ::= statement*;
    statement -> &str ::= name:NAME "=" value => { name }
                        | "if" NAME "then" statement* ("else" statement*)? "end" => { "if" };
    value ::= NAME | "function" statement* "end";
}

grammar! {
    grammar Blocks;
    layout NEWLINE, INDENT, DEDENT;
    token NAME = r"[a-z]+";
    pub file -> Vec<&str> ::= statement*;
    statement -> &str ::= name:NAME ("(" trailing(NAME, ",") ")")? NEWLINE => { name }
                        | "if" NAME ":" block ("else" ":" block)? => { "if" };
    block ::= NEWLINE INDENT statement+ DEDENT;
}

#[test]
fn a_half_typed_line_costs_no_item_below_it() {
    for typed in ["proc a", "proc a(x,", "proc a() { f(", "proc a() { while x { while y { f(g(x"] {
        let text = format!("{typed}\nproc b() {{ x; }}\nproc c() {{ f(y); }}\n");
        let (names, errors) = Braces::file().recover(&text);
        assert!(names.is_some_and(|names| names.ends_with(&["b", "c"])), "{typed}");
        assert_eq!(errors.len(), 1, "{typed}: {errors:?}");
    }
}

#[test]
fn the_opener_is_the_one_that_indentation_blames() {
    let text = "proc a() {\n  while x {\n    y;\n  z;\n}\nproc b() {\n  y;\n}\n";
    let (names, errors) = Braces::file().recover(text);
    assert_eq!((names, errors.len()), (Some(vec!["a", "b"]), 1));
    assert_eq!(errors[0].opener(), Some(21..22));
    assert!(errors[0].to_string().ends_with("(assumed: missing `}` at 4:3)"), "{}", errors[0]);
}

#[test]
fn it_goes_back_from_the_end_of_a_long_file_and_past_other_errors() {
    let intact = "b = function\n  x = y\nend\n".repeat(1000);
    let text = format!("a = function\n  x = y\n{intact}c = = d\n{intact}");
    let (names, errors) = Words::file().recover(&text);
    assert_eq!(names.unwrap().len(), 2002);
    assert_eq!(assumed(&errors), ["extra `=`", "missing `end`"]);
    assert_eq!(errors[1].opener(), Some(4..12));
    assert!(errors[1].to_string().contains("the `function` at 1:5 is not closed"));
}

#[test]
fn each_missing_closer_is_an_error_of_its_own() {
    let text = "if a then\n  x = y\nb = c\nif d then\n  x = y\ne = f\n";
    let (names, errors) = Words::file().recover(text);
    assert_eq!(names, Some(vec!["if", "b", "if", "e"]));
    assert_eq!(
        Vec::from_iter(errors.iter().map(|error| error.opener())),
        [Some(0..2), Some(24..26)]
    );
}

#[test]
fn text_with_no_indentation_is_closed_at_its_end() {
    let (names, errors) = Words::file().recover("if a then\nx = y\nb = c\n");
    assert_eq!((names, assumed(&errors)), (Some(vec!["if"]), vec!["missing `end`"]));
}

#[test]
fn under_a_layout_each_slip_is_one_error() {
    for (text, assumption) in [
        ("f(a, b\nif x:\n  y\nz\n", "missing `)`"),
        ("f\nif x\n  y\nz\n", "missing `:`"),
        ("f\nif x:\ny\nz\n", "missing INDENT"),
        ("f\nif x:\n  y\nw\nelse:\n  y\nz\n", "wrong indentation"),
        ("f\nif x:\n  y\n    w\nz\n", "wrong indentation"),
        ("f\nif x:\n    y\n  w\nz\n", "wrong indentation"),
        ("f\nif x:\n  y\n  y\n    w\n    w\nz\n", "extra INDENT"),
    ] {
        let (names, errors) = Blocks::file().recover(text);
        assert_eq!(
            (names, assumed(&errors)),
            (Some(vec!["f", "if", "z"]), vec![assumption]),
            "{text}"
        );
    }
}

#[test]
fn a_forgotten_opener_is_likelier_than_a_forgotten_statement() {
    grammar! {
        grammar G;
        pub file ::= line*;
        line ::= simple | "do" (simple | "\n" "begin" line+ "end");
        simple ::= ("stop" | "go") "\n";
    }
    assert_eq!(assumed(&G::file().recover("do\ngo\n").1), ["missing `begin`"]);
}
