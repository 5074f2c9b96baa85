//! Deciding a choice by the tokens after the first. This is strong LL(k): where a rule ends, any of its uses
//! may go on. Only the tokens that keep two productions alive are explored.
//!
//! It gives up on a token if k tokens leave a tie, if it meets left recursion, or if its steps run out.

use std::collections::VecDeque;

use super::choices::{Edges, Fork, Peek, PeekId, Pick, add_edge};
use super::sets::Sets;
use crate::catalog::Catalog;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::token_set::{END, TokenId, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::index::{IdVec, Interner, id};
use crate::util::map::{Map, Set};
use crate::util::sort::SortedSet;

/// The budget of all the lookahead tables that a grammar needs.
const MAX_STEPS: usize = 1_000_000;
/// Where a tie is no conflict, a table only saves time or accepts more input, and so has a smaller budget.
const MAX_OPTIONAL_STEPS: usize = 400_000;
const MAX_OPTIONAL_STEPS_PER_TOKEN: usize = 30_000;
/// The budget for finding the forks of searches.
const MAX_FORK_STEPS: usize = 150_000;
const MAX_FORK_STEPS_PER_SEARCH: usize = 10_000;

/// What happens if the tokens run out before one rival is left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ties {
    Fail,
    Greedy,
    Search,
}

/// A choice among productions that all allow one token.
pub(super) struct Question {
    pub(super) rule: RuleId,
    pub(super) rivals: Vec<usize>,
    pub(super) token: TokenId,
    /// Whether the token may come after the rule.
    pub(super) may_end: bool,
}

/// How far a decision may look, and the productions that lose and win every tie that is left there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Cutoff {
    pub(super) limit: usize,
    pub(super) loser: Option<usize>,
    pub(super) winner: Option<usize>,
}

id! {
    /// A [`Rest`].
    RestId
}

id! {
    /// A set of tokens that conditions rule out.
    RuledOutId
}

/// What remains to be matched, as an interned linked list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Rest {
    Then(Symbol, RestId),
    /// Whatever can follow this rule.
    After(RuleId),
    End,
}

/// The tokens that some text can start with, each with what remains after it.
type Moves = Map<TokenId, SortedSet<RestId>>;
/// For each production that is still possible, what it could go on with.
type Rivals = Vec<(usize, SortedSet<RestId>)>;

