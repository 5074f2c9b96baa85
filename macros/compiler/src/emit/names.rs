//! Rust names for the things in a grammar.

use proc_macro2::{Ident, Span};
use quote::format_ident;

use crate::analysed::Analysed;
use crate::catalog::TypeId;
use crate::grammar::{RuleId, RuleKind};
use crate::naming;
use crate::syntax::ast::{Header, Source};
use crate::util::index::IdVec;
use crate::util::lean::Lean;
use crate::util::tokens::unlinted;
use crate::util::words::FreshNames;

pub(super) struct Names {
    pub(super) rule_enum: Ident,
    pub(super) token_enum: Ident,
    /// One for each declaration.
    pub(super) rule_variants: Vec<Ident>,
    /// One for each token after the reserved ones, and then for each named skip.
    pub(super) token_variants: Vec<Ident>,
    /// For each rule that runs, a name that is an identifier, and the name that `INFO` shows.
    pub(super) rules: IdVec<RuleId, (String, String)>,
}

impl Names {
    pub(super) fn new(source: &Source, header: &Header, analysed: &Analysed) -> Self {
        let idents = |names: Vec<String>| {
            names.iter().map(|name| Ident::new(name, Span::call_site())).into_vec()
        };
        Self {
            rule_enum: format_ident!("{}Rule", header.name, span = unlinted(header.name.span())),
            token_enum: format_ident!("{}Token", header.name, span = unlinted(header.name.span())),
            rule_variants: idents(naming::rule_variants(source)),
            token_variants: idents(naming::token_variants(source, &analysed.catalog)),
            rules: rule_names(source, analysed),
        }
    }
}

/// The field for the stack of a type's values.
pub(super) fn field(ty: TypeId) -> Ident {
    format_ident!("stack{}", ty.0)
}

/// A function named after a rule, which may be a keyword.
pub(super) fn function(name: &str, span: Span) -> Ident {
    match name {
        "self" | "Self" | "super" | "crate" | "_" => Ident::new(&format!("{name}_"), span),
        _ if name == "gen"
            || syn::parse2::<Ident>(
                proc_macro2::TokenTree::from(Ident::new(name, span)).into(),
            )
            .is_err() =>
        {
            Ident::new_raw(name, span)
        }
        _ => Ident::new(name, span),
    }
}

fn rule_names(source: &Source, analysed: &Analysed) -> IdVec<RuleId, (String, String)> {
    let grammar = &analysed.running;
    let rules = source.rules.iter().map(|rule| rule.name.key.clone());
    let mut fresh = FreshNames::new(
        rules.chain(analysed.catalog.tokens.iter().map(|token| token.name.clone())),
    );
    let name = |id: RuleId| {
        let (rule, declaration) = (&grammar.rules[id], &source.rules[grammar.declaration(id)]);
        let key = &declaration.name.key;
        let suffix = match rule.kind {
            RuleKind::Written(_) if declaration.parameters.is_empty() => {
                return (key.clone(), rule.text.to_string());
            }
            RuleKind::Written(_) => {
                return (fresh.take(&format!("{key}_of")), rule.text.to_string());
            }
            _ if rule.productions.is_empty() => return (String::new(), String::new()),
            RuleKind::Operand => "operand",
            RuleKind::Operators => "operators",
            RuleKind::Tail => "tail",
            RuleKind::Group => "group",
            RuleKind::Condition => "condition",
            RuleKind::Form if rule.inherits > 0 => "loop",
            RuleKind::Form => "part",
        };
        let name = fresh.take(&format!("{key}_{suffix}"));
        (name.clone(), name)
    };
    grammar.rules.ids().map(name).collect()
}
