//! Writing constant data. Tables are built as text and handed to rustc's lexer in one piece, since
//! making tens of thousands of tokens one by one is slow in an unoptimised macro.

use std::fmt::{Display, Write};

use proc_macro2::TokenStream;
use quote::quote;

use crate::format::UNREAD;
use crate::token_set::TokenSet;
use crate::util::collect::{IntoVec, PushAll};
use crate::util::map::Map;

pub(super) fn tokens(text: &str) -> TokenStream {
    // proc-macro2 would first lex the text itself, unoptimised, and only then pass it on.
    let tokens: Option<TokenStream> = if proc_macro::is_available() {
        text.parse::<proc_macro::TokenStream>().ok().map(Into::into)
    } else {
        text.parse().ok()
    };
    tokens.unwrap_or_else(|| {
        quote!(compile_error!("foresee wrote code that is not Rust; please report this"))
    })
}

/// A block in which the runtime's hidden names are in scope.
pub(super) fn expression(text: &str) -> TokenStream {
    let tokens = tokens(text);
    quote!({ use __foresee::*; #tokens })
}

/// A pattern for the numbers of some tokens. For an empty set, it is a number that no token has.
pub(super) fn pattern(tokens: &TokenSet) -> String {
    if tokens.is_empty() {
        UNREAD.to_string()
    } else {
        ranges(tokens.ranges(), |token| token.to_string())
    }
}

/// `a | b..=c`, for some inclusive ranges.
pub(super) fn ranges<T: PartialEq>(ranges: Vec<(T, T)>, literal: fn(T) -> String) -> String {
    let range = |(first, last): (T, T)| match first == last {
        true => literal(first),
        false => format!("{}..={}", literal(first), literal(last)),
    };
    ranges.into_iter().map(range).into_vec().join(" | ")
}

/// `&[a, b, c, ]`
pub(super) fn slice<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let mut text = String::from("&[");
    for item in items {
        let _ = write!(text, "{item}, ");
    }
    text + "]"
}

pub(super) fn option(value: Option<impl Display>) -> String {
    value.map_or("None".to_string(), |value| format!("Some({value})"))
}

/// One array in which many short lists lie end to end.
#[derive(Default)]
pub(super) struct Pool(Vec<String>);

impl Pool {
    /// Adds a list, and gives the `Slice` that finds it.
    pub(super) fn add(&mut self, items: impl IntoIterator<Item = String>) -> String {
        let start = self.0.len();
        self.0.push_all(items);
        let end = self.0.len();
        format!("Slice({start}, {end})")
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn finish(&self) -> String {
        slice(&self.0)
    }
}

/// Bit sets without the empty words at their ends, each stored once.
#[derive(Default)]
pub(super) struct SetPool {
    words: Vec<u64>,
    known: Map<TokenSet, String>,
}

impl SetPool {
    /// Adds a set unless it is there already, and gives the `Set` that finds it.
    pub(super) fn add(&mut self, set: &TokenSet) -> String {
        if let Some(known) = self.known.get(set) {
            return known.clone();
        }
        let empty = set.words().iter().take_while(|&&word| word == 0).count();
        let (start, length) = (self.words.len(), set.words().len() - empty);
        let text = format!("Set({start}, {empty}, {length})");
        self.words.extend(&set.words()[empty..]);
        self.known.insert(set.clone(), text.clone());
        text
    }

    pub(super) fn finish(&self) -> String {
        slice(&self.words)
    }
}
