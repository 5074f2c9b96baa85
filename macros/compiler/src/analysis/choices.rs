//! How each rule chooses a production, and where it cannot.

use crate::grammar::RuleId;
use crate::token_set::{RESERVED, TokenId, TokenSet};
use crate::util::graph;
use crate::util::index::{IdVec, id};
use crate::util::lean::Lean;
use crate::util::map::Map;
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
    /// A lookahead table of it may rule out a rival that could have gone on.
    pub(crate) breaks_ties: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Peek {
    /// Which token it looks at: 1 is the one after the current. 0 is a search, whose "token" is the
    /// winner's place among the edges, counted from `RESERVED`.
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
    /// The conflicts that are left to a search, each with whether `#[greedy]` ranks its rivals.
    pub(crate) searched: Vec<(Conflict, bool)>,
}

impl Peek {
    /// Of several parses, the earlier of `rivals` wins.
    pub(super) fn search(rivals: &[usize]) -> Self {
        let edge = |(rank, &index): (usize, &usize)| {
            (TokenSet::of(TokenId(RESERVED + rank)), Pick::Take(index))
        };
        Self { distance: 0, edges: rivals.iter().enumerate().map(edge).into_vec() }
    }

    pub(crate) fn is_search(&self) -> bool {
        self.distance == 0
    }
}

impl Choices {
    pub(crate) fn has_search(&self) -> bool {
        self.peeks.iter().any(Peek::is_search)
    }

    pub(crate) fn searches(&self, rule: RuleId) -> bool {
        self.rules[rule]
            .edges
            .iter()
            .any(|edge| matches!(edge.1, Pick::Peek(peek) if self.peeks[peek].is_search()))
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
    let mut holders: Map<usize, usize> = Map::default();
    for (index, set) in sets.iter().enumerate() {
        if seen.meets(set) {
            for token in seen.and(set).tokens() {
                let holder = *holders.get_or(token.0, |_| {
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
        .map(|group| group.into_iter().map(|member| member.0).into_vec())
        .into_vec();
    groups.order();
    groups
}
