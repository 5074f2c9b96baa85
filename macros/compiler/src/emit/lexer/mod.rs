//! Writes the lexer: the tables of its automaton, keywords and layout, its scanners, and its readers.

mod branch;
mod reader;

use proc_macro2::TokenStream;
use quote::quote;

use super::data::{self, Pool, SetPool};
use super::{Emitter, local, number};
use crate::format::{UNREAD, keyword_head};
use crate::lexer::alphabet::Bytes;
use crate::lexer::brackets::{Brackets, Inside};
use crate::lexer::dfa::{START, State};
use crate::lexer::{Lexer, Match, unmistakable};
use crate::readers::Readers;
use crate::syntax::ast::LayoutRole;
use crate::token_set::{INVALID, TokenId, TokenSet};
use crate::util::collect::IntoVec;

impl Emitter<'_> {
    /// Must come after the parser has asked `readers` for all that it needs.
    pub(super) fn lexer(&self, readers: &mut Readers<'_>) -> TokenStream {
        let lexer = readers.lexer;
        // A scanner must not be called where its token cannot come.
        let any = (!(lexer.is_contextual && has_scanners(lexer))).then(|| readers.any());
        let functions = self.reader_functions(readers, any);
        let (automaton, keywords, scan) = (self.automaton(lexer), keywords(lexer), scan(lexer));
        let [text, at] = ["text", "at"].map(local);
        let lex = any.map(|any| {
            let reader = data::tokens(&self.reader_path(readers, any));
            quote! {
                #[inline(always)]
                fn lex(#text: &__foresee::str, #at: __foresee::usize) -> __foresee::Reading {
                    #reader(#text, #at)
                }
            }
        });
        let layout = self.layout(lexer);
        let getter = layout.as_ref().map(|_| {
            quote!(
                #[inline(always)]
                fn layout() -> __foresee::Layout {
                    __LAYOUT
                }
            )
        });
        let lex = self.lex_impl(&quote!(&__AUTOMATON), &quote!(#lex #getter));
        quote! {
            #layout
            const __KEYWORDS: __foresee::Keywords = #keywords;
            static __AUTOMATON: __foresee::Automaton = #automaton;
            #scan
            #functions
            #lex
        }
    }

    fn automaton(&self, lexer: &Lexer) -> TokenStream {
        let (catalog, alphabet) = (&self.analysed.catalog, &lexer.alphabet);
        let (mut moves, mut accepts, mut sets) =
            (Pool::default(), Pool::default(), SetPool::default());
        let hosts: TokenSet =
            lexer.tokens(lexer.patterns.iter().filter_map(|pattern| pattern.host));
        let states = data::slice(lexer.dfa.states.entries().map(|(id, state)| {
            let mut matches = lexer.matches(catalog, state);
            let sure = matches.iter().position(|found| found.unless.is_none());
            if !lexer.is_contextual
                && let Some(sure) = sure
            {
                // A message may say what a keyword would be if it were not one.
                let is_literal = lexer.patterns[matches[sure].pattern].literal.is_some();
                matches.truncate(sure + 1 + usize::from(is_literal));
            }
            let own = accepts.add(matches.into_iter().map(|found| {
                let classes = found.unless.iter().flat_map(|&set| &alphabet.members[set]);
                let unless = sets.add(&classes.map(|class| TokenId(class.0)).collect());
                format!("(Accept::{accept}, {unless})", accept = accept(lexer, found, &hosts))
            }));
            let runs = runs(state, alphabet.classes.len()).into_iter();
            let runs = moves.add(runs.map(|(class, target)| format!("({class}, {target})")));
            let goal = lexer.goal(id).0;
            format!("LexState {{ moves: {runs}, accepts: {own}, goal: {goal} }}")
        }));
        // Only a contextual grammar needs these.
        let (mut alive, mut words, mut tokens) = (Vec::new(), Vec::new(), TokenSet::default());
        if lexer.is_contextual {
            for state in lexer.dfa.states.iter() {
                alive.push(sets.add(&lexer.tokens(state.alive.clone())));
            }
            words = self.words(lexer);
            tokens = lexer.tokens(lexer.patterns.ids());
        }
        let [alive, words] = [alive, words].map(data::slice);
        let in_names = lexer.patterns.ids().filter(|&id| lexer.patterns[id].may_be_in_name);
        let in_names = sets.add(&lexer.tokens(in_names));
        let newline: TokenSet = catalog.layout_token(LayoutRole::Newline).into_iter().collect();
        let no_skip = catalog.no_skip();
        let hidden = [&lexer.free_text_tokens(), &no_skip, &newline, &TokenSet::of(INVALID)];
        let visible =
            sets.add(&hidden.into_iter().fold(tokens, |rest, hidden| rest.without(hidden)));
        let (no_skip, names) = (sets.add(&no_skip), sets.add(&lexer.names));
        let unmistakable = sets.add(&unmistakable::tokens(lexer, catalog));
        let classes = data::slice(
            alphabet.runs.iter().map(|(first, class)| format!("({first}, {})", class.0)),
        );
        let ascii = data::slice((0..128).map(|character| alphabet.class(character).0));
        let first = lexer.dfa.first.0;
        let (moves, accepts, sets) = (moves.finish(), accepts.finish(), sets.finish());
        data::expression(&format!(
            "Automaton {{
                classes: {classes},
                ascii: {ascii},
                states: {states},
                first: {first},
                moves: {moves},
                accepts: {accepts},
                alive: {alive},
                words: {words},
                unmistakable: {unmistakable},
                names: {names},
                in_names: {in_names},
                no_skip: {no_skip},
                visible: {visible},
                sets: {sets},
                keyword: __Lexer::keyword,
                scan: __scan
            }}"
        ))
    }

    /// For each token, whether it is a keyword or can spell one.
    fn words(&self, lexer: &Lexer) -> Vec<String> {
        let tokens = &self.analysed.catalog.tokens;
        let mut words = vec!["Word::No".to_string(); tokens.len()];
        for pattern in lexer.patterns.iter() {
            let host = pattern.host.and_then(|host| lexer.patterns[host].token);
            let (Some(keyword), Some(host)) = (pattern.token, host) else { continue };
            words[host.0] = "Word::Name".to_string();
            words[keyword.0] = match tokens[host].reserved.contains(keyword) {
                true => "Word::Reserved".to_string(),
                false => format!("Word::Soft({})", host.0),
            };
        }
        words
    }

    /// None if no skip has a name.
    pub(super) fn trivia(&self, lexer: &Lexer) -> Option<TokenStream> {
        let (mut skips, mut first_bytes): (_, Bytes) = (Vec::new(), 0);
        for (index, name) in self.source.trivia() {
            let id =
                lexer.patterns.ids().find(|&id| lexer.patterns[id].declaration == Some(index))?;
            let (pattern, name) = (id.0, &name.shown);
            skips.push(format!("NamedSkip {{ pattern: {pattern}, name: {name:?} }}"));
            for start in [START, lexer.dfa.first] {
                for &(class, target) in &lexer.dfa.states[start].moves {
                    if lexer.dfa.states[target].alive.contains(&id) {
                        first_bytes |= lexer.alphabet.classes[class].0;
                    }
                }
            }
        }
        if skips.is_empty() {
            return None;
        }
        let skips = data::slice(skips);
        Some(data::expression(&format!("Trivia {{ skips: {skips}, first_bytes: {first_bytes} }}")))
    }

    fn layout(&self, lexer: &Lexer) -> Option<TokenStream> {
        let catalog = &self.analysed.catalog;
        let newline = catalog.layout_token(LayoutRole::Newline)?.0;
        let [indent, dedent] = [LayoutRole::Indent, LayoutRole::Dedent]
            .map(|role| catalog.layout_token(role).map_or(UNREAD.into(), |token| token.0));
        let Brackets { openers, closers } = &lexer.brackets;
        let is_nested = openers.iter().any(|opener| opener.1 != Inside::Joined);
        let openers = data::slice(
            openers.iter().map(|(token, lines)| format!("({}, Inside::{lines:?})", token.0)),
        );
        let closers = data::slice(closers.iter().map(|token| token.0));
        let layout = data::expression(&format!(
            "Layout {{
                newline: {newline},
                indent: {indent},
                dedent: {dedent},
                openers: {openers},
                closers: {closers},
                is_nested: {is_nested}
            }}"
        ));
        Some(quote!(const __LAYOUT: __foresee::Layout = #layout;))
    }
}

