//! What the calculator's actions work on.

use std::collections::HashMap;
use std::io::{self, BufRead, Write};

/// The variables, the input and the output of a running program.
pub struct Machine<'a> {
    variables: HashMap<String, f64>,
    input: &'a mut dyn BufRead,
    /// The rest of the current line of input, last word first.
    words: Vec<String>,
    output: &'a mut dyn Write,
}

/// An arithmetic operator.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// Applies operations from left to right. They are given last first.
pub fn evaluate(first: f64, rest: &[(Operator, f64)]) -> Result<f64, &'static str> {
    rest.iter().rev().try_fold(first, |left, &(operator, right)| match operator {
        Operator::Add => Ok(left + right),
        Operator::Subtract => Ok(left - right),
        Operator::Multiply => Ok(left * right),
        Operator::Divide if right == 0.0 => Err("division by zero"),
        Operator::Divide => Ok(left / right),
    })
}

impl<'a> Machine<'a> {
    /// `read` takes words from `input`, and `write` puts lines on `output`.
    pub fn new(input: &'a mut dyn BufRead, output: &'a mut dyn Write) -> Self {
        Self { variables: HashMap::new(), input, words: Vec::new(), output }
    }

    /// The value of a variable.
    pub fn get(&self, name: &str) -> Result<f64, String> {
        self.variables.get(name).copied().ok_or_else(|| format!("`{name}` has no value yet"))
    }

    /// Sets a variable.
    pub fn assign(&mut self, name: &str, value: f64) {
        self.variables.insert(name.to_string(), value);
    }

    /// Sets a variable to the next number of the input.
    pub fn read(&mut self, name: &str) -> Result<(), String> {
        loop {
            if let Some(word) = self.words.pop() {
                self.assign(
                    name,
                    word.parse().map_err(|_| format!("the input `{word}` is not a number"))?,
                );
                return Ok(());
            }
            let mut line = String::new();
            if self.input.read_line(&mut line).map_err(|error| error.to_string())? == 0 {
                return Err(format!("the input has no number left for `{name}`"));
            }
            self.words = line.split_whitespace().rev().map(String::from).collect();
        }
    }

    /// Prints a number.
    pub fn write(&mut self, value: f64) -> io::Result<()> {
        writeln!(self.output, "{value}")
    }
}
