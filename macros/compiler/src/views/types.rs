//! Which structs and enums there are, and the variants of each enum.

use proc_macro2::Ident;

use super::families::Heads;
use super::{FieldId, Member, MemberType, Occurs, ViewId, ViewType, Views};
use crate::diagnostic::{Diagnostic, Place, Report};
use crate::grammar::{RuleId, Symbol};
use crate::naming;
use crate::shape::Pattern;
use crate::syntax::ast::{Alternative, Item, ItemKind};
use crate::token_set::RESERVED;
use crate::util::collect::IntoVec;
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;
use crate::util::map::Map;

struct Builder<'a, 'b> {
    views: &'b mut Views<'a>,
    report: &'b mut Report,
    rule_names: Vec<String>,
    token_names: Vec<String>,
    by_name: Map<String, ViewId>,
    /// The variants so far, by their enum and name.
    variants: Map<(ViewId, String), Variant>,
}

struct Variant {
    /// Its index among the enum's members.
    number: usize,
    place: Place,
}

impl<'a> Views<'a> {
    pub(super) fn add_types(&mut self, heads: &Heads, report: &mut Report) {
        let mut has_members = IdVec::filled(false, heads.len());
        for (rule, &head) in heads.entries() {
            // A placeholder until the types exist, since `lone` must already tell typed rules from inline
            // ones.
            self.rule_types[rule] = head.map(|_| ViewId(0));
            if let Some(head) = head {
                has_members[head] |= head != rule;
            }
        }
        let mut builder = Builder {
            rule_names: naming::rule_variants(self.source),
            token_names: naming::token_variants(self.source, &self.analysed.catalog),
            views: self,
            report,
            by_name: Map::default(),
            variants: Map::default(),
        };
        let typed = || heads.entries().filter_map(|(rule, &head)| Some((rule, head?)));
        for (rule, _) in typed().filter(|(rule, head)| rule == head) {
            let is_enum = has_members[rule] || builder.is_enum(rule, false);
            builder.views.rule_types[rule] = Some(builder.rule_type(rule, is_enum));
        }
        for (rule, head) in typed() {
            builder.views.rule_types[rule] = builder.views.rule_types[head];
        }
        // The rules' own names are taken first, so that a clash is blamed on a `#[node]`.
        let mut structs = IdVec::filled(None, heads.len());
        for (rule, head) in
            typed().filter(|&(rule, head)| !builder.is_enum(rule, has_members[head])).into_vec()
        {
            builder.check_struct(rule, rule == head && has_members[head], has_members[head]);
            structs[rule] = match (rule == head, has_members[head]) {
                (true, true) => None,
                (true, false) => builder.views.rule_types[rule],
                (false, _) => Some(builder.rule_type(rule, false)),
            };
        }
        for (rule, _) in typed() {
            for shape in builder.views.shapes_of[rule].clone() {
                builder.alternative(shape, structs[rule]);
            }
        }
        builder.check_sizes();
    }

    fn written(&self, shape: usize) -> &'a Alternative {
        &self.declaration(self.shape(shape).rule).alternatives[self.shape(shape).alternative]
    }

    /// The token or typed rule that makes up a whole alternative without `#[node]`.
    fn lone(&self, shape: usize) -> Option<Symbol> {
        let Pattern::Sequence(items) = &self.shape(shape).pattern else { return None };
        let ([Pattern::Place(_)], None) = (&items[..], &self.written(shape).node) else {
            return None;
        };
        let symbol = self.shape(shape).places[0].symbol;
        symbol.rule().is_none_or(|rule| self.rule_types[rule].is_some()).then_some(symbol)
    }

    /// Whether an alternative is just another rule of the same family. It then gets no variant, since that
    /// rule's variants are in the same enum.
    fn is_transparent(&self, shape: usize) -> bool {
        let inner = self.lone(shape).and_then(Symbol::rule);
        inner.is_some_and(|inner| self.rule_types[inner] == self.rule_types[self.shape(shape).rule])
    }

    /// Whether an alternative has no name for a variant. One that is just an unknown name has an error
    /// already, and is let through.
    fn lacks_name(&self, shape: usize) -> bool {
        let is_unknown = self.shape(shape).places.is_empty()
            && matches!(self.written(shape).items[..], [Item { kind: ItemKind::Name(_), .. }]);
        self.lone(shape).is_none() && self.written(shape).node.is_none() && !is_unknown
    }
}

impl Builder<'_, '_> {
    /// Whether each of a rule's alternatives is a variant, or is transparent.
    fn is_enum(&self, rule: RuleId, is_in_family: bool) -> bool {
        let views = &*self.views;
        match views.shapes_of[rule][..] {
            [only] if is_in_family => {
                let is_head = views.declaration(rule).attributes.part_of.is_none();
                views.written(only).node.is_some()
                    || views.is_transparent(only)
                    || is_head && views.lone(only).is_some()
            }
            [] | [_] => false,
            ref shapes => !shapes.iter().any(|&shape| views.lacks_name(shape)),
        }
    }

    fn rule_type(&mut self, rule: RuleId, is_enum: bool) -> ViewId {
        let declaration = self.views.analysed.written.declaration(rule);
        let place = self.views.declaration(rule).name.place;
        self.add(self.rule_names[declaration].clone(), place, Some(declaration), is_enum)
    }

    fn add(
        &mut self,
        name: String,
        place: Place,
        declaration: Option<usize>,
        is_enum: bool,
    ) -> ViewId {
        self.by_name.insert(name.clone(), ViewId(self.views.types.len()));
        self.views.types.add(ViewType {
            name,
            place,
            declaration,
            is_enum,
            shapes: Vec::new(),
            members: Vec::new(),
        })
    }

