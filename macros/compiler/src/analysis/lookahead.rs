//! Deciding a choice by the tokens after the first. This is strong LL(k): where a rule ends, any of
//! its uses may go on. Only the tokens that keep two productions alive are explored.

use std::collections::VecDeque;

use super::choices::{Edges, Fork, Peek, PeekId, Pick, add_edge};
use super::sets::Sets;
use crate::catalog::Catalog;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::token_set::{END, TokenId, TokenSet};
use crate::util::index::{IdVec, Interner, id};
use crate::util::lean::Lean;
use crate::util::map::{Map, Set};
use crate::util::sort::SortedSet;

/// The work that all the choices of one grammar may take.
const STEPS: usize = 1_000_000;
/// Where a tie is no conflict, a table only saves time or sentences, and is given up sooner: after
/// this many steps for one token, or for all.
const SPARE_STEPS: [usize; 2] = [30_000, 400_000];
/// The work of finding which tokens the rivals of searches can meet, for one and for all.
const SURVEY_STEPS: [usize; 2] = [10_000, 150_000];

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
    /// The production that loses every tie, and the one that wins.
    pub(super) yielding: Option<usize>,
    pub(super) keeper: Option<usize>,
}

/// How many tokens may be looked at, and then `yielding` and `keeper`.
type Terms = (usize, Option<usize>, Option<usize>);

id! {
    /// A [`Rest`].
    RestId
}

