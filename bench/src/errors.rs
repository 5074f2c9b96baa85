//! The `errors` section: what 100 errors in 1 MB cost `tree`, with the default settings.

use std::hint::black_box;
use std::time::{Duration, Instant};

use foresee_examples::json::Json;
use foresee_examples::lua::Lua;
use foresee_examples::python::Python;

use crate::harness::table::{Table, duration, ratio};
use crate::harness::{growth, median};
use crate::options::Options;
use crate::{Result, lua, python};

type CountErrors = fn(&str) -> usize;

const SIZE: usize = 1_000_000;
const ERRORS: usize = 100;

/// Each replaces the first match of a text, after every hundredth of the input.
const MISTAKES: [(&str, &str, &str); 4] = [
    ("a missing comma", ", ", " "),
    ("a stray quote", ", ", ", \""),
    ("an extra bracket", ", ", ", ] "),
    ("an unclosed bracket", ", ", ", [ "),
];

pub fn run(options: &Options) -> Result {
    let record = "  {\"name\": \"some text\", \"sizes\": [1, 20, 300]},\n";
    let json = format!("[\n{}  1\n]\n", record.repeat(SIZE / record.len()));
    let lua = Vec::from_iter(
        lua::corpus::chunks(&options.lua_files)?.into_iter().map(|chunk| chunk.text),
    );
    let python = Vec::from_iter(python::library()?.into_iter().map(|text| text + "\n"));
    let languages: [(&str, String, CountErrors); 3] = [
        ("JSON", json, |text| Json::value().tree(text).1.len()),
        ("Lua", growth::fill(&lua, SIZE), |text| Lua::chunk().tree(text).1.len()),
        ("Python", growth::fill(&python, SIZE), |text| Python::file_input().tree(text).1.len()),
    ];
    println!("## `tree` with {ERRORS} mistakes in 1 MB\n");
    let table =
        Table::start("Language and kind of mistake", &["Errors", "Valid", "Damaged", "Ratio"]);
    for (language, valid, tree) in options.select(languages.into(), |language| language.0)? {
        let time = |text: &str| -> Duration {
            let once = |_| {
                let start = Instant::now();
                black_box(tree(text));
                start.elapsed()
            };
            median((0..options.runs_or(5)).map(once).collect())
        };
        for (mistake, old, new) in MISTAKES {
            let damaged = damaged(&valid, old, new, language);
            let (errors, before, after) = (tree(&damaged), time(&valid), time(&damaged));
            let cells = [
                errors.to_string(),
                duration(before),
                duration(after),
                ratio(after.div_duration_f64(before)),
            ];
            table.row(&format!("{language}, {mistake}"), &cells);
        }
    }
    println!();
    Ok(())
}

fn damaged(valid: &str, old: &str, new: &str, language: &str) -> String {
    // A change inside a comment or a string would be no mistake.
    let tokens: Vec<usize> = match language {
        "JSON" => Json::tokens(valid).map(|token| token.1.start).collect(),
        "Lua" => Lua::tokens(valid).map(|token| token.1.start).collect(),
        _ => Python::tokens(valid).map(|token| token.1.start).collect(),
    };
    let mut places: Vec<usize> = (0..ERRORS)
        .filter_map(|index| {
            let later = &tokens[tokens.partition_point(|&at| at < index * valid.len() / ERRORS)..];
            later.iter().copied().find(|&at| valid[at..].starts_with(old))
        })
        .collect();
    places.dedup();
    let mut text = valid.to_string();
    for at in places.into_iter().rev() {
        text.replace_range(at..at + old.len(), new);
    }
    text
}
