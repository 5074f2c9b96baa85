//! The `toml` section: the TOML grammar of foresee's tests, beside the toml_parser crate.

#[path = "../../../tests/tests/toml/document.rs"]
mod document;
mod foresee;
#[path = "../../../tests/tests/toml/grammar.rs"]
mod foresee_grammar;
mod inputs;
#[cfg(test)]
mod suite;
mod toml_parser;

use crate::Result;
use crate::harness::contender::Contender;
use crate::harness::race::{Race, Unit};
use crate::options::Options;

pub fn run(options: &Options) -> Result {
    let inputs = &inputs::documents();
    Race {
        title: "TOML into borrowed lines",
        unit: Unit::MegabytesPerSecond,
        inputs,
        edge_cases: inputs::EDGE_CASES,
        contenders: vec![
            Contender::new("toml_parser", toml_parser::parse),
            Contender::new("foresee", foresee::table::parse),
            Contender::new("foresee descent", foresee::descent::parse),
        ],
    }
    .run(options)?;
    Race {
        title: "TOML without a value",
        unit: Unit::MegabytesPerSecond,
        inputs,
        edge_cases: inputs::EDGE_CASES,
        contenders: vec![
            Contender::new("toml_parser", toml_parser::check),
            Contender::new("foresee", foresee::table::check),
            Contender::new("foresee descent", foresee::descent::check),
        ],
    }
    .run(options)
}
