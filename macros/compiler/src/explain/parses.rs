//! Showing two parses of one input, cut down to where they differ.

use std::fmt::{self, Display, Formatter};

use super::Explainer;
use crate::grammar::{Production, RuleId, Symbol};
use crate::token_set::{END, TokenId, TokenSet};
use crate::util::collect::{IntoVec, PushAll};

const MAX_SYMBOLS: usize = 2_000;

/// The production for the next rule of a leftmost derivation. None stands for the rule's whole shortest text.
pub(super) type Move = Option<usize>;

pub(super) struct Ambiguity {
    pub(super) input: String,
    pub(super) parses: [String; 2],
    /// Whether the parses say which alternative each rule took.
    pub(super) is_numbered: bool,
    /// The input as tokens, the rule that derives it, and the two derivations.
    pub(super) tokens: Vec<TokenId>,
    pub(super) root: RuleId,
    pub(super) moves: [Vec<Move>; 2],
    /// For each parse, the names of the rule nodes that the other parse does not have with the same children.
    pub(super) nodes: [Vec<String>; 2],
}

/// How much of a parse is shown. The least detail that tells the two parses apart is used.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    /// Only the rules that hold a token or several nodes.
    Grouping,
    /// Every rule, with the alternative that it took.
    Alternatives,
    /// Also the EBNF forms.
    Forms,
}

impl Display for Ambiguity {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let key = if self.is_numbered { " (#N is the alternative taken)" } else { "" };
        write!(f, "{} has two parses{key}\n  {}\n  {}", self.input, self.parses[0], self.parses[1])
    }
}

#[derive(Clone, PartialEq)]
enum Part {
    /// Holds its index in the input.
    Token(usize),
    /// A rule with its name, or an EBNF form.
    Node(Option<String>, Vec<Part>),
}

impl Part {
    fn is_in(&self, parts: &[Part]) -> bool {
        let holds = |part: &Part| matches!(part, Part::Node(_, inner) if self.is_in(inner));
        parts.iter().any(|part| part == self || holds(part))
    }
}

impl<'a> Explainer<'a> {
    /// None if the two derivations cannot be shown to differ, or if no input meets their conditions.
    pub(super) fn two_parses(&self, root: RuleId, moves: &[Vec<Move>; 2]) -> Option<Ambiguity> {
        [Detail::Grouping, Detail::Alternatives, Detail::Forms].into_iter().find_map(|detail| {
            let mut conditions = Vec::new();
            let (tokens, a) = self.derive(root, &moves[0], detail, &mut conditions)?;
            let (others, b) = self.derive(root, &moves[1], detail, &mut conditions)?;
            // Where one parse has a soft keyword and the other a name, the input must have the keyword.
            let narrower = |(&token, &other): (&TokenId, &TokenId)| {
                let accepts = &self.analysed.catalog.tokens[token].accepts;
                if accepts.contains(other) { other } else { token }
            };
            let input: Vec<TokenId> = tokens.iter().zip(&others).map(narrower).into_vec();
            if a == b || tokens.len() != others.len() {
                return None;
            }
            let input = self.satisfy_conditions(input, &conditions)?;
            let [a, b] = difference(&a, &b);
            let parses = [self.words(a, b, &input).join(" "), self.words(b, a, &input).join(" ")];
            Some(Ambiguity {
                input: self.spell(&input),
                parses,
                is_numbered: detail != Detail::Grouping,
                tokens: input,
                root,
                moves: moves.clone(),
                nodes: [own_nodes(a, b), own_nodes(b, a)],
            })
        })
    }

    /// Replaces tokens by twins so that every condition holds, if that can be done. A condition is an index
    /// in the input, with the tokens that it rules out there.
    fn satisfy_conditions(
        &self,
        mut input: Vec<TokenId>,
        conditions: &[(usize, &TokenSet)],
    ) -> Option<Vec<TokenId>> {
        input.push(END);
        for (index, token) in input.iter_mut().enumerate() {
            let own = conditions.iter().filter(|condition| condition.0 == index);
            let allowed = own.fold(self.analysed.catalog.with_twins(*token), |all, condition| {
                all.without(condition.1)
            });
            if !allowed.contains(*token) {
                *token = *allowed.tokens().first()?;
            }
        }
        input.pop();
        Some(input)
    }

