//! Finding *ties*, which are patterns of one rank that match the same text, and patterns that can never win.

mod advice;
mod samples;
mod trial;

use crate::analysed::Analysed;
use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Report};
use crate::explain::Meetings;
use crate::lexer::dfa::{START, StateId};
use crate::lexer::patterns::PatternId;
use crate::lexer::{Lexer, Match};
use crate::syntax::ast::{LayoutRole, MarkId, Source};
use crate::syntax::print::quoted;
use crate::util::index::IdVec;
use crate::util::map::Map;
use crate::util::sort::SortedSet;

/// How many ties of one pattern on one text are recorded, since the number of pairs is quadratic.
const MAX_TIES: usize = 8;

/// Two patterns of one rank that match the same text.
struct Tie {
    patterns: [PatternId; 2],
    text: String,
    /// In a contextual grammar, the tokens of an input after which both can come.
    example: Option<String>,
}

struct Checker<'a> {
    lexer: &'a Lexer,
    /// None unless the grammar is contextual. Any token may then be read anywhere.
    meetings: Option<&'a Meetings<'a>>,
    /// The cached results of `example`.
    examples: Map<(PatternId, PatternId), Option<String>>,
    ties: Map<[PatternId; 2], Tie>,
    report: &'a mut Report,
}

/// Adds the priorities that had an effect to `used`.
pub(crate) fn check(
    source: &Source,
    analysed: &Analysed,
    lexer: &Lexer,
    used: &mut SortedSet<MarkId>,
    report: &mut Report,
) {
    if !find(source, analysed, lexer, used, report).keys().is_empty() {
        advice::report(source, report);
    }
}

/// Returns the ties, each under its `patterns`, and reports the other faults.
fn find(
    source: &Source,
    analysed: &Analysed,
    lexer: &Lexer,
    used: &mut SortedSet<MarkId>,
    report: &mut Report,
) -> Map<[PatternId; 2], Tie> {
    let (catalog, patterns) = (&analysed.catalog, &lexer.patterns);
    let meetings = source.is_contextual().then(|| Meetings::new(source, analysed));
    let mut checker = Checker {
        lexer,
        meetings: meetings.as_ref(),
        examples: Map::default(),
        ties: Map::default(),
        report,
    };
    // For each pattern: whether it wins anywhere, and the first pattern and state at which it loses.
    let mut wins: IdVec<PatternId, bool> = IdVec::filled(false, patterns.len());
    let mut beaten: IdVec<PatternId, _> = IdVec::filled(None, patterns.len());
    // States are in breadth-first order, so each fault is first met with a shortest text.
    for (id, state) in lexer.dfa.states.entries() {
        let mut matches = lexer.matches(catalog, state);
        matches.retain(|found| !patterns[found.pattern].is_implicit() && !found.is_reserved);
        for (index, &found) in matches.iter().enumerate() {
            let own = &patterns[found.pattern];
            let mut hidden_by = None;
            let better = matches[..index].iter().filter(|better| better.pattern != found.pattern);
            for (order, &better) in better.enumerate() {
                let other = &patterns[better.pattern];
                let is_peer = other.rank().is_like_literal == own.rank().is_like_literal;
                if is_peer && checker.can_meet(better.pattern, found.pattern) {
                    used.extend(
                        [own, other].into_iter().filter_map(|one| Some(one.priority?.1.id)),
                    );
                    // The tie is harmless if a pattern of a higher rank already hides `found`.
                    if other.rank() == own.rank() && (order == 0 || hidden_by.is_none()) {
                        checker.tie(better.pattern, found.pattern, id);
                        if order >= MAX_TIES {
                            break;
                        }
                    }
                }
                if other.rank() != own.rank() && checker.hides(better, found) {
                    hidden_by.get_or_insert((better.pattern, id));
                }
            }
            wins[found.pattern] |= hidden_by.is_none();
            beaten[found.pattern] = beaten[found.pattern].or(hidden_by);
        }
    }
    for (id, loss) in beaten.entries().filter(|&(id, _)| !wins[id]) {
        if let Some((best, state)) = *loss {
            checker.never_wins(id, best, state);
        }
    }
    if catalog.layout_token(LayoutRole::Newline).is_some() {
        checker.line_breaks(catalog);
    }
    checker.ties
}

