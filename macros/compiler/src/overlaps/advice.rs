//! The errors for ties. Each cure is tried before it is offered, and a cure that loses input comes last.

use std::rc::Rc;

use super::Tie;
use super::samples::Samples;
use super::trial::Trial;
use crate::diagnostic::{Diagnostic, Report};
use crate::explain::{Effect, mark};
use crate::lexer::Lexer;
use crate::lexer::dfa::{START, StateId};
use crate::lexer::patterns::{Pattern, PatternId};
use crate::syntax::ast::{Alternative, Brackets, Item, ItemKind, Source, Subject, UNBOUNDED};
use crate::syntax::print::quoted;
use crate::token_set::TokenId;
use crate::util::collect::{IntoVec, PushAll};
use crate::util::sort::Sort;
use crate::util::words;

/// At least this many ties that `#![contextual]` cures are merged into one error.
const MIN_MERGED: usize = 5;
/// Trying priorities takes time, so it is done for only this many errors.
const MAX_TRIED: usize = 6;

/// One way to break a tie by a priority.
#[derive(Clone, Copy)]
pub(super) struct Ranking {
    pub(super) winner: PatternId,
    pub(super) loser: PatternId,
}

struct Adviser<'a> {
    base: &'a Trial,
    /// The grammar with `#![contextual]`, and with `#[no_skip]` on `free_texts`. None if that changes
    /// nothing, or gives a new error.
    contextual: Option<Trial>,
    /// The tied tokens for free text, which can start like any skipped text and lack `#[no_skip]`.
    free_texts: Vec<TokenId>,
    samples: Option<Samples<'a>>,
}

pub(super) fn report(source: &Source, report: &mut Report) {
    let Some(base) = &Trial::new(source.clone()) else { return };
    let adviser = Adviser::new(base);
    let mut ties = base.ties.iter().map(|(_, tie)| tie).into_vec();
    ties.order_by(|tie| tie.patterns);
    let (cured, mut rest): (Vec<_>, Vec<_>) =
        ties.into_iter().partition(|tie| adviser.is_cured_by_context(tie));
    if cured.len() >= MIN_MERGED {
        report.add(adviser.merged(&cured));
    } else {
        rest.push_all(cured);
    }
    for (index, tie) in rest.into_iter().enumerate() {
        report.add(adviser.single(tie, index < MAX_TRIED));
    }
}

impl<'a> Adviser<'a> {
    fn new(base: &'a Trial) -> Self {
        let Trial { lexer, analysed, source, ties, .. } = base;
        let is_free_text = |&token: &TokenId| {
            let mut tied = ties.keys().as_flattened().iter();
            let is_tied = tied.any(|&id| lexer.patterns[id].token == Some(token));
            is_tied && lexer.takes_skipped(token) && !analysed.catalog.tokens[token].is_no_skip
        };
        let free_texts: Vec<TokenId> =
            analysed.catalog.tokens.ids().filter(is_free_text).into_vec();
        let is_new = !source.is_contextual() || !free_texts.is_empty();
        let contextual = if is_new { with_context(base, &free_texts) } else { None };
        let samples = base.automaton(None).map(|dfa| Samples::new(base, &dfa));
        Self { base, contextual, free_texts, samples }
    }

