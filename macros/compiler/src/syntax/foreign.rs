//! Errors for syntax of Rust, of regexes and of other tools that means nothing in a grammar.

use proc_macro2::{Delimiter, TokenTree};

use super::ast::Item;
use super::cursor::{Cursor, Parsed, flatten, macro_call, path, unspaced_macro_call};
use super::print::joined;
use super::{Parser, attributes, sees_definition, visibility};
use crate::diagnostic::Diagnostic;

const SHARING: &str = "to share rules, put `grammar!` inside a `macro_rules!` macro that adds \
                       them; see \"Sharing rules\" in the manual's page on the grammar language";

/// The words that start a Rust item.
const RUST_ITEMS: [&str; 10] =
    ["const", "enum", "fn", "impl", "let", "mod", "static", "struct", "trait", "type"];
/// The words that start an import, in Rust or in other parser generators.
const IMPORTS: [&str; 3] = ["use", "import", "include"];

impl Parser<'_> {
    /// Reports and skips a macro call or a Rust item that stands in place of a declaration. False if none
    /// does.
    pub(super) fn skip_foreign_item(&mut self, cursor: &mut Cursor<'_>) -> bool {
        let mut ahead = *cursor;
        attributes::read_raw(&mut ahead, "#");
        visibility(&mut ahead);
        let start = ahead;
        if let Some(error) = macro_call(&mut ahead) {
            self.report.add(error.help(SHARING));
            self.source.is_partial = true;
        } else {
            let Some(word) = ahead.ident().map(|word| word.to_string()) else { return false };
            let is_macro = word == "macro_rules" && ahead.eat("!");
            let is_import = IMPORTS.contains(&word.as_str());
            // Any of these words may also name a rule.
            let is_named = match ahead.peek() {
                Some(TokenTree::Ident(_)) => true,
                Some(TokenTree::Literal(_)) => is_import,
                _ => word == "use" && ahead.sees("::") && !sees_definition(ahead),
            };
            if !is_named || !(is_macro || is_import || RUST_ITEMS.contains(&word.as_str())) {
                return false;
            }
            let message = format!("`{word}` cannot stand inside a grammar");
            let error = Diagnostic::error(start.span(), message);
            let outside = "move it out of `grammar!`; actions see all that is in scope there";
            self.report.add(match word.as_str() {
                "use" => error.help(outside).note(format!("it cannot import rules; {SHARING}")),
                _ if is_import => error.help(SHARING),
                _ => error.help(outside),
            });
            self.source.is_partial |= is_import;
            let has_body = !is_import && !["const", "let", "static"].contains(&word.as_str());
            ahead.until(|mut at| at.sees(";") || has_body && at.group(Delimiter::Brace).is_some());
            ahead.group(Delimiter::Brace);
        }
        ahead.eat(";");
        *cursor = ahead;
        true
    }
}

/// Fails if a macro call or a path stands where an item should be.
pub(super) fn reject_macro_or_path(start: Cursor<'_>) -> Parsed<()> {
    if let Some(error) = unspaced_macro_call(start) {
        let help = "write the items out, or make them a rule with parameters";
        return Err(error.help(help).note(SHARING));
    }
    let mut cursor = start;
    match path(&mut cursor) {
        Some(path) if cursor.since(start).len() > 1 => {
            let message = format!(
                "`{path}` is a path, but a rule can only use the rules and tokens of its own grammar"
            );
            Err(Diagnostic::error(cursor.place_since(start), message).help(SHARING))
        }
        _ => Ok(()),
    }
}

/// Fails if `item` is followed by a regex's count: `{4}`, `{2,3}`, `{2,}` or `{,3}`.
pub(super) fn reject_count(mut cursor: Cursor<'_>, item: &Item) -> Parsed<()> {
    /// The help spells the repetition out only up to this many copies.
    const MAX_COPIES: usize = 6;

    let item_end = cursor.previous_span().end();
    let Some(group) = cursor.group(Delimiter::Brace) else { return Ok(()) };
    let tokens = flatten(group.stream());
    let text = joined(&tokens, "").replace("..=", ",");
    let (min, max) = text.split_once(',').unwrap_or((&text, &text));
    let bound = |text: &str| (!text.is_empty()).then(|| text.parse::<usize>()).transpose();
    let (Ok(min), Ok(max)) = (bound(min), bound(max)) else { return Ok(()) };
    // `"one" { 1 }` at the end is an action that lacks its arrow.
    let is_last = cursor.is_done() || cursor.sees(";") || cursor.sees("|");
    let is_action = is_last && tokens.len() == 1 && item_end != group.span_open().start();
    if is_action || (min.is_none() && max.is_none()) {
        return Ok(());
    }
    let min = min.unwrap_or(0);
    let item = Item::new(item.kind.clone(), item.place);
    let suffix = if min == 0 { "*" } else { "+" };
    let check = format!("`{item}{suffix}` and check the count in a `=>?` action");
    let help = if (min.max(1)..=MAX_COPIES).contains(&max.unwrap_or(min)) {
        // Nested, since `x? x?` would be a conflict.
        let nest = |inner: String, _| {
            if inner.is_empty() { format!("{item}?") } else { format!("({item} {inner})?") }
        };
        let rest = max.map_or(format!("{item}*"), |max| (min..max).fold(String::new(), nest));
        let copies = format!("{item} ").repeat(min) + &rest;
        format!("write `{}`, or write {check}", copies.trim_end())
    } else {
        format!("write {check}")
    };
    Err(Diagnostic::error(group.span(), "a rule cannot count repetitions").help(help))
}
