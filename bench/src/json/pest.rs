//! pest, and the walk that turns its pairs into a value.

use pest::Parser;
use pest::iterators::Pair;

use super::value::{Value, number, unquote};

#[derive(pest_derive::Parser)]
#[grammar = "json/json.pest"]
struct Json;

pub fn parse(text: &str) -> Option<Value<'_>> {
    Json::parse(Rule::document, text).ok()?.next().map(value)
}

fn value(pair: Pair<Rule>) -> Value {
    match pair.as_rule() {
        Rule::null => Value::Null,
        Rule::yes => Value::Bool(true),
        Rule::no => Value::Bool(false),
        Rule::number => number(pair.as_str()),
        Rule::string => Value::String(unquote(pair.as_str())),
        Rule::array => Value::Array(pair.into_inner().map(value).collect()),
        Rule::object => {
            let mut pairs = pair.into_inner();
            let mut members = Vec::with_capacity(pairs.len() / 2);
            while let (Some(key), Some(member)) = (pairs.next(), pairs.next()) {
                members.push((unquote(key.as_str()), value(member)));
            }
            Value::Object(members)
        }
        rule => unreachable!("{rule:?} is not a value"),
    }
}
