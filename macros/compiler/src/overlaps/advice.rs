//! The errors for ties. Each cure is tried first, and one that loses input comes last.

use std::rc::Rc;

use proc_macro2::Span;

use super::Tie;
use super::samples::Samples;
use super::trial::Trial;
use crate::diagnostic::{Diagnostic, Report};
use crate::lexer::Lexer;
use crate::lexer::dfa::{START, StateId};
use crate::lexer::patterns::{Pattern, PatternId};
use crate::syntax::ast::{
    Alternative, Brackets, Item, ItemKind, Mark, MarkId, Source, Subject, UNBOUNDED,
};
use crate::syntax::print::quoted;
use crate::token_set::TokenId;
use crate::util::lean::{Lean, PushAll};
use crate::util::sort::Sort;
use crate::util::words;

/// This many ties with one cure are one error.
const MERGED: usize = 5;
/// Trying priorities takes time, so only the first errors get that.
const MOST_TRIED: usize = 6;

/// A winner and a loser.
type Ranking = [PatternId; 2];

struct Adviser<'a> {
    base: &'a Trial,
    /// The grammar with `#![contextual]` and `#[no_skip]` as far as it lacks and can use them.
    contextual: Option<Trial>,
    /// The tokens for free text that get `#[no_skip]` there.
    free_texts: Vec<TokenId>,
    samples: Option<Samples<'a>>,
}

pub(super) fn report(source: &Source, report: &mut Report) {
    let Some(base) = &Trial::new(source.clone()) else { return };
    let adviser = Adviser::new(base);
    let mut ties: Vec<_> = base.ties.iter().into_vec();
    ties.order_by(|(pair, _)| **pair);
    let (mut cured, mut rest): (Vec<_>, Vec<_>) =
        ties.into_iter().partition(|(pair, _)| adviser.is_cured_by_context(pair));
    if cured.len() >= MERGED {
        report.add(adviser.merged(&cured.drain(..).map(|(_, tie)| tie).into_vec()));
    }
    rest.append(&mut cured);
    for (index, (pair, tie)) in rest.into_iter().enumerate() {
        report.add(adviser.single(pair, tie, index < MOST_TRIED));
    }
}

impl<'a> Adviser<'a> {
    fn new(base: &'a Trial) -> Self {
        let Trial { lexer, analysed, source, ties, .. } = base;
        let is_free_text = |&token: &TokenId| {
            let is_tied = ties
                .keys()
                .as_flattened()
                .iter()
                .any(|&id| lexer.patterns[id].token == Some(token));
            is_tied && lexer.takes_skipped(token) && !analysed.catalog.tokens[token].is_no_skip
        };
        let free_texts: Vec<TokenId> =
            analysed.catalog.tokens.ids().filter(is_free_text).into_vec();
        let is_new = !source.is_contextual() || !free_texts.is_empty();
        let contextual = is_new.then(|| with_context(base, &free_texts)).flatten();
        let samples = base.automaton(None).map(|dfa| Samples::new(base, &dfa));
        Self { base, contextual, free_texts, samples }
    }

