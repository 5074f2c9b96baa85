//! Telling `extern` tokens apart. That is done by reference, so a guard sees references too.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::{Emitter, local, number, types};
use crate::syntax::ast::Definition;
use crate::token_set::INVALID;
use crate::util::collect::IntoVec;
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
            let definition = self.source.tokens[token.declaration?].definition.as_ref()?;
            let Definition::External { pattern, guard, .. } = definition else { return None };
            let is_kept = |token: &TokenTree| !is_word(token, "mut") && !is_word(token, "ref");
            let pattern =
                rewrite(pattern.clone(), &|tokens| tokens.into_iter().filter(is_kept).collect());
            let guard = rewrite(guard.clone(), &|tokens| with_values(&tokens, &bindings(&pattern)));
            let (arm, id) = (by_reference(pattern.clone()), number(id.0));
            // A binding may be there only for the token's action, and must not be called unused.
            Some(unlinted_names(quote!(#arm #guard => #id,)))
        });
        let (token, invalid) = (local("token"), number(INVALID.0));
        quote!(match #token { #(#arms)* _ => #invalid })
    }
}

/// Rust looks through a reference for most patterns, but not for a constant or a string.
fn by_reference(pattern: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = pattern.clone().into_iter().into_vec();
    let binds_whole = is_punct(tokens.get(1), '@');
    let has_macro_call = any_token(&pattern, &|token| is_punct(Some(token), '!'));
    let is_opaque = is_punct(tokens.first(), '&') || has_macro_call;
    match bindings(&pattern).len() {
        0 if !is_opaque => quote!(&(#pattern)),
        1 if !is_opaque && binds_whole => quote!(&(ref #pattern)),
        _ => pattern,
    }
}

fn is_word(token: &TokenTree, wanted: &str) -> bool {
    matches!(token, TokenTree::Ident(word) if word == wanted)
}

/// The names that a pattern binds: those that are not capitalised, in a path, or the name of a field.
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
    let mut stream = TokenStream::new();
    let is_and_or = |at: usize| {
        is_punct(tokens.get(at), '&') && is_punct(tokens.get(at + 1), '&')
            || is_punct(tokens.get(at), '|') && is_punct(tokens.get(at + 1), '|')
    };
    let mut start = 0;
    while start < tokens.len() {
        // A comparison lies after `if`, `&&` or `||`, and ends before the next of those.
        let first = start
            + if is_word(&tokens[start], "if") { 1 } else { 2 * usize::from(is_and_or(start)) };
        let end = (first..tokens.len()).find(|&at| is_and_or(at)).unwrap_or(tokens.len());
        let name = compared_name(&tokens[first..end], names).map(|at| first + at);
        for (at, token) in tokens.iter().enumerate().take(end).skip(start) {
            stream.extend(if Some(at) == name { quote!(*#token) } else { quote!(#token) });
        }
        start = end;
    }
    stream
}

/// The index of the name, if `tokens` only compare one of `names` with a number, a character or a `bool`.
fn compared_name(tokens: &[TokenTree], names: &[String]) -> Option<usize> {
    let [left, operator @ .., right] = tokens else { return None };
    let character = |token: &TokenTree| match token {
        TokenTree::Punct(punct) => Some(punct.as_char()),
        _ => None,
    };
    let operator: Vec<char> = operator.iter().map(character).collect::<Option<_>>()?;
    // A minus after the operator is the sign of the number.
    if !matches!(
        operator[..],
        ['<' | '>']
            | ['<' | '>', '-']
            | ['<' | '>' | '=' | '!', '=']
            | ['<' | '>' | '=' | '!', '=', '-']
    ) {
        return None;
    }
    let is_name = |token: &TokenTree| names.iter().any(|name| is_word(token, name));
    if is_name(left) && is_scalar(right) {
        return Some(0);
    }
    (is_name(right) && is_scalar(left)).then(|| tokens.len() - 1)
}

/// Whether a token is a number, a character, a byte or a `bool`.
fn is_scalar(token: &TokenTree) -> bool {
    match token {
        TokenTree::Literal(literal) => matches!(
            syn::Lit::new(literal.clone()),
            syn::Lit::Int(_) | syn::Lit::Float(_) | syn::Lit::Char(_) | syn::Lit::Byte(_)
        ),
        // A fragment of a `macro_rules!` macro.
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            let unsigned = group.stream().into_iter().find(|token| !is_punct(Some(token), '-'));
            unsigned.is_some_and(|token| is_scalar(&token))
        }
        _ => is_word(token, "true") || is_word(token, "false"),
    }
}
