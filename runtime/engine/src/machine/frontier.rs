//! The places at which a prefix can go on, for all rivals of an open search. The DFA does not keep
//! those, so the search's tokens are run again on a graph of stacks.

use alloc::vec::Vec;

use super::rivals::Rivals;
use super::rivals::graph::{Callee, Kind, RETURN};
use super::seen::Seen;
use super::speculation::{BUDGET, NO_ROUND};
use super::tables::Position;
use super::{Config, Machine};
use crate::token::Token;

pub(crate) struct Frontier {
    rivals: Rivals,
    tops: Vec<(Position, Callee)>,
}

impl Frontier {
    /// `tokens` are those of the open search, if there is one.
    pub(crate) fn new(machine: &mut Machine, config: Config, tokens: &[Token]) -> Self {
        let mut rivals = Rivals::new(usize::MAX, BUDGET);
        let feed =
            |round, &token: &Token| rivals.feed(&mut machine.frames, config.top, round, token);
        let tops = match tokens.iter().try_fold(NO_ROUND, feed) {
            // If they are too many for the graph, the best rival must do.
            Ok(NO_ROUND) | Err(_) => {
                let top = machine.settle(config);
                Vec::from([(top.at, Callee::real(machine.frames.push(top)))])
            }
            Ok(round) => rivals.front(round).iter().map(|rival| (rival.at, rival.inside)).collect(),
        };
        Self { rivals, tops }
    }

    /// Visits the top of each stack, and what lies under a place for which `visit` gives true.
    pub(crate) fn walk(&self, machine: &Machine, visit: &mut dyn FnMut(Position) -> bool) {
        let (mut todo, mut left) = (self.tops.clone(), Seen::new());
        while let Some((at, inside)) = todo.pop() {
            if (at != RETURN && !visit(at)) || left.get((0, inside.0)).is_some() {
                continue;
            }
            left.insert((0, inside.0), 0);
            if let Kind::Real(frame) = inside.kind() {
                let below = machine.frames.get(frame).below;
                todo.push((machine.frames.get(below).at, Callee::real(below)));
            }
            todo.extend(self.rivals.graph.edges(inside).iter().map(|edge| (edge.at, edge.inside)));
        }
    }
}
