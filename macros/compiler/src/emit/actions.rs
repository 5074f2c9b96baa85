//! The user's code, each piece in a function of its own, and the calls of those functions. The code
//! passes through untouched, so that rustc and clippy point at it.

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::types::Passing;
use super::{Emitter, local};
use crate::grammar::{RuleId, RuleKind};
use crate::model::{Reduction, ReductionId, ReductionKind};
use crate::syntax::ast::{Binding, Definition};
use crate::token_set::TokenId;

impl Emitter<'_> {
    pub(super) fn action_functions(&self) -> TokenStream {
        let (model, grammar) = (&self.checked.model, &self.checked.written);
        let mut functions: Vec<TokenStream> = model
            .reductions
            .entries()
            .filter_map(|(id, reduction)| self.reduction_function(id, reduction))
            .collect();
        for (id, rule) in grammar.rules.entries() {
            let RuleKind::Written(index) = rule.kind else { continue };
            let attributes = &self.source.rules[index].attributes;
            if let Some(value) = &attributes.recover {
                let body = self.with_context(value, &[], rule.ty.map(|ty| self.ty(ty)), false);
                functions.push(self.function(
                    fallback_name(id),
                    &attributes.lints,
                    self.context_parameter(),
                    self.ty_or_unit(rule.ty),
                    body,
                ));
            }
        }
        for (id, token) in model.tokens.entries() {
            let Some(declaration) = token.declaration.map(|index| &self.source.tokens[index])
            else {
                continue;
            };
            if let Some(Definition::External { pattern, value: Some((ty, body)), .. }) =
                &declaration.definition
            {
                let (token, payload) = (local("token"), self.payload());
                let body = quote!({
                    match #token {
                        #pattern => #body
                        #[allow(unreachable_patterns)]
                        _ => __foresee::unreachable!(),
                    }
                });
                functions.push(self.function(
                    payload_name(id),
                    &declaration.attributes.lints,
                    quote!(#token: #payload),
                    ty.clone(),
                    body,
                ));
            }
        }
        quote!(#(#functions)*)
    }

    /// The value of a reduction that does more than move values or build a list. If it is fallible,
    /// this is a `Result`. `operands` holds the values that it reads, by slot.
    pub(super) fn reduce(
        &self,
        id: ReductionId,
        operands: &[Option<Ident>],
        span: &TokenStream,
        context: &TokenStream,
    ) -> TokenStream {
        let reduction = &self.checked.model.reductions[id];
        let read = |index: usize| {
            operands[index]
                .as_ref()
                .filter(|_| reduction.operands[index].is_some())
                .map_or(quote!(()), |value| quote!(#value))
        };
        let name = self.reduction_name(id);
        match &reduction.kind {
            ReductionKind::Action { bindings, span: span_binding, .. } => {
                let context = self.passing().map(|_| context.clone());
                let arguments = context
                    .into_iter()
                    .chain(bindings.iter().map(|(index, _)| read(*index)))
                    .chain(span_binding.iter().map(|_| span.clone()));
                quote!(#name(#(#arguments),*))
            }
            ReductionKind::Some => {
                let value = read(0);
                quote!(__foresee::Some(#value))
            }
            ReductionKind::None => quote!(__foresee::None),
            ReductionKind::Spanned => {
                let value = read(0);
                quote!((#value, #span))
            }
            _ => {
                let arguments = (0..operands.len())
                    .filter(|&index| reduction.operands[index].is_some())
                    .map(read);
                quote!(#name(#(#arguments),*))
            }
        }
    }

    /// [`Self::reduce`] in a parser, which runs `before_stop` and stops if the action fails.
    pub(super) fn reduce_or_stop(
        &self,
        id: ReductionId,
        operands: &[Option<Ident>],
        span: &TokenStream,
        context: &TokenStream,
        before_stop: &TokenStream,
    ) -> TokenStream {
        let value = self.reduce(id, operands, span, context);
        if !self.checked.model.reductions[id].is_fallible() {
            return value;
        }
        let (ok, error) = (local("value"), local("error"));
        quote! {
            match #value {
                __foresee::Ok(#ok) => #ok,
                __foresee::Err(#error) => { #before_stop return __foresee::Err(__foresee::failed(#span, #error)) }
            }
        }
    }

    /// A token's value, from an expression for its payload.
    pub(super) fn token_value(&self, id: TokenId, payload: TokenStream) -> TokenStream {
        let token = &self.checked.model.tokens[id];
        match token.declaration.and_then(|index| self.source.tokens[index].definition.as_ref()) {
            Some(Definition::External { value: Some(_), .. }) => {
                let name = payload_name(id);
                quote!(#name(#payload))
            }
            Some(Definition::External { .. }) => {
                let text = token.literal.as_deref().unwrap_or("");
                quote!(#text)
            }
            _ => payload,
        }
    }

    pub(super) fn fall_back(&self, rule: RuleId, context: &TokenStream) -> TokenStream {
        let (name, context) = (fallback_name(rule), self.passing().map(|_| context));
        quote!(#name(#context))
    }

    /// Tells `extern` tokens apart by reference, so the patterns must bind nothing by value.
    pub(super) fn classifier(&self) -> TokenStream {
        let (name, lifetimes, bounds, ty) =
            (&self.header.name, &self.lifetimes, &self.bounds, self.payload());
        let arms = self.checked.model.tokens.entries().filter_map(|(id, token)| {
            let Definition::External { pattern, guard, .. } =
                self.source.tokens[token.declaration?].definition.as_ref()?
            else {
                return None;
            };
            let (pattern, id) = (without_modes(pattern.clone()), Literal::usize_unsuffixed(id.0));
            Some(quote!(#pattern #guard => #id,))
        });
        let token = local("token");
        quote! {
            #[doc(hidden)]
            impl<#lifetimes> __foresee::External<#ty> for #name #bounds {
                #[inline]
                #[allow(unused_variables)]
                fn classify(#token: &#ty) -> __foresee::u16 {
                    match #token { #(#arms)* #[allow(unreachable_patterns)] _ => 1 }
                }
            }
        }
    }

    /// It has the name of its rule, for the sake of profiles and backtraces.
    fn reduction_name(&self, id: ReductionId) -> Ident {
        let rule = self.checked.model.reductions[id]
            .node
            .map_or("group", |rule| &self.names.rules[rule].0);
        format_ident!("__{rule}_action{}", id.0)
    }

    fn reduction_function(&self, id: ReductionId, reduction: &Reduction) -> Option<TokenStream> {
        let result = self.ty_or_unit(reduction.result);
        match &reduction.kind {
            ReductionKind::Action { action, bindings, span, declaration } => {
                let mut parameters = self.context_parameter();
                for (index, Binding { mutable, name }) in bindings {
                    let ty = self.ty_or_unit(reduction.operands[*index]);
                    parameters.extend(quote!(#mutable #name: #ty,));
                }
                parameters.extend(
                    span.iter().map(|name| quote!(#name: __foresee::Range<__foresee::usize>)),
                );
                let bound: Vec<&Ident> =
                    bindings.iter().map(|(_, binding)| &binding.name).chain(span).collect();
                let body = self.with_context(
                    &action.body,
                    &bound,
                    reduction.result.map(|ty| self.ty(ty)),
                    action.is_fallible,
                );
                let result = if action.is_fallible {
                    quote!(__foresee::Result<#result, __foresee::ActionError>)
                } else {
                    result
                };
                Some(self.function(
                    self.reduction_name(id),
                    &self.source.rules[*declaration].attributes.lints,
                    parameters,
                    result,
                    body,
                ))
            }
            ReductionKind::Tuple if !reduction.only_gathers() => {
                let types: Vec<TokenStream> =
                    reduction.operands.iter().flatten().map(|&ty| self.ty(ty)).collect();
                let names: Vec<Ident> =
                    (0..types.len()).map(|index| local(&format!("value{index}"))).collect();
                let value =
                    if let [only] = &names[..] { quote!(#only) } else { quote!((#(#names,)*)) };
                // A field of a tuple is an expression with two ends, so a mismatch can underline
                // the whole alternative.
                let [first, last] = [reduction.place.first, reduction.place.last]
                    .map(|span| Span::mixed_site().located_at(span));
                let (start, end) = (quote_spanned!(first=> (#value,)), quote_spanned!(last=> .0));
                Some(self.function(
                    self.reduction_name(id),
                    &TokenStream::new(),
                    quote!(#(#names: #types),*),
                    result,
                    quote!({ #start #end }),
                ))
            }
            _ => None,
        }
    }

    /// The signature is ours, so the lints on signatures are not the user's to mend.
    fn function(
        &self,
        name: Ident,
        lints: &TokenStream,
        parameters: TokenStream,
        result: TokenStream,
        body: TokenStream,
    ) -> TokenStream {
        let (lifetimes, bounds) = (&self.lifetimes, &self.bounds);
        quote! {
            #lints
            #[inline]
            #[allow(
                clippy::boxed_local,
                clippy::elidable_lifetime_names,
                clippy::extra_unused_lifetimes,
                clippy::large_types_passed_by_value,
                clippy::needless_lifetimes,
                clippy::needless_pass_by_value,
                clippy::ref_option,
                clippy::too_many_arguments,
                clippy::trivially_copy_pass_by_ref,
                clippy::type_complexity,
                clippy::unnecessary_wraps,
                clippy::unused_unit,
            )]
            fn #name<#lifetimes>(#parameters) -> #result #bounds #body
        }
    }

    fn context_parameter(&self) -> TokenStream {
        let (context, ty) = (local("context"), self.stored_context());
        self.passing().map_or(TokenStream::new(), |_| quote!(#context: &mut #ty,))
    }

    /// A function body that runs `code` with the context in scope under the user's name for it,
    /// unless a name in `bound` hides that.
    fn with_context(
        &self,
        code: &Group,
        bound: &[&Ident],
        result: Option<TokenStream>,
        is_fallible: bool,
    ) -> TokenStream {
        let (stored, outcome) = (local("context"), local("outcome"));
        let name = self.header.context.as_ref().map(|(name, _)| name);
        let block = |statements: TokenStream| {
            let mut block = Group::new(Delimiter::Brace, statements);
            block.set_span(code.span());
            TokenStream::from(TokenTree::from(block))
        };
        let (before, after) =
            match self.passing().filter(|_| name.is_some_and(|name| !bound.contains(&name))) {
                None => Default::default(),
                Some(Passing::Shared) => {
                    (quote!(#[allow(unused_variables)] let #name = *#stored;), TokenStream::new())
                }
                Some(Passing::Mutable) => (
                    quote!(#[allow(unused_variables)] let #name = &mut **#stored;),
                    TokenStream::new(),
                ),
                Some(Passing::Owned) => (
                    quote! {
                        #[allow(unused_mut)]
                        let __foresee::Some(mut #name) = #stored.take() else {
                            __foresee::unreachable!()
                        };
                    },
                    quote!(*#stored = __foresee::Some(#name);),
                ),
            };
        let statements = code.stream();
        if !is_fallible && after.is_empty() {
            return block(quote!(#before #statements));
        }
        let at_code = Span::call_site().located_at(code.span());
        let convert = Ident::new("convert", at_code);
        // In a closure, `return` and `?` leave only the user's code.
        let (code, result) = (block(statements), result.unwrap_or(quote!(())));
        if !is_fallible {
            return quote!({ #before let #outcome = (|| -> #result #code)(); #after #outcome });
        }
        let result = quote_spanned!(at_code=> __foresee::Result<#result, _>);
        quote!({
            #[allow(unused_imports)]
            use __foresee::Convert as _;
            #before
            let #outcome = (|| -> #result #code)();
            #after
            __foresee::Outcome(#outcome).#convert()
        })
    }
}

fn fallback_name(rule: RuleId) -> Ident {
    format_ident!("__fallback_{}", rule.0)
}

fn payload_name(token: TokenId) -> Ident {
    format_ident!("__payload_{}", token.0)
}

fn without_modes(pattern: TokenStream) -> TokenStream {
    let strip = |token: TokenTree| match token {
        TokenTree::Ident(word) if word == "mut" || word == "ref" => None,
        TokenTree::Group(group) => {
            let mut inner = Group::new(group.delimiter(), without_modes(group.stream()));
            inner.set_span(group.span());
            Some(inner.into())
        }
        other => Some(other),
    };
    pattern.into_iter().filter_map(strip).collect()
}
