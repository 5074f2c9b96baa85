//! The Python example against `ast.parse`, on the standard library of `python3`, which must be 3.11:
//! `cargo test --release -p foresee-tests --features long --test python_corpus -- --ignored --nocapture`.

mod corpus;
#[path = "corpus/cpython.rs"]
mod cpython;

use std::fs;
use std::ops::Range;

use cpython::CPython;
use foresee_examples::python::Python;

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
