//! The accessors of each struct: how often each field occurs in it, and with which type.

use super::{FieldId, Member, MemberType, Occurs, ViewId, Views};
use crate::diagnostic::{Diagnostic, Report};
use crate::format::LABELLED;
use crate::grammar::RuleId;
use crate::shape::Pattern;
use crate::util::collect::IntoVec;
use crate::util::map::{Map, Set};

/// The number and type of a field's children in some part of an alternative. Two stands for two or more.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Count {
    min: u8,
    max: u8,
    /// The type of the children that are in the field by a label, and of those that are in it by their own
    /// name.
    labelled: Option<MemberType>,
    unlabelled: Option<MemberType>,
}

/// Asks for the count of a field in an inline rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Query {
    rule: RuleId,
    field: FieldId,
    /// The flags of the labels around the rule's use.
    flags: u8,
}

/// Inline rules may be recursive, so their counts are a fixed point.
struct Counter<'a> {
    views: &'a Views<'a>,
    answers: Map<Query, Count>,
    /// How many of the answers are final.
    settled: usize,
}

impl Views<'_> {
    pub(super) fn add_accessors(&mut self, report: &mut Report) {
        let mut counter = Counter { views: self, answers: Map::default(), settled: 0 };
        let mut accessors = Vec::new();
        for (id, ty) in self.types.entries() {
            for field in self.candidates(&ty.shapes) {
                let count = counter.count(&ty.shapes, field);
                let Some(gives) = mix(count.labelled, count.unlabelled) else { continue };
                let occurs = match (count.min, count.max) {
                    (1, 1) => Occurs::Once,
                    (0, 1) => Occurs::AtMostOnce,
                    _ => Occurs::Often,
                };
                if count.labelled.zip(count.unlabelled).is_some_and(|(one, other)| one != other) {
                    self.report_clash(id, field, report);
                }
                let name = self.fields.keys()[field.0].clone();
                accessors.push((id, Member { name, gives, field, occurs }));
            }
        }
        let answers = counter.answers;
        for (query, _) in answers.iter().filter(|(_, count)| count.min > 0) {
            self.needed[query.rule].push((query.field, query.flags));
        }
        for (id, accessor) in accessors {
            self.types[id].members.push(accessor);
        }
    }

    /// The fields in some shapes and in their inline rules, in the order in which they are written.
    fn candidates(&self, shapes: &[usize]) -> Vec<FieldId> {
        let mut fields = Vec::new();
        let (mut seen_fields, mut seen_rules) = (Set::default(), Set::default());
        let places = |&shape: &usize| self.shape(shape).places.iter().zip(&self.places[shape]);
        let mut todo = shapes.iter().flat_map(places).rev().into_vec();
        while let Some((place, own)) = todo.pop() {
            let own = own.labels.iter().map(|label| label.0).chain(own.unlabelled);
            fields.extend(own.filter(|&field| seen_fields.insert(field)));
            if let Some(rule) = self.inline(place).filter(|&rule| seen_rules.insert(rule)) {
                todo.extend(self.shapes_of[rule].iter().flat_map(places).rev());
            }
        }
        fields
    }

    /// Reports a label that has the name of a rule or token of another type.
    fn report_clash(&self, ty: ViewId, field: FieldId, report: &mut Report) {
        let (ty, name) = (&self.types[ty], &self.fields.keys()[field.0]);
        let all = self.analysed.catalog.shapes.iter();
        let inline = all.filter(|shape| self.rule_types[shape.rule].is_none());
        let shapes = ty.shapes.iter().map(|&shape| self.shape(shape)).chain(inline);
        let mut labels =
            shapes.flat_map(|shape| &shape.labels).filter_map(|label| label.0.as_ref());
        if let Some(label) = labels.find(|label| label.to_string().replace("r#", "") == *name) {
            let message = format!(
                "`{}` already has an accessor `{name}`, for a rule or token of that name",
                ty.name
            );
            let help = "choose another label, or give that rule or token a label too";
            report.add(Diagnostic::error(label.span(), message).help(help));
        }
    }
}

