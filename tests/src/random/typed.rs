//! Random labels and attributes for the typed views of a random grammar.

use super::Random;
use super::grammar::{Grammar, Item, joined};

pub struct Typed {
    pub grammar: Grammar,
    pub seed: u64,
}

impl Typed {
    /// A path is a rule, its alternative, and the index of each item and alternative on the way in.
    fn draw(&self, path: &[usize], bound: usize) -> usize {
        let mixed = path
            .iter()
            .fold(self.seed, |mixed, &step| mixed.wrapping_mul(1_000_003) ^ (step as u64 + 1));
        Random::new(mixed >> 1).below(bound)
    }

    pub fn label(&self, path: &[usize]) -> Option<&'static str> {
        ["x", "y", "z"].get(self.draw(path, 6)).copied()
    }

    pub fn is_inline(&self, rule: usize) -> bool {
        rule > 0 && self.draw(&[rule], 3) == 0
    }

    /// Whether all rules that are not inline are parts of the first.
    pub fn is_family(&self) -> bool {
        self.draw(&[], 3) == 0
    }

    /// Whether a token is written as a literal.
    pub fn is_literal(token: char) -> bool {
        "be".contains(token)
    }

    /// In a family, the struct of an alternative that is not a lone token or rule.
    pub fn node(&self, rule: usize, alternative: usize) -> Option<String> {
        let is_lone = match &self.grammar.rules[rule][alternative].items[..] {
            [(Item::Token(_), _)] => true,
            [(Item::Rule(inner), _)] => !self.is_inline(*inner),
            _ => false,
        };
        let has_one = self.is_family()
            && !self.is_inline(rule)
            && (!is_lone || self.grammar.rules[rule].len() == 1);
        has_one.then(|| format!("N{}", self.draw(&[rule, alternative], 4)))
    }

    pub fn source(&self) -> String {
        let head = |rule| match (self.is_inline(rule), self.is_family() && rule > 0) {
            (true, _) => ("#[inline]", ""),
            (_, true) => ("#[part_of(r0)]", ""),
            _ => ("", ""),
        };
        self.grammar.write("#![typed(ast)] grammar G;", head, |rule, index, alternative| {
            let node =
                self.node(rule, index).map_or(String::new(), |name| format!("#[node({name})] "));
            let items = alternative.items.iter().enumerate();
            node + &joined(items.map(|(at, item)| self.item(&item.0, &[rule, index, at])), " ")
        })
    }

    fn item(&self, item: &Item, path: &[usize]) -> String {
        let inner = |item: &Item, steps: &[usize]| self.item(item, &[path, steps].concat());
        let text = match item {
            Item::Token(token) if Self::is_literal(*token) => format!("\"{token}\""),
            Item::Token(_) | Item::Rule(_) => item.to_string(),
            Item::Group(alternatives) => {
                let alternatives = alternatives.iter().enumerate().map(|(index, items)| {
                    joined(
                        items.iter().enumerate().map(|(at, item)| inner(item, &[index, at])),
                        " ",
                    )
                });
                format!("({})", joined(alternatives, " | "))
            }
            Item::Optional(item) => format!("[{}]", inner(item, &[0])),
            Item::List { element, separator: None, at_least_one, .. } => {
                format!("({}){}", inner(element, &[0]), if *at_least_one { '+' } else { '*' })
            }
            Item::List { element, separator: Some(separator), at_least_one, trailing } => format!(
                "{}{}({}, {})",
                if *trailing { "trailing" } else { "separated" },
                if *at_least_one { "1" } else { "" },
                inner(element, &[0]),
                inner(&Item::Token(*separator), &[1])
            ),
        };
        self.label(path).map_or(text.clone(), |label| format!("{label}:{text}"))
    }
}
