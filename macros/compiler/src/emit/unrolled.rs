//! The driver's loop for an optimised build. Each arm reads with its own reader and hands constant
//! cells to the driver's `step`, which the optimiser folds away.
//!
//! Rust has no `goto`, so an arm that others jump to follows a labelled block that holds them all.

use proc_macro2::TokenStream;
use quote::quote;

use super::lexer::reader;
use super::{Emitter, data};
use crate::readers::{Outlook, Readers};
use crate::syntax::print::joined;
use crate::tables::arms::{self, Arm, ArmId, Case, Key};
use crate::tables::fused::{ACCEPTING, Fused, Move, StateId};
use crate::token_set::{INVALID, TokenSet};
use crate::util::index::IdVec;

/// The optimiser's time grows faster than a function does, so a table with more cases than this
/// keeps the plain loop.
const MOST_CASES: usize = 2_000;
/// Each label is one more block around the rest.
const MOST_LABELS: usize = 200;

struct Writer<'a> {
    fused: &'a Fused,
    /// Each arm's place among those with a label.
    labels: IdVec<ArmId, Option<usize>>,
    /// Whether an arm is ever found by its state.
    is_dispatched: IdVec<ArmId, bool>,
}

impl Emitter<'_> {
    /// What the impl of `Drive` overrides.
    pub(super) fn unrolled(
        &self,
        fused: &Fused,
        mut readers: Option<&mut Readers<'_>>,
    ) -> TokenStream {
        let outlooks: IdVec<StateId, Option<Outlook>> = (fused.rows.entries())
            .map(|(state, row)| {
                let reads = state != ACCEPTING && fused.cells[row.usual].then != Move::Pass;
                readers.as_mut().filter(|_| reads)?.outlook(&row.leading)
            })
            .collect();
        if fused.rows.len() > MOST_CASES {
            return TokenStream::new();
        }
        let arms = arms::arrange(self.analysed, fused, |state| outlooks[state].as_ref());
        if arms.iter().map(|arm| arm.cases.len()).sum::<usize>() > MOST_CASES {
            return TokenStream::new();
        }
        let (mut writer, order) = Writer::new(fused, &arms);
        let mut bodies: IdVec<ArmId, String> = IdVec::default();
        for (id, arm) in arms.entries() {
            let row = &fused.rows[arm.states[0]];
            let read = match &mut readers {
                _ if fused.cells[row.usual].then == Move::Pass => {
                    format!("let __token={};", INVALID.0)
                }
                _ if row.is_peek => "let __token=__later;".to_string(),
                None => "let __token=__driver.read_any();".to_string(),
                Some(readers) => {
                    let mut wanted = TokenSet::default();
                    arm.cases.iter().for_each(|case| wanted.add(&case.tokens));
                    let outlook =
                        outlooks[arm.states[0]].clone().or_else(|| readers.outlook_at_end());
                    format!(
                        "let __token=__driver.read({});",
                        reader::name(readers.of(wanted, outlook))
                    )
                }
            };
            bodies.add(format!("'again:loop{{{read}{}}}", writer.cases(id, arm)));
        }
        let mut code = String::from("match __driver.state{");
        for (id, arm) in arms.entries().filter(|&(id, _)| writer.is_dispatched[id]) {
            let states = joined(arm.states.iter().map(|state| state.0), "|");
            code += &match writer.labels[id] {
                Some(label) => format!("{states}=>break 'to{label},"),
                None => format!("{states}=>{},", bodies[id]),
            };
        }
        code += "_=>return Err(Stop::Syntax)}";
        let labelled: Vec<ArmId> =
            order.into_iter().filter(|&id| writer.labels[id].is_some()).collect();
        let openers: String =
            (0..labelled.len()).rev().map(|label| format!("'to{label}:{{")).collect();
        labelled.into_iter().for_each(|id| code += &format!("}}{}", bodies[id]));
        let function = data::tokens(&format!(
            "fn repeat<__S:__foresee::ValueCursor,__A:__foresee::Actions<__S::Payload>>(\
             __driver:&mut __foresee::Driver<'_,Self,__S,__A>)->__foresee::Result<(),__foresee::Stop>{{\
             use __foresee::*;let mut __later=0;loop{{'dispatch:loop{{{openers}{code}}}__driver.resume();}}}}"
        ));
        quote! {
            #[cfg(not(debug_assertions))]
            #[inline(always)]
            #function
        }
    }
}

