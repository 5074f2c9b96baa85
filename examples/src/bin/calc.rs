//! Runs a program in the calculator language.

use std::io::{self, BufRead};
use std::path::Path;
use std::process::ExitCode;

use foresee_examples::calc::{Calc, Machine};
use foresee_examples::command::{Command, print};

const USAGE: &str = "\
usage: calc [OPTION] [FILE]

Runs a calculator program, whose `read` takes numbers from standard input.
Without a file it runs a built-in program on the numbers 4 and 6.

  --table   print the grammar's productions, sets and LL(1) table
  --trace   print each step of the parse instead of running the program
  --tree    print the syntax tree instead of running the program
  --brief   print each error on one line, on standard output
  --help    print this
";

const PROGRAM: &str = "read A\nread B\nsum := A + B\nwrite sum\nwrite sum / 2\n";

fn main() -> ExitCode {
    let command = Command::new(USAGE);
    if command.has("--table") {
        print(Calc::INFO);
        return ExitCode::SUCCESS;
    }
    let succeeded = match &command.files[..] {
        [] => run(&command, Path::new("built-in"), PROGRAM, &mut "4 6".as_bytes()),
        [path] => command
            .read(path)
            .is_some_and(|text| run(&command, path, &text, &mut io::stdin().lock())),
        _ => command.misuse("give at most one file"),
    };
    ExitCode::from(u8::from(!succeeded))
}

fn run(command: &Command, path: &Path, text: &str, input: &mut dyn BufRead) -> bool {
    // Find every syntax error before the first statement runs.
    let (tree, mut errors) = Calc::program().tree(text);
    if command.has("--trace") {
        print(Calc::program().trace(text));
    }
    if command.has("--tree") {
        print(tree);
    }
    if errors.is_empty() && !command.has("--trace") && !command.has("--tree") {
        errors.extend(
            Calc::program().parse_with(text, &mut Machine::new(input, &mut io::stdout())).err(),
        );
    }
    command.report(path, text, &errors)
}
