//! What the walk that builds a tree keeps from one call to the next: its leaps, and the chains of
//! rules that they make nodes of.

use alloc::vec::Vec;

use super::leaps::Leaps;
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
    pub(crate) inner: ChainId,
}

/// A match, a reduction, or several of them in a row.
pub(crate) struct Op {
    pub(crate) matches: bool,
    /// How many slots become one, that of the match included, under how many later ones.
    pub(crate) slots: u32,
    pub(crate) over: u16,
    /// The nodes that it makes, if any.
    pub(crate) chain: ChainId,
}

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

    pub(crate) fn link(&mut self, inner: ChainId, rule: RuleId) -> ChainId {
        self.links.get((inner, rule.into())).copied().unwrap_or_else(|| {
            self.links.insert((inner, rule.into()), self.all.len() as ChainId);
            self.all.push(Chain { rule, inner });
            self.numbers.push(NO_CHAIN);
            self.all.len() as ChainId - 1
        })
    }

    #[inline(always)]
    pub(crate) fn join(&mut self, inner: ChainId, outer: ChainId) -> ChainId {
        match self.joints.get((inner, outer)) {
            Some(&joint) => joint,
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
            let Chain { rule, inner } = self.get(id);
            Chain { rule, inner: self.numbers.get(inner as usize).copied().unwrap_or(NO_CHAIN) }
        };
        let own = originals.iter().map(renumbered).collect();
        originals.into_iter().for_each(|id| self.numbers[id as usize] = NO_CHAIN);
        own
    }

    #[cold]
    fn add_joint(&mut self, inner: ChainId, outer: ChainId) -> ChainId {
        let link = |id: ChainId| self.all.get(id as usize).copied();
        let links = core::iter::successors(link(outer), |outer| link(outer.inner));
        let rules: Vec<RuleId> = links.map(|link| link.rule).collect();
        let joint = rules.into_iter().rev().fold(inner, |inner, rule| self.link(inner, rule));
        self.joints.insert((inner, outer), joint);
        joint
    }
}
