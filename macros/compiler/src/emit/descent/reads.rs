//! How the functions read tokens: which reader each place calls, and which position it gives.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::emit::{Emitter, data, number};
use crate::format::AT_END;
use crate::grammar::{RuleId, Symbol};
use crate::readers::{Lookahead, Readers};
use crate::tables::Tables;
use crate::tables::plan::Dot;
use crate::token_set::{END, TokenSet};

/// Up to this many productions, each place has a copy of its reader.
const MAX_SIZE_WITH_COPIES: usize = 300;

/// A place at which a function reads a token.
#[derive(Clone, Copy)]
pub(super) enum Spot {
    Choice(RuleId),
    Symbol(Dot),
}

pub(super) struct Reads<'a, 'r> {
    emitter: &'a Emitter<'a>,
    tables: &'a Tables,
    readers: Option<&'a mut Readers<'r>>,
}

impl<'a, 'r> Reads<'a, 'r> {
    pub(super) fn new(
        emitter: &'a Emitter<'a>,
        tables: &'a Tables,
        mut readers: Option<&'a mut Readers<'r>>,
    ) -> Self {
        if let Some(readers) = &mut readers {
            readers.are_shared = emitter.analysed.running.size() > MAX_SIZE_WITH_COPIES;
        }
        Self { emitter, tables, readers }
    }

    /// The position of a spot in the textbook tables. Only a guide reads it.
    pub(super) fn position(&self, spot: Spot) -> Literal {
        let positions = &self.tables.positions;
        number(match spot {
            Spot::Symbol(dot) => positions.of(dot),
            // Without a guide, choices have no positions.
            Spot::Choice(rule) => positions.choices.get(rule.0).copied().unwrap_or(0),
        })
    }

    /// The position and the reader, as arguments.
    pub(super) fn at(&mut self, spot: Spot, wanted: TokenSet) -> TokenStream {
        let rest = match spot {
            Spot::Choice(rule) => &[Symbol::Rule(rule)],
            Spot::Symbol(dot) => self.symbols_from(dot),
        };
        let lookahead = self.readers.as_mut().and_then(|readers| readers.lookahead(rest));
        let (position, reader) = (self.position(spot), self.reader(wanted, lookahead));
        quote!(#position, #reader)
    }

    /// [`Self::at`] for the end of input.
    pub(super) fn end(&mut self) -> TokenStream {
        let lookahead = self.readers.as_ref().and_then(|readers| readers.lookahead_at_end());
        let reader = self.reader(TokenSet::of(END), lookahead);
        quote!(#AT_END, #reader)
    }

    /// `call`, the code for the rule at `dot`. If there is a guide and more input to match after the call,
    /// the guide is told of the position to return to.
    pub(super) fn around(&self, dot: Dot, call: TokenStream) -> TokenStream {
        let symbols = self.symbols_from(dot);
        let next = (1..symbols.len()).find(|&later| !symbols[later].is_reduce());
        let Some(next) = next else { return call };
        if self.tables.positions.choices.is_empty() {
            return call;
        }
        let back = number(self.tables.positions.of(dot) + next);
        let rules = &self.emitter.analysed.running.rules;
        let is_helper = symbols[0].rule().is_some_and(|rule| rules[rule].is_helper());
        quote! {
            self.at.push(#back, #is_helper);
            #call
            self.at.pop();
        }
    }

    fn symbols_from(&self, dot: Dot) -> &'a [Symbol] {
        let rule = &self.emitter.analysed.running.rules[dot.rule];
        &rule.productions[dot.production].symbols[dot.index..]
    }

    fn reader(&mut self, wanted: TokenSet, lookahead: Option<Lookahead>) -> TokenStream {
        let Some(readers) = &mut self.readers else { return quote!(__foresee::read_nothing) };
        let id = readers.of(wanted, lookahead);
        let name = data::tokens(&self.emitter.reader_path(readers, id));
        // Each type of reader gets a `read` of its own. A closure's has one caller, and so is inlined.
        match (self.emitter.is_for_speed, readers.are_shared) {
            (true, false) => quote!(|__text, __at| #name(__text, __at)),
            (true, true) => name,
            (false, _) => quote!(#name as __foresee::Reader),
        }
    }
}
