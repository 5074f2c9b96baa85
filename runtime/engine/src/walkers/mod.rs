//! The three walks over a derivation, which give values, traces and trees.

pub(crate) mod evaluate;
pub(crate) mod trace;
pub(crate) mod tree;
