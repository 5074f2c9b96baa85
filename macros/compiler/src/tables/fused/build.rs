//! Building the fused table. A cell is found by running the textbook parser ahead, at compile time,
//! until it matches a token or must return. The run stops early, with a cell that stays on its token, at
//! the limits below. Building gives up past `limits::TABLE_STATES` or `limits::TABLE_CELLS`.

use super::ladders::Ladders;
use super::{ACCEPTING, ActionId, Cell, CellId, Fused, Move, Op, Push, Row, StateId};
use crate::analysed::Analysed;
use crate::analysis::choices::{Edges, PeekId, PeekKind, Pick};
use crate::grammar::{Production, RuleId, Symbol};
use crate::limits;
use crate::tables::plan::{Dot, Instruction, Plan};
use crate::tables::positions::{AT_END, Positions};
use crate::token_set::{END, INVALID, RESERVED, TokenId, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::index::{IdVec, Interner, id};
use crate::util::map::{Map, Set};
use crate::util::sort::Sort;

/// A cell has room for this many return states.
const MAX_PUSHES: usize = 2;
/// How many rules and helpers one cell may enter.
const MAX_PREDICTIONS: usize = 24;
/// A call is fused into its caller's row if the rule has up to this many first tokens.
const MAX_FUSED_WIDTH: usize = 3;
/// The same bound for a rule that can be a single token. It holds only in a grammar of up to
/// `SMALL_GRAMMAR` productions, so that a table grows with its grammar and not with the square of that.
const MAX_FUSED_LEAF_WIDTH: usize = 32;
const SMALL_GRAMMAR: usize = 100;
/// A ladder's operator is copied for each outer level if its production has up to this many symbols: the
/// operator, its operand and the helper for the next operator.
const MAX_COPIED_SYMBOLS: usize = 3;

id! {
    /// What remains of a rule: a linked list of [`Task`]s. The first, [`RETURN`], is the empty list.
    RestId
}

const RETURN: RestId = RestId(0);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    Shift(TokenId),
    Call(RuleId),
    /// Chooses one of the rule's productions, and goes on with it in the same frame.
    Choose(RuleId),
    /// Goes on choosing by a later token. Only ever the first task of a state.
    Peek(RuleId, PeekId),
    Run(Op),
    /// Goes on with the next outer level of a ladder.
    Leave,
    Accept,
}

/// A run of the parser that is the same for each of `tokens` as the next token.
#[derive(Clone)]
struct Path {
    tokens: TokenSet,
    rest: RestId,
    /// What remains of the callers, outermost first.
    frames: Vec<RestId>,
    ops: Vec<Op>,
    predictions: usize,
    /// Whether anything so far needed the token.
    has_looked: bool,
}

struct Builder<'a> {
    analysed: &'a Analysed,
    plan: &'a Plan,
    rests: Interner<RestId, Option<(Task, RestId)>>,
    /// How many open rules with input to match each list of tasks stands for.
    depths: IdVec<RestId, usize>,
    ladders: Ladders,
    /// The helpers of the ladders that have been met.
    operators: Set<RuleId>,
    productions: Map<(RuleId, usize, RestId), RestId>,
    states: Interner<StateId, RestId>,
    cells: Interner<CellId, Cell>,
    actions: Interner<ActionId, Vec<Op>>,
    /// Whether the driver has a guide, which needs each level of a ladder to be a frame of its own.
    is_guided: bool,
    is_small: bool,
    /// The cells of the row that is being built.
    found: Vec<(TokenSet, CellId)>,
}

