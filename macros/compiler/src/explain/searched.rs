//! The choices that search, as `INFO` lists them.

use super::Explainer;
use super::rows::{self, Row};
use crate::analysed::Analysed;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::grammar::RuleId;
use crate::syntax::ast::Source;
use crate::token_set::TokenId;
use crate::util::lean::Lean;
use crate::util::map::Set;
use crate::util::sort::Sort;

/// A choice that searches, in the words of the rules as written.
pub(crate) struct Search {
    /// Its rule and line, and then a line for each rival.
    pub(crate) heading: String,
    /// The shortest tokens that lead to it.
    pub(crate) before: String,
    /// The productions that are open there, outermost first, each with the index of its next symbol.
    pub(crate) route: Vec<(RuleId, usize, usize)>,
    pub(crate) rule: RuleId,
    pub(crate) token: TokenId,
}

/// One for all the copies that transforms and parameters have made of a choice.
pub(crate) fn searches(source: &Source, analysed: &Analysed) -> Vec<Search> {
    if analysed.choices.searched.is_empty() {
        return Vec::new();
    }
    let (explainer, mut seen) = (Explainer::new(source, analysed), Set::default());
    let mut conflicts = analysed.choices.searched.iter().map(|searched| &searched.0).into_vec();
    conflicts.retain(|conflict| seen.insert(explainer.identity(conflict)));
    conflicts.order_by(|conflict| analysed.running.declaration(conflict.rule));
    conflicts.into_iter().map(|conflict| explainer.listed(conflict)).into_vec()
}

impl Explainer<'_> {
    fn listed(&self, conflict: &Conflict) -> Search {
        let (name, example) = (&self.declaration(conflict.rule).name, self.example(conflict));
        let mut heading = format!(
            "{}{}, on {}",
            name.shown,
            name.place.line_in(" (", ")"),
            self.tokens(&conflict.tokens)
        );
        for row in self.rival_rows(conflict) {
            heading += &format!("\n  {}{}", row.text, row.place.line_in("    (", ")"));
        }
        if let ConflictKind::FirstFollow(_) = conflict.kind {
            heading += "\n  or what can come after that";
        }
        Search {
            heading,
            before: self.shortest_text(&self.before(&example)),
            route: example
                .route
                .iter()
                .map(|site| (site.rule, site.production, site.position + 1))
                .into_vec(),
            rule: conflict.rule,
            token: example.token,
        }
    }

    pub(super) fn rival_rows(&self, conflict: &Conflict) -> Vec<Row> {
        let mut rows = Vec::new();
        for &site in self.rivals(conflict).flat_map(|production| &production.sites) {
            rows::add(&mut rows, self.row(site, ""));
        }
        rows
    }
}
