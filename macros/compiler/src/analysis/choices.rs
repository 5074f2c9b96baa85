//! How each rule chooses a production, and where it cannot.

use crate::grammar::RuleId;
use crate::token_set::{RESERVED, TokenId, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::graph;
use crate::util::index::{IdVec, id};
use crate::util::map::Map;
use crate::util::sort::Sort;

id! {
    /// A [`Peek`].
    PeekId
}

/// What a token decides: a production, or that more input must be looked at.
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
    /// The sets of these edges make up the rule's FIRST set.
    pub(crate) edges: Edges,
    /// The production that can be empty. It is taken on any other token, without a look at FOLLOW:
    /// a wrong token is still caught before it is matched.
    pub(crate) empty: Option<usize>,
    /// Whether lookahead ran into left recursion, so that conflicts may show once the recursion is gone.
    pub(crate) meets_left_recursion: bool,
    /// Whether a lookahead table of this choice may rule out a rival that could have gone on.
    pub(crate) breaks_ties: bool,
}

/// A decision that the current token cannot make.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Peek {
    pub(crate) kind: PeekKind,
    pub(crate) edges: Edges,
}

/// What selects one of a peek's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PeekKind {
    /// The token at this distance. 1 is the token after the current one.
    Token(usize),
    /// The winner of a search, as a pseudo-token: its index among the edges, counted from `RESERVED`.
    Search,
}

#[derive(Clone, Debug)]
pub(crate) struct Conflict {
    pub(crate) rule: RuleId,
    pub(crate) kind: ConflictKind,
    /// The indices of the productions that collide, in order.
    pub(crate) productions: Vec<usize>,
    pub(crate) tokens: TokenSet,
    /// Whether the lookahead analysis ran out of steps before it had an answer.
    pub(crate) is_undecided: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ConflictKind {
    FirstFirst,
    BothEmpty,
    /// Holds the production that can be empty.
    FirstFollow(usize),
}

/// The tokens that any rival can take at one point of a choice's lookahead. A contextual lexer must tell all
/// of them apart.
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
    pub(crate) searched: Vec<Searched>,
}

/// A conflict that is left to a search.
pub(crate) struct Searched {
    pub(crate) conflict: Conflict,
    /// Whether `#[greedy]` ranks its rivals.
    pub(crate) is_ranked: bool,
}

impl Peek {
    pub(super) fn token(distance: usize, edges: Edges) -> Self {
        debug_assert!(distance > 0);
        Self { kind: PeekKind::Token(distance), edges }
    }

    /// Of several parses, the earlier of `rivals` wins.
    pub(super) fn search(rivals: &[usize]) -> Self {
        let edge = |(rank, &index): (usize, &usize)| {
            (TokenSet::of(TokenId(RESERVED + rank)), Pick::Take(index))
        };
        let edges = rivals.iter().enumerate().map(edge).into_vec();
        Self { kind: PeekKind::Search, edges }
    }

    pub(crate) fn is_search(&self) -> bool {
        self.kind == PeekKind::Search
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

/// The tokens that are in more than one of `sets`.
pub(crate) fn shared_tokens<'a>(sets: impl IntoIterator<Item = &'a TokenSet>) -> TokenSet {
    let (mut seen, mut shared) = (TokenSet::default(), TokenSet::default());
    for set in sets {
        if seen.intersects(set) {
            shared.add(&seen.and(set));
        }
        seen.add(set);
    }
    shared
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
        if seen.intersects(set) {
            for token in seen.and(set).tokens() {
                let holder = *holders.get_or(token.0, |_| {
                    let first = sets.iter().position(|set| set.contains(token));
                    debug_assert!(first.is_some(), "`seen` is the union of earlier sets");
                    first.unwrap_or(index)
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
