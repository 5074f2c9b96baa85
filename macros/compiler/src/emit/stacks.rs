//! The value stacks, one for each type, and the methods through which the runtime works on them.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::types::Passing;
use super::{Emitter, local, number, steps};
use crate::catalog::{Reduction, ReductionId, ReductionKind, TypeId};
use crate::grammar::RuleId;
use crate::tables::Tables;
use crate::tables::plan::Instruction;
use crate::util::collect::IntoVec;
use crate::util::sort::SortedSet;

/// The optimiser's time grows faster than a function does, so actions that the driver calls are split
/// into parts.
const ARMS_PER_PART: usize = 16;

impl Emitter<'_> {
    pub(super) fn stacks(&self, tables: &Tables) -> TokenStream {
        let catalog = &self.analysed.catalog;
        let (generics, bounds, payload) = (&self.generics, &self.bounds, self.payload());
        let stored = self.stored_types();
        let fields: Vec<Ident> = stored.iter().map(|&ty| self.names.stack(ty)).into_vec();
        let types = stored.iter().map(|&ty| self.ty(ty));
        let ids = stored.iter().map(|ty| number(ty.0));
        let (context, phantom) = (self.stored_context(), self.phantom());
        let [id, source, token, value, span, count] =
            ["id", "source", "token", "payload", "span", "count"].map(local);

        let (act, parts) = self.act(tables);
        let all_steps = tables.plan.rules.iter().flat_map(|rule| rule.productions.iter().flatten());
        let kept: SortedSet<_> = all_steps
            .filter_map(|step| match *step {
                Instruction::Token(token, slot) => Some((token, slot.value?)),
                _ => None,
            })
            .collect();
        let keeps = kept.iter().map(|&(token, ty)| {
            let (id, stack) = (number(token.0), self.names.stack(ty));
            let value = self.token_value(token, quote!(#value));
            quote!(#id => self.#stack.push_by_call(#value),)
        });
        let reductions = catalog
            .reductions
            .entries()
            .filter(|(_, reduction)| !reduction.only_gathers())
            .map(|(id, reduction)| self.reduction_arm(id, reduction));
        let fallbacks = self.fallbacks().into_iter().map(|fallback| {
            let id = number(fallback.rule.0);
            let value = self.fall_back(fallback.rule, &quote!(&mut self.context));
            let push = self.push_result(value, fallback.ty);
            quote!(#id => { #push })
        });
        let parse = self.source.options.recursive_descent.then(|| self.descent_parse());
        let inline = match tables.fused.calls_actions() {
            true => quote!(#[inline]),
            false => quote!(#[inline(always)]),
        };
        let acts = match self.source.options.recursive_descent {
            true => !stored.is_empty() || catalog.reductions.iter().any(|one| !one.only_gathers()),
            false => tables.fused.actions.len() > 1,
        };
        let failure = catalog.can_fail().then(|| {
            quote! {
                #[inline]
                fn failure(&mut self) -> __foresee::Option<__foresee::Failure> {
                    self.failure.take()
                }
            }
        });
        quote! {
            struct __Values<#generics> #bounds {
                #(#fields: __foresee::Stack<#types>,)*
                lists: __foresee::SmallStack<__foresee::usize, 16>,
                starts: __foresee::SmallStack<__foresee::Gap, 16>,
                lead: __foresee::Gap,
                tries: __foresee::usize,
                failure: __foresee::Option<__foresee::Failure>,
                context: #context,
                lifetimes: #phantom,
            }

            #parts

            impl<#generics> __foresee::Actions<#payload> for __Values<#generics> #bounds {
                const ACTS: __foresee::bool = #acts;

                #inline
                fn act<__Source: __foresee::ValueCursor<Payload = #payload>>(
                    &mut self,
                    #id: __foresee::u16,
                    #source: &mut __Source,
                ) -> __foresee::Result<(), __foresee::Stop> {
                    #act
                }

                #failure
            }

            impl<#generics> __foresee::Values<#payload> for __Values<#generics> #bounds {
                #parse
            }

            impl<#generics> __foresee::Reductions<#payload> for __Values<#generics> #bounds {
                #[inline]
                fn keep(&mut self, #token: __foresee::u16, #value: #payload) {
                    match #token { #(#keeps)* _ => {} }
                }

                #[inline]
                fn reduce(
                    &mut self,
                    #id: __foresee::ProductionId,
                    #span: __foresee::Range<__foresee::usize>,
                    #count: __foresee::usize,
                ) -> __foresee::Result<(), __foresee::ActionError> {
                    match #id { #(#reductions)* _ => {} }
                    __foresee::Ok(())
                }

                #[inline]
                fn tries(&self) -> __foresee::usize { self.tries }

                #[inline]
                fn fall_back(&mut self, #id: __foresee::u16) {
                    match #id { #(#fallbacks)* _ => {} }
                }

                #[inline]
                fn stack(
                    &mut self,
                    #id: __foresee::u16,
                ) -> __foresee::Option<&mut dyn __foresee::AnyStack> {
                    match #id {
                        #(#ids => __foresee::Some(&mut self.#fields),)*
                        _ => __foresee::None
                    }
                }
            }
        }
    }

    /// The body of `Actions::act`, and the functions that it is split into if it is long.
    fn act(&self, tables: &Tables) -> (TokenStream, TokenStream) {
        let (generics, bounds, payload) = (&self.generics, &self.bounds, self.payload());
        let [id, source] = ["id", "source"].map(local);
        let arms = tables.fused.actions.entries().map(|(action, ops)| {
            let (action, code) = (number(action.0), steps::code(self, &tables.plan, ops));
            quote!(#action => { #code })
        });
        let arms: Vec<TokenStream> = arms.into_vec();
        let body = |arms: &[TokenStream]| quote!(match #id { #(#arms)* _ => {} } __foresee::Ok(()));
        if !tables.fused.calls_actions() {
            return (body(&arms), TokenStream::new());
        }
        let bodies = arms.chunks(ARMS_PER_PART).map(body);
        let numbers = (0..bodies.len()).map(number);
        let names: Vec<Ident> =
            (0..bodies.len()).map(|part| format_ident!("act_part{part}")).into_vec();
        let parts = quote! {
            impl<#generics> __Values<#generics> #bounds {#(
                #[inline(never)]
                fn #names<__Source: __foresee::ValueCursor<Payload = #payload>>(
                    &mut self,
                    #id: __foresee::u16,
                    #source: &mut __Source,
                ) -> __foresee::Result<(), __foresee::Stop> {
                    #bodies
                }
            )*}
        };
        let size = number(ARMS_PER_PART);
        let dispatch = quote! {
            match #id / #size {
                #(#numbers => self.#names(#id, #source),)*
                _ => __foresee::Ok(()),
            }
        };
        (dispatch, parts)
    }

    /// The body of `Entry::run`.
    pub(super) fn run_entry(&self, rule: RuleId) -> TokenStream {
        let [job, context, values] = ["job", "context", "values"].map(local);
        let types = self.stored_types();
        let fields = types.iter().map(|&ty| self.names.stack(ty));
        let stored = if self.passing() == Some(Passing::Owned) {
            quote!(__foresee::Some(#context))
        } else {
            quote!(#context)
        };
        let value = self.analysed.running.rules[rule]
            .ty
            .map(|ty| self.names.stack(ty))
            .map_or(quote!(()), |stack| quote!(#values.#stack.pop()));
        quote! {
            let mut #values = __Values {
                #(#fields: __foresee::Default::default(),)*
                lists: __foresee::SmallStack::new(),
                starts: __foresee::SmallStack::new(),
                lead: __foresee::Default::default(),
                tries: 0,
                failure: __foresee::None,
                context: #stored,
                lifetimes: __foresee::marker::PhantomData,
            };
            if #job.run(&mut #values) { __foresee::Some(#value) } else { __foresee::None }
        }
    }

    /// The types that some reduction reads or yields.
    fn stored_types(&self) -> SortedSet<TypeId> {
        let catalog = &self.analysed.catalog;
        let types = catalog
            .reductions
            .iter()
            .flat_map(|reduction| reduction.operands.iter().chain([&reduction.result]))
            .flatten();
        types.map(|&ty| catalog.types.element(ty).unwrap_or(ty)).collect()
    }

    /// A reduction as `recover` runs it, with only the values that it reads on top of the stacks.
    fn reduction_arm(&self, id: ReductionId, reduction: &Reduction) -> TokenStream {
        let [span, count] = ["span", "count"].map(local);
        let mut pops = Vec::new();
        let value = if let (ReductionKind::CloseList, Some(&Some(list))) =
            (&reduction.kind, reduction.operands.first())
        {
            let stack = self.analysed.catalog.types.element(list).map(|ty| self.names.stack(ty));
            quote!(self.#stack.collect(self.#stack.mark() - #count))
        } else {
            let mut operands = vec![None; reduction.operands.len()];
            for (index, &ty) in reduction.operands.iter().enumerate().rev() {
                let Some(ty) = ty else { continue };
                let (operand, stack) = (local(&format!("operand{index}")), self.names.stack(ty));
                pops.push(quote!(let #operand = self.#stack.pop();));
                operands[index] = Some(operand);
            }
            self.reduce(id, &operands, &quote!(#span), &quote!(&mut self.context))
        };
        let value = if reduction.is_fallible() { quote!(#value?) } else { value };
        let (id, push) = (number(id.0), self.push_result(value, reduction.result));
        quote!(#id => { #(#pops)* #push })
    }

    /// Statements that evaluate `value`, and push it if it has a type.
    fn push_result(&self, value: TokenStream, ty: Option<TypeId>) -> TokenStream {
        let result = local("result");
        let push = ty
            .map(|ty| self.names.stack(ty))
            .map(|stack| quote!(self.#stack.push_by_call(#result);));
        quote!(let #result = #value; #push)
    }
}
