//! What a grammar's shape says about its tokens, for better syntax errors and repairs.

use crate::checked::Checked;
use crate::grammar::{Production, RuleId, Symbol};
use crate::model::Model;
use crate::token_set::{TokenId, TokenSet};

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
/// More operators than this would crowd everything else out of a message.
const MOST_LISTED_OPERATORS: usize = 8;

/// The kinds of bracket of which the grammar has both literals.
pub(crate) fn bracket_literals(model: &Model) -> impl Iterator<Item = (TokenId, TokenId)> {
    let tokens = &model.tokens;
    let find =
        |text: &str| tokens.ids().find(|&token| tokens[token].literal.as_deref() == Some(text));
    BRACKETS.iter().filter_map(move |(opener, closer)| Some((find(opener)?, find(closer)?)))
}

/// Those that every production which holds them keeps in pairs.
pub(crate) fn brackets(checked: &Checked) -> Vec<(TokenId, TokenId)> {
    let is_paired = |&(opener, closer): &(TokenId, TokenId)| {
        checked.written.rules.iter().flat_map(|rule| &rule.productions).all(|production| {
            let count = |token: TokenId| {
                production.body().filter(|&symbol| symbol == Symbol::Token(token)).count()
            };
            count(opener) == count(closer)
        })
    };
    bracket_literals(&checked.model).filter(is_paired).collect()
}

/// The literals, such as `nil`, that can stand alone where a name or a number could.
pub(crate) fn constants(checked: &Checked) -> TokenSet {
    let tokens = &checked.model.tokens;
    let named: TokenSet = tokens.ids().filter(|&token| tokens[token].literal.is_none()).collect();
    let rules =
        checked.written.rules.entries().filter(|&(id, _)| checked.sets.first[id].meets(&named));
    let alone = rules.flat_map(|(_, rule)| &rule.productions).filter_map(|production| {
        match production.symbols[..] {
            [Symbol::Token(token), Symbol::Reduce { .. }] => Some(token),
            _ => None,
        }
    });
    alone.collect::<TokenSet>().without(&named)
}

/// The label for a helper that reads the operators of a rule with many of them.
pub(crate) fn operator_label(checked: &Checked, helper: RuleId) -> Option<&'static str> {
    let rules = &checked.running.rules;
    rules[helper].productions.first()?.level?;
    // The rule itself ends with the helper that has all its operators.
    let all = rules[rules[helper].owner].productions.iter().flat_map(Production::rules).last()?;
    (checked.sets.first[all].len() > MOST_LISTED_OPERATORS).then_some("an operator")
}
