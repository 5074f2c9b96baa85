//! Deciding a choice by the tokens after the first. This is strong LL(k): where a rule ends, any of
//! its uses may go on. Only the tokens that keep two productions alive are explored.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::choices::{Edges, Fork, Peek, PeekId, Pick, add_edge};
use super::sets::Sets;
use crate::grammar::{Grammar, RuleId, RuleKind, Symbol};
use crate::model::Model;
use crate::token_set::{END, TokenId, TokenSet};
use crate::util::index::{IdVec, Interner, id};

/// The work that all the choices of one grammar may take.
const STEPS: usize = 1_000_000;

id! {
    /// A [`Rest`].
    RestId
}

/// What remains to be matched.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Rest {
    Then(Symbol, RestId),
    /// Whatever can follow this rule.
    After(RuleId),
    End,
}

/// The tokens that some text can start with, each with what remains after it.
type Moves = BTreeMap<TokenId, BTreeSet<RestId>>;
/// For each production that is still possible, what it could go on with.
type Rivals = Vec<(usize, BTreeSet<RestId>)>;

pub(super) struct Lookahead<'a> {
    model: &'a Model,
    grammar: &'a Grammar,
    sets: &'a Sets,
    rests: Interner<RestId, Rest>,
    /// For each rule, what follows each use of it. Filled on first need.
    uses: IdVec<RuleId, Vec<RestId>>,
    peeks: Interner<PeekId, Peek>,
    known: HashMap<(Rivals, usize, usize, Option<usize>), Option<Pick>>,
    steps: usize,
    /// The left-recursive rules, which a search would enter for ever.
    recursive: &'a IdVec<RuleId, Option<usize>>,
    met_recursion: bool,
    /// The choice that is being decided, and the tokens that lead to the rivals at hand.
    trail: (RuleId, Vec<TokenId>),
    forks: Vec<Fork>,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(
        model: &'a Model,
        grammar: &'a Grammar,
        sets: &'a Sets,
        recursive: &'a IdVec<RuleId, Option<usize>>,
    ) -> Self {
        Self {
            model,
            grammar,
            sets,
            rests: Interner::default(),
            uses: IdVec::default(),
            peeks: Interner::default(),
            known: HashMap::new(),
            steps: STEPS,
            recursive,
            met_recursion: false,
            trail: (RuleId(0), Vec::new()),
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

    /// How to choose among productions that all allow `token`, or None if `limit` tokens cannot.
    /// Unless `may_end`, a production must match the token itself.
    pub(super) fn decide(
        &mut self,
        id: RuleId,
        productions: &[usize],
        token: TokenId,
        limit: usize,
        may_end: bool,
    ) -> Option<Pick> {
        (self.met_recursion, self.trail) = (false, (id, vec![token]));
        if self.uses.is_empty() {
            self.find_uses();
        }
        let rule = &self.grammar.rules[id];
        let after = self.rests.intern(Rest::After(id));
        let mut rivals = Rivals::new();
        for &index in productions {
            let start = self.push(&rule.productions[index].symbols, after);
            let mut moves =
                self.moves(&BTreeSet::from([start]), (!may_end).then_some(after), Some(token))?;
            rivals.push((index, moves.remove(&token).unwrap_or_default()));
        }
        let is_empty = |&index: &usize| rule.productions[index].body().next().is_none();
        let yielding =
            productions.iter().copied().find(is_empty).filter(|_| rule.kind == RuleKind::Operators);
        self.explore(rivals, 1, limit, yielding)
    }

    /// `yielding` is a production that loses whatever cannot be decided.
    fn explore(
        &mut self,
        mut rivals: Rivals,
        distance: usize,
        limit: usize,
        yielding: Option<usize>,
    ) -> Option<Pick> {
        if distance == limit && rivals.len() > 1 {
            rivals.retain(|rival| Some(rival.0) != yielding);
        }
        match rivals[..] {
            [(only, _)] => return Some(Pick::Take(only)),
            _ if distance == limit => return None,
            _ => {}
        }
        let key = (rivals, distance, limit, yielding);
        if let Some(&pick) = self.known.get(&key) {
            return pick;
        }
        let pick = self.branch(&key.0, distance, limit, yielding);
        if !self.met_recursion {
            self.known.insert(key, pick);
        }
        pick
    }

    fn branch(
        &mut self,
        rivals: &Rivals,
        distance: usize,
        limit: usize,
        yielding: Option<usize>,
    ) -> Option<Pick> {
        let mut next: BTreeMap<TokenId, Rivals> = BTreeMap::new();
        for (production, rests) in rivals {
            for (token, rests) in self.moves(rests, None, None)? {
                next.entry(token).or_default().push((*production, rests));
            }
        }
        let (rule, before) = self.trail.clone();
        self.forks.push(Fork { rule, before, tokens: next.keys().copied().collect() });
        let mut edges = Edges::new();
        for (token, rivals) in next {
            self.trail.1.truncate(distance);
            self.trail.1.push(token);
            // Nothing comes after the end of input, so looking further cannot help.
            let pick = self.explore(
                rivals,
                if token == END { limit } else { distance + 1 },
                limit,
                yielding,
            )?;
            add_edge(&mut edges, &TokenSet::of(token), pick);
        }
        Some(match edges[..] {
            [(_, only @ Pick::Take(_))] => only,
            _ => Pick::Peek(self.peeks.intern(Peek { distance, edges })),
        })
    }

    /// Does not go past `fence`, and leaves out what cannot start with `only`. None if out of steps.
    fn moves(
        &mut self,
        from: &BTreeSet<RestId>,
        fence: Option<RestId>,
        only: Option<TokenId>,
    ) -> Option<Moves> {
        let mut moves = Moves::new();
        let mut seen: BTreeSet<RestId> = fence.into_iter().collect();
        let mut todo: Vec<RestId> = from.iter().copied().collect();
        while let Some(id) = todo.pop() {
            if !seen.insert(id) {
                continue;
            }
            self.steps = self.steps.checked_sub(1)?;
            match self.rests.values[id] {
                Rest::End => drop(moves.entry(END).or_default().insert(id)),
                Rest::After(rule) => todo.extend(&self.uses[rule]),
                Rest::Then(Symbol::Token(token), rest) => {
                    for token in self.model.tokens[token].accepts.tokens() {
                        moves.entry(token).or_default().insert(rest);
                    }
                }
                Rest::Then(Symbol::Rule(rule), rest)
                    if only.is_some_and(|token| !self.sets.first[rule].contains(token)) =>
                {
                    todo.extend(self.sets.nullable[rule].then_some(rest));
                }
                Rest::Then(Symbol::Rule(rule), _) if self.recursive[rule].is_some() => {
                    self.met_recursion = true;
                    return None;
                }
                Rest::Then(Symbol::Rule(rule), rest) => {
                    for production in &self.grammar.rules[rule].productions {
                        self.steps = self.steps.saturating_sub(production.symbols.len());
                        todo.push(self.push(&production.symbols, rest));
                    }
                }
                Rest::Then(Symbol::Reduce { .. }, rest) => todo.push(rest),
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
                    if let Some(inner) = symbol
                        .rule()
                        .filter(|&inner| self.sets.reachable[id] || !self.sets.reachable[inner])
                    {
                        self.uses[inner].push(rest);
                    }
                    rest = self.rests.intern(Rest::Then(symbol, rest));
                }
            }
        }
    }
}
