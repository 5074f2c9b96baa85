//! How a derivation becomes a tree.

use alloc::vec;
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use super::parts::{
    Chain, ChainId, EXTRA, Filled, HEAD, MISSING, NO_CHAIN, NO_NODE, NodeData, NodeId, Parts,
};
use crate::derivation::nodes::{Chains, MOST_PUSHES, Op, TreeCache};
use crate::derivation::view_tables::AlternativeId;
use crate::derivation::{Derivation, EditKind, Visitor};
use crate::machine::tables::{Reduction, RuleId, Symbol, WalkTables};
use crate::token::lexemes::{self, Lexemes};
use crate::token::{END, INVALID, Lexeme, Token};

/// What the tree held before a symbol.
#[derive(Clone, Copy, Default)]
struct Before {
    tokens: u32,
    last_orphan: NodeId,
}

struct Builder<'a> {
    walk_tables: &'static WalkTables,
    /// For each reduction, its alternative. It is empty unless the grammar is typed.
    alternatives: &'static [AlternativeId],
    nodes: Vec<NodeData>,
    chains: &'a mut Chains,
    /// Only the first `height` are in use.
    slots: Vec<Before>,
    height: usize,
    /// The nodes that have no parent yet are linked as siblings, from `HEAD` to this one.
    last_orphan: usize,
    /// The tree's tokens so far, without skipped ones at their end.
    tokens: u32,
    total: usize,
    /// Each token that was made up, with its index in the tree.
    missing: Vec<(u32, Token)>,
    /// The runs of tokens that no symbol has.
    skipped: Vec<Range<u32>>,
    /// The length of the last run, until a symbol's token comes after it.
    waiting: u32,
}

/// `is_ordered` says that no span starts before an earlier one ends. With `unchecked`, the derivation
/// may be wrong or nest deeper than that, and then there is no tree.
pub(super) fn build(
    derivation: Derivation,
    cache: &mut TreeCache,
    alternatives: &'static [AlternativeId],
    is_ordered: bool,
    unchecked: Option<usize>,
) -> Option<Parts> {
    let walk_tables = derivation.walk_tables;
    let mut builder = Builder {
        walk_tables,
        alternatives,
        nodes: vec![NodeData::new(NO_CHAIN, 0, 0)],
        chains: &mut cache.chains,
        slots: Vec::new(),
        height: 0,
        last_orphan: HEAD as usize,
        tokens: 0,
        total: derivation.lexemes.len(),
        missing: Vec::new(),
        skipped: Vec::new(),
        waiting: 0,
    };
    match unchecked {
        Some(depth) if !derivation.try_walk(&mut builder, &mut cache.leaps, depth) => return None,
        Some(_) => {}
        None => derivation.walk(&mut builder, Some(&mut cache.leaps)),
    }
    let root = builder.root();
    let Derivation { lexemes: mut tokens, textbook, .. } = derivation;
    if textbook.twins.exist() {
        let invented = builder.missing.iter_mut().map(|missing| &mut missing.1);
        tokens
            .tokens
            .iter_mut()
            .chain(invented)
            .for_each(|token| *token = textbook.twins.plain(*token));
    }
    if !(is_ordered && builder.skipped.is_empty() && builder.missing.is_empty()) {
        tokens = builder.edited_tokens(&tokens);
    } else if walk_tables.indent.is_some() {
        // As there, the end of a block moves back to the token before it.
        for index in 1..tokens.len() - 1 {
            if walk_tables.is_closing(tokens.get(index)) {
                tokens.put_after_previous(index);
            }
        }
    }
    link_parents(&mut builder.nodes);
    let chains = builder.chains.extract(builder.nodes[1..].iter_mut().map(|node| &mut node.chain));
    Some(Parts { tokens, nodes: builder.nodes, chains, root, filled: Filled::default() })
}

/// Gives each node the parent of its last sibling.
fn link_parents(nodes: &mut [NodeData]) {
    for id in (1..nodes.len()).rev() {
        let next = nodes[id].next_sibling;
        let mut known = select_unpredictable(next == NO_NODE, id, next as usize);
        // A reduction that was put off makes its node after those of its next siblings.
        while known < id && nodes[known].next_sibling != NO_NODE {
            known = nodes[known].next_sibling as usize;
        }
        nodes[id].parent = nodes[known].parent;
    }
}

