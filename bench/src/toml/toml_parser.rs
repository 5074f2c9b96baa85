//! toml_parser, the parser under the `toml` crate. It checks a key or a scalar only when asked to
//! decode it, so each is decoded into nothing. It leaves the inside of a date to another crate.

use std::mem::take;

use toml_parser::decoder::{Encoding, ScalarKind};
use toml_parser::parser::{EventReceiver, ValidateWhitespace, parse_document};
use toml_parser::{ErrorSink, ParseError, Raw, Source, Span};

use super::document::{Key, Line, Value};

pub fn parse(text: &str) -> Option<Vec<Line<'_>>> {
    let mut builder = Builder { text, lines: Vec::new(), key: Vec::new(), open: Vec::new() };
    run(text, &mut builder)?;
    Some(builder.lines)
}

pub fn check(text: &str) -> Option<()> {
    run(text, &mut Checker(text))
}

fn run(text: &str, receiver: &mut dyn EventReceiver) -> Option<()> {
    let source = Source::new(text);
    let mut error = None::<ParseError>;
    let mut receiver = ValidateWhitespace::new(receiver, source);
    parse_document(&source.lex().into_vec(), &mut receiver, &mut error);
    error.is_none().then_some(())
}

fn raw(text: &str, span: Span, encoding: Option<Encoding>) -> Raw<'_> {
    Raw::new_unchecked(&text[span.start()..span.end()], encoding, span)
}

struct Checker<'a>(&'a str);

impl EventReceiver for Checker<'_> {
    fn simple_key(&mut self, span: Span, encoding: Option<Encoding>, error: &mut dyn ErrorSink) {
        raw(self.0, span, encoding).decode_key(&mut (), error);
    }

    fn scalar(&mut self, span: Span, encoding: Option<Encoding>, error: &mut dyn ErrorSink) {
        let _ = raw(self.0, span, encoding).decode_scalar(&mut (), error);
    }
}

struct Builder<'a> {
    text: &'a str,
    lines: Vec<Line<'a>>,
    key: Key<'a>,
    /// The arrays and inline tables that are not closed yet, each with its own key.
    open: Vec<(Key<'a>, Value<'a>)>,
}

impl<'a> Builder<'a> {
    fn add(&mut self, value: Value<'a>) {
        match self.open.last_mut() {
            Some((_, Value::Array(elements))) => elements.push(value),
            Some((_, Value::InlineTable(pairs))) => pairs.push((take(&mut self.key), value)),
            _ => self.lines.push(Line::Pair(take(&mut self.key), value)),
        }
    }

    fn close(&mut self) {
        if let Some((key, value)) = self.open.pop() {
            self.key = key;
            self.add(value);
        }
    }
}

impl EventReceiver for Builder<'_> {
    fn simple_key(&mut self, span: Span, encoding: Option<Encoding>, error: &mut dyn ErrorSink) {
        let raw = raw(self.text, span, encoding);
        raw.decode_key(&mut (), error);
        self.key.push(raw.as_str());
    }

    fn scalar(&mut self, span: Span, encoding: Option<Encoding>, error: &mut dyn ErrorSink) {
        let raw = raw(self.text, span, encoding);
        self.add(match raw.decode_scalar(&mut (), error) {
            ScalarKind::String => Value::String(raw.as_str()),
            ScalarKind::Integer(_) => Value::Integer(raw.as_str()),
            ScalarKind::Float => Value::Float(raw.as_str()),
            ScalarKind::Boolean(value) => Value::Boolean(value),
            ScalarKind::DateTime => Value::DateTime(raw.as_str()),
        });
    }

    fn std_table_close(&mut self, _: Span, _: &mut dyn ErrorSink) {
        self.lines.push(Line::Table(take(&mut self.key)));
    }

    fn array_table_close(&mut self, _: Span, _: &mut dyn ErrorSink) {
        self.lines.push(Line::ArrayTable(take(&mut self.key)));
    }

    fn array_open(&mut self, _: Span, _: &mut dyn ErrorSink) -> bool {
        self.open.push((take(&mut self.key), Value::Array(Vec::new())));
        true
    }

    fn array_close(&mut self, _: Span, _: &mut dyn ErrorSink) {
        self.close();
    }

    fn inline_table_open(&mut self, _: Span, _: &mut dyn ErrorSink) -> bool {
        self.open.push((take(&mut self.key), Value::InlineTable(Vec::new())));
        true
    }

    fn inline_table_close(&mut self, _: Span, _: &mut dyn ErrorSink) {
        self.close();
    }
}
