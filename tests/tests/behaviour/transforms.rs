//! Grammars that are not LL(1) as written.

use super::message;

#[test]
fn indirect_left_recursion_keeps_its_actions() {
    grammar! {
        #![left_recursive]
        grammar G;
        token NAME = r"[a-z]";
        pub place -> String ::= name:NAME => { name.into() } | a:value "." name:NAME @at => { format!("field{at:?}({a}, {name})") };
        pub value -> String ::= place | f:value "(" ")" => { format!("call({f})") };
    }
    assert_eq!(G::place().parse("a().b.c").unwrap(), "field0..7(field0..5(call(a), b), c)");
    assert_eq!(G::value().parse("a.b()").unwrap(), "call(field0..3(a, b))");
    assert_eq!(message(G::place().parse("a()")), r#"1:4: expected "." or "(", found end of input"#);
}

#[test]
fn factoring_through_rules_runs_only_the_actions_of_the_way_taken() {
    grammar! {
        grammar G(log: &mut Vec<String>);
        token NAME = r"[a-z]";
        #[left_factor]
        item ::= declaration | expression ";";
        declaration ::= ty:type name:NAME ";" => { log.push(format!("{name}: {ty}")) };
        type -> char ::= name:NAME => { log.push(format!("type {name}")); 'T' };
        expression ::= name:NAME => { log.push(format!("use {name}")) };
    }
    for (text, steps) in [("a b;", &["type a", "b: T"][..]), ("a;", &["use a"])] {
        let mut log = Vec::new();
        assert_eq!(G::item().parse_with(text, &mut log), Ok(()));
        assert_eq!(log, steps);
    }
}

#[test]
fn the_nearest_if_takes_the_else() {
    grammar! {
        grammar G;
        pub optional -> String ::= "if" a:optional b:#[greedy] ("else" optional)? => { format!("({a} {b:?})") }
                                 | "x" => { "x".into() };
        #[left_factor] #[greedy]
        pub twice -> String ::= "if" a:twice => { format!("({a})") }
                              | "if" a:twice "else" b:twice => { format!("({a} {b})") }
                              | "x" => { "x".into() };
    }
    assert_eq!(G::optional().parse("if if x else x").unwrap(), r#"((x Some("x")) None)"#);
    assert_eq!(G::twice().parse("if if x else x").unwrap(), "((x x))");
}

#[test]
fn lookahead_keeps_errors_exact() {
    grammar! {
        grammar G;
        #[lookahead(4)]
        pub start -> u8 ::= "a" "b" "c" "d" => { 1 } | "a" "b" "c" "e" => { 2 } | "a" "f" => { 3 } | "a" => { 4 };
    }
    assert_eq!(
        ["abcd", "abce", "af", "a"].map(|text| G::start().parse(text).unwrap()),
        [1, 2, 3, 4]
    );
    assert_eq!(message(G::start().parse("abcf")), r#"1:4: expected "d" or "e", found "f""#);
    assert_eq!(
        message(G::start().parse("ac")),
        r#"1:2: expected "b", "f" or end of input, found "c""#
    );
    assert_eq!(G::start().recover("a b b c e").0, Some(2));
}

#[test]
fn left_recursion_through_an_option() {
    grammar! {
        #![left_recursive]
        grammar G;
        pub array -> String ::= inner:array? "[" "]" @at => { format!("{at:?}({})", inner.unwrap_or_default()) };
        pub sum -> usize ::= left:(sum "+")? "x" => { left.map_or(1, |count| count + 1) };
    }
    assert_eq!(accepted!(G::array(), "[]"), "0..2()");
    assert_eq!(accepted!(G::array(), " [][][]"), "1..7(1..5(1..3()))");
    assert_eq!(G::array().tree("[][]").0.to_string().matches("array 0..").count(), 2);
    assert_eq!(
        rejected!(G::array(), "[]]").message(),
        r#"expected "[" or end of input, found "]""#
    );
    assert_eq!(G::sum().max_depth(2).parse(&("x+".repeat(10_000) + "x")), Ok(10_001));
}
