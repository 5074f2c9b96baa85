//! The types of values, of the context and of tokens' payloads.

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

use super::Emitter;
use crate::catalog::{Type, TypeId};
use crate::syntax::ast::Header;
use crate::util::collect::IntoVec;
use crate::util::tokens::{mentions, rewrite, unlinted_names};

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

/// The generic parameters of an item, and its `where` clause, with only some of the type parameters.
pub(super) fn generics(
    header: &Header,
    is_kept: &dyn Fn(&Ident) -> bool,
) -> (TokenStream, TokenStream) {
    let lifetimes = header.lifetimes.iter().map(lifetime);
    let (kept, dropped): (Vec<&Ident>, Vec<&Ident>) =
        header.type_parameters.iter().partition(|name| is_kept(name));
    let bounds =
        header.bounds.iter().filter(|bound| !dropped.iter().any(|name| mentions(bound, name)));
    let own = unlinted_names(quote!(#(#lifetimes,)* #(#kept,)*));
    (quote!('input, '__context, '__inner, #own), unlinted_names(quote!(where #(#bounds,)*)))
}

impl Emitter<'_> {
    /// The turbofish for a call of one of the expansion's functions.
    pub(super) fn type_arguments(&self) -> Option<TokenStream> {
        let names = &self.header.type_parameters;
        (!names.is_empty()).then(|| quote!(::<#(#names),*>))
    }

    pub(super) fn ty(&self, id: TypeId) -> TokenStream {
        let ty = |id: &TypeId| self.ty(*id);
        match &self.analysed.catalog.types.all[id] {
            Type::Text => quote!(&'input __foresee::str),
            Type::Span => quote!(__foresee::Range<__foresee::usize>),
            Type::Written(tokens, arguments) if arguments.is_empty() => {
                unlinted_names(tokens.clone())
            }
            Type::Written(tokens, arguments) => {
                unlinted_names(self.substitute(tokens.clone(), arguments))
            }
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

    /// What a token carries: its text, or the user's own token.
    pub(super) fn payload(&self) -> TokenStream {
        self.source.external.clone().map_or(quote!(&'input __foresee::str), unlinted_names)
    }

    pub(super) fn context(&self) -> TokenStream {
        self.header.context.as_ref().map_or(quote!(()), |(_, ty)| unlinted_names(ty.clone()))
    }

    pub(super) fn passing(&self) -> Option<Passing> {
        let tokens: Vec<TokenTree> =
            self.header.context.as_ref()?.1.clone().into_iter().take(4).into_vec();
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

    /// A type that mentions every generic parameter.
    pub(super) fn phantom(&self) -> TokenStream {
        let own = self.header.lifetimes.iter().map(lifetime);
        let types = &self.header.type_parameters;
        let references =
            quote!(&'input (), &'__context (), &'__inner (), #(&#own (),)* #(*const #types,)*);
        quote!(__foresee::marker::PhantomData<(#references)>)
    }

    /// Replaces the parameters of a rule in a type.
    fn substitute(&self, tokens: TokenStream, arguments: &[(String, TypeId)]) -> TokenStream {
        let replace = |token: TokenTree| match &token {
            TokenTree::Ident(ident) => match arguments.iter().find(|(name, _)| ident == name) {
                Some(&(_, ty)) => Group::new(Delimiter::None, self.ty(ty)).into(),
                None => token,
            },
            _ => token,
        };
        rewrite(tokens, &|tokens| tokens.into_iter().map(replace).collect())
    }
}
