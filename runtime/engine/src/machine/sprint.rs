//! The machine's fast way over valid tokens. It goes by leaps, and records only the choices that one
//! token does not decide.
//!
//! It tries the rivals of a search one after another, in the order in which they win, so the first
//! parse that it finds is the one a race would pick. It gives up on errors and on much going back.

use alloc::vec::Vec;

use super::Machine;
use super::frames::{Depth, Point, mix};
use super::leap::{Event, Landing, leap};
use crate::machine::memo::Memo;
use crate::machine::tables::{Pick, Position, Symbol, Textbook};
use crate::token::{Slice, Token};

/// The purse holds leaps. Only tokens that no sprint has reached before add to it, which keeps the
/// time linear.
const PURSE: usize = 100_000;
const LEAPS_PER_TOKEN: usize = 128;

/// What a leap adds to the depth, by whether the rule that it starts in owes input.
type Rise = [Depth; 2];

#[derive(Clone, Copy, Default)]
struct Leap {
    pushes: Slice,
    rise: Rise,
    /// The most that it adds to the depth of its match.
    peak: Depth,
    landing: Landing,
    matches: bool,
}

/// A search with rivals that have not been tried.
struct Fork {
    top: Point,
    next: usize,
    rivals: Slice,
    frames: usize,
    choices: usize,
}

pub(crate) enum Progress {
    /// It has matched all that it was asked to, and the way there is certain.
    Settled,
    /// The same, but it may yet go back to another rival.
    Guessing,
    Done,
    Stuck,
}

pub(crate) struct Sprint {
    pub(crate) top: Point,
    /// The index of the next token.
    pub(crate) next: usize,
    leaps: Memo<Leap>,
    pushes: Vec<(Position, Rise)>,
    forks: Vec<Fork>,
    purse: usize,
    paid_until: usize,
}

impl Sprint {
    pub(crate) fn new() -> Self {
        Self {
            top: Point::default(),
            next: 0,
            leaps: Memo::new(),
            pushes: Vec::new(),
            forks: Vec::new(),
            purse: PURSE,
            paid_until: 0,
        }
    }

    /// Runs until `limit` tokens are matched. `tokens` has three more, or ends with `END`.
    pub(crate) fn run(
        &mut self,
        machine: &mut Machine,
        tokens: &[Token],
        limit: usize,
    ) -> Progress {
        let earned = limit.saturating_sub(self.paid_until) * LEAPS_PER_TOKEN;
        (self.purse, self.paid_until) =
            (PURSE.min(self.purse + earned), limit.max(self.paid_until));
        let mut kept = self.forks.last().map_or(machine.frames.len(), |fork| fork.frames);
        let progress = loop {
            let rivals = match self.leap_on(machine, &tokens[..limit.min(tokens.len())], kept) {
                Landing::Accept => break Progress::Done,
                Landing::Undecided(at) => match machine.textbook.peek(at, &tokens[self.next..]) {
                    Some(Pick::Search(rivals)) => Some(rivals),
                    Some(Pick::Take(production)) => {
                        self.top = machine.predict(self.top, production);
                        continue;
                    }
                    _ => None,
                },
                Landing::Fail => None,
                _ if self.purse == 0 || self.next < limit => break Progress::Stuck,
                _ if self.forks.is_empty() => break Progress::Settled,
                _ => return Progress::Guessing,
            };
            let Some(rivals) = rivals.or_else(|| self.go_back(machine)) else {
                break Progress::Stuck;
            };
            if rivals.0 + 1 < rivals.1 {
                let (frames, choices) = (machine.frames.len(), machine.choices.len());
                let rivals = Slice(rivals.0 + 1, rivals.1);
                self.forks.push(Fork { top: self.top, next: self.next, rivals, frames, choices });
                kept = frames;
            }
            let Pick::Take(production) = rivals.of(machine.textbook.edges)[0].1 else {
                break Progress::Stuck;
            };
            self.top = machine.predict(self.top, production);
        };
        self.forks.clear();
        progress
    }

    /// Leaps until one lands on something special, or the tokens, the depth or the purse run out.
    /// The frames under the index `kept` stay for the sake of others.
    fn leap_on(&mut self, machine: &mut Machine, tokens: &[Token], kept: usize) -> Landing {
        let (textbook, frames) = (machine.textbook, &mut machine.frames);
        let (mut top, mut next, mut purse) = (self.top, self.next, self.purse);
        // One short of the limit, since the rule that matches a token may count as well.
        let too_deep = Depth::of(machine.max_depth);
        let landing = loop {
            let Some(&token) = tokens.get(next).filter(|_| purse > 0) else {
                break Landing::Return;
            };
            let Some(leap) = self.leaps.get((top.at, token.into())) else {
                self.leaps.insert(
                    (top.at, token.into()),
                    learn(textbook, (top.at, token), &mut self.pushes),
                );
                continue;
            };
            purse -= 1;
            let depth = top.depth;
            for &(at, rise) in leap.pushes.of(&self.pushes) {
                top.below = frames.push(Point { at, depth: depth.risen(rise), ..top });
                top.hash = mix(top.hash, at);
            }
            top.depth = depth.risen(leap.rise);
            if depth.risen([leap.peak; 2]) >= too_deep {
                break Landing::Return;
            }
            next += usize::from(leap.matches);
            match leap.landing {
                Landing::At(at) => top.at = at,
                Landing::Return => top = frames.pop(top.below, kept),
                Landing::Undecided(at) => {
                    top.at = at;
                    break leap.landing;
                }
                other => break other,
            }
        };
        (self.top, self.next, self.purse) = (top, next, purse);
        landing
    }

    /// Returns to the last fork, and gives its rivals.
    fn go_back(&mut self, machine: &mut Machine) -> Option<Slice> {
        let fork = self.forks.pop()?;
        machine.frames.truncate(fork.frames);
        machine.choices.truncate(fork.choices);
        (self.top, self.next) = (fork.top, fork.next);
        Some(fork.rivals)
    }
}

#[cold]
#[inline(never)]
fn learn(textbook: &Textbook, key: (Position, Token), pushes: &mut Vec<(Position, Rise)>) -> Leap {
    let mut calls: Vec<(Position, Rise)> = Vec::new();
    let mut rise = [false, true].map(|owes| Depth::default().enter(owes, true));
    let (mut peak, mut matches) = (Depth::default(), false);
    let landing = leap(textbook, key, &mut Vec::new(), |step| match step {
        Event::Enter(rule, back) => {
            let back = textbook.skip_reductions(back);
            calls.push((back, rise));
            let has_more = !matches!(textbook.symbol(back), Symbol::Return | Symbol::Accept);
            rise = rise.map(|depth| depth.enter(has_more, textbook.rule(rule).helper));
        }
        Event::Leave => rise = calls.pop().map_or(rise, |call| call.1),
        Event::Run(Symbol::Reduce(..)) => {}
        Event::Run(_) => (peak, matches) = (rise[1], true),
    });
    let start = pushes.len() as u32;
    pushes.extend(calls.iter().filter(|call| !matches!(textbook.symbol(call.0), Symbol::Return)));
    Leap { pushes: Slice(start, pushes.len() as u32), rise, peak, landing, matches }
}
