//! Working out each rule's choice. A production *claims* the tokens that predict it. The tokens that several
//! productions claim are settled by the attributes, from the item's out to the grammar's, and what is left is
//! a conflict.

use super::choices::{
    Choice, Choices, Conflict, ConflictKind, Pick, Searched, add_edge, overlapping, shared_tokens,
};
use super::lookahead::{Cutoff, Lookahead, Question, Ties};
use super::sets::Sets;
use crate::catalog::Catalog;
use crate::grammar::{Grammar, GreedyOrder, RuleId, RuleKind};
use crate::limits;
use crate::syntax::ast::{MarkId, Source, UNBOUNDED};
use crate::token_set::{TokenId, TokenSet};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::graph;
use crate::util::index::IdVec;
use crate::util::sort::{Sort, SortedSet};

/// `cycles` holds the left recursion that remains. The conflicts that it causes are left out.
pub(crate) fn choose(
    source: &Source,
    catalog: &Catalog,
    grammar: &Grammar,
    sets: &Sets,
    cycles: &[Vec<RuleId>],
    used: &mut SortedSet<MarkId>,
) -> Choices {
    let mut cycle_of: IdVec<RuleId, Option<usize>> = IdVec::filled(None, grammar.rules.len());
    for (index, cycle) in cycles.iter().enumerate() {
        for &rule in cycle {
            cycle_of[rule] = Some(index);
        }
    }
    let mut chooser = Chooser {
        catalog,
        grammar,
        sets,
        used,
        source,
        searched: Vec::new(),
        conflicts: Vec::new(),
        lookahead: Lookahead::new(catalog, grammar, sets, &cycle_of),
    };
    let hides_cycle = rules_hiding_cycles(grammar, sets, cycles);
    let mut rules = IdVec::default();
    for (id, rule) in grammar.rules.entries() {
        let is_recursive = |index: &usize| {
            let mut left_corners = sets.leading_rules(&rule.productions[*index].symbols);
            cycle_of[id].is_some() && left_corners.any(|leader| cycle_of[leader] == cycle_of[id])
        };
        let productions: Vec<usize> =
            (0..rule.productions.len()).filter(|index| !is_recursive(index)).into_vec();
        let before = chooser.conflicts.len();
        rules.add(chooser.choose(id, &productions));
        if cycle_of[id].is_some() || hides_cycle[id] {
            let own = chooser.conflicts.split_off(before);
            chooser.conflicts.push_all(own.into_iter().filter(|conflict| match conflict.kind {
                ConflictKind::FirstFirst => true,
                ConflictKind::BothEmpty => cycle_of[id].is_none(),
                ConflictKind::FirstFollow(_) => false,
            }));
        }
    }
    let (peeks, forks) = chooser.lookahead.finish();
    Choices { rules, peeks, forks, conflicts: chooser.conflicts, searched: chooser.searched }
}

/// The rules that can be empty in front of a left-recursive use, and the rules that those start with. The
/// recursion puts their FIRST sets into their own FOLLOW sets.
fn rules_hiding_cycles(
    grammar: &Grammar,
    sets: &Sets,
    cycles: &[Vec<RuleId>],
) -> IdVec<RuleId, bool> {
    let mut roots = Vec::new();
    for cycle in cycles {
        for production in cycle.iter().flat_map(|&rule| &grammar.rules[rule].productions) {
            let left_corners: Vec<RuleId> = sets.leading_rules(&production.symbols).into_vec();
            if let Some(at) =
                left_corners.iter().rposition(|rule| cycle.binary_search(rule).is_ok())
            {
                roots.extend(&left_corners[..at]);
            }
        }
    }
    graph::reachable(&sets.left_corners, roots)
}

struct Chooser<'a> {
    catalog: &'a Catalog,
    grammar: &'a Grammar,
    sets: &'a Sets,
    source: &'a Source,
    used: &'a mut SortedSet<MarkId>,
    lookahead: Lookahead<'a>,
    conflicts: Vec<Conflict>,
    searched: Vec<Searched>,
}

/// A production, with the tokens that it claims and that no edge has yet.
struct Claim {
    production: usize,
    tokens: TokenSet,
}

/// One rule's choice while it is being settled.
struct PendingChoice {
    rule: RuleId,
    claims: Vec<Claim>,
    /// The productions that can be empty. Two or more are a conflict.
    empties: Vec<usize>,
    /// The unsettled tokens that several productions claim.
    first_first: TokenSet,
    /// The unsettled tokens that a production claims, and that can also follow `empties[0]`.
    first_follow: TokenSet,
    /// The tokens before which several productions can be empty.
    both_empty: TokenSet,
    /// The tokens that a production claims only because it can be empty before them, and `empties[0]` cannot.
    claimed_as_empty: TokenSet,
    is_undecided: bool,
    /// What has been settled so far.
    choice: Choice,
}

