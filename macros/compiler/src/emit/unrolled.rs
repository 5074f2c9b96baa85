//! The driver's loop for a build that is optimised for speed. Each arm reads with its own reader, and
//! each of its cases makes the calls that the loop would make for that cell.
//!
//! Rust has no `goto`, so an arm that others jump to follows a labelled block that holds them all.

use proc_macro2::TokenStream;
use quote::quote;

use super::lexer::{byte_string, reader};
use super::{Emitter, data};
use crate::format::{ONLY_ACTIONS, RETURN};
use crate::readers::{Lookahead, Readers};
use crate::syntax::print::joined;
use crate::tables::Tables;
use crate::tables::arms::{self, Arm, ArmId, Case, Key};
use crate::tables::fused::{ACCEPTING, ActionId, Cell, Fused, Move, Op, StateId};
use crate::tables::{depth, pieces};
use crate::token_set::{INVALID, TokenSet};
use crate::util::index::IdVec;
use crate::util::lean::Lean;

/// Each label is one more block around the rest.
const MAX_LABELS: usize = 200;

const GENERICS: &str = "<__S:__foresee::ValueCursor,__A:__foresee::Actions<__S::Payload>>";

/// The loop, as the expansion holds it.
#[derive(Default)]
pub(super) struct Unrolled {
    /// What the impl of `Drive` overrides.
    pub(super) repeat: TokenStream,
    /// The functions that it calls, if it is too large to be one.
    pub(super) pieces: TokenStream,
}

struct Writer<'a> {
    fused: &'a Fused,
    arms: &'a IdVec<ArmId, Arm>,
    can_fail: IdVec<ActionId, bool>,
    min_depth_left: IdVec<StateId, Option<usize>>,
    /// The statement with which each arm gets its token.
    reads: IdVec<ArmId, String>,
    piece_of: IdVec<ArmId, usize>,
    /// Each arm's place among those of its piece that have a label.
    labels: IdVec<ArmId, Option<usize>>,
    /// Whether an arm is ever found by its state.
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
            read(fused, arm, readers.as_deref_mut(), lookaheads[arm.states[0]].as_ref())
        });
        let can_fail = fused.actions.iter().map(|ops| {
            ops.iter().any(|op| {
                let Op::Reduce(placed) = *op else { return false };
                self.analysed.catalog.reductions[tables.plan.placed[placed].reduction].is_fallible()
            })
        });
        let mut writer = Writer {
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
        self.functions(&mut writer, &pieces)
    }

    fn functions(&self, writer: &mut Writer<'_>, pieces: &[Vec<ArmId>]) -> Unrolled {
        let signature = |name: &str, grammar: &str, result: &str| {
            format!(
                "fn {name}{GENERICS}(__driver:&mut __foresee::Driver<'_,{grammar},__S>,\
                 __actions:&mut __A,mut __state:__foresee::State)\
                 ->__foresee::Result<{result},__foresee::Stop>"
            )
        };
        let repeat = |body: String| {
            let head = signature("repeat", "Self", "()");
            data::tokens(&format!("#[inline(always)] {head}{{use __foresee::*;{body}}}"))
        };
        if let [whole] = pieces {
            let code = writer.piece(whole, "Ok(())", "Err(Stop::Syntax)");
            return Unrolled { repeat: repeat(code), pieces: TokenStream::new() };
        }
        let (mut functions, mut calls) = (String::new(), String::new());
        let head = signature("run", "__Grammar", "__foresee::Option<__foresee::State>");
        for (index, piece) in pieces.iter().enumerate() {
            // rustc optimises modules side by side, and puts a method in the module of its type.
            functions += &format!(
                "mod __piece{index}{{pub(super) struct Piece;}}impl __piece{index}::Piece{{\
                 #[inline(never)] {head}{{use __foresee::*;{}}}}}",
                writer.piece(piece, "Ok(None)", "Ok(Some(__state))")
            );
            calls += &format!("{index}=>__piece{index}::Piece::run(__driver,__actions,__state),");
        }
        let mut of_state = vec![0; writer.fused.rows.len()];
        for (id, arm) in writer.arms.entries() {
            for state in &arm.states {
                of_state[state.0] = writer.piece_of[id];
            }
        }
        let (name, functions) = (&self.name, data::tokens(&functions));
        Unrolled {
            repeat: repeat(format!(
                "const __PIECES:&[u16]={};loop{{let __next=match __PIECES[__state as usize]{{\
                 {calls}_=>Err(Stop::Syntax)}};\
                 let Some(__next)=__next? else{{return Ok(())}};__state=__next;}}",
                data::slice(of_state)
            )),
            pieces: quote!(type __Grammar = #name; #functions),
        }
    }
}

