//! The module of typed views, and the impls of its types. The impls lie outside it, where they can name
//! the grammar. Both are written as text, as the tables are, and nothing is derived: that is quicker to
//! compile.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;

use super::{Emitter, data, docs, names};
use crate::syntax::print::joined;
use crate::util::collect::IntoVec;
use crate::util::tokens::{unlinted_name, unlinted_names};
use crate::views::{Member, MemberType, Occurs, ViewId, ViewType, Views};

impl Emitter<'_> {
    /// The module, and what goes into the expansion's block.
    pub(super) fn view_items(&self, views: &Views<'_>) -> (TokenStream, TokenStream) {
        let (module, grammar) = (unlinted_name(views.module), &self.name);
        let (visibility, inside) = (&self.visibility, visibility_inside(&self.visibility));
        let mut types = TokenStream::new();
        let mut impls = String::new();
        for (id, ty) in views.types.entries() {
            let own = ty.declaration.map(|index| &self.source.rules[index].attributes);
            let (docs, options) =
                (own.map_or(&[][..], |own| &own.docs), own.map(|own| &own.doc_options));
            let about = self.about(views, ty);
            let definition = data::tokens(&definition(views, ty));
            types.extend(quote! {
                #(#[doc = #docs])*
                #[doc = ""]
                #[doc = #about]
                #options
                #inside #definition
            });
            impls += &self.view_impls(views, id, ty);
        }
        let (runtime, options) =
            (one_level_down(self.runtime.clone()), &self.source.options.doc_options);
        // The links in the rules' docs, and a path in `#![crate = …]`, use the names outside the module.
        let only_for_docs = self.source.options.crate_path.is_none().then(|| quote!(#[cfg(doc)]));
        let doc = format!("Typed views of the trees of the grammar `{}`.", self.header.name);
        let module = quote! {
            #[doc = #doc]
            #options
            #visibility mod #module {
                #only_for_docs
                use super::*;
                use #runtime::__private as __foresee;

                #[doc(hidden)]
                #inside enum __Marker {}
                type __Grammar = <__Marker as __foresee::GrammarMarker>::Grammar;
                #types
            }
        };
        let (name, impls) = (unlinted_name(views.module), data::tokens(&impls));
        let impls = quote! {
            #[doc(hidden)]
            impl __foresee::GrammarMarker for #name::__Marker { type Grammar = #grammar; }
            #impls
        };
        (module, impls)
    }

    /// The alternatives that a type stands for.
    fn about(&self, views: &Views<'_>, ty: &ViewType) -> String {
        let text = match ty.declaration {
            Some(index) => docs::bnf(&self.source.rules[index]),
            None => {
                let line = |&shape: &usize| {
                    let shape = views.shape(shape);
                    let rule = views.declaration(shape.rule);
                    format!("{} ::= {};", rule.name.shown, rule.alternatives[shape.alternative])
                };
                joined(ty.shapes.iter().map(line), "\n")
            }
        };
        format!(" A view of:\n\n {}", docs::block(&text))
    }

    fn view_impls(&self, views: &Views<'_>, id: ViewId, ty: &ViewType) -> String {
        let (module, grammar) = (format!("{}::", views.module), self.name.to_string());
        let (own, number) = (format!("{module}{}", ty.name), id.0);
        let child = format!("__foresee::Child<'tree, {grammar}>");
        let (wrap, unwrap) = if ty.is_enum {
            enum_conversions(ty)
        } else {
            ("Self(__child)".into(), "self.0".into())
        };
        let accessor = |member: &Member| {
            let gives = spell(views, member.gives, &module, &grammar);
            let (result, function, doc) = match member.occurs {
                Occurs::Once => (gives, "once", "In broken text, it may be missing."),
                Occurs::AtMostOnce => {
                    (format!("__foresee::Option<{gives}>"), "at_most_once", "It is optional.")
                }
                Occurs::Often => (
                    format!("__foresee::Occurrences<'tree, {gives}>"),
                    "repeated",
                    "Each one, in order.",
                ),
            };
            format!(
                "#[doc = \"Its {shown}. {doc}\"] #[inline] #[must_use]
                pub fn {name}(self) -> {result} {{ __foresee::{function}(self.0, {field}) }}",
                shown = docs::code(&member.name),
                name = names::function(&member.name, Span::call_site()),
                field = member.field.0,
            )
        };
        let accessors =
            if ty.is_enum { String::new() } else { joined(ty.members.iter().map(accessor), "\n") };
        format!(
            "impl<'tree> {own}<'tree> {{ {accessors} }}
            impl<'tree> __foresee::View<'tree> for {own}<'tree> {{
                type Grammar = {grammar};
                const __TYPE: __foresee::u16 = {number};
                #[inline] fn __wrap(__child: {child}) -> Self {{ {wrap} }}
                #[inline] fn __child(self) -> {child} {{ {unwrap} }}
            }}
            impl __foresee::marker::Copy for {own}<'_> {{}}
            #[automatically_derived]
            impl __foresee::Clone for {own}<'_> {{ #[inline] fn clone(&self) -> Self {{ *self }} }}
            impl __foresee::cmp::Eq for {own}<'_> {{}}
            impl __foresee::cmp::PartialEq for {own}<'_> {{
                #[inline] fn eq(&self, __other: &Self) -> __foresee::bool {{
                    __foresee::same_view(*self, *__other)
                }}
            }}
            impl __foresee::Hash for {own}<'_> {{
                #[inline] fn hash<__Hasher: __foresee::Hasher>(&self, __state: &mut __Hasher) {{
                    __foresee::hash_view(*self, __state)
                }}
            }}
            impl __foresee::fmt::Debug for {own}<'_> {{
                #[inline]
                fn fmt(
                    &self,
                    __formatter: &mut __foresee::fmt::Formatter<'_>
                ) -> __foresee::fmt::Result {{
                    __foresee::debug_view(*self, __formatter)
                }}
            }}"
        )
    }
}

