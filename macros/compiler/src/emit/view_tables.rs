//! The tables that typed views read.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::data::{self, Pool};
use crate::grammar::Symbol;
use crate::views::order::Next;
use crate::views::{FieldId, Gives, Views};

impl Emitter<'_> {
    pub(super) fn view_tables(&self, views: &Views<'_>) -> TokenStream {
        let catalog = &self.analysed.catalog;
        let [mut places, mut labels, mut successors, mut members] =
            [(); 4].map(|()| Pool::default());
        let mut add_labels = |all: &[(FieldId, u8)]| {
            labels.add(all.iter().map(|(field, flags)| format!("Label({},{flags})", field.0)))
        };
        let mut add_successors =
            |next: &Next| successors.add(next.places.iter().map(usize::to_string));
        let mut reductions = vec![0; catalog.reductions.len()];
        let mut alternatives = vec![format!(
            "Alternative{{places:Slice(0,0),first:None,structure:None,variant:{},rule_fields:0,token_fields:0}}",
            u16::MAX
        )];
        for (index, shape) in catalog.shapes.iter().enumerate() {
            reductions[shape.reduction.0] = alternatives.len();
            let order = views.order(index);
            let own = shape.places.iter().zip(&views.places[index]).enumerate().map(|(at, (place, fields))| {
                let filler = match place.symbol {
                    Symbol::Token(token) => format!("Token({})", token.0),
                    other => format!("Rule({})", other.rule().map_or(0, |rule| rule.0)),
                };
                let nothing = Next::default();
                let next = order.as_ref().map_or(&nothing, |order| &order.after[at]);
                format!(
                    "Place{{filler:Filler::{filler},labels:{},unlabelled:{},flag:{},next:{},can_be_last:{}}}",
                    add_labels(&fields.labels),
                    data::option(fields.unlabelled.map(|field| field.0)),
                    fields.flag,
                    add_successors(next),
                    next.can_end,
                )
            });
            let (mut rule_fields, mut token_fields) = (0_u64, 0_u64);
            for (place, fields) in shape.places.iter().zip(&views.places[index]) {
                let own = fields.labels.iter().map(|label| label.0).chain(fields.unlabelled);
                let bits = own.fold(0, |bits, field| bits | 1 << (field.0 % 64));
                match place.symbol.rule().map(|rule| views.rule_types[rule]) {
                    Some(Some(_)) => rule_fields |= bits,
                    // An inline rule may hold anything.
                    Some(None) => (rule_fields, token_fields) = (u64::MAX, u64::MAX),
                    None => token_fields |= bits,
                }
            }
            alternatives.push(format!(
                "Alternative{{places:{},first:{},structure:{},variant:{},rule_fields:{rule_fields},token_fields:{token_fields}}}",
                places.add(own),
                order.map_or("None".to_string(), |order| format!(
                    "Some({})",
                    add_successors(&order.first)
                )),
                data::option(views.structures[index].map(|ty| ty.0)),
                views.variants[index].unwrap_or(u16::MAX.into()),
            ));
        }
        // The helpers that come after the last written rule make no nodes.
        let written = catalog.shapes.iter().map(|shape| shape.rule.0 + 1).max().unwrap_or(0);
        let rules =
            data::slice(views.rule_types.entries().take(written).map(|(rule, ty)| match ty {
                Some(ty) => format!("ViewRule::Typed({})", ty.0),
                None => format!("ViewRule::Inline({})", add_labels(&views.needed[rule])),
            }));
        let types = data::slice(views.types.iter().map(|ty| {
            let own = members.add(ty.members.iter().map(|member| {
                let view = if let Gives::View(ty) = member.gives { Some(ty.0) } else { None };
                format!(
                    "Member({:?},{},{},Occurs::{:?})",
                    member.name,
                    data::option(view),
                    member.field.0,
                    member.occurs
                )
            }));
            format!("ViewType{{name:{:?},is_enum:{},members:{own}}}", ty.name, ty.is_enum)
        }));
        let (reductions, alternatives) = (data::slice(reductions), data::slice(alternatives));
        let [places, labels, successors, members] =
            [places, labels, successors, members].map(|pool| pool.finish());
        let tables = data::expression(&format!(
            "use __foresee::view_tables::*;\
             ViewTables{{reductions:{reductions},rules:{rules},alternatives:{alternatives},places:{places},\
             labels:{labels},successors:{successors},types:{types},members:{members}}}"
        ));
        quote!(static __VIEWS: __foresee::view_tables::ViewTables = #tables;)
    }
}