pub(super) fn has_scanners(lexer: &Lexer) -> bool {
    lexer.patterns.iter().any(|pattern| pattern.scanner.is_some())
}

/// The variant of `Accept` for a match. The automaton of a contextual grammar holds its keywords, so it has
/// no `Word` to look up.
fn accept(lexer: &Lexer, found: Match, hosts: &TokenSet) -> String {
    let pattern = &lexer.patterns[found.pattern];
    match pattern.token {
        Some(token) if found.is_reserved => format!("Reserved({})", token.0),
        token if pattern.scanner.is_some() => {
            format!("Scan({}, {})", found.pattern.0, data::option(token.map(|token| token.0)))
        }
        None => format!("Skip({})", found.pattern.0),
        Some(token) if !lexer.is_contextual && hosts.contains(token) => {
            format!("Word({})", token.0)
        }
        Some(token) => format!("Token({})", token.0),
    }
}

fn ranges(mut bytes: Bytes) -> Vec<(u8, u8)> {
    let mut ranges = Vec::new();
    while bytes != 0 {
        let low = bytes.trailing_zeros();
        ranges.push((low as u8, (low + (bytes >> low).trailing_ones() - 1) as u8));
        bytes &= bytes.wrapping_add(1 << low);
    }
    ranges
}

fn pattern(bytes: Bytes) -> String {
    data::ranges(ranges(bytes), byte_literal)
}

