//! Longest match, by asking the regex crate about every prefix.

use std::ops::Range;

use regex::Regex;

use crate::random::tokens::TokenSet;

/// Each token's name and span, and the offset of the first text that is no token.
pub type Lexed = (Vec<(String, Range<usize>)>, Option<usize>);

/// The patterns, best first. Skipped text has no name.
pub struct Lexer(Vec<(Regex, Option<String>)>);

impl Lexer {
    pub fn new(set: &TokenSet) -> Self {
        let mut ranked: Vec<_> = set.patterns.iter().enumerate().collect();
        ranked.sort_by_key(|(_, pattern)| pattern.is_regex);
        let patterns = ranked.into_iter().map(|(index, pattern)| {
            let flags = if set.ignores_case && !pattern.is_regex { "i" } else { "" };
            let text =
                if pattern.is_regex { pattern.text.clone() } else { regex::escape(&pattern.text) };
            (format!("(?{flags}:{text})"), (!pattern.is_skipped).then(|| format!("T{index}")))
        });
        let all = patterns.chain((!set.keeps_whitespace).then(|| (r"\s".to_string(), None)));
        Self(all.map(|(text, name)| (Regex::new(&format!(r"\A{text}\z")).unwrap(), name)).collect())
    }

    pub fn lex(&self, text: &str) -> Lexed {
        let (mut tokens, mut at) = (Vec::new(), 0);
        while at < text.len() {
            let longest = (at + 1..=text.len()).rev().find_map(|end| {
                let prefix = text.get(at..end)?;
                Some((end, &self.0.iter().find(|pattern| pattern.0.is_match(prefix))?.1))
            });
            let Some((end, name)) = longest else { return (tokens, Some(at)) };
            tokens.extend(name.clone().map(|name| (name, at..end)));
            at = end;
        }
        (tokens, None)
    }
}

/// What one of foresee's lexers gives, in the same form.
pub fn collect<T, E>(
    tokens: impl Iterator<Item = (Result<T, E>, Range<usize>)>,
    name: impl Fn(T) -> &'static str,
) -> Lexed {
    let mut found = Vec::new();
    for (token, span) in tokens {
        let Ok(token) = token else { return (found, Some(span.start)) };
        found.push((name(token).to_string(), span));
    }
    (found, None)
}