/// The state, as the code of an arm knows it.
fn state(arm: &Arm) -> String {
    if let [only] = arm.states[..] { only.0.to_string() } else { "__state".to_string() }
}

fn cell_id(arm: &Arm) -> String {
    format!("__TABLE.cell_id({},__token)", state(arm))
}

fn read(
    fused: &Fused,
    arm: &Arm,
    readers: Option<&mut Readers<'_>>,
    lookahead: Option<&Lookahead>,
) -> String {
    let (row, state) = (&fused.rows[arm.states[0]], state(arm));
    let token = match (row.entered_by, readers) {
        (Some(Move::Peek(distance)), _) => format!(
            "match __driver.peek({state},{distance}){{Ok(__token)=>__token,Err(__stop)=>return Err(__stop)}}"
        ),
        _ if !fused.reads(arm.states[0]) => INVALID.0.to_string(),
        (_, None) => format!("__driver.read({state},read_nothing)"),
        (_, Some(readers)) => {
            let mut wanted = TokenSet::default();
            for case in &arm.cases {
                wanted.add(&case.tokens);
            }
            let lookahead = lookahead.cloned().or_else(|| readers.lookahead_at_end());
            let id = readers.of(wanted, lookahead);
            if readers.are_shared {
                let others = byte_string(readers.readers.values[id].other_bytes().to_le_bytes());
                format!("__driver.read_shared({state},{},{others})", reader::name(id))
            } else {
                format!("__driver.read({state},{})", reader::name(id))
            }
        }
    };
    format!("let __token={token};")
}

