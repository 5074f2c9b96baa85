//! The classes and functions of a file, read through the typed views. They work on the tree of any text.

use foresee::{Tree, View};

use crate::{Python, ast};

/// One line for each class and function, indented under those that it is in. A missing name is `?`.
#[must_use]
pub fn outline(tree: &Tree<'_, Python>) -> String {
    let function = |keyword, own, signature| {
        format!("{keyword} {}({})", name(own), parameters(signature).join(", "))
    };
    // Where each of the definitions that are open ends.
    let (mut text, mut open) = (String::new(), Vec::new());
    for child in tree.root().descendants() {
        let line = if let Some(class) = ast::Classdef::cast(child) {
            format!("class {}", name(class.name()))
        } else if let Some(def) = ast::Funcdef::cast(child) {
            function("def", def.name(), def.signature())
        } else if let Some(def) = ast::AsyncFuncdef::cast(child) {
            function("async def", def.name(), def.signature())
        } else {
            continue;
        };
        open.retain(|&end| end > child.span().start);
        text += &format!("{}{line}\n", "    ".repeat(open.len()));
        open.push(child.span().end);
    }
    text
}

/// The parameters as they are written, without their annotations and defaults: `a`, `/`, `*b`, `**c`.
#[must_use]
pub fn parameters(signature: ast::Signature<'_>) -> Vec<String> {
    let mut all = Vec::new();
    for parameter in signature.parameter() {
        all.push((parameter.span().start, name(parameter.name()).to_string()));
    }
    if let Some(slash) = signature.slash() {
        all.push((slash.span().start, "/".to_string()));
    }
    if let Some(star) = signature.star() {
        let rest = signature.star_parameter().map_or("", |rest| name(rest.name()));
        all.push((star.span().start, format!("*{rest}")));
    }
    if let Some(keywords) = signature.keywords() {
        all.push((keywords.span().start, format!("**{}", name(keywords.name()))));
    }
    all.sort_by_key(|&(start, _)| start);
    all.into_iter().map(|(_, text)| text).collect()
}

fn name(identifier: ast::Identifier<'_>) -> &str {
    if identifier.is_missing() { "?" } else { identifier.text() }
}
