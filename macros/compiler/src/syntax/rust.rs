//! Checking the types, paths and names of Rust in a grammar, so that a mistake in one gives one error and not
//! one for each place where the expansion repeats it.

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

use super::cursor::{Cursor, Parsed, flatten};
use super::macro_fragments;
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;
use crate::util::collect::{IntoVec, PushAll};
use crate::util::tokens::is_punct;

/// The type between two cursors, with each elided lifetime named `lifetime`: values are stored in a struct,
/// which allows no elision.
pub(super) fn ty(start: Cursor<'_>, after: Cursor<'_>, lifetime: &str) -> Parsed<TokenStream> {
    let tokens = after.since(start);
    let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
        return Err(after.expected("a type"));
    };
    let place = Place { first: first.span(), last: last.span() };
    if is_too_long(tokens.iter().cloned().collect()) {
        let excess = format!("this type has more than {} tokens", limits::TYPE_TOKENS);
        return Err(Diagnostic::over_limit(place, excess).help("give it a name with `type`"));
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
    Ok(name_lifetimes(macro_fragments::ty(after.rust_since(start)), lifetime))
}

/// The type of the context. Its outer reference gets another lifetime than those inside, or a `&mut Env<'_>`
/// would stay borrowed for as long as it lives.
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
            is_call = is_punct(Some(token), '!');
        }
    }
    None
}

/// Turns `&impl Trait` and `&mut impl Trait` into trait objects, and leaves other types alone.
pub(super) fn impl_as_dyn(tokens: &[TokenTree]) -> Vec<TokenTree> {
    let has_bounds = tokens.iter().any(|token| is_punct(Some(token), '+'));
    let start = Cursor::new(tokens, Span::call_site());
    let (mut cursor, mut tokens) = (start, tokens.to_vec());
    let is_reference = cursor.eat("&");
    cursor.eat_word("mut");
    let index = cursor.since(start).len();
    if is_reference && cursor.eat_word("impl") && !has_bounds {
        tokens[index] = Ident::new("dyn", tokens[index].span()).into();
    }
    tokens
}

/// Catches the mistakes that would derail rustc's parser. A real parser of types would add a second to every
/// user's first build.
fn looks_like_type(tokens: &[TokenTree]) -> bool {
    /// The keywords that cannot end a type.
    const KEYWORDS: [&str; 8] = ["as", "const", "dyn", "extern", "fn", "for", "mut", "unsafe"];
    #[derive(Clone, Copy, PartialEq)]
    enum Kind {
        Punct(char),
        Lifetime,
        Other,
    }
    let mut depth = 0usize;
    let mut previous = Kind::Other;
    // Whether the tokens so far could be a whole type.
    let mut is_whole = false;
    for token in tokens {
        (previous, is_whole) = match token {
            TokenTree::Punct(punct) => {
                let sign = punct.as_char();
                let closes = sign == '>' && previous != Kind::Punct('-');
                match sign {
                    '<' => depth += 1,
                    '>' if !closes => {}
                    '>' | ',' | '=' if depth == 0 => return false,
                    '>' => depth -= 1,
                    _ if !",=&*:'+-!?$".contains(sign) => return false,
                    _ => {}
                }
                (Kind::Punct(sign), closes || sign == '!')
            }
            TokenTree::Ident(word) if KEYWORDS.iter().any(|known| word == known) => {
                (Kind::Other, false)
            }
            TokenTree::Ident(_) if is_whole && previous != Kind::Punct('>') => return false,
            // A lifetime can end a type, as in `dyn A + 'a`, but a name may still follow, as in `&'a T`.
            TokenTree::Ident(_) if previous == Kind::Punct('\'') => (Kind::Lifetime, false),
            TokenTree::Literal(_) if depth == 0 && previous == Kind::Other && is_whole => {
                return false;
            }
            TokenTree::Literal(_) => (Kind::Other, false),
            _ => (Kind::Other, true),
        };
    }
    depth == 0 && (is_whole || previous == Kind::Lifetime)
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
        let message = format!("`{name}` is a Rust keyword, so it cannot be a name here");
        return Err(Diagnostic::error(name.span(), message).help(format!("write `{name}_`")));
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

/// Turns `&T` into `&'lifetime T`, and `'_` into `'lifetime`.
fn name_lifetimes(stream: TokenStream, lifetime: &str) -> TokenStream {
    let tokens: Vec<TokenTree> = stream.into_iter().into_vec();
    let is = |index: usize, wanted: char| is_punct(tokens.get(index), wanted);
    let mut named: Vec<TokenTree> = Vec::new();
    // A function type has its own rules of elision, so it is left alone. Inside one, this counts the open
    // angle brackets.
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
fn types_are_told_from_mistakes() {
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
    for mistake in ["Vec<u8", "u8>", "a b", "a, b", "&", "a::", "a \"b\"", "a | b", "3"] {
        assert!(!verdict(mistake), "{mistake}");
    }
}
