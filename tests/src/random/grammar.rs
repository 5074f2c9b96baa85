//! Random grammars over the tokens `a` to `f`, with rules `r0`, `r1` and so on.

use std::fmt::{self, Display, Formatter};

use super::Random;
use super::operators::Fixity;
use super::tokens::TokenSet;

pub const TOKENS: [char; 6] = ['a', 'b', 'c', 'd', 'e', 'f'];

#[derive(Clone, Debug)]
pub enum Item {
    Token(char),
    Rule(usize),
    Group(Vec<Vec<Item>>),
    Optional(Box<Item>),
    List { element: Box<Item>, separator: Option<char>, at_least_one: bool, trailing: bool },
}

#[derive(Clone, Debug)]
pub struct Alternative {
    /// Each with whether the action reads it.
    pub items: Vec<(Item, bool)>,
    pub has_span: bool,
    pub is_fallible: bool,
    /// For `rule token rule`. Such alternatives come first, and each binds tighter than the last.
    pub fixity: Option<Fixity>,
}

#[derive(Clone, Debug)]
pub struct Grammar {
    pub rules: Vec<Vec<Alternative>>,
    pub options: Options,
    /// What each rule asks for by itself.
    pub lookahead: usize,
    pub tokens: TokenSet,
}

/// What the grammar asks for as a whole.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub left_recursive: bool,
    pub left_factor: bool,
    pub searches: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Bnf,
    Ebnf,
    /// EBNF that is often left-recursive or has common prefixes, with the attributes for that.
    Transformed,
}

impl Grammar {
    /// Each token is the letter that names it.
    pub fn new(seed: u64, style: Style) -> Self {
        let random = &mut Random::new(seed);
        let count = 1 + random.below(4);
        let transforms = style == Style::Transformed;
        let mut rules = Vec::new();
        for rule in 0..count {
            let mut alternatives: Vec<Alternative> = Vec::new();
            for index in 0..1 + random.below(3) {
                let mut items = Vec::new();
                if transforms && index > 0 {
                    let earlier = random.pick(&alternatives).items;
                    match random.below(4) {
                        0 => items.push(Item::Rule(random.below(rule + 1))),
                        1 => items.extend(
                            earlier.into_iter().take(1 + random.below(2)).map(|item| item.0),
                        ),
                        _ => {}
                    }
                }
                // A first alternative that uses only later rules lets every rule finish.
                let usable = if index == 0 { rule + 1..count } else { 0..count };
                for _ in 0..random.pick(&[0, 1, 1, 2, 2, 2, 3]) {
                    items.push(item(random, &usable, if style == Style::Bnf { 0 } else { 2 }));
                }
                if index == 0 && rule + 1 < count && random.one_in(2) {
                    items.insert(random.below(items.len() + 1), Item::Rule(rule + 1));
                }
                alternatives.push(Alternative {
                    items: items.into_iter().map(|item| (item, !random.one_in(5))).collect(),
                    has_span: random.one_in(2),
                    is_fallible: random.one_in(5),
                    fixity: None,
                });
            }
            rules.push(alternatives);
        }
        let lookahead = if transforms { random.pick(&[1, 1, 2, 3]) } else { 1 };
        let options = Options::transforms(transforms);
        Self { rules, options, lookahead, tokens: TokenSet::letters(&TOKENS) }
    }

    /// The inside of a `grammar!` without types or actions. Each rule has a line of its own.
    pub fn source(&self) -> String {
        self.write(
            "grammar G;",
            |_| Default::default(),
            |_, _, alternative| joined(alternative.items.iter().map(|item| &item.0), " "),
        )
    }

    /// The same with actions, which log `rule.alternative@span` and yield it with their values.
    pub fn source_with_actions(&self) -> String {
        // Two types, so that values lie on more than one stack.
        let head = |rule: usize| {
            let recover = if rule.is_multiple_of(3) { "#[recover(\"?\".into())]" } else { "" };
            (recover, ["-> String", "-> Box<str>"][rule % 2])
        };
        self.write("pub grammar G(log: &mut Vec<String>);", head, |rule, index, alternative| {
            let (mut text, mut values) = (String::new(), String::new());
            for (at, (item, is_read)) in alternative.items.iter().enumerate() {
                if *is_read {
                    text += &format!("v{at}:");
                    values += &format!("&v{at},");
                }
                text += &format!("{item} ");
            }
            let (binding, span) =
                if alternative.has_span { ("@span", "Some(span)") } else { ("", "None") };
            let value = format!("act(log, \"{rule}.{index}\", {span}, &[{values}])");
            if alternative.is_fallible {
                format!("{text}{binding} =>? {{ let value = {value}; crate::actions::unless_refused(log, value) }}")
            } else {
                format!("{text}{binding} => {{ {value} }}")
            }
        })
    }

