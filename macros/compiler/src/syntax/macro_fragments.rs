//! Keeping the grouping of `macro_rules!` fragments. rustc ignores their invisible groups once a
//! procedural macro has taken them apart, so `$e * 2` needs real parentheses.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::cursor::flatten;
use crate::util::tokens::{is_punct, rewrite};

/// For a pattern or a guard: parenthesises the fragments that hold an operator.
pub(super) fn code(tokens: TokenStream) -> TokenStream {
    parenthesise(tokens, |inside, next| {
        let is_operator = |token: &TokenTree| match token {
            TokenTree::Punct(punct) => !matches!(punct.as_char(), ':' | '\'' | '$'),
            TokenTree::Ident(word) => word == "as" || word == "if",
            _ => false,
        };
        // The angle brackets of a path are no operators if `::` or the fields of a pattern follow.
        let goes_on = is_punct(inside.last(), '>')
            && (is_punct(next, ':') || matches!(next, Some(TokenTree::Group(_))));
        inside.iter().any(is_operator) && !goes_on && !is_punct(inside.last(), ';')
    })
}

/// For a type: parenthesises `dyn A + B`, the only fragment that could be misread, as in `&$t`.
pub(super) fn ty(tokens: TokenStream) -> TokenStream {
    parenthesise(tokens, |inside, _| {
        matches!(inside.first(), Some(TokenTree::Ident(word)) if word == "dyn")
            && inside.iter().any(|token| is_punct(Some(token), '+'))
    })
}

/// Replaces each invisible group with its contents, in parentheses if `needs_parentheses` says so. That is
/// given the contents, and the token after the group.
fn parenthesise(
    stream: TokenStream,
    needs_parentheses: fn(&[TokenTree], Option<&TokenTree>) -> bool,
) -> TokenStream {
    rewrite(stream, &|tokens| {
        let mut stream = TokenStream::new();
        for (index, token) in tokens.iter().enumerate() {
            stream.extend(match token {
                TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                    let inside = group.stream();
                    if needs_parentheses(&flatten(inside.clone()), tokens.get(index + 1)) {
                        TokenTree::from(Group::new(Delimiter::Parenthesis, inside)).into()
                    } else {
                        inside
                    }
                }
                _ => TokenStream::from(token.clone()),
            });
        }
        stream
    })
}
