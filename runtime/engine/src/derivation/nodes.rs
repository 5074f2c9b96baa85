//! What the walk that builds a tree keeps from one call to the next: its leaps, and the chains of
//! rules that they make nodes of.

use alloc::vec::Vec;

use super::leaps::Leaps;
use super::view_tables::AlternativeId;
use crate::machine::memo::Memo;
use crate::machine::tables::RuleId;
use crate::pool::Cache;

/// An index into the chains.
pub(crate) type ChainId = u32;
pub(crate) const NO_CHAIN: ChainId = ChainId::MAX;

/// The rules of nodes that hold nothing but each other, from the outermost in.
#[derive(Clone, Copy)]
pub(crate) struct Chain {
    pub(crate) rule: RuleId,
    /// Only a typed grammar records it.
    pub(crate) alternative: AlternativeId,
    pub(crate) inner: ChainId,
}

/// What some matches and reductions in a row do to the slots, in this order.
#[derive(Clone, Copy)]
pub(crate) struct Op {
    /// Slots that are dropped, since each has become a part of the one under it.
    pub(crate) pops: u32,
    /// New slots, which all start at the next token. There are at most `MOST_PUSHES`.
    pub(crate) pushes: u16,
    pub(crate) matches: bool,
    /// Slots that are dropped after that.
    pub(crate) merges: u32,
    /// The nodes that it then makes of the top slot, if any, and the slots that are dropped last.
    pub(crate) chain: ChainId,
    pub(crate) last_pops: u32,
    /// If this is not 0, it is a lone reduction that lies under so many later slots.
    pub(crate) over: u16,
}

pub(crate) const MOST_PUSHES: usize = 4;

pub(crate) struct Chains {
    all: Vec<Chain>,
    /// The chain for a rule around a chain, and for a chain around a chain.
    links: Memo<ChainId>,
    joints: Memo<ChainId>,
    /// While a tree's chains are extracted, the number of each among those. Otherwise all are `NO_CHAIN`.
    numbers: Vec<ChainId>,
}

pub struct TreeCache {
    pub(crate) leaps: Leaps<Op>,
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
            return (usize::from(pushes) <= MOST_PUSHES).then_some(Self { pops, pushes, ..next });
        }
        if next.matches {
            return None;
        }
        // The next op ends on a slot that this one has left, under so many others.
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
        let (links, joints) = (Memo::new(), Memo::new());
        Self {
            leaps: Leaps::new(),
            chains: Chains { all: Vec::new(), links, joints, numbers: Vec::new() },
        }
    }
}

impl Cache for TreeCache {
    fn bytes(&self) -> usize {
        let Chains { all, links, joints, .. } = &self.chains;
        self.leaps.bytes() + size_of_val(&all[..]) + links.bytes() + joints.bytes()
    }
}

impl Chains {
    pub(crate) fn get(&self, chain: ChainId) -> Chain {
        self.all[chain as usize]
    }

    pub(crate) fn link(&mut self, link: Chain) -> ChainId {
        let key = (link.inner, u32::from(link.alternative) << 16 | u32::from(link.rule));
        self.links.get(key).unwrap_or_else(|| {
            self.links.insert(key, self.all.len() as ChainId);
            self.all.push(link);
            self.numbers.push(NO_CHAIN);
            self.all.len() as ChainId - 1
        })
    }

    #[inline(always)]
    pub(crate) fn join(&mut self, inner: ChainId, outer: ChainId) -> ChainId {
        match self.joints.get((inner, outer)) {
            Some(joint) => joint,
            None => self.add_joint(inner, outer),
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
    fn add_joint(&mut self, inner: ChainId, outer: ChainId) -> ChainId {
        let link = |id: ChainId| self.all.get(id as usize).copied();
        let links = core::iter::successors(link(outer), |outer| link(outer.inner));
        let links: Vec<Chain> = links.collect();
        let joint =
            links.into_iter().rev().fold(inner, |inner, link| self.link(Chain { inner, ..link }));
        self.joints.insert((inner, outer), joint);
        joint
    }
}
