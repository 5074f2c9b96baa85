//! Telling `extern` tokens apart. That is done by reference, so a guard sees references too.

use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

use super::{Emitter, local, types};
use crate::syntax::ast::Definition;
use crate::token_set::INVALID;
use crate::util::lean::Lean;
use crate::util::tokens::{any_token, is_punct, mentions, rewrite, unlinted_names};

impl Emitter<'_> {
    pub(super) fn external_impl(&self, body: &TokenStream) -> TokenStream {
        let (name, ty, token) = (&self.name, self.payload(), local("token"));
        let (generics, bounds) =
            types::generics(self.header, &|parameter| mentions(&ty, parameter));
        quote! {
            #[doc(hidden)]
            impl<#generics> __foresee::External<#ty> for #name #bounds {
                #[inline]
                fn classify(#token: &#ty) -> __foresee::u16 { #body }
            }
        }
    }

    /// The number of the token that the local `token` refers to.
    pub(super) fn classification(&self) -> TokenStream {
        let arms = self.analysed.catalog.tokens.entries().filter_map(|(id, token)| {
            let Definition::External { pattern, guard, .. } = self.source.tokens[token.declaration?].definition.as_ref()? else {
                return None;
            };
            let pattern = rewrite(pattern.clone(), &|tokens| {
                tokens.into_iter().filter(|token| !matches!(token, TokenTree::Ident(word) if word == "mut" || word == "ref")).collect()
            });
            let guard = rewrite(guard.clone(), &|tokens| with_values(&tokens, &bindings(&pattern)));
            let (arm, id) = (by_reference(pattern.clone()), Literal::usize_unsuffixed(id.0));
            // A binding may only be there for the token's action.
            Some(unlinted_names(quote!(#arm #guard => #id,)))
        });
        let (token, invalid) = (local("token"), Literal::usize_unsuffixed(INVALID.0));
        quote!(match #token { #(#arms)* _ => #invalid })
    }
}

/// Rust looks through a reference for most patterns, but not for a constant or a string.
fn by_reference(pattern: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = pattern.clone().into_iter().into_vec();
    let binds_whole = is_punct(tokens.get(1), '@');
    let is_opaque = is_punct(tokens.first(), '&') || has_macro_call(&pattern);
    match bindings(&pattern).len() {
        0 if !is_opaque => quote!(&(#pattern)),
        1 if !is_opaque && binds_whole => quote!(&(ref #pattern)),
        _ => pattern,
    }
}

fn has_macro_call(pattern: &TokenStream) -> bool {
    any_token(pattern, &|token| is_punct(Some(token), '!'))
}

/// The names in a pattern that are written as variables are, and are no part of a path or a field's name.
fn bindings(pattern: &TokenStream) -> Vec<String> {
    let (mut todo, mut names) = (vec![pattern.clone()], Vec::new());
    while let Some(stream) = todo.pop() {
        let tokens: Vec<TokenTree> = stream.into_iter().into_vec();
        for (index, token) in tokens.iter().enumerate() {
            let next = tokens.get(index + 1);
            let is_in_path = is_punct(next, ':')
                || matches!(next, Some(TokenTree::Group(_)))
                || (index > 1
                    && tokens[index - 2..index].iter().all(|token| is_punct(Some(token), ':')));
            match token {
                TokenTree::Group(group) => todo.push(group.stream()),
                TokenTree::Ident(word) if !is_in_path => names.push(word.to_string()),
                _ => {}
            }
        }
    }
    names.retain(|name| {
        !name.starts_with(char::is_uppercase) && !["_", "true", "false"].contains(&name.as_str())
    });
    names
}

/// Turns `n > 9` into `*n > 9`. A reference cannot be compared with such a literal, so no guard that
/// was written for references changes.
fn with_values(tokens: &[TokenTree], names: &[String]) -> TokenStream {
    let words: Vec<String> = tokens.iter().map(ToString::to_string).into_vec();
    let mut stream = TokenStream::new();
    let is_joint = |at: usize| {
        is_punct(tokens.get(at), '&') && is_punct(tokens.get(at + 1), '&')
            || is_punct(tokens.get(at), '|') && is_punct(tokens.get(at + 1), '|')
    };
    let mut start = 0;
    while start < tokens.len() {
        let skip = if words[start] == "if" { 1 } else { 2 * usize::from(is_joint(start)) };
        let end = (start + skip..tokens.len()).find(|&at| is_joint(at)).unwrap_or(tokens.len());
        let name = compared_name(&words[start + skip..end], names).map(|at| start + skip + at);
        for (at, token) in tokens.iter().enumerate().take(end).skip(start) {
            stream.extend(if Some(at) == name { quote!(*#token) } else { quote!(#token) });
        }
        start = end;
    }
    stream
}

/// Where the name is, if `words` only compare one of `names` with a number, a character or a `bool`.
fn compared_name(words: &[String], names: &[String]) -> Option<usize> {
    let is_comparison = |operator: &[String]| {
        ["<", ">", "<=", ">=", "==", "!="].contains(&operator.concat().trim_end_matches('-'))
    };
    let is_literal = |word: &String| {
        let word = word.trim_start_matches(['-', 'b']);
        word.starts_with(|first: char| first.is_ascii_digit() || first == '\'')
            || word == "true"
            || word == "false"
    };
    match words {
        [name, operator @ .., literal]
            if names.contains(name) && is_literal(literal) && is_comparison(operator) =>
        {
            Some(0)
        }
        [literal, operator @ .., name]
            if names.contains(name) && is_literal(literal) && is_comparison(operator) =>
        {
            Some(words.len() - 1)
        }
        _ => None,
    }
}
