//! What a message says about the rules, checked against the oracle's sets for the rules as written.

use std::collections::HashMap;

use foresee_tests::oracle::bnf::Bnf;
use foresee_tests::oracle::sets::{EMPTY, Set, Sets};
use foresee_tests::random::grammar::{Alternative, Grammar, Item, TOKENS};

use crate::cure::quoted;

pub struct Claims<'a> {
    grammar: &'a Grammar,
    /// Every item and alternative, by its text.
    written: HashMap<String, Vec<Item>>,
}

/// The words that mark a claim, the claim, and whether it is true.
pub type Verdict = (&'static str, String, bool);

impl<'a> Claims<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut claims = Self { grammar, written: HashMap::new() };
        for (rule, alternatives) in grammar.rules.iter().enumerate() {
            claims.add(vec![Item::Rule(rule)]);
            for alternative in alternatives {
                claims.add(alternative.items.iter().map(|item| item.0.clone()).collect());
            }
        }
        claims
    }

    pub fn judge(&self, message: &str) -> Vec<Verdict> {
        let message = message.replace("#[greedy] ", "");
        let mut verdicts = Vec::new();
        let mut subjects = Vec::new();
        for line in message.lines() {
            let Some((row, remark)) = line.split_once("    (line ") else { continue };
            let alternative = row.split_once(" ::= ").expect(line).1.trim();
            let subject = row.split_once("  in  ").map_or(alternative, |parts| parts.0.trim());
            subjects.push(subject);
            self.judge_remark(subject, alternative, remark, &mut verdicts);
        }
        let heading = message.lines().next().unwrap();
        if let Some((before, _)) = heading.split_once("` can be empty") {
            verdicts.push(self.is_empty(before.rsplit('`').next().unwrap()));
        }
        for token in tokens_after(heading, "can start with ") {
            let starts = |subject: &&str| self.first(subject).contains(&token);
            let is_true = subjects.iter().any(starts) || message.contains(" more\n");
            verdicts.push(("can start with", format!("a row can start with {token}"), is_true));
        }
        verdicts
    }

    fn judge_remark(&self, subject: &str, whole: &str, remark: &str, verdicts: &mut Vec<Verdict>) {
        if remark.contains("can be empty") {
            verdicts.push(self.is_empty(subject));
        }
        if let Some((_, hiding)) = remark.split_once("` when ") {
            let hiding = hiding.split_once(" empty").expect(remark).0;
            verdicts.extend(quoted(hiding).map(|part| self.is_empty(part)));
        }
        for token in tokens_after(remark, "can start with ") {
            let claim = format!("`{subject}` can start with {token}");
            verdicts.push(("can start with", claim, self.first(subject).contains(&token)));
        }
        for rest in remark.split("puts ").skip(1) {
            let part = quoted(rest).next().expect(remark);
            for token in tokens(rest) {
                let claim = format!("`{whole}` puts {token} after `{part}`");
                verdicts.push(("puts", claim, self.after(whole, part).contains(&token)));
            }
        }
    }

    fn is_empty(&self, text: &str) -> Verdict {
        ("can be empty", format!("`{text}` can be empty"), self.first(text).contains(&EMPTY))
    }

    /// Nothing is true of a text that the user did not write.
    fn first(&self, text: &str) -> Set {
        let Some(items) = self.written.get(text) else { return Set::new() };
        self.sets([items.clone()]).first.swap_remove(self.grammar.rules.len())
    }

    /// The tokens that `whole` itself puts after `part`. The part becomes a rule that only `whole`
    /// uses, and nothing uses `whole`, so they are that rule's FOLLOW.
    fn after(&self, whole: &str, part: &str) -> Set {
        let (Some(outer), Some(inner)) = (self.written.get(whole), self.written.get(part)) else {
            return Set::new();
        };
        let rule = self.grammar.rules.len();
        let mut outer = outer.clone();
        outer.iter_mut().for_each(|item| replace(item, part, rule));
        self.sets([inner.clone(), outer]).follow.swap_remove(rule)
    }

    /// The sets of the grammar with more rules at its end.
    fn sets(&self, rules: impl IntoIterator<Item = Vec<Item>>) -> Sets {
        let mut grammar = self.grammar.clone();
        grammar.rules.extend(rules.into_iter().map(|items| vec![Alternative::of(items)]));
        Sets::new(&Bnf::new(&grammar))
    }

    fn add(&mut self, items: Vec<Item>) {
        for item in &items {
            self.written.insert(item.to_string(), vec![item.clone()]);
            match item {
                Item::Group(alternatives) => {
                    alternatives.iter().for_each(|one| self.add(one.clone()))
                }
                Item::Optional(element) => self.add(vec![*element.clone()]),
                Item::List { element, separator, .. } => {
                    self.add(vec![*element.clone()]);
                    self.add(Vec::from_iter(separator.map(Item::Token)));
                }
                Item::Token(_) | Item::Rule(_) => {}
            }
        }
        let text = Vec::from_iter(items.iter().map(Item::to_string)).join(" ");
        self.written.insert(if text.is_empty() { EMPTY.into() } else { text }, items);
    }
}

/// The tokens that a text starts with. They may be a list such as `a, b or c`.
pub fn tokens(text: &str) -> impl Iterator<Item = char> {
    let words = text.split_whitespace().filter(|word| *word != "or");
    words.map_while(|word| {
        word.trim_matches(['"', ',', ';', '`']).parse().ok().filter(|name| TOKENS.contains(name))
    })
}

fn tokens_after<'a>(text: &'a str, words: &'a str) -> impl Iterator<Item = char> {
    text.split(words).skip(1).flat_map(tokens)
}

fn replace(item: &mut Item, text: &str, rule: usize) {
    match item {
        _ if item.to_string() == text => *item = Item::Rule(rule),
        Item::Group(alternatives) => {
            alternatives.iter_mut().flatten().for_each(|inner| replace(inner, text, rule));
        }
        Item::Optional(element) | Item::List { element, .. } => replace(element, text, rule),
        Item::Token(_) | Item::Rule(_) => {}
    }
}
