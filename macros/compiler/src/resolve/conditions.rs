//! `&x` and `!x` as helper rules, and the twins of the tokens that `line_break` and `touching` need.

use std::rc::Rc;

use super::forms::form_reduction;
use super::lower::Lowerer;
use super::tokens::add_token;
use crate::catalog::{Catalog, ReductionKind};
use crate::diagnostic::Diagnostic;
use crate::format::Twins;
use crate::grammar::{Production, RuleId, RuleKind, Symbol};
use crate::limits;
use crate::syntax::WHAT_A_CONDITION_TESTS;
use crate::syntax::ast::{Item, ItemKind, Source, Subject};
use crate::token_set::{END, RESERVED, TokenId, TokenSet};

/// Appends a copy of all tokens for each of `line_break` and `touching` that the grammar uses. Each token
/// then accepts its twins, as a name accepts its soft keywords.
pub(super) fn add_twins(source: &Source, catalog: &mut Catalog) {
    let count = catalog.tokens.len();
    if source.external.is_some() || count > limits::TOKENS + RESERVED {
        return;
    }
    // In `Twins`, each kind of twin has the offset of its copy, or 0 if it has none.
    let mut last_offset = 0;
    let [line_break, touching] = ["line_break", "touching"].map(|word| {
        if !uses_word(source, word) {
            return 0;
        }
        last_offset += count as u16;
        last_offset
    });
    if last_offset == 0 {
        return;
    }
    let twins = Twins { count: count as u16, line_break, touching };
    catalog.twins = twins;
    for twin in twins.count..last_offset + twins.count {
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

/// Whether a rule uses one of the `CONDITION_WORDS`, and no rule or token shadows it.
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

/// A contextual lexer does not read a soft keyword that a condition rules out, and must not read its text as
/// a name instead. So the keyword is reserved from that name. Elsewhere this changes nothing, since the
/// keyword can come wherever the name can.
fn reserve_soft_keywords(catalog: &mut Catalog, ruled_out: &TokenSet) {
    let literals: TokenSet =
        catalog.tokens.ids().filter(|&id| catalog.tokens[id].literal.is_some()).collect();
    for name in catalog.tokens.ids().filter(|&name| !ruled_out.contains(name)) {
        let keywords = catalog.tokens[name].accepts.and(ruled_out).and(&literals);
        catalog.tokens[name].reserved.add(&keywords);
    }
}

impl Lowerer<'_> {
    /// The helper for `whole`, which is `&operand` or `!operand`. See [`RuleKind::Condition`].
    pub(super) fn condition(&mut self, whole: &Item, is_negated: bool, operand: &Item) -> RuleId {
        let ruled_out = match self.tested_tokens(operand) {
            Some(tokens) if is_negated => tokens,
            Some(tokens) => self.catalog.tokens.ids().collect::<TokenSet>().without(&tokens),
            None => TokenSet::default(),
        };
        if self.source.is_contextual() {
            reserve_soft_keywords(self.catalog, &ruled_out);
        }
        let text: Rc<str> = whole.to_string().into();
        let rule = self.helper(whole, text.clone(), RuleKind::Condition, None, 0);
        let site = self.site(Some((text, whole.place)));
        let empty =
            self.reduce(form_reduction(Vec::new(), ReductionKind::Tuple, None, whole.place));
        let empty = Production::new(vec![empty], vec![site]);
        self.grammar.rules[rule].productions = vec![
            Production { barred: ruled_out, ..empty.clone() },
            Production { is_refused: true, ..empty },
        ];
        rule
    }

    /// The tokens before which `&item` holds. None after an error.
    fn tested_tokens(&mut self, item: &Item) -> Option<TokenSet> {
        match (&item.kind, self.symbol(item)) {
            (_, Some(Symbol::Token(token))) => Some(self.catalog.tokens[token].accepts.clone()),
            (ItemKind::Group(_, choices), _) if choices.iter().all(|one| one.items.len() == 1) => {
                let mut tokens = TokenSet::default();
                for choice in choices {
                    tokens.add(&self.tested_tokens(&choice.items[0])?);
                }
                Some(tokens)
            }
            (ItemKind::Name(name), None) => {
                let twins = self.catalog.twins;
                let offset = match name.key.as_str() {
                    "$" => return Some(self.catalog.tokens[END].accepts.clone()),
                    "line_break" => twins.line_break,
                    "touching" => twins.touching,
                    // The name is undefined, which has been reported.
                    _ => return None,
                };
                if self.source.external.is_some() {
                    let message = format!(
                        "`{item}` cannot be used with `extern`: your lexer reads the text, so \
                         foresee cannot see what lies between its tokens"
                    );
                    let help = "let your lexer make a token of it";
                    self.report.add(Diagnostic::error(item.place, message).help(help));
                    return None;
                }
                Some((offset..offset + twins.count).map(|twin| TokenId(twin.into())).collect())
            }
            _ => {
                let message = format!("a condition cannot test `{item}`, which is no token");
                let help = "list the tokens that it starts with; to look further ahead, use \
                            `#[lookahead(*)]` on the rule";
                let error = Diagnostic::error(item.place, message).note(WHAT_A_CONDITION_TESTS);
                self.report.add(error.help(help));
                None
            }
        }
    }
}
