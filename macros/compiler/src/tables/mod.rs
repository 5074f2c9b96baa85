//! Turns a grammar without conflicts into the data that `emit` writes out: the `plan` of each production,
//! and from that the `fused` table. `arms`, `pieces` and `depth` arrange the table as code.

pub(crate) mod arms;
mod defaults;
pub(crate) mod depth;
pub(crate) mod fused;
pub(crate) mod hints;
mod leads;
pub(crate) mod optional;
pub(crate) mod pieces;
pub(crate) mod plan;
pub(crate) mod positions;
pub(crate) mod rows;
mod slots;

use proc_macro2::Span;

use crate::analysed::Analysed;
use crate::analysis::shortest::Shortest;
use crate::diagnostic::Diagnostic;
use crate::grammar::Symbol;
use crate::limits;
use crate::syntax::ast::{Source, UNBOUNDED};
use fused::Fused;
use plan::Plan;
use positions::Positions;

pub(crate) struct Tables {
    pub(crate) plan: Plan,
    pub(crate) shortest: Shortest,
    /// Empty in the recursive-descent form, which never runs it.
    pub(crate) fused: Fused,
    pub(crate) positions: Positions,
}

pub(crate) fn build(source: &Source, analysed: &Analysed) -> Result<Tables, Diagnostic> {
    let grammar = &analysed.running;
    let too_large = |what: String| {
        let place = source.header.as_ref().map_or(Span::call_site(), |header| header.name.span());
        let message = format!("this grammar needs more than {what}, which is foresee's limit");
        let error = Diagnostic::error(place, message);
        let factors = (0..source.rules.len()).any(|rule| source.factors(rule));
        if !factors || matches!(source.options.lookahead, Some((UNBOUNDED, _))) {
            return error;
        }
        error.help(
            "add `#![lookahead(*)]` at the top of the grammar to let factoring stop early, before \
             it has copied many rules",
        )
    };
    if grammar.rules.len() > limits::EXPANDED_RULES {
        return Err(too_large(format!("{} rules once it is expanded", limits::EXPANDED_RULES)));
    }
    let shortest = Shortest::new(grammar);
    if let Some(rule) = grammar.rules.ids().rfind(|&rule| {
        analysed.sets.nullable[rule] && shortest.0[rule].steps > limits::EMPTY_DERIVATION
    }) {
        let name = &source.rules[grammar.declaration(rule)].name;
        let message = format!(
            "`{}` takes more than {} steps to match the empty text, which is foresee's limit",
            name.shown,
            limits::EMPTY_DERIVATION
        );
        return Err(Diagnostic::error(name.place, message));
    }
    let plan = Plan::new(analysed, source.is_contextual());
    let mut positions = Positions::new(analysed);
    let is_guided = source.is_contextual() || analysed.choices.has_search();
    let fused = if source.options.recursive_descent {
        if is_guided {
            positions.choices =
                grammar.rules.ids().map(|rule| positions.add([Symbol::Rule(rule)])).collect();
        }
        Some(Fused::default())
    } else {
        fused::build(analysed, &plan, is_guided.then_some(&mut positions))
    };
    let fused = fused.ok_or_else(|| {
        too_large(format!(
            "{} parser states or {} table cells",
            limits::TABLE_STATES,
            limits::TABLE_CELLS
        ))
    })?;
    Ok(Tables { plan, shortest, fused, positions })
}
