//! How rules and tokens are named in Rust.

use crate::catalog::Catalog;
use crate::syntax::ast::{Source, Subject};
use crate::token_set::RESERVED;
use crate::util::collect::IntoVec;
use crate::util::words::FreshNames;

/// The name of the enum variant for each rule declaration.
pub(crate) fn rule_variants(source: &Source) -> Vec<String> {
    distinct(&mut source.rules.iter().map(|rule| camel_case(&rule.name.key)))
}

/// The name of the enum variant for each of the user's tokens, and then for each named skip.
pub(crate) fn token_variants(source: &Source, catalog: &Catalog) -> Vec<String> {
    let tokens = catalog.plain_tokens().iter().skip(RESERVED).map(|token| {
        match (token.declaration.map(|index| &source.tokens[index].subject), &token.literal) {
            (Some(Subject::Named(name)), _) => camel_case(&name.key),
            (_, Some(literal)) => spell(literal),
            _ => "Unknown".to_string(),
        }
    });
    distinct(&mut tokens.chain(source.trivia().into_iter().map(|(_, name)| camel_case(&name.key))))
}

/// Numbers the names that repeat. `Self` counts as taken, since it is a keyword.
fn distinct(names: &mut dyn Iterator<Item = String>) -> Vec<String> {
    let mut fresh = FreshNames::new(["Self".to_string()]);
    names.map(|name| fresh.take(&name)).into_vec()
}

/// `NUMBER`, `IdList` and `SQLName` become `number`, `id_list` and `sql_name`.
pub(crate) fn snake_case(name: &str) -> String {
    let letters = name.chars().into_vec();
    let mut snake = String::new();
    for (index, letter) in letters.iter().enumerate() {
        if index > 0 && letter.is_ascii_uppercase() {
            let before = letters[index - 1];
            let starts_word = letters.get(index + 1).is_some_and(char::is_ascii_lowercase);
            if before.is_ascii_lowercase() || before != '_' && starts_word {
                snake.push('_');
            }
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

/// `NUMBER` and `id_list` become `Number` and `IdList`.
fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split('_') {
        let is_upper_case = !word.contains(|c: char| c.is_ascii_lowercase());
        for (index, c) in word.chars().enumerate() {
            camel.push(if index == 0 {
                c.to_ascii_uppercase()
            } else if is_upper_case {
                c.to_ascii_lowercase()
            } else {
                c
            });
        }
    }
    if camel.starts_with(unicode_ident::is_xid_start) { camel } else { format!("N{camel}") }
}

/// `"if"` and `"<="` become `If` and `LessEquals`.
fn spell(literal: &str) -> String {
    const SYMBOLS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ \n\r\t";
    const WORDS: &str = "Bang Quote Hash Dollar Percent Ampersand Apostrophe OpenParen CloseParen \
                         Star Plus Comma Minus Dot Slash Colon Semicolon Less Equals Greater \
                         Question At OpenBracket Backslash CloseBracket Caret Underscore Backtick \
                         OpenBrace Bar CloseBrace Tilde Space Newline Return Tab";
    let has_letters = literal.contains(|c: char| c.is_ascii_alphabetic());
    let mut words = String::new();
    for c in literal.chars().take(40) {
        match SYMBOLS.find(c).and_then(|index| WORDS.split(' ').nth(index)) {
            _ if c.is_ascii_alphanumeric() || (has_letters && c == '_') => words.push(c),
            Some(word) => words += &format!("_{word}_"),
            None => words += &format!("_U{:04x}_", u32::from(c)),
        }
    }
    camel_case(&words)
}
