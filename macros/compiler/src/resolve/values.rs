//! The type of the value that each item yields.

use quote::quote;

use super::forms::BuiltIn;
use super::lower::Lowerer;
use crate::catalog::{Type, TypeId};
use crate::syntax::ast::{Item, ItemKind};
use crate::util::lean::Lean;

impl Lowerer<'_> {
    /// The type of an item that is bound, or alone in a form. A literal then yields its text, and
    /// an option or list of nothing still tells how often it matched.
    pub(super) fn bound_type(&mut self, item: &Item) -> Option<TypeId> {
        self.item_type(item, true)
    }

    /// The type of an item that is alone in a form, if that has any value worth yielding.
    pub(super) fn lone_type(&mut self, item: &Item) -> Option<TypeId> {
        self.item_type(item, matches!(item.kind, ItemKind::Literal(_)))
    }

    /// What an alternative without an action reads from each of its items.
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

    fn item_type(&mut self, item: &Item, bound: bool) -> Option<TypeId> {
        let mut wrap = |inner: &Item, wrapper: fn(TypeId) -> Type| {
            let inner = if bound {
                Some(self.bound_type(inner).unwrap_or_else(|| self.catalog.types.unit()))
            } else {
                self.lone_type(inner)
            };
            Some(self.catalog.types.intern(wrapper(inner?)))
        };
        match &item.kind {
            ItemKind::Condition { .. } => None,
            ItemKind::Optional(inner) => wrap(inner, Type::Option),
            ItemKind::Repeat { item: inner, .. } => wrap(inner, Type::Vec),
            ItemKind::Literal(text) => {
                let token = &self.catalog.tokens[self.tokens.literal(text)?];
                token.ty.filter(|_| bound)
            }
            ItemKind::Name(name) => match self.tokens.by_name.get(&name.key) {
                Some(&token) => {
                    let token = &self.catalog.tokens[token];
                    token.ty.filter(|_| bound || token.layout_role.is_none())
                }
                None => match self.rules.get(&name.key) {
                    Some(&rule) => self.grammar.rules[rule].ty,
                    // An editor takes `_` for a type that it does not know, and asks no more of it.
                    None => (self.source.is_for_editor)
                        .then(|| self.catalog.types.intern(Type::Written(quote!(_), Vec::new()))),
                },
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
            ItemKind::Call(..) => match self.built_in(item) {
                Some(BuiltIn::List { element, .. }) => {
                    let inner = if bound {
                        self.bound_type(element).or_else(|| Some(self.catalog.types.unit()))
                    } else {
                        self.lone_type(element)
                    };
                    Some(self.catalog.types.intern(Type::Vec(inner?)))
                }
                Some(BuiltIn::Spanned(inner)) => {
                    let inner = self.bound_type(inner).unwrap_or_else(|| self.catalog.types.unit());
                    let span = self.catalog.types.intern(Type::Span);
                    Some(self.catalog.types.intern(Type::Tuple(vec![inner, span])))
                }
                None => self.instance(item).and_then(|rule| self.grammar.rules[rule].ty),
            },
        }
    }
}
