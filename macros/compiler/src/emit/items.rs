//! The items that users see, and the impls that tie them to the runtime.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, data, docs, local, names, types};
use crate::grammar::{RuleId, RuleKind};
use crate::readers::Readers;
use crate::syntax::ast::{Attributes, LayoutRole, Name};
use crate::token_set::RESERVED;
use crate::util::lean::Lean;

impl Emitter<'_> {
    pub(super) fn public_types(&self) -> TokenStream {
        let (visibility, name, runtime) = (&self.visibility, &self.name, &self.runtime);
        let (docs, options) = (docs::grammar(self.source), &self.source.options.doc_options);
        let rules = self
            .source
            .rules
            .iter()
            .map(|rule| (rule.name.shown.as_str(), docs::code(&rule.head()), None));
        let tokens = self.analysed.catalog.plain_tokens().iter().skip(RESERVED).map(|token| {
            let own = token.declaration.map(|index| &self.source.tokens[index].attributes);
            (token.name.as_str(), docs::code(&token.name), own)
        });
        let tokens = tokens.chain(self.source.trivia().into_iter().map(|(index, name)| {
            let own = &self.source.tokens[index].attributes;
            (name.shown.as_str(), docs::code(&name.shown), Some(own))
        }));
        let rules = self.enumeration(
            &self.names.rule_enum,
            "rule",
            &self.names.rule_variants,
            rules.into_vec(),
        );
        let tokens = self.enumeration(
            &self.names.token_enum,
            "token",
            &self.names.token_variants,
            tokens.into_vec(),
        );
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

    /// Each variant comes with its name in the grammar, a generated doc, and the user's docs.
    fn enumeration(
        &self,
        name: &Ident,
        what: &str,
        variants: &[Ident],
        about: Vec<(&str, String, Option<&Attributes>)>,
    ) -> TokenStream {
        let (visibility, runtime) = (&self.visibility, &self.runtime);
        let doc = format!("A {what} of the grammar `{}`.", self.header.name);
        let documented = variants.iter().zip(&about).map(|(variant, (_, generated, own))| {
            let options = own.map(|own| &own.doc_options);
            match own.map_or(&[][..], |own| &own.docs) {
                [] => quote!(#[doc = #generated] #options #variant),
                own => quote!(#(#[doc = #own])* #options #variant),
            }
        });
        let options = &self.source.options.doc_options;
        let names = about.iter().map(|about| about.0);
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
        let index = Literal::usize_unsuffixed(index);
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

    /// `getters` are the bodies of `textbook`, `walk_tables`, `table` and `lexer`. `overrides` go into
    /// the impl of `Grammar`, and `run` into that of `Drive`.
    pub(super) fn grammar_impl(
        &self,
        getters: [TokenStream; 4],
        overrides: &TokenStream,
        run: &TokenStream,
    ) -> TokenStream {
        let (name, runtime) = (&self.name, &self.runtime);
        let [textbook, walk_tables, table, lexer] = getters;
        let (rule, token) = (&self.names.rule_enum, &self.names.token_enum);
        let index = local("index");
        let variant = |ty: &Ident, variants: &[Ident]| {
            quote! {
                const ALL: &[#ty] = &[#(#ty::#variants),*];
                ALL[#index as __foresee::usize]
            }
        };
        let (rules, tokens) =
            (variant(rule, &self.names.rule_variants), variant(token, &self.names.token_variants));
        let speculation = (!self.analysed.choices.peeks.is_empty()).then(|| {
            quote! {
                #[inline(always)]
                fn speculation() -> __foresee::Option<__foresee::NewSpeculation> { __foresee::Some(__foresee::speculation::<Self>) }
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

    /// The parser has asked for its readers already.
    pub(super) fn features(&self, readers: Option<&Readers<'_>>, has_ladder: bool) -> TokenStream {
        let name = &self.name;
        let twins = self.analysed.catalog.twins;
        let features = data::expression(&format!(
            "Features{{is_contextual:{},needs_stack:{},has_layout:{},overshoots:{},rereads:{},\
             has_soft_keywords:{},has_scanners:{},twins:{twins:?}}}",
            self.source.is_contextual(),
            readers.is_some_and(|readers| readers.needs_stack)
                || self.analysed.choices.has_search(),
            self.analysed.catalog.layout_token(LayoutRole::Newline).is_some(),
            readers.is_some_and(|readers| readers.lexer.overshoots()),
            !self.source.is_contextual()
                && (has_ladder
                    || twins.exist()
                    || self
                        .analysed
                        .running
                        .rules
                        .iter()
                        .any(|rule| rule.kind == RuleKind::Operators)),
            !self.source.softs.is_empty(),
            readers.is_some_and(|readers| readers
                .lexer
                .patterns
                .iter()
                .any(|one| one.scanner.is_some())),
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
        // A type parameter that is left out has been reported.
        let (name, entry) =
            (&self.name, &self.source.rules[self.analysed.running.declaration(rule)]);
        let (generics, bounds) =
            types::generics(self.header, &|parameter| self.source.fixes(entry, parameter));
        let (index, job, value) =
            (Literal::usize_unsuffixed(index), local("job"), local("context"));
        let (payload, context, output) =
            (self.payload(), self.context(), self.ty_or_unit(self.analysed.running.rules[rule].ty));
        quote! {
            #[doc(hidden)]
            impl<#generics> __foresee::Entry<#index, #payload, #context, #output> for #name #bounds {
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