/// None if the table is too large. With `positions`, the states are added to those for the guide.
pub(crate) fn build(
    analysed: &Analysed,
    plan: &Plan,
    positions: Option<&mut Positions>,
) -> Option<Fused> {
    let mut builder = Builder {
        analysed,
        plan,
        rests: Interner::default(),
        depths: IdVec::filled(0, 1),
        ladders: Ladders::new(analysed, plan),
        operators: Set::default(),
        productions: Map::default(),
        states: Interner::default(),
        cells: Interner::default(),
        actions: Interner::default(),
        is_guided: positions.is_some(),
        is_small: analysed.running.size() <= SMALL_GRAMMAR,
        found: Vec::new(),
    };
    builder.rests.intern(None);
    builder.actions.intern(Vec::new());
    let mut state_of = |task: Task| {
        let rest = builder.then(task, RETURN);
        builder.states.intern(rest)
    };
    state_of(Task::Accept);
    let entries =
        analysed.running.entries.iter().map(|&rule| state_of(Task::Choose(rule))).into_vec();
    let searches = analysed.choices.peeks.iter().filter(|peek| peek.is_search());
    let ranks = searches.map(|search| RESERVED + search.edges.len());
    let columns = ranks.fold(analysed.catalog.tokens.len(), usize::max);
    let all: TokenSet = (0..columns).map(TokenId).collect();
    let mut rows: IdVec<StateId, Row> = IdVec::default();
    while let Some(&rest) = builder.states.values.get(rows.len()) {
        rows.add(builder.row(rest, all.clone()));
        if builder.states.values.len() > limits::TABLE_STATES
            || builder.cells.values.len() > limits::TABLE_CELLS
        {
            return None;
        }
    }
    Some(Fused {
        positions: positions.map_or(Vec::new(), |positions| builder.positions(positions)),
        columns,
        entries,
        rows,
        cells: builder.cells.values,
        actions: builder.actions.values,
    })
}

