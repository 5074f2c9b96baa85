//! Rust names for the things in a grammar.

use proc_macro2::{Ident, Span, TokenTree};
use quote::format_ident;

use super::Emitter;
use crate::analysed::Analysed;
use crate::catalog::{Type, TypeId};
use crate::grammar::{RuleId, RuleKind};
use crate::naming;
use crate::syntax::ast::{Header, Source};
use crate::token_set::{END, RESERVED, TokenId};
use crate::util::collect::IntoVec;
use crate::util::index::IdVec;
use crate::util::tokens::unlinted;
use crate::util::words::FreshNames;

pub(super) struct Names {
    pub(super) rule_enum: Ident,
    pub(super) token_enum: Ident,
    /// One for each declaration.
    pub(super) rule_variants: Vec<Ident>,
    /// One for each token after the reserved ones, and then for each named skip.
    pub(super) token_variants: Vec<Ident>,
    /// One for each rule that runs. Both names are empty if a transform has made the rule needless.
    pub(super) rules: IdVec<RuleId, RuleName>,
    /// A word for the values of each type, for the names of their stack and their locals.
    pub(super) values: IdVec<TypeId, String>,
}

#[derive(Default)]
pub(super) struct RuleName {
    /// A name that is an identifier, and that no other rule has.
    pub(super) identifier: String,
    /// The name that `INFO` shows.
    pub(super) shown: String,
}

impl Names {
    pub(super) fn new(source: &Source, header: &Header, analysed: &Analysed) -> Self {
        let rules = rule_names(source, analysed);
        let idents = |names: Vec<String>| {
            names.iter().map(|name| Ident::new(name, Span::call_site())).into_vec()
        };
        Self {
            rule_enum: format_ident!("{}Rule", header.name, span = unlinted(header.name.span())),
            token_enum: format_ident!("{}Token", header.name, span = unlinted(header.name.span())),
            rule_variants: idents(naming::rule_variants(source)),
            token_variants: idents(naming::token_variants(source, &analysed.catalog)),
            values: value_names(analysed, &rules),
            rules,
        }
    }

    /// The field of `__Values` for the stack of a type's values.
    pub(super) fn stack(&self, ty: TypeId) -> Ident {
        format_ident!("stack{}_of_{}", ty.0, self.values[ty])
    }
}

impl Emitter<'_> {
    /// None for a twin, and for the tokens that come before the user's.
    pub(super) fn token_variant(&self, token: TokenId) -> Option<&Ident> {
        if self.analysed.catalog.plain(token) != token {
            return None;
        }
        self.names.token_variants.get(token.0.checked_sub(RESERVED)?)
    }

    /// A word for a token, as a part of an identifier.
    pub(super) fn token_name(&self, token: TokenId) -> String {
        match self.token_variant(token) {
            Some(name) => name.to_string(),
            None if token == END => "EndOfInput".to_string(),
            None => format!("Token{}", token.0),
        }
    }
}

/// A type is named after the first rule that has it.
fn value_names(analysed: &Analysed, rules: &IdVec<RuleId, RuleName>) -> IdVec<TypeId, String> {
    let types = &analysed.catalog.types.all;
    let mut names: IdVec<TypeId, &str> = IdVec::filled("value", types.len());
    for (id, rule) in analysed.running.rules.entries().rev() {
        if let Some(ty) = rule.ty
            && !rules[id].identifier.is_empty()
        {
            names[ty] = &rules[id].identifier;
        }
    }
    let name = |(id, ty): (TypeId, &Type)| match ty {
        Type::Text => "text",
        Type::Span => "span",
        _ => names[id],
    };
    types.entries().map(name).map(String::from).collect()
}

/// A function named after a rule, which may be a keyword.
pub(super) fn function(name: &str, span: Span) -> Ident {
    let plain = Ident::new(name, span);
    let is_keyword = || syn::parse2::<Ident>(TokenTree::from(plain.clone()).into()).is_err();
    match name {
        // These cannot be raw identifiers.
        "self" | "Self" | "super" | "crate" | "_" => Ident::new(&format!("{name}_"), span),
        _ if name == "gen" || is_keyword() => Ident::new_raw(name, span),
        _ => plain,
    }
}

fn rule_names(source: &Source, analysed: &Analysed) -> IdVec<RuleId, RuleName> {
    let grammar = &analysed.running;
    let rules = source.rules.iter().map(|rule| rule.name.key.clone());
    let mut fresh = FreshNames::new(
        rules.chain(analysed.catalog.tokens.iter().map(|token| token.name.clone())),
    );
    let name = |id: RuleId| {
        let (rule, declaration) = (&grammar.rules[id], &source.rules[grammar.declaration(id)]);
        let key = &declaration.name.key;
        let suffix = match rule.kind {
            RuleKind::Written(_) => {
                let identifier = match declaration.parameters[..] {
                    [] => key.clone(),
                    _ => fresh.take(&format!("{key}_of")),
                };
                return RuleName { identifier, shown: rule.text.to_string() };
            }
            _ if rule.productions.is_empty() => return RuleName::default(),
            RuleKind::Operand => "operand",
            RuleKind::Operators => "operators",
            RuleKind::Tail => "tail",
            RuleKind::Group => "group",
            RuleKind::Condition => "condition",
            RuleKind::Form if rule.inherits > 0 => "loop",
            RuleKind::Form => "part",
        };
        let name = fresh.take(&format!("{key}_{suffix}"));
        RuleName { identifier: name.clone(), shown: name }
    };
    grammar.rules.ids().map(name).collect()
}
