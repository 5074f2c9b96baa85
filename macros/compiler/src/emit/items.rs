//! The items that users see, and the impls that tie them to the runtime.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::lexer::has_scanners;
use super::names::Names;
use super::{Emitter, data, docs, local, names, number, types};
use crate::analysed::Analysed;
use crate::grammar::{RuleId, RuleKind};
use crate::readers::Readers;
use crate::syntax::ast::{Attributes, LayoutRole, Name};
use crate::token_set::RESERVED;
use crate::util::collect::IntoVec;

/// The bodies of the methods through which the runtime finds a grammar's tables.
pub(super) struct Getters<'a> {
    pub(super) textbook: &'a TokenStream,
    pub(super) walk_tables: &'a TokenStream,
    pub(super) table: &'a TokenStream,
    pub(super) lexer: &'a TokenStream,
}

/// What a variant of the enum of rules or of tokens stands for.
struct Variant<'a> {
    /// Its name in the grammar.
    name: &'a str,
    /// Its documentation, as code, unless `attributes` has any.
    shown: String,
    attributes: Option<&'a Attributes>,
}

impl Emitter<'_> {
    pub(super) fn public_types(&self) -> TokenStream {
        let (visibility, name, runtime) = (&self.visibility, &self.name, &self.runtime);
        let (docs, options) = (docs::grammar(self.source), &self.source.options.doc_options);
        let rules = (self.source.rules.iter())
            .map(|rule| Variant { name: &rule.name.shown, shown: rule.head(), attributes: None })
            .into_vec();
        let token = |name, declaration: Option<usize>| Variant {
            name,
            shown: name.to_string(),
            attributes: declaration.map(|index| &self.source.tokens[index].attributes),
        };
        let plain = self.analysed.catalog.plain_tokens().iter().skip(RESERVED);
        let mut tokens = plain.map(|plain| token(&plain.name, plain.declaration)).into_vec();
        for (index, name) in self.source.trivia() {
            tokens.push(token(&name.shown, Some(index)));
        }
        let Names { rule_enum, token_enum, rule_variants, token_variants, .. } = &self.names;
        let rules = self.enumeration(rule_enum, "rule", rule_variants, &rules);
        let tokens = self.enumeration(token_enum, "token", token_variants, &tokens);
        quote! {
            #docs
            #options
            #[derive(
                #runtime::__private::Clone, #runtime::__private::marker::Copy,
                #runtime::__private::fmt::Debug,
            )]
            #visibility struct #name;
            #rules
            #tokens
        }
    }

    fn enumeration(
        &self,
        name: &Ident,
        what: &str,
        variants: &[Ident],
        about: &[Variant<'_>],
    ) -> TokenStream {
        let (visibility, runtime) = (&self.visibility, &self.runtime);
        let doc = format!("A {what} of the grammar `{}`.", self.header.name);
        let documented = variants.iter().zip(about).map(|(variant, about)| {
            let options = about.attributes.map(|own| &own.doc_options);
            let generated = [docs::code(&about.shown)];
            match about.attributes.map_or(&[][..], |own| &own.docs) {
                [] => quote!(#(#[doc = #generated])* #options #variant),
                own => quote!(#(#[doc = #own])* #options #variant),
            }
        });
        let options = &self.source.options.doc_options;
        let names = about.iter().map(|about| about.name);
        let body = match variants {
            [] => quote!(match self {}),
            _ => quote!([#(#names),*][self as #runtime::__private::usize]),
        };
        quote! {
            #[doc = #doc]
            #options
            #[derive(
                #runtime::__private::Clone, #runtime::__private::marker::Copy,
                #runtime::__private::fmt::Debug, #runtime::__private::Hash,
                #runtime::__private::cmp::PartialEq, #runtime::__private::cmp::Eq,
            )]
            #visibility enum #name { #(#documented,)* }

            impl #name {
                /// Its name in the grammar.
                #[must_use]
                #visibility const fn name(self) -> &'static #runtime::__private::str { #body }
            }
        }
    }

    pub(super) fn public_methods(&self, info: &TokenStream) -> TokenStream {
        let (visibility, name, runtime) = (&self.visibility, &self.name, &self.runtime);
        let grammar = &self.analysed.running;
        let entries =
            grammar.entries.iter().map(|&rule| &self.source.rules[grammar.declaration(rule)].name);
        let has_parser = self.source.options.info_only.is_none();
        let has_own_tokens =
            self.source.external.is_some() || entries.clone().any(|name| name.key == "tokens");
        let functions = entries
            .enumerate()
            .filter(|(_, name)| has_parser && name.key != "INFO")
            .map(|(index, rule)| self.entry_function(index, rule));
        let rule_enum = &self.names.rule_enum;
        let text = local("text");
        let tokens = (has_parser && !has_own_tokens).then(|| {
            let function = format_ident!("tokens");
            self.returning_self(&function, |grammar| quote! {
                /// The tokens of `text`, without parsing them.
                #visibility fn #function(#text: &__foresee::str) -> #runtime::Tokens<'_, #grammar> {
                    __foresee::tokens(#text)
                }
            })
        });
        quote! {
            impl #name {
                /// The numbered productions, their sets and the LL(1) table.
                #visibility const INFO: #runtime::Info = #info;
                #(#functions)*
                #tokens
            }

            #[cfg(clippy)]
            impl __foresee::RuleOf for #rule_enum { type Grammar = #name; }
        }
    }

    fn entry_function(&self, index: usize, rule: &Name) -> TokenStream {
        let (visibility, runtime) = (&self.visibility, &self.runtime);
        let function = names::function(&rule.key, self.declared(rule.word));
        let index = number(index);
        let doc = format!("A parser for the rule {}.", docs::code(&rule.shown));
        let with = |grammar: TokenStream| {
            quote! {
                #[doc = #doc]
                #visibility const fn #function() -> #runtime::Parser<#grammar, #index> {
                    __foresee::parser()
                }
            }
        };
        self.returning_self(&function, with)
    }

    /// Clippy objects to `Json::json()` if it sees `Self` in the result, even in an expansion.
    fn returning_self(
        &self,
        name: &Ident,
        with: impl Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let plain = with(quote!(Self));
        let letters = |name: &Ident| name.to_string().replace("r#", "").replace('_', "");
        if letters(name).to_lowercase() != letters(&self.name).to_lowercase() {
            return plain;
        }
        let rule_enum = &self.names.rule_enum;
        let roundabout = with(quote!(<#rule_enum as __foresee::RuleOf>::Grammar));
        quote!(#[cfg(not(clippy))] #plain #[cfg(clippy)] #roundabout)
    }

    /// `overrides` go into the impl of `Grammar`, and `run` into that of `Drive`.
    pub(super) fn grammar_impl(
        &self,
        getters: Getters<'_>,
        overrides: &TokenStream,
        run: &TokenStream,
    ) -> TokenStream {
        let (name, runtime) = (&self.name, &self.runtime);
        let Getters { textbook, walk_tables, table, lexer } = getters;
        let (rule, token) = (&self.names.rule_enum, &self.names.token_enum);
        let index = local("index");
        let variant = |ty: &Ident, variants: &[Ident]| {
            quote! {
                const ALL: &[#ty] = &[#(#ty::#variants),*];
                ALL[#index as __foresee::usize]
            }
        };
        let rules = variant(rule, &self.names.rule_variants);
        let tokens = variant(token, &self.names.token_variants);
        let speculation = (!self.analysed.choices.peeks.is_empty()).then(|| {
            quote! {
                #[inline(always)]
                fn speculation() -> __foresee::Option<__foresee::NewSpeculation> {
                    __foresee::Some(__foresee::speculation::<Self>)
                }
            }
        });
        let [dfa, tree_cache] = [quote!(Dfa), quote!(TreeCache)].map(|cache| {
            quote! {
                static __POOL: __foresee::Pool<__foresee::#cache> = __foresee::Pool::new();
                &__POOL
            }
        });
        let guide = match self.source.is_contextual() || self.analysed.choices.has_search() {
            true => quote!(__foresee::TextbookGuide<Self>),
            false => quote!(()),
        };
        quote! {
            #[doc(hidden)]
            impl __foresee::HasTextbook for #name {
                #[inline] fn textbook() -> &'static __foresee::Textbook { #textbook }
                fn dfa() -> &'static __foresee::Pool<__foresee::Dfa> { #dfa }
                #speculation
            }

            #[doc(hidden)]
            impl __foresee::Drive for #name {
                type Guide = #guide;
                #[inline(always)] fn table() -> &'static __foresee::Table { #table }
                #run
            }

            impl #runtime::Grammar for #name {
                type Rule = #rule;
                type Token = #token;
                #[inline] fn rule_variant(#index: __foresee::u16) -> #rule { #rules }
                #[inline] fn token_variant(#index: __foresee::u16) -> #token { #tokens }
                #[inline] fn walk_tables() -> &'static __foresee::WalkTables { #walk_tables }
                fn tree_cache() -> &'static __foresee::Pool<__foresee::TreeCache> { #tree_cache }
                #[inline] fn info() -> &'static #runtime::Info { &__INFO }
                #[inline] fn lexer() -> __foresee::Option<__foresee::Lexer> { #lexer }
                #overrides
            }
        }
    }

    /// Must come after the parser has asked `readers` for all that it needs, which sets `needs_stack`.
    pub(super) fn features(&self, readers: Option<&Readers<'_>>, has_ladder: bool) -> TokenStream {
        let name = &self.name;
        let Analysed { catalog, running, choices, .. } = self.analysed;
        let (twins, is_contextual) = (catalog.twins, self.source.is_contextual());
        let needs_stack =
            readers.is_some_and(|readers| readers.needs_stack) || choices.has_search();
        let has_layout = catalog.layout_token(LayoutRole::Newline).is_some();
        let overshoots = readers.is_some_and(|readers| readers.lexer.overshoots());
        let has_operators = running.rules.iter().any(|rule| rule.kind == RuleKind::Operators);
        let rereads = !is_contextual && (has_ladder || twins.exist() || has_operators);
        let has_soft_keywords = !self.source.softs.is_empty();
        let mut productions = running.rules.iter().flat_map(|rule| &rule.productions);
        let has_refusals = productions.any(|production| production.is_refused);
        let has_scanners = readers.is_some_and(|readers| has_scanners(readers.lexer));
        let has_partial_tokens = has_layout
            || is_contextual
            || has_scanners
            || readers.is_some_and(|readers| readers.lexer.has_partial_tokens());
        let features = data::expression(&format!(
            "Features {{
                is_contextual: {is_contextual},
                needs_stack: {needs_stack},
                has_layout: {has_layout},
                overshoots: {overshoots},
                rereads: {rereads},
                has_soft_keywords: {has_soft_keywords},
                has_refusals: {has_refusals},
                has_scanners: {has_scanners},
                has_partial_tokens: {has_partial_tokens},
                twins: {twins:?}
            }}"
        ));
        quote! {
            const __FEATURES: __foresee::Features = #features;

            #[doc(hidden)]
            impl __foresee::HasFeatures for #name {
                #[inline(always)] fn features() -> __foresee::Features { __FEATURES }
            }
        }
    }

    pub(super) fn lex_impl(&self, automaton: &TokenStream, overrides: &TokenStream) -> TokenStream {
        let name = &self.name;
        quote! {
            #[doc(hidden)]
            impl __foresee::Lex for #name {
                #[inline] fn automaton() -> &'static __foresee::Automaton { #automaton }
                #overrides
            }
        }
    }

    pub(super) fn entry_impls(&self, body: impl Fn(RuleId) -> TokenStream) -> TokenStream {
        let entries = self.analysed.running.entries.iter().enumerate();
        entries.map(|(index, &rule)| self.entry_impl(index, rule, body(rule))).collect()
    }

    fn entry_impl(&self, index: usize, rule: RuleId, body: TokenStream) -> TokenStream {
        let (name, grammar) = (&self.name, &self.analysed.running);
        let entry = &self.source.rules[grammar.declaration(rule)];
        // If the entry point leaves a type parameter open, that has been reported as an error.
        let (generics, bounds) =
            types::generics(self.header, &|parameter| self.source.fixes(entry, parameter));
        let [job, value] = ["job", "context"].map(local);
        let (index, payload, context) = (number(index), self.payload(), self.context());
        let output = self.ty_or_unit(grammar.rules[rule].ty);
        quote! {
            #[doc(hidden)]
            impl<#generics> __foresee::Entry<#index, #payload, #context, #output>
                for #name #bounds
            {
                #[inline]
                fn run<__Job: __foresee::Job<#payload>>(
                    #job: __Job,
                    #value: #context,
                ) -> __foresee::Option<#output> {
                    #body
                }
            }
        }
    }
}
