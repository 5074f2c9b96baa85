//! `&x` and `!x` as helper rules, and the twins of the tokens that `line_break` and `touching` need.

use std::rc::Rc;

use super::lower::Lowerer;
use super::tokens::add_token;
use crate::catalog::{Catalog, Reduction, ReductionKind};
use crate::diagnostic::Diagnostic;
use crate::format::Twins;
use crate::grammar::{Production, RuleId, RuleKind, Symbol};
use crate::limits;
use crate::syntax::WHAT_A_CONDITION_TESTS;
use crate::syntax::ast::{Item, ItemKind, Source, Subject};
use crate::token_set::{END, RESERVED, TokenId, TokenSet};

/// After this, a token accepts its twins as it does its soft keywords.
pub(super) fn add_twins(source: &Source, catalog: &mut Catalog) {
    let count = catalog.tokens.len();
    if source.external.is_some() || count > limits::TOKENS + RESERVED {
        return;
    }
    let mut next = 0;
    let [line_break, touching] = ["line_break", "touching"].map(|word| {
        if !uses_word(source, word) {
            return 0;
        }
        next += count as u16;
        next
    });
    if next == 0 {
        return;
    }
    let twins = Twins { count: count as u16, line_break, touching };
    catalog.twins = twins;
    for twin in count as u16..next + count as u16 {
        let plain = &catalog.tokens[TokenId(twins.plain(twin).into())];
        let qualifier = twins.qualifier(twins.plain(twin), &|other| other == twin);
        add_token(catalog, format!("{}{qualifier}", plain.name), plain.place);
    }
    for token in (0..count).map(TokenId) {
        for accepted in catalog.tokens[token].accepts.tokens() {
            let all = catalog.with_twins(accepted);
            catalog.tokens[token].accepts.add(&all);
        }
    }
}

fn uses_word(source: &Source, word: &str) -> bool {
    let mut is_used = false;
    for rule in &source.rules {
        rule.visit(&mut |item| {
            is_used |= matches!(&item.kind, ItemKind::Name(name) if name.key == word)
        });
    }
    let is_token = |subject: &Subject| matches!(subject, Subject::Named(name) if name.key == word);
    is_used
        && !source.rules.iter().any(|rule| rule.name.key == word)
        && !source.tokens.iter().any(|token| is_token(&token.subject))
}

/// A soft keyword that is ruled out is not read, and must not be read as a name instead. Everywhere else
/// the keyword can come wherever the name can, so reserving it changes nothing there.
fn reserve_soft_keywords(catalog: &mut Catalog, ruled_out: &TokenSet) {
    let literals: TokenSet =
        catalog.tokens.ids().filter(|&id| catalog.tokens[id].literal.is_some()).collect();
    for name in catalog.tokens.ids().filter(|&name| !ruled_out.contains(name)) {
        let keywords = catalog.tokens[name].accepts.and(ruled_out).and(&literals);
        catalog.tokens[name].reserved.add(&keywords);
    }
}

impl Lowerer<'_> {
    pub(super) fn condition(&mut self, whole: &Item) -> RuleId {
        let all: TokenSet = self.catalog.tokens.ids().collect();
        let ruled_out = match &whole.kind {
            ItemKind::Condition { is_negated: true, item } => self.tested(item),
            ItemKind::Condition { item, .. } => {
                self.tested(item).map(|tokens| all.without(&tokens))
            }
            _ => None,
        };
        let ruled_out = ruled_out.unwrap_or_default();
        if self.source.is_contextual() {
            reserve_soft_keywords(self.catalog, &ruled_out);
        }
        let text: Rc<str> = whole.to_string().into();
        let rule = self.helper(whole, text.clone(), RuleKind::Condition, None, 0);
        let site = self.site(Some((text, whole.place)));
        let (kind, place) = (ReductionKind::Tuple, whole.place);
        let empty =
            self.reduce(Reduction { operands: Vec::new(), result: None, node: None, kind, place });
        let empty = Production::new(vec![empty], vec![site]);
        self.grammar.rules[rule].productions = vec![
            Production { barred: ruled_out, ..empty.clone() },
            Production { is_refused: true, ..empty },
        ];
        rule
    }

    /// The tokens before which `&item` holds. None after an error.
    fn tested(&mut self, item: &Item) -> Option<TokenSet> {
        let not_a_token = || {
            Diagnostic::error(
                item.place,
                format!("a condition cannot test `{item}`, which is no token"),
            )
        };
        let error = match (&item.kind, self.symbol(item)) {
            (_, Some(Symbol::Token(token))) => return Some(self.catalog.tokens[token].accepts.clone()),
            (ItemKind::Group(_, choices), _) if choices.iter().all(|choice| choice.items.len() == 1) => {
                let mut tokens = TokenSet::default();
                for choice in choices {
                    tokens.add(&self.tested(&choice.items[0])?);
                }
                return Some(tokens);
            }
            (ItemKind::Name(name), None) => {
                let offset = match name.key.as_str() {
                    "$" => return Some(self.catalog.tokens[END].accepts.clone()),
                    "line_break" => self.catalog.twins.line_break,
                    "touching" => self.catalog.twins.touching,
                    // It is undefined, which has been reported.
                    _ => return None,
                };
                if self.source.external.is_none() {
                    return Some((offset..offset + self.catalog.twins.count).map(|twin| TokenId(twin.into())).collect());
                }
                let message = format!(
                    "`{item}` cannot be used with `extern`: your lexer reads the text, so foresee cannot see what lies between its tokens"
                );
                Diagnostic::error(item.place, message).help("let your lexer make a token of it")
            }
            _ => not_a_token().note(WHAT_A_CONDITION_TESTS).help(
                "list the tokens that it starts with; to look further ahead, use `#[lookahead(*)]` on the rule",
            ),
        };
        self.report.add(error);
        None
    }
}