    fn pattern(&self, id: PatternId) -> &'a Pattern {
        &self.base.lexer.patterns[id]
    }

    fn is_cured_by_context(&self, pair: &[PatternId; 2]) -> bool {
        // A contextual lexer would never read a token that no rule has.
        let is_used = |&id: &PatternId| self.pattern(id).token.is_none_or(|id| self.base.uses(id));
        self.contextual.as_ref().is_some_and(|trial| !trial.ties.contains_key(pair))
            && pair.iter().all(is_used)
    }

    fn merged(&self, ties: &[&Tie]) -> Diagnostic {
        const MOST_NAMED: usize = 8;

        let names = |tie: &Tie| tie.patterns.map(|id| self.pattern(id).name.as_str()).join(" and ");
        let message = format!(
            "{} pairs of regexes match the same text, so the lexer cannot choose between them",
            ties.len()
        );
        let mut error = Diagnostic::error(self.pattern(ties[0].patterns[1]).place, message);
        for tie in ties.iter().take(MOST_NAMED) {
            error = error.line(format!("  {} match {}", names(tie), quoted(&tie.text)));
        }
        if ties.len() > MOST_NAMED {
            error = error.line(format!("  and {} more", ties.len() - MOST_NAMED));
        }
        let reason = "no pair can then come at one place";
        self.context_notes(error.help(format!("{}; {reason}", self.context_cure())))
    }

    fn single(&self, pair: &[PatternId; 2], tie: &Tie, may_try: bool) -> Diagnostic {
        let [a, b] = tie.patterns;
        let (first, second, text) = (self.pattern(a), self.pattern(b), quoted(&tie.text));
        let message = format!(
            "{} and {} both match {text}, so the lexer cannot choose between them",
            first.name, second.name
        );
        let rival =
            format!("{} also matches {text}{}", first.name, second.place.line_in(" (see ", ")"));
        let mut error = Diagnostic::error(second.place, message).rival(first.place, rival);
        let is_cured = self.is_cured_by_context(pair);
        let in_context = self.contextual.as_ref().and_then(|trial| trial.ties.get(pair));
        error = match in_context.unwrap_or(tie).example.as_deref() {
            Some("•") => error.note("both can come at the start of the input"),
            Some(example) => {
                error.line(format!("example: {example}")).note("both can come at the `•`")
            }
            None => error,
        };
        let mut rankings = if may_try { vec![[b, a], [a, b]] } else { Vec::new() };
        // A token is a likelier winner than a skip, and so is the one that matches less.
        rankings.order_by(|&[winner, loser]| {
            (self.pattern(winner).token.is_none(), !self.base.lexer.is_within(winner, loser))
        });
        let plain: Vec<(Ranking, Option<String>)> = (rankings.iter())
            .filter_map(|&ranking| Some((ranking, self.loss(self.base, ranking, tie, |_| {})?)))
            .into_vec();
        let safe: Vec<PatternId> =
            plain.iter().filter(|tried| tried.1.is_none()).map(|tried| tried.0[0]).into_vec();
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
            cures.push_all(may_try.then(|| self.no_skip_cure(pair)).flatten());
        }
        for ([winner, _], lost) in plain.iter().filter(|_| safe.is_empty()) {
            let cure = self.priority_cure(*winner);
            cures.push_all(
                lost.iter().map(|lost| format!("{cure}, but it would then reject {lost}")),
            );
        }
        if plain.is_empty() && !is_cured {
            cures.push(format!(
                "put {} on the one that should win, but the other then loses {text} to it",
                self.priority(a)
            ));
        }
        for (index, cure) in cures.iter().enumerate() {
            error = error.help(if index == 0 { cure.clone() } else { format!("or {cure}") });
            if index == 0 && uses_context {
                error = self.context_notes(error);
            }
        }
        error
    }

    /// Tries a priority and `edit` on `from`. None if that fails, and otherwise an input it loses.
    fn loss(
        &self,
        from: &Trial,
        ranking: Ranking,
        tie: &Tie,
        edit: impl FnOnce(&mut Source),
    ) -> Option<Option<String>> {
        let winner = self.pattern(ranking[0]);
        let declaration = winner.declaration?;
        let trial = from.with(|source| {
            let priority = (winner.rank().2.saturating_add(1), mark());
            source.tokens[declaration].attributes.priority = Some(priority);
            edit(source);
        })?;
        self.samples.as_ref()?.lost(&trial, ranking, &tie.text)
    }

    /// A priority with what it takes to lose nothing, and whether `#![contextual]` is part of that.
    fn combined(&self, rankings: &[Ranking], tie: &Tie) -> Option<(String, bool)> {
        if let Some(contextual) = &self.contextual {
            let is_safe =
                |&&ranking: &&Ranking| self.loss(contextual, ranking, tie, |_| {}) == Some(None);
            if let Some(&[winner, loser]) = rankings.iter().find(is_safe) {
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
        // Free text swallows what it should not, unless the grammar is contextual.
        let contextual = self.contextual.as_ref().filter(|_| !self.free_texts.is_empty());
        let cure = rankings
            .iter()
            .find_map(|&ranking| self.widened(contextual.unwrap_or(self.base), ranking, tie))?;
        Some(match contextual {
            Some(_) => (format!("{}, {cure}", self.context_cure()), true),
            None => (cure, false),
        })
    }

    /// The rules accept the winner wherever they have the loser.
    fn widened(&self, from: &Trial, ranking: Ranking, tie: &Tie) -> Option<String> {
        let source = &self.base.source;
        let name = |id: PatternId| match &source.tokens[self.pattern(id).declaration?].subject {
            Subject::Named(name) => Some(name),
            _ => None,
        };
        let (winner, loser) = (name(ranking[0])?, name(ranking[1])?);
        let alone = Alternative::of;
        let both =
            [loser, winner].map(|name| alone(Item::new(ItemKind::Name(name.clone()), name.place)));
        let (mut rules, mut changed) = (source.rules.clone(), Vec::new());
        for rule in &mut rules {
            let is_loser =
                |item: &Item| matches!(&item.kind, ItemKind::Name(name) if name.key == loser.key);
            let is_only = |alternative: &Alternative, key: &str| matches!(&alternative.items[..], [Item { kind: ItemKind::Name(name), .. }] if name.key == key);
            let is_hidden =
                rule.parameters.iter().any(|name| [&winner.key, &loser.key].contains(&&name.key));
            let has_both = [winner, loser]
                .iter()
                .all(|name| rule.alternatives.iter().any(|one| is_only(one, &name.key)));
            let mut has_loser = false;
            rule.visit(&mut |item| has_loser |= is_loser(item));
            if !has_loser || is_hidden || has_both {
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
        let has = source.options.lookahead.map_or(1, |lookahead| lookahead.0);
        let lookahead =
            [has, 2, UNBOUNDED].into_iter().filter(|&tokens| tokens >= has).find(|&tokens| {
                let edit = |source: &mut Source| {
                    source.rules = rules.clone();
                    source.options.lookahead = (tokens > 1).then(|| (tokens, mark()));
                };
                !changed.is_empty() && self.loss(from, ranking, tie, edit) == Some(None)
            })?;
        let (winner, loser) = (&winner.shown, &loser.shown);
        let mut cure = format!(
            "{}, and write `({loser} | {winner})` for each {loser} in {}",
            self.priority_cure(ranking[0]),
            words::list(&changed, "and")
        );
        if lookahead != has {
            let tokens = if lookahead == UNBOUNDED { "*" } else { "2" };
            cure += &format!(", with #![lookahead({tokens})] before the header");
        }
        if !self.base.lexer.is_within(ranking[0], ranking[1]) {
            cure += &format!("; any {winner} is then accepted there");
        }
        Some(cure)
    }

    /// For a skip against a token that would not take all that is skipped now.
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
        format!("#[priority({})]", self.pattern(winner).rank().2.saturating_add(1))
    }

    fn priority_cure(&self, winner: PatternId) -> String {
        format!("put {} on {}", self.priority(winner), self.pattern(winner).name)
    }

    fn context_cure(&self) -> String {
        self.attributes(&self.free_texts)
    }

    fn attributes(&self, no_skip: &[TokenId]) -> String {
        let names = self.base.analysed.catalog.names(&no_skip.iter().copied().collect());
        let parts = [
            (!self.base.source.is_contextual()).then(|| "#![contextual] before the header".into()),
            (!names.is_empty()).then(|| format!("#[no_skip] on {}", words::list(&names, "and"))),
        ];
        format!("put {}", parts.into_iter().flatten().collect::<Vec<String>>().join(" and "))
    }

    /// What `#![contextual]` does, as far as it touches this grammar.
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
        let Some((literal, next)) = self.samples.as_ref().and_then(Samples::glued) else {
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

    /// None stands for skipped text.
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

fn mark() -> Mark {
    Mark { id: MarkId(0), place: Span::call_site().into() }
}
