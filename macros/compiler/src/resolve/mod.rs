//! From a [`Source`] to plain BNF. A name that cannot be resolved becomes a token of its own, so
//! that the later passes still find independent faults, and none that this one caused.

mod conditions;
mod endless;
mod forms;
mod lower;
mod names;
mod shapes;
mod soft;
mod templates;
mod tokens;
mod values;

pub(crate) use names::{check_names, warn_unused};

use crate::catalog::Catalog;
use crate::diagnostic::Report;
use crate::grammar::Grammar;
use crate::syntax::ast::Source;

pub(crate) fn resolve(source: &Source, report: &mut Report) -> (Catalog, Grammar) {
    let mut catalog = Catalog::default();
    let tokens = tokens::collect(source, &mut catalog, report);
    conditions::add_twins(source, &mut catalog);
    let mut grammar = lower::lower(source, &tokens, &mut catalog, report);
    endless::check(source, &mut catalog, &mut grammar, report);
    (catalog, grammar)
}
