//! Checks the syntax of Lua files.

use std::path::Path;
use std::process::ExitCode;

use foresee::Recovery;
use foresee_examples::command::{Command, print};
use foresee_examples::lua::{Lua, Outline};

const USAGE: &str = "\
usage: lua [OPTION...] FILE...

Checks the syntax of Lua 5.4 files. Exits with 1 unless all are valid.

  --brief   print each error on one line, on standard output
  --panic   recover from errors in panic mode instead of by repair
  --ast     print the abstract syntax tree
  --tree    print the syntax tree
  --trace   print each step of the parse
  --table   print the grammar's productions, sets and LL(1) table
  --help    print this
";

fn main() -> ExitCode {
    let command = Command::new(USAGE);
    if command.has("--table") {
        print(Lua::INFO);
    } else if command.files.is_empty() {
        command.misuse("give at least one file");
    }
    let invalid = command.files.iter().filter(|path| !check(&command, path)).count();
    ExitCode::from(u8::from(invalid > 0))
}

fn check(command: &Command, path: &Path) -> bool {
    let Some(text) = command.read(path) else { return false };
    let parser = Lua::chunk().recovery(if command.has("--panic") {
        Recovery::Panic
    } else {
        Recovery::Repair
    });
    if command.has("--trace") {
        print(parser.trace(&text));
    }
    if command.has("--tree") {
        print(parser.tree(&text).0);
    }
    let (block, errors) = match parser.parse(&text) {
        Ok(block) => (Some(block), Vec::new()),
        Err(_) => parser.recover(&text),
    };
    if let Some(block) = block.filter(|_| command.has("--ast")) {
        print(Outline(&block));
    }
    command.report(path, &text, &errors)
}
