//! Finds some tokens that do not decide a choice, for `INFO` to show. The search is depth first, and after
//! `MAX_TRIES` it settles for the longest example so far.

use alloc::vec;
use alloc::vec::Vec;

use super::closure::Closure;
use super::stacks::{EMPTY, Item, StackId, Stacks};
use crate::machine::tables::{MAX_LOOKAHEAD, Position, RuleId, Textbook};
use crate::token::{END, Token};

const MAX_TRIES: usize = 2_000;

/// Up to `MAX_LOOKAHEAD` tokens, starting with `first`, after which several rivals of `rule` are left.
/// `backs` are the positions to return to after the rule, outermost first.
pub(crate) fn undecided(
    textbook: &'static Textbook,
    backs: &[Position],
    rule: RuleId,
    first: Token,
) -> Vec<Token> {
    let (mut stacks, mut closure) = (Stacks::new(textbook), Closure::default());
    let mut below = stacks.push(Item::Match(END), EMPTY);
    for &back in backs {
        below = stacks.store(stacks.rest(back, false, below));
    }
    let rivals = textbook.rivals(textbook.decide(rule, first)).into_iter();
    let rivals: Vec<Vec<StackId>> = rivals
        .map(|rival| {
            vec![stacks.store(stacks.rest(textbook.start(rival.production), false, below))]
        })
        .collect();
    // Each entry has some tokens, and the threads of each rival before the last of those tokens.
    let (mut todo, mut best) = (vec![(vec![first], rivals)], vec![first]);
    for _ in 0..MAX_TRIES {
        let Some((tokens, mut rivals)) = todo.pop() else { break };
        let last = tokens[tokens.len() - 1];
        for threads in &mut rivals {
            closure.clear();
            for &thread in threads.iter() {
                closure.advance(&mut stacks, thread, last, None);
            }
            *threads = closure.matched.iter().map(|matched| matched.thread).collect();
        }
        rivals.retain(|threads| !threads.is_empty());
        if rivals.len() < 2 {
            continue;
        }
        if tokens.len() == MAX_LOOKAHEAD || textbook.is_end(last) {
            return tokens;
        }
        let start = todo.len();
        for next in textbook.shown_tokens().flat_map(|next| textbook.twins.of(next)) {
            todo.push(([&tokens[..], &[next]].concat(), rivals.clone()));
        }
        todo[start..].reverse();
        if tokens.len() > best.len() {
            best = tokens;
        }
    }
    best
}
