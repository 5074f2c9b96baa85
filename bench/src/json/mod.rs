//! The sections on JSON (RFC 8259): `json`, `small` and `check`.

mod chumsky;
mod foresee;
mod foresee_grammar;
pub mod inputs;
mod lalrpop;
mod logos;
mod peg;
mod pest;
pub mod pieces;
mod value;
mod winnow;

use serde::de::IgnoredAny;

use crate::Result;
use crate::harness::contender::Contender;
use crate::harness::race::{Race, Unit};
use crate::options::Options;
use value::Value;

pub fn documents(options: &Options) -> Result {
    Race {
        title: "JSON into a borrowed value",
        unit: Unit::MegabytesPerSecond,
        inputs: &inputs::documents(&options.json_files)?,
        edge_cases: inputs::EDGE_CASES,
        contenders: parsers(),
    }
    .run(options)
}

pub fn small(options: &Options) -> Result {
    Race {
        title: "Small JSON inputs",
        unit: Unit::NanosecondsPerCall,
        inputs: &[inputs::messages()],
        edge_cases: &[],
        contenders: parsers(),
    }
    .run(options)
}

pub fn check(options: &Options) -> Result {
    Race::<()> {
        title: "JSON without a value",
        unit: Unit::MegabytesPerSecond,
        inputs: &inputs::documents(&options.json_files)?,
        edge_cases: inputs::EDGE_CASES,
        contenders: vec![
            Contender::uncompared("logos lexer", logos::count_tokens),
            Contender::uncompared("foresee lexer", foresee::count_tokens),
            Contender::new("foresee", foresee::table::check),
            Contender::new("foresee contextual", foresee::contextual::check),
            Contender::new("foresee descent", foresee::descent::check),
            Contender::new("serde_json IgnoredAny", serde_check),
        ],
    }
    .run(options)
}

fn parsers<'a>() -> Vec<Contender<'a, Value<'a>>> {
    vec![
        Contender::new("logos", logos::parse),
        Contender::new("foresee", foresee::table::parse),
        Contender::new("foresee contextual", foresee::contextual::parse),
        Contender::new("foresee descent", foresee::descent::parse),
        Contender::new("winnow", winnow::parse),
        Contender::new("peg", peg::parse),
        Contender::new("chumsky", chumsky::parser()),
        Contender::new("pest", pest::parse),
        Contender::new("lalrpop", lalrpop::with_own_lexer()),
        Contender::new("lalrpop+logos", lalrpop::with_logos()),
        Contender::uncompared("serde_json Value", serde_value),
        Contender::uncompared("serde_json IgnoredAny", serde_check),
    ]
}

fn serde_value(text: &str) -> Option<serde_json::Value> {
    serde_json::from_str(text).ok()
}

fn serde_check(text: &str) -> Option<()> {
    serde_json::from_str(text).map(|IgnoredAny| ()).ok()
}
