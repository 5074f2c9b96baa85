//! The types of values, of the context and of tokens' payloads.

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

use super::Emitter;
use crate::model::{Type, TypeId};

/// How the context reaches an action.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Passing {
    Shared,
    Mutable,
    /// It is moved out of an `Option` for each action, and put back afterwards.
    Owned,
}

pub(super) fn lifetime(name: &Ident) -> TokenStream {
    let mut tick = Punct::new('\'', Spacing::Joint);
    tick.set_span(name.span());
    quote!(#tick #name)
}

impl Emitter<'_> {
    pub(super) fn ty(&self, id: TypeId) -> TokenStream {
        let ty = |id: &TypeId| self.ty(*id);
        match &self.checked.model.types.all[id] {
            Type::Text => quote!(&'input __foresee::str),
            Type::Span => quote!(__foresee::Range<__foresee::usize>),
            Type::Written(tokens, arguments) if arguments.is_empty() => tokens.clone(),
            Type::Written(tokens, arguments) => self.substitute(tokens.clone(), arguments),
            Type::Tuple(items) => {
                let items = items.iter().map(ty);
                quote!((#(#items,)*))
            }
            Type::Option(item) => {
                let item = ty(item);
                quote!(__foresee::Option<#item>)
            }
            Type::Vec(item) | Type::OpenList(item) => {
                let item = ty(item);
                quote!(__foresee::Vec<#item>)
            }
        }
    }

    pub(super) fn ty_or_unit(&self, id: Option<TypeId>) -> TokenStream {
        id.map_or(quote!(()), |id| self.ty(id))
    }

    pub(super) fn payload(&self) -> TokenStream {
        self.source.external.clone().unwrap_or(quote!(&'input __foresee::str))
    }

    pub(super) fn context(&self) -> TokenStream {
        self.header.context.as_ref().map_or(quote!(()), |(_, ty)| ty.clone())
    }

    pub(super) fn passing(&self) -> Option<Passing> {
        let tokens: Vec<TokenTree> =
            self.header.context.as_ref()?.1.clone().into_iter().take(4).collect();
        Some(match &tokens[..] {
            [TokenTree::Punct(and), _, _, TokenTree::Ident(word)]
                if and.as_char() == '&' && word == "mut" =>
            {
                Passing::Mutable
            }
            [TokenTree::Punct(and), ..] if and.as_char() == '&' => Passing::Shared,
            _ => Passing::Owned,
        })
    }

    /// The context as the parser holds it.
    pub(super) fn stored_context(&self) -> TokenStream {
        let context = self.context();
        if self.passing() == Some(Passing::Owned) {
            quote!(__foresee::Option<#context>)
        } else {
            context
        }
    }

    /// A type that mentions every lifetime.
    pub(super) fn phantom(&self) -> TokenStream {
        let own = self.header.lifetimes.iter().map(lifetime);
        let references = quote!(&'input (), &'__context (), &'__inner (), #(&#own (),)*);
        quote!(__foresee::marker::PhantomData<(#references)>)
    }

    fn substitute(&self, tokens: TokenStream, arguments: &[(String, TypeId)]) -> TokenStream {
        let replace = |token: TokenTree| match &token {
            TokenTree::Ident(ident) => match arguments.iter().find(|(name, _)| ident == name) {
                Some(&(_, ty)) => Group::new(Delimiter::None, self.ty(ty)).into(),
                None => token,
            },
            TokenTree::Group(group) => {
                let mut inner =
                    Group::new(group.delimiter(), self.substitute(group.stream(), arguments));
                inner.set_span(group.span());
                inner.into()
            }
            _ => token,
        };
        tokens.into_iter().map(replace).collect()
    }
}
