//! All that the textbook machine does at one place on one token, up to the next place where it needs
//! another token or the stack. Those who run valid input remember each leap that they have taken.

use alloc::vec::Vec;

use crate::machine::tables::{Pick, Position, RuleId, Symbol, Textbook};
use crate::token::{END, Token};

/// A leap stops at a call after this many steps, which bounds what is remembered.
const MOST_STEPS: usize = 128;

#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// Enters a rule, and will go on at this position.
    Enter(RuleId, Position),
    Leave,
    /// A match or a reduction.
    Run(Symbol),
}

/// How a leap ends.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Landing {
    /// The next leap starts here.
    At(Position),
    /// The next leap starts at the position on top of the stack.
    Return,
    /// The choice at this position needs later tokens.
    Undecided(Position),
    Accept,
    #[default]
    Fail,
}

/// `backs` ends up with the positions that the leap leaves on the stack.
pub(crate) fn leap(
    textbook: &Textbook,
    (mut at, token): (Position, Token),
    backs: &mut Vec<Position>,
    mut visit: impl FnMut(Event),
) -> Landing {
    let (bottom, mut has_matched, mut steps) = (backs.len(), false, 0);
    loop {
        steps += 1;
        match textbook.symbol(at) {
            symbol @ Symbol::Reduce(..) => visit(Event::Run(symbol)),
            Symbol::Return if backs.len() == bottom => return Landing::Return,
            Symbol::Return => {
                visit(Event::Leave);
                at = backs.pop().unwrap_or(at);
                continue;
            }
            _ if has_matched || steps > MOST_STEPS => return Landing::At(at),
            symbol @ (Symbol::Match(wanted) | Symbol::Keep(wanted, _))
                if textbook.accepts(wanted, token) =>
            {
                visit(Event::Run(symbol));
                has_matched = true;
            }
            Symbol::Accept if token == END => return Landing::Accept,
            Symbol::Call(rule) => {
                let data = textbook.rule(rule);
                let production = match textbook.choose(data, &[token]) {
                    Some(Pick::Take(production)) => production,
                    None if data.nullable => data.cheapest,
                    None | Some(Pick::Refuse) => return Landing::Fail,
                    Some(Pick::Peek(_) | Pick::Search(_)) => return Landing::Undecided(at),
                };
                visit(Event::Enter(rule, at + 1));
                backs.push(at + 1);
                at = textbook.start(production);
                continue;
            }
            _ => return Landing::Fail,
        }
        at += 1;
    }
}
