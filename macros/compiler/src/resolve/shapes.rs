//! Recording the shape of each alternative of a typed grammar.

use super::forms::{BuiltIn, List};
use super::lower::Lowerer;
use crate::ids::ReductionId;
use crate::shape::{Occurrence, Pattern, Shape};
use crate::syntax::ast::{Alternative, Item, ItemKind};
use crate::util::collect::IntoVec;

impl Lowerer<'_> {
    pub(super) fn add_shape(&mut self, alternative: &Alternative, reduction: ReductionId) {
        let mut shape = Shape {
            rule: self.owner,
            alternative: self.alternative,
            reduction,
            pattern: Pattern::EMPTY,
            places: Vec::new(),
            labels: Vec::new(),
        };
        shape.pattern = self.sequence_pattern(&alternative.items, &mut shape);
        self.catalog.shapes.push(shape);
    }

    fn sequence_pattern(&mut self, items: &[Item], shape: &mut Shape) -> Pattern {
        let matched = items.iter().filter(|item| !item.is_condition());
        Pattern::Sequence(matched.map(|item| self.pattern(item, shape)).into_vec())
    }

    /// Also adds the item's places and labels to `shape`.
    fn pattern(&mut self, item: &Item, shape: &mut Shape) -> Pattern {
        let first = shape.places.len();
        let pattern = match (&item.kind, self.built_in(item)) {
            (ItemKind::Group(_, alternatives), _) => Pattern::Choice(
                alternatives.iter().map(|one| self.sequence_pattern(&one.items, shape)).into_vec(),
            ),
            (ItemKind::Optional(inner), _) => self.pattern(inner, shape).optional(),
            (_, Some(BuiltIn::List(list))) => self.list_pattern(list, shape),
            (_, Some(BuiltIn::Spanned(inner))) => self.pattern(inner, shape),
            (kind, None) => {
                let Some(symbol) = self.symbol(item) else { return Pattern::EMPTY };
                let name =
                    if let ItemKind::Name(name) = kind { Some(name.key.clone()) } else { None };
                shape.places.push(Occurrence { symbol, name, is_separator: false });
                Pattern::Place(first)
            }
        };
        let places = first..shape.places.len();
        for label in item.binding.iter().filter_map(|binding| binding.label()).chain(&item.labels) {
            shape.labels.push((Some(label.clone()), places.clone()));
        }
        if item.is_dropped() {
            shape.labels.push((None, places));
        }
        pattern
    }

    fn list_pattern(&mut self, list: List<'_>, shape: &mut Shape) -> Pattern {
        let element = Box::new(self.pattern(list.element, shape));
        let separator = list.separator.map_or(Pattern::EMPTY, |item| self.pattern(item, shape));
        if let Pattern::Place(place) = separator {
            shape.places[place].is_separator = true;
        }
        let some =
            Pattern::List { element, separator: Box::new(separator), trailing: list.trailing };
        if list.at_least_one { some } else { some.optional() }
    }
}