impl Checker<'_> {
    fn can_meet(&mut self, a: PatternId, b: PatternId) -> bool {
        let are_skips = [a, b].iter().all(|&id| self.lexer.patterns[id].token.is_none());
        self.meetings.is_none() || are_skips || self.example(a, b).is_some()
    }

    /// In a contextual grammar, the tokens of an input after which both can come. Two skips get none.
    fn example(&mut self, a: PatternId, b: PatternId) -> Option<String> {
        let meetings = self.meetings?;
        let (token, other) = match [a, b].map(|id| self.lexer.patterns[id].token) {
            [None, None] => return None,
            [Some(token), other] | [other, Some(token)] => (token, other),
        };
        self.examples.get_or((a, b), |_| meetings.meeting(token, other)).clone()
    }

    /// Whether `better` is read instead of `found`, wherever `found` can come.
    fn hides(&self, better: Match, found: Match) -> bool {
        let token = |found: Match| self.lexer.patterns[found.pattern].token;
        (better.unless.is_none() || better.unless == found.unless)
            && self.meetings.is_none_or(|it| it.always_beside(token(found), token(better)))
    }

    /// A shortest text that leads to `state`.
    fn text(&self, state: StateId) -> String {
        self.lexer.dfa.witness(&self.lexer.alphabet, state)
    }

    fn tie(&mut self, a: PatternId, b: PatternId, state: StateId) {
        let (first, second) = (&self.lexer.patterns[a], &self.lexer.patterns[b]);
        let are_plain_skips =
            [first, second].iter().all(|one| one.token.is_none() && one.scanner.is_none());
        let key = [a.min(b), a.max(b)];
        if are_plain_skips || self.ties.contains_key(&key) {
            return;
        }
        let example = self.example(a, b);
        self.ties.insert(key, Tie { patterns: key, text: self.text(state), example });
    }

    fn never_wins(&mut self, loser: PatternId, best: PatternId, state: StateId) {
        let (loser, best) = (&self.lexer.patterns[loser], &self.lexer.patterns[best]);
        let message =
            format!("{} can never win: another token takes every text that it matches", loser.name);
        let reason = if best.rank().is_like_literal && !loser.rank().is_like_literal {
            "a literal beats a regex"
        } else {
            "it has the higher priority"
        };
        let note = format!("{} goes to {}, because {reason}", quoted(&self.text(state)), best.name);
        let error = Diagnostic::error(loser.place, message).note(note);
        self.report.add(error.help("remove it, or let it match something of its own"));
    }

    /// Reports the patterns that match a bare line break, which would hide every line break from the layout.
    fn line_breaks(&mut self, catalog: &Catalog) {
        let Lexer { dfa, alphabet, patterns, .. } = self.lexer;
        let after = dfa.states[START].step(alphabet.class('\n'.into()));
        for &(id, _) in after.iter().flat_map(|&state| &dfa.states[state].accepted) {
            let pattern = &patterns[id];
            if pattern.is_implicit()
                || pattern.token.is_some_and(|id| catalog.tokens[id].is_no_skip)
            {
                continue;
            }
            let message = format!(
                "{} matches a line break on its own, so `layout` would never see one",
                pattern.name
            );
            let help = match pattern.token {
                Some(_) if pattern.literal.is_some() => {
                    "use the layout's own token for the end of a line"
                }
                None => {
                    "remove it if it only skips whitespace, which is done anyway; otherwise \
                     leave `\\n` and `\\r` out of it"
                }
                _ => {
                    "leave `\\n` and `\\r` out of it; `layout` reads them, and drops those that do not count"
                }
            };
            self.report.add(Diagnostic::error(pattern.place, message).help(help));
        }
    }
}