impl Writer<'_> {
    /// Puts the arms of each piece in order, and gives them their labels.
    fn lay_out(&mut self, mut pieces: Vec<Vec<ArmId>>) -> Vec<Vec<ArmId>> {
        let (fused, arms) = (self.fused, self.arms);
        for (index, piece) in pieces.iter_mut().enumerate() {
            for arm in piece.drain(..) {
                self.piece_of[arm] = index;
            }
        }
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
            // Where there are too many, those that many arms jump to get the labels.
            let labelled = |least: usize| piece.iter().filter(|&&arm| jumps[arm] >= least).count();
            let least = (1..).find(|&least| labelled(least) <= MAX_LABELS).unwrap_or(1);
            for (label, &arm) in piece.iter().filter(|&&arm| jumps[arm] >= least).enumerate() {
                self.labels[arm] = Some(label);
            }
        }
        pieces
    }

    /// A loop over some arms. It returns `accepted` at the end of a sentence, and `elsewhere` in a state
    /// that it does not have.
    fn piece(&mut self, piece: &[ArmId], accepted: &str, elsewhere: &str) -> String {
        // Writing the arms finds the jumps that go backwards, and so through the dispatch.
        let bodies: Vec<String> = piece.iter().map(|&arm| self.arm(arm, accepted)).into_vec();
        let (mut openers, mut dispatch, mut labelled) = <(String, String, String)>::default();
        for (&id, body) in piece.iter().zip(&bodies) {
            let states = joined(self.arms[id].states.iter().map(|state| state.0), "|");
            match self.labels[id] {
                Some(label) => {
                    openers.insert_str(0, &format!("'to{label}:{{"));
                    labelled += &format!("}}{body}");
                    if self.is_dispatched[id] {
                        dispatch += &format!("{states}=>break 'to{label},");
                    }
                }
                None if self.is_dispatched[id] => dispatch += &format!("{states}=>{body},"),
                None => {}
            }
        }
        let returns = |case: &Case| self.fused.cells[case.cells[0]].next.is_none();
        // No state has this number, but without the arm, rustc would warn of a piece that never returns.
        if !piece.iter().flat_map(|&arm| &self.arms[arm].cases).any(returns) {
            dispatch += &format!("{RETURN}=>break 'dispatch,");
        }
        format!(
            "loop{{'dispatch:loop{{{openers}match __state{{{dispatch}_=>return {elsewhere}}}{labelled}}}\
             __state=__driver.resume(__A::ACTS);}}"
        )
    }

    fn arm(&mut self, id: ArmId, accepted: &str) -> String {
        let arm = &self.arms[id];
        let mut cases = String::new();
        for case in &arm.cases[1..] {
            let pattern = match arm.key {
                Key::Cell => joined(case.cells.iter().map(|cell| cell.0), "|"),
                Key::Token | Key::TokenIfListed => data::pattern(&case.tokens),
            };
            cases += &format!("{pattern}=>{{{}}}", self.case(id, case, accepted));
        }
        let default = self.case(id, &arm.cases[0], accepted);
        let lookup = format!("let __id={};", cell_id(arm));
        let choice = match arm.key {
            Key::Token if cases.is_empty() => default,
            Key::Token => format!("match __token{{{cases}_=>{{{default}}}}}"),
            Key::Cell => format!("{lookup}match __id{{{cases}_=>{{{default}}}}}"),
            Key::TokenIfListed => format!(
                "{lookup}if __id!={}{{match __token{{{cases}_=>return Err(Stop::Syntax)}}}}{default}",
                arm.cases[0].cells[0].0
            ),
        };
        format!("'again:loop{{{}{choice}}}", self.reads[id])
    }

    fn case(&mut self, from: ArmId, case: &Case, accepted: &str) -> String {
        let cells = &self.fused.cells;
        let like = &cells[case.cells[0]];
        // The cells of a case may differ in their states and their action, which the table then tells.
        let mut needs_cell = false;
        let mut field = |name: &str, value: &dyn Fn(&Cell) -> usize| {
            let is_constant = case.cells.iter().all(|&cell| value(&cells[cell]) == value(like));
            needs_cell |= !is_constant;
            if is_constant { value(like).to_string() } else { format!("__cell.{name}") }
        };
        let mut code = String::new();
        let deepest = case.cells.iter().map(|&cell| cells[cell].depth).max();
        let may_lack_room = |&state: &StateId| self.min_depth_left[state] < deepest;
        if like.then == Move::Shift && self.arms[from].states.iter().any(may_lack_room) {
            let depth = field("depth", &|cell| cell.depth);
            code += &format!("if __driver.lacks_room({depth}){{return Err(Stop::TooDeep)}}");
        }
        let action = field("action", &|cell| cell.action.0);
        let act = format!("__actions.act({action},&mut __driver.source)");
        if case.cells.iter().any(|&cell| self.can_fail[cells[cell].action]) {
            code += &format!("{act}?;");
        } else if like.action.0 != 0 {
            code += &format!("let _={act};");
        }
        for (index, &crate::tables::fused::Push { has_input, .. }) in like.pushes.iter().enumerate()
        {
            let mark = if has_input { 0 } else { usize::from(ONLY_ACTIONS) };
            let back =
                field(&format!("pushes[{index}]"), &|cell| cell.pushes[index].state.0 | mark);
            code += &match has_input {
                true => format!("__driver.call({back});"),
                false => format!("__driver.defer({back},__A::ACTS);"),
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
                let next = field("next", &|cell| cell.next.map_or(0, |next| next.0));
                format!("__state={next};{}", self.jump(from, case.next))
            }
        };
        let arm = &self.arms[from];
        let id = if arm.key == Key::Token { cell_id(arm) } else { "__id".to_string() };
        if needs_cell { format!("let __cell=&__TABLE.cells[{id} as usize];{code}") } else { code }
    }

    fn jump(&mut self, from: ArmId, to: Option<ArmId>) -> String {
        let Some(to) = to.filter(|&to| self.piece_of[to] == self.piece_of[from]) else {
            return "continue 'dispatch".to_string();
        };
        match self.labels[to] {
            _ if to == from => "continue 'again".to_string(),
            Some(label) if self.labels[from] < Some(label) => format!("break 'to{label}"),
            _ => {
                self.is_dispatched[to] = true;
                "continue 'dispatch".to_string()
            }
        }
    }
}
