//! EBNF forms as helper rules. Each use gets rules of its own, so that a conflict has one place.

use std::rc::Rc;

use super::lower::Lowerer;
use crate::catalog::{Reduction, ReductionKind, Type, TypeId};
use crate::diagnostic::Place;
use crate::grammar::{Greedy, GreedyOrder, Production, RuleId, RuleKind, Symbol};
use crate::syntax::ast::{Alternative, Item, ItemKind};
use crate::util::collect::{IntoVec, PushAll};

pub(super) enum BuiltIn<'a> {
    List(List<'a>),
    Spanned(&'a Item),
}

/// `x*`, `x+`, `{ x }`, or a call of `separated`, `separated1`, `trailing` or `trailing1`.
#[derive(Clone, Copy)]
pub(super) struct List<'a> {
    pub(super) element: &'a Item,
    pub(super) separator: Option<&'a Item>,
    pub(super) at_least_one: bool,
    /// Whether a separator may follow the last element.
    pub(super) trailing: bool,
}

/// A reduction inside a form. Without a `result` it builds nothing, whatever `kind` is.
pub(super) fn form_reduction(
    operands: Vec<Option<TypeId>>,
    kind: ReductionKind,
    result: Option<TypeId>,
    place: Place,
) -> Reduction {
    let kind = if result.is_some() { kind } else { ReductionKind::Tuple };
    Reduction { operands, result, node: None, kind, place }
}

