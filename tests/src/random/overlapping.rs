//! Random grammars in which one text can be several tokens.

use super::grammar::{Grammar, TOKENS};
use super::tokens::{Pattern, TokenSet};
use super::{Random, places};

#[derive(Clone, Copy, PartialEq)]
pub enum Lexing {
    Plain,
    Contextual,
}

/// A regex, and some texts that it matches.
type Regex = (&'static str, &'static [&'static str]);

/// Literals and regexes that compete for the same text.
pub struct Family(&'static [&'static str], &'static [Regex]);

pub const WORDS: Family = Family(
    &["if", "in", "i", "int", "é", "if="],
    &[
        ("[a-z]+", &["if", "in", "x", "ifx", "integers"]),
        ("[a-zA-Zé_][a-z0-9é_]*", &["i", "int", "é", "If", "in_1", "abcdefghijklmnopqr"]),
        ("[a-z]", &["i", "f", "n"]),
        ("[a-z]+(?![a-z=])", &["if", "in", "nt"]),
    ],
);
pub const NUMBERS: Family = Family(
    &["1", ".", "..", "-", "-1"],
    &[
        ("[0-9]+", &["1", "10", "11"]),
        ("-?(?&F0)(\\.(?&F0))?", &["1", "-1", "1.0", "-11.1"]),
        ("[0-9a-f]+", &["1f", "f", "1"]),
        ("(?&F0)(?![0-9a-z.])|\\.(?&F0)", &["1", ".1", "10"]),
    ],
);
pub const ANGLES: Family = Family(
    &[">", ">>", ">=", ">>=", "=", "==", "<", "->"],
    &[(">+", &[">", ">>", ">>>"]), ("<.*?>|<<", &["<>", "<i>", "<<", "<= 1>"])],
);
const TEXTS: Family = Family(
    &["/", "/=", "{", "{{", "\n", " "],
    &[
        ("/[^/\\n]+/", &["/i/", "/ 1 /", "/=/"]),
        ("[^{>]+", &["if", " i ", "1 // i", "\n", "é = a long stretch of text"]),
        ("/(?![/*=])", &["/"]),
        ("[ \\n]+", &[" ", "\n", " \n"]),
    ],
);
const SKIPS: [Regex; 4] = [
    ("//[^\\n]*", &["//\n", "// if\n"]),
    ("(?s)/\\*.*?\\*/", &["/**/", "/* >\n*/"]),
    ("--+", &["--", "---"]),
    ("_(?![a-z])| +", &["_", "  "]),
];

pub fn grammar(seed: u64, lexing: Lexing) -> Grammar {
    let random = &mut Random::new(seed);
    let families = match random.below(4) {
        0 => vec![WORDS],
        _ => random.draw(vec![WORDS, NUMBERS, ANGLES, TEXTS], 2),
    };
    let mut tokens = tokens(random, &families, lexing);
    let count = random.pick(&[0, 0, 1, 2]);
    for (text, samples) in random.draw(SKIPS.into(), count) {
        tokens.patterns.push(Pattern { priority: 1, ..Pattern::regex(None, text, samples) });
    }
    if lexing == Lexing::Contextual && random.one_in(2) {
        tokens.patterns[..TOKENS.len()].iter_mut().for_each(|one| one.no_skip = random.one_in(4));
    }
    tokens.keeps_whitespace = random.one_in(8);
    places::grammar(random, tokens)
}

/// Draws the tokens `a` to `f` from the families.
pub fn tokens(random: &mut Random, families: &[Family], lexing: Lexing) -> TokenSet {
    let is_contextual = lexing == Lexing::Contextual;
    let count = 1 + random.below(if is_contextual { 4 } else { 2 });
    let mut names = random.draw(TOKENS.into(), TOKENS.len()).into_iter();
    let mut patterns = Vec::new();
    let regexes = families.iter().flat_map(|family| family.1).collect();
    for (index, (text, samples)) in random.draw(regexes, count).into_iter().enumerate() {
        // Under `#![contextual]`, those that never meet need no rank.
        let priority = if is_contextual && random.one_in(2) { 0 } else { 2 + index };
        patterns.push(Pattern { priority, ..Pattern::regex(names.next(), text, samples) });
    }
    let literals = families.iter().flat_map(|family| family.0).collect();
    let literals = random.draw(literals, names.len());
    patterns.extend(names.zip(literals).map(|(name, &text)| Pattern::literal(name, text)));

    let mut set = TokenSet { is_contextual, ignores_case: random.one_in(8), ..Default::default() };
    if patterns.iter().any(|pattern| pattern.text.contains("(?&")) {
        set.fragments.push("[0-9]+".into());
    }
    let Pattern { name: Some(name), samples, .. } = patterns[0] else { unreachable!() };
    let is_word = |text: &str| text.chars().all(char::is_alphanumeric);
    let mut keywords: Vec<&Pattern> =
        patterns.iter().filter(|pattern| samples.contains(&&*pattern.text)).collect();
    keywords.retain(|keyword| is_word(&keyword.text));
    if random.one_in(3) {
        set.soft = keywords.pop().and_then(|keyword| Some((name, keyword.name?)));
    }
    let mut words: Vec<String> = keywords.iter().map(|keyword| keyword.text.clone()).collect();
    // A word can be reserved although no rule has it.
    if is_contextual
        && is_word(samples[0])
        && patterns.iter().all(|pattern| pattern.text != samples[0])
    {
        words.push(samples[0].into());
    }
    set.reserved = Some((name, words)).filter(|(_, words)| !words.is_empty() && random.one_in(2));
    TokenSet { patterns, ..set }
}
