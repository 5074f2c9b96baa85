//! The lexer's common paths as nested loops and blocks, in which the state is the place in the code.
//!
//! The code may give up on any token, which the runtime's automaton then reads. It does so to back
//! up, to run a scanner, on most text outside ASCII, and wherever structured code cannot follow.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::flow::{self, Beyond, Bytes, Node, Nodes, START};
use crate::emit::local;
use crate::emit::types::lifetime;
use crate::lexer::dfa::StateId;
use crate::lexer::{Accept, Lexer};
use crate::token_set::TokenId;

const DEEPEST: usize = 40;
/// A loop over a class of up to this many ranges is scanned many bytes at a time.
const MOST_RANGES: usize = 4;
/// From this many tokens of one byte on, they are looked up.
const MANY_OPERATORS: usize = 8;
struct Coder<'a> {
    lexer: &'a Lexer,
    nodes: Nodes,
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
        nodes: flow::nodes(lexer),
        open: Vec::new(),
        text: local("text"),
        at: local("at"),
        start: local("start"),
        byte: local("byte"),
        drops_space: false,
    };
    let first_byte = coder.first_byte();
    flow::structure(&mut coder.nodes);
    let code = coder.state(START, 0);
    let (Coder { start, .. }, give_up) = (&coder, coder.give_up());
    // The input starts at 0, or after a byte-order mark.
    let anchor = (lexer.dfa.first != START).then(|| quote!(if #start <= 3 { #give_up }));
    quote!('token: loop { #first_byte #anchor #code })
}

impl Coder<'_> {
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
