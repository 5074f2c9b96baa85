//! How many of the other statements, at any depth, survive damage to Java and to languages of lines.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;
use std::{env, fs};

use foresee::{Child, Parser};
use foresee_tests::loaded::{Loaded, load};
use foresee_tests::random::Random;

use crate::language::Language;
use crate::{CASES, ITEMS_KEPT};

const VALUES: &str = r#"
    token NAME = r"[a-z][a-z0-9]*"; token NUMBER = r"[0-9]+";
    value ::= atom (("+" | "*") atom)*;
    atom ::= NUMBER | NAME | "[" separated(value, ",") "]" | "(" value ")";
    statement ::= NAME ("=" value | NAME? "{" body "}");"#;

#[test]
#[ignore = "slow unless it is optimised"]
fn lines() {
    for (name, rules) in [
        ("line breaks as tokens", r#"pub body ::= separated1(statement?, "\n");"#),
        ("a regex for line breaks", r#"token NL = r"\r?\n"; pub body ::= (statement? NL)*;"#),
        ("a layout", r#"layout NL joined by "(", "["; pub body ::= NL? (statement NL)*;"#),
        ("conditions", r#"pub body ::= (statement (";" | !";" &(line_break | "}" | $)))*;"#),
    ] {
        let _ = load(&format!("grammar G; {rules} {VALUES}")).unwrap();
        let texts = (0..50).map(|seed| settings(&mut Random::new(seed), 0)).collect();
        check(name, texts);
    }
}

#[test]
#[ignore = "needs Java's grammar and sources; .ci/java runs it"]
fn java() {
    let (Some(grammar), Some(folder)) = (env::var_os("JAVA_GRAMMAR"), env::var_os("JAVA_SOURCES"))
    else {
        panic!("run .ci/java");
    };
    let source = fs::read_to_string(grammar).unwrap();
    let (_, inside) = source.split_once("grammar! {").unwrap();
    let _ = load(inside.split_once("\n}").unwrap().0).unwrap();
    let mut paths =
        Vec::from_iter(fs::read_dir(Path::new(&folder)).unwrap().map(|e| e.unwrap().path()));
    paths.sort();
    let texts = paths.iter().filter_map(|path| fs::read_to_string(path).ok());
    check("Java", texts.filter(|text| text.len() < 60_000).collect());
}

fn parser() -> Parser<Loaded, 0> {
    foresee::__private::parser()
}

/// The spans of the nodes with these names, and the errors.
fn spans(text: &str, names: &[&str]) -> (Vec<Range<usize>>, Vec<foresee::Error>) {
    let (tree, errors) = parser().tree(text);
    let nodes = tree.root().descendants().filter_map(|child| match child {
        Child::Node(node) if names.contains(&node.name()) => Some(node.span()),
        _ => None,
    });
    (nodes.collect(), errors)
}

fn statements(text: &str) -> Vec<Range<usize>> {
    spans(text, &["statement", "BlockStatement", "ClassBodyDeclaration"]).0
}

fn check(name: &'static str, mut texts: Vec<String>) {
    texts.retain(|text| parser().check(text).is_ok() && statements(text).len() >= 20);
    assert!(texts.len() >= 40, "{} texts", texts.len());
    let language = Language {
        name,
        closer: "}",
        files: Vec::new(),
        accepts: |text| parser().check(text).is_ok(),
        read: |text| spans(text, &["statement", "ClassBodyDeclaration"]),
    };
    let language = language.with(texts, |text| Loaded::tokens(text).map(|token| token.1).collect());
    let shares = ITEMS_KEPT.map(|(damage, _)| {
        let cases = (0..).filter_map(|seed| {
            let random = &mut Random::new(seed);
            let file = &language.files[random.below(language.files.len())];
            let edit = damage.pick(&language, file, random)?;
            let text = edit.applied(&file.text);
            parser().check(&text).is_err().then_some((file, edit, text))
        });
        // Each case counts alike, so that long files do not hide the losses of short ones.
        let kept = cases.take(CASES).map(|(file, edit, text)| {
            let found: HashSet<_> = statements(&text).into_iter().collect();
            let moved = |offset: usize| offset + edit.new.len() - edit.cut.len();
            let others = statements(&file.text).into_iter().filter_map(|span| match span {
                _ if span.end < edit.cut.start => Some(span),
                _ if span.start >= edit.cut.end => Some(moved(span.start)..moved(span.end)),
                _ => None,
            });
            let kept = Vec::from_iter(others.map(|span| found.contains(&span)));
            let lost = kept.iter().filter(|&&is_kept| !is_kept).count();
            if lost * 10 > kept.len() && env::var_os("FORESEE_SHOW").is_some() {
                crate::show(&language, damage, &edit, file, &text);
            }
            100.0 - 100.0 * lost as f64 / kept.len().max(1) as f64
        });
        let share = kept.sum::<f64>() / CASES as f64;
        println!("{name}, {damage:?}: {share:.1}% of the other statements survive");
        share
    });
    assert!(shares.iter().all(|&share| share >= 95.0));
}

fn settings(random: &mut Random, depth: usize) -> String {
    let (indent, count) = ("  ".repeat(depth), if depth == 0 { 15 } else { 1 + random.below(4) });
    let statement = |index| match random.below(2 + depth) {
        0 if depth < 4 => {
            let (label, body) = (random.pick(&["", "main "]), settings(random, depth + 1));
            format!("{indent}block{index} {label}{{\n{body}{indent}}}\n")
        }
        _ => {
            let value = random.pick(&["1", "a + 2", "[1, 2, b]", "(a + b) * 3", "[[1], []]"]);
            format!("{indent}key{index} = {value}\n")
        }
    };
    (0..count).map(statement).collect()
}
