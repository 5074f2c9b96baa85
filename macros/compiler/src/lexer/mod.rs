//! From token declarations to one deterministic automaton, in which each state ranks its matches: `patterns`
//! → `nfa` → `dfa`, over the classes of `alphabet`. It gives up if the automaton is too large.
//!
//! The automaton is built twice. The first has only the regexes, and finds the *host* of each keyword: the
//! regex that also matches its text, as that of identifiers does. The second is the lexer's own.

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
use crate::util::collect::{IntoVec, PushAll};
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;
use crate::util::sort::{Sort, SortedSet};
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
    /// In a contextual grammar, how many ASCII characters each pattern can start with. If two patterns of one
    /// rank match a text but are never expected together, a message names the one with fewer.
    start_counts: IdVec<PatternId, u32>,
    /// Keywords that have a host are left out, unless the grammar is contextual.
    pub(crate) dfa: Dfa,
    pub(crate) keywords: Keywords,
    /// The tokens that a keyword may turn out to be the start of. See `word_ends`.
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
    let catalog = &analysed.catalog;
    let brackets = Brackets::new(source, analysed, report);
    let ignore_case = source.options.ignore_case.is_some();
    let is_contextual = source.is_contextual();
    let mut patterns = patterns::collect(source, catalog, report);
    let is_regex = |pattern: &Pattern| pattern.literal.is_none();
    let (_, regex_alphabet, regexes) = automaton(&patterns, is_regex, report)?;
    let spelling = |text: &str| if ignore_case { text.to_lowercase() } else { text.to_string() };
    // The literals that are skipped or start a scanner. A keyword with the same text stays in the automaton.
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
        if let Some(token) = *token
            && fits
            && !repeated.contains(&word)
            && let Some(host) = host(&regexes, &regex_alphabet, &patterns, &word, ignore_case)
        {
            patterns[id].host = Some(host);
            words.push((word, token));
        }
    }
    let names = if is_contextual {
        word_ends::add(&mut patterns, &regexes, &regex_alphabet, catalog)
    } else {
        TokenSet::default()
    };
    let newline = catalog.layout_token(LayoutRole::Newline);
    patterns.push_all(newline.map(patterns::line_break));
    if source.options.keep_whitespace.is_none() {
        let first = &regexes.states[regexes.first];
        let can_start =
            |c: char| starts.contains(&c) || first.step(regex_alphabet.class(c.into())).is_some();
        patterns.push(patterns::whitespace(can_start, newline.is_some()));
    }
    let (nfa, alphabet, dfa) =
        automaton(&patterns, |pattern| is_contextual || pattern.host.is_none(), report)?;
    let keywords = Keywords::new(words);
    let mut start_counts: IdVec<PatternId, u32> = IdVec::filled(0, patterns.len());
    if is_contextual {
        for &(class, target) in &dfa.states[START].moves {
            let (ascii, _) = alphabet.classes[class];
            for &pattern in &dfa.states[target].alive {
                start_counts[pattern] += ascii.count_ones();
            }
        }
    }
    Some(Lexer {
        patterns,
        alphabet,
        nfa,
        start_counts,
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
                && token(pattern).is_some_and(|id| catalog.tokens[id].reserved.intersects(&spelt))
        };
        let mut matches: Vec<Match> = (state.accepted.iter())
            .map(|&(pattern, unless)| Match { pattern, unless, is_reserved: is_reserved(pattern) })
            .into_vec();
        matches.order_by(|found| {
            let rank = std::cmp::Reverse(self.patterns[found.pattern].rank());
            (found.is_reserved, rank, self.start_counts[found.pattern])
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

    /// The only token that text in this state can become, as the runtime's table encodes it: `END` if the
    /// text can only be skipped, and `INVALID` if it can become several things.
    pub(crate) fn goal(&self, state: StateId) -> TokenId {
        match &self.dfa.states[state].alive[..] {
            all if all.iter().all(|&pattern| self.patterns[pattern].token.is_none()) => END,
            &[only] => self.patterns[only].token.unwrap_or(END),
            _ => INVALID,
        }
    }

    /// The tokens that can start with a space, such as the free text of a template.
    pub(crate) fn free_text_tokens(&self) -> TokenSet {
        let after_space = self.dfa.states[START].step(self.alphabet.class(' '.into()));
        let alive = after_space.iter().flat_map(|&state| self.dfa.states[state].alive.clone());
        self.tokens(alive).without(&TokenSet::of(INVALID))
    }

    /// Whether some text starts a token, or skipped text, without being that.
    pub(crate) fn has_partial_tokens(&self) -> bool {
        let is_whole = |state: &State| match state.alive[..] {
            [only] => state.accepted == [(only, None)],
            _ => false,
        };
        let mut after_start = self.dfa.states.iter().skip(self.dfa.first.0 + 1);
        !self.keywords.words.is_empty() || !after_start.all(is_whole)
    }

    /// Whether the automaton can read any amount of text past a match, and then fail to find a longer one.
    pub(crate) fn overshoots(&self) -> bool {
        let states = &self.dfa.states;
        // Under `#![contextual]`, the parser may expect any one of the live patterns, so all must match.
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

/// The DFA of the patterns that `is_in` selects, with the NFA and the alphabet of all patterns.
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

/// The host of a literal: the regex token that matches all its spellings. Such a literal can stay out of the
/// automaton and be looked up afterwards. The host must match infinitely many texts, so that the literals
/// cannot keep it from ever winning.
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
    match winners[..] {
        [Some(host)] if is_plain(&patterns[host]) => Some(host),
        _ => None,
    }
}
