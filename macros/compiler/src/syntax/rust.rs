//! Checking the pieces of Rust that a grammar holds, so that a slip in one gives one error.

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

use super::cursor::{Cursor, Parsed, flatten};
use super::fragments;
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;
use crate::util::lean::{Lean, PushAll};

/// The type between two places, with each lifetime that it leaves out named `lifetime`: values are stored in a struct,
/// where none may be left out.
pub(super) fn ty(start: Cursor<'_>, after: Cursor<'_>, lifetime: &str) -> Parsed<TokenStream> {
    let tokens = after.since(start);
    let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
        return Err(after.expected("a type"));
    };
    let place = Place { first: first.span(), last: last.span() };
    if is_too_long(tokens.iter().cloned().collect()) {
        let message = format!(
            "this type has more than {} tokens, which is foresee's limit",
            limits::TYPE_TOKENS
        );
        return Err(Diagnostic::error(place, message).help("give it a name with `type`"));
    }
    if let Some(span) = find_impl(tokens) {
        let error = Diagnostic::error(span, "this type cannot hold `impl Trait`");
        return Err(
            error.help("name the type itself, or use a trait object, as in `Box<dyn Trait>`")
        );
    }
    if matches!(first, TokenTree::Ident(word) if word == "_") {
        return Err(Diagnostic::error(place, "this type must be spelt out"));
    }
    if !looks_like_type(tokens) {
        return Err(Diagnostic::error(place, "this is not a Rust type"));
    }
    Ok(name_lifetimes(fragments::ty(after.rust_since(start)).into_iter().collect(), lifetime))
}

/// The type of the context. The borrow of it and what it borrows get different lifetimes, or a
/// `&mut Env<'_>` would stay borrowed for as long as it lives.
pub(super) fn context(start: Cursor<'_>, after: Cursor<'_>) -> Parsed<TokenStream> {
    let mut named: Vec<TokenTree> = ty(start, after, "__inner")?.into_iter().into_vec();
    if let [TokenTree::Punct(_), _, TokenTree::Ident(outer), ..] = &mut named[..]
        && outer == "__inner"
    {
        *outer = Ident::new("__context", outer.span());
    }
    Ok(named.into_iter().collect())
}

/// The `impl` of an `impl Trait` at any depth. What a macro or a block holds is not a type.
pub(super) fn find_impl(tokens: &[TokenTree]) -> Option<Span> {
    let mut todo = vec![tokens.to_vec()];
    while let Some(tokens) = todo.pop() {
        let mut is_call = false;
        for token in &tokens {
            match token {
                TokenTree::Ident(word) if word == "impl" => return Some(word.span()),
                TokenTree::Group(group) if !is_call && group.delimiter() != Delimiter::Brace => {
                    todo.push(flatten(group.stream()));
                }
                _ => {}
            }
            is_call = matches!(token, TokenTree::Punct(punct) if punct.as_char() == '!');
        }
    }
    None
}

/// Turns `&impl Trait` and `&mut impl Trait` into trait objects, and leaves other types alone.
pub(super) fn impl_as_dyn(tokens: &[TokenTree]) -> Vec<TokenTree> {
    let mut tokens = tokens.to_vec();
    let words: Vec<String> = tokens.iter().map(ToString::to_string).into_vec();
    let index = if words.get(1).is_some_and(|word| word == "mut") { 2 } else { 1 };
    let is_plain = words[0] == "&" && !words.iter().any(|word| word == "+");
    if is_plain && words.get(index).is_some_and(|word| word == "impl") {
        tokens[index] = Ident::new("dyn", tokens[index].span()).into();
    }
    tokens
}

/// Catches the slips that would derail rustc's parser. A real parser of types would add a second to
/// every user's first build.
fn looks_like_type(tokens: &[TokenTree]) -> bool {
    const JOINING: [&str; 8] = ["as", "const", "dyn", "extern", "fn", "for", "mut", "unsafe"];
    let (mut depth, mut previous, mut is_whole) = (0usize, ' ', false);
    for token in tokens {
        let (mut mark, mut ends_type) = (' ', true);
        match token {
            TokenTree::Punct(punct) => {
                mark = punct.as_char();
                ends_type = mark == '!' || (mark == '>' && previous != '-');
                match mark {
                    '<' => depth += 1,
                    '>' if previous == '-' => {}
                    '>' | ',' | '=' if depth == 0 => return false,
                    '>' => depth -= 1,
                    _ if !",=&*:'+-!?$".contains(mark) => return false,
                    _ => {}
                }
            }
            TokenTree::Ident(word) if JOINING.iter().any(|joining| word == joining) => {
                ends_type = false
            }
            TokenTree::Ident(_) if is_whole && previous != '>' => return false,
            // A lifetime ends a bound, but only starts a reference.
            TokenTree::Ident(_) if previous == '\'' => (mark, ends_type) = ('a', false),
            TokenTree::Literal(_) if depth == 0 && previous == ' ' && is_whole => return false,
            TokenTree::Literal(_) => ends_type = false,
            _ => {}
        }
        (previous, is_whole) = (mark, ends_type);
    }
    depth == 0 && (is_whole || previous == 'a')
}