fn definition(views: &Views<'_>, ty: &ViewType) -> String {
    if !ty.is_enum {
        return format!(
            "struct {}<'tree>(pub(super) __foresee::Child<'tree, __Grammar>);",
            ty.name
        );
    }
    let variant = |member: &Member| {
        let doc = if member.gives == MemberType::Leaf { "A lone token." } else { "See its type." };
        format!(
            "#[doc = {doc:?}] {}({}),",
            member.name,
            spell(views, member.gives, "", "__Grammar")
        )
    };
    format!(
        "enum {}<'tree> {{
            {}
            /// It is not in the text. The leaf lies where it should have been.
            Missing(__foresee::Leaf<'tree, __Grammar>),
        }}",
        ty.name,
        joined(ty.members.iter().map(variant), "\n")
    )
}

/// The bodies of `__wrap` and `__child`.
fn enum_conversions(ty: &ViewType) -> (String, String) {
    let (mut wrap, mut unwrap) = (String::new(), String::new());
    for (number, Member { name, gives, .. }) in ty.members.iter().enumerate() {
        wrap += &format!("{number} => Self::{name}(__foresee::Wrap::wrap(__child)),");
        let child = match gives {
            MemberType::Leaf => "__foresee::Child::Leaf(__inner)",
            MemberType::View(_) => "__foresee::View::__child(__inner)",
            MemberType::Mixed => "__inner",
        };
        unwrap += &format!("Self::{name}(__inner) => {child},");
    }
    (
        format!(
            "let (__number, __child) = __foresee::variant(__child);
            match __number {{ {wrap} _ => Self::Missing(__foresee::Wrap::wrap(__child)) }}"
        ),
        format!(
            "match self {{ {unwrap} Self::Missing(__inner) => __foresee::Child::Leaf(__inner) }}"
        ),
    )
}

fn spell(views: &Views<'_>, gives: MemberType, module: &str, grammar: &str) -> String {
    match gives {
        MemberType::Leaf => format!("__foresee::Leaf<'tree, {grammar}>"),
        MemberType::Mixed => format!("__foresee::Child<'tree, {grammar}>"),
        MemberType::View(ty) => format!("{module}{}<'tree>", views.types[ty].name),
    }
}

/// What a visibility is called one module further down.
fn visibility_inside(visibility: &TokenStream) -> TokenStream {
    match &visibility.clone().into_iter().into_vec()[..] {
        [] => quote!(pub(super)),
        [_, TokenTree::Group(scope)] => {
            let is_in = |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "in");
            let path = one_level_down(scope.stream().into_iter().skip_while(is_in).collect());
            unlinted_names(quote!(pub(in #path)))
        }
        _ => visibility.clone(),
    }
}

fn one_level_down(path: TokenStream) -> TokenStream {
    let mut rest = path.clone().into_iter();
    match rest.next() {
        Some(TokenTree::Ident(first)) if first == "self" => quote!(super #(#rest)*),
        Some(TokenTree::Ident(first)) if first == "super" => quote!(super::#path),
        _ => path,
    }
}
