//! Which places can follow which: Glushkov's automaton, with each list of successors in the order in which
//! the parser prefers them. It is only needed for an alternative in which one kind of child can have
//! different fields.

use super::Views;
use crate::grammar::Symbol;
use crate::shape::Pattern;
use crate::util::collect::IntoVec;

pub(crate) struct Order {
    pub(crate) first: Next,
    /// What can come after each place.
    pub(crate) after: Vec<Next>,
}

/// The places that can come next, and whether the alternative can end instead.
#[derive(Clone, Default)]
pub(crate) struct Next {
    pub(crate) places: Vec<usize>,
    pub(crate) can_end: bool,
}

impl Views<'_> {
    /// None if the kind of a child always tells its fields.
    pub(crate) fn order(&self, shape: usize) -> Option<Order> {
        let (places, fields) = (&self.shape(shape).places, &self.places[shape]);
        let tokens = &self.analysed.catalog.tokens;
        let overlap = |one: Symbol, other: Symbol| match (one, other) {
            (Symbol::Token(one), Symbol::Token(other)) => {
                tokens[one].accepts.intersects(&tokens[other].accepts)
            }
            _ => one == other,
        };
        let is_ambiguous = |one: usize| {
            (0..one).any(|other| {
                overlap(places[one].symbol, places[other].symbol) && fields[one] != fields[other]
            })
        };
        if !(0..places.len()).any(is_ambiguous) {
            return None;
        }
        let pattern = &self.shape(shape).pattern;
        let end = Next { places: Vec::new(), can_end: true };
        let mut after = vec![Next::default(); places.len()];
        link(pattern, &end, &mut after);
        Some(Order { first: first(pattern, &end), after })
    }
}

/// What can come at the start of a pattern that `next` follows.
fn first(pattern: &Pattern, next: &Next) -> Next {
    match pattern {
        Pattern::Place(place) => Next { places: vec![*place], can_end: false },
        Pattern::Sequence(parts) => {
            parts.iter().rfold(next.clone(), |next, part| first(part, &next))
        }
        Pattern::Choice(parts) => {
            parts.iter().fold(Next::default(), |all, part| all.or(&first(part, next)))
        }
        // Only an element that can be empty lets anything else come first.
        Pattern::List { element, separator, .. } => {
            first(element, &first(separator, next).or(next))
        }
    }
}

/// Sets what can come after each place in a pattern that `next` follows.
fn link(pattern: &Pattern, next: &Next, after: &mut [Next]) {
    match pattern {
        Pattern::Place(place) => after[*place] = next.clone(),
        Pattern::Sequence(parts) => {
            let mut next = next.clone();
            for part in parts.iter().rev() {
                link(part, &next, after);
                next = first(part, &next);
            }
        }
        Pattern::Choice(parts) => parts.iter().for_each(|part| link(part, next, after)),
        Pattern::List { element, separator, trailing } => {
            let again = first(pattern, next);
            let after_separator = if *trailing { again.or(next) } else { again };
            link(separator, &after_separator, after);
            link(element, &first(separator, &after_separator).or(next), after);
        }
    }
}

impl Next {
    fn or(mut self, other: &Self) -> Self {
        let new = other.places.iter().filter(|place| !self.places.contains(place)).into_vec();
        self.places.extend(new);
        Self { can_end: self.can_end || other.can_end, ..self }
    }
}
