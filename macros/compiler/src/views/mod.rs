//! The types and accessors of a grammar with `#![typed]`. Whatever has an error is left out, so that the rest
//! can still be generated.
//!
//! A *shape* is one written alternative, known by its index in the catalog. An *inline* rule has no type: its
//! children become children of the node that uses it.

mod accessors;
mod families;
pub(crate) mod order;
pub(crate) mod places;
mod types;

use proc_macro2::Ident;

use crate::analysed::Analysed;
use crate::diagnostic::{Diagnostic, Place, Report};
use crate::grammar::RuleId;
use crate::limits;
use crate::shape::Shape;
use crate::syntax::ast::{RuleDecl, Source};
use crate::util::index::{IdVec, id};
use crate::util::map::Map;
use places::Fields;

id! {
    /// A struct or an enum.
    ViewId
}
id! {
    /// The name of an accessor.
    FieldId
}

pub(crate) struct Views<'a> {
    source: &'a Source,
    analysed: &'a Analysed,
    pub(crate) module: &'a Ident,
    pub(crate) types: IdVec<ViewId, ViewType>,
    /// The type of each rule as written. None for an inline rule or a helper.
    pub(crate) rule_types: IdVec<RuleId, Option<ViewId>>,
    /// For each rule, the indices of its shapes.
    shapes_of: IdVec<RuleId, Vec<usize>>,
    /// For each shape, its struct and the number of its variant, if it has those.
    pub(crate) structures: Vec<Option<ViewId>>,
    pub(crate) variants: Vec<Option<usize>>,
    /// For each shape, the fields of each of its places.
    pub(crate) places: Vec<Vec<Fields>>,
    pub(crate) fields: Map<String, FieldId>,
    /// For each inline rule, the fields for which it is sure to have a child, each with the flags of the
    /// labels around it.
    pub(crate) needed: IdVec<RuleId, Vec<(FieldId, u8)>>,
}

pub(crate) struct ViewType {
    pub(crate) name: String,
    /// Where the name is written.
    pub(crate) place: Place,
    /// The declaration whose docs the type takes. None if `#[node]` names the type.
    pub(crate) declaration: Option<usize>,
    pub(crate) is_enum: bool,
    /// A struct's alternatives.
    pub(crate) shapes: Vec<usize>,
    /// A struct's accessors, or an enum's variants.
    pub(crate) members: Vec<Member>,
}

pub(crate) struct Member {
    pub(crate) name: String,
    pub(crate) gives: MemberType,
    /// `field` and `occurs` mean nothing for a variant.
    pub(crate) field: FieldId,
    pub(crate) occurs: Occurs,
}

/// What an accessor returns, or a variant holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MemberType {
    Leaf,
    View(ViewId),
    /// Children of several types, as the runtime's `Child`.
    Mixed,
}

/// How many children an accessor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occurs {
    Once,
    AtMostOnce,
    Often,
}

/// None unless the grammar is typed.
pub(crate) fn build<'a>(
    source: &'a Source,
    analysed: &'a Analysed,
    report: &mut Report,
) -> Option<Views<'a>> {
    let module = source.options.typed.as_ref()?;
    let grammar = &source.header.as_ref()?.name;
    if ["", "Rule", "Token"].iter().any(|suffix| *module == format!("{grammar}{suffix}")) {
        let message = format!("the grammar already declares a type `{module}`");
        let help = "give the module another name, as in `#![typed(ast)]`";
        report.add(Diagnostic::error(module.span(), message).help(help));
        return None;
    }
    let (shapes, rules) = (&analysed.catalog.shapes, analysed.written.rules.len());
    if shapes.iter().map(|shape| 1 + shape.places.len() + shape.labels.len()).sum::<usize>()
        > limits::TYPED_PLACES
    {
        let message = format!(
            "this grammar has more than {} alternatives, items and labels, which is foresee's limit for views",
            limits::TYPED_PLACES
        );
        report.add(Diagnostic::error(module.span(), message));
        return None;
    }
    let mut views = Views {
        source,
        analysed,
        module,
        types: IdVec::default(),
        rule_types: IdVec::filled(None, rules),
        shapes_of: IdVec::filled(Vec::new(), rules),
        structures: vec![None; shapes.len()],
        variants: vec![None; shapes.len()],
        places: Vec::new(),
        fields: Map::default(),
        needed: IdVec::filled(Vec::new(), rules),
    };
    for (index, shape) in shapes.iter().enumerate() {
        views.shapes_of[shape.rule].push(index);
    }
    let heads = views.families(report);
    views.add_types(&heads, report);
    views.add_places();
    views.add_accessors(report);
    Some(views)
}

impl<'a> Views<'a> {
    pub(crate) fn shape(&self, index: usize) -> &'a Shape {
        &self.analysed.catalog.shapes[index]
    }

    pub(crate) fn declaration(&self, rule: RuleId) -> &'a RuleDecl {
        &self.source.rules[self.analysed.written.declaration(rule)]
    }
}