impl PendingChoice {
    fn unsettled_tokens(&self) -> Vec<TokenId> {
        let mut open = self.first_first.clone();
        open.add(&self.first_follow);
        open.tokens()
    }

    fn question(&self, token: TokenId, rivals: Vec<usize>) -> Question {
        let may_end = self.first_follow.contains(token) || self.claimed_as_empty.contains(token);
        Question { rule: self.rule, rivals, token, may_end }
    }

    fn rivals(&self, token: TokenId) -> Vec<usize> {
        // If the token can follow the rule, the first empty production that does not claim it is a rival
        // too. An empty production that claims the token may be too greedy to end before it.
        let mut needs_empty = self.first_follow.contains(token);
        let mut rivals = Vec::new();
        for Claim { production, tokens } in &self.claims {
            if tokens.contains(token) {
                rivals.push(*production);
            } else if needs_empty && self.empties.contains(production) {
                rivals.push(*production);
                needs_empty = false;
            }
        }
        rivals
    }

    /// Takes `token` out of every claim, and gives it to `pick` if there is one.
    fn settle(&mut self, token: TokenId, pick: Option<Pick>) {
        let token = TokenSet::of(token);
        let claimed = self.claims.iter_mut().map(|claim| &mut claim.tokens);
        for set in claimed.chain([&mut self.first_first, &mut self.first_follow]) {
            if set.intersects(&token) {
                *set = set.without(&token);
            }
        }
        if let Some(pick) = pick {
            add_edge(&mut self.choice.edges, &token, pick);
        }
    }
}

