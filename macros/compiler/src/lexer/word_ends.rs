//! In a contextual grammar, a keyword is not read at the start of a longer name, even where no name can come:
//! `iffy` does not start with `if`. The grammar's own regexes decide what a name is. This file gives each
//! keyword a `(?!…)` of the characters that would make it one.

use super::alphabet::{Alphabet, ClassId};
use super::dfa::{Dfa, START, StateId};
use super::patterns::{PatternId, Patterns};
use super::regex::{Ranges, characters};
use crate::catalog::Catalog;
use crate::token_set::TokenSet;
use crate::util::collect::IntoVec;
use crate::util::map::Map;

struct Names<'a> {
    regexes: &'a Dfa,
    alphabet: &'a Alphabet,
    patterns: &'a Patterns,
    catalog: &'a Catalog,
    /// The characters of `\w`.
    word: Ranges,
}

/// What can follow a keyword's text inside a longer token.
#[derive(Clone, Default)]
struct End {
    /// The characters that make the text a longer token at once.
    forbidden: Ranges,
    /// The names that the text may still become after some other character, as `a` becomes `a-b` after `-`.
    later: TokenSet,
}

/// Sets, for each literal that ends in a word character, which characters must not follow it. Returns the
/// names that one character cannot rule out, and that the runtime must therefore try to match.
pub(super) fn add(
    patterns: &mut Patterns,
    regexes: &Dfa,
    alphabet: &Alphabet,
    catalog: &Catalog,
) -> TokenSet {
    let word = regex_syntax::parse(r"\w").ok().and_then(|hir| characters(&hir)).unwrap_or_default();
    let names = Names { regexes, alphabet, patterns, catalog, word };
    let (mut known, mut ends) = (Map::default(), Vec::new());
    for (id, pattern) in patterns.entries() {
        let Some(text) = pattern.literal.as_deref() else { continue };
        // In `@if`, the word is `if`.
        let start = text.trim_end_matches(regex_syntax::is_word_character).len();
        if start < text.len()
            && let Some(state) =
                names.state_after(text).or_else(|| names.state_after(&text[start..]))
        {
            ends.push((id, known.get_or(state, |&state| names.end(state)).clone()));
        }
    }
    let mut all = TokenSet::default();
    for (id, End { forbidden, later }) in ends {
        patterns[id].branches.iter_mut().for_each(|branch| branch.unless.clone_from(&forbidden));
        patterns[id].may_be_in_name = !later.is_empty();
        all.add(&later);
    }
    all
}

impl Names<'_> {
    /// The state of the regexes after `word`: as written, or else in lower case, or else in upper case.
    fn state_after(&self, word: &str) -> Option<StateId> {
        [word.to_string(), word.to_lowercase(), word.to_uppercase()]
            .into_iter()
            .find_map(|word| word.chars().try_fold(START, |state, c| self.step(state, c)))
    }

    fn step(&self, state: StateId, character: char) -> Option<StateId> {
        self.regexes.states[state].step(self.alphabet.class(character.into()))
    }

    fn end(&self, state: StateId) -> End {
        let states = &self.regexes.states;
        let goes_on = |pattern: PatternId, c| {
            self.step(state, c).is_some_and(|next| states[next].alive.contains(&pattern))
        };
        // Free text would swallow whatever follows a keyword, so only its word characters count.
        let is_name = |&pattern: &PatternId| {
            self.patterns[pattern].token.is_some_and(|token| !self.catalog.tokens[token].is_no_skip)
                && states[state].accepted.iter().any(|accepted| accepted.0 == pattern)
                && !(goes_on(pattern, ' ') || goes_on(pattern, '(') && goes_on(pattern, ')'))
        };
        let mut end = End::default();
        let (mut whole, mut words) = (Vec::new(), Vec::new());
        for &(class, next) in &states[state].moves {
            let accepted = states[next].accepted.iter().map(|accepted| accepted.0).into_vec();
            if accepted.iter().any(is_name) {
                whole.push(class);
                continue;
            }
            if accepted.iter().any(|&pattern| self.patterns[pattern].token.is_some()) {
                words.push(class);
            }
            let later = states[next].alive.iter().filter(|pattern| is_name(pattern));
            end.later.add(&later.filter_map(|&pattern| self.patterns[pattern].token).collect());
        }
        end.forbidden = self.characters(&whole, &words);
        end
    }

    /// All characters of the classes in `whole`, and the word characters of those in `words`.
    fn characters(&self, whole: &[ClassId], words: &[ClassId]) -> Ranges {
        let (runs, mut ranges) = (&self.alphabet.runs, Ranges::new());
        let mut add = |first: u32, last: u32| match ranges.last_mut() {
            Some(range) if range.1 + 1 == first => range.1 = last,
            _ => ranges.push((first, last)),
        };
        for (index, (first, class)) in runs.iter().enumerate() {
            let last = runs.get(index + 1).map_or(char::MAX.into(), |next| next.0 - 1);
            if whole.contains(class) {
                add(*first, last);
            } else if words.contains(class) {
                let later = &self.word[self.word.partition_point(|range| range.1 < *first)..];
                for range in later.iter().take_while(|range| range.0 <= last) {
                    add(range.0.max(*first), range.1.min(last));
                }
            }
        }
        ranges
    }
}
