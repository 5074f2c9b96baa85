//! Showing two parses of one input, cut down to where they differ.

use std::fmt::{self, Display, Formatter};

use super::Explainer;
use crate::grammar::{Production, RuleId, Symbol};
use crate::token_set::{END, TokenId, TokenSet};
use crate::util::lean::{Lean, PushAll};

const MOST_SYMBOLS: usize = 2_000;

/// What to do with the next rule of a leftmost derivation: a production, or its shortest text.
pub(super) type Move = Option<usize>;

pub(super) struct Ambiguity {
    pub(super) input: String,
    pub(super) parses: [String; 2],
    /// Whether the parses say which alternative each rule took.
    pub(super) is_numbered: bool,
    /// The input, the rule that derives it, and how each parse does.
    pub(super) tokens: Vec<TokenId>,
    pub(super) root: RuleId,
    pub(super) moves: [Vec<Move>; 2],
    /// The nodes of each parse where the two differ, as they are shown.
    pub(super) nodes: [Vec<String>; 2],
}

/// How much of a parse is shown. The least that tells two apart is used.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    /// The rules that hold more than one other.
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
    /// A rule, or an EBNF form if it has no name.
    Node(String, Vec<Part>),
}

impl Part {
    fn is_in(&self, parts: &[Part]) -> bool {
        let holds = |part: &Part| matches!(part, Part::Node(_, inner) if self.is_in(inner));
        parts.iter().any(|part| part == self || holds(part))
    }
}

impl<'a> Explainer<'a> {
    pub(super) fn two_parses(&self, root: RuleId, moves: &[Vec<Move>; 2]) -> Option<Ambiguity> {
        [Detail::Grouping, Detail::Alternatives, Detail::Forms].into_iter().find_map(|detail| {
            let mut conditions = Vec::new();
            let (tokens, a) = self.derive(root, &moves[0], detail, &mut conditions)?;
            let (others, b) = self.derive(root, &moves[1], detail, &mut conditions)?;
            // Where one parse takes a soft keyword as a name, only the keyword has both.
            let narrower = |(&token, &other): (&TokenId, &TokenId)| {
                if self.analysed.catalog.tokens[token].accepts.contains(other) {
                    other
                } else {
                    token
                }
            };
            let input: Vec<TokenId> = tokens.iter().zip(&others).map(narrower).into_vec();
            if a == b || tokens.len() != others.len() {
                return None;
            }
            let input = self.meeting_conditions(input, &conditions)?;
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

    /// The input with such twins that each condition holds before the token at its index, if there are any.
    fn meeting_conditions(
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
            *token = *allowed.tokens().first()?;
        }
        input.pop();
        Some(input)
    }

    /// The tokens, with `rule[…]` around what a rule took unless `other` has the same.
    fn words(&self, parts: &[Part], other: &[Part], input: &[TokenId]) -> Vec<String> {
        let words = |part: &Part| match part {
            Part::Token(index) => vec![self.symbol(Symbol::Token(input[*index])).to_string()],
            Part::Node(_, inner) if !inner.is_empty() && part.is_in(other) => {
                self.words(inner, inner, input)
            }
            Part::Node(name, inner) => {
                let inner = self.words(inner, other, input).join(" ");
                vec![if name.is_empty() {
                    format!("({inner})")
                } else {
                    format!("{name}[{inner}]")
                }]
            }
        };
        parts.iter().flat_map(words).into_vec()
    }

    /// The input that `moves` derive, and its parse.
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
        for _ in 0..MOST_SYMBOLS {
            let Some((symbol, scripted)) = todo.pop() else { return Some((input, slots.concat())) };
            match symbol {
                Symbol::Token(token) => {
                    slots.push(vec![Part::Token(input.len())]);
                    input.push(token);
                }
                Symbol::Rule(rule) => {
                    conditions.push_all(
                        running.rules[rule].ruled_out().map(|tokens| (input.len(), tokens)),
                    );
                    let chosen = if scripted { moves.next().copied().flatten() } else { None };
                    let index = chosen.unwrap_or(self.shortest.0[rule].production);
                    let symbols = running.rules[rule].productions.get(index)?.symbols.iter();
                    todo.push_all(symbols.rev().map(|&symbol| (symbol, chosen.is_some())));
                }
                Symbol::Reduce { id, over } => {
                    let reduction = &catalog.reductions[id];
                    let last = slots.len().checked_sub(over)?;
                    let first = last.checked_sub(reduction.operands.len())?;
                    let mut parts: Vec<Part> = slots.drain(first..last).flatten().into_vec();
                    let is_form =
                        |part: &Part| matches!(part, Part::Node(name, _) if name.is_empty());
                    let name = match reduction.node {
                        Some(rule) if detail != Detail::Grouping => {
                            let is_own = |production: &Production| {
                                production.symbols.last() == Some(&Symbol::Reduce { id, over: 0 })
                            };
                            let written = &self.analysed.written.rules[rule];
                            let number = 1 + written.productions.iter().position(is_own)?;
                            Some(format!("{}#{number}", written.text))
                        }
                        Some(rule) if !matches!(parts[..], [] | [Part::Node(..)]) => {
                            Some(running.rules[rule].text.to_string())
                        }
                        // One pair of parentheses is enough, however many steps a form has.
                        None if detail == Detail::Forms
                            && !matches!(&parts[..], [only] if is_form(only)) =>
                        {
                            parts.retain(|part| *part != Part::Node(String::new(), Vec::new()));
                            Some(String::new())
                        }
                        _ => None,
                    };
                    slots.insert(
                        first,
                        match name {
                            Some(name) => vec![Part::Node(name, parts)],
                            None => parts,
                        },
                    );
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

/// The names of the nodes that `other` does not have as they are.
fn own_nodes(parts: &[Part], other: &[Part]) -> Vec<String> {
    let mut names = Vec::new();
    for part in parts.iter().filter(|part| !part.is_in(other)) {
        if let Part::Node(name, inner) = part {
            names.push(name.clone());
            names.push_all(own_nodes(inner, other));
        }
    }
    names
}
