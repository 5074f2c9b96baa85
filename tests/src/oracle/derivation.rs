//! The derivation of a sentence, found by trying every way to split it. The grammar may be
//! left-recursive.

use std::collections::HashMap;
use std::ops::Range;

use super::bnf::{Bnf, Symbol};
use super::preference;
use crate::random::grammar::Grammar;

/// For each rule and span that it derives, a production and where each of its symbols ends.
pub(super) type Found = HashMap<(usize, Range<usize>), (usize, Vec<usize>)>;

/// Takes a rule, its alternative, its tokens, its `outer_start` and what is inside it.
type Fold<'a> = dyn FnMut(usize, usize, Range<usize>, Option<usize>, String) -> String + 'a;

pub struct Derivation<'a> {
    bnf: &'a Bnf,
    /// One letter for each token.
    text: &'a str,
    found: Found,
}

impl<'a> Derivation<'a> {
    /// Any one, if the sentence has several.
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
                        if let Some(ends) = derivation.splits(production, span.clone()).pop() {
                            derivation.found.entry((rule, span.clone())).or_insert((index, ends));
                        }
                    }
                }
            }
        }
        derivation
    }

    /// The one that the manual promises for a sentence of `grammar`. None if there are several, and
    /// the winner depends on what factoring or the elimination of a longer cycle makes of the rules.
    pub fn documented(grammar: &Grammar, bnf: &'a Bnf, text: &'a str) -> Option<Self> {
        if !grammar.options.left_factor
            && let Some(found) = preference::first(bnf, text)
        {
            return Some(Self { bnf, text, found });
        }
        Some(Self::new(bnf, text)).filter(|any| !any.has_rivals())
    }

    /// Whether the sentence has another derivation.
    pub fn has_rivals(&self) -> bool {
        let mut todo = vec![(0, 0..self.text.len())];
        while let Some((rule, span)) = todo.pop() {
            let productions = &self.bnf.rules[rule];
            if productions.iter().flat_map(|one| self.splits(one, span.clone())).count() > 1 {
                return true;
            }
            let (index, ends) = &self.found[&(rule, span.clone())];
            let mut start = span.start;
            for (&(symbol, _), &end) in productions[*index].iter().zip(ends) {
                if let Symbol::Rule(inner) = symbol {
                    todo.push((inner, start..end));
                }
                start = end;
            }
        }
        false
    }

    /// The production with which a rule derives a span, and the symbols of that with their spans.
    pub fn step(&self, rule: usize, span: Range<usize>) -> (usize, Vec<(Symbol, Range<usize>)>) {
        let (index, ends) = &self.found[&(rule, span.clone())];
        let spans =
            [span.start].into_iter().chain(ends.clone()).zip(ends).map(|(start, &end)| start..end);
        (*index, self.bnf.rules[rule][*index].iter().map(|part| part.0).zip(spans).collect())
    }

    /// The written rules and the tokens, as in `r0[a r1[] b]` without the spaces.
    pub fn shape(&self) -> String {
        let letter = |at: usize| self.text[at..=at].to_string();
        let node = &mut |rule, _, _, _, inside| format!("r{rule}[{inside}]");
        self.fold(Symbol::Rule(0), 0..self.text.len(), None, true, &letter, node)
    }

    /// The value and the log that the grammar's actions make, if the tokens lie at `spans` in `input`.
    pub fn actions(
        &self,
        grammar: &Grammar,
        input: &str,
        spans: &[Range<usize>],
    ) -> (String, Vec<String>) {
        let bytes = |tokens: Range<usize>, outer_start: Option<usize>| {
            if tokens.is_empty() && outer_start == Some(tokens.start) {
                return spans[tokens.start].start..spans[tokens.start].start;
            }
            let last = spans[..tokens.end].iter().rfind(|span| !span.is_empty());
            let end = last.map_or(0, |span| span.end);
            spans[tokens].first().map_or(end, |first| first.start)..end
        };
        let mut log = Vec::new();
        let value = self.fold(
            Symbol::Rule(0),
            0..self.text.len(),
            None,
            false,
            &|at| input[spans[at].clone()].to_string(),
            &mut |rule, index, span, outer_start, inside| {
                let span = grammar.rules[rule][index].has_span.then(|| bytes(span, outer_start));
                log.push(format!("{rule}.{index}@{span:?}[{inside}]"));
                log[log.len() - 1].clone()
            },
        );
        (value, log)
    }

    /// `outer_start` is the first token of the innermost written rule around the symbol that has any.
    fn fold(
        &self,
        symbol: Symbol,
        span: Range<usize>,
        outer_start: Option<usize>,
        with_unread: bool,
        token: &dyn Fn(usize) -> String,
        node: &mut Fold<'_>,
    ) -> String {
        let Symbol::Rule(rule) = symbol else { return token(span.start) };
        let (index, ends) = &self.found[&(rule, span.clone())];
        let (mut inside, mut start) = (String::new(), span.start);
        let is_written = rule < self.bnf.written;
        let own_start = if is_written && !span.is_empty() { Some(span.start) } else { outer_start };
        for (&(symbol, is_read), &end) in self.bnf.rules[rule][*index].iter().zip(ends) {
            let part = self.fold(symbol, start..end, own_start, with_unread, token, node);
            inside += if is_read || with_unread { &part } else { "" };
            start = end;
        }
        if is_written { node(rule, *index, span, outer_start, inside) } else { inside }
    }

    /// Every way for the symbols to cover the span, as the places where they end.
    fn splits(&self, symbols: &[(Symbol, bool)], span: Range<usize>) -> Vec<Vec<usize>> {
        let Some((first, rest)) = symbols.split_first() else {
            return Vec::from_iter(span.is_empty().then(Vec::new));
        };
        let ends = (span.start..=span.end).filter(|&end| match first.0 {
            Symbol::Token(token) => self.text[span.start..end].chars().eq([token]),
            Symbol::Rule(rule) => self.found.contains_key(&(rule, span.start..end)),
        });
        let starting = |end: usize| {
            let rests = self.splits(rest, end..span.end);
            rests.into_iter().map(move |rest| [vec![end], rest].concat())
        };
        ends.flat_map(starting).collect()
    }
}
