//! How a derivation becomes a tree, bottom up.
//!
//! Each symbol has a slot that says where it starts. Finished nodes wait in a list until the reduction of a
//! rule takes all that were added since its first slot as the children of a new node.

use alloc::vec;
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use super::parts::{
    Chain, ChainId, EXTRA, Filled, HEAD, MISSING, NO_CHAIN, NO_NODE, NodeData, NodeId, Parts,
};
use crate::derivation::nodes::{Chains, MAX_PUSHES, Op, TreeCache};
use crate::derivation::view_tables::AlternativeId;
use crate::derivation::{Derivation, EditKind, Visitor};
use crate::machine::tables::{Reduction, RuleId, Symbol, WalkTables};
use crate::token::lexemes::{self, Lexemes};
use crate::token::{END, INVALID, Lexeme, Token};

/// Where a symbol starts: the number of tokens before it, and the last node then waiting for a parent.
#[derive(Clone, Copy, Default)]
struct SlotStart {
    tokens: u32,
    last_parentless: NodeId,
}

struct Builder<'a> {
    walk_tables: &'static WalkTables,
    /// The alternative of each reduction. The list is empty unless the grammar is typed.
    alternatives: &'static [AlternativeId],
    nodes: Vec<NodeData>,
    chains: &'a mut Chains,
    /// Only the first `height` slots are in use.
    slots: Vec<SlotStart>,
    height: usize,
    /// The nodes that have no parent yet are linked as siblings, from `HEAD` to this one.
    last_parentless: usize,
    /// How many tokens the tree has so far, not counting `skipped_ahead`.
    tokens: u32,
    /// How many lexemes the derivation has.
    total: usize,
    /// Each token that was made up, with its index in the tree.
    missing: Vec<(u32, Token)>,
    /// The runs of tokens that recovery skipped, as indices in the tree.
    skipped: Vec<Range<u32>>,
    /// How many tokens have been skipped since the last match. A node that ends now does not hold them.
    skipped_ahead: u32,
}

/// `is_ordered` says that no span starts before an earlier one ends. `unchecked` is the depth limit for a
/// derivation whose tokens nothing has checked. There is no tree if they are not valid or may nest deeper.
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
        last_parentless: HEAD as usize,
        tokens: 0,
        total: derivation.lexemes.len(),
        missing: Vec::new(),
        skipped: Vec::new(),
        skipped_ahead: 0,
    };
    match unchecked {
        Some(depth) if !derivation.try_walk(&mut builder, &mut cache.transitions, depth) => {
            return None;
        }
        Some(_) => {}
        None => derivation.walk(&mut builder, Some(&mut cache.transitions)),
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
        // As in `edited_tokens`, an empty NEWLINE or DEDENT moves back to the token before it.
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

/// While building, only the last child of a node is told its parent. This tells the others.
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
        // Always writing `MAX_PUSHES` slots costs less than a loop whose length is hard to predict.
        let start = self.height - op.pops as usize;
        if self.slots.len() < start + MAX_PUSHES {
            self.slots.resize(2 * start + 64, SlotStart::default());
        }
        let here =
            SlotStart { tokens: self.tokens, last_parentless: self.last_parentless as NodeId };
        self.slots[start..][..MAX_PUSHES].fill(here);
        let top = start + usize::from(op.pushes) - op.merges as usize;
        self.height = top - op.last_pops as usize;
        debug_assert!(self.height > 0 && usize::from(op.pushes) <= MAX_PUSHES);
        let taken = u32::from(op.matches);
        self.tokens += taken * (1 + self.skipped_ahead);
        self.skipped_ahead *= 1 - taken;
        if op.chain != NO_CHAIN {
            self.node(op.chain, self.slots[top - 1], self.tokens);
        }
    }

    fn invented(&mut self, token: Token) {
        self.missing.push((self.tokens + self.skipped_ahead, token));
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
                self.missing.push((self.tokens + self.skipped_ahead, INVALID))
            }
            _ => return,
        }
        self.skipped_ahead += 1;
        self.skipped.pop_if(|run| run.start == self.tokens);
        self.skipped.push(self.tokens..self.tokens + self.skipped_ahead);
    }
}

impl Builder<'_> {
    /// Runs a reduction that factoring has put off until after `op.over` later symbols.
    #[inline(never)]
    fn reduce_under(&mut self, op: &Op) {
        let (last, count) =
            (self.height - usize::from(op.over), op.merges + 1 - u32::from(op.pushes));
        self.slots.truncate(self.height);
        let (first, next) = (last - count as usize, self.slots[last]);
        let own = self.slots[first];
        if op.chain != NO_CHAIN {
            let very_last =
                core::mem::replace(&mut self.last_parentless, next.last_parentless as usize);
            let later = &mut self.nodes[next.last_parentless as usize].next_sibling;
            let later = core::mem::replace(later, NO_NODE);
            self.node(op.chain, own, next.tokens);
            let new = self.last_parentless as NodeId;
            self.nodes[new as usize].next_sibling = later;
            for slot in &mut self.slots[last..] {
                if slot.last_parentless == next.last_parentless {
                    slot.last_parentless = new;
                }
            }
            if later != NO_NODE {
                self.last_parentless = very_last;
            }
        }
        self.slots.splice(first..last, [own]);
        self.height = self.slots.len();
    }

    /// Makes a node of all that has come since `from`, up to the token `end`. If that is just one other node,
    /// the two share its record.
    #[inline(always)]
    fn node(&mut self, chain: ChainId, from: SlotStart, end: u32) {
        let mut first = from.tokens;
        if !self.skipped.is_empty()
            && let Ok(run) = self.skipped.binary_search_by_key(&first, |run| run.start)
        {
            first = self.skipped[run].end.min(end);
        }
        let (id, previous) = (self.nodes.len() as NodeId, from.last_parentless as usize);
        let first_child = self.nodes[previous].next_sibling;
        let last = &mut self.nodes[self.last_parentless];
        if (first_child as usize == self.last_parentless)
            & (last.first == first)
            & (last.end == end)
        {
            last.chain = self.chains.join(last.chain, chain);
            return;
        }
        // If the new node is empty, `last` becomes its sibling and not its child. `link_parents` corrects that.
        last.parent = id;
        self.nodes[previous].next_sibling = id;
        if self.nodes.len() == self.nodes.capacity() {
            lexemes::reserve(&mut self.nodes, 64, self.tokens as usize, self.total);
        }
        self.nodes.push(NodeData { first_child, ..NodeData::new(chain, first, end) });
        self.last_parentless = id as usize;
    }

    /// The root spans all the input, so it cannot share its record with the rules inside it.
    fn root(&mut self) -> NodeId {
        let last = self.last_parentless as NodeId;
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
        for mut lexeme in lexemes.iter_from(0) {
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
