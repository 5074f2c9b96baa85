//! What a grammar's shape says about its tokens, for better syntax errors and repairs.

use crate::analysed::Analysed;
use crate::analysis::sets::productive_rules;
use crate::catalog::Catalog;
use crate::grammar::{RuleId, Symbol};
use crate::lexer::Lexer;
use crate::lexer::dfa::START;
use crate::syntax::ast::LayoutRole;
use crate::token_set::{TokenId, TokenSet};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;
use crate::util::map::{Map, Set};

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
/// These stand between two things as operators do, but a message should not call them operators.
const JOINERS: [&str; 5] = [":", "=", ".", "->", "=>"];
/// How many rules deep the end of a construct, or the spelling of an operator, is looked for.
const MAX_NESTING: usize = 4;

#[derive(Default)]
pub(crate) struct Hints {
    /// Each opening bracket, with its closing one.
    pub(crate) brackets: Vec<(TokenId, TokenId)>,
    /// For a keyword that opens a construct, the keyword that closes it.
    pub(crate) keyword_pairs: Map<TokenId, TokenId>,
    pub(crate) separators: TokenSet,
    pub(crate) constants: TokenSet,
    pub(crate) operators: TokenSet,
    /// The rules in which `operators` act as such. Elsewhere one may start a statement or an operand.
    pub(crate) operator_rules: Set<RuleId>,
}

impl Hints {
    pub(crate) fn new(analysed: &Analysed, lexer: Option<&Lexer>) -> Self {
        let mut hints = Self {
            brackets: brackets(analysed),
            keyword_pairs: keyword_pairs(analysed),
            separators: separators(&analysed.catalog, lexer),
            constants: constants(analysed),
            ..Self::default()
        };
        hints.find_operators(analysed);
        hints
    }

    /// Finds the literals that continue an expression: those with a precedence level, and those that start
    /// an optional `op operand` after an operand, which is what left recursion and repetitions become.
    fn find_operators(&mut self, analysed: &Analysed) {
        let (rules, sets) = (&analysed.running.rules, &analysed.sets);
        let spells = spelling_rules(analysed);
        for (id, rule) in rules.entries() {
            for production in &rule.productions {
                if rule.is_helper() && production.level.is_some() {
                    self.operators.add(&sets.first_of(&analysed.catalog, &production.symbols));
                    self.operator_rules.insert(id);
                }
                let [operand, Symbol::Rule(rest)] = production.body().into_vec()[..] else {
                    continue;
                };
                if !sets.nullable[rest] {
                    continue;
                }
                let like = [operand, Symbol::Rule(id), Symbol::Rule(rule.owner)];
                // `rest`, and the helpers that it can start with.
                let mut parts = vec![rest];
                let (mut next, mut found) = (0, TokenSet::default());
                while let Some(&part) = parts.get(next) {
                    for inner in &rules[part].productions {
                        found.add(&infix(analysed, &spells, &inner.body().into_vec(), like));
                    }
                    let is_new =
                        |inner: &&RuleId| rules[**inner].is_helper() && !parts.contains(inner);
                    let new = sets.left_corners[part].iter().filter(is_new).copied().into_vec();
                    parts.push_all(new);
                    next += 1;
                }
                if !found.is_empty() {
                    self.operators.add(&found);
                    for part in parts {
                        self.operator_rules.insert(part);
                    }
                }
            }
        }
    }
}

/// The kinds of bracket that the grammar has, and that every production opens as often as it closes.
fn brackets(analysed: &Analysed) -> Vec<(TokenId, TokenId)> {
    let tokens = &analysed.catalog.tokens;
    let find =
        |text: &str| tokens.ids().find(|&token| tokens[token].literal.as_deref() == Some(text));
    let pairs = BRACKETS.iter().filter_map(|(opener, closer)| Some((find(opener)?, find(closer)?)));
    let is_paired = |&(opener, closer): &(TokenId, TokenId)| {
        analysed.written.rules.iter().flat_map(|rule| &rule.productions).all(|production| {
            let count = |token: TokenId| {
                production.body().filter(|&symbol| symbol == Symbol::Token(token)).count()
            };
            count(opener) == count(closer)
        })
    };
    pairs.filter(is_paired).into_vec()
}

