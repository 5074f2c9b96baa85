//! What the programs that check source files share: their flags, and their loop over the files.

use std::fmt::Display;
use std::process::ExitCode;

use foresee::{Error, Recovery};

use crate::command::{Command, print};

/// Prints `info` for `--table`, and reports the errors that `check` finds in the text of each file.
pub fn run(command: &Command, info: impl Display, check: impl Fn(&str) -> Vec<Error>) -> ExitCode {
    if command.has("--table") {
        print(info);
    } else if command.files.is_empty() {
        command.misuse("give at least one file");
    }
    let invalid = command.files.iter().filter(|path| {
        !command.read(path).is_some_and(|text| command.report(path, &text, &check(&text)))
    });
    ExitCode::from(u8::from(invalid.count() > 0))
}

/// The way to recover that `--panic` chooses.
pub fn recovery(command: &Command) -> Recovery {
    if command.has("--panic") { Recovery::Panic } else { Recovery::Repair }
}

/// Prints what `--trace` and `--tree` ask for.
pub fn show<A: Display, B: Display>(
    command: &Command,
    trace: impl FnOnce() -> A,
    tree: impl FnOnce() -> B,
) {
    if command.has("--trace") {
        print(trace());
    }
    if command.has("--tree") {
        print(tree());
    }
}
