//! The user's code, each piece in a function of its own, and the calls of those functions. The code
//! passes through untouched, so that rustc and clippy point at it.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::types::Passing;
use super::{Emitter, local};
use crate::catalog::{Reduction, ReductionId, ReductionKind, Type, TypeId};
use crate::grammar::{RuleId, RuleKind};
use crate::syntax::ast::{Attributes, Definition};
use crate::token_set::TokenId;
use crate::util::collect::IntoVec;
use crate::util::tokens::{is_punct, mentions, unlinted, unlinted_names};

/// The `#[recover(code)]` of a rule.
pub(super) struct Fallback<'a> {
    pub(super) rule: RuleId,
    pub(super) ty: Option<TypeId>,
    attributes: &'a Attributes,
    pub(super) code: &'a Group,
}

impl Emitter<'_> {
    pub(super) fn action_functions(&self) -> TokenStream {
        let catalog = &self.analysed.catalog;
        let mut functions: Vec<TokenStream> = catalog
            .reductions
            .entries()
            .filter_map(|(id, reduction)| self.reduction_function(id, reduction))
            .into_vec();
        for Fallback { rule, ty, attributes, code } in self.fallbacks() {
            functions.push(self.function(
                self.fallback_name(rule),
                &attributes.lints,
                self.context_parameter(),
                self.ty_or_unit(ty),
                self.with_context(code, &[], ty, false),
            ));
        }
        for (id, token) in catalog.tokens.entries() {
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
                        _ => __foresee::unreachable!(),
                    }
                });
                functions.push(self.function(
                    self.payload_name(id),
                    &declaration.attributes.lints,
                    quote!(#token: #payload),
                    unlinted_names(ty.clone()),
                    body,
                ));
            }
        }
        quote!(#(#functions)*)
    }

    pub(super) fn fallbacks(&self) -> Vec<Fallback<'_>> {
        let mut fallbacks = Vec::new();
        for (id, rule) in self.analysed.written.rules.entries() {
            let RuleKind::Written(index) = rule.kind else { continue };
            let attributes = &self.source.rules[index].attributes;
            if let Some(code) = &attributes.recover {
                fallbacks.push(Fallback { rule: id, ty: rule.ty, attributes, code });
            }
        }
        fallbacks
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
        let reduction = &self.analysed.catalog.reductions[id];
        let read = |index: usize| match (&operands[index], reduction.operands[index]) {
            (Some(value), Some(_)) => quote!(#value),
            _ => quote!(()),
        };
        let (name, types) = (self.reduction_name(id), self.type_arguments());
        match &reduction.kind {
            ReductionKind::Action { bindings, span: span_binding, .. } => {
                let context = self.passing().map(|_| quote!(#context,));
                let values = bindings.iter().map(|(index, _)| read(*index));
                let span = span_binding.as_ref().map(|_| quote!(#span,));
                quote!(#name #types(#context (#(#values,)* #span)))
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
                quote!(#name #types((#(#arguments,)*)))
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
        if !self.analysed.catalog.reductions[id].is_fallible() {
            return value;
        }
        let (ok, error) = (local("value"), local("error"));
        quote! {
            match #value {
                __foresee::Ok(#ok) => #ok,
                __foresee::Err(#error) => {
                    #before_stop
                    return __foresee::Err(__foresee::failed(&mut self.failure, #span, #error))
                }
            }
        }
    }

    /// A token's value, from an expression for its payload.
    pub(super) fn token_value(&self, id: TokenId, payload: TokenStream) -> TokenStream {
        let token = &self.analysed.catalog.tokens[id];
        match token.declaration.and_then(|index| self.source.tokens[index].definition.as_ref()) {
            Some(Definition::External { value: Some(_), .. }) => {
                let (name, types) = (self.payload_name(id), self.type_arguments());
                quote!(#name #types(#payload))
            }
            Some(Definition::External { .. }) => {
                let text = token.literal.as_deref().unwrap_or("");
                quote!(#text)
            }
            _ => payload,
        }
    }

    /// The value of a rule's `#[recover(…)]`.
    pub(super) fn fall_back(&self, rule: RuleId, context: &TokenStream) -> TokenStream {
        let (name, context) = (self.fallback_name(rule), self.passing().map(|_| context));
        let types = self.type_arguments();
        quote!(#name #types(#context))
    }

    fn fallback_name(&self, rule: RuleId) -> Ident {
        format_ident!("__{}_fallback{}", self.names.rules[rule].identifier, rule.0)
    }

    fn payload_name(&self, token: TokenId) -> Ident {
        format_ident!("__{}_payload{}", self.token_name(token), token.0)
    }

    /// The name of a reduction's function. It holds the rule's name, for profiles and backtraces.
    fn reduction_name(&self, id: ReductionId) -> Ident {
        let catalog = &self.analysed.catalog;
        let reduction = &catalog.reductions[id];
        let rule = reduction.node.map_or("group", |rule| &self.names.rules[rule].identifier);
        // clippy objects to a function that returns a `Box`, unless its name says so.
        let result = reduction.result.map(|ty| &catalog.types.all[ty]);
        let is_box = matches!(result, Some(Type::Written(ty, _)) if mentions(ty, &"Box"));
        format_ident!("__{rule}_action{}{}", id.0, if is_box { "_boxed" } else { "" })
    }

    fn reduction_function(&self, id: ReductionId, reduction: &Reduction) -> Option<TokenStream> {
        let result = self.ty_or_unit(reduction.result);
        match &reduction.kind {
            ReductionKind::Action { action, bindings, span, declaration } => {
                // The bindings are one tuple, so that the lints on parameters do not apply to them.
                let patterns = bindings.iter().map(|(_, binding)| &binding.pattern);
                let types =
                    bindings.iter().map(|&(index, _)| self.ty_or_unit(reduction.operands[index]));
                let (context, spans) = (self.context_parameter(), span.iter());
                let range = span.as_ref().map(|_| quote!(__foresee::Range<__foresee::usize>,));
                let parameters =
                    quote!(#context (#(#patterns,)* #(#spans,)*): (#(#types,)* #range));
                let bound: Vec<&Ident> =
                    bindings.iter().flat_map(|(_, binding)| &binding.names).chain(span).into_vec();
                let body =
                    self.with_context(&action.body, &bound, reduction.result, action.is_fallible);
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
                    reduction.operands.iter().flatten().map(|&ty| self.ty(ty)).into_vec();
                let names: Vec<Ident> =
                    (0..types.len()).map(|index| local(&format!("value{index}"))).into_vec();
                let value =
                    if let [only] = &names[..] { quote!(#only) } else { quote!((#(#names,)*)) };
                // In `(value,).0` the first and last tokens can have spans of their own, so that rustc
                // underlines the whole alternative if its type is wrong.
                let start = quote_spanned!(reduction.place.first=> (#value,));
                let end = quote_spanned!(reduction.place.last=> .0);
                Some(self.function(
                    self.reduction_name(id),
                    &TokenStream::new(),
                    quote!((#(#names,)*): (#(#types,)*)),
                    result,
                    quote!({ #start #end }),
                ))
            }
            _ => None,
        }
    }

    fn function(
        &self,
        name: Ident,
        lints: &TokenStream,
        parameters: TokenStream,
        result: TokenStream,
        body: TokenStream,
    ) -> TokenStream {
        let (generics, bounds) = (&self.generics, &self.bounds);
        quote! {
            #lints
            #[inline]
            fn #name<#generics>(#parameters) -> #result #bounds #body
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
        result: Option<TypeId>,
        is_fallible: bool,
    ) -> TokenStream {
        let (stored, outcome) = (local("context"), local("outcome"));
        let name = self.header.context.as_ref().map(|(name, _)| name);
        let block = |statements: TokenStream| {
            let mut block = Group::new(Delimiter::Brace, statements);
            block.set_span(code.span());
            TokenStream::from(TokenTree::from(block))
        };
        let is_visible = name.is_some_and(|name| !bound.contains(&name));
        let (before, after) = match self.passing() {
            Some(Passing::Shared) if is_visible => {
                (quote!(let #name = *#stored; let _ = &#name;), quote!())
            }
            Some(Passing::Mutable) if is_visible => {
                (quote!(let #name = &mut **#stored; let _ = &#name;), quote!())
            }
            Some(Passing::Owned) if is_visible => (
                quote! {
                    let __foresee::Some(mut #name) = #stored.take() else {
                        __foresee::unreachable!()
                    };
                    let _ = &mut #name;
                },
                quote!(*#stored = __foresee::Some(#name);),
            ),
            _ => (quote!(), quote!()),
        };
        let result = self.ty_or_unit(result);
        let statements = with_quiet_unit(code.stream());
        if !is_fallible && after.is_empty() {
            // Pedantic clippy would have a function that always gives `Some` or `Ok` unwrap it.
            let may_wrap = mentions(&result, &"Option") || mentions(&result, &"Result");
            let has_attribute = is_punct(statements.clone().into_iter().next().as_ref(), '#');
            let other_way = (may_wrap && !has_attribute).then(|| {
                quote!(
                    #[cfg(clippy)]
                    if false {
                        return __foresee::never();
                    }
                )
            });
            return block(quote!(#other_way #before #statements));
        }
        let at_code = Span::call_site().located_at(code.span());
        let convert = Ident::new("convert", at_code);
        // In a closure, `return` and `?` leave only the user's code.
        let code = block(statements);
        if !is_fallible {
            return quote!({ #before let #outcome = (|| -> #result #code)(); #after #outcome });
        }
        let result = quote_spanned!(at_code=> __foresee::Result<#result, _>);
        quote!({
            use __foresee::Convert as _;
            #before
            let #outcome = (|| -> #result #code)();
            #after
            __foresee::Outcome(#outcome).#convert()
        })
    }
}

/// `#[recover(())]` has no shorter spelling, so clippy is not to call its `()` needless.
fn with_quiet_unit(statements: TokenStream) -> TokenStream {
    match &mut statements.clone().into_iter().collect::<Vec<TokenTree>>()[..] {
        [TokenTree::Group(only)]
            if only.delimiter() == Delimiter::Parenthesis && only.stream().is_empty() =>
        {
            only.set_span(unlinted(only.span()));
            TokenTree::from(only.clone()).into()
        }
        // Tokens that are put together again lose the grouping of `macro_rules!` fragments.
        _ => statements,
    }
}
