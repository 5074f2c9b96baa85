//! The `sql` section: SQLite's statements into a typed tree, each with a call of its own.

include!(concat!(env!("OUT_DIR"), "/sqlite.rs"));

use std::fs;

use sqlparser::dialect::SQLiteDialect;
use sqlparser::parser::Parser;

use crate::Result;
use crate::harness::contender::Contender;
use crate::harness::growth;
use crate::harness::race::{Input, Race, Unit};
use crate::options::Options;

pub fn run(options: &Options) -> Result {
    let (Some(file), false) = (options.json_files.last(), grammar::contenders().is_empty()) else {
        return Err(
            "`sql` needs a JSON array of statements, and a build with `FORESEE_GRAMMARS`".into()
        );
    };
    let mut texts: Vec<String> = serde_json::from_str(&fs::read_to_string(file)?)?;
    let all = texts.len();
    texts.retain(|text| sqlparser(text).is_some());
    eprintln!("left out: sqlparser rejects {} statements", all - texts.len());
    let ended = Vec::from_iter(texts.iter().map(|text| format!("{text}\n;")));
    let long = growth::SIZES.map(|size| growth::fill(&ended, size));
    let inputs = [Input { name: format!("{} statements", texts.len()), texts }];
    let peer = Contender::uncompared("sqlparser", sqlparser);
    Race {
        title: "SQLite",
        unit: Unit::MegabytesPerSecond,
        inputs: &inputs,
        edge_cases: &[],
        contenders: [peer].into_iter().chain(grammar::contenders()).collect(),
    }
    .run(options)?;
    growth::compare("SQLite", &grammar::contenders(), &long, options)
}

fn sqlparser(text: &str) -> Option<impl Sized + use<>> {
    Parser::parse_sql(&SQLiteDialect {}, text).ok()
}
