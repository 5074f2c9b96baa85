//! `#![contextual]` and `reserved`.

use std::ops::Range;

use foresee::ErrorKind;

use super::calls::{assumed, matched};

grammar! {
    #![contextual]
    grammar Script;
    token NAME = r"[a-z]+";
    token REGEX = r"/[^/\n]+/";
    skip r"//[^\n]*";
    reserved "let" from NAME;

    pub program -> String ::= all:statement* => { all.join("; ") };
    #[recover("?".into())]
    statement -> String ::= "let" name:NAME ":" ty:ty "=" value:expr ";" => { format!("{name}: {ty} = {value}") };
    ty -> String ::= name:NAME inner:("<" ty ">")? => { inner.map_or(name.into(), |inner| format!("{name}[{inner}]")) };
    #[left_recursive]
    pub expr -> String ::= #[left(1)] a:expr ">>" b:expr => { format!("({a} shr {b})") }
                         | #[left(2)] a:expr "/" b:expr  => { format!("({a} div {b})") }
                         | #[prefix(3)] "-" a:expr       => { format!("(neg {a})") }
                         | name:NAME                     => { name.into() }
                         | regex:REGEX                   => { format!("re{regex}") }
                         | "(" expr ")";
    pub places -> (Vec<Range<usize>>, Range<usize>)
        ::= all:separated1(spanned(NAME | REGEX), "/") @span => { (all.into_iter().map(|one| one.1).collect(), span) };
}

#[test]
fn one_text_is_different_tokens_in_different_places() {
    assert_eq!(
        accepted!(Script::program(), "let a: list<list<int>> = b / c / d >> -/e/ / /f/;"),
        "a: list[list[int]] = (((b div c) div d) shr ((neg re/e/) div re/f/))"
    );
    assert_eq!(accepted!(Script::expr(), "(a) / b / (/ c /)"), "((a div b) div re/ c /)");
    assert_eq!(accepted!(Script::places(), " a / b / /c/ "), (vec![1..2, 5..6, 9..12], 1..12));
}

#[test]
fn skips_compete_everywhere() {
    assert_eq!(accepted!(Script::expr(), "// a\na // b / c\n / // d\n e"), "(a div e)");
}

#[test]
fn a_byte_order_mark_and_crlf() {
    assert_eq!(accepted!(Script::places(), "\u{feff}/a/\r\n/ b\r\n"), (vec![3..6, 10..11], 3..11));
    let error = rejected!(Script::expr(), "\u{feff}a /\r\n )");
    assert_eq!((error.line(), error.column()), (2, 2));
}

#[test]
fn tokens_and_traces_follow_the_parse() {
    let text = "let a: b<c<d>> = e / f / /g/ >> h;";
    assert_eq!(
        matched(&Script::program().trace(text)),
        "let NAME : NAME < NAME < NAME > > = NAME / NAME / REGEX >> NAME ;"
    );
    assert_eq!(
        lexed!(Script, "let a:b<c<d>>=e/f//g"),
        "Let:let Name:a Colon:: Name:b Less:< Name:c Less:< Name:d Greater:> Greater:> Equals:= \
         Name:e Slash:/ Name:f"
    );
}

#[test]
fn tokens_go_on_after_an_error() {
    let words = lexed!(Script, "let a: b = c ¤ / d / e;");
    assert!(words.contains("Name:c error:¤ "), "{words}");
    assert!(words.ends_with("Semicolon:;"), "{words}");
}

#[test]
fn trees_hold_the_tokens_that_were_read() {
    let printed = "\
places 0..11
  NAME 0..1 `a`
  \"/\" 2..3
  NAME 4..5 `b`
  \"/\" 6..7
  REGEX 8..11 `/c/`
";
    assert_eq!(Script::places().tree("a / b / /c/").0.to_string(), printed);
}