    /// The tokens of a parse, with `rule[…]` around each node that the `other` parse does not have.
    fn words(&self, parts: &[Part], other: &[Part], input: &[TokenId]) -> Vec<String> {
        let words = |part: &Part| match part {
            Part::Token(index) => vec![self.token_name(input[*index]).to_string()],
            Part::Node(_, inner) if !inner.is_empty() && part.is_in(other) => {
                self.words(inner, inner, input)
            }
            Part::Node(name, inner) => {
                let inner = self.words(inner, other, input).join(" ");
                vec![match name {
                    Some(name) => format!("{name}[{inner}]"),
                    None => format!("({inner})"),
                }]
            }
        };
        parts.iter().flat_map(words).into_vec()
    }

    /// The input that `moves` derive, and its parse. Adds the conditions that it passes to `conditions`.
    fn derive(
        &self,
        root: RuleId,
        moves: &[Move],
        detail: Detail,
        conditions: &mut Vec<(usize, &'a TokenSet)>,
    ) -> Option<(Vec<TokenId>, Vec<Part>)> {
        let (catalog, running) = (&self.analysed.catalog, &self.analysed.running);
        let mut moves = moves.iter();
        let mut todo = vec![(Symbol::Rule(root), true)];
        let mut input = Vec::new();
        let mut slots: Vec<Vec<Part>> = Vec::new();
        for _ in 0..MAX_SYMBOLS {
            let Some((symbol, follows_moves)) = todo.pop() else {
                return Some((input, slots.concat()));
            };
            match symbol {
                Symbol::Token(token) => {
                    slots.push(vec![Part::Token(input.len())]);
                    input.push(token);
                }
                Symbol::Rule(rule) => {
                    if let Some(ruled_out) = running.rules[rule].ruled_out() {
                        conditions.push((input.len(), ruled_out));
                    }
                    let chosen = if follows_moves { moves.next().copied().flatten() } else { None };
                    let index = chosen.unwrap_or(self.shortest.0[rule].production);
                    let symbols = running.rules[rule].productions.get(index)?.symbols.iter();
                    todo.push_all(symbols.rev().map(|&symbol| (symbol, chosen.is_some())));
                }
                Symbol::Reduce { id, over } => {
                    let reduction = &catalog.reductions[id];
                    let last = slots.len().checked_sub(over)?;
                    let first = last.checked_sub(reduction.operands.len())?;
                    let mut parts: Vec<Part> = slots.drain(first..last).flatten().into_vec();
                    let parts = match reduction.node {
                        Some(rule) if detail != Detail::Grouping => {
                            let is_own = |production: &Production| {
                                production.symbols.last() == Some(&Symbol::Reduce { id, over: 0 })
                            };
                            let written = &self.analysed.written.rules[rule];
                            let number = 1 + written.productions.iter().position(is_own)?;
                            vec![Part::Node(Some(format!("{}#{number}", written.text)), parts)]
                        }
                        Some(rule) if !matches!(parts[..], [] | [Part::Node(..)]) => {
                            vec![Part::Node(Some(running.rules[rule].text.to_string()), parts)]
                        }
                        // One pair of parentheses is enough, however many steps a form has.
                        None if detail == Detail::Forms
                            && !matches!(parts[..], [Part::Node(None, _)]) =>
                        {
                            parts.retain(|part| *part != Part::Node(None, Vec::new()));
                            vec![Part::Node(None, parts)]
                        }
                        _ => parts,
                    };
                    slots.insert(first, parts);
                }
            }
        }
        None
    }
}

/// The smallest parts of two parses that hold all their differences.
fn difference<'a>(mut a: &'a [Part], mut b: &'a [Part]) -> [&'a [Part]; 2] {
    let mut around = [a, b];
    loop {
        let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
        (a, b) = (&a[start..], &b[start..]);
        let end = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
        (a, b) = (&a[..a.len() - end], &b[..b.len() - end]);
        let ([Part::Node(name, inner)], [Part::Node(other_name, other_inner)]) = (a, b) else {
            return around;
        };
        around = [a, b];
        if name != other_name {
            return around;
        }
        (a, b) = (inner, other_inner);
    }
}

/// The names of the rule nodes in `parts` that `other` does not have with the same children.
fn own_nodes(parts: &[Part], other: &[Part]) -> Vec<String> {
    let mut names = Vec::new();
    for part in parts.iter().filter(|part| !part.is_in(other)) {
        if let Part::Node(name, inner) = part {
            names.push_all(name.clone());
            names.push_all(own_nodes(inner, other));
        }
    }
    names
}
