//! Working out each rule's choice. The tokens that several productions claim are settled by the
//! attributes, the nearest first, and what is left is a conflict.

use super::choices::{Choice, Choices, Conflict, ConflictKind, Edges, Pick, add_edge, overlapping};
use super::lookahead::{Lookahead, Question, Ties};
use super::sets::Sets;
use crate::catalog::Catalog;
use crate::grammar::{Grammar, Rule, RuleId, RuleKind, Turn};
use crate::limits;
use crate::syntax::ast::{MarkId, Source, UNBOUNDED};
use crate::token_set::{TokenId, TokenSet};
use crate::util::graph;
use crate::util::index::IdVec;
use crate::util::lean::{Lean, PushAll};
use crate::util::sort::Sort;
use crate::util::sort::SortedSet;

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
        is_contextual: source.is_contextual(),
        widest: source.options.lookahead.map(|(tokens, mark)| (tokens, mark.id)),
        searched: Vec::new(),
        conflicts: Vec::new(),
        lookahead: Lookahead::new(catalog, grammar, sets, &cycle_of),
    };
    let hides_cycle = hiding(grammar, sets, cycles);
    let mut rules = IdVec::default();
    for (id, rule) in grammar.rules.entries() {
        let is_recursive = |index: &usize| {
            let mut leaders = sets.leading_rules(&rule.productions[*index].symbols);
            cycle_of[id].is_some() && leaders.any(|leader| cycle_of[leader] == cycle_of[id])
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

/// The rules that can be empty before a left-recursive use. What they start with then follows them.
fn hiding(grammar: &Grammar, sets: &Sets, cycles: &[Vec<RuleId>]) -> IdVec<RuleId, bool> {
    let mut roots = Vec::new();
    for cycle in cycles {
        for production in cycle.iter().flat_map(|&rule| &grammar.rules[rule].productions) {
            let leaders: Vec<RuleId> = sets.leading_rules(&production.symbols).into_vec();
            let at = leaders.iter().rposition(|rule| cycle.binary_search(rule).is_ok());
            roots.extend(&leaders[..at.unwrap_or(0)]);
        }
    }
    graph::reachable(&sets.leaders, roots)
}

struct Chooser<'a> {
    catalog: &'a Catalog,
    grammar: &'a Grammar,
    sets: &'a Sets,
    is_contextual: bool,
    /// The lookahead of the whole grammar.
    widest: Option<(usize, MarkId)>,
    used: &'a mut SortedSet<MarkId>,
    lookahead: Lookahead<'a>,
    conflicts: Vec<Conflict>,
    searched: Vec<(Conflict, bool)>,
}

/// One rule's choice while it is being settled.
struct Contest {
    rule: RuleId,
    /// Each production, with the tokens that it claims and that no edge has yet.
    firsts: Vec<(usize, TokenSet)>,
    empties: Vec<usize>,
    /// The tokens that several productions claim, and those that could also follow an empty one.
    shared: TokenSet,
    followed: TokenSet,
    /// The tokens before which several productions can be empty.
    both_empty: TokenSet,
    /// Those that a production claims only because it can be empty before them, and `empties[0]` cannot.
    ending: TokenSet,
    edges: Edges,
    is_undecided: bool,
    is_unjudged: bool,
    breaks_ties: bool,
}

impl Contest {
    fn open_tokens(&self) -> Vec<TokenId> {
        let mut open = self.shared.clone();
        open.add(&self.followed);
        open.tokens()
    }

    fn rivals(&self, token: TokenId) -> Vec<usize> {
        // An empty one that starts with the token is a rival anyway, but may be too greedy to end.
        let lacks = |rival: &&(usize, TokenSet)| {
            self.empties.contains(&rival.0) && !rival.1.contains(token)
        };
        let ender = self.firsts.iter().find(lacks).filter(|_| self.followed.contains(token));
        let may_end = |index: &usize| ender.is_some_and(|ender| ender.0 == *index);
        let rivals =
            self.firsts.iter().filter(|(index, first)| first.contains(token) || may_end(index));
        rivals.map(|rival| rival.0).into_vec()
    }

    fn settle(&mut self, token: TokenId, pick: Option<Pick>) {
        let token = TokenSet::of(token);
        for set in self
            .firsts
            .iter_mut()
            .map(|first| &mut first.1)
            .chain([&mut self.shared, &mut self.followed])
        {
            if set.meets(&token) {
                *set = set.without(&token);
            }
        }
        if let Some(pick) = pick {
            add_edge(&mut self.edges, &token, pick);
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
        let contest = &mut self.contest(id, productions);
        let has = |turn: Turn| rule.greedy.iter().any(|greedy| greedy.turn == turn);
        if !contest.followed.is_empty() && rule.kind != RuleKind::Operators {
            self.used.extend(rule.greedy.iter().map(|greedy| greedy.mark));
        }
        if has(Turn::Item) {
            contest.followed = TokenSet::default();
        }
        match rule.lookahead {
            Some((UNBOUNDED, mark)) => {
                self.take_keywords(contest, has(Turn::Item));
                self.search(contest, mark, has(Turn::Rule));
            }
            Some((tokens, mark)) => {
                if has(Turn::Rule) {
                    self.look(contest, tokens, mark, Ties::Greedy);
                    contest.followed = TokenSet::default();
                }
                self.look(contest, tokens, mark, Ties::Fail);
            }
            None => {}
        }
        self.be_greedy(contest, has(Turn::Item) || has(Turn::Rule));
        match self.widest {
            Some((UNBOUNDED, mark)) => self.search(contest, mark, false),
            Some((tokens, mark)) => {
                self.take_operators(contest);
                self.look(contest, tokens, mark, Ties::Fail);
            }
            None => {}
        }
        self.be_greedy(contest, has(Turn::Last));
        let conflicts = self.conflicts(contest);
        self.conflicts.push_all(conflicts);
        let mut edges = std::mem::take(&mut contest.edges);
        let is_plain = edges.is_empty();
        for (index, first) in contest.firsts.drain(..).filter(|(_, first)| !first.is_empty()) {
            if is_plain {
                edges.push((first, Pick::Take(index)))
            } else {
                add_edge(&mut edges, &first, Pick::Take(index))
            }
        }
        Choice {
            edges,
            empty: contest.empties.first().copied(),
            is_unjudged: contest.is_unjudged,
            breaks_ties: contest.breaks_ties,
        }
    }

    fn contest(&self, id: RuleId, indices: &[usize]) -> Contest {
        let productions = &self.grammar.rules[id].productions;
        let mut firsts: Vec<(usize, TokenSet)> = indices
            .iter()
            .map(|&index| (index, self.sets.claims(self.catalog, &productions[index])))
            .into_vec();
        let is_empty = |index: &usize| self.sets.all_nullable(&productions[*index].symbols);
        let ends_before = |index: usize| {
            self.sets.follow[id].without(&self.sets.blocked_by(&productions[index].symbols))
        };
        let mut empties: Vec<usize> = Vec::new();
        let [mut ended, mut both_empty, mut ending]: [TokenSet; 3] = Default::default();
        for (index, first) in firsts.iter_mut().filter(|(index, _)| is_empty(index)) {
            let own = ends_before(*index);
            if !empties.is_empty() {
                // Conditions can give several empty productions different tokens.
                first.add(&own.without(&ended));
                ending.add(&own.without(&ended));
                both_empty.add(&own.and(&ended));
            }
            if empties.is_empty() || own.meets(&ended) || !self.sets.has_conditions() {
                empties.push(*index);
            }
            ended.add(&own);
        }
        let [mut seen, mut shared, mut taken]: [TokenSet; 3] = Default::default();
        for (index, first) in &firsts {
            if seen.meets(first) {
                shared.add(&seen.and(first));
            }
            seen.add(first);
            if empties != [*index] {
                taken.add(first);
            }
        }
        let followed = empties.first().map_or(TokenSet::default(), |&empty| {
            taken.and(&ends_before(empty)).without(&productions[empty].barred)
        });
        let edges = Edges::new();
        Contest {
            rule: id,
            firsts,
            empties,
            shared,
            followed,
            both_empty,
            ending,
            edges,
            is_undecided: false,
            is_unjudged: false,
            breaks_ties: false,
        }
    }

    fn be_greedy(&mut self, contest: &mut Contest, applies: bool) {
        if applies {
            contest.followed = TokenSet::default();
        }
        self.take_keywords(contest, applies);
    }

    /// Gives each soft keyword to the one production that spells it out.
    fn take_keywords(&mut self, contest: &mut Contest, applies: bool) {
        for token in contest.shared.tokens().into_iter().filter(|_| applies) {
            if let Some(keeper) = self.keeper(contest, token) {
                contest.shared = contest.shared.without(&TokenSet::of(token));
                for (_, first) in contest.firsts.iter_mut().filter(|(index, _)| *index != keeper) {
                    *first = first.without(&TokenSet::of(token));
                }
            }
        }
    }

    fn keeper(&mut self, contest: &Contest, token: TokenId) -> Option<usize> {
        let rule = &self.grammar.rules[contest.rule];
        let claims = contest
            .firsts
            .iter()
            .filter(|(_, first)| contest.shared.contains(token) && first.contains(token));
        let keeper =
            self.sets.speller(self.grammar, contest.rule, claims.map(|claim| claim.0), token)?;
        self.used.extend(rule.greedy.iter().map(|greedy| greedy.mark));
        Some(keeper)
    }

    /// An operand takes every operator that it can, unless the token may be something else.
    fn take_operators(&self, contest: &mut Contest) {
        let rules = &self.grammar.rules;
        let rule = &rules[contest.rule];
        if rule.kind != RuleKind::Operators || contest.followed.is_empty() {
            return;
        }
        let mut doubtful = self.sets.follow[rule.owner].clone();
        let is_tail = |other: &Rule| other.owner == rule.owner && other.kind == RuleKind::Tail;
        for (id, level) in rules.entries().filter(|(_, other)| is_tail(other)) {
            // Where factoring has put the rule in place, what follows it follows only its tail.
            if level.productions.iter().any(|production| production.level.is_some()) {
                doubtful.add(&self.sets.follow[id]);
            }
            let mut seen = TokenSet::default();
            for production in
                level.productions.iter().filter(|production| production.level.is_some())
            {
                let first = self.sets.claims(self.catalog, production);
                doubtful.add(&seen.and(&first));
                seen.add(&first);
            }
        }
        contest.followed = contest.followed.and(&doubtful);
    }

    /// Settles what a table of up to `limit` tokens can.
    fn look(&mut self, contest: &mut Contest, limit: usize, mark: MarkId, ties: Ties) {
        if limit < 2 || (contest.empties.len() > 1 && ties != Ties::Search) {
            return;
        }
        let rule = &self.grammar.rules[contest.rule];
        for token in contest.open_tokens() {
            let may_end = contest.followed.contains(token);
            let yields =
                ties == Ties::Greedy || (rule.kind == RuleKind::Operators && ties == Ties::Fail);
            let question = Question {
                rule: contest.rule,
                rivals: contest.rivals(token),
                token,
                may_end: may_end || contest.ending.contains(token),
                yielding: contest.empties.first().copied().filter(|&empty| {
                    yields
                        && may_end
                        && !contest
                            .firsts
                            .iter()
                            .any(|first| first.0 == empty && first.1.contains(token))
                }),
                keeper: if ties == Ties::Greedy { self.keeper(contest, token) } else { None },
            };
            if let Some(pick) = self.lookahead.decide(&question, limit, ties) {
                self.used.extend((matches!(pick, Pick::Peek(_)) || !yields).then_some(mark));
                contest.breaks_ties |= question.yielding.or(question.keeper).is_some();
                contest.settle(token, Some(pick));
            } else if self.lookahead.met_recursion() {
                contest.is_unjudged = true;
                contest.settle(token, None);
            } else {
                contest.is_undecided |= ties == Ties::Fail && self.lookahead.is_exhausted();
            }
        }
    }

    /// Settles everything. If `is_greedy`, that ranks the rivals where several parse.
    fn search(&mut self, contest: &mut Contest, mark: MarkId, is_greedy: bool) {
        self.take_operators(contest);
        self.look(contest, limits::LOOKAHEAD, mark, Ties::Search);
        let productions = &self.grammar.rules[contest.rule].productions;
        let conflicts = self.conflicts(contest);
        self.used.extend((!conflicts.is_empty()).then_some(mark));
        for conflict in conflicts {
            let is_ranked = is_greedy
                && match conflict.kind {
                    ConflictKind::FirstFollow(_) => true,
                    _ => conflict
                        .tokens
                        .tokens()
                        .into_iter()
                        .all(|token| self.keeper(contest, token).is_some()),
                };
            self.searched.push((conflict, is_ranked));
        }
        for token in contest.open_tokens() {
            let mut rivals = contest.rivals(token);
            let is_empty = |index: &usize| contest.empties.contains(index);
            let is_outranked = |index: &usize| productions[*index].outranked.contains(token);
            if !is_greedy && rivals.iter().any(is_outranked) {
                // Ending the operand leaves the token to the looser operator.
                rivals.order_by(|index| (is_outranked(index), is_empty(index)));
            }
            if is_greedy {
                let keeper = self.keeper(contest, token);
                rivals.order_by(|index| (Some(*index) != keeper, is_empty(index)));
            }
            // An operator that cannot be chained must not be left to an outer level.
            let (refused, others): (Vec<usize>, Vec<usize>) =
                rivals.iter().partition(|&&index| productions[index].is_refused);
            let pick = match (refused.first(), &others[..]) {
                (Some(&refused), _) if others.iter().all(is_empty) => Pick::Take(refused),
                (_, &[only]) => Pick::Take(only),
                _ => {
                    let (rule, may_end) = (
                        contest.rule,
                        contest.followed.contains(token) || contest.ending.contains(token),
                    );
                    let question = Question {
                        rule,
                        rivals: others,
                        token,
                        may_end,
                        yielding: None,
                        keeper: None,
                    };
                    self.used.insert(mark);
                    self.lookahead.search(&question, self.is_contextual)
                }
            };
            contest.settle(token, Some(pick));
        }
        contest.empties.truncate(1);
    }

    fn conflicts(&self, contest: &Contest) -> Vec<Conflict> {
        let Contest {
            rule, ref firsts, ref empties, ref shared, ref followed, is_undecided, ..
        } = *contest;
        let mut conflicts = Vec::new();
        let mut add = |kind: ConflictKind, productions: Vec<usize>, tokens: TokenSet| {
            conflicts.push(Conflict { rule, kind, productions, tokens, is_undecided });
        };
        if !shared.is_empty() {
            let clashes: Vec<TokenSet> =
                firsts.iter().map(|(_, first)| first.and(shared)).into_vec();
            for group in overlapping(&clashes).into_iter().filter(|group| group.len() > 1) {
                let mut tokens = TokenSet::default();
                for &at in &group {
                    tokens.add(&clashes[at]);
                }
                add(
                    ConflictKind::FirstFirst,
                    group.iter().map(|&at| firsts[at].0).into_vec(),
                    tokens,
                );
            }
        }
        match empties[..] {
            [_, _, ..] => add(ConflictKind::BothEmpty, empties.clone(), contest.both_empty.clone()),
            [empty]
                if !followed.is_empty() && self.grammar.rules[rule].kind != RuleKind::Operators =>
            {
                let rivals =
                    firsts.iter().filter(|(index, first)| *index == empty || first.meets(followed));
                add(
                    ConflictKind::FirstFollow(empty),
                    rivals.map(|rival| rival.0).into_vec(),
                    followed.clone(),
                );
            }
            _ => {}
        }
        conflicts
    }
}
