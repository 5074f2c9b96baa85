//! The choices that search, as `INFO` lists them.

use super::Explainer;
use crate::analysed::Analysed;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::grammar::RuleId;
use crate::syntax::ast::Source;
use crate::token_set::TokenId;
use crate::util::collect::IntoVec;
use crate::util::map::Set;
use crate::util::sort::Sort;

/// A choice that searches, in the words of the rules as written.
pub(crate) struct Search {
    /// The choice's rule and line, and then a line for each rival.
    pub(crate) heading: String,
    /// The shortest tokens that lead to the choice.
    pub(crate) before: String,
    /// The productions that are open there, outermost first, each with the index of its next symbol.
    pub(crate) route: Vec<(RuleId, usize, usize)>,
    pub(crate) rule: RuleId,
    pub(crate) token: TokenId,
}

/// The choices that search. Each is listed once, however many copies transforms and parameters have made.
pub(crate) fn searches(source: &Source, analysed: &Analysed) -> Vec<Search> {
    if analysed.choices.searched.is_empty() {
        return Vec::new();
    }
    let explainer = Explainer::new(source, analysed);
    let mut seen = Set::default();
    let mut conflicts =
        analysed.choices.searched.iter().map(|searched| &searched.conflict).into_vec();
    conflicts.retain(|conflict| seen.insert(explainer.identity(conflict)));
    conflicts.order_by(|conflict| analysed.running.declaration(conflict.rule));
    conflicts.into_iter().map(|conflict| explainer.listed(conflict)).into_vec()
}

impl Explainer<'_> {
    fn listed(&self, conflict: &Conflict) -> Search {
        let name = &self.declaration(conflict.rule).name;
        let example = self.example(conflict);
        let line = name.place.line_in(" (", ")");
        let mut heading = format!("{}{line}, on {}", name.shown, self.tokens(&conflict.tokens));
        for row in self.rival_rows(conflict) {
            heading += &format!("\n  {}{}", row.text, row.place.line_in("    (", ")"));
        }
        if let ConflictKind::FirstFollow(_) = conflict.kind {
            heading += "\n  or what can come after that";
        }
        let route = example.route.iter().map(|it| (it.rule, it.production, it.position + 1));
        Search {
            heading,
            before: self.shortest_text(&self.before_route(&example.route)),
            route: route.into_vec(),
            rule: conflict.rule,
            token: example.token,
        }
    }
}
