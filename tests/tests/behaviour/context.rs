//! The value that every action can use.

use std::collections::HashMap;

#[test]
fn a_mutable_context_with_a_lifetime() {
    struct Env<'a> {
        names: HashMap<&'a str, i64>,
    }
    grammar! {
        grammar G<'a>(env: &mut Env<'a>);
        token NAME = r"[a-z]+";
        pub sum -> i64 ::= all:name+ => { env.names.insert("last", all.iter().sum()); all.iter().sum() };
        name -> i64 ::= name:NAME =>? { env.names.get(name).copied().ok_or(format!("no `{name}`")) };
    }
    let mut env = Env { names: HashMap::from([("a", 2)]) };
    assert_eq!(G::sum().parse_with("a a", &mut env), Ok(4));
    assert_eq!(G::sum().parse_with(&String::from("last a"), &mut env), Ok(6));
    assert_eq!(super::message(G::sum().parse_with("a b", &mut env)), "1:3: no `b`");
}

#[test]
fn a_context_can_keep_the_input() {
    grammar! {
        grammar G(seen: &mut Vec<&'input str>);
        token W = r"\w";
        all ::= one* "." => { seen.push("end") };
        one ::= w:W => { seen.push(w) };
    }
    let mut seen = Vec::new();
    assert_eq!(G::all().parse_with("ab.", &mut seen), Ok(()));
    assert_eq!(seen, ["a", "b", "end"]);
}

#[test]
fn shared_and_owned_contexts() {
    grammar! {
        grammar Shared<'t>(table: &'t [String]);
        token N = r"[0-9]";
        pick -> &'t str ::= n:N =>? { Ok(table[n.parse::<usize>()?].as_str()) };
    }
    grammar! {
        grammar Owned(count: usize);
        all -> Vec<usize> ::= next*;
        next -> usize ::= "x" => { count += 1; if count > 6 { return 0; } count };
    }
    assert_eq!(Shared::pick().parse_with("1", &["a".into(), "b".into()]), Ok("b"));
    assert_eq!(Owned::all().parse_with("xxx", 4), Ok(vec![5, 6, 0]));
}

#[test]
fn a_binding_hides_the_context() {
    grammar! { grammar G(c: &mut Vec<u8>); token W = r"\w+"; length -> usize ::= c:W => { c.len() }; }
    assert_eq!(G::length().parse_with("abc", &mut Vec::new()), Ok(3));
}

#[test]
fn a_context_with_left_out_lifetimes_is_free_again_afterwards() {
    grammar! { grammar G(words: &mut Vec<&str>); word ::= "a" => { words.push("a") }; }
    let mut words = Vec::new();
    for _ in 0..2 {
        G::word().parse_with(&String::from("a"), &mut words).unwrap();
    }
    assert_eq!(words, ["a", "a"]);
}
