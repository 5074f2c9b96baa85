//! A random grammar in plain BNF. Lists are left-recursive here, unlike foresee's.

use crate::random::Random;
use crate::random::grammar::{Grammar, Item, TOKENS};
use crate::random::operators::Fixity;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Token(char),
    Rule(usize),
}

/// Each symbol comes with whether its value is read.
pub type Production = Vec<(Symbol, bool)>;

/// Rule 0 is the start. The rules after the written ones stand for EBNF forms, levels of
/// precedence, and names that a soft keyword can be.
#[derive(Debug)]
pub struct Bnf {
    pub rules: Vec<Vec<Production>>,
    pub written: usize,
}

impl Bnf {
    pub fn new(grammar: &Grammar) -> Self {
        let mut bnf =
            Self { rules: vec![Vec::new(); grammar.rules.len()], written: grammar.rules.len() };
        for (mut rule, alternatives) in grammar.rules.iter().enumerate() {
            for alternative in alternatives {
                let production: Production = alternative
                    .items
                    .iter()
                    .map(|(item, is_read)| (bnf.symbol(item), *is_read))
                    .collect();
                match alternative.fixity {
                    Some(fixity) => rule = bnf.level(rule, fixity, production[1]),
                    None => bnf.rules[rule].push(production),
                }
            }
        }
        if let Some((name, keyword)) = grammar.tokens.soft {
            let either = Symbol::Rule(bnf.rules.len());
            let parts = bnf.rules.iter_mut().flatten().flatten();
            parts.filter(|part| part.0 == Symbol::Token(name)).for_each(|part| part.0 = either);
            bnf.rules.push([name, keyword].map(|token| vec![(Symbol::Token(token), true)]).into());
        }
        bnf
    }

    /// The grammar of the children that a node of `rule` can have. A written rule is the token
    /// that is its number, so the start is a new rule 0.
    pub fn children_of(&self, rule: usize) -> Self {
        let mut rules = self.rules.clone();
        rules[0] = self.rules[rule].clone();
        for (symbol, _) in rules.iter_mut().flatten().flatten() {
            match *symbol {
                Symbol::Rule(inner) if inner < self.written => {
                    *symbol = Symbol::Token(char::from_digit(inner as u32, 10).unwrap());
                }
                _ => {}
            }
        }
        Self { rules, written: 1 }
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

    /// Makes `rule` one level of precedence, and returns the rule for all that binds tighter.
    fn level(&mut self, rule: usize, fixity: Fixity, operator: (Symbol, bool)) -> usize {
        let tighter = self.rules.len();
        self.rules.push(Vec::new());
        let side = |side| (Symbol::Rule(if fixity == side { rule } else { tighter }), true);
        self.rules[rule] = vec![
            vec![side(Fixity::Left), operator, side(Fixity::Right)],
            vec![(Symbol::Rule(tighter), true)],
        ];
        tighter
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
                if let Some(separator) = separator.filter(|_| *trailing) {
                    productions[0].push((Symbol::Rule(self.rules.len()), false));
                    self.rules.push(vec![vec![separator], vec![]]);
                }
                productions.extend((!at_least_one).then(Vec::new));
                productions
            }
        };
        self.rules.push(productions);
        Symbol::Rule(self.rules.len() - 1)
    }
}
