//! Earley's recogniser over text. It tells the lexer what can come next.

use std::collections::BTreeSet;
use std::ops::Range;

use super::bnf::Bnf;
use super::earley::{Chart, END};
use super::layout;
use super::lexer::{Lexer, Token};

#[derive(Debug)]
pub struct Reading {
    /// Those before the first error.
    pub tokens: Vec<Token>,
    pub fault: Option<Fault>,
    /// What could come where reading stopped.
    pub expected: BTreeSet<char>,
    /// What could come if the text went on. None if it has an error before its end.
    pub continuations: Option<BTreeSet<char>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    /// What starts at this offset cannot come there.
    At(usize),
    Indentation(Range<usize>),
}

pub fn read(bnf: &Bnf, lexer: &Lexer, text: &str) -> Reading {
    read_shorter(bnf, lexer, text, &[])
}

/// Takes each of `proposed` that can come, if it is a literal that the longest literal there starts with.
pub fn read_shorter(bnf: &Bnf, lexer: &Lexer, text: &str, proposed: &[Token]) -> Reading {
    let (chart, tokens) = (Chart::new(bnf), Vec::new());
    let mut reader = Reader { lexer, chart, text, at: 0, tokens, proposed, continuations: None };
    let result =
        if lexer.set.layout.is_empty() { reader.read_all() } else { layout::read(&mut reader) };
    let Reader { chart, tokens, continuations, .. } = reader;
    let expected = chart.expected().clone();
    let early_end = (!expected.contains(&END)).then_some(Fault::At(text.len()));
    Reading { tokens, fault: result.err().or(early_end), expected, continuations }
}

pub(super) struct Reader<'a> {
    pub(super) lexer: &'a Lexer<'a>,
    pub(super) at: usize,
    chart: Chart<'a>,
    text: &'a str,
    tokens: Vec<Token>,
    proposed: &'a [Token],
    continuations: Option<BTreeSet<char>>,
}

impl<'a> Reader<'a> {
    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Also notes what could come when the text first runs out.
    pub(super) fn is_at_end(&mut self) -> bool {
        if self.rest().is_empty() {
            self.continuations.get_or_insert_with(|| self.chart.expected().clone());
        }
        self.rest().is_empty()
    }

    pub(super) fn skips(&self) -> bool {
        self.lexer.skips(self.chart.expected())
    }

    pub(super) fn peek(&self) -> Option<(Option<char>, usize)> {
        let longest = self.lexer.first(self.rest(), self.chart.expected())?;
        let is_literal =
            |name| self.lexer.set.patterns.iter().any(|one| one.name == name && !one.is_regex);
        let shorter = self.proposed.iter().find(|(name, span)| {
            (span.start == self.at
                && span.len() < longest.1
                && self.chart.expected().contains(name))
                && (is_literal(Some(*name)) && is_literal(longest.0))
                && self.lexer.first(self.rest(), &[*name].into()) == Some((Some(*name), span.len()))
        });
        Some(shorter.map_or(longest, |(name, span)| (Some(*name), span.len())))
    }

    /// Reads one token, or one piece of skipped text.
    pub(super) fn step(&mut self) -> Result<Option<char>, Fault> {
        let (name, length) = self.peek().ok_or(Fault::At(self.at))?;
        match name {
            Some(name) => self.take(name, length)?,
            None => self.at += length,
        }
        Ok(name)
    }

    pub(super) fn take(&mut self, name: char, length: usize) -> Result<(), Fault> {
        if !self.chart.take(name) {
            return Err(Fault::At(self.at));
        }
        self.tokens.push((name, self.at..self.at + length));
        self.at += length;
        Ok(())
    }

    fn read_all(&mut self) -> Result<(), Fault> {
        while !self.is_at_end() {
            self.step()?;
        }
        Ok(())
    }
}
