//! Listing the productions that take part in an error, and marking each in the source.

use super::Explainer;
use crate::analysis::choices::Conflict;
use crate::catalog::{Site, SiteId};
use crate::diagnostic::{Diagnostic, Place};

/// More rows than this are counted instead of listed, though all are still marked.
const MAX_ROWS: usize = 8;
const MAX_TEXT_LENGTH: usize = 120;
/// Remarks are aligned up to this column. A longer row moves only its own remark.
const MAX_COLUMN: usize = 72;

pub(super) struct Row {
    pub(super) text: String,
    pub(super) place: Place,
    /// What the production contributes to the error, such as "can be empty".
    pub(super) remark: String,
    pub(super) order: Order,
}

/// A row's position in the grammar, since spans from `macro_rules!` need not be in source order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Order {
    declaration: usize,
    alternative: usize,
    /// The site, or the first of all sites for a whole alternative.
    part: SiteId,
}

impl Explainer<'_> {
    /// The whole alternative that a site is in.
    pub(super) fn alternative_row(&self, site: SiteId, remark: impl Into<String>) -> Row {
        let site = &self.analysed.catalog.sites[site];
        let rule = &self.source.rules[site.declaration];
        let alternative = &rule.alternatives[site.alternative];
        let text = cut(format!("{} ::= {alternative}", rule.head()));
        let Site { declaration, alternative: index, .. } = *site;
        let order = Order { declaration, alternative: index, part: SiteId(0) };
        Row { text, place: alternative.place, remark: remark.into(), order }
    }

    /// The site itself, which may be a part of an alternative.
    pub(super) fn row(&self, id: SiteId, remark: impl Into<String>) -> Row {
        let whole = self.alternative_row(id, remark);
        match &self.analysed.catalog.sites[id].part {
            Some((text, place)) => {
                let text = format!("{}  in  {}", cut(text.to_string()), whole.text);
                Row { text, place: *place, order: Order { part: id, ..whole.order }, ..whole }
            }
            None => whole,
        }
    }

    /// A row without a remark for each rival.
    pub(super) fn rival_rows(&self, conflict: &Conflict) -> Vec<Row> {
        let mut rows = Vec::new();
        for site in self.rival_sites(conflict) {
            add(&mut rows, self.row(site, ""));
        }
        rows
    }
}

/// Adds a row. If its place has a row already, only the remark is added to that row.
pub(super) fn add(rows: &mut Vec<Row>, row: Row) {
    match rows.iter_mut().find(|other| other.order == row.order) {
        Some(other) if other.remark.contains(&row.remark) => {}
        Some(other) if other.remark.is_empty() => other.remark = row.remark,
        Some(other) => other.remark = format!("{}, and {}", other.remark, row.remark),
        None => rows.push(row),
    }
}

/// An error on the last of the first `rivals` rows, with a one-line error on each other row.
/// `heading` is the kind and the rule, and `fallback` is the place if there is no row.
pub(super) fn error(
    heading: &str,
    reason: &str,
    rows: &[Row],
    rivals: usize,
    fallback: Place,
) -> Diagnostic {
    let main = rows.iter().take(rivals.max(1)).max_by_key(|row| row.order);
    let place = main.map_or(fallback, |row| row.place);
    let mut error = Diagnostic::error(place, format!("{heading}: {reason}"));
    let listed = &rows[..rows.len().min(MAX_ROWS)];
    let widest = listed.iter().map(|row| row.text.chars().count()).max().unwrap_or(0);
    let width = widest.min(MAX_COLUMN);
    for Row { text, place, remark, .. } in listed {
        let line = format!("  {text:width$}    {}{remark}", place.line_in("(", ") "));
        error = error.line(line.trim_end());
    }
    if rows.len() > MAX_ROWS {
        error = error.line(format!("  and {} more", rows.len() - MAX_ROWS));
    }
    for row in rows.iter().filter(|row| Some(row.order) != main.map(|main| main.order)) {
        let remark =
            if row.remark.is_empty() { "alternative starts the same way" } else { &row.remark };
        error = error.rival(
            row.place,
            format!("this {remark} (see the {heading}{})", place.line_in(", ", "")),
        );
    }
    error
}

fn cut(text: String) -> String {
    match text.char_indices().nth(MAX_TEXT_LENGTH) {
        Some((at, _)) => format!("{}…", &text[..at]),
        None => text,
    }
}
