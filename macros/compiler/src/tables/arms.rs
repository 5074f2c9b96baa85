//! The driver's loop, unrolled: an arm for each group of states that do alike, in an order in which
//! most jumps from one to the next go forwards.

use super::fused::{ActionId, CellId, Fused, Move, StateId};
use crate::analysed::Analysed;
use crate::grammar::Symbol;
use crate::token_set::TokenSet;
use crate::util::graph::{self, Graph};
use crate::util::index::{IdVec, Interner, id};
use crate::util::lean::Lean;
use crate::util::map::{Map, Set};

/// In a table of few states, a row with few tokens keeps an arm of its own, so that the jump to the
/// next arm is direct. In a larger one, that would cost more build time than it is worth.
const FEW_STATES: usize = 150;
const FEW_TOKENS: usize = 3;

id! {
    /// An [`Arm`].
    ArmId
}
id! {
    /// A [`Kind`].
    KindId
}

/// What the code of a cell depends on: its steps, whether each push has input, its depth, and how it goes on.
type Kind = (ActionId, Vec<bool>, bool, usize, Move);

/// The cells of one arm that run the same code, and then go to the same arm.
pub(crate) struct Case {
    pub(crate) cells: Vec<CellId>,
    /// Empty for a row's usual cell.
    pub(crate) tokens: TokenSet,
    /// None if that is only known when it runs.
    pub(crate) next: Option<ArmId>,
}

#[derive(Default)]
pub(crate) struct Arm {
    pub(crate) states: Vec<StateId>,
    /// The first is for the usual cells.
    pub(crate) cases: Vec<Case>,
    pub(crate) key: Key,
}

/// What tells the cases of an arm apart.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Key {
    #[default]
    Token,
    /// The token, unless the state has its usual cell for it.
    TokenIfListed,
    Cell,
}

/// What makes states share an arm. `C` is what their readers must agree on.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Likeness<C> {
    Alone(StateId),
    /// The same kind of cell for every token.
    Row(KindId, Vec<(usize, KindId)>, C),
    /// The operators of one rule, from whichever level on. Which level it is, the processor could
    /// not guess.
    Operators(usize, KindId, C),
    /// The same for the levels of ladders.
    Ladder(KindId, C),
}

/// `context` gives what a state's reader depends on besides its row.
pub(crate) fn arrange<C: Clone + Eq + std::hash::Hash>(
    analysed: &Analysed,
    fused: &Fused,
    context: impl Fn(StateId) -> C,
) -> IdVec<ArmId, Arm> {
    let mut kinds: Interner<KindId, Kind> = Interner::default();
    let kinds: IdVec<CellId, KindId> = (fused.cells.iter())
        .map(|cell| {
            let pushes = cell.pushes.iter().map(|push| push.1).into_vec();
            // Code that calls its action can read which from the cell.
            let action =
                ActionId(if fused.calls_actions() { cell.action.0.min(1) } else { cell.action.0 });
            // Only a ladder's cells are deeper than this, and their code reads the depth too.
            let depth = cell.depth.min(pushes.len() + 1);
            kinds.intern((action, pushes, cell.next.is_some(), depth, cell.then))
        })
        .collect();
    let mut groups: Interner<ArmId, Likeness<C>> = Interner::default();
    let mut arm_of: IdVec<StateId, Option<ArmId>> = IdVec::filled(None, fused.rows.len());
    for (state, row) in fused.rows.entries() {
        let rule = row
            .leading
            .first()
            .copied()
            .and_then(Symbol::rule)
            .map(|rule| &analysed.running.rules[rule]);
        let operators = rule.filter(|rule| rule.productions.iter().any(|one| one.level.is_some()));
        arm_of[state] = Some(groups.intern(match operators {
            _ if row.peek.is_some() => Likeness::Alone(state),
            _ if row.is_in_ladder => Likeness::Ladder(kinds[row.usual], context(state)),
            Some(rule) if row.leading.len() == 1 => {
                Likeness::Operators(rule.owner.0, kinds[row.usual], context(state))
            }
            _ if fused.rows.len() <= FEW_STATES && row.others.len() <= FEW_TOKENS => {
                Likeness::Alone(state)
            }
            _ => {
                let others = row.others.iter().map(|&(token, cell)| (token.0, kinds[cell]));
                Likeness::Row(kinds[row.usual], others.into_vec(), context(state))
            }
        }));
    }
    let mut arms: IdVec<ArmId, Arm> = groups.values.iter().map(|_| Arm::default()).collect();
    for (state, arm) in arm_of.entries() {
        arms[arm.unwrap_or(ArmId(0))].states.push(state);
    }
    for arm in arms.iter_mut() {
        let next = |cell: CellId| match fused.cells[cell].then {
            Move::Accept | Move::Fail => None,
            _ => arm_of[fused.cells[cell].next?],
        };
        fill(arm, fused, |cell| (kinds[cell], next(cell)), next);
        // One token leads these states to different arms, so the next arm is found by its state.
        if arm.key == Key::Cell {
            fill(arm, fused, |cell| (kinds[cell], None), next);
        }
    }
    arms
}

/// Makes a case of the cells with one `class`.
fn fill(
    arm: &mut Arm,
    fused: &Fused,
    class: impl Fn(CellId) -> (KindId, Option<ArmId>),
    next: impl Fn(CellId) -> Option<ArmId>,
) {
    let rows = || arm.states.iter().map(|&state| &fused.rows[state]);
    let mut cases: Vec<Case> = Vec::new();
    let (mut known, mut seen) = (Map::default(), Set::default());
    let usual = rows().map(|row| (None, row.usual));
    let others = rows().flat_map(|row| &row.others).map(|&(token, cell)| (Some(token), cell));
    for (token, cell) in usual.chain(others) {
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
        is_clear &= !listed.meets(&case.tokens);
        listed.add(&case.tokens);
    }
    arm.key = match is_clear {
        true if rows().all(|row| row.others.len() == listed.len()) => Key::Token,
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