    fn pattern(&self, id: PatternId) -> &'a Pattern {
        &self.base.lexer.patterns[id]
    }

    fn is_cured_by_context(&self, Tie { patterns: pair, .. }: &Tie) -> bool {
        // A contextual lexer would never read a token that no rule uses.
        let is_used = |&id: &PatternId| self.pattern(id).token.is_none_or(|id| self.base.uses(id));
        self.contextual.as_ref().is_some_and(|trial| !trial.ties.contains_key(pair))
            && pair.iter().all(is_used)
    }

    fn merged(&self, ties: &[&Tie]) -> Diagnostic {
        const MAX_LISTED: usize = 8;

        let names = |tie: &Tie| tie.patterns.map(|id| self.pattern(id).name.as_str()).join(" and ");
        let message = format!(
            "{} pairs of regexes match the same text, so the lexer cannot choose between them",
            ties.len()
        );
        let mut error = Diagnostic::error(self.pattern(ties[0].patterns[1]).place, message);
        for tie in ties.iter().take(MAX_LISTED) {
            error = error.line(format!("  {} match {}", names(tie), quoted(&tie.text)));
        }
        if ties.len() > MAX_LISTED {
            error = error.line(format!("  and {} more", ties.len() - MAX_LISTED));
        }
        let reason = "no pair can then come at one place";
        self.context_notes(error.help(format!("{}; {reason}", self.context_cure())))
    }

    fn single(&self, tie: &Tie, may_try: bool) -> Diagnostic {
        let [a, b] = tie.patterns;
        let (first, second) = (self.pattern(a), self.pattern(b));
        let text = quoted(&tie.text);
        let message = format!(
            "{} and {} both match {text}, so the lexer cannot choose between them",
            first.name, second.name
        );
        let rival =
            format!("{} also matches {text}{}", first.name, second.place.line_in(" (see ", ")"));
        let mut error = Diagnostic::error(second.place, message).rival(first.place, rival);
        let is_cured = self.is_cured_by_context(tie);
        let in_context = self.contextual.as_ref().and_then(|trial| trial.ties.get(&tie.patterns));
        error = match in_context.unwrap_or(tie).example.as_deref() {
            Some("") => error.note("both can come at the start of the input"),
            Some(before) => {
                error.line(format!("example: {before} •")).note("both can come at the `•`")
            }
            None => error,
        };
        let mut rankings = Vec::new();
        if may_try {
            rankings = vec![Ranking { winner: b, loser: a }, Ranking { winner: a, loser: b }];
        }
        // A token is a likelier winner than a skip, and so is the pattern that matches less.
        rankings.order_by(|&Ranking { winner, loser }| {
            (self.pattern(winner).token.is_none(), !self.base.lexer.is_within(winner, loser))
        });
        // The winners whose priority alone loses nothing, and the others, each with an input that is lost.
        let (mut safe, mut lossy) = (Vec::new(), Vec::new());
        for &ranking in &rankings {
            match self.try_priority(self.base, ranking, tie, |_| {}) {
                Some(Effect::Keeps) => safe.push(ranking.winner),
                Some(Effect::Loses(lost)) => lossy.push((ranking.winner, lost)),
                Some(Effect::Unsure) | None => {}
            }
        }
        let mut cures = Vec::new();
        let mut uses_context = is_cured;
        if is_cured {
            cures
                .push(format!("{}; the two can then never come at one place", self.context_cure()));
        } else if safe.is_empty()
            && let Some((cure, needs_context)) = self.combined(&rankings, tie)
        {
            cures.push(cure);
            uses_context = needs_context;
        }
        match safe[..] {
            [] => {}
            [winner] => cures.push(self.priority_cure(winner)),
            _ => cures.push(format!("put {} on the one that should win", self.priority(a))),
        }
        if !is_cured {
            cures.push("change one so that they do not overlap".into());
            if may_try && let Some(cure) = self.no_skip_cure(&tie.patterns) {
                cures.push(cure);
            }
        }
        if safe.is_empty() {
            if lossy.is_empty() && !is_cured {
                cures.push(format!(
                    "put {} on the one that should win, but the other then loses {text} to it",
                    self.priority(a)
                ));
            }
            for (winner, lost) in lossy {
                cures.push(format!(
                    "{}, but it would then reject {lost}",
                    self.priority_cure(winner)
                ));
            }
        }
        for (index, cure) in cures.iter().enumerate() {
            error = error.help(if index == 0 { cure.clone() } else { format!("or {cure}") });
            if index == 0 && uses_context {
                error = self.context_notes(error);
            }
        }
        error
    }

    /// Tries a priority for the winner, together with `edit`, on `from`. None if that gives a new error, or
    /// the samples cannot tell.
    fn try_priority(
        &self,
        from: &Trial,
        ranking: Ranking,
        tie: &Tie,
        edit: impl FnOnce(&mut Source),
    ) -> Option<Effect> {
        let winner = self.pattern(ranking.winner);
        let declaration = winner.declaration?;
        let trial = from.with(|source| {
            let priority = (winner.rank().priority.saturating_add(1), mark());
            source.tokens[declaration].attributes.priority = Some(priority);
            edit(source);
        })?;
        self.samples.as_ref()?.effect(&trial, ranking, &tie.text)
    }

    /// A cure that adds to a priority whatever makes it lose nothing, and whether that includes
    /// `#![contextual]`.
    fn combined(&self, rankings: &[Ranking], tie: &Tie) -> Option<(String, bool)> {
        if let Some(contextual) = &self.contextual {
            let is_safe = |&&ranking: &&Ranking| {
                self.try_priority(contextual, ranking, tie, |_| {}) == Some(Effect::Keeps)
            };
            if let Some(&Ranking { winner, loser }) = rankings.iter().find(is_safe) {
                let mut cure =
                    format!("{}, and {}", self.context_cure(), self.priority_cure(winner));
                if self.base.lexer.is_within(loser, winner) {
                    cure += &format!(
                        "; {} is then only read where {} cannot come",
                        self.pattern(loser).name,
                        self.pattern(winner).name
                    );
                }
                return Some((cure, true));
            }
        }
        // Free text would swallow other tokens, unless the grammar is contextual.
        let contextual = if self.free_texts.is_empty() { None } else { self.contextual.as_ref() };
        let cure = rankings
            .iter()
            .find_map(|&ranking| self.widened(contextual.unwrap_or(self.base), ranking, tie))?;
        Some(match contextual {
            Some(_) => (format!("{}, {cure}", self.context_cure()), true),
            None => (cure, false),
        })
    }

    /// The cure in which the winner gets a priority, and the rules accept it wherever they have the loser.
    fn widened(&self, from: &Trial, ranking: Ranking, tie: &Tie) -> Option<String> {
        let source = &self.base.source;
        let name = |id: PatternId| match &source.tokens[self.pattern(id).declaration?].subject {
            Subject::Named(name) => Some(name),
            _ => None,
        };
        let (winner, loser) = (name(ranking.winner)?, name(ranking.loser)?);
        let items = [loser, winner].map(|name| Item::new(ItemKind::Name(name.clone()), name.place));
        let both = items.map(Alternative::of);
        let (mut rules, mut changed) = (source.rules.clone(), Vec::new());
        for rule in &mut rules {
            let is_loser =
                |item: &Item| matches!(&item.kind, ItemKind::Name(name) if name.key == loser.key);
            let is_only = |alternative: &Alternative, key: &str| match &alternative.items[..] {
                [Item { kind: ItemKind::Name(name), .. }] => name.key == key,
                _ => false,
            };
            let is_shadowed =
                rule.parameters.iter().any(|name| [&winner.key, &loser.key].contains(&&name.key));
            let has_both = [winner, loser]
                .iter()
                .all(|name| rule.alternatives.iter().any(|one| is_only(one, &name.key)));
            let mut has_loser = false;
            rule.visit(&mut |item| has_loser |= is_loser(item));
            if !has_loser || is_shadowed || has_both {
                continue;
            }
            changed.push(format!("`{}`", rule.name.shown));
            for item in Rc::make_mut(rule).alternatives.iter_mut().flat_map(|one| &mut one.items) {
                item.edit(&mut |item| {
                    if is_loser(item) {
                        item.kind = ItemKind::Group(Brackets::Round, both.to_vec());
                    }
                });
            }
        }
        if changed.is_empty() {
            return None;
        }
        let current = source.options.lookahead.map_or(1, |lookahead| lookahead.0);
        let mut limits = [current, 2, UNBOUNDED].into_iter().filter(|&tokens| tokens >= current);
        let lookahead = limits.find(|&tokens| {
            let edit = |source: &mut Source| {
                source.rules = rules.clone();
                source.options.lookahead = (tokens > 1).then(|| (tokens, mark()));
            };
            self.try_priority(from, ranking, tie, edit) == Some(Effect::Keeps)
        })?;
        let (winner, loser) = (&winner.shown, &loser.shown);
        let mut cure = format!(
            "{}, and write `({loser} | {winner})` for each {loser} in {}",
            self.priority_cure(ranking.winner),
            words::list(&changed, "and")
        );
        if lookahead != current {
            let tokens = if lookahead == UNBOUNDED { "*" } else { "2" };
            cure += &format!(", with #![lookahead({tokens})] before the header");
        }
        if !self.base.lexer.is_within(ranking.winner, ranking.loser) {
            cure += &format!("; any {winner} is then accepted there");
        }
        Some(cure)
    }

    /// `#[no_skip]`, for a tie between a skip and a token that would not match all that is skipped now.
    fn no_skip_cure(&self, pair: &[PatternId; 2]) -> Option<String> {
        let ([Some(token), None] | [None, Some(token)]) = pair.map(|id| self.pattern(id).token)
        else {
            return None;
        };
        with_context(self.base, &[token]).filter(|trial| !trial.ties.contains_key(pair))?;
        let cure = self.attributes(&[token]);
        Some(format!("{cure}, if nothing at all should be skipped where it can come"))
    }

    fn priority(&self, winner: PatternId) -> String {
        format!("#[priority({})]", self.pattern(winner).rank().priority.saturating_add(1))
    }

    fn priority_cure(&self, winner: PatternId) -> String {
        format!("put {} on {}", self.priority(winner), self.pattern(winner).name)
    }

    fn context_cure(&self) -> String {
        self.attributes(&self.free_texts)
    }

    fn attributes(&self, no_skip: &[TokenId]) -> String {
        let names = self.base.analysed.catalog.names(&no_skip.iter().copied().collect());
        let mut parts = Vec::new();
        if !self.base.source.is_contextual() {
            parts.push("#![contextual] before the header".to_string());
        }
        if !names.is_empty() {
            parts.push(format!("#[no_skip] on {}", words::list(&names, "and")));
        }
        format!("put {}", parts.join(" and "))
    }

    /// Adds notes on the effects that `#![contextual]` would have on this grammar.
    fn context_notes(&self, mut error: Diagnostic) -> Diagnostic {
        if self.base.source.is_contextual() {
            return error;
        }
        let is_keyword = |pattern: &Pattern| {
            let is_word = |text: &String| text.starts_with(char::is_alphabetic);
            pattern.host.is_some() && pattern.literal.as_ref().is_some_and(is_word)
        };
        let keywords = if self.base.lexer.patterns.iter().any(is_keyword) {
            ", so a keyword can be a name elsewhere unless it is `reserved`"
        } else {
            ""
        };
        error = error
            .note(format!("#![contextual] reads only the tokens that can come next{keywords}"));
        let Some((literal, next)) = self.samples.as_ref().and_then(Samples::literal_before_word)
        else {
            return error;
        };
        error.note(format!(
            "it reads no literal that runs into a word; if {} is valid, also declare {} as a regex token",
            quoted(&format!("{literal}{next}")),
            quoted(literal)
        ))
    }
}

