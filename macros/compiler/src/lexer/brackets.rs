//! The brackets inside which a layout's line breaks may not count.

use crate::analysed::Analysed;
use crate::diagnostic::{Diagnostic, Report};
use crate::grammar::Symbol;
use crate::syntax::ast::{LayoutRole, Source};
use crate::syntax::print::quoted;
use crate::token_set::TokenId;
use crate::util::collect::IntoVec;

const PAIRS: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["{", "}"]];

/// Whether line breaks count inside a bracket. The runtime has an enum with the same names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inside {
    /// Line breaks do not count.
    Joined,
    /// Line breaks count, even if an outer bracket joins lines.
    Apart,
    AsOutside,
}

#[derive(Default)]
pub(crate) struct Brackets {
    pub(crate) openers: Vec<(TokenId, Inside)>,
    pub(crate) closers: Vec<TokenId>,
}

impl Brackets {
    pub(super) fn new(source: &Source, analysed: &Analysed, report: &mut Report) -> Self {
        let catalog = &analysed.catalog;
        let mut brackets = Self::default();
        if catalog.layout_token(LayoutRole::Newline).is_none() {
            return brackets;
        }
        let literal = |token: TokenId| catalog.tokens[token].literal.as_deref().unwrap_or("");
        let find = |text: &str| catalog.tokens.ids().find(|&token| literal(token) == text);
        let mut pairs =
            PAIRS.iter().filter_map(|pair| Some((find(pair[0])?, find(pair[1])?))).into_vec();
        let usual = pairs.len();
        pairs.extend(other_pairs(analysed));
        for (index, (opener, closer)) in pairs.into_iter().enumerate() {
            let inside = match &source.joiners {
                Some(listed) if listed.iter().any(|joiner| joiner.0 == literal(opener)) => {
                    Inside::Joined
                }
                Some(_) => Inside::Apart,
                None if index < usual => Inside::Joined,
                None => Inside::AsOutside,
            };
            if brackets.openers.iter().all(|known| known.0 != opener) {
                brackets.openers.push((opener, inside));
            }
            if !brackets.closers.contains(&closer) {
                brackets.closers.push(closer);
            }
        }
        for (text, span) in source.joiners.iter().flatten() {
            if brackets.openers.iter().all(|opener| literal(opener.0) != text) {
                let message = format!(
                    "{} opens no bracket in this grammar, so it cannot join lines",
                    quoted(text)
                );
                let help = "list literals such as \"(\", \"[\" and \"{\" that a rule has together \
                            with their closers";
                report.add(Diagnostic::error(*span, message).help(help));
            }
        }
        brackets
    }
}

/// The pairs of tokens that enclose something in a production and contain brackets, such as `${` and `}`, or
/// `{{` and `}}`. A token that is not in [`PAIRS`] only counts if it is paired wherever it occurs.
fn other_pairs(analysed: &Analysed) -> Vec<(TokenId, TokenId)> {
    let literal = |token: TokenId| analysed.catalog.tokens[token].literal.as_deref();
    let is_usual = |token: TokenId| PAIRS.as_flattened().contains(&literal(token).unwrap_or(""));
    let has =
        |token: TokenId, bracket: &str| literal(token).is_some_and(|text| text.contains(bracket));
    let (mut pairs, mut unpaired) = (Vec::new(), Vec::new());
    for production in analysed.written.rules.iter().flat_map(|rule| &rule.productions) {
        let mut open: Vec<TokenId> = Vec::new();
        for symbol in production.body() {
            let Symbol::Token(token) = symbol else { continue };
            let closes = PAIRS.iter().find(|[left, right]| has(token, right) && !has(token, left));
            let opener = closes.and_then(|[left, right]| {
                let index = open.iter().rposition(|&it| has(it, left) && !has(it, right));
                // A regex such as `[a-z]+\(` can open a pair too.
                let starts_with_regex = open.first().is_some_and(|&first| {
                    literal(first).is_none() && production.symbols[0] == Symbol::Token(first)
                });
                if index.is_none() && starts_with_regex { Some(0) } else { index }
            });
            match opener {
                Some(index) => {
                    unpaired.extend(open.drain(index + 1..));
                    pairs.extend(open.pop().map(|opener| (opener, token)));
                }
                None => open.push(token),
            }
        }
        unpaired.extend(open);
    }
    // A regex right before a closer, as in `label ::= NAME ")"`, encloses nothing and is no opener.
    let encloses = |&(opener, closer): &(TokenId, TokenId)| {
        literal(opener).is_some() || {
            let mut productions = analysed.written.rules.iter().flat_map(|rule| &rule.productions);
            !productions.any(|production| {
                production.symbols.starts_with(&[Symbol::Token(opener), Symbol::Token(closer)])
            })
        }
    };
    let counts = |token: TokenId| is_usual(token) || !unpaired.contains(&token);
    pairs.retain(|pair| counts(pair.0) && counts(pair.1) && encloses(pair));
    pairs
}
