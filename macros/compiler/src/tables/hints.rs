//! What a grammar's shape says about its tokens, for better syntax errors and repairs.

use crate::analysed::Analysed;
use crate::catalog::Catalog;
use crate::grammar::{Production, RuleId, Symbol};
use crate::token_set::{TokenId, TokenSet};
use crate::util::lean::{Lean, PushAll};

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
/// These join things as operators do, but a reader would not call them that.
const JOINERS: [&str; 7] = [",", ";", ":", "=", ".", "->", "=>"];

/// The kinds of bracket of which the grammar has both literals.
fn bracket_literals(catalog: &Catalog) -> impl Iterator<Item = (TokenId, TokenId)> {
    let tokens = &catalog.tokens;
    let find =
        |text: &str| tokens.ids().find(|&token| tokens[token].literal.as_deref() == Some(text));
    BRACKETS.iter().filter_map(move |(opener, closer)| Some((find(opener)?, find(closer)?)))
}

/// Those that every production which holds them keeps in pairs.
pub(crate) fn brackets(analysed: &Analysed) -> Vec<(TokenId, TokenId)> {
    let is_paired = |&(opener, closer): &(TokenId, TokenId)| {
        analysed.written.rules.iter().flat_map(|rule| &rule.productions).all(|production| {
            let count = |token: TokenId| {
                production.body().filter(|&symbol| symbol == Symbol::Token(token)).count()
            };
            count(opener) == count(closer)
        })
    };
    bracket_literals(&analysed.catalog).filter(is_paired).into_vec()
}

/// The literals, such as `nil`, that can stand alone where a name or a number could.
pub(crate) fn constants(analysed: &Analysed) -> TokenSet {
    let tokens = &analysed.catalog.tokens;
    let named: TokenSet = tokens
        .ids()
        .take(analysed.catalog.plain_tokens().len())
        .filter(|&token| tokens[token].literal.is_none())
        .collect();
    let rules =
        analysed.written.rules.entries().filter(|&(id, _)| analysed.sets.first[id].meets(&named));
    let alone = rules.flat_map(|(_, rule)| &rule.productions).filter_map(|production| {
        match production.symbols[..] {
            [Symbol::Token(token), Symbol::Reduce { .. }] => Some(token),
            _ => None,
        }
    });
    alone.collect::<TokenSet>().without(&named)
}

/// The literals that go on with an expression: those with a precedence level, and those that start
/// an optional `op operand` after an operand. Left recursion and repetitions both end up in that shape.
pub(crate) fn operators(analysed: &Analysed) -> TokenSet {
    let (rules, sets) = (&analysed.running.rules, &analysed.sets);
    let mut operators = TokenSet::default();
    for (id, rule) in rules.entries() {
        for production in &rule.productions {
            if rule.is_helper() && production.level.is_some() {
                operators.add(&sets.first_of(&analysed.catalog, &production.symbols));
            }
            let [operand, Symbol::Rule(rest)] = production.body().into_vec()[..] else {
                continue;
            };
            let (mut todo, mut next) = (vec![rest], 0);
            while let Some(&part) = todo.get(next).filter(|_| sets.nullable[rest]) {
                for inner in &rules[part].productions {
                    let like = [operand, Symbol::Rule(id), Symbol::Rule(rule.owner)];
                    operators.add(&infix(analysed, inner, like));
                }
                let helpers = sets.leaders[part].iter().filter(|&&inner| rules[inner].is_helper());
                let new: Vec<RuleId> =
                    helpers.filter(|inner| !todo.contains(inner)).copied().into_vec();
                todo.push_all(new);
                next += 1;
            }
        }
    }
    operators
}

/// The operators of a production that is `op operand`. A word counts only if the operand is `like`
/// the one before it.
fn infix(analysed: &Analysed, production: &Production, like: [Symbol; 3]) -> TokenSet {
    let (rules, tokens) = (&analysed.running.rules, &analysed.catalog.tokens);
    let mut body = production.body();
    let (Some(operator), Some(operand)) = (body.next(), body.next()) else {
        return TokenSet::default();
    };
    let is_operand = |symbol: Symbol| match symbol {
        Symbol::Token(token) => tokens[token].literal.is_none(),
        other => other.rule().is_some_and(|rule| !rules[rule].is_helper()),
    };
    let only_spells =
        |rule: RuleId| !rules[rule].productions.iter().flat_map(Production::body).any(is_operand);
    let is_alike = like.contains(&operand);
    if !(operator.rule().is_none_or(only_spells)
        && (is_alike || is_operand(operand))
        && body.all(|symbol| analysed.sets.is_nullable(symbol)))
    {
        return TokenSet::default();
    }
    let counts = |&token: &TokenId| {
        tokens[token].literal.as_deref().is_some_and(|text| {
            !JOINERS.contains(&text) && (is_alike || !text.ends_with(char::is_alphanumeric))
        })
    };
    analysed
        .sets
        .first_of(&analysed.catalog, &[operator])
        .tokens()
        .into_iter()
        .filter(counts)
        .collect()
}
