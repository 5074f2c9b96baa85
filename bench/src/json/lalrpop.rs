//! lalrpop in the two set-ups that its book teaches: with its own lexer, and with logos.

use lalrpop_util::lalrpop_mod;
use logos::Logos;

use super::logos::Token;
use super::value::Value;

lalrpop_mod!(own_lexer, "/json/own_lexer.rs");
lalrpop_mod!(with_logos, "/json/with_logos.rs");

pub fn with_own_lexer<'a>() -> impl Fn(&'a str) -> Option<Value<'a>> {
    let parser = own_lexer::ValueParser::new();
    move |text| parser.parse(text).ok()
}

pub fn with_logos<'a>() -> impl Fn(&'a str) -> Option<Value<'a>> {
    let parser = with_logos::ValueParser::new();
    move |text| {
        let tokens = Token::lexer(text).spanned();
        parser.parse(text, tokens.map(|(token, span)| Ok((span.start, token?, span.end)))).ok()
    }
}
