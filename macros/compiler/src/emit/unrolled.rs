//! Writes the driver's loop out as code, for a build that is optimised for speed. Each arm reads with its
//! own reader, and each of its cases makes the calls that the driver's own loop would make for that cell.
//!
//! Rust has no `goto`. A forward jump is a `break` out of a labelled block that ends just before the arm,
//! and any other jump goes back to the `match` on the state.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::lexer::byte_string;
use super::{Emitter, data, number, table};
use crate::format::RETURN;
use crate::grammar::RuleId;
use crate::readers::{Lookahead, Readers};
use crate::syntax::print::joined;
use crate::tables::Tables;
use crate::tables::arms::{self, Arm, ArmId, Case, Key};
use crate::tables::fused::{ACCEPTING, ActionId, Cell, Fused, Move, Op, StateId};
use crate::tables::{depth, pieces};
use crate::token_set::{INVALID, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::index::IdVec;

/// The most labelled arms in one piece. Each nests the arms before it one block deeper.
const MAX_LABELS: usize = 200;

/// The loop, as the expansion holds it.
pub(super) struct Unrolled {
    /// What the impl of `Drive` overrides.
    pub(super) repeat: TokenStream,
    /// The functions that `repeat` calls, if the loop is too large to be one function.
    pub(super) pieces: TokenStream,
}

struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    fused: &'a Fused,
    arms: &'a IdVec<ArmId, Arm>,
    can_fail: IdVec<ActionId, bool>,
    min_depth_left: IdVec<StateId, Option<usize>>,
    /// The written rule of each state, after which labels are named.
    owners: IdVec<StateId, Option<RuleId>>,
    /// The expression with which each arm gets its token.
    reads: IdVec<ArmId, String>,
    piece_of: IdVec<ArmId, usize>,
    /// Each arm's index among the arms of its piece that have a label.
    labels: IdVec<ArmId, Option<usize>>,
    /// Whether the `match` on the state must lead to an arm.
    is_dispatched: IdVec<ArmId, bool>,
}

impl Emitter<'_> {
    pub(super) fn unrolled(
        &self,
        tables: &Tables,
        mut readers: Option<&mut Readers<'_>>,
    ) -> Unrolled {
        let fused = &tables.fused;
        let lookaheads = match &mut readers {
            Some(readers) => readers.lookaheads(fused),
            None => IdVec::filled(None, fused.rows.len()),
        };
        let arms = arms::arrange(self.analysed, fused, |state| lookaheads[state].as_ref());
        let pieces = pieces::divide(fused, &arms);
        if let Some(readers) = &mut readers {
            readers.are_shared = pieces::share_readers(fused, &arms);
        }
        let reads = arms.iter().map(|arm| {
            self.read_token(fused, arm, readers.as_deref_mut(), lookaheads[arm.states[0]].as_ref())
        });
        let can_fail = fused.actions.iter().map(|ops| {
            ops.iter().any(|op| {
                let Op::Reduce(placed) = *op else { return false };
                self.analysed.catalog.reductions[tables.plan.placed[placed].reduction].is_fallible()
            })
        });
        let mut writer = Writer {
            emitter: self,
            owners: pieces::owners(fused),
            fused,
            arms: &arms,
            can_fail: can_fail.collect(),
            min_depth_left: depth::min_depth_left(fused),
            reads: reads.collect(),
            piece_of: IdVec::filled(0, arms.len()),
            labels: IdVec::filled(None, arms.len()),
            is_dispatched: IdVec::filled(false, arms.len()),
        };
        let pieces = writer.lay_out(pieces);
        writer.functions(&pieces)
    }

    /// An expression for the token, or the rank, with which an arm finds its cell.
    fn read_token(
        &self,
        fused: &Fused,
        arm: &Arm,
        readers: Option<&mut Readers<'_>>,
        lookahead: Option<&Lookahead>,
    ) -> String {
        let state = state(arm);
        let or_stop = |call: String| {
            format!("match {call} {{ Ok(__token) => __token, Err(__stop) => return Err(__stop) }}")
        };
        let readers = match (fused.rows[arm.states[0]].entered_by, readers) {
            (Some(Move::Peek(distance)), _) => {
                return or_stop(format!("__driver.peek({state}, {distance})"));
            }
            (Some(Move::Search), _) => return or_stop(format!("__driver.search({state})")),
            _ if !fused.reads(arm.states[0]) => return INVALID.0.to_string(),
            (_, None) => return format!("__driver.read({state}, read_nothing)"),
            (_, Some(readers)) => readers,
        };
        let mut wanted = TokenSet::default();
        for case in &arm.cases {
            wanted.add(&case.tokens);
        }
        let lookahead = lookahead.cloned().or_else(|| readers.lookahead_at_end());
        let id = readers.of(wanted, lookahead);
        let reader = self.reader_path(readers, id);
        if !readers.are_shared {
            return format!("__driver.read({state}, {reader})");
        }
        let others = byte_string(readers.readers.values[id].other_bytes().to_le_bytes());
        format!("__driver.read_shared({state}, {reader}, {others})")
    }
}

