//! winnow, as its performance page advises: bytes, `dispatch!`, and runs taken whole.

use winnow::ascii::{digit0, digit1};
use winnow::combinator::{
    alt, delimited, dispatch, empty, fail, opt, peek, repeat, separated, separated_pair,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::stream::{AsChar, Stateful};
use winnow::token::{any, one_of, take_while};

use super::value::{self, Value};

/// The state is the whole text, which gives slices without checking their UTF-8 again.
type Input<'a> = Stateful<&'a [u8], &'a str>;
type Result<T> = winnow::Result<T, EmptyError>;

pub fn parse(text: &str) -> Option<Value<'_>> {
    padded_value.parse(Input { input: text.as_bytes(), state: text }).ok()
}

fn padded_value<'a>(input: &mut Input<'a>) -> Result<Value<'a>> {
    let value = dispatch! {peek(any);
        b'n' => "null".map(|_| Value::Null),
        b't' => "true".map(|_| Value::Bool(true)),
        b'f' => "false".map(|_| Value::Bool(false)),
        b'-' | b'0'..=b'9' => number.map(value::number),
        b'"' => string.map(Value::String),
        b'[' => delimited((b'[', space), separated(0.., padded_value, b','), b']')
            .map(Value::Array),
        b'{' => delimited((b'{', space), separated(0.., member, b','), b'}').map(Value::Object),
        _ => fail,
    };
    delimited(space, value, space).parse_next(input)
}

fn member<'a>(input: &mut Input<'a>) -> Result<(&'a str, Value<'a>)> {
    separated_pair(delimited(space, string, space), b':', padded_value).parse_next(input)
}

fn number<'a>(input: &mut Input<'a>) -> Result<&'a str> {
    let integer = alt(((one_of(b'1'..=b'9'), digit0).void(), b'0'.void()));
    let exponent = (one_of(b"eE"), opt(one_of(b"+-")), digit1);
    text((opt(b'-'), integer, opt((b'.', digit1)), opt(exponent))).parse_next(input)
}

fn string<'a>(input: &mut Input<'a>) -> Result<&'a str> {
    let escape = dispatch! {any;
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
        b'u' => take_while(4, AsChar::is_hex_digit).void(),
        _ => fail,
    };
    let body = (plain, repeat::<_, _, (), _, _>(0.., (b'\\', escape, plain)));
    delimited(b'"', text(body), b'"').parse_next(input)
}

fn plain(input: &mut Input) -> Result<()> {
    take_while(0.., |byte| !matches!(byte, b'"' | b'\\' | 0..0x20)).void().parse_next(input)
}

fn space(input: &mut Input) -> Result<()> {
    take_while(0.., (b' ', b'\t', b'\r', b'\n')).void().parse_next(input)
}

/// The text that `parser` matches.
fn text<'a, T>(
    mut parser: impl Parser<Input<'a>, T, EmptyError>,
) -> impl Parser<Input<'a>, &'a str, EmptyError> {
    move |input: &mut Input<'a>| {
        let start = input.state.len() - input.len();
        parser.parse_next(input)?;
        Ok(&input.state[start..input.state.len() - input.len()])
    }
}
