//! chumsky, set up for speed: bytes, `choice`, no boxing, and the empty error type.

use chumsky::extra::{Full, SimpleState};
use chumsky::input::MapExtra;
use chumsky::prelude::*;

use super::value::{self, Value};

/// The state is the whole text, which gives slices without checking their UTF-8 again.
type Extra<'a> = Full<EmptyErr, SimpleState<&'a str>, ()>;

pub fn parser<'a>() -> impl Fn(&'a str) -> Option<Value<'a>> {
    let parser = document();
    move |text| parser.parse_with_state(text.as_bytes(), &mut SimpleState(text)).into_output()
}

fn document<'a>() -> impl Parser<'a, &'a [u8], Value<'a>, Extra<'a>> {
    let space = any().filter(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n')).repeated();

    let digits = any().filter(u8::is_ascii_digit).repeated().at_least(1);
    let number = just(b'-')
        .or_not()
        .then(just(b'0').ignored().or(digits))
        .then(just(b'.').then(digits).or_not())
        .then(one_of(b"eE").then(one_of(b"+-").or_not()).then(digits).or_not())
        .ignored()
        .map_with(text);

    let plain = any().filter(|byte| !matches!(byte, b'"' | b'\\' | 0..0x20)).repeated();
    let hex = any().filter(u8::is_ascii_hexdigit).repeated().exactly(4);
    let escape = one_of(b"\"\\/bfnrt").ignored().or(just(b'u').ignore_then(hex));
    let string = plain
        .then_ignore(just(b'\\').then(escape).then(plain).repeated())
        .map_with(text)
        .delimited_by(just(b'"'), just(b'"'));

    recursive(|value| {
        let member = string.padded_by(space).then_ignore(just(b':')).then(value.clone());
        let members = member.separated_by(just(b',')).collect();
        let elements = value.separated_by(just(b',')).collect();
        choice((
            string.map(Value::String),
            number.map(value::number),
            members.delimited_by(just(b'{').then(space), just(b'}')).map(Value::Object),
            elements.delimited_by(just(b'[').then(space), just(b']')).map(Value::Array),
            just(b"null").map(|_| Value::Null),
            just(b"true").map(|_| Value::Bool(true)),
            just(b"false").map(|_| Value::Bool(false)),
        ))
        .padded_by(space)
    })
}

fn text<'a>((): (), extra: &mut MapExtra<'a, '_, &'a [u8], Extra<'a>>) -> &'a str {
    let span: SimpleSpan = extra.span();
    &extra.state().0[span.into_range()]
}
