//! Checks a JSON file, or a stream of values, and says what it holds.

use std::fmt::{self, Display, Formatter};
use std::io;
use std::process::ExitCode;

use foresee_examples::command::{Command, print};
use foresee_examples::json::{Json, StreamError, Value, read_stream};

const USAGE: &str = "\
usage: json [OPTION] FILE
       json [OPTION] --stream

Reads a JSON file and prints a summary. Exits with 1 if it is not valid.

  --stream  read one value after another from standard input, up to the first error
  --brief   print each error on one line, on standard output
  --help    print this
";

fn main() -> ExitCode {
    let command = Command::new(USAGE);
    if command.has("--stream") {
        return stream(&command);
    }
    let [path] = &command.files[..] else { command.misuse("give one file") };
    let Some(text) = command.read(path) else { return ExitCode::FAILURE };
    if let Ok(value) = Json::value().parse(&text) {
        let mut summary = Summary::default();
        summary.add(&value);
        print(summary);
        return ExitCode::SUCCESS;
    }
    command.report(path, &text, &Json::value().recover(&text).1);
    ExitCode::FAILURE
}

fn stream(command: &Command) -> ExitCode {
    if !command.files.is_empty() {
        command.misuse("--stream reads standard input, so give no file");
    }
    let (mut values, mut summary) = (0_u64, Summary::default());
    let result = read_stream(io::stdin(), |value| {
        values += 1;
        summary.add(&value);
    });
    if let Err(StreamError { line, column, message }) = result {
        command.complain(&format!("<stdin>:{line}:{column}: {message}"));
        return ExitCode::FAILURE;
    }
    print(format_args!("values: {values}\n{summary}"));
    ExitCode::SUCCESS
}

#[derive(Default)]
struct Summary {
    objects: usize,
    arrays: usize,
    strings: usize,
    characters: usize,
    numbers: usize,
    booleans: usize,
    nulls: usize,
    depth: usize,
}

impl Summary {
    fn add(&mut self, root: &Value<'_>) {
        let mut todo = vec![(root, 1)];
        while let Some((value, depth)) = todo.pop() {
            self.depth = self.depth.max(depth);
            match value {
                Value::Null => self.nulls += 1,
                Value::Bool(_) => self.booleans += 1,
                Value::Number(_) => self.numbers += 1,
                Value::String(text) => {
                    self.strings += 1;
                    self.characters += text.chars().count();
                }
                Value::Array(items) => {
                    self.arrays += 1;
                    todo.extend(items.iter().map(|item| (item, depth + 1)));
                }
                Value::Object(members) => {
                    self.objects += 1;
                    todo.extend(members.iter().map(|(_, value)| (value, depth + 1)));
                }
            }
        }
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { objects, arrays, strings, characters, numbers, booleans, nulls, depth } = self;
        write!(
            f,
            "objects: {objects}\narrays: {arrays}\nstrings: {strings}, with {characters} characters\n\
             numbers: {numbers}\nbooleans: {booleans}\nnulls: {nulls}\ndepth: {depth}\n"
        )
    }
}
