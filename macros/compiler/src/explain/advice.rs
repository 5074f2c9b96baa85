//! What to do about a conflict: the rewrite and the attributes that cure it, or why none does.

use super::Explainer;
use super::cures::mark;
use super::example::Example;
use super::familiar::Familiar;
use super::rewrite::Rewrite;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::diagnostic::Diagnostic;
use crate::grammar::{RuleKind, Symbol};
use crate::limits;
use crate::syntax::ast::RuleDecl;
use crate::util::words;

pub(super) const NO_BUDGET: &str = "foresee checks each cure before it offers it, and has stopped \
                                    for now; mend the errors above to get one here";

impl Explainer<'_> {
    pub(super) fn advise(
        &mut self,
        mut error: Diagnostic,
        conflict: &Conflict,
        example: &Example,
        familiar: Option<&Familiar>,
        is_ambiguous: bool,
    ) -> Diagnostic {
        if !self.cures.can_afford() {
            return error.note(NO_BUDGET);
        }
        let running = &self.checked.running;
        let target = self.cures.of_conflict(conflict);
        // A token that follows the choice is only in sight where it is written.
        let site = example
            .culprit
            .filter(|_| conflict.kind != ConflictKind::BothEmpty)
            .map_or(conflict.rule, |culprit| example.route[culprit].rule);
        let factored = running.declaration(site);
        let (mut rewrite, mut factoring, mut lookahead) = (None, None, None);
        if !is_ambiguous {
            rewrite = self.cures.rewrite(running.rules[site].owner, &target);
            factoring = self.factoring_cure(conflict, factored);
            lookahead = self.lookahead_cure(conflict);
        }
        if rewrite.is_none() && factoring.is_none() && familiar.is_none() {
            error = error.note(self.why_no_rewrite(conflict, factored, is_ambiguous));
        }
        let owner = running.rules[site].owner;
        if let Some(&(_, action)) = self.checked.blockers.iter().find(|blocker| blocker.0 == owner)
        {
            let action = &self.checked.model.reductions[action];
            let name = action.node.map_or("", |rule| self.owner(rule));
            error = error.note(format!(
                "factoring stops at the action of `{name}` (line {}), which must run before the \
                 actions of what the alternatives share",
                action.place.line()
            ));
        }
        let mut helps: Vec<String> = factoring.into_iter().chain(lookahead).collect();
        if rewrite.is_none() && helps.is_empty() {
            helps.extend(self.greedy_cure(conflict, example, familiar));
        }
        helps.extend(familiar.map(Familiar::help));
        if rewrite.is_none() && helps.is_empty() {
            helps.push(String::from(if is_ambiguous {
                "decide which parse you mean and remove the other, or add a token that tells them \
                 apart"
            } else {
                "add a token that tells the two ways apart early, or accept both with one rule and \
                 tell them apart in its action"
            }));
        }
        offer(error, rewrite.as_ref(), &helps)
    }

    fn why_no_rewrite(
        &self,
        conflict: &Conflict,
        factored: usize,
        is_ambiguous: bool,
    ) -> &'static str {
        let running = &self.checked.running;
        let is_beside = |other: &Conflict| {
            !std::ptr::eq(other, conflict) && running.declaration(other.rule) == factored
        };
        if is_ambiguous {
            "no rewrite helps, and no lookahead: nothing can choose between two parses of one input"
        } else if self.checked.choices.conflicts.iter().any(is_beside) {
            "no rewrite helps yet: the rule has another conflict, which may be what stands in the \
             way"
        } else if self.source.factors(factored) {
            "no rewrite helps: factoring either never ends here, or would have to run actions out \
             of order"
        } else {
            "no rewrite helps: left factoring does not remove this conflict"
        }
    }

    fn factoring_cure(&mut self, conflict: &Conflict, declaration: usize) -> Option<String> {
        let target = self.cures.of_conflict(conflict);
        self.cures
            .edit(&[declaration], &target, |rule| rule.attributes.left_factor = Some(mark()))?;
        let name = &self.source.rules[declaration].name.shown;
        Some(format!(
            "mark `{name}` with #[left_factor] to keep the rule and its actions as they are"
        ))
    }

    fn lookahead_cure(&mut self, conflict: &Conflict) -> Option<String> {
        let (own, target) =
            (self.checked.running.declaration(conflict.rule), self.cures.of_conflict(conflict));
        let look =
            |rule: &mut RuleDecl| rule.attributes.lookahead = Some((limits::LOOKAHEAD, mark()));
        let tokens = *self.cures.edit(&[own], &target, look)?.lookahead.get(&own)?;
        let name = &self.source.rules[own].name.shown;
        Some(format!(
            "mark `{name}` with #[lookahead({tokens})]: {tokens} tokens of lookahead would decide"
        ))
    }

    fn greedy_cure(
        &mut self,
        conflict: &Conflict,
        example: &Example,
        familiar: Option<&Familiar>,
    ) -> Option<String> {
        let running = &self.checked.running;
        let (rule, own) = (&running.rules[conflict.rule], running.declaration(conflict.rule));
        let (name, target) = (&self.source.rules[own].name.shown, self.cures.of_conflict(conflict));
        let token = self.symbol(Symbol::Token(example.token));
        let greedy = |rule: &mut RuleDecl| rule.attributes.greedy = Some(mark());
        match (conflict.kind, rule.kind, familiar) {
            (ConflictKind::FirstFirst, _, Some(Familiar::Dangling(token))) => {
                self.cures.edit(&[own], &target, |rule| {
                    greedy(rule);
                    rule.attributes.left_factor = Some(mark());
                })?;
                Some(format!(
                    "mark `{name}` with #[left_factor] and #[greedy], so that the nearest one \
                     takes {token}"
                ))
            }
            (ConflictKind::FirstFirst, ..) if !self.source.softs.is_empty() => {
                self.cures.edit(&[own], &target, greedy)?;
                Some(format!(
                    "mark `{name}` with #[greedy], so that {token} is always the keyword here"
                ))
            }
            (ConflictKind::FirstFollow(_), RuleKind::Form | RuleKind::Group, _) => {
                let site =
                    *self.rivals(conflict).flat_map(|production| &production.sites).next()?;
                let site = &self.checked.model.sites[site];
                let text =
                    if rule.kind == RuleKind::Group { &rule.text } else { &site.part.as_ref()?.0 };
                self.cures.edit_form(own, &target, |rule| {
                    for item in &mut rule.alternatives[site.alternative].items {
                        item.edit(&mut |item| {
                            item.greedy = item.greedy.or((item.to_string() == **text).then(mark))
                        });
                    }
                })?;
                Some(format!("write `#[greedy] {text}`, so that it always takes {token}"))
            }
            (ConflictKind::FirstFollow(_), ..) => {
                self.cures.edit(&[own], &target, greedy)?;
                Some(format!("mark `{name}` with #[greedy], so that it always takes {token}"))
            }
            _ => None,
        }
    }
}

/// Adds the rewrite, and then the other cures.
pub(super) fn offer(
    mut error: Diagnostic,
    rewrite: Option<&Rewrite>,
    helps: &[String],
) -> Diagnostic {
    if let Some(rewrite) = rewrite {
        error = rewrite
            .shown()
            .fold(error.line("rewrite:"), |error, line| error.line(format!("  {line}")));
        if !rewrite.needless.is_empty() {
            error = error
                .note(format!("after that, nothing uses {}", words::list(&rewrite.needless, "or")));
        }
        if rewrite.drops_values {
            error = error.note("the rewrite leaves out types and actions");
        }
    }
    for (index, help) in helps.iter().enumerate() {
        error = error.help(if index > 0 || rewrite.is_some() {
            format!("or {help}")
        } else {
            help.clone()
        });
    }
    error
}
