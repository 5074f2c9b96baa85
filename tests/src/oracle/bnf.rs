//! A random grammar in plain BNF. Lists are left-recursive here, unlike foresee's.

use crate::random::Random;
use crate::random::grammar::{Grammar, Item, TOKENS};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Token(char),
    Rule(usize),
}

/// Each symbol comes with whether its value is read.
pub type Production = Vec<(Symbol, bool)>;

/// Rule 0 is the start. The rules after the written ones stand for EBNF forms.
#[derive(Debug)]
pub struct Bnf {
    pub rules: Vec<Vec<Production>>,
    pub written: usize,
}

impl Bnf {
    pub fn new(grammar: &Grammar) -> Self {
        let mut bnf =
            Self { rules: vec![Vec::new(); grammar.rules.len()], written: grammar.rules.len() };
        for (rule, alternatives) in grammar.rules.iter().enumerate() {
            for alternative in alternatives {
                let production = alternative
                    .items
                    .iter()
                    .map(|(item, is_read)| (bnf.symbol(item), *is_read))
                    .collect();
                bnf.rules[rule].push(production);
            }
        }
        bnf
    }

    /// Sentences, and texts that are one or two slips away from one. None is longer than 12.
    pub fn inputs(&self, seed: u64, count: usize) -> Vec<String> {
        let random = &mut Random::new(seed);
        let mut inputs = vec![String::new()];
        for _ in 0..count {
            let (mut text, mut todo) = (Vec::new(), vec![Symbol::Rule(0)]);
            for _ in 0..60 {
                match todo.pop() {
                    Some(Symbol::Token(token)) if text.len() < 10 => text.push(token),
                    Some(Symbol::Rule(rule)) => {
                        todo.extend(random.pick(&self.rules[rule]).iter().rev().map(|part| part.0))
                    }
                    _ => break,
                }
            }
            for _ in 0..random.pick(&[0, 0, 1, 2]) {
                random.mutate(&mut text, &TOKENS);
            }
            inputs.push(text.into_iter().collect());
        }
        inputs.sort();
        inputs.dedup();
        inputs
    }

    fn symbol(&mut self, item: &Item) -> Symbol {
        let productions = match item {
            Item::Token(token) => return Symbol::Token(*token),
            Item::Rule(rule) => return Symbol::Rule(*rule),
            Item::Group(alternatives) => alternatives
                .iter()
                .map(|items| items.iter().map(|item| (self.symbol(item), true)).collect())
                .collect(),
            Item::Optional(item) => vec![vec![(self.symbol(item), true)], vec![]],
            Item::List { element, separator, at_least_one, trailing } => {
                let element = (self.symbol(element), true);
                let separator = separator.map(|token| (Symbol::Token(token), false));
                let some = (Symbol::Rule(self.rules.len()), true);
                self.rules.push(vec![
                    vec![element],
                    [some].into_iter().chain(separator).chain([element]).collect(),
                ]);
                let mut productions = vec![vec![some]];
                productions
                    .extend(separator.filter(|_| *trailing).map(|separator| vec![some, separator]));
                productions.extend((!at_least_one).then(Vec::new));
                productions
            }
        };
        self.rules.push(productions);
        Symbol::Rule(self.rules.len() - 1)
    }
}
