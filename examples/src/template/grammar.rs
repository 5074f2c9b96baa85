use foresee::grammar;

use super::Operator::{Add, And, Equal, Greater, Index, Less, NotEqual, Or, Subtract};
use super::{Expr, Part};
use crate::json::{Value, unescape};

grammar! {
    // `if` is page text, a keyword, a name or the inside of a string, depending on where it stands.
    // With this option, the lexer reads only the tokens that can come next.
    #![contextual]

    /// A page of text with tags in it.
    pub grammar Template;

    /// A `{` is text too, unless the longer `{{` or `{%` matches.
    #[label("text")]
    #[no_skip]
    token TEXT = r"[^{]+|\{";
    #[label("the text of a string")]
    #[no_skip]
    token CHARACTERS = r#"([^"{\\\r\n]|\\["{\\nt])+"#;
    #[label("a name")]
    token NAME = r"[_\p{XID_Start}]\p{XID_Continue}*";
    #[label("a number")]
    token NUMBER = r"[0-9]+(\.[0-9]+)?";

    pub page -> Vec<Part<'input>> ::= body;

    /// The word after a `{%` tells whether the tag is one more part or ends the body.
    #[lookahead(2)]
    body -> Vec<Part<'input>> ::= part*;

    #[lookahead(2)]
    part -> Part<'input>
        ::= text:TEXT                     => { Part::Text(text.into()) }
          | "{{" value:spanned(expr) "}}" => { Part::Print(value.0, value.1.start) }
          | "{%" "if" test:expr "%}" yes:body no:("{%" "else" "%}" body)? "{%" "endif" "%}"
                => { Part::If(test, yes, no.unwrap_or_default()) }
          | "{%" "for" name:NAME "in" list:spanned(expr) "%}" each:body "{%" "endfor" "%}"
                => { Part::For(name, list.0, list.1.start, each) };

    #[label("an expression")]
    #[left_recursive]
    expr -> Expr<'input>
        ::= #[left(1)]     a:expr "or" b:expr    @span => { a.then(Or, b, span) }
          | #[left(2)]     a:expr "and" b:expr   @span => { a.then(And, b, span) }
          | #[prefix(3)]   "not" a:expr                => { Expr::Not(Box::new(a)) }
          | #[nonassoc(4)] a:expr "==" b:expr    @span => { a.then(Equal, b, span) }
          | #[nonassoc(4)] a:expr "!=" b:expr    @span => { a.then(NotEqual, b, span) }
          | #[nonassoc(4)] a:expr "<" b:expr     @span => { a.then(Less, b, span) }
          | #[nonassoc(4)] a:expr ">" b:expr     @span => { a.then(Greater, b, span) }
          | #[left(5)]     a:expr "+" b:expr     @span => { a.then(Add, b, span) }
          | #[left(5)]     a:expr "-" b:expr     @span => { a.then(Subtract, b, span) }
          | #[postfix(6)]  a:expr "[" b:expr "]" @span => { a.then(Index, b, span) }
          | #[postfix(6)]  a:expr "." b:field    @span => { a.then(Index, b, span) }
          | "(" expr ")"
          | "\"" parts:string_part* "\""               => { Expr::String(parts) }
          | name:NAME                                  => { Expr::Variable(name) }
          | value:constant                             => { Expr::Constant(value) };

    /// No keyword can come here, so `list.not` needs no quotes.
    field -> Expr<'input> ::= name:NAME => { Expr::Constant(Value::String(name.into())) };

    string_part -> Part<'input>
        ::= text:CHARACTERS             => { Part::Text(unescape(text)) }
          | "{" value:spanned(expr) "}" => { Part::Print(value.0, value.1.start) };

    constant -> Value<'input> ::= "null"      => { Value::Null }
                                | "true"      => { Value::Bool(true) }
                                | "false"     => { Value::Bool(false) }
                                | text:NUMBER =>? { text.parse().map(Value::Number) };
}
