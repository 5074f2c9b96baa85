//! EBNF forms as helper rules. Each use gets rules of its own, so that a conflict has one place.

use std::rc::Rc;

use super::lower::Lowerer;
use crate::catalog::{Reduction, ReductionKind, Type, TypeId};
use crate::grammar::{Greedy, Production, Rule, RuleId, RuleKind, Symbol, Turn};
use crate::syntax::ast::{Item, ItemKind};
use crate::util::lean::Lean;

pub(super) enum BuiltIn<'a> {
    List { element: &'a Item, shape: ListShape<'a> },
    Spanned(&'a Item),
}

#[derive(Clone, Copy)]
pub(super) struct ListShape<'a> {
    pub(super) separator: Option<&'a Item>,
    pub(super) at_least_one: bool,
    pub(super) trailing: bool,
}

impl Lowerer<'_> {
    pub(super) fn built_in<'i>(&self, item: &'i Item) -> Option<BuiltIn<'i>> {
        let ItemKind::Call(name, arguments) = &item.kind else { return None };
        match (name.key.as_str(), &arguments[..]) {
            (key, _) if self.declarations.contains_key(key) => None,
            ("spanned", [inner]) => Some(BuiltIn::Spanned(inner)),
            (
                key @ ("separated" | "separated1" | "trailing" | "trailing1"),
                [element, separator],
            ) => {
                let shape = ListShape {
                    separator: Some(separator),
                    at_least_one: key.ends_with('1'),
                    trailing: key.starts_with('t'),
                };
                Some(BuiltIn::List { element, shape })
            }
            _ => None,
        }
    }

    /// None for a built-in with the wrong arguments.
    pub(super) fn form(&mut self, item: &Item, read: bool) -> Option<RuleId> {
        if matches!(item.kind, ItemKind::Call(..)) {
            // Checked first, since a helper left without productions could never finish.
            self.built_in(item)?;
        }
        let ty = if read { self.bound_type(item) } else { None };
        let kind =
            if let ItemKind::Group(..) = item.kind { RuleKind::Group } else { RuleKind::Form };
        let text: Rc<str> = item.to_string().into();
        let rule = self.helper(item, text.clone(), kind, ty, 0);
        let site = self.site(Some((text, item.place)));
        let reduction = |operands: Vec<Option<TypeId>>, kind: ReductionKind| {
            let kind = if ty.is_some() { kind } else { ReductionKind::Tuple };
            Reduction { operands, result: ty, node: None, kind, place: item.place }
        };
        let productions = match (&item.kind, self.built_in(item)) {
            (ItemKind::Group(_, alternatives), _) => {
                let lowered = alternatives.iter().map(|alternative| {
                    let items = &alternative.items;
                    let operands = if read {
                        self.sequence_types(items, &[])
                    } else {
                        vec![None; items.len()]
                    };
                    let site = self.site(Some((alternative.to_string().into(), alternative.place)));
                    self.sequence(
                        items,
                        Reduction {
                            place: alternative.place,
                            ..reduction(operands, ReductionKind::Tuple)
                        },
                        site,
                    )
                });
                lowered.into_vec()
            }
            (ItemKind::Optional(inner), _) => {
                let operands = vec![ty.and_then(|_| self.bound_type(inner))];
                let present = self.sequence(
                    std::slice::from_ref(inner),
                    reduction(operands, ReductionKind::Some),
                    site,
                );
                vec![present, self.sequence(&[], reduction(Vec::new(), ReductionKind::None), site)]
            }
            (_, Some(BuiltIn::Spanned(inner))) => {
                let operands = vec![ty.and_then(|_| self.bound_type(inner))];
                vec![self.sequence(
                    std::slice::from_ref(inner),
                    reduction(operands, ReductionKind::Spanned),
                    site,
                )]
            }
            (ItemKind::Repeat { item: element, at_least_one }, _) => {
                let shape =
                    ListShape { separator: None, at_least_one: *at_least_one, trailing: false };
                vec![Production::new(self.list(item, element, shape, ty), vec![site])]
            }
            (_, Some(BuiltIn::List { element, shape })) => {
                vec![Production::new(self.list(item, element, shape, ty), vec![site])]
            }
            _ => return None,
        };
        self.grammar.rules[rule].productions = productions;
        Some(rule)
    }

    /// A list is a loop of helpers that inherit it, in which the element occurs once:
    ///
    /// ```text
    /// list  ::= {new} start                    start ::= body | {close}
    /// body  ::= element {append} after         after ::= separator {append} body | {close}
    /// ```
    ///
    /// Without a separator `after` is `start`, and a trailing separator leads to `start`.
    fn list(
        &mut self,
        item: &Item,
        element: &Item,
        shape: ListShape<'_>,
        ty: Option<TypeId>,
    ) -> Vec<Symbol> {
        let read = ty.and_then(|_| self.bound_type(element));
        let value = ty.map(|_| read.unwrap_or_else(|| self.catalog.types.unit()));
        let list = value.map(|value| self.catalog.types.intern(Type::OpenList(value)));
        let mut step =
            |operands: Vec<Option<TypeId>>, kind: ReductionKind, result: Option<TypeId>| {
                let kind = if ty.is_some() { kind } else { ReductionKind::Tuple };
                self.reduce(Reduction { operands, result, node: None, kind, place: item.place })
            };
        let new = step(Vec::new(), ReductionKind::NewList, list);
        let close = step(vec![list], ReductionKind::CloseList, ty);
        let pass = shape.separator.map(|_| step(vec![list, None], ReductionKind::Tuple, list));
        // An element without a value still counts, as `()`.
        let count = (value != read).then(|| step(vec![None], ReductionKind::Tuple, value));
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
        if let Some((separator, pass)) = shape.separator.zip(pass) {
            after = self.helper(item, after_text.into(), RuleKind::Form, ty, 1);
            let again = vec![
                self.item(separator, false),
                pass,
                Symbol::Rule(if shape.trailing { start } else { body }),
            ];
            self.grammar.rules[after].productions =
                vec![production(again), production(vec![close])];
        }
        self.grammar.rules[body].productions = vec![production(
            [element].into_iter().chain(count).chain([append, Symbol::Rule(after)]).into_vec(),
        )];
        vec![new, Symbol::Rule(if shape.at_least_one { body } else { start })]
    }

    pub(super) fn helper(
        &mut self,
        item: &Item,
        text: Rc<str>,
        kind: RuleKind,
        ty: Option<TypeId>,
        inherits: usize,
    ) -> RuleId {
        let owner = self.owner;
        let greedy =
            item.greedy.iter().map(|mark| Greedy { mark: mark.id, turn: Turn::Item }).into_vec();
        let outer_greedy = [&self.grammar.rules[owner].greedy[..], &self.outer_greedy].concat();
        let lookahead = self.grammar.rules[owner].lookahead;
        self.grammar.rules.add(Rule {
            text,
            kind,
            owner,
            productions: Vec::new(),
            inherits,
            ty,
            greedy,
            outer_greedy,
            lookahead,
        })
    }
}