pub(super) struct Lookahead<'a> {
    catalog: &'a Catalog,
    grammar: &'a Grammar,
    sets: &'a Sets,
    rests: Interner<RestId, Rest>,
    /// For each rule, what follows each use of it. Filled on first need.
    uses: IdVec<RuleId, Vec<RestId>>,
    peeks: Interner<PeekId, Peek>,
    /// The result of `explore` for its arguments.
    cache: Map<(Rivals, usize, Cutoff), Option<Pick>>,
    steps: usize,
    optional_steps: usize,
    fork_steps: usize,
    /// For each rule, its left-recursive cycle. Expanding a rule that has one would never end.
    cycle_of: &'a IdVec<RuleId, Option<usize>>,
    met_recursion: bool,
    /// The rule whose choice is being decided, and the tokens that lead to the rivals being explored.
    rule: RuleId,
    path: Vec<TokenId>,
    forks: Vec<Fork>,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(
        catalog: &'a Catalog,
        grammar: &'a Grammar,
        sets: &'a Sets,
        cycle_of: &'a IdVec<RuleId, Option<usize>>,
    ) -> Self {
        Self {
            catalog,
            grammar,
            sets,
            rests: Interner::default(),
            uses: IdVec::default(),
            peeks: Interner::default(),
            cache: Map::default(),
            steps: MAX_STEPS,
            optional_steps: MAX_OPTIONAL_STEPS,
            fork_steps: MAX_FORK_STEPS,
            cycle_of,
            met_recursion: false,
            rule: RuleId(0),
            path: Vec::new(),
            forks: Vec::new(),
        }
    }

    pub(super) fn finish(self) -> (IdVec<PeekId, Peek>, Vec<Fork>) {
        (self.peeks.values, self.forks)
    }

    /// Whether the last decision failed only because it ran into left recursion.
    pub(super) fn met_recursion(&self) -> bool {
        self.met_recursion
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.steps == 0
    }

    /// How to choose, or None if the tokens up to the cutoff cannot decide.
    pub(super) fn decide(
        &mut self,
        question: &Question,
        ties: Ties,
        cutoff: Cutoff,
    ) -> Option<Pick> {
        let decide = |this: &mut Self| {
            let rivals = this.start(question)?;
            this.explore(rivals, 1, cutoff)
        };
        if ties == Ties::Fail {
            return decide(self);
        }
        let (pick, spent) =
            self.with_budget(MAX_OPTIONAL_STEPS_PER_TOKEN.min(self.optional_steps), decide);
        self.optional_steps -= spent;
        pick
    }

    /// A search among the rivals. In a contextual grammar, this also records the search's forks.
    pub(super) fn search(&mut self, question: &Question, is_contextual: bool) -> Pick {
        if is_contextual {
            let steps = MAX_FORK_STEPS_PER_SEARCH.min(self.fork_steps);
            self.fork_steps -= self.with_budget(steps, |this| this.find_forks(question)).1;
        }
        Pick::Peek(self.peeks.intern(Peek::search(&question.rivals)))
    }

    /// Runs `work` with a separate budget. Returns its result and the steps that it spent.
    fn with_budget<T>(&mut self, steps: usize, work: impl FnOnce(&mut Self) -> T) -> (T, usize) {
        let main = std::mem::replace(&mut self.steps, steps);
        let result = work(self);
        (result, steps - std::mem::replace(&mut self.steps, main))
    }

    /// The rivals after the first token.
    fn start(&mut self, question: &Question) -> Option<Rivals> {
        let Question { rule, token, may_end, .. } = *question;
        self.met_recursion = false;
        (self.rule, self.path) = (rule, vec![token]);
        if self.uses.is_empty() {
            self.find_uses();
        }
        let after = self.rests.intern(Rest::After(rule));
        let rival = |&index: &usize| {
            let start = self.push(&self.grammar.rules[rule].productions[index].symbols, after);
            let fence = if may_end { None } else { Some(after) };
            let moves = self.moves(&SortedSet::from_iter([start]), fence, Some(token))?;
            Some((index, moves.get(&token).cloned().unwrap_or_default()))
        };
        question.rivals.iter().map(rival).collect()
    }

    /// How to choose among the rivals that are left after `distance` tokens.
    fn explore(&mut self, mut rivals: Rivals, distance: usize, cutoff: Cutoff) -> Option<Pick> {
        let Cutoff { limit, loser, winner } = cutoff;
        debug_assert!((1..=limit).contains(&distance));
        if distance == limit && rivals.len() > 1 {
            let winner = winner.filter(|&winner| rivals.iter().any(|rival| rival.0 == winner));
            rivals.retain(|rival| {
                Some(rival.0) != loser && winner.is_none_or(|winner| rival.0 == winner)
            });
        }
        match &rivals[..] {
            [(only, _)] => return Some(Pick::Take(*only)),
            _ if distance == limit => return None,
            // No token can tell apart two rivals that have the same symbols left to match.
            [(_, a), (_, b), ..]
                if loser.or(winner).is_none() && a.iter().any(|rest| b.contains(rest)) =>
            {
                return None;
            }
            _ => {}
        }
        let key = (rivals, distance, cutoff);
        if let Some(&pick) = self.cache.get(&key) {
            return pick;
        }
        let pick = self.branch(&key.0, distance, cutoff);
        if !self.met_recursion && self.steps > 0 {
            self.cache.insert(key, pick);
        }
        pick
    }

    /// Chooses by the token at `distance`.
    fn branch(&mut self, rivals: &Rivals, distance: usize, cutoff: Cutoff) -> Option<Pick> {
        let mut edges = Edges::new();
        for (token, rivals) in self.next(rivals)? {
            self.path.truncate(distance);
            self.path.push(token);
            // Nothing comes after the end of input, so looking further cannot help.
            let next = if self.catalog.plain(token) == END { cutoff.limit } else { distance + 1 };
            let pick = self.explore(rivals, next, cutoff)?;
            add_edge(&mut edges, &TokenSet::of(token), pick);
        }
        Some(match edges[..] {
            [(_, only @ Pick::Take(_))] => only,
            _ => Pick::Peek(self.peeks.intern(Peek::token(distance, edges))),
        })
    }

    /// Follows the rivals breadth first, for as long as several are left and the steps last.
    fn find_forks(&mut self, question: &Question) -> Option<()> {
        let mut todo = VecDeque::from([(self.start(question)?, vec![question.token])]);
        let mut seen = Set::default();
        while let Some((rivals, path)) = todo.pop_front() {
            self.path.clone_from(&path);
            for (token, rivals) in self.next(&rivals)? {
                if self.catalog.plain(token) != END
                    && rivals.len() > 1
                    && seen.insert(rivals.clone())
                {
                    todo.push_back((rivals, [&path[..], &[token]].concat()));
                }
            }
        }
        Some(())
    }

    /// The rivals that are left after each possible next token. Records those tokens as a fork.
    fn next(&mut self, rivals: &Rivals) -> Option<Vec<(TokenId, Rivals)>> {
        let mut next: Map<TokenId, Rivals> = Map::default();
        for (production, rests) in rivals {
            for (token, rests) in self.moves(rests, None, None)?.into_sorted() {
                next.get_or(token, |_| Vec::new()).push((*production, rests));
            }
        }
        let tokens = next.keys().iter().copied().collect();
        self.forks.push(Fork { rule: self.rule, before: self.path.clone(), tokens });
        Some(next.into_sorted())
    }

    /// Expands the rests in `from` up to their next token. It does not go past `fence`, and skips the rules
    /// that cannot start with `only`. None if the steps run out, or at left recursion.
    fn moves(
        &mut self,
        from: &SortedSet<RestId>,
        fence: Option<RestId>,
        only: Option<TokenId>,
    ) -> Option<Moves> {
        let mut moves = Moves::default();
        // Each rest comes with the tokens that the conditions on the way to it rule out.
        let mut ruled_out: Interner<RuledOutId, TokenSet> = Interner::default();
        let none = ruled_out.intern(TokenSet::default());
        let mut seen = Set::default();
        let mut todo = from.iter().map(|&id| (id, none)).into_vec();
        while let Some((id, out)) = todo.pop() {
            if Some(id) == fence || !seen.insert((id, out)) {
                continue;
            }
            self.steps = self.steps.checked_sub(1)?;
            let mut add = |token: TokenId, rest: RestId| {
                for token in
                    self.catalog.tokens[token].accepts.without(&ruled_out.values[out]).tokens()
                {
                    moves.get_or(token, |_| SortedSet::default()).insert(rest);
                }
            };
            match self.rests.values[id] {
                Rest::End => add(END, id),
                Rest::After(rule) => todo.extend(self.uses[rule].iter().map(|&rest| (rest, out))),
                Rest::Then(Symbol::Token(token), rest) => add(token, rest),
                Rest::Then(Symbol::Rule(rule), rest) => {
                    let (data, blocked) = (&self.grammar.rules[rule], self.sets.blocked(rule));
                    if let Some(more) = data.ruled_out() {
                        let mut all = more.clone();
                        all.add(&ruled_out.values[out]);
                        todo.push((rest, ruled_out.intern(all)));
                    } else if let Some(token) =
                        only.filter(|&token| !self.sets.first[rule].contains(token))
                    {
                        if self.sets.nullable[rule]
                            && blocked.is_none_or(|blocked| !blocked.contains(token))
                        {
                            todo.push((rest, out));
                        }
                    } else if self.cycle_of[rule].is_some() {
                        self.met_recursion = true;
                        return None;
                    } else {
                        for production in &data.productions {
                            self.steps = self.steps.saturating_sub(production.symbols.len());
                            todo.push((self.push(&production.symbols, rest), out));
                        }
                    }
                }
                Rest::Then(Symbol::Reduce { .. }, rest) => todo.push((rest, out)),
            }
        }
        Some(moves)
    }

    fn push(&mut self, symbols: &[Symbol], rest: RestId) -> RestId {
        symbols
            .iter()
            .rev()
            .filter(|symbol| !symbol.is_reduce())
            .fold(rest, |rest, &symbol| self.rests.intern(Rest::Then(symbol, rest)))
    }

    fn find_uses(&mut self) {
        self.uses = IdVec::filled(Vec::new(), self.grammar.rules.len());
        for &entry in &self.grammar.entries {
            self.uses[entry].push(self.rests.intern(Rest::End));
        }
        for (id, rule) in self.grammar.rules.entries() {
            for production in &rule.productions {
                let mut rest = self.rests.intern(Rest::After(id));
                for symbol in production.body().rev() {
                    if let Symbol::Rule(inner) = symbol
                        && self.sets.use_counts(id, inner)
                    {
                        self.uses[inner].push(rest);
                    }
                    rest = self.rests.intern(Rest::Then(symbol, rest));
                }
            }
        }
    }
}