/// The state, as the code of an arm knows it.
fn state(arm: &Arm) -> String {
    if let [only] = arm.states[..] { only.0.to_string() } else { "__state".to_string() }
}

/// An expression for the index of the cell that an arm is in.
fn cell_id(arm: &Arm) -> String {
    format!("__TABLE.cell_id({state}, __token)", state = state(arm))
}

/// The generics, the parameters and the result of the loop, or of a piece of it.
fn signature(grammar: TokenStream, result: TokenStream) -> TokenStream {
    quote! {
        <__Source: __foresee::ValueCursor, __Actions: __foresee::Actions<__Source::Payload>>(
            __driver: &mut __foresee::Driver<'_, #grammar, __Source>,
            __actions: &mut __Actions,
            mut __state: __foresee::State
        ) -> __foresee::Result<#result, __foresee::Stop>
    }
}

impl Writer<'_> {
    fn functions(&mut self, pieces: &[Vec<ArmId>]) -> Unrolled {
        let repeat = |body: TokenStream| {
            let signature = signature(quote!(Self), quote!(()));
            quote!(#[inline(always)] fn repeat #signature #body)
        };
        if let [whole] = pieces {
            let body = data::expression(&self.piece(whole, "Ok(())", "Err(Stop::Syntax)"));
            return Unrolled { repeat: repeat(body), pieces: TokenStream::new() };
        }
        // A piece gives the state in which another piece must go on, or None at the end of the parse.
        let signature = signature(quote!(__Grammar), quote!(__foresee::Option<__foresee::State>));
        let bodies = pieces.iter().map(|piece| self.piece(piece, "Ok(None)", "Ok(Some(__state))"));
        let bodies = bodies.map(|body| data::expression(&body)).into_vec();
        let numbers = (0..pieces.len()).map(number);
        let modules =
            (0..pieces.len()).map(|index| format_ident!("__loop_piece{index}")).into_vec();
        let mut piece_of_state = vec![0; self.fused.rows.len()];
        for (id, arm) in self.arms.entries() {
            for state in &arm.states {
                piece_of_state[state.0] = self.piece_of[id];
            }
        }
        let piece_of_state = data::tokens(&data::slice(piece_of_state));
        let dispatch = quote!({
            use __foresee::*;
            const __PIECE_OF_STATE: &[u16] = #piece_of_state;
            loop {
                let __next = match __PIECE_OF_STATE[__state as usize] {
                    #(#numbers => #modules::Piece::run(__driver, __actions, __state),)*
                    _ => Err(Stop::Syntax)
                };
                let Some(__next) = __next? else { return Ok(()) };
                __state = __next;
            }
        });
        // rustc optimises modules side by side, and puts a method in the module of its type.
        let name = &self.emitter.name;
        let pieces = quote! {
            type __Grammar = #name;
            #(
                mod #modules { pub(super) struct Piece; }
                impl #modules::Piece { #[inline(never)] fn run #signature #bodies }
            )*
        };
        Unrolled { repeat: repeat(dispatch), pieces }
    }

    /// Puts the arms of each piece in order, and gives them their labels.
    fn lay_out(&mut self, mut pieces: Vec<Vec<ArmId>>) -> Vec<Vec<ArmId>> {
        let (fused, arms) = (self.fused, self.arms);
        for (index, piece) in pieces.iter_mut().enumerate() {
            for arm in piece.drain(..) {
                self.piece_of[arm] = index;
            }
        }
        // The states that are entered by their number, rather than by a jump within a piece.
        let mut is_reached = vec![false; fused.rows.len()];
        let mut jumps: IdVec<ArmId, usize> = IdVec::filled(0, arms.len());
        for (id, arm) in arms.entries() {
            for case in &arm.cases {
                let jump = case.next.filter(|&next| self.piece_of[next] == self.piece_of[id]);
                if let Some(next) = jump {
                    jumps[next] += 1;
                }
                for &cell in &case.cells {
                    let cell = &fused.cells[cell];
                    for push in &cell.pushes {
                        is_reached[push.state.0] = true;
                    }
                    if let (Some(next), None) = (cell.next, jump) {
                        is_reached[next.0] = true;
                    }
                }
            }
        }
        for state in fused.entries.iter().chain([&ACCEPTING]) {
            is_reached[state.0] = true;
        }
        for (id, arm) in arms.entries() {
            self.is_dispatched[id] = arm.states.iter().any(|state| is_reached[state.0]);
        }
        for arm in arms::order(arms, arms.ids().rev().filter(|&id| self.is_dispatched[id])) {
            pieces[self.piece_of[arm]].push(arm);
        }
        for piece in &pieces {
            // If too many arms are jumped to, those with the most jumps get the labels.
            let labelled = |min: usize| piece.iter().filter(|&&arm| jumps[arm] >= min).count();
            let mut min_jumps = 1;
            while labelled(min_jumps) > MAX_LABELS {
                min_jumps += 1;
            }
            for (label, &arm) in piece.iter().filter(|&&arm| jumps[arm] >= min_jumps).enumerate() {
                self.labels[arm] = Some(label);
            }
        }
        pieces
    }

    /// The label to break to for an arm, such as `'to_arm3_expr`. None if the arm has no label.
    fn label(&self, arm: ArmId) -> Option<String> {
        let index = self.labels[arm]?;
        Some(match self.owners[self.arms[arm].states[0]] {
            Some(rule) => format!("'to_arm{index}_{}", self.emitter.names.rules[rule].identifier),
            None => format!("'to_arm{index}"),
        })
    }

    /// A loop over some arms. It returns `accepted` at the end of a sentence, and `elsewhere` in a state
    /// that it does not have.
    fn piece(&mut self, piece: &[ArmId], accepted: &str, elsewhere: &str) -> String {
        // This comes first, since writing the arms finds the jumps that must go through the dispatch.
        let bodies: Vec<String> = piece.iter().map(|&arm| self.arm(arm, accepted)).into_vec();
        let [mut open_blocks, mut dispatch, mut labelled_arms] = <[String; 3]>::default();
        for (&id, body) in piece.iter().zip(&bodies) {
            let states = joined(self.arms[id].states.iter().map(|state| state.0), " | ");
            match self.label(id) {
                Some(label) => {
                    open_blocks.insert_str(0, &format!("{label}: {{ "));
                    labelled_arms += &format!("}} {body}");
                    if self.is_dispatched[id] {
                        dispatch += &format!("{states} => break {label},");
                    }
                }
                None if self.is_dispatched[id] => dispatch += &format!("{states} => {body},"),
                None => {}
            }
        }
        let returns = |case: &Case| self.fused.cells[case.cells[0]].next.is_none();
        // If no case pops a state, rustc would call the `resume` unreachable. No state has this number.
        if !piece.iter().flat_map(|&arm| &self.arms[arm].cases).any(returns) {
            dispatch += &format!("{RETURN} => break 'dispatch,");
        }
        format!(
            "loop {{
                'dispatch: loop {{
                    {open_blocks}
                    match __state {{
                        {dispatch}
                        _ => return {elsewhere}
                    }}
                    {labelled_arms}
                }}
                __state = __driver.resume(__Actions::ACTS);
            }}"
        )
    }

    fn arm(&mut self, id: ArmId, accepted: &str) -> String {
        let arm = &self.arms[id];
        let mut cases = String::new();
        for case in &arm.cases[1..] {
            let pattern = match arm.key {
                Key::Cell => joined(case.cells.iter().map(|cell| cell.0), " | "),
                Key::Token | Key::TokenIfListed => data::pattern(&case.tokens),
            };
            let code = self.case(id, case, accepted);
            cases += &format!("{pattern} => {{ {code} }}");
        }
        let (default, cell_id) = (self.case(id, &arm.cases[0], accepted), cell_id(arm));
        let choice = match arm.key {
            Key::Token if cases.is_empty() => default,
            Key::Token => format!("match __token {{ {cases} _ => {{ {default} }} }}"),
            Key::Cell => format!(
                "let __cell_id = {cell_id};
                match __cell_id {{ {cases} _ => {{ {default} }} }}"
            ),
            Key::TokenIfListed => format!(
                "let __cell_id = {cell_id};
                if __cell_id != {default_cell} {{
                    match __token {{ {cases} _ => return Err(Stop::Syntax) }}
                }}
                {default}",
                default_cell = arm.cases[0].cells[0].0
            ),
        };
        let read = &self.reads[id];
        format!("'this_arm: loop {{ let __token = {read}; {choice} }}")
    }

    fn case(&mut self, from: ArmId, case: &Case, accepted: &str) -> String {
        let cells = &self.fused.cells;
        let like = &cells[case.cells[0]];
        // The cells of a case may differ in their states, action and depth. The code then reads the table.
        let mut needs_cell = false;
        let mut field = |name: &str, value: &dyn Fn(&Cell) -> usize| {
            let is_constant = case.cells.iter().all(|&cell| value(&cells[cell]) == value(like));
            needs_cell |= !is_constant;
            if is_constant { value(like).to_string() } else { format!("__cell.{name}") }
        };
        let mut code = String::new();
        let deepest = case.cells.iter().map(|&cell| cells[cell].depth).max();
        let may_be_too_deep = |&state: &StateId| self.min_depth_left[state] < deepest;
        if like.then == Move::Shift && self.arms[from].states.iter().any(may_be_too_deep) {
            let depth = field("depth", &|cell| cell.depth);
            code += &format!("if __driver.is_too_deep({depth}) {{ return Err(Stop::TooDeep) }}");
        }
        let action = field("action", &|cell| cell.action.0);
        let act = format!("__actions.act({action}, &mut __driver.source)");
        if case.cells.iter().any(|&cell| self.can_fail[cells[cell].action]) {
            code += &format!("{act}?;");
        } else if like.action.0 != 0 {
            code += &format!("let _ = {act};");
        }
        for (index, push) in like.pushes.iter().enumerate() {
            let state =
                field(&format!("pushes[{index}]"), &|cell| table::pushed(&cell.pushes[index]));
            code += &match push.has_input {
                true => format!("__driver.call({state});"),
                false => format!("__driver.defer({state}, __Actions::ACTS);"),
            };
        }
        if like.then == Move::Shift {
            code += "__driver.source.shift(__token);";
        }
        code += &match like.then {
            Move::Accept => format!("return {accepted}"),
            Move::Fail => "return Err(Stop::Syntax)".to_string(),
            _ if like.next.is_none() => "break 'dispatch".to_string(),
            _ => {
                let (next, jump) = (field("next", &table::next), self.jump(from, case.next));
                format!("__state = {next}; {jump}")
            }
        };
        if !needs_cell {
            return code;
        }
        let arm = &self.arms[from];
        let cell_id = if arm.key == Key::Token { cell_id(arm) } else { "__cell_id".to_string() };
        format!("let __cell = &__TABLE.cells[{cell_id} as usize]; {code}")
    }

    fn jump(&mut self, from: ArmId, to: Option<ArmId>) -> String {
        let Some(to) = to.filter(|&to| self.piece_of[to] == self.piece_of[from]) else {
            return "continue 'dispatch".to_string();
        };
        match self.label(to) {
            _ if to == from => "continue 'this_arm".to_string(),
            Some(label) if self.labels[from] < self.labels[to] => format!("break {label}"),
            _ => {
                self.is_dispatched[to] = true;
                "continue 'dispatch".to_string()
            }
        }
    }
}