impl Chooser<'_> {
    fn choose(&mut self, id: RuleId, productions: &[usize]) -> Choice {
        let rule = &self.grammar.rules[id];
        if let Some(ruled_out) = rule.ruled_out() {
            return Choice {
                edges: vec![(ruled_out.clone(), Pick::Take(1))],
                empty: Some(0),
                ..Choice::default()
            };
        }
        let pending = &mut self.begin(id, productions);
        let has = |turn: GreedyOrder| rule.greedy.iter().any(|greedy| greedy.turn == turn);
        if !pending.first_follow.is_empty() && rule.kind != RuleKind::Operators {
            self.used.extend(rule.greedy.iter().map(|greedy| greedy.mark));
        }
        if has(GreedyOrder::Item) {
            pending.first_follow = TokenSet::default();
        }
        match rule.lookahead {
            Some((UNBOUNDED, mark)) => {
                if has(GreedyOrder::Item) {
                    self.apply_greedy(pending);
                }
                self.search(pending, mark, has(GreedyOrder::Rule));
            }
            Some((tokens, mark)) => {
                if has(GreedyOrder::Rule) {
                    self.look_ahead(pending, tokens, mark, Ties::Greedy);
                    pending.first_follow = TokenSet::default();
                }
                self.look_ahead(pending, tokens, mark, Ties::Fail);
            }
            None => {}
        }
        if has(GreedyOrder::Item) || has(GreedyOrder::Rule) {
            self.apply_greedy(pending);
        }
        match self.source.options.lookahead.map(|(tokens, mark)| (tokens, mark.id)) {
            Some((UNBOUNDED, mark)) => self.search(pending, mark, false),
            Some((tokens, mark)) => {
                self.take_operators(pending);
                self.look_ahead(pending, tokens, mark, Ties::Fail);
            }
            None => {}
        }
        if has(GreedyOrder::Last) {
            self.apply_greedy(pending);
        }
        let conflicts = self.conflicts(pending);
        self.conflicts.push_all(conflicts);
        let mut choice = std::mem::take(&mut pending.choice);
        // Without earlier edges there is none to merge with, and looking for one would be quadratic.
        let may_merge = !choice.edges.is_empty();
        for Claim { production, tokens } in pending.claims.drain(..) {
            if may_merge {
                add_edge(&mut choice.edges, &tokens, Pick::Take(production));
            } else if !tokens.is_empty() {
                choice.edges.push((tokens, Pick::Take(production)));
            }
        }
        choice
    }

    fn begin(&self, id: RuleId, indices: &[usize]) -> PendingChoice {
        let productions = &self.grammar.rules[id].productions;
        let claim = |&production: &usize| Claim {
            production,
            tokens: self.sets.claims(self.catalog, &productions[production]),
        };
        let mut claims = indices.iter().map(claim).into_vec();
        let is_empty = |index: usize| self.sets.all_nullable(&productions[index].symbols);
        let ends_before = |index: usize| self.sets.ends_before(id, &productions[index].symbols);
        let mut empties: Vec<usize> = Vec::new();
        let [mut ended, mut both_empty, mut claimed_as_empty]: [TokenSet; 3] = Default::default();
        for claim in claims.iter_mut().filter(|claim| is_empty(claim.production)) {
            let own = ends_before(claim.production);
            if !empties.is_empty() {
                // Conditions can give several empty productions different tokens.
                claim.tokens.add(&own.without(&ended));
                claimed_as_empty.add(&own.without(&ended));
                both_empty.add(&own.and(&ended));
            }
            if empties.is_empty() || own.intersects(&ended) || !self.sets.has_conditions() {
                empties.push(claim.production);
            }
            ended.add(&own);
        }
        let mut taken = TokenSet::default();
        for claim in claims.iter().filter(|claim| empties != [claim.production]) {
            taken.add(&claim.tokens);
        }
        let first_follow = empties.first().map_or(TokenSet::default(), |&empty| {
            taken.and(&ends_before(empty)).without(&productions[empty].barred)
        });
        PendingChoice {
            rule: id,
            first_first: shared_tokens(claims.iter().map(|claim| &claim.tokens)),
            choice: Choice { empty: empties.first().copied(), ..Choice::default() },
            claims,
            empties,
            first_follow,
            both_empty,
            claimed_as_empty,
            is_undecided: false,
        }
    }

    /// Lets the rule go on wherever it could also end, and gives each soft keyword to the one production
    /// that spells it out.
    fn apply_greedy(&mut self, pending: &mut PendingChoice) {
        pending.first_follow = TokenSet::default();
        for token in pending.first_first.tokens() {
            if let Some(winner) = self.keyword_production(pending, token) {
                let token = TokenSet::of(token);
                pending.first_first = pending.first_first.without(&token);
                for claim in pending.claims.iter_mut().filter(|claim| claim.production != winner) {
                    claim.tokens = claim.tokens.without(&token);
                }
            }
        }
    }

    /// Of several productions that claim the soft keyword `token`, the only one that spells it out. If there
    /// is one, the rule's `#[greedy]` counts as used.
    fn keyword_production(&mut self, pending: &PendingChoice, token: TokenId) -> Option<usize> {
        if !pending.first_first.contains(token) {
            return None;
        }
        let claims = pending.claims.iter().filter(|claim| claim.tokens.contains(token));
        let rivals = claims.map(|claim| claim.production);
        let winner = self.sets.keyword_production(self.grammar, pending.rule, rivals, token)?;
        self.used.extend(self.grammar.rules[pending.rule].greedy.iter().map(|greedy| greedy.mark));
        Some(winner)
    }

    /// Lets an operand take every operator that it can, unless the token may also follow the whole rule or
    /// start another operator.
    fn take_operators(&self, pending: &mut PendingChoice) {
        let rules = &self.grammar.rules;
        let rule = &rules[pending.rule];
        if rule.kind != RuleKind::Operators || pending.first_follow.is_empty() {
            return;
        }
        let mut unsettled = self.sets.follow[rule.owner].clone();
        for (id, tail) in rules.entries() {
            if tail.owner != rule.owner || tail.kind != RuleKind::Tail {
                continue;
            }
            let operators = tail.productions.iter().filter(|production| production.level.is_some());
            let claims = operators.map(|one| self.sets.claims(self.catalog, one)).into_vec();
            if !claims.is_empty() {
                // Where factoring has inlined the rule, what follows the rule is only in its tail's FOLLOW.
                unsettled.add(&self.sets.follow[id]);
                unsettled.add(&shared_tokens(&claims));
            }
        }
        pending.first_follow = pending.first_follow.and(&unsettled);
    }

    /// Settles the tokens for which a table of up to `limit` tokens of lookahead can decide.
    fn look_ahead(&mut self, pending: &mut PendingChoice, limit: usize, mark: MarkId, ties: Ties) {
        if limit < 2 || (pending.empties.len() > 1 && ties != Ties::Search) {
            return;
        }
        let is_operators = self.grammar.rules[pending.rule].kind == RuleKind::Operators;
        let is_greedy = ties == Ties::Greedy || (is_operators && ties == Ties::Fail);
        for token in pending.unsettled_tokens() {
            let mut cutoff = Cutoff { limit, loser: None, winner: None };
            if is_greedy && pending.first_follow.contains(token) {
                let empty =
                    pending.claims.iter().find(|it| pending.empties.contains(&it.production));
                cutoff.loser =
                    empty.filter(|it| !it.tokens.contains(token)).map(|it| it.production);
            }
            if ties == Ties::Greedy {
                cutoff.winner = self.keyword_production(pending, token);
            }
            let question = pending.question(token, pending.rivals(token));
            if let Some(pick) = self.lookahead.decide(&question, ties, cutoff) {
                if matches!(pick, Pick::Peek(_)) || !is_greedy {
                    self.used.insert(mark);
                }
                pending.choice.breaks_ties |= cutoff.loser.or(cutoff.winner).is_some();
                pending.settle(token, Some(pick));
            } else if self.lookahead.met_recursion() {
                pending.choice.meets_left_recursion = true;
                pending.settle(token, None);
            } else {
                pending.is_undecided |= ties == Ties::Fail && self.lookahead.is_exhausted();
            }
        }
    }

    /// Settles every token: by a table where one can decide, and else by a search. If `is_greedy`, the rival
    /// that `#[greedy]` would take wins where several parse.
    fn search(&mut self, pending: &mut PendingChoice, mark: MarkId, is_greedy: bool) {
        self.take_operators(pending);
        self.look_ahead(pending, limits::LOOKAHEAD, mark, Ties::Search);
        let productions = &self.grammar.rules[pending.rule].productions;
        for conflict in self.conflicts(pending) {
            self.used.insert(mark);
            let has_winner = |token| self.keyword_production(pending, token).is_some();
            let is_ranked = is_greedy
                && (matches!(conflict.kind, ConflictKind::FirstFollow(_))
                    || conflict.tokens.tokens().into_iter().all(has_winner));
            self.searched.push(Searched { conflict, is_ranked });
        }
        for token in pending.unsettled_tokens() {
            let mut rivals = pending.rivals(token);
            let is_empty = |index: &usize| pending.empties.contains(index);
            let is_outranked = |index: &usize| productions[*index].outranked.contains(token);
            if !is_greedy && rivals.iter().any(is_outranked) {
                // Ending the operand leaves the token to the looser operator.
                rivals.order_by(|index| (is_outranked(index), is_empty(index)));
            }
            if is_greedy {
                let winner = self.keyword_production(pending, token);
                rivals.order_by(|index| (Some(*index) != winner, is_empty(index)));
            }
            // An operator that cannot be chained must not be left to an outer level.
            let (refused, others): (Vec<usize>, Vec<usize>) =
                rivals.iter().partition(|&&index| productions[index].is_refused);
            let pick = match (refused.first(), &others[..]) {
                (Some(&refused), _) if others.iter().all(is_empty) => Pick::Take(refused),
                (_, &[only]) => Pick::Take(only),
                _ => {
                    self.used.insert(mark);
                    self.lookahead
                        .search(&pending.question(token, others), self.source.is_contextual())
                }
            };
            pending.settle(token, Some(pick));
        }
        pending.empties.truncate(1);
    }

    fn conflicts(&self, pending: &PendingChoice) -> Vec<Conflict> {
        let PendingChoice { rule, is_undecided, .. } = *pending;
        let PendingChoice { claims, empties, first_first, first_follow, .. } = pending;
        let mut conflicts = Vec::new();
        let mut add = |kind: ConflictKind, productions: Vec<usize>, tokens: TokenSet| {
            conflicts.push(Conflict { rule, kind, productions, tokens, is_undecided });
        };
        if !first_first.is_empty() {
            let clashes = claims.iter().map(|claim| claim.tokens.and(first_first)).into_vec();
            for group in overlapping(&clashes).into_iter().filter(|group| group.len() > 1) {
                let mut tokens = TokenSet::default();
                for &at in &group {
                    tokens.add(&clashes[at]);
                }
                let rivals = group.iter().map(|&at| claims[at].production);
                add(ConflictKind::FirstFirst, rivals.into_vec(), tokens);
            }
        }
        match empties[..] {
            [_, _, ..] => add(ConflictKind::BothEmpty, empties.clone(), pending.both_empty.clone()),
            [empty]
                if !first_follow.is_empty()
                    && self.grammar.rules[rule].kind != RuleKind::Operators =>
            {
                let is_rival = |claim: &&Claim| {
                    claim.production == empty || claim.tokens.intersects(first_follow)
                };
                let rivals = claims.iter().filter(is_rival).map(|claim| claim.production);
                add(ConflictKind::FirstFollow(empty), rivals.into_vec(), first_follow.clone());
            }
            _ => {}
        }
        conflicts
    }
}
