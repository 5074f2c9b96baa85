//! Checks the syntax of Python files.

use std::process::ExitCode;

use foresee_examples::checker;
use foresee_examples::command::{Command, print};
use foresee_examples::python::{Python, outline};

const USAGE: &str = "\
usage: python [OPTION...] FILE...

Checks the syntax of Python 3.11 files. Exits with 1 unless all are valid.

  --brief   print each error on one line, on standard output
  --panic   recover from errors in panic mode instead of by repair
  --outline print the classes and functions, also of a file that has errors
  --tree    print the syntax tree
  --trace   print each step of the parse
  --table   print the grammar's productions, sets, table and searches
  --help    print this
";

fn main() -> ExitCode {
    let command = Command::new(USAGE);
    let parser = Python::file_input().recovery(checker::recovery(&command));
    checker::run(&command, Python::INFO, |text| {
        checker::show(&command, || parser.trace(text), || parser.tree(text).0);
        if command.has("--outline") {
            print(outline(&parser.tree(text).0));
        }
        if parser.check(text).is_ok() { Vec::new() } else { parser.recover(text).1 }
    })
}
