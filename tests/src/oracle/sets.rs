//! Nullable, FIRST, FOLLOW and PREDICT as textbooks compute them: go round until nothing changes.

use std::collections::BTreeSet;

use super::bnf::{Bnf, Symbol};

pub type Set = BTreeSet<char>;

/// In FIRST sets, this stands for the empty text.
pub const EMPTY: char = 'ε';

#[derive(Clone, PartialEq)]
pub struct Sets {
    pub first: Vec<Set>,
    pub follow: Vec<Set>,
}

impl Sets {
    pub fn new(bnf: &Bnf) -> Self {
        let none = vec![Set::new(); bnf.rules.len()];
        let mut sets = Self { first: none.clone(), follow: none };
        sets.follow[0].insert('$');
        loop {
            let before = sets.clone();
            for (rule, productions) in bnf.rules.iter().enumerate() {
                for production in productions {
                    sets.first[rule].extend(before.first_of(production));
                    for (at, part) in production.iter().enumerate() {
                        if let Symbol::Rule(inner) = part.0 {
                            sets.follow[inner].extend(before.predict(rule, &production[at + 1..]));
                        }
                    }
                }
            }
            if sets == before {
                return sets;
            }
        }
    }

    pub fn predict(&self, rule: usize, symbols: &[(Symbol, bool)]) -> Set {
        let mut set = self.first_of(symbols);
        if set.remove(&EMPTY) {
            set.extend(&self.follow[rule]);
        }
        set
    }

    /// Every rule must be reachable and able to finish.
    pub fn is_ll1(&self, bnf: &Bnf) -> bool {
        bnf.rules.iter().enumerate().all(|(rule, productions)| {
            let mut seen = Set::new();
            productions
                .iter()
                .flat_map(|production| self.predict(rule, production))
                .all(|token| seen.insert(token))
        })
    }

    fn first_of(&self, symbols: &[(Symbol, bool)]) -> Set {
        let mut set = Set::from([EMPTY]);
        for part in symbols {
            if set.remove(&EMPTY) {
                match part.0 {
                    Symbol::Token(token) => set.extend([token]),
                    Symbol::Rule(rule) => set.extend(&self.first[rule]),
                }
            }
        }
        set
    }
}

pub fn reaches_every_rule(bnf: &Bnf) -> bool {
    let (mut seen, mut todo) = (BTreeSet::new(), vec![Symbol::Rule(0)]);
    while let Some(symbol) = todo.pop() {
        if let Symbol::Rule(rule) = symbol
            && seen.insert(rule)
        {
            todo.extend(bnf.rules[rule].iter().flatten().map(|part| part.0));
        }
    }
    seen.len() == bnf.rules.len()
}
