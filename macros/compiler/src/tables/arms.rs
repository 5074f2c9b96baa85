//! Groups the states of the fused table into the arms of the written-out loop. States whose cells run the
//! same code share an arm, and the arms are ordered so that most jumps between them go forwards.

use super::fused::{ActionId, Cell, CellId, Fused, Move, StateId};
use crate::analysed::Analysed;
use crate::token_set::TokenSet;
use crate::util::collect::IntoVec;
use crate::util::graph::{self, Graph};
use crate::util::index::{IdVec, Interner, id};
use crate::util::map::{Map, Set};

/// In a table of few states, a row with few tokens keeps an arm of its own, so that the jump to the
/// next arm is direct. In a larger one, that would cost more build time than it is worth.
const SMALL_TABLE: usize = 150;
const MAX_TOKENS_OF_OWN_ARM: usize = 3;

id! {
    /// An [`Arm`].
    ArmId
}
id! {
    /// A [`Shape`].
    ShapeId
}

/// All that the code for a cell depends on. Cells of one shape differ only in what that code can look up.
#[derive(PartialEq, Eq, Hash)]
struct Shape {
    action: ActionId,
    /// For each push, whether its state has input to match.
    pushes: Vec<bool>,
    returns: bool,
    depth: usize,
    then: Move,
}

/// The cells of one arm that run the same code, and then go to the same arm.
pub(crate) struct Case {
    pub(crate) cells: Vec<CellId>,
    /// Empty for the default cells of the rows.
    pub(crate) tokens: TokenSet,
    /// None if the next arm is only known at run time.
    pub(crate) next: Option<ArmId>,
}

#[derive(Default)]
pub(crate) struct Arm {
    pub(crate) states: Vec<StateId>,
    /// The first is for a default cell.
    pub(crate) cases: Vec<Case>,
    pub(crate) key: Key,
}

/// What the `match` over the cases of an arm looks at.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Key {
    #[default]
    Token,
    /// The token, once a lookup has shown that the state does not have its default cell for that token.
    TokenIfListed,
    Cell,
}

/// What makes states share an arm. `C` is what their readers must agree on.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Grouping<C> {
    Alone(StateId),
    /// The same shape of default cell, and of the cell for each other token.
    Row(ShapeId, Vec<(usize, ShapeId)>, C),
    /// The operators of the written rule with this index, from any precedence level on. With an arm for
    /// each level, the processor would mispredict the jump to it.
    Operators(usize, ShapeId, C),
    /// The operators of any ladder, for the same reason.
    Ladder(ShapeId, C),
}

/// `context` gives what a state's reader depends on besides its row.
pub(crate) fn arrange<C: Clone + Eq + std::hash::Hash>(
    analysed: &Analysed,
    fused: &Fused,
    context: impl Fn(StateId) -> C,
) -> IdVec<ArmId, Arm> {
    let mut shapes: Interner<ShapeId, Shape> = Interner::default();
    let shape_of: IdVec<CellId, ShapeId> =
        fused.cells.iter().map(|cell| shapes.intern(shape(fused, cell))).collect();
    let mut groups: Interner<ArmId, Grouping<C>> = Interner::default();
    let mut arms: IdVec<ArmId, Arm> = IdVec::default();
    let mut arm_of: IdVec<StateId, ArmId> = IdVec::default();
    for (state, row) in fused.rows.entries() {
        let rule = row.leading.first().and_then(|symbol| symbol.rule());
        let rule = rule.map(|rule| &analysed.running.rules[rule]);
        let operators = rule.filter(|rule| rule.productions.iter().any(|one| one.level.is_some()));
        let arm = groups.intern(match operators {
            _ if row.entered_by.is_some() => Grouping::Alone(state),
            _ if row.is_in_ladder => Grouping::Ladder(shape_of[row.default], context(state)),
            Some(rule) if row.leading.len() == 1 => {
                Grouping::Operators(rule.owner.0, shape_of[row.default], context(state))
            }
            _ if fused.rows.len() <= SMALL_TABLE
                && row.exceptions.len() <= MAX_TOKENS_OF_OWN_ARM =>
            {
                Grouping::Alone(state)
            }
            _ => {
                let exceptions =
                    row.exceptions.iter().map(|&(token, cell)| (token.0, shape_of[cell]));
                Grouping::Row(shape_of[row.default], exceptions.into_vec(), context(state))
            }
        });
        if arm.0 == arms.len() {
            arms.add(Arm::default());
        }
        arms[arm].states.push(state);
        arm_of.add(arm);
    }
    for arm in arms.iter_mut() {
        let next = |cell: CellId| match fused.cells[cell].then {
            Move::Accept | Move::Fail => None,
            _ => Some(arm_of[fused.cells[cell].next?]),
        };
        fill(arm, fused, |cell| (shape_of[cell], next(cell)), next);
        // One token leads these states to different arms, so the next arm is found by its state.
        if arm.key == Key::Cell {
            fill(arm, fused, |cell| (shape_of[cell], None), next);
        }
    }
    arms
}

