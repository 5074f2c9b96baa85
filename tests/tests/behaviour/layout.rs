//! `layout`.

use std::ops::Range;

use foresee::{Error, ErrorKind, LeafKind};

use super::calls::{assumed, matched};

fn comment(_: &str, rest: &str) -> Option<usize> {
    rest.find("*/").map(|at| at + 2)
}

/// Layout does not depend on how the other tokens are read, so one grammar is built in both ways.
macro_rules! blocks {
    ($name:ident $($option:tt)*) => {
        grammar! {
            $($option)*
            grammar $name;
            token NAME = r"[a-z]+";
            token STRING = r"'[^']*'";
            skip r"#[^\r\n]*";
            skip r"\\\r?\n";
            skip "/*" => comment;
            layout NEWLINE, INDENT, DEDENT;

            pub file -> String ::= all:statement* => { all.join(" ") };
            #[recover("?".into())]
            statement -> String ::= "if" test:NAME ":" body:block => { format!("{test}<{body}>") }
                                  | all:item+ NEWLINE             => { all.join("+") };
            block -> String ::= NEWLINE INDENT all:statement+ DEDENT => { all.join(" ") };
            item -> String ::= text:(NAME | STRING) => { text.into() }
                             | all:("(" item* ")" | "[" item* "]" | "{" item* "}") => { format!("({})", all.join("+")) };
            pub places -> Vec<Range<usize>> ::= place*;
            place -> Range<usize> ::= statement @span => { span };
        }
    };
}

