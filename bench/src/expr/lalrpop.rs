//! lalrpop in the two set-ups that its book teaches: with its own lexer, and with logos.

use lalrpop_util::lalrpop_mod;
use logos::Logos;

use super::logos::Token;

lalrpop_mod!(own_lexer, "/expr/own_lexer.rs");
lalrpop_mod!(with_logos, "/expr/with_logos.rs");

pub fn with_own_lexer<'a>() -> impl Fn(&'a str) -> Option<i64> {
    let parser = own_lexer::BlockParser::new();
    move |text| parser.parse(text).ok()
}

pub fn with_logos<'a>() -> impl Fn(&'a str) -> Option<i64> {
    let parser = with_logos::BlockParser::new();
    move |text| {
        let tokens = Token::lexer(text).spanned();
        parser.parse(text, tokens.map(|(token, span)| Ok((span.start, token?, span.end)))).ok()
    }
}
