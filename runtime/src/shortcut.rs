//! A quick way to the derivation of valid text. It tries the rivals of a search one after another,
//! in the order in which they win, so the first parse that it finds is the one a race would pick.
//! It gives up on errors and on much going back, and then the machine starts afresh.

use alloc::vec;
use alloc::vec::Vec;

use crate::cursor::Cursor;
use crate::machine::Machine;
use crate::syntax::{Pick, Position, ProductionId, Symbol, Syntax};
use crate::token::{END, INVALID, Lexeme, Slice, Token};

/// The purse holds choices. Only a token that no rival has reached before adds to it, which keeps
/// the time linear.
const PURSE: usize = 100_000;
const CHOICES_PER_TOKEN: usize = 128;

/// Where to go on after a rule.
#[derive(Clone, Copy, Default)]
struct Frame {
    back: Position,
    below: u32,
    /// No less than the depth that `max_depth` limits.
    height: u32,
}

/// A place in the grammar and the input.
#[derive(Clone, Copy)]
struct Place {
    at: Position,
    frame: u32,
    token: usize,
}

/// A search with rivals that have not been tried.
struct Fork {
    place: Place,
    rivals: Slice,
    frames: usize,
    choices: usize,
}

/// The lexemes and the choices of all that the cursor has. The grammar must not be contextual.
pub(crate) fn derive(
    machine: &Machine,
    cursor: &mut impl Cursor,
) -> Option<(Vec<Lexeme>, Vec<ProductionId>)> {
    let mut lexemes = Vec::new();
    loop {
        let lexeme = cursor.look(&mut []);
        lexemes.push(lexeme);
        match lexeme.token {
            INVALID => return None,
            END => break,
            token => cursor.count(token),
        }
        cursor.pass();
    }
    let tokens: Vec<Token> = lexemes.iter().map(|lexeme| lexeme.token).chain([END; 4]).collect();
    let start = Place { at: machine.start().top.at, frame: 0, token: 0 };
    Some((lexemes, choices(machine.syntax, start, &tokens, machine.max_depth)?))
}

fn choices(
    syntax: &Syntax,
    mut place: Place,
    tokens: &[Token],
    max_depth: usize,
) -> Option<Vec<ProductionId>> {
    let mut frames = vec![Frame::default()];
    let (mut choices, mut forks) = (Vec::new(), Vec::<Fork>::new());
    // The frames under this index stay for the forks' sake.
    let mut kept = 0;
    let (mut purse, mut farthest) = (PURSE, 0);
    loop {
        let token = tokens[place.token];
        let pick = match syntax.symbol(place.at) {
            Symbol::Reduce(..) => {
                place.at += 1;
                continue;
            }
            Symbol::Return => {
                let frame = frames[place.frame as usize];
                frames.truncate(kept.max(place.frame as usize));
                (place.at, place.frame) = (frame.back, frame.below);
                continue;
            }
            Symbol::Match(wanted) | Symbol::Keep(wanted, _) if syntax.accepts(wanted, token) => {
                (place.at, place.token) = (place.at + 1, place.token + 1);
                if place.token > farthest {
                    (purse, farthest) = (PURSE.min(purse + CHOICES_PER_TOKEN), place.token);
                }
                continue;
            }
            Symbol::Accept if token == END => return Some(choices),
            Symbol::Call(rule) => {
                let rule = syntax.rule(rule);
                match syntax.choose(rule, &tokens[place.token..]) {
                    Some(pick) => pick,
                    None if rule.nullable => {
                        // Most rules that are left out hold nothing more to choose.
                        let body = syntax.skip_reductions(syntax.start(rule.cheapest));
                        if matches!(syntax.symbol(body), Symbol::Return) {
                            choices.push(rule.cheapest);
                            (place.at, purse) = (place.at + 1, purse.checked_sub(1)?);
                            continue;
                        }
                        Pick::Take(rule.cheapest)
                    }
                    None => Pick::Refuse,
                }
            }
            _ => Pick::Refuse,
        };
        let production = if let Pick::Take(production) = pick {
            production
        } else {
            let rivals = if let Pick::Search(rivals) = pick {
                rivals
            } else {
                let fork = forks.pop()?;
                frames.truncate(fork.frames);
                choices.truncate(fork.choices);
                place = fork.place;
                fork.rivals
            };
            if rivals.0 + 1 < rivals.1 {
                let rivals = Slice(rivals.0 + 1, rivals.1);
                forks.push(Fork { place, rivals, frames: frames.len(), choices: choices.len() });
            }
            kept = forks.last().map_or(0, |fork| fork.frames);
            let Pick::Take(production) = rivals.of(syntax.edges).first()?.1 else { return None };
            production
        };
        purse = purse.checked_sub(1)?;
        choices.push(production);
        let back = syntax.skip_reductions(place.at + 1);
        if !matches!(syntax.symbol(back), Symbol::Return) {
            let height = frames[place.frame as usize].height + 1;
            if height as usize >= max_depth {
                return None;
            }
            frames.push(Frame { back, below: place.frame, height });
            place.frame = u32::try_from(frames.len() - 1).ok()?;
        }
        place.at = syntax.start(production);
    }
}