id! {
    /// A set of tokens that conditions rule out.
    RuledOutId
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
    known: Map<(Rivals, usize, Terms), Option<Pick>>,
    steps: usize,
    spare_steps: usize,
    survey_steps: usize,
    /// The left-recursive rules, which a search would enter for ever.
    recursive: &'a IdVec<RuleId, Option<usize>>,
    met_recursion: bool,
    /// The choice that is being decided, and the tokens that lead to the rivals at hand.
    trail: (RuleId, Vec<TokenId>),
    forks: Vec<Fork>,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(
        catalog: &'a Catalog,
        grammar: &'a Grammar,
        sets: &'a Sets,
        recursive: &'a IdVec<RuleId, Option<usize>>,
    ) -> Self {
        Self {
            catalog,
            grammar,
            sets,
            rests: Interner::default(),
            uses: IdVec::default(),
            peeks: Interner::default(),
            known: Map::default(),
            steps: STEPS,
            spare_steps: SPARE_STEPS[1],
            survey_steps: SURVEY_STEPS[1],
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

    /// How to choose, or None if `limit` tokens cannot.
    pub(super) fn decide(&mut self, question: &Question, limit: usize, ties: Ties) -> Option<Pick> {
        let decide = |this: &mut Self| {
            let rivals = this.start(question)?;
            this.explore(rivals, 1, (limit, question.yielding, question.keeper))
        };
        if ties == Ties::Fail {
            return decide(self);
        }
        let (pick, spent) = self.aside(SPARE_STEPS[0].min(self.spare_steps), decide);
        self.spare_steps -= spent;
        pick
    }

    /// A search among the rivals. In a contextual grammar, the tokens that they meet are noted.
    pub(super) fn search(&mut self, question: &Question, is_contextual: bool) -> Pick {
        if is_contextual {
            let steps = SURVEY_STEPS[0].min(self.survey_steps);
            self.survey_steps -= self.aside(steps, |this| this.survey(question)).1;
        }
        Pick::Peek(self.peeks.intern(Peek::search(&question.rivals)))
    }

    /// Works with a budget of its own, and gives how much of that it spent.
    fn aside<T>(&mut self, steps: usize, work: impl FnOnce(&mut Self) -> T) -> (T, usize) {
        let main = std::mem::replace(&mut self.steps, steps);
        let result = work(self);
        (result, steps - std::mem::replace(&mut self.steps, main))
    }

    /// The rivals after the first token.
    fn start(&mut self, question: &Question) -> Option<Rivals> {
        let Question { rule, token, may_end, .. } = *question;
        (self.met_recursion, self.trail) = (false, (rule, vec![token]));
        if self.uses.is_empty() {
            self.find_uses();
        }
        let after = self.rests.intern(Rest::After(rule));
        let rival = |&index: &usize| {
            let start = self.push(&self.grammar.rules[rule].productions[index].symbols, after);
            let moves = self.moves(
                &SortedSet::from_iter([start]),
                (!may_end).then_some(after),
                Some(token),
            )?;
            Some((index, moves.get(&token).cloned().unwrap_or_default()))
        };
        question.rivals.iter().map(rival).collect()
    }

    fn explore(&mut self, mut rivals: Rivals, distance: usize, terms: Terms) -> Option<Pick> {
        let (limit, yielding, keeper) = terms;
        if distance == limit && rivals.len() > 1 {
            let keeper = keeper.filter(|&keeper| rivals.iter().any(|rival| rival.0 == keeper));
            rivals.retain(|rival| {
                Some(rival.0) != yielding && keeper.is_none_or(|keeper| rival.0 == keeper)
            });
        }
        match &rivals[..] {
            [(only, _)] => return Some(Pick::Take(*only)),
            _ if distance == limit => return None,
            // Two that have the same left to match will never part.
            [(_, a), (_, b), ..]
                if yielding.or(keeper).is_none() && a.iter().any(|rest| b.contains(rest)) =>
            {
                return None;
            }
            _ => {}
        }
        let key = (rivals, distance, terms);
        if let Some(&pick) = self.known.get(&key) {
            return pick;
        }
        let pick = self.branch(&key.0, distance, terms);
        if !self.met_recursion && self.steps > 0 {
            self.known.insert(key, pick);
        }
        pick
    }

    fn branch(&mut self, rivals: &Rivals, distance: usize, terms: Terms) -> Option<Pick> {
        let mut edges = Edges::new();
        for (token, rivals) in self.next(rivals)? {
            self.trail.1.truncate(distance);
            self.trail.1.push(token);
            // Nothing comes after the end of input, so looking further cannot help.
            let pick = self.explore(
                rivals,
                if self.catalog.plain(token) == END { terms.0 } else { distance + 1 },
                terms,
            )?;
            add_edge(&mut edges, &TokenSet::of(token), pick);
        }
        Some(match edges[..] {
            [(_, only @ Pick::Take(_))] => only,
            _ => Pick::Peek(self.peeks.intern(Peek { distance, edges })),
        })
    }

    /// Follows the rivals breadth first, for as long as there are several and the steps last.
    fn survey(&mut self, question: &Question) -> Option<()> {
        let mut todo = VecDeque::from([(self.start(question)?, vec![question.token])]);
        let mut seen = Set::default();
        while let Some((rivals, trail)) = todo.pop_front() {
            self.trail.1.clone_from(&trail);
            for (token, rivals) in self.next(&rivals)? {
                if self.catalog.plain(token) != END
                    && rivals.len() > 1
                    && seen.insert(rivals.clone())
                {
                    todo.push_back((rivals, [&trail[..], &[token]].concat()));
                }
            }
        }
        Some(())
    }

    /// The rivals after each token that one of them can take.
    fn next(&mut self, rivals: &Rivals) -> Option<Vec<(TokenId, Rivals)>> {
        let mut next: Map<TokenId, Rivals> = Map::default();
        for (production, rests) in rivals {
            for (token, rests) in self.moves(rests, None, None)?.into_sorted() {
                next.get_or(token, |_| Vec::new()).push((*production, rests));
            }
        }
        let (rule, before) = self.trail.clone();
        self.forks.push(Fork { rule, before, tokens: next.keys().iter().copied().collect() });
        Some(next.into_sorted())
    }

    /// Does not go past `fence`, and leaves out what cannot start with `only`. None if out of steps.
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
                    } else if self.recursive[rule].is_some() {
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