fn shape(fused: &Fused, cell: &Cell) -> Shape {
    Shape {
        // Code that calls its action reads from the cell which action that is.
        action: if fused.calls_actions() { cell.action.min(ActionId(1)) } else { cell.action },
        pushes: cell.pushes.iter().map(|push| push.has_input).into_vec(),
        returns: cell.next.is_none(),
        // Only a ladder's cells are deeper than this, and their code reads the depth from the cell.
        depth: cell.depth.min(cell.pushes.len() + 1),
        then: cell.then,
    }
}

/// Sets the cases of an arm, one for each `class` of its cells, and the key that tells them apart.
fn fill(
    arm: &mut Arm,
    fused: &Fused,
    class: impl Fn(CellId) -> (ShapeId, Option<ArmId>),
    next: impl Fn(CellId) -> Option<ArmId>,
) {
    let rows = || arm.states.iter().map(|&state| &fused.rows[state]);
    let mut cases: Vec<Case> = Vec::new();
    let (mut known, mut seen) = (Map::default(), Set::default());
    let default = rows().map(|row| (None, row.default));
    let exceptions =
        rows().flat_map(|row| &row.exceptions).map(|&(token, cell)| (Some(token), cell));
    for (token, cell) in default.chain(exceptions) {
        let index = *known.get_or((class(cell), token.is_some()), |_| cases.len());
        if index == cases.len() {
            cases.push(Case { cells: Vec::new(), tokens: TokenSet::default(), next: next(cell) });
        }
        let case = &mut cases[index];
        if seen.insert((index, cell)) {
            case.cells.push(cell);
        }
        if let Some(token) = token {
            case.tokens.insert(token);
        }
        case.next = case.next.filter(|&arm| next(cell) == Some(arm));
    }
    let mut listed = TokenSet::default();
    let mut is_clear = cases.iter().filter(|case| case.tokens.is_empty()).count() == 1;
    for case in &cases {
        is_clear &= !listed.intersects(&case.tokens);
        listed.add(&case.tokens);
    }
    arm.key = match is_clear {
        true if rows().all(|row| row.exceptions.len() == listed.len()) => Key::Token,
        true if cases[0].cells.len() == 1 => Key::TokenIfListed,
        _ => Key::Cell,
    };
    arm.cases = cases;
}

/// The arms in reverse postorder, so that only a jump that closes a loop goes backwards.
pub(crate) fn order(arms: &IdVec<ArmId, Arm>, roots: impl Iterator<Item = ArmId>) -> Vec<ArmId> {
    let jumps: Graph<ArmId> =
        arms.iter().map(|arm| arm.cases.iter().filter_map(|case| case.next).into_vec()).collect();
    graph::reverse_postorder(&jumps, roots.chain(arms.ids()))
}
