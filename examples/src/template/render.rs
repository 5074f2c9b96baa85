//! Turns a parsed template and its data into text.
//!
//! What the data lacks is null. A template can test for that, but not print it, so a misspelt name
//! is an error rather than a gap in the page. Numbers are `f64`, so an id of more than 15 digits
//! belongs in a string.

use std::borrow::Cow;

use super::{Expr, Operator, Part};
use crate::json::Value;

/// Why a template does not fit its data.
#[derive(Debug, PartialEq, Eq)]
pub struct Fault {
    /// Where the expression at fault starts in the template, in bytes.
    pub offset: usize,
    /// What is wrong.
    pub message: String,
}

/// The text of a page, whose variables are the members of `data`.
pub fn render(parts: &[Part<'_>], data: &Value<'_>) -> Result<String, Fault> {
    let mut output = String::new();
    Scope { data, locals: Vec::new() }.write(parts, &mut output)?;
    Ok(output)
}

/// Arrays and objects come only from the data, so they are always borrowed.
type Evaluated<'a> = Cow<'a, Value<'a>>;

struct Scope<'a> {
    data: &'a Value<'a>,
    /// The variables of the loops that are running, innermost last.
    locals: Vec<(&'a str, &'a Value<'a>)>,
}

impl<'a> Scope<'a> {
    fn write(&mut self, parts: &'a [Part<'a>], output: &mut String) -> Result<(), Fault> {
        for part in parts {
            match part {
                Part::Text(text) => output.push_str(text),
                Part::Print(expr, offset) => match &*self.evaluate(expr)? {
                    Value::String(text) => output.push_str(text),
                    Value::Number(number) => output.push_str(&number.to_string()),
                    Value::Bool(truth) => output.push_str(&truth.to_string()),
                    other => return fault(*offset, format!("cannot print {}", kind(other))),
                },
                Part::If(test, yes, no) => {
                    let branch = if is_true(&*self.evaluate(test)?) { yes } else { no };
                    self.write(branch, output)?;
                }
                Part::For(name, list, offset, body) => match self.evaluate(list)? {
                    Cow::Borrowed(Value::Array(items)) => {
                        for item in items {
                            self.locals.push((name, item));
                            self.write(body, output)?;
                            self.locals.pop();
                        }
                    }
                    other => return fault(*offset, format!("cannot loop over {}", kind(&other))),
                },
            }
        }
        Ok(())
    }

    fn evaluate(&mut self, expr: &'a Expr<'a>) -> Result<Evaluated<'a>, Fault> {
        Ok(match expr {
            Expr::Constant(value) => Cow::Borrowed(value),
            Expr::Variable(name) => {
                let local = self.locals.iter().rfind(|(local, _)| local == name);
                Cow::Borrowed(local.map_or_else(|| member(self.data, name), |(_, value)| value))
            }
            Expr::String(parts) => {
                let mut text = String::new();
                self.write(parts, &mut text)?;
                Cow::Owned(Value::String(text.into()))
            }
            Expr::Not(operand) => Cow::Owned(Value::Bool(!is_true(&*self.evaluate(operand)?))),
            Expr::Chain(first, steps) => {
                let mut value = self.evaluate(first)?;
                for (operator, right, offset) in steps {
                    value = match (operator, is_true(&value)) {
                        (Operator::Or, true) | (Operator::And, false) => value,
                        _ => apply(*operator, value, self.evaluate(right)?, *offset)?,
                    };
                }
                value
            }
        })
    }
}

fn apply<'a>(
    operator: Operator,
    left: Evaluated<'a>,
    right: Evaluated<'a>,
    offset: usize,
) -> Result<Evaluated<'a>, Fault> {
    Ok(Cow::Owned(match (operator, &*left, &*right) {
        (Operator::Or | Operator::And, ..) => return Ok(right),
        (Operator::Index, ..) => return Ok(Cow::Borrowed(index(&left, &right))),
        (Operator::Equal, a, b) => Value::Bool(a == b),
        (Operator::NotEqual, a, b) => Value::Bool(a != b),
        (Operator::Less, Value::Number(a), Value::Number(b)) => Value::Bool(a < b),
        (Operator::Greater, Value::Number(a), Value::Number(b)) => Value::Bool(a > b),
        (Operator::Add, Value::Number(a), Value::Number(b)) => Value::Number(a + b),
        (Operator::Subtract, Value::Number(a), Value::Number(b)) => Value::Number(a - b),
        (_, a, b) => {
            return fault(
                offset,
                format!("expected two numbers, found {} and {}", kind(a), kind(b)),
            );
        }
    }))
}

fn index<'a>(container: &Evaluated<'a>, key: &Value<'_>) -> &'a Value<'a> {
    match (container, key) {
        (Cow::Borrowed(object), Value::String(name)) => member(object, name),
        (Cow::Borrowed(Value::Array(items)), &Value::Number(n)) if n >= 0.0 && n.fract() == 0.0 => {
            items.get(n as usize).unwrap_or(&Value::Null)
        }
        _ => &Value::Null,
    }
}

fn member<'a>(object: &'a Value<'a>, name: &str) -> &'a Value<'a> {
    let Value::Object(members) = object else { return &Value::Null };
    members.iter().rfind(|(key, _)| key == name).map_or(&Value::Null, |(_, value)| value)
}

fn is_true(value: &Value<'_>) -> bool {
    match value {
        Value::Null => false,
        Value::Bool(truth) => *truth,
        Value::Number(number) => *number != 0.0,
        Value::String(text) => !text.is_empty(),
        Value::Array(items) => !items.is_empty(),
        Value::Object(members) => !members.is_empty(),
    }
}

fn kind(value: &Value<'_>) -> &'static str {
    match value {
        Value::Null => "a missing or null value",
        Value::Bool(_) => "a boolean",
        Value::Number(_) => "a number",
        Value::String(_) => "a string",
        Value::Array(_) => "an array",
        Value::Object(_) => "an object",
    }
}

fn fault<T>(offset: usize, message: String) -> Result<T, Fault> {
    Err(Fault { offset, message })
}
