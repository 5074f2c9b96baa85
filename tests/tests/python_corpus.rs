//! The Python example against `ast.parse`, on the standard library of `python3`, which must be 3.11:
//! `cargo test --release -p foresee-tests --features long --test python_corpus -- --ignored --nocapture`.

mod corpus;
#[path = "corpus/cpython.rs"]
mod cpython;
#[path = "corpus/python_views.rs"]
mod python_views;

use std::fs;
use std::ops::Range;
use std::process::Command;

use cpython::CPython;
use foresee::{Leaf, LeafKind, View};
use foresee_examples::python::{Python, ast, parameters};
use python_views::{Visitor, Walk};

/// Parts of the messages for the checks that are not grammar, which the example's module lists.
const NOT_GRAMMAR: [&str; 6] =
    ["f-string", "(unicode error)", "(value error)", "too many", "Exceeds the limit", "null bytes"];

#[test]
#[ignore = "needs Python 3.11"]
fn every_file_of_the_library_gets_asts_verdict() {
    let mut python = CPython::start().unwrap();
    let (mut tally, mut not_utf8) = (Tally::default(), 0);
    for path in python.library(&[]).unwrap() {
        match String::from_utf8(fs::read(&path).unwrap()) {
            Ok(text) => tally.judge(&mut python, &path.display().to_string(), &text),
            Err(_) => not_utf8 += 1,
        }
    }
    println!("{not_utf8} files are not UTF-8");
    tally.finish("files");
    assert!(tally.accepted > 500);
}

#[test]
#[ignore = "needs Python 3.11"]
fn mutants_get_asts_verdict() {
    let mut python = CPython::start().unwrap();
    let paths = python.library(&[]).unwrap();
    let mut files = Vec::from_iter(paths.iter().filter_map(|path| fs::read_to_string(path).ok()));
    files.retain(|text| python.parse(text).1.is_ok() && !written_tokens(text).is_empty());
    let mut tally = Tally::default();
    for (seed, text) in corpus::mutants(&files, written_tokens).enumerate() {
        tally.judge(&mut python, &format!("mutant {seed}"), &text);
    }
    tally.finish("mutants");
    assert!(tally.accepted > 100 && tally.rejected > 1000 && tally.not_grammar < 20);
}

/// Prints a line for each file: its classes, its functions with their parameters, and where its calls end.
/// What is in an f-string is left out, since that is one token here.
const FACTS: &str = r#"
import ast, itertools, sys
for path in sys.argv[1:]:
    data = open(path, "rb").read()
    starts = [0, *itertools.accumulate(map(len, data.splitlines(True)))]
    starts[0] = 3 * data.startswith(b"\xef\xbb\xbf")
    facts, todo = [], [ast.parse(data.decode("utf-8-sig"))]
    while todo:
        node = todo.pop()
        if not isinstance(node, ast.JoinedStr):
            todo += ast.iter_child_nodes(node)
        if isinstance(node, ast.Call):
            facts.append(f"call {starts[node.end_lineno - 1] + node.end_col_offset}")
        elif isinstance(node, ast.ClassDef):
            facts.append(f"class {node.name}")
        elif isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
            all = node.args
            names = [one.arg for one in all.posonlyargs] + ["/"] * bool(all.posonlyargs)
            names += [one.arg for one in all.args]
            names += ["*" + all.vararg.arg] if all.vararg else ["*"] * bool(all.kwonlyargs)
            names += [one.arg for one in all.kwonlyargs] + (["**" + all.kwarg.arg] if all.kwarg else [])
            facts.append(f"{type(node).__name__} {node.name} {' '.join(names)}")
    print(";".join(sorted(facts)))
"#;

#[test]
#[ignore = "needs Python 3.11"]
fn the_views_give_the_definitions_and_calls_that_ast_gives() {
    let mut python = CPython::start().unwrap();
    let mut paths = python.library(&[]).unwrap();
    paths.retain(|path| fs::read_to_string(path).is_ok_and(|text| python.parse(&text).1.is_ok()));
    let mut command = Command::new("python3");
    let output = command
        .args(["-I", "-X", "utf8", "-W", "ignore", "-c", FACTS])
        .args(&paths)
        .output()
        .unwrap();
    let (output, mut total) = (String::from_utf8(output.stdout).unwrap(), 0);
    assert_eq!(output.lines().count(), paths.len());
    for (path, wanted) in paths.iter().zip(output.lines()) {
        let text = fs::read_to_string(path).unwrap();
        let (tree, mut facts) = (Python::file_input().tree(&text).0, Facts::default());
        ast::FileInput::cast(tree.root()).unwrap().walk(&mut facts);
        facts.found.sort();
        assert_eq!(facts.found.join(";"), wanted, "{path:?}");
        assert_eq!(facts.names, tree.tokens().filter(|&leaf| is_name(leaf)).count(), "{path:?}");
        total += facts.found.len();
    }
    println!("{total} definitions and calls in {} files", paths.len());
    assert!(total > 100_000);
}

#[derive(Default)]
struct Facts {
    found: Vec<String>,
    /// How many the walk has reached.
    names: usize,
}

fn is_name(leaf: Leaf<'_, Python>) -> bool {
    matches!(leaf.kind(), LeafKind::Token(token) if token.name() == "NAME")
}

impl<'tree> Visitor<'tree> for Facts {
    fn token(&mut self, leaf: Leaf<'tree, Python>) {
        assert!(!leaf.is_missing());
        self.names += usize::from(is_name(leaf));
    }

    fn view(&mut self, view: impl View<'tree, Grammar = Python>) {
        let node = view.node().unwrap();
        let function = |kind, name: ast::Identifier<'_>, signature| {
            format!("{kind} {} {}", name.text(), parameters(signature).join(" "))
        };
        let facts = [
            ast::Call::cast(node).map(|call| format!("call {}", call.span().end)),
            ast::Classdef::cast(node).map(|class| format!("class {}", class.name().text())),
            ast::Funcdef::cast(node)
                .map(|def| function("FunctionDef", def.name(), def.signature())),
            ast::AsyncFuncdef::cast(node)
                .map(|def| function("AsyncFunctionDef", def.name(), def.signature())),
        ];
        self.found.extend(facts.into_iter().flatten());
    }
}

/// Without INDENT and DEDENT, which have no text to move.
fn written_tokens(text: &str) -> Vec<Range<usize>> {
    Python::tokens(text).map(|(_, span)| span).filter(|span| !span.is_empty()).collect()
}

#[derive(Default)]
struct Tally {
    accepted: usize,
    rejected: usize,
    not_grammar: usize,
    disagreements: Vec<String>,
}

impl Tally {
    fn judge(&mut self, python: &mut CPython, name: &str, text: &str) {
        match (Python::file_input().check(text), python.parse(text).1) {
            (Ok(()), Ok(())) => self.accepted += 1,
            (Err(_), Err(_)) => self.rejected += 1,
            (Ok(()), Err(message)) if NOT_GRAMMAR.iter().any(|part| message.contains(part)) => {
                self.not_grammar += 1;
            }
            (Ok(()), Err(message)) => self.disagreements.push(format!("{name}: ast: {message}")),
            (Err(error), Ok(())) => self.disagreements.push(format!("{name}:{error}")),
        }
    }

    fn finish(&self, what: &str) {
        let Self { accepted, rejected, not_grammar, disagreements } = self;
        println!("{what}: both accept {accepted} and reject {rejected}; {not_grammar} not grammar");
        assert!(disagreements.is_empty(), "{}", disagreements.join("\n"));
    }
}
