//! The lexer's common paths as nested loops and blocks, in which the state is the place in the code.
//! The nesting follows the dominator tree (Ramsey, "Beyond Relooper").
//!
//! The code may give up on any token, which the runtime's automaton then reads. It does so to back
//! up, to run a scanner, on most text outside ASCII, and wherever structured code cannot follow.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::local;
use super::types::lifetime;
use crate::lexer::dfa::{ClassId, StateId};
use crate::lexer::{Accept, Lexer};
use crate::token_set::TokenId;
use crate::util::index::IdVec;

/// Only this many of the states nearest to the start become code.
const MOST_STATES: usize = 600;
const DEEPEST: usize = 40;
/// A loop over a class of up to this many ranges is scanned many bytes at a time.
const MOST_RANGES: usize = 4;
/// From this many tokens of one byte on, they are looked up.
const MANY_OPERATORS: usize = 8;
const START: StateId = StateId(0);

/// A set of ASCII bytes.
type Bytes = u128;

#[derive(Clone, Default)]
struct Node {
    /// The bytes that stay in this state.
    looping: Bytes,
    /// What all the characters outside ASCII do.
    beyond: Beyond,
    moves: Vec<(StateId, Bytes)>,
    /// Its place in reverse postorder.
    order: usize,
    dominator: Option<StateId>,
    /// How many states before it in that order lead to it.
    entrances: usize,
    is_loop: bool,
    /// The states with several entrances that it dominates directly, in order.
    merges: Vec<StateId>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Beyond {
    #[default]
    EndToken,
    Loop,
    Other,
}

struct Coder<'a> {
    lexer: &'a Lexer,
    nodes: IdVec<StateId, Node>,
    /// The loops that are open around the code being written.
    open: Vec<StateId>,
    text: Ident,
    at: Ident,
    start: Ident,
    byte: Ident,
    /// Whether a lone space is gone before the start state sees it.
    drops_space: bool,
}

