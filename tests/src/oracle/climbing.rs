//! Precedence climbing, by hand.

use std::iter::Peekable;
use std::str::Chars;

use crate::random::operators::{Fixity, Table};

/// The text with braces around every operation, or None if it is no expression.
pub fn parse(table: &Table, text: &str) -> Option<String> {
    let mut rest = text.chars().peekable();
    expression(table, &mut rest, 0).filter(|_| rest.next().is_none())
}

fn expression(table: &Table, rest: &mut Peekable<Chars<'_>>, lowest: usize) -> Option<String> {
    let find = |symbol: char, is_prefix: bool| {
        table.0.iter().find(|operator| {
            operator.symbol == symbol && (operator.fixity == Fixity::Prefix) == is_prefix
        })
    };
    let right_of = |level: usize| {
        level
            + usize::from(
                !table.0.iter().any(|other| other.level == level && other.fixity == Fixity::Right),
            )
    };
    let mut left = match rest.next()? {
        'x' => "x".to_string(),
        '(' => format!("{{({}{}}}", expression(table, rest, 0)?, rest.next_if_eq(&')')?),
        symbol => {
            format!("{{{symbol}{}}}", expression(table, rest, right_of(find(symbol, true)?.level))?)
        }
    };
    let mut refused = None;
    while let Some(operator) =
        rest.peek().and_then(|&symbol| find(symbol, false)).filter(|next| next.level >= lowest)
    {
        let chained = (operator.fixity == Fixity::NonAssoc).then_some(operator.level);
        if chained.is_some() && chained == refused {
            return None;
        }
        refused = chained;
        left.push(rest.next()?);
        if let Some(closer) = operator.closer {
            left += &expression(table, rest, 0)?;
            left.push(rest.next_if_eq(&closer)?);
        }
        if operator.fixity != Fixity::Postfix {
            left += &expression(table, rest, right_of(operator.level))?;
        }
        left = format!("{{{left}}}");
    }
    Some(left)
}
