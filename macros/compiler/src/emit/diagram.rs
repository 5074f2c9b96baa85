//! Railroad diagrams for the grammar's page in `cargo doc`.

use railroad::{
    Choice, Comment, Diagram, Empty, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Terminal,
};

use crate::syntax::ast::{Alternative, Item, ItemKind, RuleDecl, Source, Subject};
use crate::syntax::print::quoted;

/// It uses only rustdoc's own colours, so it suits every theme.
pub(super) const STYLE: &str = "<style>\
    .foresee-diagram{overflow-x:auto;margin-bottom:1em}\
    .foresee-diagram path{stroke:currentColor;stroke-width:2px;fill:none}\
    .foresee-diagram rect{stroke:currentColor;stroke-width:1.5px;fill:var(--code-block-background-color,transparent)}\
    .foresee-diagram rect.railroad_canvas{stroke:none;fill:none}\
    .foresee-diagram text{fill:currentColor;font:13px monospace;text-anchor:middle;white-space:pre}\
    .foresee-diagram .nonterminal text{font-weight:bold}\
    </style>";

/// HTML on one line, so that Markdown takes none of it for its own.
pub(super) fn rule(source: &Source, rule: &RuleDecl) -> String {
    let parts: Vec<Box<dyn Node>> =
        vec![Box::new(SimpleStart), choice(source, &rule.alternatives), Box::new(SimpleEnd)];
    let diagram = Diagram::new(Sequence::new(parts));
    let svg = diagram.to_string().replace('\n', "").replacen(
        "<svg ",
        &format!("<svg width=\"{}\" ", diagram.width()),
        1,
    );
    format!("<div class=\"foresee-diagram\">{svg}</div>")
}

fn choice(source: &Source, alternatives: &[Alternative]) -> Box<dyn Node> {
    let sequence = |alternative: &Alternative| -> Box<dyn Node> {
        match &alternative.items[..] {
            [] => Box::new(Empty),
            items => {
                Box::new(Sequence::new(items.iter().map(|inner| item(source, inner)).collect()))
            }
        }
    };
    match alternatives {
        [only] => sequence(only),
        _ => Box::new(Choice::new(alternatives.iter().map(sequence).collect())),
    }
}

fn item(source: &Source, whole: &Item) -> Box<dyn Node> {
    let optional = |node: Box<dyn Node>, is_optional: bool| -> Box<dyn Node> {
        if is_optional { Box::new(Optional::new(node)) } else { node }
    };
    match &whole.kind {
        ItemKind::Literal(text) => Box::new(Terminal::new(quoted(text))),
        ItemKind::Name(name)
            if source.tokens.iter().any(
                |token| matches!(&token.subject, Subject::Named(token) if token.key == name.key),
            ) =>
        {
            Box::new(Terminal::new(name.shown.clone()))
        }
        ItemKind::Name(name) => Box::new(NonTerminal::new(name.shown.clone())),
        ItemKind::Group(_, alternatives) => choice(source, alternatives),
        ItemKind::Condition { .. } => Box::new(Comment::new(whole.to_string())),
        ItemKind::Optional(inner) => optional(item(source, inner), true),
        ItemKind::Repeat { item: inner, at_least_one } => {
            optional(Box::new(Repeat::new(item(source, inner), Empty)), !at_least_one)
        }
        ItemKind::Call(name, arguments) => match &arguments[..] {
            _ if source.rules.iter().any(|rule| rule.name.key == name.key) => {
                Box::new(NonTerminal::new(whole.to_string()))
            }
            [inner] => item(source, inner),
            [element, separator] => {
                let mut list: Vec<Box<dyn Node>> =
                    vec![Box::new(Repeat::new(item(source, element), item(source, separator)))];
                if matches!(name.key.as_str(), "trailing" | "trailing1") {
                    list.push(optional(item(source, separator), true));
                }
                let at_least_one = matches!(name.key.as_str(), "separated1" | "trailing1");
                optional(Box::new(Sequence::new(list)), !at_least_one)
            }
            _ => Box::new(Empty),
        },
    }
}
