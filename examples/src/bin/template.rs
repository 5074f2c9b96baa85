//! Renders a template with the values of a JSON file.

use std::path::Path;
use std::process::ExitCode;

use foresee_examples::command::{Command, print};
use foresee_examples::json::{Json, Value};
use foresee_examples::template::{Template, render};

const USAGE: &str = r#"usage: template [OPTION] TEMPLATE DATA

Prints TEMPLATE with its tags filled in from DATA, a file with a JSON object.

  {{ user.name or "guest {ids[0] + 1}" }}
  {% if age > 17 and not banned %} ... {% else %} ... {% endif %}
  {% for item in items %} ... {% endfor %}

  --brief   print each error on one line, on standard output
  --help    print this
"#;

/// Rendering is recursive, so it needs a lower limit than the parser does.
const MAX_DEPTH: usize = 256;

fn main() -> ExitCode {
    let command = Command::new(USAGE);
    let [page, data] = &command.files[..] else {
        command.misuse("give a template and a JSON file")
    };
    let Some(output) = fill(&command, page, data) else { return ExitCode::FAILURE };
    print(output);
    ExitCode::SUCCESS
}

/// The rendered page. None after saying why there is none.
fn fill(command: &Command, page_path: &Path, data_path: &Path) -> Option<String> {
    let (page, data) = (command.read(page_path)?, command.read(data_path)?);
    let (parts, page_errors) = Template::page().max_depth(MAX_DEPTH).recover(&page);
    let (values, data_errors) = Json::value().recover(&data);
    let page_is_valid = command.report(page_path, &page, &page_errors);
    let data_is_valid = command.report(data_path, &data, &data_errors);
    let (parts, values) = parts.zip(values).filter(|_| page_is_valid && data_is_valid)?;
    if !matches!(values, Value::Object(_)) {
        command.report_after(data_path, "", "expected an object, whose members are the variables");
        return None;
    }
    render(&parts, &values)
        .map_err(|fault| command.report_after(page_path, &page[..fault.offset], &fault.message))
        .ok()
}
