//! From token declarations to one deterministic automaton, in which each state has one winner.

pub(crate) mod dfa;
pub(crate) mod keywords;
mod nfa;
mod patterns;

use std::collections::{BTreeSet, HashSet};

use proc_macro2::Span;

use crate::diagnostic::{Diagnostic, Report};
use crate::limits;
use crate::model::Model;
use crate::syntax::ast::{MarkId, Source};
use crate::syntax::print::quoted;
use crate::token_set::TokenId;
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;
use dfa::{Dfa, StateId};
use keywords::Keywords;
use nfa::Nfa;
pub(crate) use patterns::Pattern;

pub(crate) struct Lexer {
    pub(crate) dfa: Dfa,
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) accepts: IdVec<StateId, Accept>,
    pub(crate) keywords: Keywords,
    pub(crate) ignore_case: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Accept {
    No,
    Skip,
    Token(TokenId),
    /// A token, unless its text is a keyword.
    Word(TokenId),
    /// The pattern with this index matched, and its scanner goes on.
    Scan(usize),
}

/// None if the automaton is too large. Adds the priorities that had an effect to `used`.
pub(crate) fn build(
    source: &Source,
    model: &Model,
    used: &mut BTreeSet<MarkId>,
    report: &mut Report,
) -> Option<Lexer> {
    let ignore_case = source.options.ignore_case.is_some();
    let (literals, mut patterns): (Vec<Pattern>, Vec<Pattern>) =
        patterns::collect(source, model, report)
            .into_iter()
            .partition(|pattern| pattern.literal.is_some());
    let regexes = automaton(&patterns, report)?;
    let mut words = Vec::new();
    let mut hosts = HashSet::new();
    let mut starts: Vec<char> = Vec::new();
    let spellings = |text: &str| if ignore_case { text.to_lowercase() } else { text.to_string() };
    let repeated: Vec<String> = literals
        .iter()
        .filter(|literal| literal.token.is_none() || literal.scanner.is_some())
        .filter_map(|literal| literal.literal.as_deref().map(spellings))
        .collect();
    for literal in literals {
        let text = literal.literal.as_deref().map(spellings).unwrap_or_default();
        starts.extend(text.chars().next());
        match (literal.token, host(&regexes, &patterns, &text, ignore_case)) {
            (Some(token), Some(host)) if !repeated.contains(&text) => {
                hosts.insert(host);
                words.push((text, token));
            }
            _ => patterns.push(literal),
        }
    }
    if source.options.keep_whitespace.is_none() {
        let can_start =
            |c: char| starts.contains(&c) || regexes.step(regexes.first, c.into()).is_some();
        patterns.push(patterns::whitespace(can_start, Span::call_site().into()));
    }
    let dfa = automaton(&patterns, report)?;
    check_overlaps(&dfa, &patterns, used, report);
    let accepts = dfa.states.iter().map(|state| {
        match winner(&patterns, &state.accepted).map(|index| (index, &patterns[index])) {
            None => Accept::No,
            Some((index, Pattern { scanner: Some(_), .. })) => Accept::Scan(index),
            Some((_, Pattern { token: None, .. })) => Accept::Skip,
            Some((index, &Pattern { token: Some(token), .. })) if hosts.contains(&index) => {
                Accept::Word(token)
            }
            Some((_, &Pattern { token: Some(token), .. })) => Accept::Token(token),
        }
    });
    Some(Lexer {
        accepts: accepts.collect(),
        dfa,
        patterns,
        keywords: Keywords::new(words),
        ignore_case,
    })
}

impl Lexer {
    /// The only token that text in this state can become.
    pub(crate) fn goal(&self, state: StateId) -> Option<TokenId> {
        if let [only] = self.dfa.states[state].alive[..] { self.patterns[only].token } else { None }
    }

    /// Whether a match can be followed by any amount of text that turns out to be no longer match.
    pub(crate) fn overshoots(&self) -> bool {
        let targets = |state: &dfa::State| {
            state
                .moves
                .iter()
                .map(|step| step.1)
                .filter(|&target| self.accepts[target] == Accept::No)
                .collect()
        };
        let unfinished: Graph<StateId> = self.dfa.states.iter().map(targets).collect();
        let after_match = graph::reachable(
            &unfinished,
            self.accepts.ids().filter(|&state| self.accepts[state] != Accept::No),
        );
        graph::cycles(&unfinished).iter().any(|cycle| after_match[cycle[0]])
    }
}