impl Visitor for Builder<'_> {
    type Op = Op;

    fn compile(&mut self, symbol: Symbol) -> Option<Op> {
        let Symbol::Reduce(id, over) = symbol else { return Some(Op::MATCH) };
        let Reduction { slots, node, .. } = self.walk_tables.reductions[id as usize];
        let alternative = self.alternatives.get(id as usize).copied().unwrap_or(0);
        let chain = node.map_or(NO_CHAIN, |rule| {
            self.chains.link(Chain { rule, alternative, inner: NO_CHAIN })
        });
        Some(Op::reduction(slots, over, chain))
    }

    fn fuse(&mut self, first: &Op, second: &Op) -> Option<Op> {
        first.then(*second, self.chains)
    }

    #[inline(always)]
    fn run(&mut self, op: &Op, _: usize) {
        if op.over > 0 {
            return self.reduce_under(op);
        }
        // Writing as many slots as any op can need costs less than a loop that is hard to guess.
        let start = self.height - op.pops as usize;
        if self.slots.len() < start + MOST_PUSHES {
            self.slots.resize(2 * start + 64, Before::default());
        }
        let here = Before { tokens: self.tokens, last_orphan: self.last_orphan as NodeId };
        self.slots[start..][..MOST_PUSHES].fill(here);
        let top = start + usize::from(op.pushes) - op.merges as usize;
        self.height = top - op.last_pops as usize;
        let taken = u32::from(op.matches);
        self.tokens += taken * (1 + self.waiting);
        self.waiting *= 1 - taken;
        if op.chain != NO_CHAIN {
            self.node(op.chain, self.slots[top - 1], self.tokens);
        }
    }

    fn invented(&mut self, token: Token) {
        self.missing.push((self.tokens + self.waiting, token));
        self.run(&Op::MATCH, 0);
    }

    fn gave_up(&mut self, rule: RuleId) {
        self.invented(INVALID);
        let rule = self.walk_tables.rule(rule).written;
        let chain = self.chains.link(Chain { rule, alternative: 0, inner: NO_CHAIN });
        self.node(chain, self.slots[self.height - 1], self.tokens);
    }

    fn ignores(reduction: &Reduction) -> bool {
        reduction.slots == 1 && reduction.node.is_none()
    }

    fn edited(&mut self, _: usize, kind: EditKind) {
        match kind {
            EditKind::Skip => {}
            EditKind::Reindent | EditKind::Abandon => {
                self.missing.push((self.tokens + self.waiting, INVALID))
            }
            _ => return,
        }
        self.waiting += 1;
        self.skipped.pop_if(|run| run.start == self.tokens);
        self.skipped.push(self.tokens..self.tokens + self.waiting);
    }
}

impl Builder<'_> {
    /// A reduction that has been put off until after `over` later symbols.
    #[inline(never)]
    fn reduce_under(&mut self, op: &Op) {
        let (last, count) =
            (self.height - usize::from(op.over), op.merges + 1 - u32::from(op.pushes));
        self.slots.truncate(self.height);
        let (first, next) = (last - count as usize, self.slots[last]);
        let own = self.slots[first];
        if op.chain != NO_CHAIN {
            let very_last = core::mem::replace(&mut self.last_orphan, next.last_orphan as usize);
            let later = &mut self.nodes[next.last_orphan as usize].next_sibling;
            let later = core::mem::replace(later, NO_NODE);
            self.node(op.chain, own, next.tokens);
            let new = self.last_orphan as NodeId;
            self.nodes[new as usize].next_sibling = later;
            for slot in &mut self.slots[last..] {
                if slot.last_orphan == next.last_orphan {
                    slot.last_orphan = new;
                }
            }
            if later != NO_NODE {
                self.last_orphan = very_last;
            }
        }
        self.slots.splice(first..last, [own]);
        self.height = self.slots.len();
    }

    /// Makes a node of all that has come since `from`, up to the token `end`.
    #[inline(always)]
    fn node(&mut self, chain: ChainId, from: Before, end: u32) {
        let mut first = from.tokens;
        if !self.skipped.is_empty()
            && let Ok(run) = self.skipped.binary_search_by_key(&first, |run| run.start)
        {
            first = self.skipped[run].end.min(end);
        }
        let (id, previous) = (self.nodes.len() as NodeId, from.last_orphan as usize);
        let first_child = self.nodes[previous].next_sibling;
        let last = &mut self.nodes[self.last_orphan];
        if (first_child as usize == self.last_orphan) & (last.first == first) & (last.end == end) {
            last.chain = self.chains.join(last.chain, chain);
            return;
        }
        // If that is no child, it now gets a sibling, whose parent will count instead.
        last.parent = id;
        self.nodes[previous].next_sibling = id;
        if self.nodes.len() == self.nodes.capacity() {
            lexemes::reserve(&mut self.nodes, 64, self.tokens as usize, self.total);
        }
        self.nodes.push(NodeData { first_child, ..NodeData::new(chain, first, end) });
        self.last_orphan = id as usize;
    }

    /// The root spans all the input, so it cannot share its record with the rules inside it.
    fn root(&mut self) -> NodeId {
        let last = self.last_orphan as NodeId;
        let data = self.nodes[last as usize];
        let outermost @ Chain { inner, .. } = self.chains.get(data.chain);
        if inner == NO_CHAIN {
            return last;
        }
        let (root, chain) =
            (self.nodes.len() as NodeId, self.chains.link(Chain { inner: NO_CHAIN, ..outermost }));
        self.nodes[last as usize] = NodeData { chain: inner, parent: root, ..data };
        self.nodes.reserve_exact(1);
        self.nodes.push(NodeData { chain, first_child: last, ..data });
        root
    }

    /// The lexemes with the edits among them, and with spans that are in order.
    fn edited_tokens(&self, lexemes: &Lexemes) -> Lexemes {
        let (mut tokens, mut before) = (Lexemes::default(), 0);
        tokens.reserve(lexemes.len() + self.missing.len(), 0, 0);
        let (mut missing, mut skipped) = (self.missing.iter().peekable(), &self.skipped[..]);
        for mut lexeme in lexemes.from(0) {
            while let Some(&(_, token)) = missing.next_if(|next| next.0 as usize == tokens.len()) {
                tokens.push(Lexeme::new(token | MISSING, before, before));
            }
            let index = tokens.len() as u32;
            while skipped.first().is_some_and(|run| run.end <= index) {
                skipped = &skipped[1..];
            }
            if lexeme.token != END && self.walk_tables.is_closing(lexeme) {
                lexeme = Lexeme::new(lexeme.token, 0, 0);
            }
            let is_extra = skipped.first().is_some_and(|run| run.contains(&index));
            let token = if is_extra { lexeme.token | EXTRA } else { lexeme.token };
            tokens.push(Lexeme::new(token, lexeme.start.max(before), lexeme.end.max(before)));
            before = lexeme.end.max(before);
        }
        tokens
    }
}
