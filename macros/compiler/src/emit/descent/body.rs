//! The bodies of the functions: a `match` for each choice, a loop for each repetition and tail call,
//! and a local for each value and place.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::functions::Functions;
use super::reads::{Reads, Spot};
use crate::analysis::choices::{Edges, Pick};
use crate::catalog::ReductionKind;
use crate::emit::types::lifetime;
use crate::emit::{Emitter, data, local, steps};
use crate::grammar::RuleId;
use crate::tables::plan::{Instruction, PlacedReduction, Plan, Slot};
use crate::token_set::{END, RESERVED, TokenId, TokenSet};
use crate::util::lean::{Lean, PushAll};

/// The locals that hold one slot.
#[derive(Clone, Default, PartialEq)]
struct Held {
    value: Option<Ident>,
    place: Option<Ident>,
}

/// A rule that a tail call can jump back to.
struct Loop {
    rule: RuleId,
    label: TokenStream,
    inputs: Vec<Held>,
    is_used: bool,
}

/// Code that yields one slot, and the loops inside it that are open.
struct Region {
    output: Slot,
    loops: Vec<Loop>,
    /// The function, if this is the body of one that loops over an enum.
    machine: Option<usize>,
    /// The label of the block or loop to break with the result. Set on first need.
    exit: Option<TokenStream>,
}

pub(super) struct Writer<'a, 'e, 'r> {
    emitter: &'a Emitter<'a>,
    reads: &'a mut Reads<'e, 'r>,
    plan: &'a Plan,
    functions: &'a Functions,
    with_values: bool,
    locals: usize,
}

