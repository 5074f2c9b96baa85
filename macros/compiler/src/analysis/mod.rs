//! What can be known of a grammar in plain BNF.

pub(crate) mod choices;
pub(crate) mod chooser;
pub(crate) mod conditions;
mod lookahead;
pub(crate) mod sets;
pub(crate) mod shortest;
pub(crate) mod starved;
