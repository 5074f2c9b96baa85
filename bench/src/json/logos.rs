//! The baseline: a logos lexer under hand-written recursive descent.

use logos::{Lexer, Logos};

use super::value::{Value, number, unquote};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token {
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String,
}

pub fn parse(text: &str) -> Option<Value<'_>> {
    let mut lexer = Token::lexer(text);
    let value = value(next(&mut lexer)?, &mut lexer)?;
    lexer.next().is_none().then_some(value)
}

pub fn count_tokens(text: &str) -> Option<usize> {
    Token::lexer(text).try_fold(0, |count, token| token.ok().map(|_| count + 1))
}

fn next(lexer: &mut Lexer<Token>) -> Option<Token> {
    lexer.next()?.ok()
}

fn value<'a>(first: Token, lexer: &mut Lexer<'a, Token>) -> Option<Value<'a>> {
    Some(match first {
        Token::Null => Value::Null,
        Token::True => Value::Bool(true),
        Token::False => Value::Bool(false),
        Token::Number => number(lexer.slice()),
        Token::String => Value::String(unquote(lexer.slice())),
        Token::OpenBracket => Value::Array(list(lexer, Token::CloseBracket, value)?),
        Token::OpenBrace => Value::Object(list(lexer, Token::CloseBrace, member)?),
        _ => return None,
    })
}

fn member<'a>(first: Token, lexer: &mut Lexer<'a, Token>) -> Option<(&'a str, Value<'a>)> {
    let key = lexer.slice();
    if first != Token::String || next(lexer)? != Token::Colon {
        return None;
    }
    Some((unquote(key), value(next(lexer)?, lexer)?))
}

fn list<'a, T>(
    lexer: &mut Lexer<'a, Token>,
    closer: Token,
    element: impl Fn(Token, &mut Lexer<'a, Token>) -> Option<T>,
) -> Option<Vec<T>> {
    let mut elements = Vec::new();
    let mut first = next(lexer)?;
    if first == closer {
        return Some(elements);
    }
    loop {
        elements.push(element(first, lexer)?);
        match next(lexer)? {
            Token::Comma => first = next(lexer)?,
            token => return (token == closer).then_some(elements),
        }
    }
}
