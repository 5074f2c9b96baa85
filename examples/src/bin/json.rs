//! Checks a JSON file and says what it holds.

use std::process::ExitCode;

use foresee_examples::command::{Command, print};
use foresee_examples::json::{Json, Value};

const USAGE: &str = "\
usage: json [OPTION] FILE

Reads a JSON file and prints a summary. Exits with 1 if it is not valid.

  --brief   print each error on one line, on standard output
  --help    print this
";

fn main() -> ExitCode {
    let command = Command::new(USAGE);
    let [path] = &command.files[..] else { command.misuse("give one file") };
    let Some(text) = command.read(path) else { return ExitCode::FAILURE };
    if let Ok(value) = Json::value().parse(&text) {
        print(summary(&value));
        return ExitCode::SUCCESS;
    }
    command.report(path, &text, &Json::value().recover(&text).1);
    ExitCode::FAILURE
}

fn summary(root: &Value<'_>) -> String {
    let (mut objects, mut arrays, mut strings, mut numbers, mut booleans, mut nulls) =
        (0, 0, 0, 0, 0, 0);
    let (mut characters, mut deepest) = (0, 0);
    let mut todo = vec![(root, 1)];
    while let Some((value, depth)) = todo.pop() {
        deepest = deepest.max(depth);
        match value {
            Value::Null => nulls += 1,
            Value::Bool(_) => booleans += 1,
            Value::Number(_) => numbers += 1,
            Value::String(text) => {
                (strings, characters) = (strings + 1, characters + text.chars().count())
            }
            Value::Array(items) => {
                arrays += 1;
                todo.extend(items.iter().map(|item| (item, depth + 1)));
            }
            Value::Object(members) => {
                objects += 1;
                todo.extend(members.iter().map(|(_, value)| (value, depth + 1)));
            }
        }
    }
    format!(
        "objects: {objects}\narrays: {arrays}\nstrings: {strings}, with {characters} characters\n\
         numbers: {numbers}\nbooleans: {booleans}\nnulls: {nulls}\ndepth: {deepest}\n"
    )
}
