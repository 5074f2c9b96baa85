//! The accessors of each struct: how often each field occurs in it, and with which type.

use super::{FieldId, Gives, Member, Occurs, ViewId, Views};
use crate::diagnostic::{Diagnostic, Report};
use crate::format::LABELLED;
use crate::grammar::RuleId;
use crate::shape::Pattern;
use crate::util::lean::Lean;
use crate::util::map::{Map, Set};

/// A field's children in some part of an alternative. Counts stop at two, which stands for more.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Count {
    least: u8,
    most: u8,
    /// The type of those that have the name by a label, and of those whose own name it is.
    labelled: Option<Gives>,
    unlabelled: Option<Gives>,
}

/// An inline rule, a field, and the flags of the labels around the rule.
type Question = (RuleId, FieldId, u8);

/// Inline rules may be recursive, so their counts are a fixed point.
struct Counter<'a> {
    views: &'a Views<'a>,
    answers: Map<Question, Count>,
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
                let occurs = match (count.least, count.most) {
                    (1, 1) => Occurs::Once,
                    (0, 1) => Occurs::AtMostOnce,
                    _ => Occurs::Often,
                };
                if count.labelled.zip(count.unlabelled).is_some_and(|(one, other)| one != other) {
                    self.report_clash(id, field, report);
                }
                accessors.push((
                    id,
                    Member { name: self.fields.keys()[field.0].clone(), gives, field, occurs },
                ));
            }
        }
        let answers = counter.answers;
        for (&(rule, field, flags), _) in answers.iter().filter(|answer| answer.1.least > 0) {
            self.needed[rule].push((field, flags));
        }
        for (id, accessor) in accessors {
            self.types[id].members.push(accessor);
        }
    }

    /// The fields in some shapes and in their inline rules, in the order in which they are written.
    fn candidates(&self, shapes: &[usize]) -> Vec<FieldId> {
        let (mut fields, mut seen_fields, mut seen_rules) =
            (Vec::new(), Set::default(), Set::default());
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

    fn report_clash(&self, ty: ViewId, field: FieldId, report: &mut Report) {
        let (ty, name) = (&self.types[ty], &self.fields.keys()[field.0]);
        let inline = self
            .analysed
            .catalog
            .shapes
            .iter()
            .filter(|shape| self.rule_types[shape.rule].is_none());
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
        // This asks the questions, whose answers are not known yet.
        self.choice(shapes, field, 0);
        let mut has_changed = true;
        while has_changed {
            let known = self.answers.keys().len();
            has_changed = false;
            // Inner rules were asked later, so this order needs few rounds.
            for index in (self.settled..known).rev() {
                let question @ (rule, field, flags) = self.answers.keys()[index];
                let answer = self.choice(&self.views.shapes_of[rule], field, flags);
                has_changed |= answer != self.answers[&question];
                self.answers.insert(question, answer);
            }
            let mut asked = known;
            while let Some(&(rule, field, flags)) = self.answers.keys().get(asked) {
                self.choice(&self.views.shapes_of[rule], field, flags);
                (asked, has_changed) = (asked + 1, true);
            }
        }
        self.settled = self.answers.keys().len();
        self.choice(shapes, field, 0)
    }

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

    /// This follows the runtime's `Fields::next`.
    fn place(&mut self, shape: usize, index: usize, field: FieldId, flags: u8) -> Count {
        let views = self.views;
        let (place, fields) = (&views.shape(shape).places[index], &views.places[shape][index]);
        let own = fields
            .labels
            .iter()
            .filter(|label| label.0 == field)
            .fold(0, |own, label| own | label.1);
        if let Some(rule) = views.inline(place) {
            return *self
                .answers
                .get_or((rule, field, flags | own | fields.flag), |_| Count::IMPOSSIBLE);
        }
        let gives = Some(
            place
                .symbol
                .rule()
                .and_then(|rule| views.rule_types[rule])
                .map_or(Gives::Leaf, Gives::View),
        );
        if own | flags & fields.flag != 0 {
            Count { least: 1, most: 1, labelled: gives, unlabelled: None }
        } else if fields.unlabelled == Some(field) && flags & LABELLED == 0 {
            Count { least: 1, most: 1, labelled: None, unlabelled: gives }
        } else {
            Count::NONE
        }
    }
}

impl Count {
    const NONE: Self = Self { least: 0, most: 0, labelled: None, unlabelled: None };
    /// For a choice among nothing. A fixed point starts here.
    const IMPOSSIBLE: Self = Self { least: 2, ..Self::NONE };

    fn and(self, next: Self) -> Self {
        Self {
            least: 2.min(self.least + next.least),
            most: 2.min(self.most + next.most),
            ..self.or(next)
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            most: self.most.max(other.most),
            labelled: mix(self.labelled, other.labelled),
            unlabelled: mix(self.unlabelled, other.unlabelled),
        }
    }
}

fn mix(one: Option<Gives>, other: Option<Gives>) -> Option<Gives> {
    if one.is_some() && other.is_some() && one != other {
        Some(Gives::Mixture)
    } else {
        one.or(other)
    }
}
