//! `&X` and `!X`.

use foresee::Grammar as _;

grammar! {
    grammar Script;
    token NAME = r"[a-z]+";
    skip r"(?s)/\*.*?\*/";

    pub script -> Vec<String> ::= statement*;
    statement -> String
        ::= "return" value:(!line_break NAME)? end => { format!("return {value:?}") }
          | "throw" !line_break name:NAME end      => { format!("throw {name}") }
          | name:NAME end                          => { name.into() }
          | "{" all:statement* "}"                 => { all.join("; ") };
    end ::= ";" | !";" &(line_break | "}" | $);
}

#[test]
fn a_line_break_ends_a_statement() {
    let all = accepted!(Script::script(), "return a\nreturn\nb\n; { c\r d } e");
    assert_eq!(all, ["return Some(\"a\")", "return None", "b", "c; d", "e"]);
    assert_eq!(accepted!(Script::script(), "a /* \n */ b"), ["a", "b"]);
    assert_eq!(rejected!(Script::script(), "a /* */ b").span().start, 8);
    assert!(generated!(Script::script()).iter().any(|text| text.contains('\n')));
}

#[test]
fn a_message_says_when_only_a_condition_failed() {
    let error = rejected!(Script::script(), "a b");
    assert_eq!(error.message(), r#"expected ";" or a line break, found NAME `b`"#);
    let error = rejected!(Script::script(), "throw\na");
    assert_eq!(error.message(), "a line break cannot come after `throw`");
}

#[test]
fn recovery_keeps_the_other_statements() {
    let (all, errors) = Script::script().recover("a b\nc\nthrow\nd\ne");
    let all = all.unwrap();
    assert_eq!(
        (errors.len(), all.contains(&"c".into()), all.last().unwrap().as_str()),
        (2, true, "e")
    );
}

#[test]
fn the_sets_know_of_conditions() {
    let end = Script::info().rule("end").unwrap();
    let predicted = Vec::from_iter(end.predict(1));
    assert!(predicted.contains(&"\"}\"") && !predicted.contains(&"\";\""), "{predicted:?}");
    assert!(Script::INFO.to_string().contains("NAME[!line_break]"), "{}", Script::INFO);
}

#[test]
fn touching_tokens_are_one_operator() {
    grammar! {
        grammar G;
        token N = r"[0-9]+";
        skip r"#[^#]*#";
        shift -> Vec<&str> ::= separated1(N, ">" &touching ">");
    }
    assert_eq!(accepted!(G::shift(), "1 >> 2>>3"), ["1", "2", "3"]);
    for text in ["1 > > 2", "1 >\n> 2", "1 >##> 2"] {
        assert_eq!(rejected!(G::shift(), text).span().start, text.rfind('>').unwrap());
    }
    assert_eq!(G::shift().recover("1 > > 2").1[0].assumed(), Some("other spacing before `>`"));
    generated!(G::shift());
}

#[test]
fn a_condition_rules_out_a_soft_keyword() {
    macro_rules! check {
        ($($option:tt)*) => {{
            grammar! {
                $($option)*
                grammar G;
                token NAME = r"[a-z]+";
                soft "record" as NAME;
                field -> (&str, &str) ::= !"record" NAME NAME;
            }
            assert_eq!(accepted!(G::field(), "records record"), ("records", "record"));
            assert_eq!(rejected!(G::field(), "record a").span(), 0..6);
        }};
    }
    check!();
    check!(#![contextual]);
}

#[test]
fn a_token_that_is_ruled_out_is_not_read() {
    grammar! {
        #![contextual]
        grammar G;
        token NAME = r"[a-z]+";
        token REGEX = r"/[^/\n]+/";
        lines -> Vec<Vec<&str>> ::= (separated1(NAME | REGEX, "/") !REGEX &(line_break | $))*;
    }
    assert_eq!(accepted!(G::lines(), "/a/\nb\n/ c / d"), [vec!["/a/"], vec!["b", "c", "d"]]);
}

#[test]
fn a_rule_of_the_users_hides_the_word() {
    grammar! { grammar G; token touching = "t"; all ::= line_break &touching touching; line_break ::= "l"; }
    accepted!(G::all(), "l t");
}
