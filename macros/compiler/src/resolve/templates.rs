//! Rules with parameters: each distinct use becomes a rule of its own.

use super::lower::{Instance, Lowerer};
use crate::diagnostic::Diagnostic;
use crate::grammar::RuleId;
use crate::limits;
use crate::syntax::ast::{Alternative, Item, ItemKind, Name, RuleDecl};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::tokens::mentions;

/// A rule that has used itself this many times, each with longer arguments, is taken to expand for ever.
const MAX_GROWTH: usize = 3;
/// Limits the text of one use, since arguments can also double along a finite chain of rules.
const MAX_USE_LENGTH: usize = 1_000;

impl Lowerer<'_> {
    /// The rule for `item`, which calls a rule with parameters. None after an error.
    pub(super) fn instance(&mut self, item: &Item) -> Option<RuleId> {
        let ItemKind::Call(name, arguments) = &item.kind else { return None };
        let index = *self.declarations.get(name.key.as_str())?;
        let declaration = &self.source.rules[index];
        let text = Item::new(item.kind.clone(), item.place).to_string();
        // Labels are not in the text, but uses that differ in them have different views.
        let mut key = text.clone();
        let mut position = 0;
        for argument in arguments {
            argument.visit(&mut |item| {
                position += 1;
                for label in &item.labels {
                    key += &format!(" {position}:{label}");
                }
            });
        }
        if let Some(&rule) = self.rules.get(&key) {
            return Some(rule);
        }
        if arguments.len() != declaration.parameters.len() || self.overflowed {
            return None;
        }
        let ancestors =
            std::iter::successors(Some(self.owner), |rule| Some(self.instances.get(rule)?.parent));
        let shorter = |&rule: &RuleId| {
            self.grammar.declaration(rule) == index
                && self.grammar.rules[rule].text.len() < text.len()
        };
        let mut growth: Vec<String> = ancestors
            .filter(shorter)
            .map(|rule| self.grammar.rules[rule].text.to_string())
            .into_vec();
        if growth.len() >= MAX_GROWTH {
            growth.reverse();
            let message = format!(
                "`{}` expands for ever: each use of it needs one with a longer argument",
                name.shown
            );
            let chain = format!("  {} → …", growth.join(" → "));
            let error = Diagnostic::error(item.place, message).line(chain);
            self.overflow(error.help("pass the parameter on unchanged"));
            return None;
        }
        if key.len() > MAX_USE_LENGTH
            || self.instances.keys().len() + self.source.rules.len() >= limits::RULES
        {
            let message = format!(
                "rules with parameters expand too far here: foresee's limits are {} rules, and \
                 {MAX_USE_LENGTH} characters for one use",
                limits::RULES
            );
            self.overflow(Diagnostic::error(item.place, message));
            return None;
        }
        let mut types = Vec::new();
        for (parameter, argument) in declaration.parameters.iter().zip(arguments) {
            if is_in_type(declaration, parameter) {
                let ty = self.bound_type(argument);
                types.push((parameter.key.clone(), self.or_unit(ty)));
            }
        }
        let rule = self.declare(index, text.as_str().into(), types);
        self.rules.insert(key, rule);
        self.instances.insert(rule, Instance { arguments: arguments.clone(), parent: self.owner });
        Some(rule)
    }

    /// An alternative of `rule` with the arguments in place of the parameters, and the positions of the items
    /// that were a parameter which the rule's type mentions. None if the rule has no parameters.
    pub(super) fn substituted(
        &self,
        rule: RuleId,
        alternative: &Alternative,
    ) -> Option<(Alternative, Vec<usize>)> {
        let arguments = &self.instances.get(&rule)?.arguments;
        let declaration = &self.source.rules[self.grammar.declaration(rule)];
        let position = |item: &Item| match &item.kind {
            ItemKind::Name(name) => {
                declaration.parameters.iter().position(|parameter| parameter.key == name.key)
            }
            _ => None,
        };
        let mut alternative = alternative.clone();
        let mut forced = Vec::new();
        for (index, item) in alternative.items.iter_mut().enumerate() {
            if position(item).is_some_and(|at| is_in_type(declaration, &declaration.parameters[at]))
            {
                forced.push(index);
            }
            item.edit(&mut |item| {
                if let Some(argument) = position(item).map(|at| &arguments[at]) {
                    item.kind = argument.kind.clone();
                    item.labels.push_all(argument.labels.iter().cloned());
                    item.greedy = item.greedy.or(argument.greedy);
                }
            });
        }
        Some((alternative, forced))
    }
}

fn is_in_type(declaration: &RuleDecl, parameter: &Name) -> bool {
    declaration.ty.as_ref().is_some_and(|ty| mentions(ty, &parameter.key))
}