    /// Reports a rule that is no enum although an attribute needs it to be one.
    fn check_struct(&mut self, rule: RuleId, heads_family: bool, is_in_family: bool) {
        let (views, shapes) = (&*self.views, &self.views.shapes_of[rule]);
        let name = &views.declaration(rule).name.shown;
        let node = shapes.iter().find_map(|&shape| views.written(shape).node.as_ref());
        let reason = match node {
            Some(node) if shapes.len() == 1 && !is_in_family => {
                let message = format!(
                    "`{name}` has one alternative, so it is a struct and has no variant to name"
                );
                let help = "remove `#[node]`; the struct is named after the rule";
                return self.report.add(Diagnostic::error(node.span(), message).help(help));
            }
            Some(node) => format!("`#[node({node})]` names a variant"),
            None if heads_family => "other rules are `#[part_of]` it".to_string(),
            None => return,
        };
        for &shape in shapes.iter().filter(|&&shape| views.lacks_name(shape)) {
            let error = Diagnostic::error(
                views.written(shape).place,
                "this alternative needs a name for its variant",
            );
            self.report.add(
                error
                    .note(format!("`{name}` must be an enum, since {reason}"))
                    .help("put `#[node(Name)]` before it; only a lone rule or token names itself"),
            );
        }
    }

    /// Gives an alternative its struct and its variant. `own` is the struct of the whole rule, if there is
    /// one.
    fn alternative(&mut self, shape: usize, own: Option<ViewId>) {
        let Some(ty) = self.views.rule_types[self.views.shape(shape).rule] else { return };
        let is_variant = self.views.types[ty].is_enum;
        if is_variant && self.views.is_transparent(shape) {
            return;
        }
        let &Alternative { ref node, place, .. } = self.views.written(shape);
        let structure = own.or_else(|| self.node_type(node.as_ref()?));
        let (name, gives, place) = match (structure, self.views.lone(shape)) {
            (Some(structure), _) => {
                self.views.structures[shape] = Some(structure);
                let data = &mut self.views.types[structure];
                data.shapes.push(shape);
                (data.name.clone(), MemberType::View(structure), data.place)
            }
            (None, Some(Symbol::Token(token))) => {
                (self.token_names[token.0 - RESERVED].clone(), MemberType::Leaf, place)
            }
            (None, Some(Symbol::Rule(rule))) => {
                let name = self.rule_names[self.views.analysed.written.declaration(rule)].clone();
                (
                    name,
                    self.views.rule_types[rule].map_or(MemberType::Mixed, MemberType::View),
                    place,
                )
            }
            _ => return,
        };
        if is_variant {
            self.views.variants[shape] = self.variant(ty, name, gives, place);
        }
    }

    /// The struct that `#[node]` names. Alternatives with the same name share it.
    fn node_type(&mut self, node: &Ident) -> Option<ViewId> {
        let name = node.to_string();
        let Some(&known) = self.by_name.get(&name) else {
            return Some(self.add(name, node.span().into(), None, false));
        };
        let Some(declaration) = self.views.types[known].declaration else { return Some(known) };
        let rule = &self.views.source.rules[declaration].name;
        let message = format!("`{name}` is already the type of the rule `{}`", rule.shown);
        self.report.add(
            Diagnostic::error(node.span(), message)
                .help("choose another name here, or rename that rule"),
        );
        None
    }

    /// The number of the variant `name` of `ty`, which is added if it is new. None after an error.
    fn variant(
        &mut self,
        ty: ViewId,
        name: String,
        gives: MemberType,
        place: Place,
    ) -> Option<usize> {
        let ViewType { name: enum_name, members, .. } = &mut self.views.types[ty];
        let error = match self.variants.get(&(ty, name.clone())) {
            _ if name == "Missing" => Diagnostic::error(
                place,
                "every enum already has a variant `Missing`, for broken text",
            ),
            Some(&Variant { number, .. }) if members[number].gives == gives => return Some(number),
            Some(other) => Diagnostic::error(
                place,
                format!("`{enum_name}` would have two variants named `{name}`"),
            )
            .rival(other.place, format!("the other `{name}` comes from here")),
            None => {
                self.variants.insert((ty, name.clone()), Variant { number: members.len(), place });
                members.push(Member { name, gives, field: FieldId(0), occurs: Occurs::Once });
                return Some(members.len() - 1);
            }
        };
        let help = "give this variant another name, with `#[node(Name)]` before its alternative";
        self.report.add(error.help(help));
        None
    }

    /// An enum holds the enums of its variants by value, so none may hold itself.
    fn check_sizes(&mut self) {
        let types = &mut self.views.types;
        let held =
            |member: &Member| if let MemberType::View(ty) = member.gives { Some(ty) } else { None };
        let holds: Graph<ViewId> =
            types.iter().map(|ty| ty.members.iter().filter_map(held).into_vec()).collect();
        for cycle in graph::cycles(&holds) {
            let mut blamed = None;
            for &ty in &cycle {
                for member in &mut types[ty].members {
                    if held(member).is_some_and(|inner| cycle.contains(&inner)) {
                        member.gives = MemberType::Mixed;
                        blamed = Some((ty, self.variants[&(ty, member.name.clone())].place));
                    }
                }
            }
            // Left recursion has an error of its own.
            if let Some((ty, place)) = blamed
                && self.views.analysed.cycles.is_empty()
            {
                let message = format!(
                    "the enum `{}` would hold itself by way of this variant",
                    types[ty].name
                );
                let help = "put `#[node(Name)]` before this alternative, or make its rule a part of the same enum";
                self.report.add(Diagnostic::error(place, message).help(help));
            }
        }
    }
}
