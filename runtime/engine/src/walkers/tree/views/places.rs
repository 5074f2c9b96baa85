//! Which place of its parent's alternative a child fills.
//!
//! Mostly the child's kind tells. For the other alternatives, the children are matched against the places
//! once, when the tree is built. Of several matches the first wins, as it did in the parser.

use alloc::vec;
use alloc::vec::Vec;

use super::symbols::Symbols;
use super::tables;
use crate::derivation::view_tables::{Alternative, Filler, Place};
use crate::grammar::Grammar;
use crate::token::Slice;
use crate::walkers::tree::parts::{Filled, NO_CHAIN, NodeId};
use crate::walkers::tree::{Child, Node, Tree};

#[inline(always)]
pub(super) fn of<G: Grammar>(parent: Node<'_, G>, child: Child<'_, G>) -> Option<&'static Place> {
    let (alternative, filled) = (parent.alternative(), &parent.tree.parts.filled);
    let places = alternative.places.of(tables::<G>().places);
    let found = filler(child);
    let Some(first) = alternative.first else {
        let exact = places.iter().find(|place| place.filler == found);
        return exact.or_else(|| places.iter().find(|place| fits::<G>(place, found)));
    };
    match child {
        // A child that shares its parent's record has nowhere to store a place, but it is the only child.
        Child::Node(node) if node.id == parent.id => {
            let first = first.of(tables::<G>().successors).iter();
            let mut first = first.map(|&place| &places[usize::from(place)]);
            first.find(|place| place.can_be_last && fits::<G>(place, found))
        }
        Child::Node(node) => places.get(usize::from(filled.nodes[node.id as usize])),
        Child::Leaf(leaf) => places.get(usize::from(filled.tokens[leaf.index / 2])),
        Child::Error(_) => None,
    }
}

/// Finds the places of all children whose kind does not tell their place.
pub(in crate::walkers::tree) fn fill<G: Grammar>(tree: &Tree<'_, G>) -> Filled {
    let (parts, alternatives) = (&tree.parts, tables::<G>().alternatives);
    // For each chain, its innermost link, if the alternative of that link needs matching.
    let mut to_match = Vec::with_capacity(parts.chains.len());
    for mut chain in 0..parts.chains.len() as u32 {
        while parts.chain(chain).inner != NO_CHAIN {
            chain = parts.chain(chain).inner;
        }
        let alternative = &alternatives[usize::from(parts.chain(chain).alternative)];
        to_match.push(alternative.first.map(|first| (chain, alternative, first)));
    }
    if to_match.iter().all(Option::is_none) {
        return Filled::default();
    }
    let mut filled =
        Filled { nodes: vec![0; parts.nodes.len()], tokens: vec![0; parts.tokens.len()] };
    let mut matcher = Matcher { children: Vec::new(), path: Vec::new(), tried: Vec::new() };
    for (id, data) in parts.nodes.iter().enumerate().skip(1) {
        let Some((chain, alternative, first)) = to_match[data.chain as usize] else { continue };
        matcher.children.clear();
        matcher.children.extend(Symbols::of(Node { chain, ..tree.node(id as NodeId) }));
        matcher.run(alternative, first);
        for (child, choices) in matcher.children.iter().zip(&matcher.path) {
            match child {
                Child::Node(node) => filled.nodes[node.id as usize] = choices[0],
                Child::Leaf(leaf) => filled.tokens[leaf.index / 2] = choices[0],
                Child::Error(_) => {}
            }
        }
    }
    filled
}

/// Matches a node's children against the places of its alternative. It backtracks, but tries no child in a
/// place twice, and so takes linear time.
struct Matcher<'tree, G> {
    children: Vec<Child<'tree, G>>,
    /// For each child so far: its place, followed by the places that are left to try for it.
    path: Vec<&'static [u16]>,
    /// A bit for each child and place, set once that pair has been tried.
    tried: Vec<u64>,
}

impl<G: Grammar> Matcher<'_, G> {
    fn run(&mut self, alternative: &Alternative, first: Slice) {
        let places = alternative.places.of(tables::<G>().places);
        let successors = tables::<G>().successors;
        self.path.clear();
        self.tried.clear();
        self.tried.resize((self.children.len() * places.len()).div_ceil(64), 0);
        let mut choices = first.of(successors);
        while let Some(&child) = self.children.get(self.path.len()) {
            let Some((&index, others)) = choices.split_first() else {
                choices = &self.path.pop().expect("a node's children match its alternative")[1..];
                continue;
            };
            let place = &places[usize::from(index)];
            let bit = self.path.len() * places.len() + usize::from(index);
            let is_last = self.path.len() + 1 == self.children.len();
            if self.tried[bit / 64] >> (bit % 64) & 1 == 0
                && fits::<G>(place, filler(child))
                && (place.can_be_last || !is_last)
            {
                self.tried[bit / 64] |= 1 << (bit % 64);
                self.path.push(choices);
                choices = place.next.of(successors);
            } else {
                choices = others;
            }
        }
    }
}

#[inline(always)]
fn filler<G: Grammar>(child: Child<'_, G>) -> Filler {
    match child {
        Child::Node(node) => Filler::Rule(node.tree.parts.chain(node.chain).rule),
        Child::Leaf(leaf) => Filler::Token(leaf.tree.parts.token(leaf.index)),
        Child::Error(_) => unreachable!("an error is no symbol"),
    }
}

/// Whether `found` can fill `place`. A soft keyword also fits the place of a name.
#[inline]
fn fits<G: Grammar>(place: &Place, found: Filler) -> bool {
    match (place.filler, found) {
        (Filler::Token(wanted), Filler::Token(found)) => G::textbook().accepts(wanted, found),
        (wanted, found) => wanted == found,
    }
}