pub(super) fn path(tokens: TokenStream) -> Parsed<TokenStream> {
    let is_part = |token: &TokenTree| match token {
        TokenTree::Punct(punct) => matches!(punct.as_char(), ':' | '$'),
        other => matches!(other, TokenTree::Ident(_)),
    };
    match tokens.clone().into_iter().find(|token| !is_part(token)) {
        Some(stray) => Err(Diagnostic::error(stray.span(), "expected a path, such as `::foresee`")),
        None => Ok(tokens),
    }
}

/// A name that Rust accepts for a variable or a type.
pub(super) fn identifier(name: Ident) -> Parsed<Ident> {
    if name != "_"
        && (name == "gen" || syn::parse2::<Ident>(TokenTree::Ident(name.clone()).into()).is_err())
    {
        let error = Diagnostic::error(
            name.span(),
            format!("`{name}` is a Rust keyword, so it cannot be a name here"),
        );
        return Err(error.help(format!("write `{name}_`")));
    }
    Ok(name)
}

/// The limit keeps the recursion in this file shallow.
fn is_too_long(stream: TokenStream) -> bool {
    let mut todo = vec![stream];
    let mut count = 0;
    while let Some(stream) = todo.pop() {
        for token in stream {
            count += 1;
            if let TokenTree::Group(group) = token {
                todo.push(group.stream());
            }
        }
    }
    count > limits::TYPE_TOKENS
}

fn name_lifetimes(stream: TokenStream, lifetime: &str) -> TokenStream {
    let tokens: Vec<TokenTree> = stream.into_iter().into_vec();
    let is = |index: usize, wanted: char| match tokens.get(index) {
        Some(TokenTree::Punct(punct)) => punct.as_char() == wanted,
        _ => false,
    };
    let mut named: Vec<TokenTree> = Vec::new();
    // A function type has its own rules for the lifetimes that it leaves out. This counts the angle
    // brackets that are open in one.
    let mut in_function: Option<usize> = None;
    for (index, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Ident(word)
                if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|name| word == name) =>
            {
                in_function = in_function.or(Some(0));
                named.push(token.clone());
            }
            _ if in_function.is_some() => {
                in_function = in_function.and_then(|depth| match depth {
                    _ if is(index, '<') => Some(depth + 1),
                    _ if is(index, '>') && !is(index - 1, '-') => depth.checked_sub(1),
                    0 if is(index, ',') || is(index, '+') => None,
                    _ => Some(depth),
                });
                named.push(token.clone());
            }
            // The length of an array is an expression.
            _ if is(index, ';') => {
                return named.into_iter().chain(tokens[index..].iter().cloned()).collect();
            }
            TokenTree::Ident(word) if word == "_" && index > 0 && is(index - 1, '\'') => {
                named.push(Ident::new(lifetime, word.span()).into());
            }
            TokenTree::Punct(_) if is(index, '&') && !is(index + 1, '\'') => {
                let mut tick = Punct::new('\'', Spacing::Joint);
                tick.set_span(token.span());
                named.push_all([
                    token.clone(),
                    tick.into(),
                    Ident::new(lifetime, token.span()).into(),
                ]);
            }
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                let mut inner =
                    Group::new(group.delimiter(), name_lifetimes(group.stream(), lifetime));
                inner.set_span(group.span());
                named.push(inner.into());
            }
            _ => named.push(token.clone()),
        }
    }
    named.into_iter().collect()
}

#[test]
fn types_are_told_from_slips() {
    let verdict = |text: &str| looks_like_type(&flatten(text.parse().unwrap()));
    for ty in [
        "u8",
        "()",
        "!",
        "&'a mut [u8]",
        "*const T",
        "::a::B<'a, 3, -1, { N }, C = D>",
        "<A as B>::C",
        "Box<dyn for<'a> Fn(&'a str) -> Vec<u8> + Send + 'static>",
        "unsafe extern \"C\" fn(u8) -> u8",
        "m!(x)",
        "Vec::<u8>",
        "&'a dyn A",
        "for<'a> fn(&'a u8)",
    ] {
        assert!(verdict(ty), "{ty}");
    }
    for slip in ["Vec<u8", "u8>", "a b", "a, b", "&", "a::", "a \"b\"", "a | b", "3"] {
        assert!(!verdict(slip), "{slip}");
    }
}
