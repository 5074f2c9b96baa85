//! The accessors that the manual promises for the children of a node, worked out from a derivation.

use std::ops::Range;

use super::bnf::Symbol;
use super::derivation::Derivation;
use crate::random::grammar::Item;
use crate::random::typed::Typed;

/// A token or a rule that is not inline, with the names of the accessors that give it.
#[derive(Clone, Debug)]
pub struct Part {
    pub symbol: Symbol,
    pub span: Range<usize>,
    pub names: Vec<String>,
}

pub struct Views<'a> {
    pub typed: &'a Typed,
    pub derivation: Derivation<'a>,
}

/// The labels on the way to an item, each with whether it goes to literals.
type Labels = Vec<(&'static str, bool)>;

impl Views<'_> {
    /// The alternative with which a rule derives a span, and its children.
    pub fn parts(&self, rule: usize, span: Range<usize>) -> (usize, Vec<Part>) {
        let mut parts = Vec::new();
        (self.rule(rule, span, &Vec::new(), &mut parts), parts)
    }

    fn rule(
        &self,
        rule: usize,
        span: Range<usize>,
        labels: &Labels,
        parts: &mut Vec<Part>,
    ) -> usize {
        let (index, symbols) = self.derivation.step(rule, span);
        let items = &self.typed.grammar.rules[rule][index].items;
        for (at, ((item, _), derived)) in items.iter().zip(symbols).enumerate() {
            self.item(item, derived, &[rule, index, at], labels, parts);
        }
        index
    }

    fn item(
        &self,
        item: &Item,
        (symbol, span): (Symbol, Range<usize>),
        path: &[usize],
        outer: &Labels,
        parts: &mut Vec<Part>,
    ) {
        let mut labels = outer.clone();
        labels.extend(
            self.typed.label(path).map(|label| (label, !self.has_names(item, &mut Vec::new()))),
        );
        let step = |symbol, span| match symbol {
            Symbol::Rule(helper) => self.derivation.step(helper, span),
            Symbol::Token(_) => unreachable!(),
        };
        match item {
            Item::Rule(rule) if self.typed.is_inline(*rule) => {
                self.rule(*rule, span, &labels, parts);
            }
            Item::Token(_) | Item::Rule(_) => {
                let is_literal = !self.has_names(item, &mut Vec::new());
                let reaching = labels.iter().filter(|label| label.1 == is_literal);
                let mut names = Vec::from_iter(reaching.map(|label| label.0.to_string()));
                if names.is_empty() && !is_literal {
                    names.push(item.to_string());
                }
                parts.push(Part { symbol, span, names });
            }
            Item::Group(alternatives) => {
                let (index, symbols) = step(symbol, span);
                for (at, (item, derived)) in alternatives[index].iter().zip(symbols).enumerate() {
                    self.item(item, derived, &[path, &[index, at]].concat(), &labels, parts);
                }
            }
            Item::Optional(inner) => {
                for derived in step(symbol, span).1 {
                    self.item(inner, derived, &[path, &[0]].concat(), &labels, parts);
                }
            }
            Item::List { element, separator, .. } => {
                // Each comes with whether it is an element. The list's rule is left-recursive.
                let (mut found, mut whole) = (Vec::new(), step(symbol, span).1.into_iter());
                let mut rest = whole.next();
                found.extend(
                    whole.flat_map(|(last, span)| step(last, span).1).map(|one| (one, false)),
                );
                while let Some((list, span)) = rest {
                    let mut symbols = step(list, span).1;
                    found.push((symbols.pop().unwrap(), true));
                    found.extend(symbols.get(1).map(|one| (one.clone(), false)));
                    rest = symbols.first().cloned();
                }
                for (derived, is_element) in found.into_iter().rev() {
                    if is_element {
                        self.item(element, derived, &[path, &[0]].concat(), &labels, parts);
                    } else {
                        let separator = Item::Token(separator.unwrap());
                        self.item(&separator, derived, &[path, &[1]].concat(), &Vec::new(), parts);
                    }
                }
            }
        }
    }

    fn has_names(&self, item: &Item, open: &mut Vec<usize>) -> bool {
        match item {
            Item::Token(token) => !Typed::is_literal(*token),
            Item::Rule(rule) if open.contains(rule) => false,
            Item::Rule(rule) if self.typed.is_inline(*rule) => {
                open.push(*rule);
                let mut items = self.typed.grammar.rules[*rule].iter().flat_map(|one| &one.items);
                items.any(|item| self.has_names(&item.0, open))
            }
            Item::Rule(_) => true,
            Item::Group(alternatives) => {
                alternatives.iter().flatten().any(|item| self.has_names(item, open))
            }
            Item::Optional(inner) | Item::List { element: inner, .. } => {
                self.has_names(inner, open)
            }
        }
    }
}
