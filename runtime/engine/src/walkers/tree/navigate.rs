//! Going up and sideways in a tree, and telling its places apart.

use core::hash::{Hash, Hasher};

use super::parts::{NO_CHAIN, NO_NODE, Role};
use super::{Child, Children, ErrorNode, Leaf, Node};
use crate::grammar::Grammar;

impl<'tree, G: Grammar> Child<'tree, G> {
    /// The innermost node around it, unless it is the root.
    pub fn parent(self) -> Option<Node<'tree, G>> {
        match self {
            Self::Node(node) => node.parent(),
            Self::Leaf(leaf) => leaf.parent(),
            Self::Error(error) => Leaf { tree: error.tree, index: error.first_leaf }.parent(),
        }
    }

    /// The nodes around it, innermost first.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'tree, G>> {
        core::iter::successors(self.parent(), |node| node.parent())
    }

    /// What comes after it among its parent's [`children`](Node::children). A leaf inside an error
    /// has the siblings of that error.
    pub fn next_sibling(self) -> Option<Self> {
        self.siblings()?.skip_while(|sibling| !sibling.holds(self)).nth(1)
    }

    /// What comes before it among its parent's [`children`](Node::children).
    pub fn prev_sibling(self) -> Option<Self> {
        self.siblings()?.take_while(|sibling| !sibling.holds(self)).last()
    }

    /// Its parent's children. To save time they start near it, at the last earlier one with a matched token.
    fn siblings(self) -> Option<Children<'tree, G>> {
        let parent = self.parent()?;
        let (parts, first_leaf) = match self {
            Self::Node(node) => (&node.tree.parts, node.first_leaf),
            Self::Leaf(leaf) => (&leaf.tree.parts, leaf.index),
            Self::Error(error) => (&error.tree.parts, error.first_leaf),
        };
        let Some(leaf) =
            (parent.first_leaf..first_leaf).rfind(|&leaf| parts.role(leaf) == Role::Matched)
        else {
            return Some(parent.children());
        };
        let (mut owner, mut next_node) = parts.owner(leaf);
        let mut start = leaf;
        while owner != parent.id {
            (start, next_node, owner) =
                (parts.leaves(owner).start, owner, parts.node(owner).parent);
        }
        Some(Children::from(parent, start, next_node))
    }

    fn holds(self, other: Self) -> bool {
        match (self, other) {
            (Self::Error(error), Self::Leaf(leaf)) => {
                (error.first_leaf..error.end_leaf).contains(&leaf.index)
            }
            _ => self == other,
        }
    }
}

impl<'tree, G: Grammar> Node<'tree, G> {
    /// The node around it, unless it is the root.
    pub fn parent(self) -> Option<Self> {
        let data = self.tree.parts.node(self.id);
        let mut parent = match data.parent {
            _ if self.chain != data.chain => self.tree.node_around(self.id, self.chain),
            NO_NODE => return None,
            parent => self.tree.node_around(parent, NO_CHAIN),
        };
        if parent.leaves().is_empty() {
            parent.first_leaf = self.first_leaf;
        }
        Some(parent)
    }
}

impl<'tree, G: Grammar> Leaf<'tree, G> {
    /// The innermost node around it. Every leaf has one; this is an `Option` to go with
    /// [`Node::parent`].
    pub fn parent(self) -> Option<Node<'tree, G>> {
        Some(self.tree.node_around(self.tree.parts.owner(self.index).0, NO_CHAIN))
    }
}

/// The methods of `Child`, for each of its variants.
macro_rules! navigate {
    ($($handle:ident)*) => {$(
        impl<'tree, G: Grammar> $handle<'tree, G> {
            /// The nodes around it, innermost first.
            pub fn ancestors(self) -> impl Iterator<Item = Node<'tree, G>> {
                Child::$handle(self).ancestors()
            }

            /// What comes after it among its parent's [`children`](Node::children).
            pub fn next_sibling(self) -> Option<Child<'tree, G>> {
                Child::$handle(self).next_sibling()
            }

            /// What comes before it among its parent's [`children`](Node::children).
            pub fn prev_sibling(self) -> Option<Child<'tree, G>> {
                Child::$handle(self).prev_sibling()
            }
        }
    )*};
}

navigate!(Node Leaf);

impl<G> Child<'_, G> {
    /// The address of its tree, its variant, and its place.
    fn identity(self) -> (*const (), u8, [usize; 2]) {
        let (tree, variant, place) = match self {
            Self::Node(node) => (node.tree, 0, [node.id as usize, node.chain as usize]),
            Self::Leaf(leaf) => (leaf.tree, 1, [leaf.index, 0]),
            Self::Error(error) => (error.tree, 2, [error.first_leaf, 0]),
        };
        (core::ptr::from_ref(tree).cast(), variant, place)
    }
}

/// These are not derived, since a derive would demand each trait of `G` too.
macro_rules! handles {
    ($($handle:ident: $child:expr,)*) => {$(
        impl<G> Clone for $handle<'_, G> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<G> Copy for $handle<'_, G> {}

        /// Two are equal if they are the same place in the same tree.
        impl<G> PartialEq for $handle<'_, G> {
            fn eq(&self, other: &Self) -> bool {
                $child(*self).identity() == $child(*other).identity()
            }
        }

        impl<G> Eq for $handle<'_, G> {}

        /// The tree's address is left out, so that every run hashes alike.
        impl<G> Hash for $handle<'_, G> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                $child(*self).identity().2.hash(state);
            }
        }
    )*};
}

handles! {
    Node: Child::Node,
    Leaf: Child::Leaf,
    ErrorNode: Child::Error,
    Child: core::convert::identity::<Child<'_, G>>,
}
