//! Rust names for the things in a grammar.

use proc_macro2::{Ident, Span};
use quote::format_ident;

use crate::analysed::Analysed;
use crate::catalog::TypeId;
use crate::grammar::{RuleId, RuleKind};
use crate::syntax::ast::{Header, Source, Subject};
use crate::token_set::RESERVED;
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
        let variants = |names: &mut dyn Iterator<Item = String>| {
            let mut fresh = FreshNames::new(["Self".to_string()]);
            names.map(|name| Ident::new(&fresh.take(&name), Span::call_site())).into_vec()
        };
        let tokens = analysed.catalog.tokens.iter().skip(RESERVED).map(|token| {
            match (token.declaration.map(|index| &source.tokens[index].subject), &token.literal) {
                (Some(Subject::Named(name)), _) => camel_case(&name.key),
                (_, Some(literal)) => spell(literal),
                _ => "Unknown".to_string(),
            }
        });
        let mut tokens =
            tokens.chain(source.trivia().into_iter().map(|skip| camel_case(&skip.1.key)));
        Self {
            rule_enum: format_ident!("{}Rule", header.name, span = unlinted(header.name.span())),
            token_enum: format_ident!("{}Token", header.name, span = unlinted(header.name.span())),
            rule_variants: variants(
                &mut source.rules.iter().map(|rule| camel_case(&rule.name.key)),
            ),
            token_variants: variants(&mut tokens),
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
            RuleKind::Form if rule.inherits > 0 => "loop",
            RuleKind::Form => "part",
        };
        let name = fresh.take(&format!("{key}_{suffix}"));
        (name.clone(), name)
    };
    grammar.rules.ids().map(name).collect()
}

/// `NUMBER` and `id_list` become `Number` and `IdList`.
fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split('_') {
        let shouts = !word.contains(|c: char| c.is_ascii_lowercase());
        for (index, c) in word.chars().enumerate() {
            camel.push(if index == 0 {
                c.to_ascii_uppercase()
            } else if shouts {
                c.to_ascii_lowercase()
            } else {
                c
            });
        }
    }
    if camel.starts_with(unicode_ident::is_xid_start) { camel } else { format!("N{camel}") }
}

/// `"if"` and `"<="` become `If` and `LessEquals`.
fn spell(literal: &str) -> String {
    const SYMBOLS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ \n\r\t";
    const WORDS: &str = "Bang Quote Hash Dollar Percent Ampersand Apostrophe OpenParen CloseParen \
                         Star Plus Comma Minus Dot Slash Colon Semicolon Less Equals Greater \
                         Question At OpenBracket Backslash CloseBracket Caret Underscore Backtick \
                         OpenBrace Bar CloseBrace Tilde Space Newline Return Tab";
    let has_letters = literal.contains(|c: char| c.is_ascii_alphabetic());
    let mut words = String::new();
    for c in literal.chars().take(40) {
        match SYMBOLS.find(c).and_then(|index| WORDS.split(' ').nth(index)) {
            _ if c.is_ascii_alphanumeric() || (has_letters && c == '_') => words.push(c),
            Some(word) => words += &format!("_{word}_"),
            None => words += &format!("_U{:04x}_", u32::from(c)),
        }
    }
    camel_case(&words)
}
