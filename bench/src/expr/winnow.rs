//! winnow, as its performance page advises (bytes and `dispatch!`), with its own Pratt parser.

use winnow::ascii::{digit1, multispace0};
use winnow::combinator::Infix::Left;
use winnow::combinator::{
    Prefix, delimited, dispatch, expression, fail, peek, preceded, repeat, terminated,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_while};

use super::eval;

type Result<T> = winnow::Result<T, EmptyError>;

// Every token takes the whitespace that follows it.
pub fn parse(text: &str) -> Option<i64> {
    preceded(multispace0, block).parse(text.as_bytes()).ok()
}

fn block(input: &mut &[u8]) -> Result<i64> {
    repeat(1.., statement).fold(|| 0, eval::sequence).parse_next(input)
}

fn statement(input: &mut &[u8]) -> Result<i64> {
    dispatch! {word;
        b"let" => (name, delimited(symbol(b'='), expr, symbol(b';')))
            .map(|(name, value)| eval::assign(name, value)),
        b"print" => terminated(expr, symbol(b';')),
        b"if" => (expr, keyword("then"), block, keyword("else"), block, keyword("end"))
            .map(|(condition, _, then, _, otherwise, _)| eval::branch(condition, then, otherwise)),
        _ => fail,
    }
    .parse_next(input)
}

fn expr(input: &mut &[u8]) -> Result<i64> {
    let operand = dispatch! {peek(any);
        b'0'..=b'9' => terminated(digit1, multispace0).map(eval::number),
        b'(' => delimited(symbol(b'('), expr, symbol(b')')),
        _ => name.map(eval::variable),
    };
    let prefix = dispatch! {any;
        b'-' => Prefix(9, |_, a: i64| Ok(a.wrapping_neg())),
        b'!' => Prefix(9, |_, a: i64| Ok(!a)),
        _ => fail,
    };
    let infix = dispatch! {any;
        b'=' => b'='.value(Left(1, |_, a, b| Ok(i64::from(a == b)))),
        b'<' => Left(1, |_, a, b| Ok(i64::from(a < b))),
        b'|' => Left(3, |_, a, b| Ok(a | b)),
        b'^' => Left(3, |_, a, b| Ok(a ^ b)),
        b'+' => Left(5, |_, a: i64, b| Ok(a.wrapping_add(b))),
        b'-' => Left(5, |_, a: i64, b| Ok(a.wrapping_sub(b))),
        b'*' => Left(7, |_, a: i64, b| Ok(a.wrapping_mul(b))),
        b'&' => Left(7, |_, a, b| Ok(a & b)),
        _ => fail,
    };
    expression(operand)
        .prefix(terminated(prefix, multispace0))
        .infix(terminated(infix, multispace0))
        .parse_next(input)
}

fn name<'a>(input: &mut &'a [u8]) -> Result<&'a [u8]> {
    word.verify(|word: &[u8]| !eval::is_keyword(word)).parse_next(input)
}

fn keyword<'a>(keyword: &'static str) -> impl Parser<&'a [u8], (), EmptyError> {
    word.verify(move |word: &[u8]| word == keyword.as_bytes()).void()
}

fn word<'a>(input: &mut &'a [u8]) -> Result<&'a [u8]> {
    let first = one_of(|byte: u8| byte.is_ascii_alphabetic() || byte == b'_');
    let rest = take_while(0.., |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_');
    terminated((first, rest).take(), multispace0).parse_next(input)
}

fn symbol<'a>(byte: u8) -> impl Parser<&'a [u8], (), EmptyError> {
    (byte, multispace0).void()
}
