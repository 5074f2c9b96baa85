//! Building the fused table. A cell is found by running the textbook parser ahead, at compile time,
//! until it matches a token or must return. The run stops early, with a cell that stays on its token, at
//! the limits below. Building gives up past `limits::TABLE_STATES` or `limits::TABLE_CELLS`.

use super::tasks::{RETURN, RestId, Task, Tasks};
use super::{ACCEPTING, ActionId, Cell, CellId, Fused, Move, Op, Push, Row, StateId};
use crate::analysed::Analysed;
use crate::analysis::choices::{Edges, PeekId, PeekKind, Pick};
use crate::grammar::{Production, RuleId};
use crate::limits;
use crate::tables::plan::Plan;
use crate::tables::positions::Positions;
use crate::token_set::{END, INVALID, RESERVED, TokenId, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::index::{IdVec, Interner};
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
    tasks: Tasks<'a>,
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
        tasks: Tasks::new(analysed, plan),
        states: Interner::default(),
        cells: Interner::default(),
        actions: Interner::default(),
        is_guided: positions.is_some(),
        is_small: analysed.running.size() <= SMALL_GRAMMAR,
        found: Vec::new(),
    };
    builder.actions.intern(Vec::new());
    let mut state_of = |task: Task| {
        let rest = builder.tasks.then(task, RETURN);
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
        positions: positions.map_or(Vec::new(), |positions| {
            builder.tasks.positions(&builder.states.values, positions)
        }),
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
        for (_, symbol) in self.tasks.symbols(rest) {
            leading.push(symbol);
            if !self.analysed.sets.is_nullable(symbol) {
                break;
            }
        }
        let (entered_by, is_in_ladder) = match self.tasks.first(rest) {
            Some((Task::Peek(_, peek), _)) => (Some(self.peek_move(peek)), false),
            Some((Task::Choose(rule), _)) => (None, self.tasks.is_ladder_helper(rule)),
            _ => (None, false),
        };
        let owner =
            self.tasks.symbols(rest).find_map(|(rest, _)| match self.tasks.first(rest)?.0 {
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
            depth: self.tasks.depth(rest),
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

    /// Runs the tasks of a path until it ends in a cell. Where its tokens differ, the path forks.
    fn follow(&mut self, mut path: Path) {
        loop {
            let Some((task, rest)) = self.tasks.first(path.rest) else {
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
        path.rest = self.tasks.then(Task::Choose(rule), RETURN);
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
                    branch.rest = self.tasks.then(Task::Peek(rule, peek), branch.rest);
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
        let depth =
            path.frames.iter().chain([&path.rest]).map(|&rest| self.tasks.depth(rest)).sum();
        let before = path.ops.len();
        loop {
            match self.tasks.first(path.rest) {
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
                cell.pushes.push(Push { state, has_input: self.tasks.depth(frame) > 0 });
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
        path.rest = self.tasks.production(rule, index, path.rest);
    }

    /// Pushes the outer levels of a ladder, so that an operator's states are the same under all of them.
    fn stay_in_level(&mut self, path: &mut Path) {
        if let Some((Task::Leave, outer)) = self.tasks.first(path.rest) {
            path.frames.push(outer);
            path.rest = RETURN;
        }
    }
}
