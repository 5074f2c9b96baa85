//! Searching and rewriting Rust tokens.

use std::fmt::Display;

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};

use crate::limits;
use crate::util::collect::IntoVec;

pub(crate) fn mentions(stream: &TokenStream, name: &dyn Display) -> bool {
    let name = name.to_string();
    any_token(stream, &|token| matches!(token, TokenTree::Ident(word) if *word == name))
}

/// Whether `test` holds for an identifier, punctuation or literal at any depth.
pub(crate) fn any_token(stream: &TokenStream, test: &dyn Fn(&TokenTree) -> bool) -> bool {
    let mut todo = vec![stream.clone()];
    while let Some(stream) = todo.pop() {
        for token in stream {
            match token {
                TokenTree::Group(group) => todo.push(group.stream()),
                token if test(&token) => return true,
                _ => {}
            }
        }
    }
    false
}

/// Applies `change` to the tokens of the stream and of each group in it, inner groups first. To limit the
/// recursion, groups that are nested deeper than any real code stay as they are.
pub(crate) fn rewrite(
    stream: TokenStream,
    change: &dyn Fn(Vec<TokenTree>) -> TokenStream,
) -> TokenStream {
    rewrite_within(stream, change, 2 * limits::TYPE_TOKENS)
}

fn rewrite_within(
    stream: TokenStream,
    change: &dyn Fn(Vec<TokenTree>) -> TokenStream,
    depth: usize,
) -> TokenStream {
    let inner = |token: TokenTree| match token {
        TokenTree::Group(group) if depth > 0 => {
            let mut copy =
                Group::new(group.delimiter(), rewrite_within(group.stream(), change, depth - 1));
            copy.set_span(group.span());
            copy.into()
        }
        other => other,
    };
    change(stream.into_iter().map(inner).into_vec())
}

/// A span at the same place that counts as macro-generated. Lints leave such code alone, and unlike
/// `#[allow]`, that works under `#![forbid]`.
pub(crate) fn unlinted(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// The name with an [`unlinted`] span. A name that is a keyword only in later editions keeps its span, and
/// with it the user's edition.
pub(crate) fn unlinted_name(name: &Ident) -> Ident {
    let mut name = name.clone();
    if !["async", "await", "gen", "try"].iter().any(|keyword| name == keyword) {
        name.set_span(unlinted(name.span()));
    }
    name
}

/// [`unlinted_name`] for each name. `$crate` and punctuation keep their spans, since a span decides which
/// crate is meant and which edition's rules apply.
pub(crate) fn unlinted_names(stream: TokenStream) -> TokenStream {
    let one = |token: TokenTree| match token {
        TokenTree::Ident(name) if name != "$crate" => unlinted_name(&name).into(),
        other => other,
    };
    rewrite(stream, &|tokens| tokens.into_iter().map(one).collect())
}

pub(crate) fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}