    pub(super) fn write(
        &self,
        header: &str,
        head: impl Fn(usize) -> (&'static str, &'static str),
        alternative: impl Fn(usize, usize, &Alternative) -> String,
    ) -> String {
        let mut text = format!("{}{}", self.options, self.tokens.preamble(header));
        let lookahead = if self.lookahead > 1 {
            format!("#[lookahead({})]", self.lookahead)
        } else {
            String::new()
        };
        for (rule, alternatives) in self.rules.iter().enumerate() {
            let body = alternatives.iter().enumerate().map(|(index, one)| {
                let level = one.fixity.map(|fixity| format!("#[{fixity:?}({index})] "));
                level.unwrap_or_default().to_lowercase() + &alternative(rule, index, one)
            });
            let (attribute, ty) = head(rule);
            text += &format!("\n{attribute}{lookahead} r{rule} {ty} ::= {};", joined(body, " | "));
        }
        text
    }
}

impl Options {
    /// Both elimination and factoring, or neither.
    pub fn transforms(are_on: bool) -> Self {
        Self { left_recursive: are_on, left_factor: are_on, searches: false }
    }
}

impl Alternative {
    /// Its action reads every item, and the span.
    pub fn of(items: impl IntoIterator<Item = Item>) -> Self {
        let items = items.into_iter().map(|item| (item, true)).collect();
        Self { items, has_span: true, is_fallible: false, fixity: None }
    }
}

impl Item {
    pub fn repeated(self, at_least_one: bool) -> Self {
        Self::List { element: Box::new(self), separator: None, at_least_one, trailing: false }
    }
}

fn item(random: &mut Random, rules: &std::ops::Range<usize>, depth: usize) -> Item {
    let token = |random: &mut Random| Item::Token(random.pick(&TOKENS));
    if depth == 0 || !random.one_in(4) {
        if rules.is_empty() || !random.one_in(3) {
            return token(random);
        }
        return Item::Rule(rules.start + random.below(rules.len()));
    }
    let inner = item(random, rules, depth - 1);
    match random.below(6) {
        0 => Item::Group(vec![vec![token(random), inner]]),
        // The alternatives of a group must yield one type.
        1 => Item::Group(vec![vec![token(random), inner.clone()], vec![token(random), inner]]),
        2 | 3 => Item::Optional(Box::new(inner)),
        _ => {
            let separator = random.one_in(2).then(|| random.pick(&TOKENS));
            let (at_least_one, trailing) =
                (random.one_in(2), separator.is_some() && random.one_in(2));
            Item::List { element: Box::new(inner), separator, at_least_one, trailing }
        }
    }
}

impl Display for Options {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let all = [
            (self.left_recursive, "#![left_recursive] "),
            (self.left_factor, "#![left_factor] "),
            (self.searches, "#![lookahead(*)] #![allow(ambiguous)] "),
        ];
        all.iter().filter(|option| option.0).try_for_each(|option| f.write_str(option.1))
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Token(token) => write!(f, "{token}"),
            Self::Rule(rule) => write!(f, "r{rule}"),
            Self::Group(alternatives) => {
                write!(
                    f,
                    "({})",
                    joined(alternatives.iter().map(|items| joined(items, " ")), " | ")
                )
            }
            Self::Optional(item) => write!(f, "{item}?"),
            Self::List { element, separator: None, at_least_one, .. } => {
                write!(f, "{element}{}", if *at_least_one { '+' } else { '*' })
            }
            Self::List { element, separator: Some(separator), at_least_one, trailing } => {
                let name = if *trailing { "trailing" } else { "separated" };
                write!(f, "{name}{}({element}, {separator})", if *at_least_one { "1" } else { "" })
            }
        }
    }
}

pub(super) fn joined(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
