//! From a [`Source`] to plain BNF. A name that cannot be resolved becomes a fresh token, which conflicts with
//! nothing. So the later passes still find independent errors, and none that follow from this one.

mod conditions;
mod endless;
mod forms;
mod lower;
mod names;
mod shapes;
mod soft;
mod templates;
mod tokens;
mod unused;
mod values;

pub(crate) use names::check_names;
pub(crate) use unused::warn_unused;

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
