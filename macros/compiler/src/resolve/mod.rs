//! From a [`Source`] to plain BNF. A name that cannot be resolved becomes a token of its own, so
//! that the later passes still find independent faults, and none that this one caused.

mod endless;
mod forms;
mod lower;
mod names;
mod soft;
mod templates;
mod tokens;
mod values;

pub(crate) use names::{check_names, warn_unused};

use crate::diagnostic::Report;
use crate::grammar::Grammar;
use crate::model::Model;
use crate::syntax::ast::Source;

pub(crate) fn resolve(source: &Source, report: &mut Report) -> (Model, Grammar) {
    let mut model = Model::default();
    let tokens = tokens::collect(source, &mut model, report);
    let mut grammar = lower::lower(source, &tokens, &mut model, report);
    endless::check(source, &mut model, &mut grammar, report);
    (model, grammar)
}
