//! Listing the productions that take part in an error, and marking each in the source.

use super::Explainer;
use crate::catalog::SiteId;
use crate::diagnostic::{Diagnostic, Place};

/// More rows than this are counted instead of listed, though all are still marked.
const MOST_ROWS: usize = 8;
const LONGEST_TEXT: usize = 120;
/// A longer row pushes its own remark along instead of everyone's.
const WIDEST_COLUMN: usize = 72;

pub(super) struct Row {
    pub(super) text: String,
    pub(super) place: Place,
    /// Its part in the error.
    pub(super) remark: String,
    /// Source order, since spans from `macro_rules!` need not give one.
    pub(super) order: (usize, usize, usize),
}

impl Explainer<'_> {
    /// The whole alternative that a site is in.
    pub(super) fn alternative_row(&self, site: SiteId, remark: impl Into<String>) -> Row {
        let site = &self.analysed.catalog.sites[site];
        let rule = &self.source.rules[site.declaration];
        let alternative = &rule.alternatives[site.alternative];
        let text = cut(format!("{} ::= {alternative}", rule.head()));
        Row {
            text,
            place: alternative.place,
            remark: remark.into(),
            order: (site.declaration, site.alternative, 0),
        }
    }

    /// The site itself, which may be a part of an alternative.
    pub(super) fn row(&self, id: SiteId, remark: impl Into<String>) -> Row {
        let whole = self.alternative_row(id, remark);
        match &self.analysed.catalog.sites[id].part {
            Some((text, place)) => {
                let text = format!("{}  in  {}", cut(text.to_string()), whole.text);
                Row { text, place: *place, order: (whole.order.0, whole.order.1, id.0), ..whole }
            }
            None => whole,
        }
    }
}

/// Adds a row, or only its remark if the same place has one already.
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
    let width = rows
        .iter()
        .take(MOST_ROWS)
        .map(|row| row.text.chars().count())
        .max()
        .unwrap_or(0)
        .min(WIDEST_COLUMN);
    for row in rows.iter().take(MOST_ROWS) {
        error = error.line(
            format!("  {:width$}    {}{}", row.text, row.place.line_in("(", ") "), row.remark)
                .trim_end(),
        );
    }
    if rows.len() > MOST_ROWS {
        error = error.line(format!("  and {} more", rows.len() - MOST_ROWS));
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
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((at, _)) => format!("{}…", &text[..at]),
        None => text,
    }
}