impl Builder<'_> {
    fn row(&mut self, rest: RestId, tokens: TokenSet) -> Row {
        self.follow(Path {
            tokens,
            rest,
            frames: Vec::new(),
            ops: Vec::new(),
            predictions: 0,
            has_looked: false,
        });
        let found = std::mem::take(&mut self.found);
        let default = found.iter().find(|(tokens, _)| tokens.contains(INVALID));
        debug_assert!(default.is_some(), "every token has a cell");
        let default = default.map_or(CellId(0), |found| found.1);
        let exceptions = found.into_iter().filter(|found| found.1 != default);
        let mut exceptions: Vec<(TokenId, CellId)> = exceptions
            .flat_map(|(tokens, cell)| tokens.tokens().into_iter().map(move |token| (token, cell)))
            .into_vec();
        exceptions.order();
        let mut leading = Vec::new();
        for (_, symbol) in self.symbols(rest) {
            leading.push(symbol);
            if !self.analysed.sets.is_nullable(symbol) {
                break;
            }
        }
        let (entered_by, is_in_ladder) = match self.rests.values[rest] {
            Some((Task::Peek(_, peek), _)) => (Some(self.peek_move(peek)), false),
            Some((Task::Choose(rule), _)) => (None, self.operators.contains(&rule)),
            _ => (None, false),
        };
        let owner = self.symbols(rest).find_map(|(rest, _)| match self.rests.values[rest]?.0 {
            Task::Choose(rule) | Task::Peek(rule, _) => {
                Some(self.analysed.running.rules[rule].owner)
            }
            _ => None,
        });
        Row {
            default,
            exceptions,
            leading,
            entered_by,
            depth: self.depths[rest],
            is_in_ladder,
            owner,
        }
    }

    fn peek_move(&self, peek: PeekId) -> Move {
        match self.analysed.choices.peeks[peek].kind {
            PeekKind::Search => Move::Search,
            PeekKind::Token(distance) => Move::Peek(distance),
        }
    }

    /// The tokens and rules that remain, each with what remains from it on.
    fn symbols(&self, rest: RestId) -> impl Iterator<Item = (RestId, Symbol)> {
        let rests = std::iter::successors(Some(rest), |&rest| Some(self.rests.values[rest]?.1));
        rests.filter_map(|rest| match self.rests.values[rest]?.0 {
            Task::Shift(token) => Some((rest, Symbol::Token(token))),
            Task::Call(rule) | Task::Choose(rule) | Task::Peek(rule, _) => {
                Some((rest, Symbol::Rule(rule)))
            }
            Task::Run(_) | Task::Leave | Task::Accept => None,
        })
    }

    /// Adds the symbols of each state to the textbook tables, and gives their positions. A state that is
    /// the end of an earlier one shares its symbols.
    fn positions(&self, positions: &mut Positions) -> Vec<usize> {
        let mut known: Map<Option<RestId>, usize> = Map::default();
        let states = self.states.values.iter().skip(1).map(|&rest| {
            if self.depths[rest] > 1 {
                let symbols = self.symbols(rest).map(|(_, symbol)| symbol).into_vec();
                let start = positions.add(symbols.iter().copied());
                // After the levels of a ladder, the guide expects each as a sequence by itself, from the
                // outermost in.
                for &symbol in symbols.iter().rev() {
                    positions.add([symbol]);
                }
                return start;
            }
            let first = self.symbols(rest).next().map(|first| first.0);
            if !known.contains_key(&first) {
                let start = positions.add(self.symbols(rest).map(|(_, symbol)| symbol));
                let rests = self.symbols(rest).map(|(rest, _)| Some(rest)).chain([None]);
                for (rest, position) in rests.zip(start..) {
                    known.insert(rest, position);
                }
            }
            known[&first]
        });
        [AT_END].into_iter().chain(states).into_vec()
    }

    /// Runs the tasks of a path until it ends in a cell. Where its tokens differ, the path forks.
    fn follow(&mut self, mut path: Path) {
        loop {
            let Some((task, rest)) = self.rests.values[path.rest] else {
                let Some(frame) = path.frames.pop() else {
                    return self.finish(path, Move::Stay);
                };
                path.rest = frame;
                continue;
            };
            let looks = match task {
                Task::Run(op) => self.needs_next_token(op),
                Task::Call(_) | Task::Leave => false,
                Task::Choose(rule) => self.plan.rules[rule].productions.len() > 1,
                Task::Shift(_) | Task::Peek(..) | Task::Accept => true,
            };
            // Steps that need no token run before it is read, and once for the whole row.
            if looks && !path.has_looked && !path.ops.is_empty() {
                return self.finish(path, Move::Stay);
            }
            path.has_looked |= looks;
            match task {
                Task::Run(op @ Op::Lead(lead)) => {
                    let ops = [&path.ops[..], &[op]].concat();
                    let tokens = path.tokens.and(&self.plan.lead_tokens[lead]);
                    path.tokens = path.tokens.without(&tokens);
                    path.rest = rest;
                    if !tokens.is_empty() {
                        self.follow(Path { tokens, ops, ..path.clone() });
                    }
                }
                Task::Run(op) => {
                    path.ops.push(op);
                    path.rest = rest;
                }
                Task::Leave => path.rest = rest,
                Task::Shift(token) => {
                    let accepted = &self.analysed.catalog.tokens[token].accepts;
                    return self.split(path, accepted, |builder, path| {
                        builder.shift(Path { rest, ..path })
                    });
                }
                Task::Accept => {
                    let accepted = &self.analysed.catalog.tokens[END].accepts;
                    return self
                        .split(path, accepted, |builder, path| builder.finish(path, Move::Accept));
                }
                Task::Call(_) if rest != RETURN && path.frames.len() == MAX_PUSHES => {
                    return self.finish(path, Move::Stay);
                }
                Task::Call(rule) => {
                    self.call(&mut path, rule, rest);
                    if !self.is_fused(rule) {
                        return self.finish(path, Move::Stay);
                    }
                }
                Task::Choose(_) if path.predictions == MAX_PREDICTIONS => {
                    return self.finish(path, Move::Stay);
                }
                Task::Choose(rule)
                    if !looks && !self.analysed.running.rules[rule].productions.is_empty() =>
                {
                    (path.rest, path.predictions) = (rest, path.predictions + 1);
                    self.predict(&mut path, rule, 0);
                }
                Task::Choose(rule) => {
                    let path = Path { rest, predictions: path.predictions + 1, ..path };
                    let plan = &self.plan.rules[rule];
                    return self.choose(path, rule, &plan.edges, plan.default, true);
                }
                Task::Peek(rule, peek) => {
                    let edges = &self.analysed.choices.peeks[peek].edges;
                    return self.choose(Path { rest, ..path }, rule, edges, None, false);
                }
            }
        }
    }

    /// Enters `rule`, with `rest` as a new frame unless this is a tail call.
    fn call(&mut self, path: &mut Path, rule: RuleId, rest: RestId) {
        if rest != RETURN {
            path.frames.push(rest);
        }
        path.rest = self.then(Task::Choose(rule), RETURN);
    }

    /// Goes on with the tokens in `accepted`, and fails on the others.
    fn split(&mut self, path: Path, accepted: &TokenSet, go_on: impl FnOnce(&mut Self, Path)) {
        let (good, bad) = (path.tokens.and(accepted), path.tokens.without(accepted));
        if !good.is_empty() {
            go_on(self, Path { tokens: good, ..path.clone() });
        }
        self.finish(Path { tokens: bad, ..path }, Move::Fail);
    }

    /// Forks the path for each edge of a choice. Unless `is_current`, the path's tokens are those of a peek
    /// or a search, which say nothing of the next match, so each fork ends right after its prediction.
    fn choose(
        &mut self,
        mut path: Path,
        rule: RuleId,
        edges: &Edges,
        default: Option<usize>,
        is_current: bool,
    ) {
        let productions = &self.analysed.running.rules[rule].productions;
        for (tokens, pick) in edges {
            if !tokens.intersects(&path.tokens) {
                continue;
            }
            let mut branch = Path { tokens: path.tokens.and(tokens), ..path.clone() };
            path.tokens = path.tokens.without(tokens);
            match *pick {
                Pick::Take(index) if productions[index].is_refused => {
                    self.finish(branch, Move::Fail)
                }
                Pick::Take(index) => {
                    self.predict(&mut branch, rule, index);
                    if is_current { self.follow(branch) } else { self.finish(branch, Move::Stay) }
                }
                Pick::Peek(peek) => {
                    self.stay_in_level(&mut branch);
                    branch.rest = self.then(Task::Peek(rule, peek), branch.rest);
                    self.finish(branch, self.peek_move(peek));
                }
            }
        }
        match default.filter(|&index| !path.tokens.is_empty() && !productions[index].is_refused) {
            Some(index) => {
                self.predict(&mut path, rule, index);
                self.follow(path);
            }
            None => self.finish(path, Move::Fail),
        }
    }

    /// After a match, runs on for as long as the next token does not matter.
    fn shift(&mut self, mut path: Path) {
        let depth = path.frames.iter().chain([&path.rest]).map(|&rest| self.depths[rest]).sum();
        let before = path.ops.len();
        loop {
            match self.rests.values[path.rest] {
                Some((Task::Run(op), rest)) if !self.needs_next_token(op) => {
                    path.ops.push(op);
                    path.rest = rest;
                }
                Some((Task::Call(rule), rest))
                    if !self.is_fused(rule) && path.frames.len() < MAX_PUSHES =>
                {
                    self.call(&mut path, rule, rest);
                }
                None if !path.frames.is_empty() => path.rest = path.frames.pop().unwrap_or(RETURN),
                _ => break,
            }
        }
        if path.ops.len() > before {
            path.ops.insert(before, Op::Shifted);
        }
        self.finish_with_depth(path, Move::Shift, depth);
    }

    /// Whether a call is decided in its caller's row. That copies the rule's choice, and pays if the
    /// rule may end at its first token, since then nothing is pushed.
    fn is_fused(&self, rule: RuleId) -> bool {
        let width = self.analysed.sets.first[rule].len();
        let is_leaf = |production: &Production| {
            production.body().count() == 1 && production.rules().count() == 0
        };
        let has_leaf = || self.analysed.running.rules[rule].productions.iter().any(is_leaf);
        width <= MAX_FUSED_WIDTH || (self.is_small && width <= MAX_FUSED_LEAF_WIDTH && has_leaf())
    }

    /// Whether a step uses the gap before the next token, which is only known once that token is read.
    fn needs_next_token(&self, op: Op) -> bool {
        match op {
            Op::Mark | Op::Lead(_) => true,
            Op::Reduce(placed) => {
                let placed = &self.plan.placed[placed];
                placed.result.is_marked && placed.operands.is_empty() && placed.later.is_empty()
            }
            _ => false,
        }
    }

    /// Ends a path with the cell for its tokens.
    fn finish(&mut self, path: Path, then: Move) {
        self.finish_with_depth(path, then, 0);
    }

    fn finish_with_depth(&mut self, path: Path, then: Move, depth: usize) {
        if path.tokens.is_empty() {
            return;
        }
        let then = if path.has_looked { then } else { Move::Pass };
        let mut cell = Cell {
            action: self.actions.intern(path.ops),
            pushes: Vec::new(),
            next: Some(ACCEPTING),
            depth,
            then,
        };
        if !matches!(then, Move::Accept | Move::Fail) {
            debug_assert!(path.frames.len() <= MAX_PUSHES, "a cell holds no more pushes");
            for &frame in &path.frames {
                let state = self.states.intern(frame);
                cell.pushes.push(Push { state, has_input: self.depths[frame] > 0 });
            }
            cell.next = (path.rest != RETURN).then(|| self.states.intern(path.rest));
        }
        let cell = self.cells.intern(cell);
        self.found.push((path.tokens, cell));
    }

    fn predict(&mut self, path: &mut Path, rule: RuleId, index: usize) {
        let length = self.analysed.running.rules[rule].productions[index].body().count();
        let max_copied = if self.is_guided { 0 } else { MAX_COPIED_SYMBOLS };
        if length > max_copied {
            self.stay_in_level(path);
        }
        path.rest = self.production(rule, index, path.rest);
    }

    /// Pushes the outer levels of a ladder, so that an operator's states are the same under all of them.
    fn stay_in_level(&mut self, path: &mut Path) {
        if let Some((Task::Leave, outer)) = self.rests.values[path.rest] {
            path.frames.push(outer);
            path.rest = RETURN;
        }
    }

    /// The tasks of a production, and then `rest`.
    fn production(&mut self, rule: RuleId, index: usize, rest: RestId) -> RestId {
        if let Some(&known) = self.productions.get(&(rule, index, rest)) {
            return known;
        }
        let tasks = match self.ladders.of(rule) {
            Some(ladder) => {
                let mut tasks = vec![Task::Call(ladder.operand)];
                for &helper in ladder.operators.iter().rev() {
                    self.operators.insert(helper);
                    tasks.extend([Task::Choose(helper), Task::Leave]);
                }
                tasks.pop();
                tasks
            }
            None => self.tasks(rule, index),
        };
        let start = tasks.into_iter().rev().fold(rest, |rest, task| self.then(task, rest));
        self.productions.insert((rule, index, rest), start);
        start
    }

    fn tasks(&self, rule: RuleId, production: usize) -> Vec<Task> {
        let mut tasks = Vec::new();
        for (index, &step) in self.plan.rules[rule].productions[production].iter().enumerate() {
            if let Some(&lead) = self.plan.leads.get(&Dot { rule, production, index }) {
                tasks.push(Task::Run(Op::Lead(lead)));
            }
            if let Instruction::Token(_, slot) | Instruction::Call(_, slot) = step
                && slot.is_marked
            {
                tasks.push(Task::Run(Op::Mark));
            }
            match step {
                Instruction::Token(token, slot) => {
                    tasks.push(Task::Shift(token));
                    if let Some(ty) = slot.value {
                        tasks.push(Task::Run(Op::Take(token, ty)));
                    }
                }
                Instruction::Call(inner, slot) => {
                    tasks.push(Task::Call(inner));
                    if let (Some(ty), None) = (self.analysed.running.rules[inner].ty, slot.value) {
                        tasks.push(Task::Run(Op::Drop(ty)));
                    }
                }
                Instruction::Helper(inner) => tasks.push(Task::Choose(inner)),
                Instruction::Reduce(placed)
                    if self.plan.placed[placed].changes_nothing(&self.analysed.catalog) => {}
                Instruction::Reduce(placed) => tasks.push(Task::Run(Op::Reduce(placed))),
                Instruction::Unmark => tasks.push(Task::Run(Op::Unmark)),
            }
        }
        tasks
    }

    /// The list that has `task` before `rest`.
    fn then(&mut self, task: Task, rest: RestId) -> RestId {
        let id = self.rests.intern(Some((task, rest)));
        if id.0 == self.depths.len() {
            self.depths.add(match task {
                Task::Run(_) => self.depths[rest],
                Task::Leave => self.depths[rest] + 1,
                _ => self.depths[rest].max(1),
            });
        }
        id
    }
}
