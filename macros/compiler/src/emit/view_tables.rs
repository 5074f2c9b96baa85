//! The tables that typed views read.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::data::{self, Pool};
use crate::grammar::Symbol;
use crate::views::order::Next;
use crate::views::{FieldId, MemberType, ViewId, Views};

/// The fields that an alternative's rules and its tokens can fill, with one bit for each field modulo 64.
#[derive(Default)]
struct FieldBits {
    rules: u64,
    tokens: u64,
}

fn alternative(
    places: &str,
    first: Option<String>,
    structure: Option<ViewId>,
    variant: Option<usize>,
    FieldBits { rules, tokens }: FieldBits,
) -> String {
    let (first, structure) = (data::option(first), data::option(structure.map(|ty| ty.0)));
    let variant = variant.unwrap_or(u16::MAX.into());
    format!(
        "Alternative {{
            places: {places},
            first: {first},
            structure: {structure},
            variant: {variant},
            rule_fields: {rules},
            token_fields: {tokens}
        }}"
    )
}

impl Emitter<'_> {
    pub(super) fn view_tables(&self, views: &Views<'_>) -> TokenStream {
        let catalog = &self.analysed.catalog;
        let [mut places, mut labels, mut successors, mut members] =
            [(); 4].map(|()| Pool::default());
        let mut add_labels = |all: &[(FieldId, u8)]| {
            labels.add(all.iter().map(|(field, flags)| format!("Label({}, {flags})", field.0)))
        };
        let mut add_successors =
            |next: &Next| successors.add(next.places.iter().map(usize::to_string));
        let mut reductions = vec![0; catalog.reductions.len()];
        // The first alternative is for the reductions that make no node.
        let mut alternatives =
            vec![alternative("Slice(0, 0)", None, None, None, FieldBits::default())];
        for (index, shape) in catalog.shapes.iter().enumerate() {
            reductions[shape.reduction.0] = alternatives.len();
            let order = views.order(index);
            let (mut own, mut bits) = (Vec::new(), FieldBits::default());
            for (at, (place, fields)) in shape.places.iter().zip(&views.places[index]).enumerate() {
                let all = fields.labels.iter().map(|label| label.0).chain(fields.unlabelled);
                let field_bits = all.fold(0, |bits, field| bits | 1 << (field.0 % 64));
                let filler = match place.symbol {
                    Symbol::Token(token) => {
                        bits.tokens |= field_bits;
                        format!("Token({})", token.0)
                    }
                    Symbol::Rule(rule) => {
                        match views.rule_types[rule] {
                            Some(_) => bits.rules |= field_bits,
                            // An inline rule may hold anything.
                            None => bits = FieldBits { rules: u64::MAX, tokens: u64::MAX },
                        }
                        format!("Rule({})", rule.0)
                    }
                    Symbol::Reduce { .. } => {
                        debug_assert!(false, "a place is a token or a rule");
                        "Rule(0)".to_string()
                    }
                };
                let nothing = Next::default();
                let next = order.as_ref().map_or(&nothing, |order| &order.after[at]);
                let (labels, successors) = (add_labels(&fields.labels), add_successors(next));
                let unlabelled = data::option(fields.unlabelled.map(|field| field.0));
                let (flag, can_be_last) = (fields.flag, next.can_end);
                own.push(format!(
                    "Place {{
                        filler: Filler::{filler},
                        labels: {labels},
                        unlabelled: {unlabelled},
                        flag: {flag},
                        next: {successors},
                        can_be_last: {can_be_last}
                    }}"
                ));
            }
            let first = order.map(|order| add_successors(&order.first));
            let (structure, variant) = (views.structures[index], views.variants[index]);
            alternatives.push(alternative(&places.add(own), first, structure, variant, bits));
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
                let view = if let MemberType::View(ty) = member.gives { Some(ty.0) } else { None };
                let (name, view) = (&member.name, data::option(view));
                let (field, occurs) = (member.field.0, member.occurs);
                format!("Member({name:?}, {view}, {field}, Occurs::{occurs:?})")
            }));
            let (name, is_enum) = (&ty.name, ty.is_enum);
            format!("ViewType {{ name: {name:?}, is_enum: {is_enum}, members: {own} }}")
        }));
        let (reductions, alternatives) = (data::slice(reductions), data::slice(alternatives));
        let [places, labels, successors, members] =
            [places, labels, successors, members].map(|pool| pool.finish());
        let tables = data::expression(&format!(
            "use __foresee::view_tables::*;
            ViewTables {{
                reductions: {reductions},
                rules: {rules},
                alternatives: {alternatives},
                places: {places},
                labels: {labels},
                successors: {successors},
                types: {types},
                members: {members}
            }}"
        ));
        quote!(static __VIEWS: __foresee::view_tables::ViewTables = #tables;)
    }
}
