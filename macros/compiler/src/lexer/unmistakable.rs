//! The tokens of a contextual grammar whose text can be read in no other way. Where one is the longest
//! match, the parser need not work out which tokens can come.

use super::alphabet::ClassId;
use super::dfa::{START, StateId};
use super::{Lexer, Match};
use crate::catalog::Catalog;
use crate::token_set::{END, TokenId, TokenSet};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::map::Set;
use crate::util::sort::SortedSet;

pub(crate) fn tokens(lexer: &Lexer, catalog: &Catalog) -> TokenSet {
    let mut tokens = TokenSet::default();
    // With a `no_skip` token, even what is skipped depends on which tokens can come.
    if !lexer.is_contextual || !catalog.no_skip().is_empty() {
        return tokens;
    }
    tokens.insert(END);
    for (id, token) in catalog.tokens.entries() {
        if let Some(text) = &token.literal
            && text.is_ascii()
            && stands_alone(lexer, catalog, id, text)
        {
            tokens.insert(id);
        }
    }
    for name in lexer.tokens(lexer.patterns.iter().filter_map(|pattern| pattern.host)).tokens() {
        if words_stand_alone(lexer, catalog, name) {
            tokens.insert(name);
        }
    }
    tokens
}

/// Like [`stands_alone`], for every text of ASCII letters, digits and `_` that is the token `name` and no
/// keyword.
fn words_stand_alone(lexer: &Lexer, catalog: &Catalog, name: TokenId) -> bool {
    let bytes = (0..128u8).filter(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
    let classes: SortedSet<ClassId> = bytes.map(|byte| lexer.alphabet.class(byte.into())).collect();
    // Each state, with whether another token has matched on the way to it.
    let (mut todo, mut seen) = (vec![(START, false), (lexer.dfa.first, false)], Set::default());
    while let Some((id, has_other)) = todo.pop() {
        if !seen.insert((id, has_other)) {
            continue;
        }
        let state = &lexer.dfa.states[id];
        let (own, others): (Vec<Match>, Vec<Match>) = lexer
            .matches(catalog, state)
            .into_iter()
            .partition(|found| lexer.patterns[found.pattern].token == Some(name));
        let is_keyword = others.iter().any(|other| lexer.patterns[other.pattern].literal.is_some());
        if !own.is_empty() && !is_keyword && (has_other || !others.is_empty()) {
            return false;
        }
        for &class in classes.iter() {
            let matches_here =
                others.iter().any(|other| !lexer.alphabet.holds(other.unless, class));
            todo.push_all(state.step(class).map(|next| (next, has_other || matches_here)));
        }
    }
    true
}

/// Whether no other token and no skip matches `text`, the literal of `token`, or a prefix of it.
fn stands_alone(lexer: &Lexer, catalog: &Catalog, token: TokenId, text: &str) -> bool {
    let (dfa, alphabet) = (&lexer.dfa, &lexer.alphabet);
    let is_other = |found: &Match| {
        lexer.patterns[found.pattern]
            .token
            .is_none_or(|other| other != token && !catalog.tokens[other].reserved.contains(token))
    };
    let mut states: SortedSet<StateId> = [START, dfa.first].into_iter().collect();
    for byte in text.bytes() {
        let cases = if lexer.ignore_case {
            [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()]
        } else {
            [byte; 2]
        };
        let mut next = Vec::new();
        for &state in states.iter() {
            let others =
                lexer.matches(catalog, &dfa.states[state]).into_iter().filter(is_other).into_vec();
            for class in cases.map(|byte| alphabet.class(byte.into())) {
                if others.iter().any(|other| !alphabet.holds(other.unless, class)) {
                    return false;
                }
                next.push_all(dfa.states[state].step(class));
            }
        }
        states = next.into_iter().collect();
    }
    !states.iter().any(|&state| lexer.matches(catalog, &dfa.states[state]).iter().any(is_other))
}
