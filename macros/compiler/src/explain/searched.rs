//! The warning for a search that may find several parses.

use super::Explainer;
use super::rows;
use crate::diagnostic::{Diagnostic, Report};
use crate::syntax::ast::Warning;
use crate::util::map::Set;

impl Explainer<'_> {
    pub(super) fn warn_ambiguous(&mut self, report: &mut Report) {
        let mut seen = Set::default();
        for (conflict, is_ranked) in &self.analysed.choices.searched {
            let rule = self.declaration(conflict.rule);
            if *is_ranked
                || self.source.allows(&rule.attributes, Warning::Ambiguous)
                || seen.contains(&self.identity(conflict))
            {
                continue;
            }
            let Some(ambiguity) = self.ambiguity(conflict, &self.example(conflict)) else {
                continue;
            };
            seen.insert(self.identity(conflict));
            let mut rows = Vec::new();
            let sites = self.rivals(conflict).flat_map(|production| &production.sites);
            for &site in sites {
                rows::add(&mut rows, self.row(site, ""));
            }
            let place =
                rows.iter().max_by_key(|row| row.order).map_or(rule.name.place, |row| row.place);
            let warning = Diagnostic::warning(
                place,
                format!("`{}` is ambiguous: {ambiguity}", rule.name.shown),
            );
            let note = "the first of the two is taken: the earlier alternative wins, and an option \
                        or repetition is taken";
            report.add(
                warning
                    .note(note)
                    .help("if you mean that, say so with `#[allow(ambiguous)]`")
                    .help("if you mean a later alternative, write it first"),
            );
        }
    }
}