#[test]
fn expected_sets_and_info() {
    assert_eq!(Script::program().expected_after("let a: b<c<d>"), Ok(vec![r#"">""#]));
    assert_eq!(Script::program().expected_after("let a: b<c<d>>"), Ok(vec![r#""=""#]));
    assert_eq!(Script::places().expected_after("a / b /"), Ok(vec!["NAME", "REGEX"]));
    assert!(Script::INFO.rule("places").unwrap().first().eq(["NAME", "REGEX"]));
    assert!(Script::INFO.rule("ty").unwrap().follow().eq([r#""=""#, r#"">""#]));
}

#[test]
fn an_error_names_a_token_that_cannot_come() {
    let error = rejected!(Script::program(), "let a: b = c  d;");
    assert_eq!(error.message(), r#"expected ";", ">>" or "/", found NAME `d`"#);
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, 14..15));
    assert_eq!(rejected!(Script::program(), "let a >> b").message(), r#"expected ":", found ">>""#);
    let error = rejected!(Script::expr(), "a ¤");
    assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 2..4));
    assert_eq!(rejected!(Script::expr(), "(a / b ").opener(), Some(0..1));
}

#[test]
fn recovery_reads_the_text_again() {
    let (value, errors) = Script::program().recover("let a: b c / d / e; let f: g<h<i>> = /j/;");
    assert_eq!(value.unwrap(), "a: b = ((c div d) div e); f: g[h[i]] = re/j/");
    assert_eq!(assumed(&errors), ["missing `=`"]);
    // Where the error is, a reader could take `/c d/` for anything; after the repair it is a regex.
    let (value, errors) = Script::program().recover("let a: b /c d/;");
    assert_eq!(
        (value.unwrap().as_str(), assumed(&errors)),
        ("a: b = re/c d/", vec!["missing `=`"])
    );
}

#[test]
fn random_sentences() {
    assert!(generated!(Script::program()).iter().any(|text| text.contains(">>")));
}

#[test]
fn the_set_is_exact_and_not_a_follow_set() {
    grammar! {
        #![contextual]
        grammar G;
        pub both -> usize ::= "type" ty | "value" depth:ty ">>" "1" => { depth };
        ty -> usize ::= "L" inner:("<" ty ">")? => { inner.map_or(0, |depth| depth + 1) };
    }
    assert_eq!(accepted!(G::both(), "type L<L<L>>"), 2);
    assert_eq!(accepted!(G::both(), "value L<L<L>>>>1"), 2);
    assert_eq!(accepted!(G::both(), "value L>>1"), 0);
    assert_eq!(rejected!(G::both(), "value L<L>>1").span().start, 10);
}

#[test]
fn the_longest_of_the_expected_tokens_wins() {
    grammar! {
        #![contextual]
        grammar G;
        all -> Vec<&str> ::= (">" | ">>")*;
    }
    assert_eq!(accepted!(G::all(), ">>> >"), [">>", ">", ">"]);
}

#[test]
fn regexes_may_overlap_if_they_never_meet() {
    grammar! {
        #![contextual]
        grammar G;
        token KEY = r"[a-z0-9]+";
        token INT = r"[0-9]+";
        pairs -> Vec<(&str, &str)> ::= (KEY "=" INT)*;
    }
    assert_eq!(accepted!(G::pairs(), "1 = 1 2a = 3"), [("1", "1"), ("2a", "3")]);
    assert_eq!(lexed!(G, "1 = 1"), "Key:1 Equals:= Int:1");
    assert_eq!(rejected!(G::pairs(), "1 = a").message(), "expected INT, found KEY `a`");
    assert!(generated!(G::pairs()).iter().all(|text| text.contains('=')));
}

#[test]
fn a_priority_counts_only_where_both_can_come() {
    grammar! {
        #![contextual]
        grammar G;
        token KEY = r"[a-z0-9]+";
        #[priority(1)]
        token INT = r"[0-9]+";
        pair -> (&str, bool) ::= KEY "=" is_int;
        is_int -> bool ::= INT => { true } | KEY => { false };
    }
    assert_eq!(accepted!(G::pair(), "1 = 1"), ("1", true));
    assert_eq!(accepted!(G::pair(), "1 = 1a"), ("1", false));
}

#[test]
fn a_page_of_text_needs_no_priority() {
    grammar! {
        #![contextual]
        grammar G;
        token TEXT = r"[^{]+";
        token NAME = r"[a-z]+";
        page -> Vec<&str> ::= (TEXT | "{{" NAME "}}")*;
    }
    assert_eq!(accepted!(G::page(), "{{x}}"), ["x"]);
    assert_eq!(accepted!(G::page(), "a b{{ x }}c"), ["a b", "x", "c"]);
}

#[test]
fn a_word_is_not_read_out_of_a_longer_one() {
    grammar! {
        #![contextual]
        grammar G;
        token REST = r"[^\s]+";
        line -> &str ::= (_:"let" | _:"v1" | _:"a_" | _:"é" | _:"f(") REST;
    }
    for text in ["letx", "let1", "let_", "leté", "v12", "a_b", "éa"] {
        assert_eq!(rejected!(G::line(), text).span().start, 0, "{text}");
    }
    for (text, rest) in [("let x", "x"), ("let-x", "-x"), ("let→", "→"), ("f(x", "x")] {
        assert_eq!(accepted!(G::line(), text), rest);
    }
    assert_eq!(rejected!(G::line(), "let").kind(), ErrorKind::UnexpectedEnd);
}

grammar! {
    #![contextual]
    grammar Words;
    token NAME = r"[a-z]+";
    reserved "if", "goto" from NAME;
    statement -> String ::= "print" name:NAME          => { format!("print({name})") }
                          | "if" name:NAME "then"      => { format!("if({name})") }
                          | name:NAME "=" value:NAME   => { format!("{name}={value}") };
}

#[test]
fn a_keyword_is_a_name_where_it_cannot_come() {
    assert_eq!(accepted!(Words::statement(), "print print"), "print(print)");
    assert_eq!(accepted!(Words::statement(), "if then then"), "if(then)");
    assert_eq!(accepted!(Words::statement(), "then = print"), "then=print");
    assert_eq!(accepted!(Words::statement(), "printer = a"), "printer=a");
    assert_eq!(rejected!(Words::statement(), "print = a").message(), r#"expected NAME, found "=""#);
}

#[test]
fn a_reserved_word_is_never_a_name_nor_the_start_of_one() {
    assert_eq!(accepted!(Words::statement(), "iffy = got"), "iffy=got");
    let error = rejected!(Words::statement(), "a = if");
    assert_eq!(
        (error.message(), error.span()),
        (r#"expected NAME, found "if", which is a keyword here"#, 4..6)
    );
    // No rule uses this word.
    let error = rejected!(Words::statement(), "goto = a");
    assert_eq!(error.span(), 0..4);
    assert!(error.message().contains("goto"), "{error}");
}

#[test]
fn a_word_is_reserved_from_one_token_only() {
    grammar! {
        #![contextual]
        grammar G;
        token NAME = r"[ab]{1,2}";
        token FIELD = r"[ab]+";
        reserved "a", "ab" from NAME;
        path -> (&str, Vec<&str>) ::= NAME ("." FIELD)*;
    }
    assert_eq!(accepted!(G::path(), "b.a.ab"), ("b", vec!["a", "ab"]));
    assert_eq!(rejected!(G::path(), "ab.a").span(), 0..2);
    assert!(generated!(G::path()).iter().all(|text| !text.starts_with("ab")));
}

#[test]
fn reserved_alone_makes_keywords() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        reserved "goto" from NAME;
        names -> Vec<&str> ::= NAME*;
    }
    assert_eq!(accepted!(G::names(), "go gotos"), ["go", "gotos"]);
    assert_eq!(rejected!(G::names(), "a goto").span(), 2..6);
}

#[test]
fn a_soft_keyword_is_still_a_choice() {
    grammar! {
        #![contextual]
        grammar G;
        token NAME = r"[a-z]+";
        soft "type" as NAME;
        #[lookahead(2)]
        statement -> String ::= "type" name:NAME         => { format!("type {name}") }
                              | name:NAME "=" value:NAME => { format!("{name}={value}") };
    }
    assert_eq!(accepted!(G::statement(), "type type"), "type type");
    assert_eq!(accepted!(G::statement(), "type = type"), "type=type");
    assert_eq!(G::statement().expected_after("type"), Ok(vec!["NAME", r#""type""#, r#""=""#]));
}

#[test]
fn ignore_case_covers_reserved_words_and_word_ends() {
    grammar! {
        #![contextual] #![ignore_case]
        grammar G;
        token NAME = r"[a-zA-Z]+";
        reserved "select" from NAME;
        query -> (&str, &str) ::= "select" NAME "from" NAME;
    }
    assert_eq!(accepted!(G::query(), "SELECT From fROM t"), ("From", "t"));
    assert_eq!(rejected!(G::query(), "select SeLect from t").span(), 7..13);
    assert_eq!(rejected!(G::query(), "select a FROMt").span(), 9..14);
}

#[test]
fn a_scanner_runs_only_where_its_token_can_come() {
    fn close(_: &str, rest: &str) -> Option<usize> {
        rest.find('>').map(|at| at + 1)
    }
    grammar! {
        #![contextual]
        grammar G;
        token NAME = r"[a-z]+";
        token TAG = r"<[a-z]" => close;
        operands -> Vec<&str> ::= separated1(NAME | TAG, "<");
    }
    assert_eq!(accepted!(G::operands(), "a <b < <c d> <e"), ["a", "b", "<c d>", "e"]);
    let error = rejected!(G::operands(), "a < <b c");
    assert_eq!((error.kind(), error.span()), (ErrorKind::Unterminated, 4..6));
}

#[test]
fn lookahead_reads_with_the_rivals_that_are_alive() {
    grammar! {
        #![contextual]
        grammar G;
        token NAME = r"[a-z]+";
        token REGEX = r"/[^/]+/";
        #[lookahead(3)]
        line -> String ::= a:NAME "/" b:NAME "/" c:NAME => { format!("{a} {b} {c}") }
                         | NAME "~" regex:REGEX         => { regex.into() }
                         | NAME "~" name:NAME           => { name.into() };
    }
    assert_eq!(accepted!(G::line(), "a / b / c"), "a b c");
    assert_eq!(accepted!(G::line(), "a ~ / b /"), "/ b /");
    assert_eq!(accepted!(G::line(), "a ~ b"), "b");
    assert_eq!(lexed!(G, "a/b/c"), "Name:a Slash:/ Name:b Slash:/ Name:c");
    assert_eq!(G::line().expected_after("a ~"), Ok(vec!["NAME", "REGEX"]));
    assert!(rejected!(G::line(), "a ~ ~").expected().eq(["NAME", "REGEX"]));
}

#[test]
fn factoring_and_a_context() {
    grammar! {
        #![contextual] #![left_factor]
        grammar G(seen: &mut Vec<&'input str>);
        token KEY = r"[a-z0-9]+";
        token INT = r"[0-9]+";
        line ::= key "=" n:INT => { seen.push(n) } | key ":" key;
        key ::= key:KEY => { seen.push(key) };
    }
    let mut seen = Vec::new();
    assert_eq!(G::line().parse_with("1 = 2", &mut seen), Ok(()));
    assert_eq!(G::line().recover_with("3 : 4a", &mut seen), (Some(()), vec![]));
    assert_eq!(seen, ["1", "2", "3", "4a"]);
}

#[test]
fn tokens_do_not_clash_through_a_rule_that_two_places_share() {
    grammar! {
        #![contextual]
        #![left_factor]
        #![lookahead(*)]
        #![allow(ambiguous)]
        grammar G;
        token KEY = r"[a-z0-9]+";
        token NUMBER = r"[0-9]+";
        pair ::= KEY "=" value;
        value ::= NUMBER | "[" [values] blank "]" | "{" [pairs] "}";
        values ::= blank value blank "," values | blank value blank [","];
        pairs ::= pair ["," pairs];
        blank ::= "\n"*;
    }
    accepted!(G::pair(), "1 = { 2 = [\n], 3 = [4, 5] }");
}
