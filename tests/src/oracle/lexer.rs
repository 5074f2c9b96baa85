//! Longest match, by asking the regex crate about every prefix.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::rc::Rc;

use regex::Regex;

use crate::random::tokens::{Pattern, TokenSet};

/// A token's name and span.
pub type Token = (char, Range<usize>);

/// The tokens, and the offset of the first text that is no token.
pub type Lexed = (Vec<Token>, Option<usize>);

pub struct Lexer<'a> {
    pub set: &'a TokenSet,
    /// For each pattern, its top-level alternatives. A literal has none.
    alternatives: Vec<Vec<Rc<Alternative>>>,
}

struct Alternative {
    /// The match that the regex crate prefers, as its first group.
    preferred: Regex,
    /// Tells whether all of a text matches. None if the alternative holds a lazy repetition.
    whole: Option<Regex>,
    /// Matches the text that may not follow.
    forbidden: Option<Regex>,
}

impl<'a> Lexer<'a> {
    pub fn new(set: &'a TokenSet) -> Self {
        let compile = |pattern: &Pattern| {
            let mut text = pattern.text.clone();
            for (index, fragment) in set.fragments.iter().enumerate().rev() {
                text = text.replace(&format!("(?&F{index})"), &format!("(?:{fragment})"));
            }
            if pattern.is_regex { alternatives(&text) } else { Vec::new() }
        };
        Self { set, alternatives: set.patterns.iter().map(compile).collect() }
    }

    /// Reads with every token, as a grammar without `#![contextual]` does.
    pub fn lex(&self, text: &str) -> Lexed {
        let (mut tokens, mut at) = (Vec::new(), 0);
        while at < text.len() {
            let Some((name, length)) = self.first(&text[at..], &BTreeSet::new()) else {
                return (tokens, Some(at));
            };
            tokens.extend(name.map(|name| (name, at..at + length)));
            at += length;
        }
        (tokens, None)
    }

    /// The name and length of the token that `text` starts with. Skipped text has no name.
    pub fn first(&self, text: &str, expected: &BTreeSet<char>) -> Option<(Option<char>, usize)> {
        let skips = self.skips(expected);
        let mut matches = Vec::new();
        for (pattern, alternatives) in self.set.patterns.iter().zip(&self.alternatives) {
            let can_come = |name| !self.set.is_contextual || expected.contains(&name);
            if pattern.name.map_or(skips, can_come)
                && let Some(length) = self.length(pattern, alternatives, text)
            {
                matches.push(((length, !pattern.is_regex, pattern.priority), pattern.name));
            }
        }
        matches.sort();
        let Some((rank, name)) = matches.pop() else {
            let blank = text.chars().next().filter(|c| c.is_whitespace());
            return blank
                .filter(|_| skips && !self.set.keeps_whitespace)
                .map(|c| (None, c.len_utf8()));
        };
        let is_tied = matches.last().is_some_and(|other| other.0 == rank && other.1 != name);
        assert!(!is_tied, "two tokens tie on {text:?}, so this should not compile: {:?}", self.set);
        Some((name, rank.0))
    }

    /// Whether anything is skipped where these tokens can come.
    pub fn skips(&self, expected: &BTreeSet<char>) -> bool {
        let unskipped = self.set.patterns.iter().filter(|pattern| pattern.no_skip);
        unskipped.filter_map(|pattern| pattern.name).all(|name| !expected.contains(&name))
    }

    fn length(&self, pattern: &Pattern, regex: &[Rc<Alternative>], text: &str) -> Option<usize> {
        let spells = |text: &str, word: &str| {
            text == word || (self.set.ignores_case && text.to_lowercase() == word.to_lowercase())
        };
        if pattern.is_regex {
            let length = regex.iter().filter_map(|alternative| alternative.length(text)).max()?;
            let is_reserved = self.set.reserved.as_ref().is_some_and(|(name, words)| {
                pattern.name == Some(*name)
                    && words.iter().any(|word| spells(&text[..length], word))
            });
            return (!(self.set.is_contextual && is_reserved)).then_some(length);
        }
        let (start, rest) = text.split_at_checked(pattern.text.len())?;
        let is_read = spells(start, &pattern.text)
            && !(self.set.is_contextual && self.splits_a_name(&pattern.text, rest));
        is_read.then_some(start.len())
    }

