//! A bounded search for one input with two parses. Two derivations start with rival productions and
//! advance in step, over the same tokens, until what remains of them is the same.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::fmt::{self, Display, Formatter};

use super::Explainer;
use super::example::Example;
use crate::analysis::choices::Conflict;
use crate::grammar::{Production, RuleId, Symbol};

const STEPS_PER_CONFLICT: usize = 400;
/// A longer input would explain nothing.
const LONGEST: usize = 40;
const MOST_SYMBOLS: usize = 2_000;

/// What to do with the next rule of a leftmost derivation: a production, or its shortest text.
type Move = Option<usize>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    /// What is left to derive.
    rest: Vec<Symbol>,
    moves: Vec<Move>,
}

pub(super) struct Ambiguity {
    pub(super) input: String,
    pub(super) parses: [String; 2],
    /// Whether the parses say which alternative each rule took.
    pub(super) is_numbered: bool,
}

impl Display for Ambiguity {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let key = if self.is_numbered { " (#N is the alternative taken)" } else { "" };
        write!(f, "{} has two parses{key}\n  {}\n  {}", self.input, self.parses[0], self.parses[1])
    }
}

impl Explainer<'_> {
    pub(super) fn ambiguity(
        &mut self,
        conflict: &Conflict,
        example: &Example,
    ) -> Option<Ambiguity> {
        if example.route.len() > LONGEST || self.ambiguity_steps == 0 {
            return None;
        }
        let mut start = Side { rest: vec![Symbol::Rule(conflict.rule)], moves: Vec::new() };
        for &site in &example.route {
            start.moves.push(Some(site.production));
            start.moves.extend(
                self.symbols(site)[..site.position]
                    .iter()
                    .filter_map(|symbol| symbol.rule())
                    .map(|_| None),
            );
        }
        start.rest.extend(
            example
                .route
                .iter()
                .rev()
                .flat_map(|&site| self.after(site))
                .filter(|symbol| !symbol.is_reduce()),
        );
        let rivals = &conflict.productions[..conflict.productions.len().min(4)];
        let pairs = rivals
            .iter()
            .enumerate()
            .flat_map(|(index, &a)| rivals[index + 1..].iter().map(move |&b| [a, b]));
        let starts = pairs
            .map(|pair| pair.map(|production| self.expanded(&start, conflict.rule, production)))
            .collect();
        let sides = self.search(starts)?;
        let root = example.route.first().map_or(conflict.rule, |site| site.rule);
        let bracket = |numbered: bool| {
            Some([
                self.bracketed(root, &sides[0].moves, numbered)?,
                self.bracketed(root, &sides[1].moves, numbered)?,
            ])
        };
        [false, true].into_iter().find_map(|is_numbered| {
            let [a, b] = bracket(is_numbered)?;
            (a.1 != b.1 && (is_numbered || a.0 == b.0)).then_some(Ambiguity {
                input: a.0,
                parses: [a.1, b.1],
                is_numbered,
            })
        })
    }

    fn search(&mut self, starts: Vec<[Side; 2]>) -> Option<[Side; 2]> {
        let (model, sets) = (&self.checked.model, &self.checked.sets);
        let mut todo = BinaryHeap::new();
        let mut seen = HashSet::new();
        let mut found: Vec<(usize, [Side; 2])> =
            starts.into_iter().map(|sides| (0, sides)).collect();
        for _ in 0..STEPS_PER_CONFLICT {
            for (matched, sides) in found.drain(..) {
                self.ambiguity_steps = self.ambiguity_steps.checked_sub(1)?;
                let [a, b] = [&sides[0].rest, &sides[1].rest];
                let can_agree = sets.first_of(model, a).meets(&sets.first_of(model, b))
                    || (sets.all_nullable(a) && sets.all_nullable(b));
                let length = matched + self.shortest.length(a).max(self.shortest.length(b));
                if can_agree && length <= LONGEST && seen.insert([a.clone(), b.clone()]) {
                    todo.push(Reverse((length, a.len() + b.len(), matched, sides)));
                }
            }
            let Reverse((_, _, matched, mut sides)) = todo.pop()?;
            if sides[0].rest == sides[1].rest {
                return Some(sides);
            }
            let tops = [sides[0].rest.first().copied(), sides[1].rest.first().copied()];
            let open = (0..2).find_map(|side| Some((side, tops[side]?.rule()?)));
            if let Some((side, rule)) = open {
                for (index, production) in
                    self.checked.running.rules[rule].productions.iter().enumerate()
                {
                    let mut next = sides.clone();
                    next[side] = self.expanded(&sides[side], rule, index);
                    found.extend((!production.is_refused).then_some((matched, next)));
                }
            }
            if let Some(top) = tops[0].filter(|_| open.is_none() || tops[0] == tops[1]) {
                for side in &mut sides {
                    side.moves.extend(side.rest.remove(0).rule().map(|_| None));
                }
                found.push((matched + self.shortest.length(&[top]), sides));
            }
        }
        None
    }

    fn expanded(&self, side: &Side, rule: RuleId, production: usize) -> Side {
        let mut side = side.clone();
        side.rest.splice(..1, self.checked.running.rules[rule].productions[production].body());
        side.moves.push(Some(production));
        side
    }

    /// The input that `moves` derive, plain and with `rule[…]` around what each written rule took.
    /// If `numbered`, even rules of one token or none are shown, with the alternative that they took.
    fn bracketed(&self, root: RuleId, moves: &[Move], numbered: bool) -> Option<(String, String)> {
        let (model, running) = (&self.checked.model, &self.checked.running);
        let mut moves = moves.iter();
        let mut todo = vec![(Symbol::Rule(root), true)];
        let mut input = Vec::new();
        // Each slot holds its words: tokens, and whole bracketed rules.
        let mut slots: Vec<Vec<String>> = Vec::new();
        for _ in 0..MOST_SYMBOLS {
            let Some((symbol, scripted)) = todo.pop() else {
                let input =
                    if input.is_empty() { "the empty input".to_string() } else { input.join(" ") };
                return Some((input, slots.concat().join(" ")));
            };
            match symbol {
                Symbol::Token(_) => {
                    input.push(self.symbol(symbol));
                    slots.push(vec![self.symbol(symbol).to_string()]);
                }
                Symbol::Rule(rule) => {
                    let chosen = if scripted { moves.next().copied().flatten() } else { None };
                    let production = &running.rules[rule].productions
                        [chosen.unwrap_or(self.shortest.0[rule].production)];
                    todo.extend(
                        production.symbols.iter().rev().map(|&symbol| (symbol, chosen.is_some())),
                    );
                }
                Symbol::Reduce { id, over } => {
                    let reduction = &model.reductions[id];
                    let last = slots.len().checked_sub(over)?;
                    let first = last.checked_sub(reduction.operands.len())?;
                    let mut words = slots[first..last].concat();
                    match reduction.node {
                        Some(rule) if numbered => {
                            let is_own = |production: &Production| {
                                production.symbols.last() == Some(&Symbol::Reduce { id, over: 0 })
                            };
                            let number = 1 + self.checked.written.rules[rule]
                                .productions
                                .iter()
                                .position(is_own)?;
                            words = vec![format!(
                                "{}#{number}[{}]",
                                running.rules[rule].text,
                                words.join(" ")
                            )];
                        }
                        Some(rule) if words.len() > 1 => {
                            words =
                                vec![format!("{}[{}]", running.rules[rule].text, words.join(" "))]
                        }
                        // An EBNF form. One pair of parentheses is enough, however many steps it has.
                        None if numbered
                            && !matches!(&words[..], [only] if only.starts_with('(')) =>
                        {
                            words.retain(|word| word != "()");
                            words = vec![format!("({})", words.join(" "))];
                        }
                        _ => {}
                    }
                    slots.splice(first..last, [words]);
                }
            }
        }
        None
    }
}
