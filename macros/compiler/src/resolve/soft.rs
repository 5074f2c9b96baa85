//! Comparing the Rust patterns of `extern` tokens. A soft keyword can only stand for a token with a value if
//! that token's pattern matches the keyword too. The comparison is by syntax, and says no when in doubt.

use proc_macro2::{TokenStream, TokenTree};

use crate::util::collect::IntoVec;
use crate::util::tokens::is_punct;

/// Whether every value that `narrow` matches is sure to match `wide`. Each is a list of patterns with commas.
pub(super) fn covers(wide: TokenStream, narrow: TokenStream) -> bool {
    let (wide, narrow) = (wide.into_iter().into_vec(), narrow.into_iter().into_vec());
    let mut narrow = parts(&narrow, ',');
    let mut wide = parts(&wide, ',');
    let pairs = wide.by_ref().take_while(|wide| !is_rest(wide));
    // What stands after a `..` counts from the end, and is not compared.
    { pairs }.all(|wide| narrow.next().is_some_and(|narrow| covers_one(wide, narrow)))
        && wide.next().is_none()
}

/// [`covers`] for one pattern, which may have cases between `|`.
fn covers_one(wide: &[TokenTree], narrow: &[TokenTree]) -> bool {
    let is_covered = |narrow: &[TokenTree]| parts(wide, '|').any(|wide| covers_case(wide, narrow));
    parts(narrow, '|').all(is_covered)
}

/// [`covers`] for a pattern without `,` or `|` at its top level.
fn covers_case(wide: &[TokenTree], narrow: &[TokenTree]) -> bool {
    let is_binding = |token: &TokenTree| {
        let word = token.to_string();
        matches!(token, TokenTree::Ident(_))
            && !word.starts_with(char::is_uppercase)
            && word != "true"
            && word != "false"
    };
    match (wide, narrow) {
        ([_, ..], _) if wide.iter().all(is_binding) => true,
        ([TokenTree::Group(wide)], [TokenTree::Group(narrow)]) => {
            covers(wide.stream(), narrow.stream())
        }
        // After `::`, a word is a part of a path whatever its case.
        ([TokenTree::Punct(_), TokenTree::Punct(_), name, ..], [_, _, other, ..]) => {
            name.to_string() == other.to_string() && covers_case(&wide[3..], &narrow[3..])
        }
        ([first, wide @ ..], [other, narrow @ ..]) => {
            first.to_string() == other.to_string() && covers_case(wide, narrow)
        }
        _ => wide.is_empty() && narrow.is_empty(),
    }
}

fn is_rest(pattern: &[TokenTree]) -> bool {
    pattern.len() == 2 && pattern.iter().all(|token| is_punct(Some(token), '.'))
}

fn parts(tokens: &[TokenTree], separator: char) -> impl Iterator<Item = &[TokenTree]> {
    tokens.split(move |token| is_punct(Some(token), separator)).filter(|part| !part.is_empty())
}

#[test]
fn a_binding_covers_what_stands_in_its_place() {
    let verdict = |wide: &str, narrow: &str| covers(wide.parse().unwrap(), narrow.parse().unwrap());
    assert!(verdict("Tok::Word(w)", r#"Tok::Word("a" | "b")"#));
    assert!(verdict("Tok::Word(w) | Tok::Key(w)", r#"Tok::Key("a")"#));
    assert!(verdict(
        "Tok { kind: Kind::Word, text, .. }",
        r#"Tok { kind: Kind::Word, text: "a", .. }"#
    ));
    assert!(!verdict("Tok::Word(w)", "Tok::Case"));
    assert!(!verdict("Tok::Word(w, true)", r#"Tok::Word("a", _)"#));
    assert!(!verdict("Tok { kind: Kind::Word, text }", "Tok { kind: Kind::Case, .. }"));
}
