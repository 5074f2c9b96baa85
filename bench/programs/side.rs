//! The parsers that the `beside` section compares. It builds this file once for each of two commits.
#![allow(unused)]

use std::hint::black_box;
use std::time::{Duration, Instant};

mod json {
    pub mod foresee;
    pub mod foresee_grammar;
    pub mod value;
}

mod expr {
    pub mod eval;
    pub mod foresee;
}

mod lua {
    pub mod ast;
    pub mod grammar;
    pub mod lexical;
}

mod proto {
    pub mod grammar;
}

/// The time to make a call on each text, without dropping the results.
pub fn time(call: &str, texts: &[&str]) -> Duration {
    let lua = lua::grammar::Lua::chunk();
    let proto = proto::grammar::Proto::file();
    match call {
        "JSON parse" => each(texts, json::foresee::table::parse),
        "JSON check" => each(texts, json::foresee::table::check),
        "expressions" => each(texts, expr::foresee::table::parse),
        "Lua parse" => each(texts, |text| lua.parse(text).ok()),
        "Lua check" => each(texts, |text| lua.check(text).ok()),
        "Lua recover" => each(texts, |text| lua.recover(text).0),
        "Lua tree" => each(texts, |text| Some(lua.tree(text)).filter(|tree| tree.1.is_empty())),
        "Proto check" => each(texts, |text| proto.check(text).ok()),
        "Proto tree" => each(texts, |text| Some(proto.tree(text)).filter(|tree| tree.1.is_empty())),
        _ => panic!("no call is named {call}"),
    }
}

fn each<'a, T>(texts: &[&'a str], call: impl Fn(&'a str) -> Option<T>) -> Duration {
    let mut results = Vec::with_capacity(texts.len());
    let start = Instant::now();
    results.extend(texts.iter().map(|text| call(black_box(text))));
    let elapsed = start.elapsed();
    assert!(black_box(&results).iter().all(Option::is_some), "a text was rejected");
    elapsed
}
