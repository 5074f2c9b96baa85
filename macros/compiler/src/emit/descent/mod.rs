//! The recursive-descent form: one function for each rule, from the same plan as the table. It is
//! written twice, once with values for `parse` and once without for `check`.

mod body;
mod functions;
mod locals;
mod reads;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::{Emitter, local, names, number};
use crate::format::END;
use crate::grammar::RuleId;
use crate::readers::Readers;
use crate::tables::Tables;
use crate::token_set::RESERVED;
use body::Writer;
use functions::Functions;
use reads::Reads;

impl Emitter<'_> {
    pub(super) fn descent(
        &self,
        tables: &Tables,
        readers: Option<&mut Readers<'_>>,
    ) -> TokenStream {
        let (generics, bounds, payload) = (&self.generics, &self.bounds, self.payload());
        let (context, phantom) = (self.stored_context(), self.phantom());
        let name = &self.name;
        let functions = Functions::new(self.analysed, &tables.plan);
        let mut reads = Reads::new(self, tables, readers);
        let (at, end) = (local("at"), reads.end());
        let [parsing, checking] = [true, false].map(|with_values| {
            Writer::new(self, &tables.plan, &functions, &mut reads, with_values).functions()
        });
        let states = body::state_enums(&self.names, &functions);
        let variants = &self.names.token_variants;
        let numbers = (0..variants.len()).map(|index| number(index + RESERVED));
        quote! {
            struct __Token;

            impl __Token {
                const END_OF_INPUT: __foresee::u16 = #END;
                #(const #variants: __foresee::u16 = #numbers;)*
            }

            #states

            fn __end<__Source: __foresee::ValueCursor>(
                #at: &mut __foresee::Descent<#name, __Source>,
            ) -> __foresee::Result<(), __foresee::Stop> {
                #at.pop();
                #at.end(#end)
            }

            struct __Parse<'__values, #generics __Source> #bounds {
                at: __foresee::Descent<#name, __Source>,
                lead: __foresee::Gap,
                context: &'__values mut #context,
                failure: __foresee::Option<__foresee::Failure>,
                lifetimes: #phantom,
            }

            impl<'__values, #generics __Source: __foresee::ValueCursor<Payload = #payload>>
                __Parse<'__values, #generics __Source> #bounds
            {
                #parsing
            }

            struct __Check<__Source> {
                at: __foresee::Descent<#name, __Source>,
            }

            impl<__Source: __foresee::ValueCursor> __Check<__Source> {
                #checking
            }
        }
    }

    /// What the impl of `Grammar` overrides.
    pub(super) fn descent_overrides(&self) -> TokenStream {
        let [entry, source, depth, parser] = ["entry", "source", "max_depth", "parser"].map(local);
        let arms = self.entry_arms(&quote!(__foresee::None), |_, call| call);
        quote! {
            const DESCENDS: __foresee::bool = true;

            #[inline]
            fn recognise<__Source: __foresee::ValueCursor>(
                #entry: __foresee::usize,
                #source: __Source,
                #depth: __foresee::usize,
            ) -> __foresee::Result<(), __foresee::Halt> {
                let mut #parser = __Check { at: __foresee::Descent::new(#entry, #source, #depth) };
                #arms
            }
        }
    }

    /// What the impl of `Actions` overrides.
    pub(super) fn descent_parse(&self) -> TokenStream {
        let [entry, source, depth, parser] = ["entry", "source", "max_depth", "parser"].map(local);
        let payload = self.payload();
        let arms = self.entry_arms(&quote!(#parser.failure), |rule, call| {
            match self.analysed.running.rules[rule].ty.map(|ty| self.names.stack(ty)) {
                Some(stack) => quote!(self.#stack.push(#call)),
                None => call,
            }
        });
        quote! {
            #[inline]
            fn descend<__Source: __foresee::ValueCursor<Payload = #payload>>(
                &mut self, #entry: __foresee::usize, #source: __Source, #depth: __foresee::usize,
            ) -> __foresee::Result<(), __foresee::Halt> {
                let mut #parser = __Parse {
                    at: __foresee::Descent::new(#entry, #source, #depth),
                    lead: self.lead,
                    context: &mut self.context,
                    failure: __foresee::None,
                    lifetimes: self.lifetimes,
                };
                #arms
            }
        }
    }

    /// Calls the entry point's function, and then expects the end of input. `keep` makes the code that
    /// stores a rule's value, and `failure` is the expression for the error of an action.
    fn entry_arms(
        &self,
        failure: &TokenStream,
        keep: impl Fn(RuleId, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let [entry, parser, value, stop] = ["entry", "parser", "value", "stop"].map(local);
        let halt = quote! {
            __foresee::Err(#stop) => return __foresee::Err(#parser.at.halt(#stop, #failure))
        };
        let arms = self.analysed.running.entries.iter().enumerate().map(|(index, &rule)| {
            let (index, function) = (number(index), self.function_name(rule));
            let kept = keep(rule, quote!(#value));
            quote! {
                #index => match #parser.#function() {
                    __foresee::Ok(#value) => #kept,
                    #halt
                },
            }
        });
        quote! {
            match #entry { #(#arms)* _ => {} }
            match __end(&mut #parser.at) { __foresee::Ok(()) => __foresee::Ok(()), #halt }
        }
    }

    fn function_name(&self, rule: RuleId) -> Ident {
        names::function(&self.names.rules[rule].identifier, Span::call_site())
    }
}
