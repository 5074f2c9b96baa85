//! A grammar with a cure applied: which faults it has, and whether it accepts an input. The input is lexed as
//! the runtime would, and parsed with a set of stacks that follows every production.

use std::cell::Cell;

use super::Tie;
use crate::analysed::Analysed;
use crate::diagnostic::Report;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::lexer::dfa::{Dfa, START, StateId};
use crate::lexer::patterns::PatternId;
use crate::lexer::{self, Lexer};
use crate::syntax::ast::Source;
use crate::token_set::{INVALID, TokenId, TokenSet};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::map::Map;
use crate::util::sort::{Sort, SortedSet};

/// How many stacks one call of `expand_to_tokens` may look at.
const MAX_STACKS: usize = 2_000;

/// What is left to derive, with the next symbol last.
pub(super) type Stack = Vec<Symbol>;

pub(super) struct Input {
    /// An index into the entry points.
    pub(super) entry: usize,
    pub(super) pieces: Vec<Piece>,
}

pub(super) enum Piece {
    Text(String),
    /// A token whose text no pattern gives: one of the layout, or one that a scanner finishes.
    Token(TokenId),
}

/// A cure adds no token, so all trials of one grammar number their tokens and patterns alike.
pub(super) struct Trial {
    pub(super) source: Source,
    pub(super) analysed: Analysed,
    pub(super) lexer: Lexer,
    pub(super) ties: Map<[PatternId; 2], Tie>,
    /// The first lines of the other errors.
    errors: Vec<String>,
}

impl Trial {
    /// None if the lexer is too large.
    pub(super) fn new(source: Source) -> Option<Self> {
        let mut report = Report::default();
        let analysed = Analysed::new(&source, &mut report);
        let lexer = lexer::build(&source, &analysed, &mut report)?;
        let ties = super::find(&source, &analysed, &lexer, &mut SortedSet::default(), &mut report);
        let errors = report.finish().into_iter().filter(|found| !found.is_warning);
        let errors =
            errors.filter_map(|error| Some(error.message.lines().next()?.into())).into_vec();
        Some(Self { source, analysed, lexer, ties, errors })
    }

    /// This grammar after `edit`, unless that gives it a new error.
    pub(super) fn with(&self, edit: impl FnOnce(&mut Source)) -> Option<Self> {
        let mut source = self.source.clone();
        edit(&mut source);
        let conflicts = |trial: &Self| trial.analysed.choices.conflicts.len();
        Self::new(source).filter(|trial| {
            trial.errors.iter().all(|error| self.errors.contains(error))
                && trial.ties.keys().iter().all(|pair| self.ties.contains_key(pair))
                && conflicts(trial) <= conflicts(self)
        })
    }

    /// Whether a rule uses the token. A token that no rule uses is there to catch wrong text.
    pub(super) fn uses(&self, token: TokenId) -> bool {
        let mut productions = self.analysed.running.rules.iter().flat_map(|rule| &rule.productions);
        productions.any(|production| production.symbols.contains(&Symbol::Token(token)))
    }

    /// An automaton that also has the keywords, but not the pattern `without`.
    pub(super) fn automaton(&self, without: Option<PatternId>) -> Option<Dfa> {
        let patterns = self.lexer.patterns.ids().filter(|&id| Some(id) != without);
        self.lexer.select(&patterns.into_vec())
    }

