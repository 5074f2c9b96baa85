//! Formats a file of JSON with comments.

use std::process::ExitCode;

use foresee_examples::command::{Command, print};
use foresee_examples::jsonc;

const USAGE: &str = "\
usage: jsonfmt FILE

Prints a file of JSON with comments, with one member or item on each line. If it has errors, they are
reported, the text is printed as it is, and the exit code is 1.

  --help    print this
";

fn main() -> ExitCode {
    let command = Command::new(USAGE);
    let [path] = &command.files[..] else { command.misuse("give one file") };
    let Some(text) = command.read(path) else { return ExitCode::FAILURE };
    match jsonc::format(&text) {
        Ok(formatted) => {
            print(formatted);
            ExitCode::SUCCESS
        }
        Err(errors) => {
            command.report(path, &text, &errors);
            print(text);
            ExitCode::FAILURE
        }
    }
}
