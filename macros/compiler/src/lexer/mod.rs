//! From token declarations to one deterministic automaton, in which each state ranks its matches.

pub(crate) mod alphabet;
pub(crate) mod brackets;
pub(crate) mod dfa;
pub(crate) mod keywords;
pub(crate) mod nfa;
pub(crate) mod patterns;
mod regex;
pub(crate) mod unmistakable;
mod word_ends;

use crate::analysed::Analysed;
use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Report};
use crate::limits;
use crate::syntax::ast::{LayoutRole, Source};
use crate::token_set::{END, INVALID, TokenId, TokenSet};
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;
use crate::util::lean::{Lean, PushAll};
use crate::util::sort::Sort;
use crate::util::sort::SortedSet;
use alphabet::Alphabet;
use brackets::Brackets;
use dfa::{Dfa, START, State, StateId};
use keywords::Keywords;
use nfa::{Nfa, SetId};
use patterns::{Pattern, PatternId, Patterns};

pub(crate) struct Lexer {
    pub(crate) patterns: Patterns,
    pub(crate) alphabet: Alphabet,
    nfa: Nfa,
    /// In a contextual grammar, how many ASCII characters each pattern can start with. Of two that
    /// match one text and never meet, a message names the narrower.
    breadths: IdVec<PatternId, u32>,
    /// Keywords that have a host are left out, unless the grammar is contextual.
    pub(crate) dfa: Dfa,
    pub(crate) keywords: Keywords,
    /// The tokens that a keyword may turn out to be the start of.
    pub(crate) names: TokenSet,
    /// Empty unless the grammar has a layout.
    pub(crate) brackets: Brackets,
    pub(crate) ignore_case: bool,
    pub(crate) is_contextual: bool,
}

/// A pattern that matches in some state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Match {
    pub(crate) pattern: PatternId,
    /// The characters that must not come next.
    pub(crate) unless: Option<SetId>,
    /// The text is a word that is reserved from the pattern, so it is no token.
    pub(crate) is_reserved: bool,
}

/// None if the automaton is too large.
pub(crate) fn build(source: &Source, analysed: &Analysed, report: &mut Report) -> Option<Lexer> {
    let (catalog, brackets) = (&analysed.catalog, Brackets::new(source, analysed, report));
    let (ignore_case, is_contextual) =
        (source.options.ignore_case.is_some(), source.is_contextual());
    let mut patterns = patterns::collect(source, catalog, report);
    let is_regex = |pattern: &Pattern| pattern.literal.is_none();
    let (_, letters, regexes) = automaton(&patterns, is_regex, report)?;
    let spelling = |text: &str| if ignore_case { text.to_lowercase() } else { text.to_string() };
    let repeated: Vec<String> = patterns
        .iter()
        .filter(|literal| literal.token.is_none() || literal.scanner.is_some())
        .filter_map(|literal| literal.literal.as_deref().map(spelling))
        .into_vec();
    let (mut words, mut starts) = (Vec::new(), Vec::new());
    for id in patterns.ids() {
        let Pattern { literal: Some(text), token, branches, .. } = &patterns[id] else { continue };
        let word = spelling(text);
        starts.push_all(word.chars().next());
        // The table only folds the case of ASCII.
        let fits = branches.len() == 1 && (text.is_ascii() || !ignore_case);
        if let Some(token) = token.filter(|_| fits && !repeated.contains(&word)) {
            patterns[id].host = host(&regexes, &letters, &patterns, &word, ignore_case);
            words.push_all(patterns[id].host.map(|_| (word, token)));
        }
    }
    let names = if is_contextual {
        word_ends::add(&mut patterns, &regexes, &letters, catalog)
    } else {
        TokenSet::default()
    };
    let newline = catalog.layout_token(LayoutRole::Newline);
    patterns.push_all(newline.map(patterns::line_break));
    if source.options.keep_whitespace.is_none() {
        let first = &regexes.states[regexes.first];
        let can_start =
            |c: char| starts.contains(&c) || first.step(letters.class(c.into())).is_some();
        patterns.push(patterns::whitespace(can_start, newline.is_some()));
    }
    let (nfa, alphabet, dfa) =
        automaton(&patterns, |pattern| is_contextual || pattern.host.is_none(), report)?;
    let keywords = Keywords::new(words);
    let mut breadths: IdVec<PatternId, u32> = IdVec::filled(0, patterns.len());
    for &(class, target) in dfa.states[START].moves.iter().filter(|_| is_contextual) {
        let count = alphabet.classes[class].0.count_ones();
        for &pattern in &dfa.states[target].alive {
            breadths[pattern] += count;
        }
    }
    Some(Lexer {
        patterns,
        alphabet,
        nfa,
        breadths,
        dfa,
        keywords,
        names,
        brackets,
        ignore_case,
        is_contextual,
    })
}

impl Lexer {
    /// An automaton for only some of the patterns. None if it is too large.
    pub(crate) fn select(&self, patterns: &[PatternId]) -> Option<Dfa> {
        Dfa::new(&self.nfa, &self.alphabet, patterns).ok()
    }