fn automaton(patterns: &[Pattern], report: &mut Report) -> Option<Dfa> {
    let mut nfa = Nfa::default();
    let built = match patterns.iter().position(|pattern| nfa.add(&pattern.hir).is_none()) {
        Some(index) => Err(index),
        None => Dfa::new(&nfa),
    };
    let too_large = |index: usize| {
        let Pattern { name, place, .. } = &patterns[index];
        let message = format!(
            "{name} makes the lexer too large: foresee's limit is {} automaton states",
            limits::LEXER_STATES
        );
        let help = "a count such as `{40}` is the usual cause, above all after a repetition. \
                    Match more loosely, and check the text in an action or a scanner";
        report.add(Diagnostic::error(*place, message).help(help));
    };
    built.map_err(too_large).ok()
}

fn winner(patterns: &[Pattern], accepted: &[usize]) -> Option<usize> {
    accepted.iter().copied().rev().max_by_key(|&index| patterns[index].rank())
}

/// The regex token that matches every spelling of a literal. Such a literal can stay out of the
/// automaton and be looked up afterwards. The regex must match endlessly many texts, so that it
/// cannot be the literals that keep it from ever winning.
fn host(regexes: &Dfa, patterns: &[Pattern], text: &str, ignore_case: bool) -> Option<usize> {
    let mut states = BTreeSet::from([StateId(0), regexes.first]);
    for c in text.chars() {
        if ignore_case && !c.is_ascii() {
            return None;
        }
        let cases = [c, if ignore_case { c.to_ascii_uppercase() } else { c }];
        states = states
            .iter()
            .flat_map(|&state| cases.map(|c| regexes.step(state, c.into())))
            .collect::<Option<_>>()?;
    }
    let winners: BTreeSet<Option<usize>> =
        states.iter().map(|&state| winner(patterns, &regexes.states[state].accepted)).collect();
    let is_plain = |pattern: &Pattern| {
        pattern.token.is_some()
            && pattern.scanner.is_none()
            && pattern.hir.properties().maximum_len().is_none()
    };
    (*winners.first()?).filter(|&host| winners.len() == 1 && is_plain(&patterns[host]))
}

fn check_overlaps(
    dfa: &Dfa,
    patterns: &[Pattern],
    used: &mut BTreeSet<MarkId>,
    report: &mut Report,
) {
    let mut reported: HashSet<(usize, usize)> = HashSet::new();
    let mut wins = vec![false; patterns.len()];
    let mut beaten: Vec<Option<(usize, StateId)>> = vec![None; patterns.len()];
    // States are in breadth-first order, so each fault is first met with a shortest text.
    for (id, state) in dfa.states.entries() {
        let Some(best) = winner(patterns, &state.accepted) else { continue };
        wins[best] = true;
        let rivals: Vec<usize> = state
            .accepted
            .iter()
            .copied()
            .filter(|&other| other != best && !patterns[other].name.is_empty())
            .collect();
        for &other in &rivals {
            beaten[other].get_or_insert((best, id));
            let peers = rivals.iter().chain([&best]).filter(|&&peer| {
                peer != other
                    && patterns[peer].literal.is_some() == patterns[other].literal.is_some()
            });
            for &peer in peers {
                used.extend(
                    [other, peer]
                        .into_iter()
                        .filter_map(|index| Some(patterns[index].priority?.1.id)),
                );
            }
            if patterns[other].rank() != patterns[best].rank() {
                continue;
            }
            wins[other] = true;
            let is_plain_skip =
                |index: usize| patterns[index].token.is_none() && patterns[index].scanner.is_none();
            if !(is_plain_skip(best) && is_plain_skip(other)) && reported.insert((best, other)) {
                let (first, second, text) =
                    (&patterns[best], &patterns[other], quoted(&dfa.witness(id)));
                let error = Diagnostic::error(
                    second.place,
                    format!(
                        "{} and {} both match {text}, so the lexer cannot choose between them",
                        first.name, second.name
                    ),
                );
                let error = error.rival(
                    first.place,
                    format!(
                        "{} also matches {text} (see line {})",
                        first.name,
                        second.place.line()
                    ),
                );
                report.add(error.help(format!(
                    "put #[priority({})] on the one that should win, or change one so that they \
                     do not overlap",
                    first.rank().2.saturating_add(1)
                )));
            }
        }
    }
    for (index, pattern) in patterns.iter().enumerate().filter(|&(index, _)| !wins[index]) {
        let Some((best, state)) = beaten[index] else { continue };
        let error = Diagnostic::error(
            pattern.place,
            format!(
                "{} can never win: another token takes every text that it matches",
                pattern.name
            ),
        );
        let reason = if patterns[best].rank().1 && !pattern.rank().1 {
            "a literal beats a regex"
        } else {
            "it has the higher priority"
        };
        let note = format!(
            "{} goes to {}, because {reason}",
            quoted(&dfa.witness(state)),
            patterns[best].name
        );
        report.add(error.note(note).help("remove it, or let it match something of its own"));
    }
}