blocks!(Plain);
blocks!(Contextual #![contextual]);

fn value(text: &str) -> String {
    let value = accepted!(Plain::file(), text);
    assert_eq!(accepted!(Contextual::file(), text), value, "{text:?}");
    assert_eq!(lexed!(Contextual, text), lexed!(Plain, text));
    value
}

fn error(text: &str) -> Error {
    let error = rejected!(Plain::file(), text);
    assert_eq!(rejected!(Contextual::file(), text).to_string(), error.to_string(), "{text:?}");
    error
}

fn spans(text: &str) -> String {
    let words = Plain::tokens(text).map(|(token, span)| format!("{:?}@{span:?}", token.unwrap()));
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_line_with_a_token_ends_in_one_newline() {
    for text in ["a b\nc", "a b\nc\n", "a b\r\nc\r\n", "a b\rc\r", "\n \n#x\na b #y\n\n\t#z\nc\n  "]
    {
        assert_eq!(value(text), "a+b c");
    }
    for text in ["", "\n", "  ", " # a\n\t\r\n"] {
        assert_eq!((value(text), spans(text)), (String::new(), String::new()));
    }
}

#[test]
fn a_dedent_for_each_level_that_closes() {
    let text =
        "if a:\n  if b:\n     c\n     if d:\n      e\n  f\n  if g:\n   h\ni\nif j:\n if k:\n  l";
    assert_eq!(value(text), "a<b<c d<e>> f g<h>> i j<k<l>>");
    assert_eq!(value(&text.replace('\n', "\r\n")), value(text));
    assert_eq!(value("if a:\n\n# x\n        # y\n  b\n # z\n  c\n   "), "a<b c>");
}

#[test]
fn spans_of_the_three_tokens() {
    assert_eq!(
        spans("if a:\r\n  b # c\n\nd"),
        "If@0..2 Name@3..4 Colon@4..5 Newline@5..7 Indent@9..9 Name@9..10 Newline@14..15 \
         Dedent@16..16 Name@16..17 Newline@17..17"
    );
    assert_eq!(spans(" a\n\n"), "Indent@1..1 Name@1..2 Newline@2..3 Dedent@4..4");
}

#[test]
fn an_empty_token_does_not_stretch_a_span() {
    let text = "if a:\n  b\n\n# c\nd  ";
    assert_eq!(accepted!(Plain::places(), text), [0..10, 15..16]);
    assert_eq!(accepted!(Contextual::places(), text), [0..10, 15..16]);
    let printed = Plain::file().tree(text).0.to_string();
    for node in ["statement 0..10", "block 5..10", "statement 15..16"] {
        assert!(printed.contains(node), "{printed}");
    }
}

#[test]
fn a_byte_order_mark_is_not_indentation() {
    assert_eq!(value("\u{feff}if a:\n b"), "a<b>");
    assert_eq!(spans("\u{feff} a"), "Indent@4..4 Name@4..5 Newline@5..5 Dedent@5..5");
}

#[test]
fn breaks_that_do_not_count() {
    assert_eq!(value("a 'b\n  c' d\ne"), "a+'b\n  c'+d e");
    assert_eq!(value("a \\\n    b \\\r\nc\nd"), "a+b+c d");
    assert_eq!(value("a /* b\n  c */ d\ne"), "a+d e");
    assert_eq!(value("if a:\n  (b\n[c\n\t{\n}\n] # )\n     d) e\n  f"), "a<(b+(c+())+d)+e f>");
    assert_eq!(value("'('\na"), "'(' a");
}

#[test]
fn a_bracket_without_its_closer_in_the_grammar_joins_nothing() {
    grammar! {
        grammar G;
        layout NEWLINE;
        lines -> Vec<Vec<&str>> ::= (("(" | "a")+ NEWLINE)*;
    }
    assert_eq!(accepted!(G::lines(), "( a\na"), [vec!["(", "a"], vec!["a"]]);
}

#[test]
fn the_input_ends_at_once_inside_a_bracket() {
    let found = error("if a:\n  (b\n");
    assert_eq!((found.kind(), found.opener()), (ErrorKind::UnexpectedEnd, Some(8..9)));
    assert!(spans("if a:\n  (b\n").ends_with("Name@9..10"));
}

#[test]
fn indentation_is_compared_as_text() {
    assert_eq!(value("if a:\n\tif b:\n\t  c\n\td"), "a<b<c> d>");
    let found = error("if a:\n    b\n  c\n");
    assert_eq!((found.kind(), found.span()), (ErrorKind::InvalidToken, 12..14));
    assert!(found.message().contains("indent") && !found.message().contains("tab"), "{found}");
    for (text, span) in [("if a:\n\tb\n        c", 9..17), ("if a:\n  b\n\tc", 10..11)] {
        let found = error(text);
        assert_eq!((found.kind(), found.span()), (ErrorKind::InvalidToken, span));
        assert!(found.message().contains("tab") && found.message().contains("space"), "{found}");
    }
}

#[test]
fn layout_tokens_in_messages() {
    assert_eq!(error("if a:\nb").to_string(), "2:1: expected INDENT, found NAME `b`");
    assert_eq!(error("if a\n b").to_string(), r#"1:5: expected ":", found NEWLINE"#);
    for (text, span) in [(" a", 1..1), ("a\n  b", 4..4)] {
        let found = error(text);
        assert_eq!((found.kind(), found.span()), (ErrorKind::UnexpectedToken, span));
        assert!(found.message().ends_with("found INDENT"), "{found}");
        assert!(found.render("f", text).contains('^'));
    }
}

#[test]
fn recovery_keeps_the_blocks() {
    for (text, value, repair) in [
        ("if a\n  b\n  c\nd", "a<b c> d", "missing `:`"),
        ("if a:\n  b : c\n  d\ne", "a<b+c d> e", "extra `:`"),
        ("if a:\n  b ) c\n  d\ne", "a<b+c d> e", "extra `)`"),
    ] {
        for (found, errors) in [Plain::file().recover(text), Contextual::file().recover(text)] {
            assert_eq!((found.unwrap().as_str(), assumed(&errors)), (value, vec![repair]));
        }
    }
}

#[test]
fn one_badly_indented_line_is_one_error() {
    let text = "if a:\n    b\n  c\nif d:\n    e\n";
    for (found, errors) in [Plain::file().recover(text), Contextual::file().recover(text)] {
        assert_eq!(errors.len(), 1, "{errors:?}");
        assert!(found.unwrap().ends_with(" d<e>"));
    }
}

#[test]
fn trees_traces_and_info() {
    let text = "if a:\n b";
    assert_eq!(matched(&Plain::file().trace(text)), "if NAME : NEWLINE INDENT NAME NEWLINE DEDENT");
    let tree = Plain::file().tree(text).0;
    let leaves: Vec<_> = tree.tokens().map(|leaf| (leaf.kind(), leaf.text())).skip(4).collect();
    assert_eq!(
        leaves,
        [
            (LeafKind::Token(PlainToken::Newline), "\n"),
            (LeafKind::Skipped, " "),
            (LeafKind::Token(PlainToken::Indent), ""),
            (LeafKind::Token(PlainToken::Name), "b"),
            (LeafKind::Token(PlainToken::Newline), ""),
            (LeafKind::Token(PlainToken::Dedent), ""),
        ]
    );
    assert!(Plain::INFO.rule("block").unwrap().first().eq(["NEWLINE"]));
    assert!(Plain::INFO.rule("statement").unwrap().follow().any(|name| name == "DEDENT"));
}

#[test]
fn a_prefix_is_not_closed_as_an_input_would_be() {
    for (prefix, expected) in [("if a", r#"":""#), ("if a:", "NEWLINE"), ("if a:\n", "INDENT")] {
        assert_eq!(Plain::file().expected_after(prefix), Ok(vec![expected]), "{prefix:?}");
        assert_eq!(Contextual::file().expected_after(prefix), Ok(vec![expected]), "{prefix:?}");
    }
}

#[test]
fn random_sentences() {
    for sentences in [generated!(Plain::file()), generated!(Contextual::file())] {
        assert!(sentences.iter().any(|text| spans(text).contains("Indent")));
    }
}

#[test]
fn the_tokens_have_the_users_names_and_a_value_only_if_bound() {
    grammar! {
        grammar G;
        token WORD = r"[a-z]+";
        layout eol, Open, Close;
        pub plain -> (&str, &str) ::= WORD eol Open WORD eol Close;
        pub bound -> [&str; 4] ::= WORD a:eol b:Open WORD c:eol d:Close => { [a, b, c, d] };
    }
    assert_eq!(accepted!(G::plain(), "a\n b"), ("a", "b"));
    assert_eq!(accepted!(G::bound(), "a\r\n b"), ["\r\n", "", "", ""]);
    assert_eq!(lexed!(G, "a\n b"), "Word:a Eol:\n Open: Word:b Eol: Close:");
}

#[test]
fn newline_alone_ignores_indentation() {
    grammar! {
        grammar G;
        token WORD = r"[a-z]+";
        layout NEWLINE;
        lines -> Vec<Vec<&str>> ::= ((WORD | "(" WORD ")")+ NEWLINE)*;
    }
    assert_eq!(
        accepted!(G::lines(), "   a b\n\n\tc (\nd\n)\n e"),
        [vec!["a", "b"], vec!["c", "d"], vec!["e"]]
    );
    assert!(generated!(G::lines()).iter().any(|text| text.lines().count() > 1));
}

#[test]
fn with_lookahead_precedence_soft_keywords_and_ignore_case() {
    grammar! {
        #![ignore_case]
        grammar G;
        token NAME = r"[a-z]+";
        soft "do" as NAME;
        layout NEWLINE, INDENT, DEDENT;
        lines -> String ::= all:line+ => { all.join("; ") };
        #[lookahead(3)]
        line -> String ::= "do" NEWLINE INDENT body:lines DEDENT => { format!("<{body}>") } | expr NEWLINE;
        #[left_recursive]
        expr -> String ::= #[left(1)] a:expr "-" b:expr => { format!("({a}-{b})") }
                         | #[prefix(2)] "-" a:expr      => { format!("(-{a})") }
                         | name:NAME                    => { name.into() };
    }
    assert_eq!(
        accepted!(G::lines(), "DO\n  a - b\n  - c\n  do\ndo\n do\ndo"),
        "<(a-b); (-c); do>; <do>; do"
    );
    assert_eq!(rejected!(G::lines(), "a -\nb").span(), 3..4);
}

#[test]
fn with_keep_whitespace_the_layout_still_takes_the_indentation() {
    grammar! {
        #![keep_whitespace]
        grammar G;
        token TEXT = r"[^\r\n]+";
        layout NEWLINE, INDENT, DEDENT;
        items -> String ::= all:item+ => { all.join(",") };
        item -> String ::= text:TEXT NEWLINE inner:(INDENT items DEDENT)? => { format!("{text}<{}>", inner.unwrap_or_default()) };
    }
    assert_eq!(accepted!(G::items(), "a b\n  c \n  \n  d\ne"), "a b<c <>,d<>>,e<>");
}

#[test]
fn with_contextual_tokens_and_no_skip() {
    grammar! {
        #![contextual]
        grammar G;
        token NAME = r"[a-z]+";
        #[no_skip]
        token TEXT = r#"[^"{]+"#;
        layout NEWLINE, INDENT, DEDENT;
        lines -> String ::= all:line+ => { all.join(";") };
        line -> String ::= head:value NEWLINE inner:(INDENT lines DEDENT)? => { format!("{head}<{}>", inner.unwrap_or_default()) };
        value -> String ::= name:NAME => { name.into() } | "(" value ")" | "\"" all:part* "\"" => { all.concat() };
        part -> String ::= text:TEXT => { text.into() } | "{" value "}";
    }
    assert_eq!(accepted!(G::lines(), "\"\n (a{\nb\n}\n\"\n  c\nd"), "\n (ab\n<c<>>;d<>");
    assert!(generated!(G::lines()).iter().any(|text| text.contains('"')));
}

#[test]
fn blocks_count_towards_the_depth() {
    let text: String = (0..40).map(|depth| format!("{:depth$}if a:\n", "")).collect();
    let text = format!("{text}{:40}b", "");
    assert_eq!(Plain::file().max_depth(200).check(&text), Ok(()));
    assert_eq!(Plain::file().max_depth(20).check(&text).unwrap_err().kind(), ErrorKind::TooDeep);
}
