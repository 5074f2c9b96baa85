//! The lexer's automaton, keywords and scanners.

mod code;
mod flow;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::data::{self, Pool};
use super::{Emitter, local};
use crate::lexer::dfa::State;
use crate::lexer::{Accept, Lexer, keywords};
use crate::token_set::INVALID;

impl Emitter<'_> {
    pub(super) fn lexer(&self, lexer: &Lexer) -> TokenStream {
        let mut moves = Pool::default();
        let states = data::slice(lexer.dfa.states.entries().map(|(id, state)| {
            let accept = match lexer.accepts[id] {
                Accept::No => "No".to_string(),
                Accept::Skip => "Skip".to_string(),
                Accept::Token(token) => format!("Token({})", token.0),
                Accept::Word(token) => format!("Word({})", token.0),
                Accept::Scan(pattern) => format!(
                    "Scan({pattern},{})",
                    data::option(lexer.patterns[pattern].token.map(|token| token.0))
                ),
            };
            let own = moves.add(
                runs(state, lexer.dfa.class_count)
                    .into_iter()
                    .map(|(class, target)| format!("({class},{target})")),
            );
            format!(
                "LexState{{moves:{own},accept:Accept::{accept},goal:{}}}",
                lexer.goal(id).unwrap_or(INVALID).0
            )
        }));
        let classes = data::slice(
            lexer.dfa.runs.iter().map(|(first, class)| format!("({first},{})", class.0)),
        );
        let automaton = data::expression(&format!(
            "Automaton{{classes:{classes},states:{states},first:{},moves:{},keywords:__KEYWORDS,\
             scan:__scan}}",
            lexer.dfa.first.0,
            moves.finish()
        ));
        let (keywords, scan) = (keywords(lexer), scan(lexer));
        let lex = self.lex_impl(lexer.overshoots(), &code::body(lexer), &quote!(&__AUTOMATON));
        quote! {
            const __KEYWORDS: __foresee::Keywords = #keywords;
            static __AUTOMATON: __foresee::Automaton = #automaton;
            #scan
            #[allow(
                unused_mut, unused_labels, unreachable_code, unreachable_patterns, clippy::all,
                clippy::pedantic,
            )]
            #lex
        }
    }
}

/// The first class of each run with one target. Target 0 is none.
fn runs(state: &State, class_count: usize) -> Vec<(usize, usize)> {
    let mut runs = vec![(0, 0)];
    for &(class, target) in &state.moves {
        runs.pop_if(|last| last.0 == class.0);
        runs.push((class.0, target.0));
        runs.extend((class.0 + 1 < class_count).then_some((class.0 + 1, 0)));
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
        format!(
            "Keyword{{head:{:#x},text:{word:?}.as_bytes(),token:{}}}",
            keywords::head(word),
            token.0
        )
    }));
    let (multiplier, slots, ignore_case) =
        (table.multiplier, data::slice(&table.slots), lexer.ignore_case);
    data::expression(&format!(
        "Keywords{{multiplier:{multiplier:#x},slots:{slots},words:{words},ignore_case:\
         {ignore_case}}}"
    ))
}

fn scan(lexer: &Lexer) -> TokenStream {
    let [id, matched, rest, scanner] = ["id", "matched", "rest", "scanner"].map(local);
    let arms = lexer.patterns.iter().enumerate().filter_map(|(index, pattern)| {
        let (index, function) = (Literal::usize_unsuffixed(index), pattern.scanner.as_ref()?);
        Some(quote!(#index => #function,))
    });
    quote! {
        #[allow(clippy::match_single_binding, clippy::match_same_arms)]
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
