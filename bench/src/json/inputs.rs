//! JSON texts: the user's files, or generated ones.

use std::fs;
use std::path::PathBuf;

use crate::Result;
use crate::harness::race::Input;
use crate::harness::random::Random;

#[rustfmt::skip]
pub const EDGE_CASES: &[&str] = &[
    // Valid.
    " \t\r\n[ ] ", "{ }", "-0", "1E+2", "-0.5e-3", r#""""#, r#""\"\\\/\b\f\n\r\t\u00e9é""#,
    r#"{ "a" : [ true , false , null ] , "a" : { } }"#,
    // Invalid.
    "", "[", "[1,]", "[,1]", "[1 2]", "1 2", "01", "1.", ".5", "1e", "+1", "-", "- 1", "tru",
    "nullx", "{1:2}", r#"{"a"}"#, r#"{"a":1,}"#, r#""a"#, r#""\x""#, r#""\u12g4""#, r#""\u123""#,
    "\"\t\"", "\u{c}1", "\u{a0}1",
];

const KEYS: &[&str] = &["id", "name", "kind", "owner", "createdAt", "tags", "parentId", "price"];
const WORDS: &[&str] = &[
    "the",
    "of",
    "a",
    "river",
    "morning",
    "station",
    "quickly",
    "between",
    "yellow",
    "market",
    "information",
    "café",
    "über",
    "東京",
    "данные",
    "🙂",
];
const ESCAPES: &[&str] = &[r"\n", r#"\""#, r"\\", r"\/", r"\u00e9"];

pub fn documents(files: &[PathBuf]) -> Result<Vec<Input>> {
    if files.is_empty() {
        return Ok(vec![
            generated("numbers", ",", polygon),
            generated("objects", ",\n    ", |random| object(random, 1)),
            generated("strings", ",", post),
        ]);
    }
    let read = |file: &PathBuf| {
        let text =
            fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
        Ok(Input::single(&file.file_stem().unwrap_or_default().to_string_lossy(), text))
    };
    files.iter().map(read).collect()
}

/// Many different messages, so that the branch predictor cannot learn a single one.
pub fn messages() -> Input {
    let mut random = Random(2);
    let message = |_| {
        let members =
            random.fill(65, |random| format!("\"{}\":{},", random.pick(KEYS), scalar(random)));
        format!("{{{members}\"items\":[{}]}}", random.join(2, ",", scalar))
    };
    Input { name: "message".to_owned(), texts: (0..1000).map(message).collect() }
}

/// An array of about a megabyte.
fn generated(name: &str, separator: &str, element: fn(&mut Random) -> String) -> Input {
    let elements = Random(1).fill(1 << 20, |random| element(random) + separator);
    Input::single(name, format!("[{elements}null]"))
}

fn polygon(random: &mut Random) -> String {
    let coordinate = |random: &mut Random| random.below(360_000_000) as f64 / 1_000_003.0 - 180.0;
    let point = |random: &mut Random| format!("[{},{}]", coordinate(random), coordinate(random));
    let count = 4 + random.below(200);
    format!("[{}]", random.join(count, ",", point))
}

fn object(random: &mut Random, depth: usize) -> String {
    let indent = "    ".repeat(depth);
    let count = 2 + random.below(7);
    let members = random.join(count, ",\n", |random| {
        let value = match random.below(8) {
            0 | 1 if depth < 5 => object(random, depth + 1),
            2 => "[]".to_owned(),
            _ => scalar(random),
        };
        format!("{indent}    \"{}\": {value}", random.pick(KEYS))
    });
    format!("{{\n{members}\n{indent}}}")
}

fn post(random: &mut Random) -> String {
    let count = 1 + random.below(40);
    let text = random.join(count, " ", |random| {
        let choices = if random.below(25) == 0 { ESCAPES } else { WORDS };
        random.pick(choices).to_owned()
    });
    format!(r#"{{"author":"{}","text":"{text}"}}"#, random.pick(WORDS))
}

fn scalar(random: &mut Random) -> String {
    match random.below(6) {
        0 => random.pick(&["null", "true", "false"]).to_owned(),
        1 => format!("{}.{}", random.below(1000), random.below(100)),
        2 | 3 => random.below(1_000_000).to_string(),
        _ => format!("\"{}\"", random.pick(WORDS)),
    }
}
