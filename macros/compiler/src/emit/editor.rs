//! The expansion for rust-analyzer. It resolves a name in a macro call through the tokens that carry
//! the name's span, so each rule and token is a variant here, and each use of one is a path.

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::quote;

use super::types::Passing;
use super::{Emitter, docs, local, names};
use crate::catalog::ReductionKind;
use crate::syntax::ast::{Attributes, BUILT_INS, Definition, Name, Subject};
use crate::syntax::print::quoted;
use crate::util::collect::IntoVec;
use crate::util::tokens::{rewrite, unlinted};

impl Emitter<'_> {
    pub(crate) fn for_editor(&self) -> TokenStream {
        let (names, fragments, code) = (self.names_for_editor(), self.fragments(), self.code());
        let items = self.fallback(false);
        // Outside any block, or the editor would not look for their uses.
        let methods = self.with_full_paths(self.public_methods(&quote!(loop {})));
        quote! {
            #[allow(nonstandard_style, unused)]
            const _: () = { #names #fragments };
            #code
            #[allow(nonstandard_style, unused)]
            #methods
            #items
        }
    }

    /// The enum of all names, and their uses. An editor completes by comparing two expansions up to the
    /// cursor, so the uses come first: the enum's docs change with what is typed.
    fn names_for_editor(&self) -> TokenStream {
        let source = self.source;
        let tokens = source.tokens.iter().filter_map(|token| {
            let (keyword, name) = match &token.subject {
                Subject::Named(name) => ("token", name),
                Subject::Skip(Some(name)) => ("skip", name),
                _ => return None,
            };
            let pattern = match &token.definition {
                Some(Definition::Text { text, is_regex: true, .. }) => format!(" = /{text}/"),
                Some(Definition::Text { text, .. }) => format!(" = {}", quoted(text)),
                Some(Definition::External { pattern, .. }) => format!(" = {pattern}"),
                _ => String::new(),
            };
            Some((name, &token.attributes, format!("{keyword} {}{pattern};", name.shown)))
        });
        let rules = source.rules.iter().map(|rule| (&rule.name, &rule.attributes, docs::bnf(rule)));
        let defined: Vec<_> = tokens.chain(rules).into_vec();
        let is_defined = |key: &str| defined.iter().any(|one| one.0.key == key);
        let variants = defined.iter().map(|(name, attributes, text)| {
            // Only one of several words could be renamed, so none may be.
            let is_one_word = name.shown.trim_matches(['<', '>']) == name.key;
            let span = if is_one_word { name.word } else { unlinted(name.word) };
            let (docs, name) = (hover(attributes, text), names::function(&name.key, span));
            quote!(#docs #name,)
        });
        let built_ins = BUILT_INS
            .into_iter()
            .chain(["line_break", "touching"])
            .filter(|name| !is_defined(name));
        let built_ins = built_ins.map(|name| Ident::new(name, Span::call_site()));
        let is_parameter = |name: &Name| {
            let mut parameters = source.rules.iter().flat_map(|rule| &rule.parameters);
            parameters.any(|parameter| parameter.key == name.key) && !is_defined(&name.key)
        };
        let listed = source.softs.iter().chain(&source.reserved).map(|list| &list.name);
        let uses = listed.chain(&source.mentions).filter(|name| !is_parameter(name));
        let uses = uses.map(|name| names::function(&name.key, name.word));
        // The last use stands in for the name that is about to be typed.
        quote! {
            fn uses() { #(let _ = Grammar::#uses;)* let _ = Grammar::spanned; }
            enum Grammar { #(#variants)* #(#[doc = "Built in."] #built_ins,)* }
        }
    }

    /// The one string in which an editor resolves names is a format string. So each regex that uses a
    /// fragment becomes one, with the names at the same offsets.
    fn fragments(&self) -> TokenStream {
        let constants = self.source.fragments.iter().map(|fragment| {
            let text = format!("fragment {} = /{}/;", fragment.name.shown, fragment.regex);
            let name = names::function(&fragment.name.key, fragment.name.word);
            let docs = hover(&fragment.attributes, &text);
            quote!(#docs const #name: &str = "";)
        });
        let templates = self.source.regexes.iter().filter_map(|regex| {
            let written = regex.to_string();
            let (first, last) = (written.find('"')? + 1, written.rfind('"')?);
            let mut template = " ".repeat(last - first);
            for (at, _) in written[first..last].match_indices("(?&") {
                let name = written[first + at + 3..last].split_once(')')?.0;
                if self.source.fragments.iter().any(|fragment| fragment.name.key == name) {
                    template.replace_range(at + 2..at + name.len() + 4, &format!("{{{name}}}"));
                }
            }
            let text = [&written[..first], &template, &written[last..]].concat();
            if !template.contains('{') {
                return None;
            }
            let mut literal: Literal = text.parse().ok()?;
            literal.set_span(regex.span());
            Some(literal)
        });
        quote!(#(#constants)* fn regexes() { #(let _ = ::core::format_args!(#templates);)* })
    }

    /// The user's Rust, as closures in a place where no generated name is in scope.
    fn code(&self) -> TokenStream {
        let catalog = &self.analysed.catalog;
        let mut closures = Vec::new();
        let mut add = |head: TokenStream, body: TokenStream| {
            let head = self.with_full_paths(head);
            closures.push(quote!(let _ = #head #body;));
        };
        let context = self.header.context.as_ref().map(|(name, ty)| {
            let mutable = (self.passing() == Some(Passing::Owned)).then(|| quote!(mut));
            (name, quote!(#mutable #name: #ty,))
        });
        for reduction in catalog.reductions.iter() {
            let ReductionKind::Action { action, bindings, span, .. } = &reduction.kind else {
                continue;
            };
            let is_hidden = |name: &Ident| {
                bindings.iter().flat_map(|one| &one.1.names).chain(span).any(|own| own == name)
            };
            let context =
                context.as_ref().filter(|context| !is_hidden(context.0)).map(|context| &context.1);
            let patterns = bindings.iter().map(|(_, binding)| &binding.pattern);
            let types =
                bindings.iter().map(|&(index, _)| self.ty_or_unit(reduction.operands[index]));
            let (span, mut result) = (span.iter(), self.ty_or_unit(reduction.result));
            if action.is_fallible {
                result = quote!(__foresee::Result<#result, _>);
            }
            let span = quote!(#(#span: __foresee::Range<__foresee::usize>)*);
            let head = quote!(|#context #(#patterns: #types,)* #span| -> #result);
            add(head, TokenTree::from(action.body.clone()).into());
        }
        for fallback in self.fallbacks() {
            let context = context.as_ref().map(|context| &context.1);
            let (result, value) = (self.ty_or_unit(fallback.ty), fallback.code.stream());
            add(quote!(|#context| -> #result), quote!({ #value }));
        }
        let (token, payload) = (local("token"), self.payload());
        for declaration in &self.source.tokens {
            match &declaration.definition {
                Some(Definition::Text { scanner: Some(scanner), .. }) => {
                    add(quote!(), scanner.clone())
                }
                Some(Definition::External { pattern, value: Some((ty, body)), .. }) => {
                    let body = quote!({ match #token { #pattern => #body _ => loop {} } });
                    add(quote!(|#token: #payload| -> #ty), body);
                }
                _ => {}
            }
        }
        if self.source.external.is_some() {
            add(quote!(|#token: &#payload|), self.classification());
        }
        let (runtime, name, generics, bounds) =
            (&self.runtime, &self.name, &self.generics, &self.bounds);
        let all = self.with_full_paths(self.phantom());
        quote! {
            #[allow(nonstandard_style, unused)]
            impl<#generics> #runtime::__private::EditorCode<#all> for #name #bounds {
                fn code() { #(#closures)* }
            }
        }
    }

    /// Spells `__foresee` out, for code outside the block that imports it.
    fn with_full_paths(&self, stream: TokenStream) -> TokenStream {
        let runtime = &self.runtime;
        let one = |token: TokenTree| match token {
            TokenTree::Ident(name) if name == "__foresee" => quote!(#runtime::__private),
            other => other.into(),
        };
        rewrite(stream, &|tokens| tokens.into_iter().map(one).collect())
    }
}

/// The user's docs, and then `text` in a fence that nothing in it can close.
fn hover(attributes: &Attributes, text: &str) -> TokenStream {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (docs, fence) = (&attributes.docs, "`".repeat(3.max(longest + 1)));
    let lines =
        [format!("{fence}text")].into_iter().chain(text.lines().map(String::from)).chain([fence]);
    let lines = lines.map(|line| format!(" {line}"));
    quote!(#(#[doc = #docs])* #[doc = ""] #(#[doc = #lines])*)
}
