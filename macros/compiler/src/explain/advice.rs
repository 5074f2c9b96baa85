//! The advice for one conflict. The cures that keep the language come first, the cheapest at the top. A cure
//! that loses input comes last.

use super::Explainer;
use super::cures::{edited, mark};
use super::example::Example;
use super::greedy::GreedyCure;
use super::known::KnownConflict;
use super::options::add_option;
use super::parses::Ambiguity;
use super::rewrite::Rewrite;
use super::samples::Effect;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::diagnostic::Diagnostic;
use crate::grammar::RuleId;
use crate::syntax::ast::RuleDecl;
use crate::util::collect::PushAll;
use crate::util::words;

/// What has been found out about a conflict.
#[derive(Default)]
struct Findings {
    ambiguity: Option<Ambiguity>,
    known: Option<KnownConflict>,
    rewrite: Option<Rewrite>,
    /// The cures by an attribute that keep the language.
    helps: Vec<String>,
    /// A `#[greedy]` that loses input.
    last_resort: Option<String>,
}

fn factor(rule: &mut RuleDecl) {
    rule.attributes.left_factor = Some(mark());
}

impl Explainer<'_> {
    pub(super) fn conflict(&mut self, conflict: &Conflict) -> Diagnostic {
        let example = self.example(conflict);
        let Findings { ambiguity, known, rewrite, mut helps, last_resort } =
            self.find_cures(conflict, &example);
        let mut error = self.describe(conflict, &example);
        error = match &ambiguity {
            Some(ambiguity) => error.note(format!("the grammar is ambiguous: {ambiguity}")),
            None => self.note_limits(error, conflict, self.scope(conflict, &example)),
        };
        if let Some(known) = &known {
            error = error.note(known.note());
        }
        if helps.is_empty() {
            let name = &self.declaration(conflict.rule).name.shown;
            let effect = if ambiguity.is_some() {
                "accept every input, with the first of its parses; #[allow(ambiguous)] says that \
                 you mean it"
            } else {
                "look as far ahead as it takes"
            };
            // Factoring stops sooner where it may search, and may leave the conflict in an inner rule.
            helps.push(if self.has_factored_through(conflict) {
                add_option("lookahead(*)", effect)
            } else {
                format!("mark `{name}` with #[lookahead(*)] to {effect}")
            });
        }
        match &known {
            Some(known @ KnownConflict::Duplicate) => helps.insert(0, known.help()),
            Some(known) => helps.push(known.help()),
            None => {}
        }
        helps.push_all(last_resort);
        self.offer(error, rewrite, &helps)
    }

    /// Whether factoring has inlined other written rules into the conflict's rule.
    fn has_factored_through(&self, conflict: &Conflict) -> bool {
        let own = self.analysed.running.declaration(conflict.rule);
        self.analysed
            .inlining_rules
            .iter()
            .any(|&rule| self.analysed.running.declaration(rule) == own)
    }

    /// The written rule to rewrite or factor. For a token that follows the choice, it is the rule in which
    /// that token is written.
    fn scope(&self, conflict: &Conflict, example: &Example) -> RuleId {
        let rule = match example.followed_use {
            Some(index) if conflict.kind != ConflictKind::BothEmpty => example.route[index].rule,
            _ => conflict.rule,
        };
        self.analysed.running.rules[rule].owner
    }

    fn find_cures(&mut self, conflict: &Conflict, example: &Example) -> Findings {
        let mut found =
            Findings { ambiguity: self.ambiguity(conflict, example), ..Findings::default() };
        found.known = self.known(conflict, example, found.ambiguity.is_some());
        let can_afford =
            self.cures.can_afford() || matches!(found.known, Some(KnownConflict::DanglingElse(_)));
        let scope = self.scope(conflict, example);
        let target = self.cures.of_conflict(conflict);
        let own = self.analysed.running.declaration(conflict.rule);
        let mut to_factor = vec![self.analysed.running.declaration(scope), own];
        to_factor.dedup();
        to_factor.retain(|&declaration| can_afford && !self.source.factors(declaration));
        if found.ambiguity.is_none() {
            if can_afford {
                found.rewrite = self.cures.rewrite(scope, &target);
            }
            let cures = |&&index: &&usize| self.cures.edit_cures(&[index], &target, factor);
            if let Some(&index) = to_factor.iter().find(cures) {
                let name = &self.source.rules[index].name.shown;
                found.helps.push(format!(
                    "mark `{name}` with #[left_factor] to keep the rule and its actions as they are"
                ));
            }
            if let Some(tokens) = self.cures.lookahead(conflict) {
                found.helps.push(self.lookahead_help(own, "", tokens));
            }
        }
        if found.helps.is_empty() && found.rewrite.is_none() && can_afford {
            if let Some(cure) = self.greedy_cure(conflict, example) {
                self.add_greedy(&mut found, cure);
            } else if conflict.kind == ConflictKind::FirstFirst && to_factor.contains(&own) {
                self.try_factor_and_more(&mut found, conflict);
            }
        }
        found
    }

    fn lookahead_help(&self, declaration: usize, before: &str, tokens: usize) -> String {
        let name = &self.source.rules[declaration].name.shown;
        format!(
            "mark `{name}` with {before}#[lookahead({tokens})]: {tokens} tokens of lookahead would \
             decide"
        )
    }

    /// Recommends a `#[greedy]` only if it settles a real ambiguity and is not known to lose input. If it
    /// loses input, it is the last resort.
    fn add_greedy(&mut self, found: &mut Findings, cure: GreedyCure) {
        let is_dangling = matches!(found.known, Some(KnownConflict::DanglingElse(_)));
        match cure.effect {
            Some(Effect::Unsure) if !is_dangling => {}
            Some(Effect::Keeps | Effect::Unsure) if found.ambiguity.is_some() => {
                found.helps.push(cure.help);
                self.adopted = cure.source;
            }
            Some(Effect::Loses(input)) => {
                found.last_resort = Some(format!("{}; it would then reject {input}", cure.help));
            }
            _ => {}
        }
    }

    /// Tries `#[left_factor]` together with an attribute for the conflict that it leaves.
    fn try_factor_and_more(&mut self, found: &mut Findings, conflict: &Conflict) {
        let own = self.analysed.running.declaration(conflict.rule);
        let target = self.cures.of_conflict(conflict);
        let source = edited(&self.adopted, &[own], factor);
        let factored = self.cures.try_out(&source).analysed;
        let mut inner = Explainer::new(&source, &factored);
        // Only what is left of this conflict counts. The rule's other conflicts have errors of their own.
        let sites = self.identity(conflict).sites;
        let remaining = factored.choices.conflicts.iter().find(|remaining| {
            factored.running.declaration(remaining.rule) == own
                && remaining.rule.0 >= self.analysed.running.rules.len()
                && inner.identity(remaining).sites.iter().all(|site| sites.contains(site))
        });
        let Some(remaining) = remaining else { return };
        let example = inner.example(remaining);
        if found.ambiguity.is_none() {
            found.ambiguity = inner.ambiguity(remaining, &example);
        }
        if found.ambiguity.is_none()
            && let Some(tokens) = inner.cures.lookahead(remaining)
        {
            found.helps.push(self.lookahead_help(own, "#[left_factor] and ", tokens));
            return;
        }
        let source = edited(&source, &[own], |rule| rule.attributes.greedy = Some(mark()));
        let outcome = self.cures.try_out(&source);
        if !self.cures.cures(&outcome, &target, false)
            || !outcome.removes(&inner.cures.of_conflict(remaining))
        {
            return;
        }
        let name = &self.source.rules[own].name.shown;
        let token = inner.token_name(example.token);
        let result = match (&found.known, remaining.kind) {
            (Some(KnownConflict::DanglingElse(_)), _) => format!("the nearest one takes {token}"),
            (_, ConflictKind::FirstFirst) => format!("{token} is always the keyword here"),
            _ => format!("it always takes {token}"),
        };
        let help = format!("mark `{name}` with #[left_factor] and #[greedy], so that {result}");
        let effect = inner.effect(&outcome.analysed, own);
        self.add_greedy(found, GreedyCure { help, effect, source });
    }

    /// Says why the attributes that the rule has were not enough.
    fn note_limits(&self, mut error: Diagnostic, conflict: &Conflict, scope: RuleId) -> Diagnostic {
        let own = self.analysed.running.rules[conflict.rule].lookahead.map(|it| it.0);
        if let Some(tokens) = own.max(self.source.options.lookahead.map(|it| it.0)) {
            error = error.note(if conflict.is_undecided {
                format!(
                    "{tokens} tokens of lookahead allow more combinations here than foresee will \
                     explore"
                )
            } else {
                format!("even {tokens} tokens of lookahead do not decide")
            });
        }
        if let Some(&(_, action)) = self.analysed.blockers.iter().find(|blocker| blocker.0 == scope)
        {
            let action = &self.analysed.catalog.reductions[action];
            let name = action.node.map_or("", |rule| self.owner(rule));
            error = error.note(format!(
                "factoring stops at the action of `{name}`{}, which must run before the \
                 actions of what the alternatives share",
                action.place.line_in(" (", ")")
            ));
        }
        error
    }

    /// Adds the cures. A rewrite goes first, but only if it is short and has not been printed yet.
    pub(super) fn offer(
        &mut self,
        mut error: Diagnostic,
        rewrite: Option<Rewrite>,
        helps: &[String],
    ) -> Diagnostic {
        let rewrite =
            rewrite.filter(|rewrite| rewrite.is_short() && self.printed.insert(rewrite.code()));
        if let Some(rewrite) = &rewrite {
            error = rewrite
                .shown()
                .fold(error.line("rewrite:"), |error, line| error.line(format!("  {line}")));
            if !rewrite.needless.is_empty() {
                let needless = words::list(&rewrite.needless, "or");
                error = error.note(format!("after that, nothing uses {needless}"));
            }
            if rewrite.drops_values {
                error = error.note("the rewrite leaves out types and actions");
            }
        }
        for (index, help) in helps.iter().enumerate() {
            let or = if index > 0 || rewrite.is_some() { "or " } else { "" };
            error = error.help(format!("{or}{help}"));
        }
        error
    }
}
