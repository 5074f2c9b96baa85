//! Rust's constant expressions, as far as expansions use them.

use std::collections::HashMap;
use std::ops::Index;

use proc_macro2::{TokenStream, TokenTree};

/// A literal, or a name with any fields. Fields are found by their order, and a list or tuple has no name.
#[derive(Default)]
pub(super) struct Data {
    pub(super) word: String,
    pub(super) parts: Vec<Data>,
}

/// The values of the `const` and `static` items in the expansion's last block.
pub(super) fn constants(items: TokenStream) -> HashMap<String, Data> {
    let block = items.into_iter().filter_map(inside).last().unwrap();
    let tokens: Vec<TokenTree> = block.into_iter().collect();
    let is_keyword = |token: &TokenTree| match token {
        TokenTree::Ident(word) => word == "static" || word == "const",
        _ => false,
    };
    let mut found = HashMap::new();
    for item in tokens.split(|token| is(token, ';')) {
        if let [.., equals, TokenTree::Group(value)] = item
            && is(equals, '=')
            && let Some(keyword) = item.iter().rposition(is_keyword)
        {
            let value: Vec<TokenTree> = value.stream().into_iter().collect();
            let after_imports = value.rsplit(|token| is(token, ';')).next().unwrap();
            found.insert(item[keyword + 1].to_string(), Data::read(after_imports));
        }
    }
    found
}

impl Data {
    fn read(tokens: &[TokenTree]) -> Self {
        let mut data = Self::default();
        for token in tokens {
            match token {
                TokenTree::Literal(literal) => {
                    data.word = match syn::Lit::new(literal.clone()) {
                        syn::Lit::Str(text) => text.value(),
                        _ => literal.to_string(),
                    };
                    break;
                }
                TokenTree::Ident(name) => data.word = name.to_string(),
                TokenTree::Group(group) => {
                    let inner: Vec<TokenTree> = group.stream().into_iter().collect();
                    let parts = inner.split(|token| is(token, ',')).filter(|part| !part.is_empty());
                    data.parts = parts.map(Self::read).collect();
                }
                TokenTree::Punct(_) => {}
            }
        }
        data
    }

    pub(super) fn number<T: TryFrom<u64, Error: std::fmt::Debug>>(&self) -> T {
        let value = self
            .word
            .strip_prefix("0x")
            .map_or(self.word.parse(), |hex| u64::from_str_radix(hex, 16));
        value.unwrap().try_into().unwrap()
    }

    pub(super) fn option(&self) -> Option<u16> {
        self.parts.first().map(Self::number)
    }

    pub(super) fn flag(&self) -> bool {
        self.word == "true"
    }

    pub(super) fn text(&self) -> &'static str {
        self.word.clone().leak()
    }

    pub(super) fn list<T>(&self, item: impl Fn(&Self) -> T) -> &'static [T] {
        self.parts.iter().map(item).collect::<Vec<T>>().leak()
    }
}

impl Index<usize> for Data {
    type Output = Self;

    fn index(&self, index: usize) -> &Self {
        &self.parts[index]
    }
}

fn is(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

fn inside(token: TokenTree) -> Option<TokenStream> {
    if let TokenTree::Group(group) = token { Some(group.stream()) } else { None }
}
