//! Keeping the grouping of `macro_rules!` fragments. rustc ignores their invisible groups once a
//! procedural macro has taken them apart, so `$e * 2` needs real parentheses.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::cursor::flatten;
use crate::limits;
use crate::util::lean::Lean;
use crate::util::tokens::is_punct;

/// A pattern or a guard.
pub(super) fn code(tokens: Vec<TokenTree>) -> TokenStream {
    regroup(tokens, 0, &|inside, next| {
        let is_operator = |token: &TokenTree| match token {
            TokenTree::Punct(punct) => !matches!(punct.as_char(), ':' | '\'' | '$'),
            TokenTree::Ident(word) => word == "as" || word == "if",
            _ => false,
        };
        // A path with arguments goes on with `::`, or with the fields of a pattern.
        let goes_on = is_punct(inside.last(), '>')
            && (is_punct(next, ':') || matches!(next, Some(TokenTree::Group(_))));
        inside.iter().any(is_operator) && !goes_on && !is_punct(inside.last(), ';')
    })
}

/// In a type, only `&$t` with a `+` in it could be misread.
pub(super) fn ty(tokens: Vec<TokenTree>) -> Vec<TokenTree> {
    let is_sum = |inside: &[TokenTree], _: Option<&TokenTree>| {
        matches!(inside.first(), Some(TokenTree::Ident(word)) if word == "dyn")
            && inside.iter().any(|token| is_punct(Some(token), '+'))
    };
    regroup(tokens, 0, &is_sum).into_iter().into_vec()
}

type Test<'a> = &'a dyn Fn(&[TokenTree], Option<&TokenTree>) -> bool;

/// `needs_parentheses` is given what a fragment holds, and the token after it.
fn regroup(tokens: Vec<TokenTree>, depth: usize, needs_parentheses: Test<'_>) -> TokenStream {
    let mut stream = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token.clone() else {
            stream.extend([token.clone()]);
            continue;
        };
        let inside = match depth < limits::NESTING {
            true => regroup(group.stream().into_iter().into_vec(), depth + 1, needs_parentheses),
            false => group.stream(),
        };
        if group.delimiter() != Delimiter::None {
            let mut copy = Group::new(group.delimiter(), inside);
            copy.set_span(group.span());
            stream.extend([TokenTree::from(copy)]);
        } else if needs_parentheses(&flatten(inside.clone()), tokens.get(index + 1)) {
            stream.extend([TokenTree::from(Group::new(Delimiter::Parenthesis, inside))]);
        } else {
            stream.extend(inside);
        }
    }
    stream
}