/// A keyword opens a construct if the rest of its production holds a rule, and always ends with the same
/// other keyword.
fn keyword_pairs(analysed: &Analysed) -> Map<TokenId, TokenId> {
    let (written, tokens) = (&analysed.written, &analysed.catalog.tokens);
    let is_word = |token: TokenId| {
        tokens[token].literal.as_deref().is_some_and(|text| text.ends_with(char::is_alphabetic))
    };
    let nullable = productive_rules(written, false);
    // The token with which each rule always ends, apart from what is optional after it.
    let mut ends: IdVec<RuleId, Option<TokenId>> = IdVec::filled(None, written.rules.len());
    let last_token = |ends: &IdVec<RuleId, Option<TokenId>>, symbols: &[Symbol]| {
        let is_needed = |symbol: &&Symbol| {
            !symbol.is_reduce() && symbol.rule().is_none_or(|rule| !nullable[rule])
        };
        match *symbols.iter().rfind(is_needed)? {
            Symbol::Token(token) => Some(token),
            other => ends[other.rule()?],
        }
    };
    for _ in 0..MAX_NESTING {
        for (id, rule) in written.rules.entries() {
            let mut own = rule.productions.iter().map(|one| last_token(&ends, &one.symbols));
            let first = own.next().flatten();
            ends[id] = if own.all(|end| end == first) { first } else { None };
        }
    }
    let mut pairs = Map::default();
    for production in written.rules.iter().flat_map(|rule| &rule.productions) {
        let body = production.body().into_vec();
        let Some(last_rule) = body.iter().rposition(|symbol| symbol.rule().is_some()) else {
            continue;
        };
        let words =
            body[..last_rule].iter().enumerate().filter_map(|(index, symbol)| match *symbol {
                Symbol::Token(token) if is_word(token) => Some((index, token)),
                _ => None,
            });
        for (index, opener) in words {
            let closer = last_token(&ends, &body[index + 1..]);
            if let Some(closer) = closer.filter(|&closer| is_word(closer)) {
                pairs.get_or(opener, |_| closer);
            }
        }
    }
    pairs
}

/// `,` and `;`, and the tokens for a line break unless indentation counts.
fn separators(catalog: &Catalog, lexer: Option<&Lexer>) -> TokenSet {
    let is_separator = |&token: &TokenId| {
        matches!(catalog.tokens[token].literal.as_deref(), Some("," | ";" | "\n" | "\r\n"))
    };
    let mut separators: TokenSet = catalog.tokens.ids().filter(is_separator).collect();
    if let (Some(lexer), None) = (lexer, catalog.layout_token(LayoutRole::Indent)) {
        let matching = |character: char| {
            let state = lexer.dfa.states[START].step(lexer.alphabet.class(character.into()));
            let accepted = state.iter().flat_map(|&state| &lexer.dfa.states[state].accepted);
            lexer.tokens(accepted.map(|accepted| accepted.0))
        };
        // A token that also matches a letter is free text, and no line break.
        separators.add(&matching('\n').without(&matching('a')));
    }
    separators
}

/// The literals, such as `nil`, that can stand alone where a name or a number could.
fn constants(analysed: &Analysed) -> TokenSet {
    let (rules, tokens) = (&analysed.written.rules, &analysed.catalog.tokens);
    let named: TokenSet = tokens
        .ids()
        .take(analysed.catalog.plain_tokens().len())
        .filter(|&token| tokens[token].literal.is_none())
        .collect();
    let alone = |rule: RuleId| {
        rules[rule].productions.iter().filter_map(|production| match production.symbols[..] {
            [symbol, Symbol::Reduce { .. }] => Some(symbol),
            _ => None,
        })
    };
    let stands_for: Graph<RuleId> =
        rules.ids().map(|rule| alone(rule).filter_map(Symbol::rule).into_vec()).collect();
    let starts = rules.ids().filter(|&rule| analysed.sets.first[rule].intersects(&named));
    let reached = graph::reachable(&stands_for, starts);
    let mut constants = TokenSet::default();
    for symbol in rules.ids().filter(|&rule| reached[rule]).flat_map(alone) {
        if let Symbol::Token(token) = symbol {
            constants.insert(token);
        }
    }
    constants.without(&named)
}

/// The operators of a production that is `op operand`. A word counts as an operator only if the operand
/// is among `like`: the operand before the operator, and the rules that hold both.
fn infix(
    analysed: &Analysed,
    spells: &IdVec<RuleId, bool>,
    body: &[Symbol],
    like: [Symbol; 3],
) -> TokenSet {
    let Analysed { catalog, running, sets, .. } = analysed;
    let [operator, operand, ref rest @ ..] = *body else { return TokenSet::default() };
    let is_operand = match operand {
        Symbol::Token(token) => catalog.tokens[token].literal.is_none(),
        other => other.rule().is_some_and(|rule| !running.rules[rule].is_helper()),
    };
    let is_alike = like.contains(&operand);
    if sets.is_nullable(operator)
        || sets.is_nullable(operand)
        || operator.rule().is_some_and(|rule| !spells[rule])
        || !(is_alike || is_operand)
        || !sets.all_nullable(rest)
    {
        return TokenSet::default();
    }
    let counts = |&token: &TokenId| {
        catalog.tokens[token].literal.as_deref().is_some_and(|text| {
            !JOINERS.contains(&text)
                && !text.trim().is_empty()
                && (is_alike || !text.ends_with(char::is_alphanumeric))
        })
    };
    sets.first_of(catalog, &[operator]).tokens().into_iter().filter(counts).collect()
}

/// Which rules derive nothing but literals.
fn spelling_rules(analysed: &Analysed) -> IdVec<RuleId, bool> {
    let rules = &analysed.running.rules;
    let mut spells = IdVec::filled(false, rules.len());
    for _ in 0..MAX_NESTING {
        for (id, rule) in rules.entries() {
            let mut symbols = rule.productions.iter().flat_map(|production| production.body());
            spells[id] = symbols.all(|symbol| match symbol {
                Symbol::Token(token) => analysed.catalog.tokens[token].literal.is_some(),
                other => other.rule().is_some_and(|inner| spells[inner]),
            });
        }
    }
    spells
}
