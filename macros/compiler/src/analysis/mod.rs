//! The analyses of a grammar in plain BNF: its sets, its shortest texts, and each rule's choice.

pub(crate) mod choices;
pub(crate) mod chooser;
pub(crate) mod conditions;
mod lookahead;
pub(crate) mod sets;
pub(crate) mod shortest;
pub(crate) mod unmatchable;
