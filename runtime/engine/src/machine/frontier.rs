//! The positions in the grammar at which a prefix can go on, for all rivals of an undecided search. The DFA
//! does not keep positions, so the search's tokens are run again on a graph of stacks.

use alloc::vec::Vec;

use super::gll::Gll;
use super::gll::graph::{Callee, Kind, RETURN};
use super::seen::Seen;
use super::speculation::{BUDGET, NO_ROUND};
use super::tables::Position;
use super::{Config, Machine};
use crate::token::Token;

pub(crate) struct Frontier {
    gll: Gll,
    tops: Vec<(Position, Callee)>,
}

impl Frontier {
    /// `tokens` are those that the undecided search has read, if there is one.
    pub(crate) fn new(machine: &mut Machine, config: Config, tokens: &[Token]) -> Self {
        let mut gll = Gll::new(usize::MAX, BUDGET);
        let feed = |round, &token: &Token| gll.feed(&mut machine.frames, config.top, round, token);
        let tops = match tokens.iter().try_fold(NO_ROUND, feed) {
            // There is no search, or the graph's budget ran out and one rival must do.
            Ok(NO_ROUND) | Err(_) => {
                let top = machine.settle(config);
                Vec::from([(top.at, Callee::real(machine.frames.push(top)))])
            }
            Ok(round) => gll.front(round).iter().map(|rival| (rival.at, rival.inside)).collect(),
        };
        Self { gll, tops }
    }

    /// Visits the top position of each stack, and goes on to the callers wherever `visit` returns true.
    pub(crate) fn walk(&self, machine: &Machine, visit: &mut dyn FnMut(Position) -> bool) {
        let (mut todo, mut returned) = (self.tops.clone(), Seen::new());
        while let Some((at, inside)) = todo.pop() {
            if (at != RETURN && !visit(at)) || returned.get((0, inside.0)).is_some() {
                continue;
            }
            returned.insert((0, inside.0), 0);
            if let Kind::Real(frame) = inside.kind() {
                let below = machine.frames.get(frame).below;
                todo.push((machine.frames.get(below).at, Callee::real(below)));
            }
            todo.extend(self.gll.graph.edges(inside).iter().map(|edge| (edge.at, edge.inside)));
        }
    }
}
