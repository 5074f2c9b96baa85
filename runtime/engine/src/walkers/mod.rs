//! What is made of a parse: values, traces and trees, and suggestions for how a prefix can go on.

pub(crate) mod evaluate;
pub(crate) mod suggest;
pub(crate) mod trace;
pub(crate) mod tree;