impl<'a> Writer<'a> {
    /// Also gives the order of the arms.
    fn new(fused: &'a Fused, arms: &IdVec<ArmId, Arm>) -> (Self, Vec<ArmId>) {
        let mut arm_of = vec![ArmId(0); fused.rows.len()];
        for (id, arm) in arms.entries() {
            arm.states.iter().for_each(|state| arm_of[state.0] = id);
        }
        let mut is_dispatched: IdVec<ArmId, bool> = IdVec::filled(false, arms.len());
        let pushed = fused.cells.iter().flat_map(|cell| &cell.pushes).map(|push| push.0);
        let cases = || arms.iter().flat_map(|arm| &arm.cases);
        let unknown = cases().filter(|case| case.next.is_none()).flat_map(|case| &case.cells);
        let states = pushed.chain(unknown.filter_map(|&cell| fused.cells[cell].next));
        for state in states.chain(fused.entries.iter().copied()).chain([ACCEPTING]) {
            is_dispatched[arm_of[state.0]] = true;
        }
        let order = arms::order(arms, arms.ids().rev().filter(|&id| is_dispatched[id]));
        let mut jumps: IdVec<ArmId, usize> = IdVec::filled(0, arms.len());
        cases().filter_map(|case| case.next).for_each(|next| jumps[next] += 1);
        // Where there are too many, those that many arms jump to get the labels.
        let count = |least: usize| jumps.iter().filter(|&&jumps| jumps >= least).count();
        let least = (1..).find(|&least| count(least) <= MOST_LABELS).unwrap_or(1);
        let mut labels = IdVec::filled(None, arms.len());
        for (label, &id) in order.iter().filter(|&&id| jumps[id] >= least).enumerate() {
            labels[id] = Some(label);
        }
        (Self { fused, labels, is_dispatched }, order)
    }

    fn cases(&mut self, id: ArmId, arm: &Arm) -> String {
        let lookup = "__driver.cell(__token)";
        let cell = if arm.key == Key::Token { lookup } else { "__cell" };
        let mut cases = String::new();
        for case in &arm.cases[1..] {
            let pattern = match arm.key {
                Key::Cell => joined(case.cells.iter().map(|cell| cell.0), "|"),
                Key::Token | Key::TokenIfListed => data::pattern(&case.tokens),
            };
            cases += &format!("{pattern}=>{{{}}}", self.case(id, case, cell));
        }
        let usual = self.case(id, &arm.cases[0], cell);
        match arm.key {
            Key::Token => format!("match __token{{{cases}_=>{{{usual}}}}}"),
            Key::Cell => format!("let __cell={lookup};match __cell{{{cases}_=>{{{usual}}}}}"),
            Key::TokenIfListed => format!(
                "let __cell={lookup};if __cell!={}{{match __token{{{cases}_=>return Err(Stop::Syntax)}}}}{usual}",
                arm.cases[0].cells[0].0
            ),
        }
    }

    /// `cell` finds the cell, if the case has several.
    fn case(&mut self, from: ArmId, case: &Case, cell: &str) -> String {
        let like = case.cells[0].0.to_string();
        let step = format!(
            "__driver.step({like},{},__token)?",
            if case.cells.len() == 1 { &like } else { cell }
        );
        let step = match self.fused.cells[case.cells[0]].then {
            Move::Accept => return format!("{step};return Ok(())"),
            Move::Fail => return format!("{step};return Err(Stop::Syntax)"),
            Move::Peek(_) => format!("__later={step}.unwrap_or(0);"),
            _ => step + ";",
        };
        step + &match case.next.map(|next| (next, self.labels[next])) {
            _ if self.fused.cells[case.cells[0]].next.is_none() => "break 'dispatch".to_string(),
            Some((next, _)) if next == from => "continue 'again".to_string(),
            Some((_, Some(label))) if self.labels[from] < Some(label) => {
                format!("break 'to{label}")
            }
            next => {
                next.into_iter().for_each(|(next, _)| self.is_dispatched[next] = true);
                "continue 'dispatch".to_string()
            }
        }
    }
}
