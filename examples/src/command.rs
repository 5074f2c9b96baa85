//! The command line and the output of the example programs.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process;

use crate::encoding::{Undecodable, decode};

/// The flags and files that a program was given.
pub struct Command {
    usage: &'static str,
    flags: Vec<String>,
    /// The arguments that are not flags.
    pub files: Vec<PathBuf>,
}

impl Command {
    /// Reads the arguments. The flags that exist are those which start a line of `usage`.
    pub fn new(usage: &'static str) -> Self {
        let mut command = Self { usage, flags: Vec::new(), files: Vec::new() };
        let mut arguments = std::env::args_os().skip(1);
        while let Some(argument) = arguments.next() {
            match argument.to_str() {
                Some("--") => command.files.extend(arguments.by_ref().map(PathBuf::from)),
                Some("--help" | "-h") => {
                    print(usage);
                    process::exit(0);
                }
                Some(flag)
                    if usage.lines().any(|line| line.split_whitespace().next() == Some(flag))
                        && flag.starts_with("--") =>
                {
                    command.flags.push(flag.to_string());
                }
                Some(flag) if flag.starts_with('-') => {
                    command.misuse(&format!("there is no option {flag:?}"))
                }
                _ => command.files.push(argument.into()),
            }
        }
        command
    }

    /// Whether a flag was given.
    pub fn has(&self, flag: &str) -> bool {
        self.flags.iter().any(|given| given == flag)
    }

    /// Ends the program with a word on how to use it.
    pub fn misuse(&self, problem: &str) -> ! {
        eprint!("{problem}\n\n{}", self.usage);
        process::exit(2)
    }

    /// The text of a file. None after saying why there is none.
    pub fn read(&self, path: &Path) -> Option<String> {
        let (before, reason) = match std::fs::read(path).map(decode) {
            Ok(Ok(text)) => return Some(text),
            Ok(Err(Undecodable { before, reason })) => (before, reason),
            Err(error) => (String::new(), format!("cannot read this file: {error}")),
        };
        self.report_after(path, &before, &reason);
        None
    }

    /// Prints `FILE:LINE:COL: message` for the place in a file that follows the text `before`.
    pub fn report_after(&self, path: &Path, before: &str, message: &str) {
        let last = before.trim_start_matches('\u{feff}').rsplit('\n').next().unwrap_or("");
        let (line, column) = (before.matches('\n').count() + 1, last.chars().count() + 1);
        self.complain(&format!("{}:{line}:{column}: {message}", name(path)));
    }

    /// Prints each error as `FILE:LINE:COL: message`, with its snippet unless `--brief` was given.
    /// True if there are none.
    pub fn report(&self, path: &Path, text: &str, errors: &[foresee::Error]) -> bool {
        let name = name(path);
        let render = if io::stderr().is_terminal() {
            foresee::Error::render_colored
        } else {
            foresee::Error::render
        };
        for error in errors {
            if self.has("--brief") {
                self.complain(&format!("{name}:{error}"));
            } else {
                // The snippet's own title would repeat the message.
                let rendered = render(error, &name, text);
                let snippet = rendered.split_once('\n').map_or("", |(_title, snippet)| snippet);
                self.complain(&format!(
                    "{name}:{}:{}: {}\n{snippet}\n",
                    error.line(),
                    error.column(),
                    error.message()
                ));
            }
        }
        errors.is_empty()
    }

    /// Prints a line on standard error, or with `--brief` on standard output.
    pub fn complain(&self, message: &str) {
        if self.has("--brief") {
            print(format_args!("{message}\n"));
        } else {
            let _ = writeln!(io::stderr(), "{message}");
        }
    }
}

/// Like `print!`, but a closed pipe is no reason to panic.
pub fn print(text: impl Display) {
    let mut output = io::BufWriter::new(io::stdout().lock());
    let _ = write!(output, "{text}").and_then(|()| output.flush());
}

fn name(path: &Path) -> String {
    path.display().to_string().replace(char::is_control, "\u{fffd}")
}
