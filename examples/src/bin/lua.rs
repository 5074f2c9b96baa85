//! Checks the syntax of Lua files.

use std::process::ExitCode;

use foresee_examples::checker;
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
    let parser = Lua::chunk().recovery(checker::recovery(&command));
    checker::run(&command, Lua::INFO, |text| {
        checker::show(&command, || parser.trace(text), || parser.tree(text).0);
        let (block, errors) = match parser.parse(text) {
            Ok(block) => (Some(block), Vec::new()),
            Err(_) => parser.recover(text),
        };
        if let Some(block) = block.filter(|_| command.has("--ast")) {
            print(Outline(&block));
        }
        errors
    })
}