    /// Whether a regex token goes on from the word that ends a literal into the text after it.
    fn splits_a_name(&self, literal: &str, rest: &str) -> bool {
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        let word = &literal[literal.trim_end_matches(is_letter).len()..];
        let Some(next) = rest.chars().next().filter(|_| !word.is_empty()) else { return false };
        let tokens = self.set.patterns.iter().zip(&self.alternatives);
        let tokens: Vec<_> = tokens.filter(|(pattern, _)| pattern.name.is_some()).collect();
        let matches = |regex: &[Rc<Alternative>], text: &str| {
            regex.iter().any(|one| one.whole.as_ref().is_some_and(|whole| whole.is_match(text)))
        };
        let is_known = |word: &&str| tokens.iter().any(|(_, regex)| matches(regex, word));
        let word = [literal, word].into_iter().find(is_known).unwrap_or(word);
        tokens.iter().any(|(pattern, regex)| {
            let is_name =
                !pattern.no_skip && matches(regex, word) && !matches(regex, &format!("{word} "));
            let whole = format!("{literal}{rest}");
            let mut lengths = regex.iter().filter_map(|one| one.length(&whole));
            matches(regex, &format!("{word}{next}")) && (is_name || is_letter(next))
                || is_name && lengths.any(|length| length > literal.len())
        })
    }
}

impl Alternative {
    fn new(flags: &str, text: &str) -> Self {
        let regex = |text: String| Regex::new(&format!(r"{flags}\A{text}")).unwrap();
        let (body, class) = match text.split_once("(?!") {
            Some((body, class)) => (body, class.strip_suffix(')')),
            None => (text, None),
        };
        let is_lazy = ["*?", "+?", "??", "}?"].iter().any(|mark| body.contains(mark));
        let after = class.map_or(String::new(), |class| format!(r"(?:[^{class}]|\z)"));
        Self {
            preferred: regex(format!("({body}){after}")),
            whole: (!is_lazy).then(|| regex(format!(r"(?:{body})\z"))),
            forbidden: class.map(|class| regex(class.into())),
        }
    }

    fn length(&self, text: &str) -> Option<usize> {
        if !self.preferred.is_match(text) {
            return None;
        }
        let Some(whole) = &self.whole else { return Some(self.preferred.captures(text)?[1].len()) };
        (1..=text.len()).rev().find(|&end| {
            text.split_at_checked(end).is_some_and(|(start, rest)| {
                whole.is_match(start)
                    && !self.forbidden.as_ref().is_some_and(|class| class.is_match(rest))
            })
        })
    }
}

/// In the regexes of these tests, every parenthesis and bar is an operator.
fn alternatives(regex: &str) -> Vec<Rc<Alternative>> {
    // Thousands of grammars share a few regexes, which are slow to compile.
    thread_local!(static KNOWN: RefCell<HashMap<String, Vec<Rc<Alternative>>>> = RefCell::default());
    let compile = || {
        let (flags, body) = regex.split_at(if regex.starts_with("(?i)") { 4 } else { 0 });
        let mut depth = 0;
        let parts = body.split(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == '|' && depth == 0
        });
        parts.map(|part| Rc::new(Alternative::new(flags, part))).collect()
    };
    KNOWN.with_borrow_mut(|known| known.entry(regex.into()).or_insert_with(compile).clone())
}

/// What one of foresee's lexers gives, in the same form.
pub fn collect<T, E>(
    tokens: impl Iterator<Item = (Result<T, E>, Range<usize>)>,
    name: impl Fn(T) -> &'static str,
) -> Lexed {
    let mut found = Vec::new();
    for (token, span) in tokens {
        let Ok(token) = token else { return (found, Some(span.start)) };
        // A reserved word that no rule has is named by its text.
        found.push((name(token).parse().unwrap_or('?'), span));
    }
    (found, None)
}
