//! Earley's recogniser, for any grammar in which every rule can finish.

use std::collections::BTreeSet;

use super::bnf::{Bnf, Symbol};

/// A rule, its production, the dot's place in that, and the offset where it started.
type State = (usize, usize, usize, usize);

#[derive(Debug, PartialEq)]
pub struct Verdict {
    pub accepts: bool,
    /// The length of the longest prefix that some sentence starts with.
    pub viable: usize,
    /// What may come after that prefix. `$` is the end of input.
    pub expected: BTreeSet<char>,
}

pub fn recognise(bnf: &Bnf, text: &str) -> Verdict {
    let next = |&(rule, production, dot, _): &State| {
        bnf.rules[rule][production].get(dot).map(|part| part.0)
    };
    let past = |states: &[State], symbol: Symbol| -> Vec<State> {
        let waiting = states.iter().filter(|state| next(state) == Some(symbol));
        waiting
            .map(|&(rule, production, dot, origin)| (rule, production, dot + 1, origin))
            .collect()
    };
    let predict = |rule: usize, at: usize| {
        (0..bnf.rules[rule].len()).map(move |production| (rule, production, 0, at)).collect()
    };
    let mut chart: Vec<Vec<State>> = vec![predict(0, 0)];
    loop {
        let at = chart.len() - 1;
        // Going round until nothing is new takes care of empty rules.
        let mut size = 0;
        while size != chart[at].len() {
            size = chart[at].len();
            let mut index = 0;
            while let Some(&state) = chart[at].get(index) {
                index += 1;
                let found = match next(&state) {
                    Some(Symbol::Rule(rule)) => predict(rule, at),
                    Some(Symbol::Token(_)) => continue,
                    None => past(&chart[state.3], Symbol::Rule(state.0)),
                };
                for state in found {
                    if !chart[at].contains(&state) {
                        chart[at].push(state);
                    }
                }
            }
        }
        let scanned = text[at..]
            .chars()
            .next()
            .map_or(Vec::new(), |token| past(&chart[at], Symbol::Token(token)));
        if scanned.is_empty() {
            let wanted = chart[at].iter().filter_map(|state| match next(state) {
                Some(Symbol::Token(token)) => Some(token),
                None if state.0 == 0 && state.3 == 0 => Some('$'),
                _ => None,
            });
            let expected: BTreeSet<char> = wanted.collect();
            return Verdict {
                accepts: at == text.len() && expected.contains(&'$'),
                viable: at,
                expected,
            };
        }
        chart.push(scanned);
    }
}
