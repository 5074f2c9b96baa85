//! The lexer's rules.

use foresee::ErrorKind;

use super::message;

#[test]
fn longest_match_then_literals_then_priority() {
    grammar! {
        grammar G;
        token NAME = r"\p{XID_Start}\p{XID_Continue}*";
        #[priority(1)]
        token HEX = r"[a-f0-9]+";
        all -> Vec<char> ::= one*;
        one -> char ::= NAME => { 'n' } | HEX => { 'h' } | ("if" | "face" | "averylongkeyword") => { 'k' }
                      | "<" => { '1' } | "<<=" => { '3' };
    }
    let kinds = |text| String::from_iter(G::all().parse(text).unwrap());
    assert_eq!(
        kinds("if iff i face faced façade 1a averylongkeyword averylongkeywore"),
        "knnkhnhkn"
    );
    assert_eq!(kinds("<<<=<<"), "1311");
}

#[test]
fn whitespace() {
    grammar! { grammar Lines; token W = r"\w+"; all -> Vec<Vec<&str>> ::= separated1(W*, _newline); _newline ::= "\n"; }
    grammar! { #![keep_whitespace] grammar Tight; pair ::= "a" " " "b"; }
    assert_eq!(
        Lines::all().parse("\u{feff}a \u{a0}b \r\n\tc\n"),
        Ok(vec![vec!["a", "b"], vec!["c"], vec![]])
    );
    assert!(Tight::pair().check("\u{feff}a b").is_ok());
    assert_eq!(
        message(Tight::pair().check("a\tb")),
        "1:2: expected \" \", found unknown character U+0009 (tab)"
    );
}

#[test]
fn ignore_case_is_for_literals() {
    grammar! {
        #![ignore_case]
        grammar G;
        token NAME = r"[a-zA-Z]+";
        token LOWER = r"_[a-z]";
        query -> (&str, &str) ::= word:"SELECT" name:NAME "größe"? LOWER? => { (word, name) };
    }
    assert_eq!(G::query().parse("seLect selects GRÖßE _a"), Ok(("seLect", "selects")));
    assert!(G::query().parse("select a _A").is_err());
}

#[test]
fn soft_keywords() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        soft "type", "of" as NAME;
        #[lookahead(2)]
        stmt -> String ::= "type" a:NAME "of" b:NAME => { format!("{a}: {b}") }
                         | a:NAME "=" b:NAME         => { format!("{a} = {b}") };
    }
    assert_eq!(G::stmt().parse("type type of of").unwrap(), "type: of");
    assert_eq!(G::stmt().parse("type = of").unwrap(), "type = of");
    assert_eq!(message(G::stmt().parse("type")), "1:5: expected NAME or \"=\", found end of input");
}

#[test]
fn scanners() {
    fn nested(_: &str, rest: &str) -> Option<usize> {
        let (mut depth, mut at) = (1, 0);
        while depth > 0 {
            match rest.as_bytes().get(at..at + 2)? {
                b"/*" => (depth, at) = (depth + 1, at + 2),
                b"*/" => (depth, at) = (depth - 1, at + 2),
                _ => at += 1,
            }
        }
        Some(at)
    }
    fn counted(matched: &str, _: &str) -> Option<usize> {
        matched.trim_end_matches(':').parse().ok()
    }
    grammar! {
        grammar G;
        skip "/*" => nested;
        token BLOB = r"[0-9]+:" => counted;
        all -> Vec<&str> ::= BLOB*;
    }
    assert_eq!(G::all().parse("2:é /* a /* b */ c */ 0: 2:/*"), Ok(vec!["2:é", "0:", "2:/*"]));
    let fault =
        |text| G::all().parse(text).map_err(|error| (error.kind(), error.span())).unwrap_err();
    assert_eq!(fault("0: /* /* */"), (ErrorKind::Unterminated, 3..5));
    assert_eq!(fault("9:ab"), (ErrorKind::Scanner, 0..2));
    assert_eq!(fault("1:é"), (ErrorKind::Scanner, 0..2));
    assert_eq!(fault("18446744073709551615:").0, ErrorKind::Scanner);
}

#[test]
fn lazy_repetitions_and_the_start_of_input() {
    grammar! {
        grammar G;
        skip r"\A#![^\n]*";
        token COMMENT = r"(?s)/\*.*?\*/";
        all -> Vec<&str> ::= (COMMENT | "#" | "!")*;
    }
    assert_eq!(G::all().parse("#!x\n/* a */ /* b */#!"), Ok(vec!["/* a */", "/* b */", "#", "!"]));
}

#[test]
fn greedy_prefers_a_soft_keyword_to_the_name() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        soft "true" as NAME;
        field -> (&str, bool) ::= NAME ":" value;
        #[greedy]
        value -> bool ::= NAME => { false } | truth;
        truth -> bool ::= "true" => { true };
    }
    assert_eq!(G::field().parse("true: true"), Ok(("true", true)));
    assert_eq!(G::field().parse("true: truer"), Ok(("true", false)));
}

#[test]
fn whitespace_is_unicodes() {
    grammar! { grammar G; pair ::= "a" "=" "1"; }
    assert_eq!(G::pair().check("a\u{b}=\u{3000}\u{2028}\u{85}1"), Ok(()));
    for c in ('\0'..='\u{3100}').chain(['\u{feff}']) {
        assert_eq!(G::pair().check(&format!("a{c}=1")).is_ok(), c.is_whitespace(), "{c:?}");
    }
}

#[test]
fn the_words_of_declarations_can_name_rules_and_tokens() {
    grammar! {
        grammar Rules;
        pub layout -> Vec<&str> ::= reserved fragment from contextual;
        reserved ::= "r";
        fragment -> Vec<&str> ::= no_skip("f")*;
        from ::= ε;
        contextual ::= "c";
        no_skip(X) -> &str ::= x:X => { x };
    }
    grammar! {
        #![contextual]
        grammar Tokens;
        token layout = r"l+";
        token reserved = r"r+";
        token fragment = r"(?&piece)+";
        token from = r"[a-z]+";
        fragment piece = r"f";
        reserved "x" from from;
        all -> (&str, &str, &str, &str) ::= layout reserved fragment from;
    }
    grammar! {
        grammar Templates;
        pub all -> &str ::= layout(reserved);
        layout(X) -> X ::= "[" X "]";
        <reserved> -> &str ::= r:"r" => { r };
    }
    assert_eq!(accepted!(Rules::layout(), "r f f c"), ["f", "f"]);
    assert_eq!(accepted!(Tokens::all(), "ll r ff y"), ("ll", "r", "ff", "y"));
    assert_eq!(accepted!(Templates::all(), "[r]"), "r");
}
