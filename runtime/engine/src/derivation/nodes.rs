//! What the tree builder keeps from one call to the next: its cached transitions, and the *chains* that
//! they refer to. A chain is a list of rules whose nodes each hold nothing but the next, such as the levels
//! of an expression around a name. A tree stores one record for all of those nodes.

use alloc::vec::Vec;

use super::transitions::Transitions;
use super::view_tables::AlternativeId;
use crate::machine::memo::Memo;
use crate::machine::tables::RuleId;
use crate::pool::Cache;

/// An index into the chains.
pub(crate) type ChainId = u32;
pub(crate) const NO_CHAIN: ChainId = ChainId::MAX;

/// The outermost rule of a chain, and the rest of it. Equal chains have equal ids.
#[derive(Clone, Copy)]
pub(crate) struct Chain {
    pub(crate) rule: RuleId,
    /// The alternative that the rule took. It is 0 unless the grammar is typed.
    pub(crate) alternative: AlternativeId,
    pub(crate) inner: ChainId,
}

/// The net effect of some matches and reductions on the builder's stack of slots. Its fields apply in order.
/// A reduction of `n` slots just drops the top `n - 1`, since the lowest already says where the whole starts.
#[derive(Clone, Copy)]
pub(crate) struct Op {
    /// How many slots are dropped first.
    pub(crate) pops: u32,
    /// How many slots are then pushed, all starting at the next token. At most `MAX_PUSHES`.
    pub(crate) pushes: u16,
    /// Whether the next token is then matched.
    pub(crate) matches: bool,
    /// How many slots are dropped after that.
    pub(crate) merges: u32,
    /// The nodes that are then made of the top slot, or `NO_CHAIN`.
    pub(crate) chain: ChainId,
    /// How many slots are dropped last.
    pub(crate) last_pops: u32,
    /// For a reduction that factoring has put off, how many later slots lie on its own. Such an op never fuses.
    pub(crate) over: u16,
}

pub(crate) const MAX_PUSHES: usize = 4;

pub(crate) struct Chains {
    all: Vec<Chain>,
    /// The results of `link` and of `join`.
    links: Memo<ChainId>,
    joined: Memo<ChainId>,
    /// Working space of `extract`: each chain's id in the tree's own table. Between calls all are `NO_CHAIN`.
    numbers: Vec<ChainId>,
}

pub struct TreeCache {
    pub(crate) transitions: Transitions<Op>,
    pub(crate) chains: Chains,
}

impl Op {
    pub(crate) const MATCH: Self = Self {
        pops: 0,
        pushes: 1,
        matches: true,
        merges: 0,
        chain: NO_CHAIN,
        last_pops: 0,
        over: 0,
    };

    pub(crate) fn reduction(slots: u16, over: u16, chain: ChainId) -> Self {
        let (pushes, merges) = (u16::from(slots == 0), slots.saturating_sub(1).into());
        Self { pushes, matches: false, merges, chain, over, ..Self::MATCH }
    }

    /// One op that does what this one and the next do, if there is one.
    pub(crate) fn then(self, next: Self, chains: &mut Chains) -> Option<Self> {
        if self.over > 0 || next.over > 0 {
            return None;
        }
        if !self.matches && self.chain == NO_CHAIN {
            let dropped = self.merges + self.last_pops + next.pops;
            let left = u32::from(self.pushes).saturating_sub(dropped) as u16;
            let pops = self.pops + dropped.saturating_sub(self.pushes.into());
            let pushes = left + next.pushes;
            return (usize::from(pushes) <= MAX_PUSHES).then_some(Self { pops, pushes, ..next });
        }
        if next.matches {
            return None;
        }
        // The next op makes its nodes of a slot that this op has left, with `dropped` others on top of it.
        let dropped = self.last_pops + next.pops + next.merges.checked_sub(next.pushes.into())?;
        let (chain, last_pops) = (next.chain, next.last_pops);
        match (self.chain, next.chain) {
            (NO_CHAIN, _) => Some(Self { merges: self.merges + dropped, chain, last_pops, ..self }),
            (_, NO_CHAIN) => Some(Self { last_pops: dropped + last_pops, ..self }),
            _ if dropped > 0 => None,
            (inner, outer) => Some(Self { chain: chains.join(inner, outer), last_pops, ..self }),
        }
    }
}

impl TreeCache {
    pub(crate) fn new() -> Self {
        let (links, joined) = (Memo::new(), Memo::new());
        Self {
            transitions: Transitions::new(),
            chains: Chains { all: Vec::new(), links, joined, numbers: Vec::new() },
        }
    }
}

impl Cache for TreeCache {
    fn bytes(&self) -> usize {
        let Chains { all, links, joined, .. } = &self.chains;
        self.transitions.bytes() + size_of_val(&all[..]) + links.bytes() + joined.bytes()
    }
}

impl Chains {
    pub(crate) fn get(&self, chain: ChainId) -> Chain {
        self.all[chain as usize]
    }

    /// The id of a chain.
    pub(crate) fn link(&mut self, link: Chain) -> ChainId {
        let key = (link.inner, u32::from(link.alternative) << 16 | u32::from(link.rule));
        self.links.get(key).unwrap_or_else(|| {
            self.links.insert(key, self.all.len() as ChainId);
            self.all.push(link);
            self.numbers.push(NO_CHAIN);
            self.all.len() as ChainId - 1
        })
    }

    /// The chain with the rules of `outer` around those of `inner`.
    #[inline(always)]
    pub(crate) fn join(&mut self, inner: ChainId, outer: ChainId) -> ChainId {
        match self.joined.get((inner, outer)) {
            Some(whole) => whole,
            None => self.add_joined(inner, outer),
        }
    }

    /// The chains that a tree uses, as a table of its own. `used` is renumbered to fit.
    pub(crate) fn extract<'a>(
        &mut self,
        used: impl Iterator<Item = &'a mut ChainId>,
    ) -> Vec<Chain> {
        let mut originals = Vec::new();
        for chain in used {
            let mut next = *chain;
            while self.numbers.get(next as usize) == Some(&NO_CHAIN) {
                self.numbers[next as usize] = originals.len() as ChainId;
                originals.push(next);
                next = self.get(next).inner;
            }
            *chain = self.numbers[*chain as usize];
        }
        let renumbered = |&id: &ChainId| {
            let link = self.get(id);
            Chain {
                inner: self.numbers.get(link.inner as usize).copied().unwrap_or(NO_CHAIN),
                ..link
            }
        };
        let own = originals.iter().map(renumbered).collect();
        originals.into_iter().for_each(|id| self.numbers[id as usize] = NO_CHAIN);
        own
    }

    #[cold]
    fn add_joined(&mut self, inner: ChainId, outer: ChainId) -> ChainId {
        let link = |id: ChainId| self.all.get(id as usize).copied();
        let links = core::iter::successors(link(outer), |outer| link(outer.inner));
        let links: Vec<Chain> = links.collect();
        let whole =
            links.into_iter().rev().fold(inner, |inner, link| self.link(Chain { inner, ..link }));
        self.joined.insert((inner, outer), whole);
        whole
    }
}
