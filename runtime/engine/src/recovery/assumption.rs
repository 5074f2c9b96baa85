//! Putting what recovery did into words.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::derivation::{Edit, EditKind};
use crate::error::Error;
use crate::error::message::{Describer, counted, without_article};
use crate::token::{INVALID, Lexeme};

/// More edits than this are counted instead of listed.
const MOST_LISTED: usize = 6;

/// Says in `error`, which is about the lexeme `found` at index `at`, what `edits` assumed.
pub(super) fn explain(
    describer: Describer<'_>,
    lexeme: &dyn Fn(usize) -> Lexeme,
    (at, found): (usize, Lexeme),
    edits: &[Edit],
    error: &mut Error,
) {
    let changes_input = |edit: &&Edit| {
        matches!(edit.kind, EditKind::Skip | EditKind::Invent(_) | EditKind::Reindent)
    };
    let edits: Vec<&Edit> = edits.iter().filter(changes_input).collect();
    if let Some(edit) = edits.first().filter(|edit| edit.kind == EditKind::Reindent) {
        let line = lexeme(edit.lexeme);
        let is_here = edit.lexeme <= at && (found.start..=found.end).contains(&line.start);
        return error.set_assumed("wrong indentation".into(), (!is_here).then(|| line.span()));
    }
    // Whatever stands in for text that is no token, the reader has nothing to learn from it.
    if edits.is_empty() || (found.token == INVALID && edits[0].lexeme == at) {
        return;
    }
    let mut parts: Vec<String> = Vec::new();
    let mut rest = &edits[..];
    if edits.len() > MOST_LISTED {
        let skipped = edits.iter().filter(|edit| matches!(edit.kind, EditKind::Skip)).count();
        parts.extend((skipped > 0).then(|| counted(skipped, "extra token")));
        let missing = edits.len() - skipped;
        parts.extend((missing > 0).then(|| counted(missing, "missing token")));
        rest = &[];
    }
    while let [edit, later @ ..] = rest {
        rest = later;
        let found = describer.quoted(lexeme(edit.lexeme));
        parts.push(match (edit.kind, later.first()) {
            (EditKind::Invent(token), _) => {
                format!("missing {}", without_article(&describer.invented(token)))
            }
            (_, Some(&&Edit { kind: EditKind::Invent(token), lexeme: next, .. }))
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
                    |next: &&&Edit| matches!(next.kind, EditKind::Skip) && describer.text.is_some();
                let more = later.iter().take_while(is_skip).count();
                rest = &later[more..];
                let end = lexeme(edit.lexeme + more).end;
                format!("extra {}", describer.quoted(Lexeme { end, ..lexeme(edit.lexeme) }))
            }
        });
    }
    let elsewhere = (edits[0].lexeme != at).then(|| lexeme(edits[0].lexeme).span());
    error.set_assumed(parts.join(", "), elsewhere);
}
