//! How the functions read tokens: which reader each place calls, and which position it gives.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::emit::lexer::reader;
use crate::emit::{Emitter, data};
use crate::format::AT_END;
use crate::grammar::{RuleId, Symbol};
use crate::readers::{Outlook, Readers};
use crate::tables::Tables;
use crate::token_set::{END, TokenSet};

/// Up to this many productions, each place has a copy of its reader.
const LARGEST_WITH_COPIES: usize = 300;

/// A symbol of a production, or with no index, the choice of a rule.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) rule: RuleId,
    pub(super) index: Option<(usize, usize)>,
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
            readers.are_shared = emitter.analysed.running.size() > LARGEST_WITH_COPIES;
        }
        Self { emitter, tables, readers }
    }

    pub(super) fn position(&self, spot: Spot) -> Literal {
        let positions = &self.tables.positions;
        Literal::usize_unsuffixed(match spot.index {
            Some((production, symbol)) => positions.productions[spot.rule][production] + symbol,
            None => positions.choices.get(spot.rule.0).copied().unwrap_or(0),
        })
    }

    /// The position and the reader, as arguments.
    pub(super) fn at(&mut self, spot: Spot, wanted: TokenSet) -> TokenStream {
        let alone = [Symbol::Rule(spot.rule)];
        let productions = &self.emitter.analysed.running.rules[spot.rule].productions;
        let rest = spot
            .index
            .map_or(&alone[..], |(production, symbol)| &productions[production].symbols[symbol..]);
        let outlook = self.readers.as_mut().and_then(|readers| readers.outlook(rest));
        let (position, reader) = (self.position(spot), self.reader(wanted, outlook));
        quote!(#position, #reader)
    }

    /// The same for the end of input.
    pub(super) fn end(&mut self) -> TokenStream {
        let outlook = self.readers.as_ref().and_then(|readers| readers.outlook_at_end());
        let reader = self.reader(TokenSet::of(END), outlook);
        quote!(#AT_END, #reader)
    }

    /// `call`, with the way back on the stack if the grammar may need that.
    pub(super) fn around(&self, spot: Spot, call: TokenStream) -> TokenStream {
        let (Some((production, symbol)), false) =
            (spot.index, self.tables.positions.choices.is_empty())
        else {
            return call;
        };
        let symbols =
            &self.emitter.analysed.running.rules[spot.rule].productions[production].symbols;
        let Some(back) = (symbol + 1..symbols.len()).find(|&later| !symbols[later].is_reduce())
        else {
            return call;
        };
        let back = self.position(Spot { index: Some((production, back)), ..spot });
        let is_helper = symbols[symbol]
            .rule()
            .is_some_and(|rule| self.emitter.analysed.running.rules[rule].is_helper());
        quote!(self.at.push(#back, #is_helper); #call self.at.pop();)
    }

    fn reader(&mut self, wanted: TokenSet, outlook: Option<Outlook>) -> TokenStream {
        let Some(readers) = &mut self.readers else { return quote!(__foresee::read_nothing) };
        let name = reader::name(readers.of(wanted, outlook));
        // Each type of reader gets a `read` of its own. A closure's has one caller, and so is inlined.
        data::tokens(&match (self.emitter.is_for_speed, readers.are_shared) {
            (true, false) => format!("|__text,__at|{name}(__text,__at)"),
            (true, true) => name,
            (false, _) => format!("{name} as __foresee::Reader"),
        })
    }
}