    /// The matches in a state, best first.
    pub(crate) fn matches(&self, catalog: &Catalog, state: &State) -> Vec<Match> {
        let token = |pattern: PatternId| self.patterns[pattern].token;
        let spelt = self.tokens(state.accepted.iter().map(|accepted| accepted.0));
        let is_reserved = |pattern: PatternId| {
            self.is_contextual
                && token(pattern).is_some_and(|id| catalog.tokens[id].reserved.meets(&spelt))
        };
        let mut matches: Vec<Match> = (state.accepted.iter())
            .map(|&(pattern, unless)| Match { pattern, unless, is_reserved: is_reserved(pattern) })
            .into_vec();
        matches.order_by(|found| {
            let rank = std::cmp::Reverse(self.patterns[found.pattern].rank());
            (found.is_reserved, rank, self.breadths[found.pattern])
        });
        matches
    }

    /// The tokens of some patterns. `INVALID` stands for skipped text.
    pub(crate) fn tokens(&self, patterns: impl IntoIterator<Item = PatternId>) -> TokenSet {
        patterns
            .into_iter()
            .map(|pattern| self.patterns[pattern].token.unwrap_or(INVALID))
            .collect()
    }

    /// The only token that text in this state can become: `END` if it can only be skipped, and
    /// `INVALID` if it can become several things.
    pub(crate) fn goal(&self, state: StateId) -> TokenId {
        match &self.dfa.states[state].alive[..] {
            all if all.iter().all(|&pattern| self.patterns[pattern].token.is_none()) => END,
            &[only] => self.patterns[only].token.unwrap_or(END),
            _ => INVALID,
        }
    }

    /// The tokens that can start with a space, as a stretch of free text does.
    pub(crate) fn stretches(&self) -> TokenSet {
        let after_space = self.dfa.states[START].step(self.alphabet.class(' '.into()));
        let alive = after_space.iter().flat_map(|&state| self.dfa.states[state].alive.clone());
        self.tokens(alive).without(&TokenSet::of(INVALID))
    }

    /// Whether a match can be followed by any amount of text that turns out to be no longer match.
    pub(crate) fn overshoots(&self) -> bool {
        let states = &self.dfa.states;
        // Under `#![contextual]`, a match in the same state may be one that cannot come.
        let is_sure = |state: StateId| {
            let State { accepted, alive, .. } = &states[state];
            let matches = |pattern: &PatternId| accepted.contains(&(*pattern, None));
            if self.is_contextual { alive.iter().all(matches) } else { alive.iter().any(matches) }
        };
        let targets = |state: &State| {
            state.moves.iter().map(|step| step.1).filter(|&to| !is_sure(to)).into_vec()
        };
        let unfinished: Graph<StateId> = states.iter().map(targets).collect();
        let matched = states.ids().filter(|&state| !states[state].accepted.is_empty());
        let after_match = graph::reachable(&unfinished, matched);
        graph::cycles(&unfinished).iter().any(|cycle| after_match[cycle[0]])
    }
}

/// The automaton of the patterns that `is_in` selects. The other two cover all the patterns.
fn automaton(
    patterns: &Patterns,
    is_in: impl Fn(&Pattern) -> bool,
    report: &mut Report,
) -> Option<(Nfa, Alphabet, Dfa)> {
    let mut nfa = Nfa::default();
    let too_long = patterns.ids().find(|&id| nfa.add(&patterns[id]).is_none());
    let alphabet = Alphabet::new(&nfa.sets.values);
    let selected: Vec<PatternId> = patterns.ids().filter(|&id| is_in(&patterns[id])).into_vec();
    let too_large = |id: PatternId| {
        let Pattern { name, place, .. } = &patterns[id];
        let message = format!(
            "{name} makes the lexer too large: foresee's limit is {} automaton states",
            limits::LEXER_STATES
        );
        let help = "a count such as `{40}` is the usual cause, above all after a repetition. \
                    Match more loosely, and check the text in an action or a scanner";
        report.add(Diagnostic::error(*place, message).help(help));
    };
    let built = too_long.map_or_else(|| Dfa::new(&nfa, &alphabet, &selected), Err);
    let dfa = built.map_err(too_large).ok()?;
    Some((nfa, alphabet, dfa))
}

/// The regex token that matches every spelling of a literal. Such a literal can stay out of the
/// automaton and be looked up afterwards. The regex must match endlessly many texts, so that it
/// cannot be the literals that keep it from ever winning.
fn host(
    regexes: &Dfa,
    alphabet: &Alphabet,
    patterns: &Patterns,
    text: &str,
    ignore_case: bool,
) -> Option<PatternId> {
    let mut states = SortedSet::from_iter([START, regexes.first]);
    for c in text.chars() {
        let cases = [c, if ignore_case { c.to_ascii_uppercase() } else { c }];
        states = states
            .iter()
            .flat_map(|&state| cases.map(|c| regexes.states[state].step(alphabet.class(c.into()))))
            .collect::<Option<_>>()?;
    }
    let winner = |&state: &StateId| {
        let accepted = regexes.states[state].accepted.iter().rev();
        let &(best, unless) = accepted.max_by_key(|accepted| patterns[accepted.0].rank())?;
        unless.is_none().then_some(best)
    };
    let winners: SortedSet<Option<PatternId>> = states.iter().map(winner).collect();
    let is_plain = |pattern: &Pattern| {
        let is_endless = |branch: &regex::Branch| branch.hir.properties().maximum_len().is_none();
        pattern.token.is_some()
            && pattern.scanner.is_none()
            && pattern.branches.iter().any(is_endless)
    };
    (*winners.first()?).filter(|&host| winners.len() == 1 && is_plain(&patterns[host]))
}