impl Counter<'_> {
    fn count(&mut self, shapes: &[usize], field: FieldId) -> Count {
        // This only registers the queries that the shapes need. Their answers are not known yet.
        self.choice(shapes, field, 0);
        let mut has_changed = true;
        while has_changed {
            let known = self.answers.keys().len();
            has_changed = false;
            // Inner rules were registered later, so this order needs few rounds.
            for index in (self.settled..known).rev() {
                let query @ Query { rule, field, flags } = self.answers.keys()[index];
                let answer = self.choice(&self.views.shapes_of[rule], field, flags);
                has_changed |= answer != self.answers[&query];
                self.answers.insert(query, answer);
            }
            // Register the queries of the rules that this round has reached for the first time.
            let mut asked = known;
            while let Some(&Query { rule, field, flags }) = self.answers.keys().get(asked) {
                self.choice(&self.views.shapes_of[rule], field, flags);
                (asked, has_changed) = (asked + 1, true);
            }
        }
        self.settled = self.answers.keys().len();
        self.choice(shapes, field, 0)
    }

    /// The count for a choice among `shapes`.
    fn choice(&mut self, shapes: &[usize], field: FieldId, flags: u8) -> Count {
        let mut count = Count::IMPOSSIBLE;
        for &shape in shapes {
            count = count.or(self.pattern(shape, &self.views.shape(shape).pattern, field, flags));
        }
        count
    }

    fn pattern(&mut self, shape: usize, pattern: &Pattern, field: FieldId, flags: u8) -> Count {
        let mut inner = |part: &Pattern| self.pattern(shape, part, field, flags);
        match pattern {
            Pattern::Sequence(parts) => {
                parts.iter().fold(Count::NONE, |count, part| count.and(inner(part)))
            }
            Pattern::Choice(parts) => {
                parts.iter().fold(Count::IMPOSSIBLE, |count, part| count.or(inner(part)))
            }
            Pattern::List { element, separator, .. } => {
                let first = inner(element);
                let later = first.and(inner(separator)).or(Count::NONE);
                first.and(later).and(later)
            }
            Pattern::Place(index) => self.place(shape, *index, field, flags),
        }
    }

    /// This must agree with the runtime's `Fields::next`.
    fn place(&mut self, shape: usize, index: usize, field: FieldId, flags: u8) -> Count {
        let views = self.views;
        let (place, fields) = (&views.shape(shape).places[index], &views.places[shape][index]);
        let labels = fields.labels.iter().filter(|label| label.0 == field);
        let own = labels.fold(0, |own, label| own | label.1);
        if let Some(rule) = views.inline(place) {
            let query = Query { rule, field, flags: flags | own | fields.flag };
            return *self.answers.get_or(query, |_| Count::IMPOSSIBLE);
        }
        let view = place.symbol.rule().and_then(|rule| views.rule_types[rule]);
        let gives = Some(view.map_or(MemberType::Leaf, MemberType::View));
        if own != 0 || flags & fields.flag != 0 {
            Count { min: 1, max: 1, labelled: gives, unlabelled: None }
        } else if fields.unlabelled == Some(field) && flags & LABELLED == 0 {
            Count { min: 1, max: 1, labelled: None, unlabelled: gives }
        } else {
            Count::NONE
        }
    }
}

impl Count {
    const NONE: Self = Self { min: 0, max: 0, labelled: None, unlabelled: None };
    /// The count for a choice without alternatives, which `or` ignores. The fixed point starts here.
    const IMPOSSIBLE: Self = Self { min: 2, ..Self::NONE };

    fn and(self, next: Self) -> Self {
        Self { min: 2.min(self.min + next.min), max: 2.min(self.max + next.max), ..self.or(next) }
    }

    fn or(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            labelled: mix(self.labelled, other.labelled),
            unlabelled: mix(self.unlabelled, other.unlabelled),
        }
    }
}

/// The type that covers both.
fn mix(one: Option<MemberType>, other: Option<MemberType>) -> Option<MemberType> {
    if one.is_some() && other.is_some() && one != other {
        Some(MemberType::Mixed)
    } else {
        one.or(other)
    }
}