impl Lowerer<'_> {
    /// Some for a repetition, and for a call of a built-in with the right number of arguments.
    pub(super) fn built_in<'i>(&self, item: &'i Item) -> Option<BuiltIn<'i>> {
        let list = |element, separator, at_least_one, trailing| {
            Some(BuiltIn::List(List { element, separator, at_least_one, trailing }))
        };
        match &item.kind {
            ItemKind::Repeat { item, at_least_one } => list(item, None, *at_least_one, false),
            ItemKind::Call(name, arguments) => match (name.key.as_str(), &arguments[..]) {
                (key, _) if self.declarations.contains_key(key) => None,
                ("spanned", [inner]) => Some(BuiltIn::Spanned(inner)),
                (key @ ("separated" | "separated1"), [element, separator]) => {
                    list(element, Some(separator), key == "separated1", false)
                }
                (key @ ("trailing" | "trailing1"), [element, separator]) => {
                    list(element, Some(separator), key == "trailing1", true)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The helper for a form. None for a built-in with the wrong arguments.
    pub(super) fn form(&mut self, item: &Item, is_read: bool) -> Option<RuleId> {
        if matches!(item.kind, ItemKind::Call(..)) {
            // Checked first, since a helper left without productions could never finish.
            self.built_in(item)?;
        }
        let ty = self.read_type(item, is_read);
        let kind =
            if let ItemKind::Group(..) = item.kind { RuleKind::Group } else { RuleKind::Form };
        let text: Rc<str> = item.to_string().into();
        let rule = self.helper(item, text.clone(), kind, ty, 0);
        let site = self.site(Some((text, item.place)));
        let wrap = |this: &mut Self, inner: &Item, kind: ReductionKind| {
            let operands = vec![this.read_type(inner, ty.is_some())];
            let reduction = form_reduction(operands, kind, ty, item.place);
            this.sequence(std::slice::from_ref(inner), reduction, site)
        };
        let productions = match (&item.kind, self.built_in(item)) {
            (ItemKind::Group(_, alternatives), _) => {
                let lowered = alternatives.iter().map(|alternative| {
                    let Alternative { ref items, place, .. } = *alternative;
                    let operands = if is_read {
                        self.sequence_types(items, &[])
                    } else {
                        vec![None; items.len()]
                    };
                    let site = self.site(Some((alternative.to_string().into(), place)));
                    let reduction = form_reduction(operands, ReductionKind::Tuple, ty, place);
                    self.sequence(items, reduction, site)
                });
                lowered.into_vec()
            }
            (ItemKind::Optional(inner), _) => {
                let absent = form_reduction(Vec::new(), ReductionKind::None, ty, item.place);
                vec![wrap(self, inner, ReductionKind::Some), self.sequence(&[], absent, site)]
            }
            (_, Some(BuiltIn::Spanned(inner))) => vec![wrap(self, inner, ReductionKind::Spanned)],
            (_, Some(BuiltIn::List(list))) => {
                vec![Production::new(self.list(item, list, ty), vec![site])]
            }
            (_, None) => {
                debug_assert!(false, "`{item}` is no form");
                return None;
            }
        };
        self.grammar.rules[rule].productions = productions;
        Some(rule)
    }

    /// The symbols of a list. It is a loop of helpers, in which the element occurs only once. Each helper
    /// inherits the slot of the open list. Braces mark reductions:
    ///
    /// ```text
    /// list  ::= {new} start                    start ::= body | {close}
    /// body  ::= element {append} after         after ::= separator {drop} body | {close}
    /// ```
    ///
    /// Without a separator `after` is `start`, and a trailing separator leads to `start`.
    fn list(&mut self, item: &Item, shape: List<'_>, ty: Option<TypeId>) -> Vec<Symbol> {
        let element = shape.element;
        let read = self.read_type(element, ty.is_some());
        let value = ty.is_some().then(|| self.or_unit(read));
        let list = value.map(|value| self.catalog.types.intern(Type::OpenList(value)));
        let mut step = |operands, kind, result| {
            self.reduce(form_reduction(operands, kind, result, item.place))
        };
        let new = step(Vec::new(), ReductionKind::NewList, list);
        let close = step(vec![list], ReductionKind::CloseList, ty);
        let separator =
            shape.separator.map(|item| (item, step(vec![list, None], ReductionKind::Tuple, list)));
        // An element without a value still counts, as `()`.
        let make_unit = (value != read).then(|| step(vec![None], ReductionKind::Tuple, value));
        let append = step(vec![list, value], ReductionKind::Append, list);

        let (start_text, body_text, after_text) = match shape.separator {
            None if element.greedy.is_some() => {
                (format!("({element})*"), format!("({element})+"), String::new())
            }
            None => (format!("{element}*"), format!("{element}+"), String::new()),
            Some(separator) if shape.trailing => {
                let any = format!("trailing({element}, {separator})");
                (
                    any.clone(),
                    format!("trailing1({element}, {separator})"),
                    format!("({separator} {any})?"),
                )
            }
            Some(separator) => (
                format!("separated({element}, {separator})"),
                format!("separated1({element}, {separator})"),
                format!("({separator} {element})*"),
            ),
        };
        let site = self.site(Some((item.to_string().into(), item.place)));
        let production = |symbols: Vec<Symbol>| Production::new(symbols, vec![site]);
        let body = self.helper(item, body_text.into(), RuleKind::Form, ty, 1);
        let mut start = body;
        if !shape.at_least_one || shape.trailing || shape.separator.is_none() {
            start = self.helper(item, start_text.into(), RuleKind::Form, ty, 1);
            self.grammar.rules[start].productions =
                vec![production(vec![Symbol::Rule(body)]), production(vec![close])];
        }
        let element = self.item(element, read.is_some());
        let mut after = start;
        if let Some((separator, drop_separator)) = separator {
            after = self.helper(item, after_text.into(), RuleKind::Form, ty, 1);
            let again = vec![
                self.item(separator, false),
                drop_separator,
                Symbol::Rule(if shape.trailing { start } else { body }),
            ];
            self.grammar.rules[after].productions =
                vec![production(again), production(vec![close])];
        }
        let mut symbols = vec![element];
        symbols.push_all(make_unit);
        symbols.push_all([append, Symbol::Rule(after)]);
        self.grammar.rules[body].productions = vec![production(symbols)];
        vec![new, Symbol::Rule(if shape.at_least_one { body } else { start })]
    }

    /// Adds a helper for `item`, with no productions yet.
    pub(super) fn helper(
        &mut self,
        item: &Item,
        text: Rc<str>,
        kind: RuleKind,
        ty: Option<TypeId>,
        inherits: usize,
    ) -> RuleId {
        let id = self.grammar.add_part(self.owner, kind, inherits);
        let rule = &mut self.grammar.rules[id];
        (rule.text, rule.ty) = (text, ty);
        // Only the item's own `#[greedy]` applies to the form's choice.
        rule.outer_greedy = [&std::mem::take(&mut rule.greedy)[..], &self.outer_greedy].concat();
        rule.greedy
            .push_all(item.greedy.map(|mark| Greedy { mark: mark.id, turn: GreedyOrder::Item }));
        id
    }
}
