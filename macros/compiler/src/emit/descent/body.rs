//! The bodies of the functions: a `match` for each choice, a loop for each repetition and tail call,
//! and a local for each value and for each start of a span.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::functions::Functions;
use super::locals::{Scope, narrowed, parts, pattern, tuple};
use super::reads::{Reads, Spot};
use crate::analysis::choices::{Edges, PeekKind, Pick};
use crate::catalog::ReductionKind;
use crate::emit::names::Names;
use crate::emit::slots::{Locals, Taken};
use crate::emit::{Emitter, data, local, number};
use crate::grammar::RuleId;
use crate::tables::plan::{Dot, Instruction, PlacedReduction, Plan, Slot};
use crate::token_set::{END, TokenId, TokenSet};
use crate::util::collect::{IntoVec, PushAll};

/// A rule that a tail call can jump back to.
struct Loop {
    rule: RuleId,
    label: TokenStream,
    inputs: Vec<Locals>,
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

impl Region {
    fn new(output: Slot, machine: Option<usize>) -> Self {
        Self { output, loops: Vec::new(), machine, exit: None }
    }

    /// The region as an expression. Clippy objects to a block that only breaks, hence the `let`.
    fn block(self, code: &TokenStream) -> TokenStream {
        let exit = self.exit;
        quote!(#exit: { let () = (); #code })
    }
}

pub(super) struct Writer<'a, 'e, 'r> {
    emitter: &'a Emitter<'a>,
    reads: &'a mut Reads<'e, 'r>,
    plan: &'a Plan,
    functions: &'a Functions,
    scope: Scope<'a>,
}

/// For each function of several rules, the enum that it loops over. A variant holds the inputs of a rule.
pub(super) fn state_enums(names: &Names, functions: &Functions) -> TokenStream {
    let machines = functions.members.iter().enumerate().filter(|(_, members)| members.len() > 1);
    let enums = machines.map(|(index, members)| {
        let (name, states) =
            (state_enum(index), members.iter().map(|&rule| state(names, rule)).into_vec());
        quote!(enum #name<#(#states),*> { #(#states(#states)),* })
    });
    enums.collect()
}

fn state_enum(function: usize) -> Ident {
    format_ident!("__State{function}")
}

fn state(names: &Names, rule: RuleId) -> Ident {
    format_ident!("In_{}", names.rules[rule].identifier)
}

fn syntax_error() -> TokenStream {
    quote!(return __foresee::Err(__foresee::Stop::Syntax))
}

impl<'a, 'e, 'r> Writer<'a, 'e, 'r> {
    pub(super) fn new(
        emitter: &'a Emitter<'a>,
        plan: &'a Plan,
        functions: &'a Functions,
        reads: &'a mut Reads<'e, 'r>,
        with_values: bool,
    ) -> Self {
        Self { emitter, reads, plan, functions, scope: Scope { emitter, with_values, count: 0 } }
    }

    pub(super) fn functions(mut self) -> TokenStream {
        (0..self.functions.members.len()).map(|index| self.function(index)).collect()
    }

    fn function(&mut self, index: usize) -> TokenStream {
        self.scope.count = 0;
        let (members, plans) = (&self.functions.members[index], &self.plan.rules);
        let first = members[0];
        let mut region = Region::new(plans[first].output, (members.len() > 1).then_some(index));
        let (parameter, code) = if let [only] = members[..] {
            let inputs = self.scope.fresh_all(&plans[only].inputs);
            let (names, ty) = (pattern(&inputs), self.scope.types(&plans[only].inputs));
            let parameter = (!parts(&inputs).is_empty()).then(|| quote!(#names: #ty));
            (parameter, self.looped(only, inputs, &mut region))
        } else {
            let (name, current) = (state_enum(index), local("state"));
            let types =
                members.iter().map(|&rule| self.scope.types(&plans[rule].inputs)).into_vec();
            let mut arms = Vec::new();
            for &rule in members {
                let inputs = self.scope.fresh_all(&plans[rule].inputs);
                let (state, names) = (state(&self.emitter.names, rule), pattern(&inputs));
                let code = self.choice(rule, &inputs, &mut region);
                arms.push(quote!(#name::#state(#names) => { #code }));
            }
            let parameter = quote!(mut #current: #name<#(#types),*>);
            (Some(parameter), quote!('machine: loop { match #current { #(#arms)* } }))
        };
        let (name, result) = (self.emitter.function_name(first), local("result"));
        let (output, body) = (self.scope.types(&[region.output]), region.block(&code));
        let position = self.reads.position(Spot::Choice(first));
        quote! {
            #[inline]
            fn #name(&mut self, #parameter) -> __foresee::Result<#output, __foresee::Stop> {
                self.at.enter(#position)?;
                let #result = #body;
                self.at.leave();
                __foresee::Ok(#result)
            }
        }
    }

    /// A rule's choice, in a loop if anything jumps back to it. Control never falls out of it.
    fn looped(&mut self, rule: RuleId, inputs: Vec<Locals>, region: &mut Region) -> TokenStream {
        let label =
            self.scope.label(&format!("repeat_{}", self.emitter.names.rules[rule].identifier));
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

    fn choice(&mut self, rule: RuleId, inputs: &[Locals], region: &mut Region) -> TokenStream {
        let (edges, default) = (&self.plan.rules[rule].edges, self.plan.rules[rule].default);
        let count = self.plan.rules[rule].productions.len();
        if count == 1 {
            return self.production(rule, 0, inputs, false, region);
        }
        let (fail, token) = (syntax_error(), local("token"));
        let mut wanted = TokenSet::default();
        for edge in edges {
            wanted.add(&edge.0);
        }
        let at = self.reads.at(Spot::Choice(rule), wanted);
        let mut arms = Vec::new();
        if edges.iter().any(|edge| matches!(edge.1, Pick::Peek(_))) {
            let chosen = self.decision(rule, edges, quote!(#token), default, false);
            for index in 0..count {
                let number = number(index);
                let code = self.production(rule, index, inputs, false, region);
                arms.push(quote!(#number => { #code }));
            }
            return quote! {
                let #token = self.at.read(#at);
                match (#chosen) {
                    #(#arms)*
                    _ => #fail
                }
            };
        }
        for (tokens, pick) in edges {
            if let Pick::Take(index) = *pick {
                let tokens = self.tokens(tokens);
                let code = self.production(rule, index, inputs, true, region);
                arms.push(quote!(#(#tokens)|* => { #code }));
            }
        }
        let otherwise =
            default.map_or(fail, |index| self.production(rule, index, inputs, false, region));
        quote! {
            let #token = self.at.read(#at);
            match #token {
                #(#arms)*
                _ => { #otherwise }
            }
        }
    }

    /// An expression for the index of the production that `token` and later tokens choose. If `is_search`,
    /// `token` is the rank of the winner.
    fn decision(
        &self,
        rule: RuleId,
        edges: &Edges,
        token: TokenStream,
        default: Option<usize>,
        is_search: bool,
    ) -> TokenStream {
        let arms = edges.iter().map(|(tokens, pick)| {
            let value = match *pick {
                Pick::Take(index) => quote!(#index),
                Pick::Peek(peek) => {
                    let peek = &self.emitter.analysed.choices.peeks[peek];
                    let position = self.reads.position(Spot::Choice(rule));
                    let later = match peek.kind {
                        PeekKind::Search => quote!(self.at.search(#position)?),
                        PeekKind::Token(distance) => {
                            let distance = number(distance);
                            quote!(self.at.peek(#position, #distance)?)
                        }
                    };
                    self.decision(rule, &peek.edges, later, None, peek.is_search())
                }
            };
            let tokens = if is_search {
                vec![data::tokens(&data::pattern(tokens))]
            } else {
                self.tokens(tokens)
            };
            quote!(#(#tokens)|* => #value,)
        });
        let otherwise = default.map_or(syntax_error(), |index| quote!(#index));
        quote!(match #token { #(#arms)* _ => #otherwise })
    }

    /// If `is_checked`, the choice has looked at the current token already.
    fn production(
        &mut self,
        rule: RuleId,
        production: usize,
        inputs: &[Locals],
        mut is_checked: bool,
        region: &mut Region,
    ) -> TokenStream {
        if self.emitter.analysed.running.rules[rule].productions[production].is_refused {
            let fail = syntax_error();
            return quote!(#fail;);
        }
        let steps = &self.plan.rules[rule].productions[production];
        let mut stack = inputs.to_vec();
        let mut code = TokenStream::new();
        for (index, &step) in steps.iter().enumerate() {
            let dot = Dot { rule, production, index };
            let unread = (!is_checked).then_some(Spot::Symbol(dot));
            if self.scope.with_values
                && let Some(&lead) = self.plan.leads.get(&dot)
            {
                code.extend(self.lead(unread, &self.plan.lead_tokens[lead]));
            }
            match step {
                Instruction::Token(token, slot) => {
                    let accepts = &self.emitter.analysed.catalog.tokens[token].accepts;
                    let (held, found) = (self.scope.named(slot, "token"), local("token"));
                    let value = self.emitter.token_value(token, quote!(self.at.take()));
                    if let Some(spot) = unread {
                        let at = self.reads.at(spot, accepts.clone());
                        let tokens = self.tokens(accepts);
                        code.extend(quote!(let #found = self.at.expect(#at, [#(#tokens),*])?;));
                    }
                    if let Some(start) = &held.start {
                        code.extend(self.mark(None, start));
                    }
                    if let Some(name) = &held.value {
                        code.extend(quote!(let mut #name = #value;));
                    }
                    code.extend(quote!(self.at.shift(#found);));
                    stack.push(held);
                }
                Instruction::Call(callee, _) | Instruction::Helper(callee) => {
                    let passed =
                        stack.split_off(stack.len() - self.plan.rules[callee].inputs.len());
                    let slot = match step {
                        Instruction::Call(_, slot) => slot,
                        _ => self.plan.rules[callee].output,
                    };
                    if self.is_tail(slot, &steps[index + 1..], &stack, region)
                        && let Some(jump) = self.jump(callee, &passed, region)
                    {
                        return quote!(#code #jump);
                    }
                    let held = self.scope.named(slot, &self.emitter.names.rules[callee].identifier);
                    if let (Instruction::Call(..), Some(start)) = (step, &held.start) {
                        code.extend(self.mark(unread, start));
                    }
                    let call = self.call(callee, passed, &held);
                    code.extend(self.reads.around(dot, call));
                    stack.push(held);
                }
                Instruction::Reduce(placed) => {
                    code.extend(self.reduce(unread, &self.plan.placed[placed], &mut stack))
                }
                Instruction::Unmark => {}
            }
            is_checked &= matches!(step, Instruction::Reduce(_));
        }
        let exit = region.exit.get_or_insert_with(|| self.scope.label("done"));
        let result = tuple(parts(&[narrowed(&stack[0], region.output)]));
        quote!(#code break #exit #result;)
    }

    /// Whether the steps after a call do nothing, and the region's result is the call's own.
    fn is_tail(
        &mut self,
        slot: Slot,
        rest: &[Instruction],
        stack: &[Locals],
        region: &Region,
    ) -> bool {
        // The steps are written only to see whether they make any code, so their locals do not count.
        let (locals, result) = (self.scope.count, self.scope.fresh(slot));
        let mut stack = [stack, std::slice::from_ref(&result)].concat();
        let is_silent = rest.iter().all(|step| match *step {
            Instruction::Reduce(placed) => {
                self.reduce(None, &self.plan.placed[placed], &mut stack).is_empty()
            }
            step => matches!(step, Instruction::Unmark),
        });
        self.scope.count = locals;
        let kept = Slot { is_marked: region.output.is_marked, ..slot };
        is_silent && narrowed(&stack[0], region.output) == narrowed(&result, kept)
    }

    /// A tail call as a jump, or with the callee written in place. None if it needs a real call.
    fn jump(
        &mut self,
        callee: RuleId,
        passed: &[Locals],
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
                let (current, name, state) =
                    (local("state"), state_enum(index), state(&self.emitter.names, callee));
                Some(quote!(#current = #name::#state(#values); continue 'machine;))
            }
            Some(_) => None,
            None => Some(self.in_place(callee, passed, region)),
        }
    }

    /// The code of a rule that has no function, with `passed` as its inputs.
    fn in_place(&mut self, rule: RuleId, passed: &[Locals], region: &mut Region) -> TokenStream {
        // A value has one owner, so the rule can go on using its local. A start may be shared with
        // another slot, so the rule needs a copy.
        if passed.iter().all(|held| held.start.is_none()) {
            return self.looped(rule, passed.to_vec(), region);
        }
        let inputs = self.scope.fresh_all(&self.plan.rules[rule].inputs);
        let (names, values) = (pattern(&inputs), tuple(parts(passed)));
        let code = self.looped(rule, inputs, region);
        quote!(let #names = #values; #code)
    }

    fn call(&mut self, callee: RuleId, passed: Vec<Locals>, result: &Locals) -> TokenStream {
        let names = pattern(std::slice::from_ref(result));
        let Some(index) = self.functions.of[callee] else {
            let mut region = Region::new(self.plan.rules[callee].output, None);
            let code = self.in_place(callee, &passed, &mut region);
            let block = region.block(&code);
            return quote!(let #names = #block;);
        };
        let members = &self.functions.members[index];
        let (function, values) = (self.emitter.function_name(members[0]), tuple(parts(&passed)));
        if !self.emitter.analysed.running.rules[callee].is_helper() {
            let value = result.value.iter();
            return quote!(#(let mut #value =)* self.#function()?;);
        }
        let (name, state) = (state_enum(index), state(&self.emitter.names, callee));
        let argument = if members.len() > 1 {
            Some(quote!(#name::#state(#values)))
        } else {
            (!parts(&passed).is_empty()).then_some(values)
        };
        quote!(let #names = self.#function(#argument)?;)
    }

    /// Binds the gap before the next token, which is read first if it is `unread` at this spot.
    fn mark(&mut self, unread: Option<Spot>, start: &Ident) -> TokenStream {
        let read = unread.map(|spot| {
            let at = self.reads.at(spot, TokenSet::default());
            quote!(self.at.read(#at);)
        });
        quote!(#read let #start = self.at.gap();)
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
        stack: &mut Vec<Locals>,
    ) -> TokenStream {
        let reduction = &self.emitter.analysed.catalog.reductions[placed.reduction];
        let later = stack.split_off(stack.len() - placed.later.len());
        let operands = stack.split_off(stack.len() - placed.operands.len());
        let taken = Taken { operands, later };
        let values = taken.values();
        let mut code = TokenStream::new();
        let mut result = self.scope.fresh(placed.result);
        match (&mut result.start, taken.start()) {
            (Some(own), Some(start)) => *own = start.clone(),
            (Some(own), None) => code.extend(self.mark(unread, own)),
            (None, _) => {}
        }
        let name = result.value.as_ref().map_or(quote!(_), |name| quote!(mut #name));
        match reduction.kind {
            _ if !self.scope.with_values => {}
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
                let span = taken.span(self.plan, quote!(self.at.before()));
                let (id, context) = (placed.reduction, quote!(self.context));
                let value = self.emitter.reduce_or_stop(id, &values, &span, &context, &quote!());
                code.extend(quote!(let #name = #value;));
            }
        }
        stack.push(result);
        stack.push_all(taken.later);
        code
    }

    /// A constant for each token. A twin has no name, and is a number.
    fn tokens(&self, tokens: &TokenSet) -> Vec<TokenStream> {
        let constant = |token: TokenId| match self.emitter.token_variant(token) {
            Some(name) => quote!(__Token::#name),
            None if token == END => quote!(__Token::END_OF_INPUT),
            None => number(token.0).into_token_stream(),
        };
        tokens.shown().into_iter().map(constant).into_vec()
    }
}