/// The body of `Lex::lex`.
pub(super) fn body(lexer: &Lexer) -> TokenStream {
    let mut coder = Coder {
        lexer,
        nodes: nodes(lexer),
        open: Vec::new(),
        text: local("text"),
        at: local("at"),
        start: local("start"),
        byte: local("byte"),
        drops_space: false,
    };
    let first_byte = coder.first_byte();
    coder.structure();
    let code = coder.state(START, 0);
    let (Coder { start, .. }, give_up) = (&coder, coder.give_up());
    // The input starts at 0, or after a byte-order mark.
    let anchor = (lexer.dfa.first != START).then(|| quote!(if #start <= 3 { #give_up }));
    quote!('token: loop { #first_byte #anchor #code })
}

fn nodes(lexer: &Lexer) -> IdVec<StateId, Node> {
    let dfa = &lexer.dfa;
    let mut ascii: IdVec<ClassId, Bytes> = IdVec::filled(0, dfa.class_count);
    let mut is_beyond: IdVec<ClassId, bool> = IdVec::filled(false, dfa.class_count);
    for (index, &(first, class)) in dfa.runs.iter().enumerate() {
        let end = dfa.runs.get(index + 1).map_or(u32::MAX, |next| next.0);
        (first..end.min(128)).for_each(|byte| ascii[class] |= 1 << byte);
        is_beyond[class] |= end > 128;
    }
    let beyond_count = is_beyond.iter().filter(|&&is_beyond| is_beyond).count();
    let nodes = dfa.states.entries().take(MOST_STATES).map(|(id, state)| {
        let mut moves: BTreeMap<StateId, Bytes> = BTreeMap::new();
        state
            .moves
            .iter()
            .filter(|step| ascii[step.0] != 0)
            .for_each(|&(class, target)| *moves.entry(target).or_default() |= ascii[class]);
        let far: Vec<StateId> =
            state.moves.iter().filter(|step| is_beyond[step.0]).map(|step| step.1).collect();
        let beyond = match far.len() {
            0 => Beyond::EndToken,
            count if count == beyond_count && far.iter().all(|&target| target == id) => {
                Beyond::Loop
            }
            _ => Beyond::Other,
        };
        Node {
            looping: moves.remove(&id).unwrap_or(0),
            beyond,
            moves: moves.into_iter().collect(),
            ..Node::default()
        }
    });
    nodes.collect()
}

impl Coder<'_> {
    fn successors(&self, state: StateId) -> Vec<StateId> {
        self.nodes[state]
            .moves
            .iter()
            .map(|step| step.0)
            .filter(|target| target.0 < self.nodes.len())
            .collect()
    }

    /// Finds the order, the loops and the dominators. Edges that go back in the order are left out
    /// of the dominators; one that then has no open loop to go to makes the code give up.
    fn structure(&mut self) {
        let mut order = Vec::new();
        let mut seen: IdVec<StateId, bool> = IdVec::filled(false, self.nodes.len());
        let mut path = vec![(START, self.successors(START))];
        while let Some((state, successors)) = path.last_mut() {
            match successors.pop() {
                Some(next) if !std::mem::replace(&mut seen[next], true) => {
                    path.push((next, self.successors(next)))
                }
                Some(_) => {}
                None => {
                    order.push(*state);
                    path.pop();
                }
            }
        }
        order.reverse();
        order.iter().enumerate().for_each(|(index, &state)| self.nodes[state].order = index);
        for &state in &order {
            if let Some(dominator) =
                self.nodes[state].dominator.filter(|_| self.nodes[state].entrances > 1)
            {
                self.nodes[dominator].merges.push(state);
            }
            for next in self.successors(state) {
                if self.nodes[next].order < self.nodes[state].order {
                    self.nodes[next].is_loop = true;
                } else {
                    self.nodes[next].entrances += 1;
                    self.nodes[next].dominator = Some(
                        self.nodes[next]
                            .dominator
                            .map_or(state, |other| self.common_dominator(state, other)),
                    );
                }
            }
        }
    }

    fn common_dominator(&self, mut a: StateId, mut b: StateId) -> StateId {
        while a != b {
            let later = if self.nodes[a].order > self.nodes[b].order { &mut a } else { &mut b };
            *later = self.nodes[*later].dominator.unwrap_or(START);
        }
        a
    }

    /// A state and all that it dominates. Control never falls out of this code.
    fn state(&mut self, id: StateId, depth: usize) -> TokenStream {
        if depth > DEEPEST {
            return self.give_up();
        }
        let node = self.nodes[id].clone();
        self.open.extend(node.is_loop.then_some(id));
        let (scan, dispatch) = (self.scan(id, &node), self.dispatch(id, &node, depth));
        let mut code = quote!(#scan #dispatch);
        for &merge in &node.merges {
            let (label, rest) = (label("to", merge), self.state(merge, depth + 1));
            code = quote!(#label: { #code } #rest);
        }
        if node.is_loop {
            self.open.pop();
            let label = label("again", id);
            code = quote!(#label: loop { #code });
        }
        code
    }

    fn scan(&self, id: StateId, node: &Node) -> TokenStream {
        let Self { text, at, .. } = self;
        let is_wide = node.beyond == Beyond::Loop;
        if node.looping == 0 && !is_wide {
            return TokenStream::new();
        }
        let ranges = ranges(if is_wide { !node.looping } else { node.looping });
        if ranges.len() > MOST_RANGES {
            let class: Vec<u8> = (0..=255)
                .map(|byte: u32| {
                    u8::from(if byte < 128 { node.looping >> byte & 1 != 0 } else { is_wide })
                })
                .collect();
            let class = Literal::byte_string(&class);
            return quote!(#at = __foresee::skip_table(#text, #at, #class););
        }
        let (lows, highs): (Vec<u8>, Vec<u8>) = ranges.into_iter().unzip();
        let function = if is_wide { quote!(skip_out) } else { quote!(skip_in) };
        let scan = quote!(#at = __foresee::#function(#text, #at, [#((#lows, #highs)),*]););
        if is_wide || self.lexer.accepts[id] != Accept::Skip || self.drops_space {
            return scan;
        }
        // Most gaps are one space, and the next token need not wait for a scan to say so.
        quote!(if let __foresee::Some(#(#lows..=#highs)|*) = #text.get(#at) { #scan })
    }

    fn dispatch(&mut self, id: StateId, node: &Node, depth: usize) -> TokenStream {
        let (text, at, start) = (self.text.clone(), self.at.clone(), self.start.clone());
        let mut arms = Vec::new();
        for &(target, bytes) in &node.moves {
            let patterns = ranges(bytes).into_iter().map(|(low, high)| quote!(#low..=#high));
            let jump = self.jump(id, target, depth);
            arms.push(quote!(__foresee::Some(#(#patterns)|*) => { #at += 1; #jump }));
        }
        let give_up = self.give_up();
        if node.beyond == Beyond::Other {
            arms.push(quote!(__foresee::Some(128..) => { #give_up }));
        }
        if id == START {
            arms.push(quote!(__foresee::None => return (0, #at, #at),));
        }
        let number = |token: TokenId| Literal::usize_unsuffixed(token.0);
        let end = match self.lexer.accepts[id] {
            Accept::No | Accept::Scan(_) => give_up,
            Accept::Skip => quote!(continue 'token;),
            Accept::Token(token) => {
                let token = number(token);
                quote!(return (#token, #start, #at);)
            }
            Accept::Word(token) => {
                let token = number(token);
                quote!(return (__KEYWORDS.find(#text, #start, #at, #token), #start, #at);)
            }
        };
        let byte = if id == START { self.byte.to_token_stream() } else { quote!(#text.get(#at)) };
        if arms.is_empty() { end } else { quote!(match #byte { #(#arms)* _ => { #end } }) }
    }

    fn jump(&mut self, from: StateId, to: StateId, depth: usize) -> TokenStream {
        match self.nodes.get(to.0) {
            Some(node) if node.order > self.nodes[from].order && node.entrances == 1 => {
                self.state(to, depth + 1)
            }
            Some(node) if node.order > self.nodes[from].order => {
                let label = label("to", to);
                quote!(break #label;)
            }
            _ if self.open.contains(&to) => {
                let label = label("again", to);
                quote!(continue #label;)
            }
            _ => self.give_up(),
        }
    }

    /// Sets `start`, and `byte` to the byte there. Among many operators the processor cannot guess
    /// the next one, or whether a space comes first, so those are found without a jump.
    fn first_byte(&mut self) -> TokenStream {
        let Self { lexer, text, at, start, byte, .. } = self;
        let single = |state: StateId| match lexer.accepts[state] {
            Accept::Token(token) if lexer.dfa.states[state].moves.is_empty() => {
                u8::try_from(token.0).ok()
            }
            _ => None,
        };
        let mut tokens = [0; 256];
        for &(state, bytes) in &self.nodes[START].moves {
            for byte in (0..128).filter(|byte| bytes >> byte & 1 != 0) {
                tokens[byte] = single(state).unwrap_or(0);
            }
        }
        let plain = quote!(let (#start, #byte) = (#at, #text.get(#at).copied()););
        if tokens.iter().filter(|&&token| token != 0).count() < MANY_OPERATORS
            || lexer.dfa.first != START
        {
            return plain;
        }
        self.nodes[START].moves.retain(|step| single(step.0).is_none());
        // Dropping a space changes no token if whatever it would run on into is skipped anyway.
        let is_plain_space = |&(state, entering): &(StateId, Bytes)| {
            let node = &self.nodes[state];
            entering >> b' ' & 1 != 0
                && lexer.accepts[state] == Accept::Skip
                && (node.moves.is_empty() && node.beyond == Beyond::EndToken)
                && node.looping & !entering == 0
        };
        self.drops_space = self.nodes[START].moves.iter().any(is_plain_space);
        let read = if self.drops_space {
            quote!(let (#start, #byte) = __foresee::after_space(#text, #at); #at = #start;)
        } else {
            plain
        };
        let (tokens, token) = (Literal::byte_string(&tokens), local("token"));
        quote! {
            #read
            let #token = #tokens[#byte.unwrap_or(128) as __foresee::usize];
            if #token != 0 {
                return (#token as __foresee::u16, #start, #at + 1);
            }
        }
    }

    fn give_up(&self) -> TokenStream {
        let start = &self.start;
        quote!(return (1, #start, #start);)
    }
}

fn label(prefix: &str, state: StateId) -> TokenStream {
    lifetime(&local(&format!("{prefix}{}", state.0)))
}

fn ranges(mut bytes: Bytes) -> Vec<(u8, u8)> {
    let mut ranges = Vec::new();
    while bytes != 0 {
        let low = bytes.trailing_zeros();
        ranges.push((low as u8, (low + (bytes >> low).trailing_ones() - 1) as u8));
        bytes &= bytes.wrapping_add(1 << low);
    }
    ranges
}
