//! A grammar of ECMAScript 2020 gives node's verdicts. `.ci/ecmascript` collects those.

mod grammar;

use std::path::Path;
use std::{env, fs};

use grammar::EcmaScript;

/// Parts of node's messages for the errors that the specification states in prose, beside its grammar.
const EARLY_ERRORS: [&str; 13] = [
    "has already been declared",
    "Duplicate parameter name",
    "Illegal break statement",
    "Illegal continue statement",
    "Undefined label",
    "Invalid left-hand side",
    "Invalid destructuring assignment target",
    "Invalid shorthand property initializer",
    "Invalid regular expression",
    "Missing initializer in const declaration",
    "'super' keyword unexpected here",
    "strict mode",
    "Strict mode",
];

#[test]
fn semicolons_are_inserted_where_the_specification_says() {
    for (text, statements) in [
        ("a\nb", 2),
        ("a\n(b)", 1),
        ("a\n[b] = c", 1),
        ("a\n++\nb", 2),
        ("a++\n(b)", 2),
        ("a\n/ b / c", 1),
        ("a\n+ b", 1),
        ("a\n`b`", 1),
        ("var a\n/b/", 2),
        ("do ; while (a) b", 2),
        ("async\nfunction f() {}", 2),
        ("a = () => {}\n(b)", 2),
        ("a /*\n*/ b", 2),
        ("for (;;) break\na", 2),
    ] {
        let (tree, errors) = EcmaScript::script().tree(text);
        assert_eq!(errors, [], "{text:?}");
        let nodes = tree.root().children().filter(|child| matches!(child, foresee::Child::Node(_)));
        assert_eq!(nodes.count(), statements, "{text:?}");
    }
    for text in [
        "a b",
        "throw\na",
        "a\n=> b",
        "a\n() => b",
        "if (a)\nelse b",
        "for (a\nb\n) c",
        "return",
        "yield a",
        "function f() { await a }",
        "function* f() { var yield }",
    ] {
        assert!(EcmaScript::script().check(text).is_err(), "{text:?}");
    }
}

#[test]
#[ignore = "it needs node's verdicts"]
fn packages_and_their_mutants_get_the_verdict_of_node() {
    let folder = env::var_os("FORESEE_SCRIPTS").expect("run .ci/ecmascript");
    let read = |name: &str| fs::read_to_string(Path::new(&folder).join(name)).unwrap();
    let (mut accepted, mut rejected, mut early, mut wrong) = (0, 0, 0, Vec::new());
    for line in read("verdicts.tsv").lines() {
        let (name, verdict) = line.split_once('\t').unwrap();
        match (EcmaScript::script().check(&read(name)), verdict) {
            (Ok(()), "ok") => accepted += 1,
            (Ok(()), _) if EARLY_ERRORS.iter().any(|part| verdict.contains(part)) => early += 1,
            (Err(_), _) if verdict != "ok" => rejected += 1,
            (ours, _) => wrong.push(format!("{name}: {ours:?}, but node says: {verdict}")),
        }
    }
    println!("{accepted} accepted, {rejected} rejected, {early} with only an early error");
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(accepted > 500 && rejected > 300);
}
