//! Putting what recovery did into words.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::fix::Cause;
use crate::derivation::{Edit, EditKind};
use crate::error::Assumption;
use crate::error::message::{Describer, counted, without_article};
use crate::token::{INVALID, Lexeme};

/// More edits than this are counted instead of listed.
const MAX_LISTED: usize = 6;

/// What the `edits` for an error have assumed about the input. `lexeme` gives a lexeme by its index.
pub(super) fn describe(
    describer: Describer<'_>,
    lexeme: &dyn Fn(usize) -> Lexeme,
    Cause { at_fault, at, .. }: Cause,
    edits: &[Edit],
) -> Option<Assumption> {
    let changes_input = |edit: &Edit| {
        matches!(edit.kind, EditKind::Skip | EditKind::Invent(_) | EditKind::Reindent)
    };
    let edits: Vec<Edit> = edits.iter().copied().filter(changes_input).collect();
    let first = edits.first()?;
    let span = lexeme(first.lexeme).span();
    if first.kind == EditKind::Reindent {
        let is_here = first.lexeme <= at && (at_fault.start..=at_fault.end).contains(&span.start);
        return Some(Assumption::new("wrong indentation".into(), (!is_here).then_some(span)));
    }
    // Whatever stands in for text that is no token, the reader has nothing to learn from it.
    if at_fault.token == INVALID && first.lexeme == at {
        return None;
    }
    let parts =
        if edits.len() > MAX_LISTED { count(&edits) } else { list(describer, lexeme, &edits) };
    Some(Assumption::new(parts.join(", "), (first.lexeme != at).then_some(span)))
}

fn count(edits: &[Edit]) -> Vec<String> {
    let skipped = edits.iter().filter(|edit| edit.kind == EditKind::Skip).count();
    let missing = edits.len() - skipped;
    let mut counts = Vec::from([(skipped, "extra token"), (missing, "missing token")]);
    counts.retain(|&(count, _)| count > 0);
    counts.into_iter().map(|(count, noun)| counted(count, noun)).collect()
}

fn list(
    describer: Describer<'_>,
    lexeme: &dyn Fn(usize) -> Lexeme,
    mut rest: &[Edit],
) -> Vec<String> {
    let mut parts = Vec::new();
    while let [edit, later @ ..] = rest {
        rest = later;
        let found = describer.quoted(lexeme(edit.lexeme));
        parts.push(match (edit.kind, later.first()) {
            (EditKind::Invent(token), _) => {
                format!("missing {}", without_article(&describer.invented(token)))
            }
            (_, Some(&Edit { kind: EditKind::Invent(token), lexeme: next }))
                if next == edit.lexeme + 1 =>
            {
                rest = &later[1..];
                let twins = describer.textbook.twins;
                if twins.exist() && twins.plain(token) == twins.plain(lexeme(edit.lexeme).token) {
                    format!("other spacing before {found}")
                } else {
                    format!("{} instead of {found}", describer.invented(token))
                }
            }
            _ => {
                let is_skip =
                    |next: &&Edit| next.kind == EditKind::Skip && describer.text.is_some();
                let more = later.iter().take_while(is_skip).count();
                rest = &later[more..];
                let end = lexeme(edit.lexeme + more).end;
                format!("extra {}", describer.quoted(Lexeme { end, ..lexeme(edit.lexeme) }))
            }
        });
    }
    parts
}
