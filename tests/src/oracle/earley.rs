//! Earley's recogniser, for any grammar in which every rule can finish.

use std::collections::BTreeSet;

use super::bnf::{Bnf, Symbol};

/// The end of input.
pub const END: char = '$';

/// A rule, its production, the dot's place in that, and the number of tokens before it.
type State = (usize, usize, usize, usize);

/// What is known after each of the tokens so far.
#[derive(Clone)]
pub struct Chart<'a> {
    bnf: &'a Bnf,
    columns: Vec<Vec<State>>,
    expected: BTreeSet<char>,
}

#[derive(Debug, PartialEq)]
pub struct Verdict {
    pub accepts: bool,
    /// The length of the longest prefix that some sentence starts with.
    pub viable: usize,
    /// What may come after that prefix.
    pub expected: BTreeSet<char>,
}

/// Each letter of `text` is a token.
pub fn recognise(bnf: &Bnf, text: &str) -> Verdict {
    let mut chart = Chart::new(bnf);
    let viable = text.chars().take_while(|&token| chart.take(token)).count();
    let accepts = viable == text.len() && chart.expected.contains(&END);
    Verdict { accepts, viable, expected: chart.expected }
}

impl<'a> Chart<'a> {
    pub fn new(bnf: &'a Bnf) -> Self {
        let mut chart = Self { bnf, columns: Vec::new(), expected: BTreeSet::new() };
        chart.add_column(chart.predict(0, 0), &[]);
        chart
    }

    /// Exactly the tokens with which some sentence goes on, and `END` if one ends here.
    pub fn expected(&self) -> &BTreeSet<char> {
        &self.expected
    }

    /// The rules that start here with `token`, if that is the next one.
    pub fn started_by(&self, token: char) -> BTreeSet<usize> {
        let (here, mut started) = (self.columns.len() - 1, BTreeSet::new());
        let mut todo = vec![Symbol::Token(token)];
        while let Some(symbol) = todo.pop() {
            for (rule, _, _, origin) in self.past(here, symbol) {
                if origin == here && started.insert(rule) {
                    todo.push(Symbol::Rule(rule));
                }
            }
        }
        started
    }

    /// Whether the token can come next. If not, nothing changes.
    pub fn take(&mut self, token: char) -> bool {
        let scanned = self.past(self.columns.len() - 1, Symbol::Token(token));
        let fits = !scanned.is_empty();
        if fits {
            self.add_column(scanned, &[]);
        }
        fits
    }

    /// Lets these tokens match the empty text here, as conditions that hold do.
    pub fn assume(&mut self, empty: &[char]) {
        let states = self.columns.pop().unwrap();
        self.add_column(states, empty);
    }

    fn add_column(&mut self, states: Vec<State>, empty: &[char]) {
        let at = self.columns.len();
        self.columns.push(states);
        // Going round until nothing is new takes care of empty rules.
        let mut size = 0;
        while size != self.columns[at].len() {
            size = self.columns[at].len();
            let mut index = 0;
            while let Some(&state) = self.columns[at].get(index) {
                index += 1;
                let found = match self.next(state) {
                    Some(Symbol::Rule(rule)) => self.predict(rule, at),
                    Some(Symbol::Token(token)) if empty.contains(&token) => {
                        vec![(state.0, state.1, state.2 + 1, state.3)]
                    }
                    Some(Symbol::Token(_)) => continue,
                    None => self.past(state.3, Symbol::Rule(state.0)),
                };
                for state in found {
                    if !self.columns[at].contains(&state) {
                        self.columns[at].push(state);
                    }
                }
            }
        }
        let wanted = self.columns[at].iter().filter_map(|&state| match self.next(state) {
            Some(Symbol::Token(token)) => Some(token),
            None if state.0 == 0 && state.3 == 0 => Some(END),
            _ => None,
        });
        self.expected = wanted.collect();
    }

    fn next(&self, (rule, production, dot, _): State) -> Option<Symbol> {
        self.bnf.rules[rule][production].get(dot).map(|part| part.0)
    }

    fn predict(&self, rule: usize, at: usize) -> Vec<State> {
        (0..self.bnf.rules[rule].len()).map(|production| (rule, production, 0, at)).collect()
    }

    /// The states of a column that wait for `symbol`, with their dots moved past it.
    fn past(&self, column: usize, symbol: Symbol) -> Vec<State> {
        let waiting =
            self.columns[column].iter().filter(|&&state| self.next(state) == Some(symbol));
        waiting
            .map(|&(rule, production, dot, origin)| (rule, production, dot + 1, origin))
            .collect()
    }
}