fn byte_literal(byte: u8) -> String {
    format!("b'{}'", byte.escape_ascii())
}

pub(super) fn byte_string(bytes: impl IntoIterator<Item = u8>) -> String {
    let escaped: Vec<u8> = bytes.into_iter().flat_map(u8::escape_ascii).into_vec();
    format!("b\"{}\"", String::from_utf8_lossy(&escaped))
}

/// The moves of a state, as the first class and the target of each run of classes with one target. The
/// runtime takes target 0 for no move, since no move leads back to the start.
fn runs(state: &State, class_count: usize) -> Vec<(usize, usize)> {
    let mut runs = vec![(0, 0)];
    for &(class, target) in &state.moves {
        runs.pop_if(|last| last.0 == class.0);
        runs.push((class.0, target.0));
        if class.0 + 1 < class_count {
            runs.push((class.0 + 1, 0));
        }
    }
    runs.dedup_by_key(|run| run.1);
    runs
}

fn keywords(lexer: &Lexer) -> TokenStream {
    let table = &lexer.keywords;
    // The first entry stands for an empty slot.
    let words = [("", INVALID)]
        .into_iter()
        .chain(table.words.iter().map(|(word, token)| (word.as_str(), *token)));
    let words = data::slice(words.map(|(word, token)| {
        let (head, token) = (keyword_head(word.as_bytes()), token.0);
        format!("Keyword {{ head: {head:#x}, text: {word:?}.as_bytes(), token: {token} }}")
    }));
    let (multiplier, slots) = (table.multiplier, data::slice(&table.slots));
    let (ignore_case, is_simple) = (lexer.ignore_case, table.is_simple);
    data::expression(&format!(
        "Keywords {{
            multiplier: {multiplier:#x},
            slots: {slots},
            words: {words},
            ignore_case: {ignore_case},
            is_simple: {is_simple}
        }}"
    ))
}

/// The function `__scan`, which calls the scanner of a pattern.
fn scan(lexer: &Lexer) -> TokenStream {
    let [id, matched, rest, scanner] = ["id", "matched", "rest", "scanner"].map(local);
    let arms = lexer.patterns.iter().enumerate().filter_map(|(index, pattern)| {
        let (index, function) = (number(index), pattern.scanner.as_ref()?);
        Some(quote!(#index => #function,))
    });
    quote! {
        fn __scan(
            #id: __foresee::u16,
            #matched: &__foresee::str,
            #rest: &__foresee::str,
        ) -> __foresee::Option<__foresee::usize> {
            let #scanner: fn(&__foresee::str, &__foresee::str) -> __foresee::Option<_> = match #id {
                #(#arms)*
                _ => |_, _| __foresee::None,
            };
            #scanner(#matched, #rest)
        }
    }
}
