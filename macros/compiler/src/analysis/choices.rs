//! How each rule chooses a production, and where it cannot.

use std::collections::{BTreeSet, HashMap};

use super::lookahead::Lookahead;
use super::sets::Sets;
use crate::grammar::{Grammar, RuleId, RuleKind, Symbol};
use crate::model::Model;
use crate::syntax::ast::MarkId;
use crate::token_set::{TokenId, TokenSet};
use crate::util::graph;
use crate::util::index::{IdVec, id};
use crate::util::sort::Sort;

id! {
    /// A decision on a later token.
    PeekId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pick {
    /// The production with this index in its rule.
    Take(usize),
    Peek(PeekId),
}

/// Disjoint sets of tokens, and what each decides.
pub(crate) type Edges = Vec<(TokenSet, Pick)>;

#[derive(Clone, Default)]
pub(crate) struct Choice {
    /// Their sets make up the rule's FIRST set.
    pub(crate) edges: Edges,
    /// The production that can be empty. It is taken on any other token, without a look at FOLLOW:
    /// a wrong token is still caught before it is matched.
    pub(crate) empty: Option<usize>,
    /// Its lookahead ran into left recursion, so it can only be judged once that is gone.
    pub(crate) is_unjudged: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Peek {
    /// Which token it looks at: 1 is the one after the current.
    pub(crate) distance: usize,
    pub(crate) edges: Edges,
}

#[derive(Clone, Debug)]
pub(crate) struct Conflict {
    pub(crate) rule: RuleId,
    pub(crate) kind: ConflictKind,
    /// The rivals, in order.
    pub(crate) productions: Vec<usize>,
    pub(crate) tokens: TokenSet,
    /// The search through later tokens ran out of steps before it had an answer.
    pub(crate) is_undecided: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ConflictKind {
    FirstFirst,
    BothEmpty,
    /// Holds the production that can be empty.
    FirstFollow(usize),
}

/// Tokens that can come at one place because several rivals are still alive there.
pub(crate) struct Fork {
    pub(crate) rule: RuleId,
    /// The tokens since the rule's choice.
    pub(crate) before: Vec<TokenId>,
    pub(crate) tokens: TokenSet,
}

#[derive(Default)]
pub(crate) struct Choices {
    pub(crate) rules: IdVec<RuleId, Choice>,
    pub(crate) peeks: IdVec<PeekId, Peek>,
    pub(crate) forks: Vec<Fork>,
    pub(crate) conflicts: Vec<Conflict>,
}

/// `cycles` holds the left recursion that remains. The conflicts that it causes are left out.
pub(crate) fn choose(
    model: &Model,
    grammar: &Grammar,
    sets: &Sets,
    cycles: &[Vec<RuleId>],
    used: &mut BTreeSet<MarkId>,
) -> Choices {
    let mut cycle_of: IdVec<RuleId, Option<usize>> = IdVec::filled(None, grammar.rules.len());
    for (index, cycle) in cycles.iter().enumerate() {
        cycle.iter().for_each(|&rule| cycle_of[rule] = Some(index));
    }
    let mut chooser = Chooser {
        model,
        grammar,
        sets,
        used,
        conflicts: Vec::new(),
        lookahead: Lookahead::new(model, grammar, sets, &cycle_of),
    };
    let hides_cycle = hiding(grammar, sets, cycles);
    let mut rules = IdVec::default();
    for (id, rule) in grammar.rules.entries() {
        let is_recursive = |index: &usize| {
            let mut leaders = sets.leading_rules(&rule.productions[*index].symbols);
            cycle_of[id].is_some() && leaders.any(|leader| cycle_of[leader] == cycle_of[id])
        };
        let productions: Vec<usize> =
            (0..rule.productions.len()).filter(|index| !is_recursive(index)).collect();
        let before = chooser.conflicts.len();
        rules.add(chooser.choose(id, &productions));
        if cycle_of[id].is_some() || hides_cycle[id] {
            let own = chooser.conflicts.split_off(before);
            chooser.conflicts.extend(own.into_iter().filter(|conflict| match conflict.kind {
                ConflictKind::FirstFirst => true,
                ConflictKind::BothEmpty => cycle_of[id].is_none(),
                ConflictKind::FirstFollow(_) => false,
            }));
        }
    }
    let (peeks, forks) = chooser.lookahead.finish();
    Choices { rules, peeks, forks, conflicts: chooser.conflicts }
}

/// The rules that can be empty before a left-recursive use. What they start with then follows them.
fn hiding(grammar: &Grammar, sets: &Sets, cycles: &[Vec<RuleId>]) -> IdVec<RuleId, bool> {
    let mut roots = Vec::new();
    for cycle in cycles {
        for production in cycle.iter().flat_map(|&rule| &grammar.rules[rule].productions) {
            let leaders: Vec<RuleId> = sets.leading_rules(&production.symbols).collect();
            let at = leaders.iter().rposition(|rule| cycle.binary_search(rule).is_ok());
            roots.extend(&leaders[..at.unwrap_or(0)]);
        }
    }
    graph::reachable(&sets.leaders, roots)
}

struct Chooser<'a> {
    model: &'a Model,
    grammar: &'a Grammar,
    sets: &'a Sets,
    used: &'a mut BTreeSet<MarkId>,
    lookahead: Lookahead<'a>,
    conflicts: Vec<Conflict>,
}

impl Chooser<'_> {
    fn choose(&mut self, id: RuleId, productions: &[usize]) -> Choice {
        let rule = &self.grammar.rules[id];
        let symbols = |index: usize| &rule.productions[index].symbols;
        let mut firsts: Vec<(usize, TokenSet)> = productions
            .iter()
            .map(|&index| (index, self.sets.first_of(self.model, symbols(index))))
            .collect();
        let empties: Vec<usize> = productions
            .iter()
            .copied()
            .filter(|&index| self.sets.all_nullable(symbols(index)))
            .collect();
        let empty = empties.first().copied();
        let (mut seen, mut shared, mut taken) =
            (TokenSet::default(), TokenSet::default(), TokenSet::default());
        for (index, first) in &firsts {
            if seen.meets(first) {
                shared.add(&seen.and(first));
            }
            seen.add(first);
            if !empties.contains(index) {
                taken.add(first);
            }
        }
        let follow = &self.sets.follow[id];
        let mut followed = if empty.is_some() { taken.and(follow) } else { TokenSet::default() };
        if !rule.greedy.is_empty() && !followed.is_empty() {
            self.used.extend(rule.greedy.iter().filter(|_| rule.kind != RuleKind::Operators));
            followed = TokenSet::default();
        }
        let mut edges = Edges::new();
        let (mut is_undecided, mut is_unjudged) = (false, false);
        if let Some((tokens, mark)) =
            rule.lookahead.filter(|&(tokens, _)| tokens > 1 && empties.len() < 2)
        {
            let mut doubtful = shared.clone();
            doubtful.add(&followed);
            let mut decided = TokenSet::default();
            for token in doubtful.tokens() {
                let rivals = firsts.iter().filter(|(index, first)| {
                    first.contains(token) || (followed.contains(token) && empty == Some(*index))
                });
                let rivals: Vec<usize> = rivals.map(|rival| rival.0).collect();
                let Some(pick) =
                    self.lookahead.decide(id, &rivals, token, tokens, followed.contains(token))
                else {
                    is_undecided |= self.lookahead.is_exhausted();
                    if self.lookahead.met_recursion() {
                        is_unjudged = true;
                        decided.insert(token);
                    }
                    continue;
                };
                self.used.extend(matches!(pick, Pick::Peek(_)).then_some(mark));
                decided.insert(token);
                add_edge(&mut edges, &TokenSet::of(token), pick);
            }
            firsts.iter_mut().for_each(|(_, first)| *first = first.without(&decided));
            (shared, followed) = (shared.without(&decided), followed.without(&decided));
        }
        for token in shared.tokens().into_iter().filter(|_| !rule.greedy.is_empty()) {
            // A soft keyword goes to the one production that spells it out.
            let mut spelling =
                productions.iter().filter(|&&index| self.spells(symbols(index), token));
            if let (Some(&keeper), None) = (spelling.next(), spelling.next()) {
                let token = TokenSet::of(token);
                self.used.extend(&rule.greedy);
                shared = shared.without(&token);
                for (_, first) in firsts.iter_mut().filter(|(index, _)| *index != keeper) {
                    *first = first.without(&token);
                }
            }
        }
        let mut conflict = |kind: ConflictKind, productions: Vec<usize>, tokens: TokenSet| {
            self.conflicts.push(Conflict { rule: id, kind, productions, tokens, is_undecided });
        };
        if !shared.is_empty() {
            let clashes: Vec<TokenSet> =
                firsts.iter().map(|(_, first)| first.and(&shared)).collect();
            for group in overlapping(&clashes).into_iter().filter(|group| group.len() > 1) {
                let mut tokens = TokenSet::default();
                group.iter().for_each(|&at| tokens.add(&clashes[at]));
                conflict(
                    ConflictKind::FirstFirst,
                    group.iter().map(|&at| firsts[at].0).collect(),
                    tokens,
                );
            }
        }
        if empties.len() > 1 {
            conflict(ConflictKind::BothEmpty, empties, follow.clone());
        } else if let Some(empty) =
            empty.filter(|_| !followed.is_empty() && rule.kind != RuleKind::Operators)
        {
            let rivals =
                firsts.iter().filter(|(index, first)| *index == empty || first.meets(&followed));
            conflict(
                ConflictKind::FirstFollow(empty),
                rivals.map(|rival| rival.0).collect(),
                followed,
            );
        }
        if edges.is_empty() {
            edges.extend(
                firsts
                    .into_iter()
                    .filter(|(_, first)| !first.is_empty())
                    .map(|(index, first)| (first, Pick::Take(index))),
            );
        } else {
            firsts
                .iter()
                .for_each(|(index, first)| add_edge(&mut edges, first, Pick::Take(*index)));
        }
        Choice { edges, empty, is_unjudged }
    }

    /// Whether `symbols` can start with `token` itself, and not just with a name that it stands for.
    fn spells(&self, symbols: &[Symbol], token: TokenId) -> bool {
        let is_direct =
            |symbols: &[Symbol]| self.sets.leading(symbols).contains(&Symbol::Token(token));
        let has_direct = |rule: RuleId| {
            self.grammar.rules[rule]
                .productions
                .iter()
                .any(|production| is_direct(&production.symbols))
        };
        let mut leaders = self.sets.leading_rules(symbols);
        is_direct(symbols)
            || leaders.any(|leader| {
                self.sets.first[leader].contains(token)
                    && graph::path(&self.sets.leaders, leader, has_direct).is_some()
            })
    }
}

pub(super) fn add_edge(edges: &mut Edges, tokens: &TokenSet, pick: Pick) {
    match edges.iter_mut().find(|edge| edge.1 == pick) {
        Some(edge) => edge.0.add(tokens),
        None if tokens.is_empty() => {}
        None => edges.push((tokens.clone(), pick)),
    }
}

/// Groups the indices of sets that overlap, directly or through others. Groups come in order.
pub(crate) fn overlapping(sets: &[TokenSet]) -> Vec<Vec<usize>> {
    id! {
        /// One of the sets.
        Member
    }
    let mut links: graph::Graph<Member> = IdVec::filled(Vec::new(), sets.len());
    let mut seen = TokenSet::default();
    let mut holders: HashMap<usize, usize> = HashMap::new();
    for (index, set) in sets.iter().enumerate() {
        if seen.meets(set) {
            for token in seen.and(set).tokens() {
                let holder = *holders.entry(token.0).or_insert_with(|| {
                    sets.iter().position(|set| set.contains(token)).unwrap_or(index)
                });
                links[Member(index)].push(Member(holder));
                links[Member(holder)].push(Member(index));
            }
        }
        seen.add(set);
    }
    let mut groups: Vec<Vec<usize>> = graph::components(&links)
        .into_iter()
        .map(|group| group.into_iter().map(|member| member.0).collect())
        .collect();
    groups.order();
    groups
}
