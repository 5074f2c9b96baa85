//! Random grammars under `#![lookahead(*)]`. They use few tokens, so most have conflicts, and many
//! are ambiguous.

use super::Random;
use super::grammar::Item::{Group, List, Optional, Rule, Token};
use super::grammar::{Alternative, Grammar, Item, Options, Style, TOKENS};
use super::layout::{self, LINE, PHRASE};
use super::overlapping::{self, Lexing};
use super::tokens::NEWLINE;

/// Each token is the letter that names it. Neighbouring seeds differ in their transforms.
pub fn grammar(seed: u64) -> Grammar {
    let random = &mut Random::new(!seed >> 1);
    let (left_recursive, left_factor) = (seed % 2 == 1, seed % 8 >= 5);
    let style = if left_recursive { Style::Transformed } else { Style::Ebnf };
    let mut grammar = Grammar::new(seed, style);
    grammar.options = Options { left_recursive, left_factor, searches: true };
    let letters = &TOKENS[..2 + random.below(3)];
    for (rule, alternatives) in grammar.rules.iter_mut().enumerate() {
        for (item, _) in alternatives.iter_mut().flat_map(|one| &mut one.items) {
            narrow(item, letters);
        }
        let [open, close] = [(); 2].map(|()| Token(random.pick(letters)));
        let mut rival = random.pick(alternatives);
        match random.below(6) {
            // It differs from another alternative only at its end, however far away that is.
            0 | 1 => rival.items.push((close, true)),
            2 => rival = Alternative::of([open, Rule(random.below(rule + 1)), close]),
            3 if left_recursive => rival = Alternative::of([Optional(Box::new(Rule(rule))), close]),
            _ => continue,
        }
        alternatives.insert(random.below(alternatives.len() + 1), rival);
    }
    // Otherwise many would be refused for left recursion that they do not ask for.
    for (rule, alternatives) in grammar.rules.iter_mut().enumerate().filter(|_| !left_recursive) {
        for items in alternatives.iter_mut().map(|one| &mut one.items) {
            if matches!(items.first(), Some(&(Rule(first), _)) if first <= rule) {
                items.insert(0, (Token(random.pick(letters)), true));
            }
        }
    }
    grammar
}

/// The same rules over tokens that compete for their text.
pub fn contextual(seed: u64) -> Grammar {
    Grammar { tokens: overlapping::grammar(seed, Lexing::Contextual).tokens, ..grammar(seed) }
}

/// Lines that only their last token, or a line after their block, tells from others.
pub fn with_layout(seed: u64) -> Grammar {
    let random = &mut Random::new(!seed >> 1);
    let mut grammar = layout::grammar(seed);
    grammar.options.searches = true;
    let lines = &mut grammar.rules[LINE];
    let [one, other] = [(); 2].map(|()| [Token(random.pick(&TOKENS)), Token(NEWLINE)]);
    let longer = random.pick(lines).items.into_iter().map(|item| item.0).chain(one);
    let later = [Rule(PHRASE).repeated(true)].into_iter().chain(other);
    for rival in [Alternative::of(longer), Alternative::of(later)] {
        lines.insert(random.below(lines.len() + 1), Alternative { has_span: false, ..rival });
    }
    grammar
}

/// Puts one of `letters` in the place of each token.
fn narrow(item: &mut Item, letters: &[char]) {
    let narrowed = |token: char| letters[token as usize % letters.len()];
    match item {
        Token(token) => *token = narrowed(*token),
        Rule(_) => {}
        Group(alternatives) => {
            alternatives.iter_mut().flatten().for_each(|inner| narrow(inner, letters));
        }
        Optional(inner) => narrow(inner, letters),
        List { element, separator, .. } => {
            narrow(element, letters);
            *separator = separator.map(narrowed);
        }
    }
}
