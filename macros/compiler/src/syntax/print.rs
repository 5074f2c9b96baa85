//! Items and alternatives as text, without their actions and the names of their bindings.

use std::fmt::{self, Display, Formatter};

use super::ast::{Alternative, Brackets, Item, ItemKind, RuleDecl};
use crate::util::collect::IntoVec;

/// A literal as messages and token names show it.
pub(crate) fn quoted(literal: &str) -> String {
    format!("{literal:?}")
}

pub(crate) fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).into_vec().join(separator)
}

impl RuleDecl {
    /// The name, with its parameters.
    pub(crate) fn head(&self) -> String {
        if self.parameters.is_empty() {
            return self.name.shown.clone();
        }
        let parameters = joined(self.parameters.iter().map(|name| &name.shown), ", ");
        format!("{}({parameters})", self.name.shown)
    }
}

impl Display for Alternative {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // Factoring and rules with parameters compare items by their text. `_:` changes a group's type, so
        // it must show.
        let show = |item: &Item| format!("{}{item}", if item.is_dropped() { "_:" } else { "" });
        let mut items = self.items.iter().map(show).into_vec();
        if self.end_of_input.is_some() {
            items.push("$".to_string());
        }
        let text = items.join(" ");
        f.write_str(if text.is_empty() { "ε" } else { &text })
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.greedy.is_some() {
            f.write_str("#[greedy] ")?;
        }
        let inside = |item: &Item, wanted: Brackets| match &item.kind {
            ItemKind::Group(brackets, alternatives) if *brackets == wanted => {
                Some(joined(alternatives, " | "))
            }
            _ => None,
        };
        match &self.kind {
            ItemKind::Literal(text) => f.write_str(&quoted(text)),
            ItemKind::Name(name) => f.write_str(&name.shown),
            ItemKind::Call(name, arguments) => {
                write!(f, "{}({})", name.shown, joined(arguments, ", "))
            }
            ItemKind::Group(_, alternatives) => write!(f, "({})", joined(alternatives, " | ")),
            ItemKind::Condition { is_negated, item } => {
                write!(f, "{}{item}", if *is_negated { '!' } else { '&' })
            }
            ItemKind::Optional(item) => match inside(item, Brackets::Square) {
                Some(inside) => write!(f, "[{inside}]"),
                None => write!(f, "{item}?"),
            },
            ItemKind::Repeat { item, at_least_one } => match inside(item, Brackets::Curly) {
                Some(inside) => write!(f, "{{{inside}}}"),
                None => write!(f, "{item}{}", if *at_least_one { '+' } else { '*' }),
            },
        }
    }
}
