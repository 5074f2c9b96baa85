//! The baseline: a logos lexer under hand-written recursive descent and precedence climbing.

use logos::{Lexer, Logos};

use super::eval;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token {
    #[token("let")]
    Let,
    #[token("print")]
    Print,
    #[token("if")]
    If,
    #[token("then")]
    Then,
    #[token("else")]
    Else,
    #[token("end")]
    End,
    #[token("=")]
    Assign,
    #[token(";")]
    Semicolon,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("==")]
    Equal,
    #[token("<")]
    Less,
    #[token("|")]
    Or,
    #[token("^")]
    Xor,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Times,
    #[token("&")]
    And,
    #[token("!")]
    Not,
    #[regex("[0-9]+")]
    Number,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    Invalid,
    EndOfInput,
}

pub fn parse(text: &str) -> Option<i64> {
    let mut parser = Parser { lexer: Token::lexer(text), token: Token::EndOfInput };
    parser.advance();
    parser.block(Token::EndOfInput)
}

struct Parser<'a> {
    lexer: Lexer<'a, Token>,
    token: Token,
}

impl Parser<'_> {
    fn block(&mut self, closer: Token) -> Option<i64> {
        let mut value = self.statement()?;
        while self.token != closer {
            value = eval::sequence(value, self.statement()?);
        }
        self.advance();
        Some(value)
    }

    fn statement(&mut self) -> Option<i64> {
        match self.advance() {
            Token::Let => {
                let name = self.lexer.slice();
                self.expect(Token::Name)?;
                self.expect(Token::Assign)?;
                Some(eval::assign(name, self.expression_before(Token::Semicolon)?))
            }
            Token::Print => self.expression_before(Token::Semicolon),
            Token::If => {
                let condition = self.expression_before(Token::Then)?;
                Some(eval::branch(condition, self.block(Token::Else)?, self.block(Token::End)?))
            }
            _ => None,
        }
    }

    fn expression_before(&mut self, closer: Token) -> Option<i64> {
        let value = self.expression(0)?;
        self.expect(closer)?;
        Some(value)
    }

    /// Takes the operators whose level is above `floor`.
    fn expression(&mut self, floor: u8) -> Option<i64> {
        let mut left = self.operand()?;
        loop {
            left = match self.token {
                Token::Equal if floor < 1 => (left == self.right_side(1)?).into(),
                Token::Less if floor < 1 => (left < self.right_side(1)?).into(),
                Token::Or if floor < 2 => left | self.right_side(2)?,
                Token::Xor if floor < 2 => left ^ self.right_side(2)?,
                Token::Plus if floor < 3 => left.wrapping_add(self.right_side(3)?),
                Token::Minus if floor < 3 => left.wrapping_sub(self.right_side(3)?),
                Token::Times if floor < 4 => left.wrapping_mul(self.right_side(4)?),
                Token::And if floor < 4 => left & self.right_side(4)?,
                _ => return Some(left),
            };
        }
    }

    fn right_side(&mut self, level: u8) -> Option<i64> {
        self.advance();
        self.expression(level)
    }

    fn operand(&mut self) -> Option<i64> {
        let text = self.lexer.slice();
        match self.advance() {
            Token::Number => Some(eval::number(text)),
            Token::Name => Some(eval::variable(text)),
            Token::Minus => Some(self.operand()?.wrapping_neg()),
            Token::Not => Some(!self.operand()?),
            Token::Open => self.expression_before(Token::Close),
            _ => None,
        }
    }

    fn expect(&mut self, token: Token) -> Option<()> {
        (self.advance() == token).then_some(())
    }

    /// Returns the token that it steps over.
    fn advance(&mut self) -> Token {
        let next = self.lexer.next().unwrap_or(Ok(Token::EndOfInput)).unwrap_or(Token::Invalid);
        std::mem::replace(&mut self.token, next)
    }
}
