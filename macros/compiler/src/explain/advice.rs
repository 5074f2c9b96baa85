//! What to do about one conflict. The cures that keep the language come first, the cheapest of them
//! first, and one that loses input comes last.

use super::Explainer;
use super::cures::{edited, mark};
use super::example::Example;
use super::familiar::Familiar;
use super::options::add_option;
use super::parses::Ambiguity;
use super::rewrite::Rewrite;
use super::samples::Effect;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::diagnostic::Diagnostic;
use crate::grammar::RuleId;
use crate::syntax::ast::RuleDecl;
use crate::util::lean::PushAll;
use crate::util::words;

/// What has been found out about a conflict.
#[derive(Default)]
struct Findings {
    ambiguity: Option<Ambiguity>,
    familiar: Option<Familiar>,
    rewrite: Option<Rewrite>,
    /// Attributes that keep the language.
    helps: Vec<String>,
    /// One that does not.
    last_resort: Option<String>,
}

fn factor(rule: &mut RuleDecl) {
    rule.attributes.left_factor = Some(mark());
}

impl Explainer<'_> {
    pub(super) fn conflict(&mut self, conflict: &Conflict) -> Diagnostic {
        let example = self.example(conflict);
        let Findings { ambiguity, familiar, rewrite, mut helps, last_resort } =
            self.find_cures(conflict, &example);
        let mut error = self.describe(conflict, &example);
        error = match &ambiguity {
            Some(ambiguity) => error.note(format!("the grammar is ambiguous: {ambiguity}")),
            None => self.note_limits(error, conflict, self.scope(conflict, &example)),
        };
        if let Some(familiar) = &familiar {
            error = error.note(familiar.note());
        }
        if helps.is_empty() {
            let name = &self.declaration(conflict.rule).name.shown;
            let effect = if ambiguity.is_some() {
                "accept every input, with the first of its parses; #[allow(ambiguous)] says that \
                 you mean it"
            } else {
                "look as far ahead as it takes"
            };
            // Beside a search, factoring stops sooner, and may leave the conflict in an inner rule.
            helps.push(if self.has_factored_through(conflict) {
                add_option("lookahead(*)", effect)
            } else {
                format!("mark `{name}` with #[lookahead(*)] to {effect}")
            });
        }
        match &familiar {
            Some(familiar @ Familiar::Duplicate) => helps.insert(0, familiar.help()),
            Some(familiar) => helps.push(familiar.help()),
            None => {}
        }
        helps.push_all(last_resort);
        self.offer(error, rewrite, &helps)
    }

    /// Whether factoring has put other rules in place in the rule of a conflict.
    fn has_factored_through(&self, conflict: &Conflict) -> bool {
        let own = self.analysed.running.declaration(conflict.rule);
        self.analysed.absorbers.iter().any(|&rule| self.analysed.running.declaration(rule) == own)
    }

    /// The written rule that has all of a conflict in sight. A token that follows the choice is
    /// only in sight where it is written.
    fn scope(&self, conflict: &Conflict, example: &Example) -> RuleId {
        let culprit = example.culprit.filter(|_| conflict.kind != ConflictKind::BothEmpty);
        let rule = culprit.map_or(conflict.rule, |culprit| example.route[culprit].rule);
        self.analysed.running.rules[rule].owner
    }

    fn find_cures(&mut self, conflict: &Conflict, example: &Example) -> Findings {
        let mut found =
            Findings { ambiguity: self.ambiguity(conflict, example), ..Findings::default() };
        found.familiar = self.familiar(conflict, example, found.ambiguity.is_some());
        let can_afford =
            self.cures.can_afford() || matches!(found.familiar, Some(Familiar::Dangling(_)));
        let (scope, target) = (self.scope(conflict, example), self.cures.of_conflict(conflict));
        let own = self.analysed.running.declaration(conflict.rule);
        let mut places = vec![self.analysed.running.declaration(scope), own];
        places.dedup();
        places.retain(|&place| can_afford && !self.source.factors(place));
        if found.ambiguity.is_none() {
            found.rewrite = can_afford.then(|| self.cures.rewrite(scope, &target)).flatten();
            let factored =
                places.iter().find(|&&place| self.cures.edit(&[place], &target, factor).is_some());
            found.helps.push_all(factored.map(|&place| {
                let name = &self.source.rules[place].name.shown;
                format!(
                    "mark `{name}` with #[left_factor] to keep the rule and its actions as they are"
                )
            }));
            let tokens = self.cures.lookahead(conflict);
            found.helps.push_all(tokens.map(|tokens| self.lookahead_help(own, "", tokens)));
        }
        if found.helps.is_empty() && found.rewrite.is_none() && can_afford {
            let is_settled = self.add_greedy(&mut found, conflict, example);
            if !is_settled && conflict.kind == ConflictKind::FirstFirst && places.contains(&own) {
                self.add_pair(&mut found, conflict);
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

    /// False if no `#[greedy]` settles the conflict.
    fn add_greedy(&mut self, found: &mut Findings, conflict: &Conflict, example: &Example) -> bool {
        let Some(cure) = self.greedy_cure(conflict, example) else { return false };
        if found.rank(cure.help, cure.effect) {
            self.adopted = cure.source;
        }
        true
    }

    /// Tries `#[left_factor]` together with an attribute for the conflict that it leaves.
    fn add_pair(&mut self, found: &mut Findings, conflict: &Conflict) -> Option<()> {
        let own = self.analysed.running.declaration(conflict.rule);
        let target = self.cures.of_conflict(conflict);
        let source = edited(&self.adopted, &[own], factor);
        let factored = self.cures.try_out(&source).analysed;
        // The conflicts that the rule had beside this one have errors of their own.
        let mut inner = Explainer::new(&source, &factored);
        let sites = self.identity(conflict).1;
        let left = factored.choices.conflicts.iter().find(|left| {
            factored.running.declaration(left.rule) == own
                && left.rule.0 >= self.analysed.running.rules.len()
                && inner.identity(left).1.iter().all(|site| sites.contains(site))
        })?;
        let example = inner.example(left);
        if found.ambiguity.is_none() {
            found.ambiguity = inner.ambiguity(left, &example);
        }
        if found.ambiguity.is_none()
            && let Some(tokens) = inner.cures.lookahead(left)
        {
            found.helps.push(self.lookahead_help(own, "#[left_factor] and ", tokens));
            return Some(());
        }
        let source = edited(&source, &[own], |rule| rule.attributes.greedy = Some(mark()));
        let outcome = self.cures.try_out(&source);
        if !self.cures.cures(&outcome, &target, false)
            || !outcome.removes(&inner.cures.of_conflict(left))
        {
            return None;
        }
        let name = &self.source.rules[own].name.shown;
        let token = inner.spell(&[example.token]);
        let result = match (&found.familiar, left.kind) {
            (Some(Familiar::Dangling(_)), _) => format!("the nearest one takes {token}"),
            (_, ConflictKind::FirstFirst) => format!("{token} is always the keyword here"),
            _ => format!("it always takes {token}"),
        };
        let help = format!("mark `{name}` with #[left_factor] and #[greedy], so that {result}");
        if found.rank(help, inner.effect(&outcome.analysed, own)) {
            self.adopted = source;
        }
        Some(())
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

    /// Adds the cures. A rewrite goes first if it is short, and is printed once.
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

impl Findings {
    /// Puts a `#[greedy]` in its place. True if that is the first, which takes a real ambiguity.
    fn rank(&mut self, help: String, effect: Effect) -> bool {
        let is_dangling = matches!(self.familiar, Some(Familiar::Dangling(_)));
        self.last_resort = match effect {
            Effect::Unsure if !is_dangling => None,
            Effect::Keeps | Effect::Unsure if self.ambiguity.is_some() => {
                self.helps.push(help);
                return true;
            }
            Effect::Loses(input) => Some(format!("{help}; it would then reject {input}")),
            _ => None,
        };
        false
    }
}
