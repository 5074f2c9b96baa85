//! The derivation of a sentence, found by trying every way to split it. The grammar may be
//! left-recursive, but the sentence must have one derivation only.

use std::collections::HashMap;
use std::ops::Range;

use super::bnf::{Bnf, Symbol};
use crate::random::grammar::Grammar;

/// For each rule and span that it derives, a production and where each of its symbols ends.
pub struct Derivation<'a> {
    bnf: &'a Bnf,
    /// One letter for each token.
    text: &'a str,
    found: HashMap<(usize, Range<usize>), (usize, Vec<usize>)>,
}

impl<'a> Derivation<'a> {
    pub fn new(bnf: &'a Bnf, text: &'a str) -> Self {
        let mut derivation = Self { bnf, text, found: HashMap::new() };
        for span in (0..=text.len())
            .flat_map(|length| (0..=text.len() - length).map(move |start| start..start + length))
        {
            let mut size = usize::MAX;
            while size != derivation.found.len() {
                size = derivation.found.len();
                for (rule, productions) in bnf.rules.iter().enumerate().rev() {
                    for (index, production) in productions.iter().enumerate() {
                        if let Some(ends) = derivation.split(production, span.clone()) {
                            derivation.found.entry((rule, span.clone())).or_insert((index, ends));
                        }
                    }
                }
            }
        }
        derivation
    }

    /// The written rules and the tokens, as in `r0[a r1[] b]` without the spaces.
    pub fn shape(&self) -> String {
        let letter = |at: usize| self.text[at..=at].to_string();
        self.fold(Symbol::Rule(0), 0..self.text.len(), true, &letter, &mut |rule, _, _, inside| {
            format!("r{rule}[{inside}]")
        })
    }

    /// The value and the log that the grammar's actions make, if the tokens lie at `spans` in `input`.
    pub fn actions(
        &self,
        grammar: &Grammar,
        input: &str,
        spans: &[Range<usize>],
    ) -> (String, Vec<String>) {
        let bytes = |tokens: Range<usize>| {
            let last = spans[..tokens.end].iter().rfind(|span| !span.is_empty());
            let end = last.map_or(0, |span| span.end);
            spans[tokens].first().map_or(end, |first| first.start)..end
        };
        let mut log = Vec::new();
        let value = self.fold(
            Symbol::Rule(0),
            0..self.text.len(),
            false,
            &|at| input[spans[at].clone()].to_string(),
            &mut |rule, index, span, inside| {
                let span = grammar.rules[rule][index].has_span.then(|| bytes(span));
                log.push(format!("{rule}.{index}@{span:?}[{inside}]"));
                log[log.len() - 1].clone()
            },
        );
        (value, log)
    }

    fn fold(
        &self,
        symbol: Symbol,
        span: Range<usize>,
        with_unread: bool,
        token: &dyn Fn(usize) -> String,
        node: &mut dyn FnMut(usize, usize, Range<usize>, String) -> String,
    ) -> String {
        let Symbol::Rule(rule) = symbol else { return token(span.start) };
        let (index, ends) = &self.found[&(rule, span.clone())];
        let (mut inside, mut start) = (String::new(), span.start);
        for (&(symbol, is_read), &end) in self.bnf.rules[rule][*index].iter().zip(ends) {
            let part = self.fold(symbol, start..end, with_unread, token, node);
            inside += if is_read || with_unread { &part } else { "" };
            start = end;
        }
        if rule < self.bnf.written { node(rule, *index, span, inside) } else { inside }
    }

    fn split(&self, symbols: &[(Symbol, bool)], span: Range<usize>) -> Option<Vec<usize>> {
        let Some((first, rest)) = symbols.split_first() else {
            return span.is_empty().then(Vec::new);
        };
        (span.start..=span.end).find_map(|end| {
            let fits = match first.0 {
                Symbol::Token(token) => self.text[span.start..end].chars().eq([token]),
                Symbol::Rule(rule) => self.found.contains_key(&(rule, span.start..end)),
            };
            Some([vec![end], self.split(rest, fits.then_some(end..span.end)?)?].concat())
        })
    }
}
