//! Reading `name:`, `mut name:` and `(a, (b, _)):` before an item.

use proc_macro2::{Delimiter, Group, Ident};

use super::ast::Binding;
use super::cursor::{Cursor, Parsed, flatten};
use super::rust;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::util::lean::PushAll;

pub(super) fn binding(cursor: &mut Cursor<'_>) -> Parsed<Option<Binding>> {
    let mut ahead = *cursor;
    let is_mutable = ahead.eat_word("mut") && !ahead.sees(":");
    if !is_mutable {
        ahead = *cursor;
    }
    let is_pattern =
        ahead.ident().is_some() || (!is_mutable && ahead.group(Delimiter::Parenthesis).is_some());
    if !is_pattern || !sees_colon(ahead) {
        return Ok(None);
    }
    let (pattern, mut names) = (ahead.since(*cursor).iter().cloned().collect(), Vec::new());
    read(cursor, 0, &mut names)?;
    cursor.eat(":");
    Ok(Some(Binding { pattern, names }))
}

/// Whether what lies before the cursor is bound.
pub(super) fn sees_colon(cursor: Cursor<'_>) -> bool {
    cursor.sees(":") && !cursor.sees("::") && !cursor.sees(":=")
}

fn read(cursor: &mut Cursor<'_>, depth: usize, names: &mut Vec<Ident>) -> Parsed<()> {
    if let Some(group) = cursor.group(Delimiter::Parenthesis) {
        return tuple(group, depth + 1, names);
    }
    let mut ahead = *cursor;
    if ahead.eat_word("mut") && { ahead }.ident().is_some_and(|name| name != "_") {
        *cursor = ahead;
    }
    let unnamed = cursor.expected("a name, `_` or a tuple");
    let name = rust::identifier(cursor.ident().ok_or(unnamed)?)?;
    names.push_all((name != "_").then_some(name));
    Ok(())
}

fn tuple(group: &Group, depth: usize, names: &mut Vec<Ident>) -> Parsed<()> {
    if depth > limits::NESTING {
        let message = format!(
            "tuples nest more than {} deep here, which is foresee's limit",
            limits::NESTING
        );
        return Err(Diagnostic::error(group.span(), message));
    }
    let tokens = flatten(group.stream());
    let mut inside = Cursor::new(&tokens, group.span());
    while !inside.is_done() {
        if !inside.eat("..") {
            read(&mut inside, depth, names)?;
        }
        if !inside.eat(",") && !inside.is_done() {
            return Err(inside
                .expected("`,`")
                .note("a binding is a name, `_`, or a tuple of them"));
        }
    }
    Ok(())
}