    /// Follows every parse at once, and both patterns of a tie. None if the steps run out, or a scanner is
    /// needed.
    pub(super) fn accepts(&self, dfa: &Dfa, input: &Input, steps: &Cell<usize>) -> Option<bool> {
        let Analysed { running, catalog, .. } = &self.analysed;
        let entry = Symbol::Rule(*running.entries.get(input.entry)?);
        let mut stacks = expand_to_tokens(running, vec![vec![entry]], steps)?;
        let advance = |stacks: Vec<Stack>, tokens: &TokenSet| {
            // `INVALID` stands for skipped text, which leaves the stacks as they are.
            let mut next = if tokens.contains(INVALID) { stacks.clone() } else { Vec::new() };
            for mut stack in stacks {
                if let Some(Symbol::Token(top)) = stack.pop()
                    && catalog.tokens[top].accepts.intersects(tokens)
                {
                    next.push(stack);
                }
            }
            expand_to_tokens(running, next, steps)
        };
        let mut start = dfa.first;
        for piece in &input.pieces {
            let mut rest = match piece {
                Piece::Token(token) => {
                    stacks = advance(stacks, &TokenSet::of(*token))?;
                    ""
                }
                Piece::Text(text) => text,
            };
            while !rest.is_empty() {
                let Some((length, best)) = self.read(dfa, start, rest, &stacks) else {
                    return Some(false);
                };
                if best.iter().any(|&pattern| self.lexer.patterns[pattern].scanner.is_some()) {
                    return None;
                }
                stacks = advance(stacks, &self.lexer.tokens(best))?;
                (rest, start) = (&rest[length..], START);
            }
        }
        Some(stacks.iter().any(Vec::is_empty))
    }

    /// The length of the longest match, and its patterns of the highest rank.
    fn read(
        &self,
        dfa: &Dfa,
        mut state: StateId,
        text: &str,
        stacks: &[Stack],
    ) -> Option<(usize, Vec<PatternId>)> {
        let catalog = &self.analysed.catalog;
        let Lexer { patterns, alphabet, is_contextual, .. } = &self.lexer;
        let mut expected = TokenSet::default();
        for stack in stacks {
            if let Some(&Symbol::Token(token)) = stack.last() {
                expected.add(&catalog.tokens[token].accepts);
            }
        }
        let skips = !expected.intersects(&catalog.no_skip());
        let can_come = |pattern: PatternId| {
            !is_contextual || patterns[pattern].token.map_or(skips, |id| expected.contains(id))
        };
        let mut longest = None;
        for (offset, c) in text.char_indices() {
            let Some(next) = dfa.states[state].step(alphabet.class(c.into())) else { break };
            state = next;
            let end = offset + c.len_utf8();
            let after = text[end..].chars().next().map(|c| alphabet.class(c.into()));
            let mut matches = self.lexer.matches(catalog, &dfa.states[state]);
            matches.retain(|found| {
                let is_undone = after.is_some_and(|class| alphabet.holds(found.unless, class));
                can_come(found.pattern) && !found.is_reserved && !is_undone
            });
            if let Some(rank) = matches.first().map(|best| patterns[best.pattern].rank()) {
                let all = matches.iter().map(|found| found.pattern);
                longest = Some((end, all.filter(|&id| patterns[id].rank() == rank).into_vec()));
            }
        }
        longest
    }
}

/// Expands rules until each stack is empty or has a token on top. None if there are too many stacks, or
/// the steps run out.
pub(super) fn expand_to_tokens(
    grammar: &Grammar,
    mut todo: Vec<Stack>,
    steps: &Cell<usize>,
) -> Option<Vec<Stack>> {
    let mut expanded = Vec::new();
    for _ in 0..MAX_STACKS {
        steps.set(steps.get().checked_sub(1)?);
        let Some(stack) = todo.pop() else {
            expanded.order();
            expanded.dedup();
            return Some(expanded);
        };
        match stack.split_last() {
            Some((&Symbol::Rule(rule), rest)) => todo.push_all(expansions(grammar, rest, rule)),
            _ => expanded.push(stack),
        }
    }
    None
}

/// `rest` with each production of `rule` pushed on it.
pub(super) fn expansions(
    grammar: &Grammar,
    rest: &[Symbol],
    rule: RuleId,
) -> impl Iterator<Item = Stack> {
    let allowed =
        grammar.rules[rule].productions.iter().filter(|production| !production.is_refused);
    allowed.map(|production| rest.iter().copied().chain(production.body().rev()).into_vec())
}
