//! The type of the value that each item yields.

use quote::quote;

use super::forms::BuiltIn;
use super::lower::Lowerer;
use crate::catalog::{Type, TypeId};
use crate::grammar::Symbol;
use crate::syntax::ast::{Item, ItemKind};
use crate::util::collect::IntoVec;

impl Lowerer<'_> {
    /// The type of an item whose value is asked for, as by a binding. A literal then yields its text, and an
    /// option or list of items without values yields `()` for each match.
    pub(super) fn bound_type(&mut self, item: &Item) -> Option<TypeId> {
        self.item_type(item, true)
    }

    /// The bound type of an item if its value `is_read`, and else None.
    pub(super) fn read_type(&mut self, item: &Item, is_read: bool) -> Option<TypeId> {
        if is_read { self.bound_type(item) } else { None }
    }

    pub(super) fn or_unit(&mut self, ty: Option<TypeId>) -> TypeId {
        ty.unwrap_or_else(|| self.catalog.types.unit())
    }

    /// The type of an unbound item that is alone in an alternative or a form, where a literal yields its
    /// text.
    fn lone_type(&mut self, item: &Item) -> Option<TypeId> {
        self.item_type(item, matches!(item.kind, ItemKind::Literal(_)))
    }

    /// What an alternative without an action reads from each of its items. The items at the positions in
    /// `forced` count as if they were alone.
    pub(super) fn sequence_types(
        &mut self,
        items: &[Item],
        forced: &[usize],
    ) -> Vec<Option<TypeId>> {
        let is_alone = items.iter().filter(|item| !item.is_condition()).count() == 1;
        let types = items.iter().enumerate().map(|(index, item)| match &item.binding {
            Some(_) if item.is_dropped() => None,
            Some(_) => self.bound_type(item),
            None if is_alone || forced.contains(&index) => self.lone_type(item),
            None => self.item_type(item, false),
        });
        types.into_vec()
    }

    /// The type of an option or list of `inner`.
    fn wrapped_type(
        &mut self,
        inner: &Item,
        bound: bool,
        wrap: fn(TypeId) -> Type,
    ) -> Option<TypeId> {
        let inner = if bound {
            let ty = self.bound_type(inner);
            self.or_unit(ty)
        } else {
            self.lone_type(inner)?
        };
        Some(self.catalog.types.intern(wrap(inner)))
    }

    fn item_type(&mut self, item: &Item, bound: bool) -> Option<TypeId> {
        match &item.kind {
            ItemKind::Condition { .. } => None,
            ItemKind::Optional(inner) => self.wrapped_type(inner, bound, Type::Option),
            ItemKind::Literal(text) if bound => self.catalog.tokens[self.tokens.literal(text)?].ty,
            ItemKind::Literal(_) => None,
            ItemKind::Name(_) => match self.symbol(item) {
                Some(Symbol::Token(token)) => {
                    let token = &self.catalog.tokens[token];
                    if bound || token.layout_role.is_none() { token.ty } else { None }
                }
                Some(Symbol::Rule(rule)) => self.grammar.rules[rule].ty,
                // The name is undefined. An editor accepts `_` as an unknown type, and adds no errors.
                _ if self.source.is_for_editor => {
                    Some(self.catalog.types.intern(Type::Written(quote!(_), Vec::new())))
                }
                _ => None,
            },
            ItemKind::Group(_, alternatives) => {
                // The first alternative with a value sets the type, and rustc holds the rest to it.
                let mut values = alternatives
                    .iter()
                    .map(|alternative| self.sequence_types(&alternative.items, &[]));
                let types: Vec<TypeId> = values
                    .find(|types| types.iter().any(Option::is_some))?
                    .into_iter()
                    .flatten()
                    .into_vec();
                Some(if let [only] = types[..] {
                    only
                } else {
                    self.catalog.types.intern(Type::Tuple(types))
                })
            }
            ItemKind::Repeat { .. } | ItemKind::Call(..) => match self.built_in(item) {
                Some(BuiltIn::List(list)) => self.wrapped_type(list.element, bound, Type::Vec),
                Some(BuiltIn::Spanned(inner)) => {
                    let inner = self.bound_type(inner);
                    let inner = self.or_unit(inner);
                    let span = self.catalog.types.intern(Type::Span);
                    Some(self.catalog.types.intern(Type::Tuple(vec![inner, span])))
                }
                None => self.instance(item).and_then(|rule| self.grammar.rules[rule].ty),
            },
        }
    }
}
