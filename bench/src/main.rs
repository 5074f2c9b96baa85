//! Measures foresee beside other Rust parsers and prints Markdown tables. See `--help`.

mod beside;
mod build;
mod errors;
mod expr;
mod harness;
mod java;
mod json;
mod ladder;
mod lua;
mod options;
mod python;
mod scale;
mod search;
mod sql;
mod toml;

use std::process::ExitCode;

use options::{Options, Section, USAGE};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result {
    let options = Options::parse(std::env::args().skip(1))?;
    if options.help {
        print!("{USAGE}");
        return Ok(());
    }
    harness::heap::settle();
    for section in &options.sections {
        match section {
            Section::Json => json::documents(&options)?,
            Section::Check => json::check(&options)?,
            Section::Expr => expr::run(&options)?,
            Section::Small => json::small(&options)?,
            Section::Lua => lua::run(&options)?,
            Section::Toml => toml::run(&options)?,
            Section::Python => python::run(&options)?,
            Section::Java => java::run(&options)?,
            Section::Sql => sql::run(&options)?,
            Section::Views => python::views::run(&options)?,
            Section::Pieces => json::pieces::run(&options)?,
            Section::Ladder => ladder::run(&options)?,
            Section::Build => build::run(&options)?,
            Section::Beside => beside::run(&options)?,
            Section::Scale => scale::run(&options)?,
            Section::Errors => errors::run(&options)?,
            Section::Linear => lua::linear::run(&options)?,
            Section::Search => search::run(&options)?,
        }
    }
    Ok(())
}
