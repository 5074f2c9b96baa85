//! Which fields each place of an alternative belongs to.

use super::{FieldId, Views};
use crate::format::{LABELLED, TO_LITERALS, TO_NAMES};
use crate::grammar::RuleId;
use crate::naming;
use crate::shape::Occurrence;
use crate::util::collect::IntoVec;
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;

/// The fields of one place. They become the runtime's `Place`, and the flags are those of `format.rs`.
#[derive(Default, PartialEq, Eq)]
pub(crate) struct Fields {
    /// The fields that labels give it, each with `TO_NAMES` or `TO_LITERALS`.
    pub(crate) labels: Vec<(FieldId, u8)>,
    /// The field of its own name, unless it is a literal or has a label.
    pub(crate) unlabelled: Option<FieldId>,
    /// For a token or a typed rule, the flag by which a label from an outer rule reaches it. For an inline
    /// rule, `LABELLED` if it has a label.
    pub(crate) flag: u8,
}

impl Views<'_> {
    pub(super) fn add_places(&mut self) {
        let has_names = self.inline_rules_with_names();
        for shape in &self.analysed.catalog.shapes {
            let mut places = shape.places.iter().map(|place| self.without_labels(place)).into_vec();
            for (label, range) in &shape.labels {
                let field =
                    label.as_ref().map(|label| self.field(label.to_string().replace("r#", "")));
                // A label on a list leaves out the separator, which only a label of its own reaches.
                let under = || {
                    range.clone().filter(|&index| {
                        range.len() == 1 || !self.is_separator(&shape.places[index])
                    })
                };
                let is_named = |place: &Occurrence| {
                    self.inline(place).map_or(place.name.is_some(), |rule| has_names[rule])
                };
                let flag = if under().any(|index| is_named(&shape.places[index])) {
                    TO_NAMES
                } else {
                    TO_LITERALS
                };
                for index in under() {
                    let (place, fields) = (&shape.places[index], &mut places[index]);
                    if self.inline(place).is_some() {
                        fields.flag = LABELLED;
                    } else if place.name.is_some() != (flag == TO_NAMES) {
                        continue;
                    }
                    fields.unlabelled = None;
                    if let Some(field) = field {
                        fields.labels.push((field, flag));
                    }
                }
            }
            // A separator keeps its own name under a label from an outer rule too, so the name counts as a
            // label.
            for (place, fields) in shape.places.iter().zip(&mut places) {
                if self.is_separator(place)
                    && let Some(field) = fields.unlabelled.take()
                {
                    fields.labels.push((field, TO_NAMES));
                }
            }
            self.places.push(places);
        }
    }

    /// The rule at a place, if that rule is inline.
    pub(super) fn inline(&self, place: &Occurrence) -> Option<RuleId> {
        place.symbol.rule().filter(|&rule| self.rule_types[rule].is_none())
    }

    fn is_separator(&self, place: &Occurrence) -> bool {
        place.is_separator && self.inline(place).is_none()
    }

    fn without_labels(&mut self, place: &Occurrence) -> Fields {
        if self.inline(place).is_some() {
            return Fields::default();
        }
        let unlabelled = place.name.as_ref().map(|name| self.field(naming::snake_case(name)));
        let flag = match unlabelled {
            _ if place.is_separator => 0,
            Some(_) => TO_NAMES,
            None => TO_LITERALS,
        };
        Fields { labels: Vec::new(), unlabelled, flag }
    }

    fn field(&mut self, mut name: String) -> FieldId {
        // These cannot be raw identifiers, so their accessors are `self_` and so on.
        if ["self", "super", "crate", "_"].contains(&name.as_str()) {
            name.push('_');
        }
        let next = FieldId(self.fields.keys().len());
        *self.fields.get_or(name, |_| next)
    }

    /// Which inline rules hold a rule or a named token, at any depth.
    fn inline_rules_with_names(&self) -> IdVec<RuleId, bool> {
        let mut users: Graph<RuleId> = IdVec::filled(Vec::new(), self.rule_types.len());
        let mut direct = Vec::new();
        for shape in &self.analysed.catalog.shapes {
            for place in &shape.places {
                match self.inline(place) {
                    Some(inner) => users[inner].push(shape.rule),
                    None if place.name.is_some() && !place.is_separator => direct.push(shape.rule),
                    None => {}
                }
            }
        }
        graph::reachable(&users, direct)
    }
}