pub(super) fn state_enums(functions: &Functions) -> TokenStream {
    let machines = functions.members.iter().enumerate().filter(|(_, members)| members.len() > 1);
    let enums = machines.map(|(index, members)| {
        let (name, states): (_, Vec<Ident>) =
            (state_enum(index), members.iter().map(|&rule| state(rule)).into_vec());
        quote!(enum #name<#(#states),*> { #(#states(#states)),* })
    });
    enums.collect()
}

fn state_enum(function: usize) -> Ident {
    format_ident!("__State{function}")
}

fn state(rule: RuleId) -> Ident {
    format_ident!("In{}", rule.0)
}

/// A tuple, unless there is exactly one item.
fn tuple<T: quote::ToTokens>(items: Vec<T>) -> TokenStream {
    if let [only] = &items[..] { quote!(#only) } else { quote!((#(#items),*)) }
}

fn parts(held: &[Held]) -> Vec<&Ident> {
    held.iter().flat_map(|held| held.value.iter().chain(&held.place)).into_vec()
}

fn pattern(held: &[Held]) -> TokenStream {
    tuple(parts(held).into_iter().map(|name| quote!(mut #name)).into_vec())
}

impl<'a, 'e, 'r> Writer<'a, 'e, 'r> {
    pub(super) fn new(
        emitter: &'a Emitter<'a>,
        plan: &'a Plan,
        functions: &'a Functions,
        reads: &'a mut Reads<'e, 'r>,
        with_values: bool,
    ) -> Self {
        Self { emitter, reads, plan, functions, with_values, locals: 0 }
    }

    pub(super) fn functions(mut self) -> TokenStream {
        (0..self.functions.members.len()).map(|index| self.function(index)).collect()
    }

    fn function(&mut self, index: usize) -> TokenStream {
        self.locals = 0;
        let (members, plans) = (&self.functions.members[index], &self.plan.rules);
        let first = members[0];
        let mut region = Region {
            output: plans[first].output,
            loops: Vec::new(),
            machine: (members.len() > 1).then_some(index),
            exit: None,
        };
        let (parameter, code) = if let [only] = members[..] {
            let inputs = self.fresh_all(&plans[only].inputs);
            let (names, ty) = (pattern(&inputs), self.types(&plans[only].inputs));
            (
                (!parts(&inputs).is_empty()).then(|| quote!(#names: #ty)),
                self.looped(only, inputs, &mut region),
            )
        } else {
            let (name, current) = (state_enum(index), local("state"));
            let types: Vec<TokenStream> =
                members.iter().map(|&rule| self.types(&plans[rule].inputs)).into_vec();
            let arms: Vec<TokenStream> = members
                .iter()
                .map(|&rule| {
                    let inputs = self.fresh_all(&plans[rule].inputs);
                    let (state, names, code) =
                        (state(rule), pattern(&inputs), self.choice(rule, &inputs, &mut region));
                    quote!(#name::#state(#names) => { #code })
                })
                .into_vec();
            (
                Some(quote!(mut #current: #name<#(#types),*>)),
                quote!('machine: loop { match #current { #(#arms)* } }),
            )
        };
        let (name, output, result, exit) = (
            self.emitter.function_name(first),
            self.types(&[region.output]),
            local("result"),
            region.exit,
        );
        let position = self.reads.position(Spot { rule: first, index: None });
        quote! {
            #[inline]
            fn #name(&mut self, #parameter) -> __foresee::Result<#output, __foresee::Stop> {
                self.at.enter(#position)?;
                let #result = #exit: { let () = (); #code };
                self.at.leave();
                __foresee::Ok(#result)
            }
        }
    }

    /// A rule's choice, in a loop if anything jumps back to it. Control never falls out of it.
    fn looped(&mut self, rule: RuleId, inputs: Vec<Held>, region: &mut Region) -> TokenStream {
        let label = self.label("again");
        region.loops.push(Loop {
            rule,
            label: label.clone(),
            inputs: inputs.clone(),
            is_used: false,
        });
        let code = self.choice(rule, &inputs, region);
        if region.loops.pop().is_some_and(|open| open.is_used) {
            quote!(#label: loop { #code })
        } else {
            code
        }
    }

    fn choice(&mut self, rule: RuleId, inputs: &[Held], region: &mut Region) -> TokenStream {
        let (edges, default) = (&self.plan.rules[rule].edges, self.plan.rules[rule].default);
        let count = self.plan.rules[rule].productions.len();
        if count == 1 {
            return self.production(rule, 0, inputs, false, region);
        }
        let fail = quote!(return __foresee::Err(__foresee::Stop::Syntax));
        let (spot, token) = (Spot { rule, index: None }, local("token"));
        let mut wanted = TokenSet::default();
        for edge in edges {
            wanted.add(&edge.0);
        }
        let at = self.reads.at(spot, wanted);
        let read = quote!(let #token = self.at.read(#at););
        if edges.iter().any(|edge| matches!(edge.1, Pick::Peek(_))) {
            let (chosen, numbers) = (
                self.decision(spot, edges, quote!(#token), default, false),
                (0..count).map(Literal::usize_unsuffixed),
            );
            let arms: Vec<TokenStream> = (0..count)
                .map(|index| self.production(rule, index, inputs, false, region))
                .into_vec();
            return quote!(#read match (#chosen) { #(#numbers => { #arms })* _ => #fail });
        }
        let mut arms = Vec::new();
        for (tokens, pick) in edges {
            if let Pick::Take(index) = *pick {
                let (tokens, code) =
                    (self.tokens(tokens), self.production(rule, index, inputs, true, region));
                arms.push(quote!(#(#tokens)|* => { #code }));
            }
        }
        let otherwise =
            default.map_or(fail, |index| self.production(rule, index, inputs, false, region));
        quote!(#read match #token { #(#arms)* _ => { #otherwise } })
    }

    /// An expression for the index of the production that several tokens choose.
    fn decision(
        &self,
        spot: Spot,
        edges: &Edges,
        token: TokenStream,
        default: Option<usize>,
        is_search: bool,
    ) -> TokenStream {
        let arms = edges.iter().map(|(tokens, pick)| {
            let value = match *pick {
                Pick::Take(index) => quote!(#index),
                Pick::Peek(peek) => {
                    let (distance, edges) = (
                        self.emitter.analysed.choices.peeks[peek].distance,
                        &self.emitter.analysed.choices.peeks[peek].edges,
                    );
                    let position = self.reads.position(spot);
                    let far = Literal::usize_unsuffixed(distance);
                    self.decision(
                        spot,
                        edges,
                        quote!(self.at.peek(#position, #far)?),
                        None,
                        distance == 0,
                    )
                }
            };
            let tokens = if is_search {
                vec![data::tokens(&data::pattern(tokens))]
            } else {
                self.tokens(tokens)
            };
            quote!(#(#tokens)|* => #value,)
        });
        let otherwise = default
            .map_or(quote!(return __foresee::Err(__foresee::Stop::Syntax)), |index| quote!(#index));
        quote!(match #token { #(#arms)* _ => #otherwise })
    }

    /// If `is_checked`, the choice has looked at the current token already.
    fn production(
        &mut self,
        rule: RuleId,
        index: usize,
        inputs: &[Held],
        mut is_checked: bool,
        region: &mut Region,
    ) -> TokenStream {
        if self.emitter.analysed.running.rules[rule].productions[index].is_refused {
            return quote!(return __foresee::Err(__foresee::Stop::Syntax););
        }
        let steps = &self.plan.rules[rule].productions[index];
        let mut stack = inputs.to_vec();
        let mut code = TokenStream::new();
        for (position, &step) in steps.iter().enumerate() {
            let spot = Spot { rule, index: Some((index, position)) };
            let unread = (!is_checked).then_some(spot);
            if self.with_values
                && let Some(&lead) = self.plan.leads.get(&(rule, index, position))
            {
                code.extend(self.lead(unread, &self.plan.lead_tokens[lead]));
            }
            match step {
                Instruction::Token(token, slot) => {
                    let accepts = &self.emitter.analysed.catalog.tokens[token].accepts;
                    let (held, found) = (self.named(slot, "token"), local("token"));
                    let value = self.emitter.token_value(token, quote!(self.at.take()));
                    if !is_checked {
                        let (at, tokens) =
                            (self.reads.at(spot, accepts.clone()), self.tokens(accepts));
                        code.extend(quote!(let #found = self.at.expect(#at, [#(#tokens),*])?;));
                    }
                    code.extend(held.place.iter().map(|place| quote!(let #place = self.at.gap();)));
                    code.extend(held.value.iter().map(|name| quote!(let mut #name = #value;)));
                    code.extend(quote!(self.at.shift(#found);));
                    stack.push(held);
                }
                Instruction::Call(callee, _) | Instruction::Helper(callee) => {
                    let passed =
                        stack.split_off(stack.len() - self.plan.rules[callee].inputs.len());
                    let slot = if let Instruction::Call(_, slot) = step {
                        slot
                    } else {
                        self.plan.rules[callee].output
                    };
                    if self.is_tail(slot, &steps[position + 1..], &stack, region)
                        && let Some(jump) = self.jump(callee, &passed, region)
                    {
                        return quote!(#code #jump);
                    }
                    let held = self.named(slot, &self.emitter.names.rules[callee].0);
                    if let (Instruction::Call(..), Some(place)) = (step, &held.place) {
                        code.extend(self.mark(unread, place));
                    }
                    let call = self.call(callee, passed, &held);
                    code.extend(self.reads.around(spot, call));
                    stack.push(held);
                }
                Instruction::Reduce(placed) => {
                    code.extend(self.reduce(unread, &self.plan.placed[placed], &mut stack))
                }
                Instruction::Unmark => {}
            }
            is_checked &= matches!(step, Instruction::Reduce(_));
        }
        let exit = region.exit.get_or_insert_with(|| self.label("done"));
        let result = self.narrowed(&stack[0], region.output);
        let result = tuple(parts(std::slice::from_ref(&result)));
        quote!(#code break #exit #result;)
    }

    /// Whether the steps after a call do nothing, and the region's result is the call's own.
    fn is_tail(
        &mut self,
        slot: Slot,
        rest: &[Instruction],
        stack: &[Held],
        region: &Region,
    ) -> bool {
        let (locals, result) = (self.locals, self.fresh(slot));
        let mut stack = [stack, std::slice::from_ref(&result)].concat();
        let is_silent = rest.iter().all(|step| match *step {
            Instruction::Reduce(placed) => {
                self.reduce(None, &self.plan.placed[placed], &mut stack).is_empty()
            }
            step => matches!(step, Instruction::Unmark),
        });
        self.locals = locals;
        is_silent
            && self.narrowed(&stack[0], region.output)
                == self.narrowed(&result, Slot { is_marked: region.output.is_marked, ..slot })
    }

    /// A tail call as a jump, or with the callee written in place. None if it needs a real call.
    fn jump(
        &mut self,
        callee: RuleId,
        passed: &[Held],
        region: &mut Region,
    ) -> Option<TokenStream> {
        let function = self.functions.of[callee];
        let values = tuple(parts(passed));
        if let Some(open) = region.loops.iter_mut().find(|open| open.rule == callee) {
            open.is_used = true;
            let (label, names) = (&open.label, tuple(parts(&open.inputs)));
            let assign = (open.inputs != passed).then(|| quote!(#names = #values;));
            return Some(quote!(#assign continue #label;));
        }
        match function {
            Some(index) if region.machine == function => {
                let (current, name, state) = (local("state"), state_enum(index), state(callee));
                Some(quote!(#current = #name::#state(#values); continue 'machine;))
            }
            Some(_) => None,
            None => Some(self.in_place(callee, passed, region)),
        }
    }

    fn in_place(&mut self, rule: RuleId, passed: &[Held], region: &mut Region) -> TokenStream {
        // A value has one owner, so its local can serve on. A place may be shared with another slot.
        if passed.iter().all(|held| held.place.is_none()) {
            return self.looped(rule, passed.to_vec(), region);
        }
        let inputs = self.fresh_all(&self.plan.rules[rule].inputs);
        let (names, values) = (pattern(&inputs), tuple(parts(passed)));

        let code = self.looped(rule, inputs, region);
        quote!(let #names = #values; #code)
    }

    fn call(&mut self, callee: RuleId, passed: Vec<Held>, result: &Held) -> TokenStream {
        let names = pattern(std::slice::from_ref(result));
        let Some(index) = self.functions.of[callee] else {
            let mut region = Region {
                output: self.plan.rules[callee].output,
                loops: Vec::new(),
                machine: None,
                exit: None,
            };
            let (code, exit) = (self.in_place(callee, &passed, &mut region), region.exit);
            // Clippy objects to a block that only leaves.
            return quote!(let #names = #exit: { let () = (); #code };);
        };
        let members = &self.functions.members[index];
        let (function, values) = (self.emitter.function_name(members[0]), tuple(parts(&passed)));
        if !self.emitter.analysed.running.rules[callee].is_helper() {
            let value = result.value.iter();
            return quote!(#(let mut #value =)* self.#function()?;);
        }
        let (name, state) = (state_enum(index), state(callee));
        let argument = if members.len() > 1 {
            Some(quote!(#name::#state(#values)))
        } else {
            (!parts(&passed).is_empty()).then_some(values)
        };
        quote!(let #names = self.#function(#argument)?;)
    }

    /// Binds the gap before the next token, which is read first if it is `unread` at this spot.
    fn mark(&mut self, unread: Option<Spot>, place: &Ident) -> TokenStream {
        let at = unread.map(|spot| self.reads.at(spot, TokenSet::default())).into_iter();
        quote!(#(self.at.read(#at);)* let #place = self.at.gap();)
    }

    /// Notes the gap before the next token if that is one of `tokens`.
    fn lead(&mut self, unread: Option<Spot>, tokens: &TokenSet) -> TokenStream {
        let token = local("token");
        let found = match unread {
            Some(spot) => {
                let at = self.reads.at(spot, tokens.clone());
                quote!(self.at.read(#at))
            }
            None => quote!(#token),
        };
        let tokens = self.tokens(tokens);
        quote!(if let #(#tokens)|* = #found { self.lead = self.at.gap(); })
    }

    fn reduce(
        &mut self,
        unread: Option<Spot>,
        placed: &PlacedReduction,
        stack: &mut Vec<Held>,
    ) -> TokenStream {
        let reduction = &self.emitter.analysed.catalog.reductions[placed.reduction];
        let later = stack.split_off(stack.len() - placed.later.len());
        let operands = stack.split_off(stack.len() - placed.operands.len());
        let place = |held: &[Held]| held.first().and_then(|held| held.place.clone());
        let values: Vec<Option<Ident>> = operands.iter().map(|held| held.value.clone()).into_vec();
        let mut code = TokenStream::new();
        let mut result = self.fresh(placed.result);
        match place(&operands).or(place(&later)) {
            Some(start) => result.place = result.place.and(Some(start)),
            None => code.extend(result.place.iter().map(|place| self.mark(unread, place))),
        }
        let end = place(&later).map_or(quote!(self.at.before()), |later| quote!(#later.before));
        let span = steps::span(self.plan, placed, place(&operands), &end);
        let name = result.value.as_ref().map_or(quote!(_), |name| quote!(mut #name));
        match reduction.kind {
            _ if !self.with_values => {}
            ReductionKind::NewList => code.extend(quote!(let #name = __foresee::Vec::new();)),
            ReductionKind::Append | ReductionKind::CloseList => {
                let (list, element) = (&values[0], values.iter().skip(1));
                code.extend(element.map(|element| quote!(#list.push(#element);)));
                result.value = result.value.and(list.clone());
            }
            _ if reduction.only_gathers() => {
                let read = values.iter().zip(&reduction.operands).find(|(_, read)| read.is_some());
                result.value = result.value.and(read.and_then(|(value, _)| value.clone()));
            }
            _ => {
                let value = self.emitter.reduce_or_stop(
                    placed.reduction,
                    &values,
                    &span,
                    &quote!(self.context),
                    &TokenStream::new(),
                );
                code.extend(quote!(let #name = #value;));
            }
        }
        stack.push(result);
        stack.push_all(later);
        code
    }

    /// The locals of `held` that `slot` has room for.
    fn narrowed(&self, held: &Held, slot: Slot) -> Held {
        Held {
            value: held.value.clone().filter(|_| slot.value.is_some()),
            place: held.place.clone().filter(|_| slot.is_marked),
        }
    }

    fn fresh(&mut self, slot: Slot) -> Held {
        self.named(slot, "value")
    }

    fn named(&mut self, slot: Slot, stem: &str) -> Held {
        self.locals += 1;
        let name = |wanted: bool, stem: &str| {
            (wanted && self.with_values).then(|| local(&format!("{stem}_{}", self.locals)))
        };
        Held { value: name(slot.value.is_some(), stem), place: name(slot.is_marked, "__place") }
    }

    fn fresh_all(&mut self, slots: &[Slot]) -> Vec<Held> {
        slots.iter().map(|&slot| self.fresh(slot)).into_vec()
    }

    fn label(&mut self, stem: &str) -> TokenStream {
        self.locals += 1;
        lifetime(&local(&format!("{stem}{}", self.locals)))
    }

    fn types(&self, slots: &[Slot]) -> TokenStream {
        let types = slots.iter().flat_map(|slot| {
            slot.value
                .map(|ty| self.emitter.ty(ty))
                .into_iter()
                .chain(slot.is_marked.then(|| quote!(__foresee::Gap)))
        });
        tuple(types.filter(|_| self.with_values).into_vec())
    }

    fn tokens(&self, tokens: &TokenSet) -> Vec<TokenStream> {
        let (variants, catalog) =
            (&self.emitter.names.token_variants, &self.emitter.analysed.catalog);
        let constant = |token: TokenId| match token
            .0
            .checked_sub(RESERVED)
            .and_then(|index| variants.get(index))
        {
            _ if token == END => quote!(__Token::END_OF_INPUT),
            Some(name) if catalog.plain(token) == token => quote!(__Token::#name),
            _ => data::tokens(&token.0.to_string()),
        };
        tokens.shown().into_iter().map(constant).into_vec()
    }
}
