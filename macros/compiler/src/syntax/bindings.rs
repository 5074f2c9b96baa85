//! Reading `name:`, `mut name:` and `(a, (b, _)):` before an item.

use proc_macro2::{Delimiter, Group, Ident};

use super::ast::Binding;
use super::cursor::{Cursor, Parsed, flatten};
use super::rust;
use crate::diagnostic::Diagnostic;
use crate::limits;

/// Reads a binding and its colon, if the cursor is at one.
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
    let pattern = ahead.since(*cursor).iter().cloned().collect();
    let mut names = Vec::new();
    read_pattern(cursor, 0, &mut names)?;
    cursor.eat(":");
    Ok(Some(Binding { pattern, names }))
}

/// Whether the next token is the colon of a binding.
pub(super) fn sees_colon(cursor: Cursor<'_>) -> bool {
    cursor.sees(":") && !cursor.sees("::") && !cursor.sees(":=")
}

/// Reads one pattern, and adds the names that it binds to `names`.
fn read_pattern(cursor: &mut Cursor<'_>, depth: usize, names: &mut Vec<Ident>) -> Parsed<()> {
    if let Some(group) = cursor.group(Delimiter::Parenthesis) {
        return read_tuple(group, depth + 1, names);
    }
    let mut ahead = *cursor;
    if ahead.eat_word("mut") && { ahead }.ident().is_some_and(|name| name != "_") {
        *cursor = ahead;
    }
    let unnamed = cursor.expected("a name, `_` or a tuple");
    let name = rust::identifier(cursor.ident().ok_or(unnamed)?)?;
    if name != "_" {
        names.push(name);
    }
    Ok(())
}

fn read_tuple(group: &Group, depth: usize, names: &mut Vec<Ident>) -> Parsed<()> {
    if depth > limits::NESTING {
        let excess = format!("tuples nest more than {} deep here", limits::NESTING);
        return Err(Diagnostic::over_limit(group.span(), excess));
    }
    let tokens = flatten(group.stream());
    let mut inside = Cursor::new(&tokens, group.span());
    while !inside.is_done() {
        if !inside.eat("..") {
            read_pattern(&mut inside, depth, names)?;
        }
        if !inside.eat(",") && !inside.is_done() {
            let note = "a binding is a name, `_`, or a tuple of them";
            return Err(inside.expected("`,`").note(note));
        }
    }
    Ok(())
}
