//! Data structures and algorithms that know nothing of grammars.

pub(crate) mod collect;
pub(crate) mod graph;
pub(crate) mod index;
pub(crate) mod map;
pub(crate) mod sort;
pub(crate) mod tokens;
pub(crate) mod words;