impl Lexer {
    pub(super) fn skips_spaces(&self) -> bool {
        let state = self.dfa.states[START].step(self.alphabet.class(' '.into()));
        state.is_some_and(|state| self.is_alive(state, None))
    }

    /// Whether `token` can start with a space and with all else that skipped text can, so that
    /// under `#[no_skip]` it reads that text itself.
    fn takes_skipped(&self, token: TokenId) -> bool {
        let firsts = self.dfa.states[START].moves.iter().map(|step| step.1);
        let mut skipping = firsts.filter(|&state| self.is_alive(state, None));
        self.skips_spaces() && skipping.all(|state| self.is_alive(state, Some(token)))
    }

    /// Whether `token` can still match from `state`. None stands for skipped text.
    fn is_alive(&self, state: StateId, token: Option<TokenId>) -> bool {
        self.dfa.states[state].alive.iter().any(|&pattern| self.patterns[pattern].token == token)
    }

    /// Whether `outer` matches every text that `inner` does.
    fn is_within(&self, inner: PatternId, outer: PatternId) -> bool {
        self.dfa.states.iter().all(|state| {
            let has = |pattern: PatternId| state.accepted.iter().any(|found| found.0 == pattern);
            !has(inner) || has(outer)
        })
    }
}

fn with_context(base: &Trial, no_skip: &[TokenId]) -> Option<Trial> {
    base.with(|source| {
        source.options.contextual = Some(mark());
        for index in no_skip.iter().filter_map(|&id| base.analysed.catalog.tokens[id].declaration) {
            source.tokens[index].attributes.no_skip = Some(mark());
        }
    })
}
