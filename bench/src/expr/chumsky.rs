//! chumsky, set up for speed (bytes, no boxing, the empty error type), with its own Pratt parser.

use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;

use super::eval;

pub fn parser<'a>() -> impl Fn(&'a str) -> Option<i64> {
    let parser = program();
    move |text| parser.parse(text.as_bytes()).into_output()
}

// Every token takes the whitespace that follows it.
fn program<'a>() -> impl Parser<'a, &'a [u8], i64> {
    let space = any().filter(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n')).repeated();
    let symbol = |byte: u8| just(byte).ignore_then(space);
    let word = any()
        .filter(|byte: &u8| byte.is_ascii_alphabetic() || *byte == b'_')
        .then(any().filter(|byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_').repeated())
        .to_slice()
        .then_ignore(space);
    let keyword = |keyword: &'static str| word.filter(move |word| *word == keyword.as_bytes());
    let name = word.filter(|word: &&[u8]| !eval::is_keyword(word));
    let digits = any().filter(u8::is_ascii_digit).repeated().at_least(1).to_slice();

    let expr = recursive(|expr| {
        let operand = choice((
            name.map(eval::variable),
            digits.then_ignore(space).map(eval::number),
            expr.delimited_by(symbol(b'('), symbol(b')')),
        ));
        operand.pratt((
            prefix(5, symbol(b'-'), |_, a: i64, _| a.wrapping_neg()),
            prefix(5, symbol(b'!'), |_, a: i64, _| !a),
            infix(left(4), symbol(b'*'), |a: i64, _, b, _| a.wrapping_mul(b)),
            infix(left(4), symbol(b'&'), |a, _, b, _| a & b),
            infix(left(3), symbol(b'+'), |a: i64, _, b, _| a.wrapping_add(b)),
            infix(left(3), symbol(b'-'), |a: i64, _, b, _| a.wrapping_sub(b)),
            infix(left(2), symbol(b'|'), |a, _, b, _| a | b),
            infix(left(2), symbol(b'^'), |a, _, b, _| a ^ b),
            infix(left(1), just(b"==").then(space), |a, _, b, _| i64::from(a == b)),
            infix(left(1), symbol(b'<'), |a, _, b, _| i64::from(a < b)),
        ))
    });

    let block = recursive(|block| {
        let assign = keyword("let")
            .ignore_then(name)
            .then(expr.clone().delimited_by(symbol(b'='), symbol(b';')))
            .map(|(name, value)| eval::assign(name, value));
        let print = expr.clone().delimited_by(keyword("print"), symbol(b';'));
        let branch = expr
            .delimited_by(keyword("if"), keyword("then"))
            .then(block.clone())
            .then(block.delimited_by(keyword("else"), keyword("end")))
            .map(|((condition, then), otherwise)| eval::branch(condition, then, otherwise));
        empty().to(0).foldl(choice((assign, print, branch)).repeated().at_least(1), eval::sequence)
    });
    space.ignore_then(block)
}
