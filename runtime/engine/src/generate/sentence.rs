//! A random leftmost derivation of about a given number of tokens. Each rule is given a length to aim for,
//! picks a production that can have that length, and divides the length among the production's symbols.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::random::Random;
use crate::machine::tables::{Edge, Pick, ProductionId, RuleId, Symbol, Textbook};
use crate::token::{END, Token};

/// As a length: more than any sentence has. Sums of lengths saturate at it.
const INFINITE: usize = usize::MAX;

/// Bounds on how many tokens something derives. `min` is infinite if it derives nothing that can be spelt.
#[derive(Clone, Copy)]
struct Lengths {
    min: usize,
    max: usize,
}

pub(super) struct Deriver<'a> {
    textbook: &'static Textbook,
    productions: &'a [Range<ProductionId>],
    spellable: Vec<bool>,
    rule_lengths: Vec<Lengths>,
    /// For each rule, a production that derives its minimum length.
    shortest: Vec<ProductionId>,
}

impl<'a> Deriver<'a> {
    pub(super) fn new(
        textbook: &'static Textbook,
        productions: &'a [Range<ProductionId>],
        can_spell: &dyn Fn(Token) -> bool,
    ) -> Self {
        let spellable = (0..textbook.tokens.len() as Token).map(can_spell).collect();
        let rule_lengths = vec![Lengths { min: INFINITE, max: INFINITE }; productions.len()];
        let shortest = vec![0; productions.len()];
        let mut deriver = Self { textbook, productions, spellable, rule_lengths, shortest };
        // Two fixed points, in which the bounds only fall. `max` stays infinite exactly for recursive rules.
        let mut changed = true;
        while core::mem::take(&mut changed) {
            for (rule, productions) in productions.iter().enumerate().rev() {
                for production in productions.clone() {
                    let min = deriver.lengths(production).min;
                    if min < deriver.rule_lengths[rule].min {
                        deriver.rule_lengths[rule].min = min;
                        deriver.shortest[rule] = production;
                        changed = true;
                    }
                }
            }
        }
        changed = true;
        while core::mem::take(&mut changed) {
            for (rule, productions) in productions.iter().enumerate().rev() {
                let all = productions.clone().map(|production| deriver.lengths(production));
                let usable = all.filter(|lengths| lengths.min != INFINITE);
                let max = usable.map(|lengths| lengths.max).max().unwrap_or(0);
                changed |= max != core::mem::replace(&mut deriver.rule_lengths[rule].max, max);
            }
        }
        deriver
    }

    pub(super) fn can_finish(&self, entry: usize) -> bool {
        self.symbol_lengths(self.textbook.symbols[2 * entry]).min != INFINITE
    }

    /// Random tokens that end with the end of input. None if at some point conditions rule out every token.
    pub(super) fn sentence(
        &self,
        entry: usize,
        size: usize,
        random: &mut Random,
    ) -> Option<Vec<Token>> {
        let mut tokens = Vec::new();
        // Each symbol comes with the length that the sentence should have after it, so that the next symbol
        // gets whatever this one leaves unused.
        let mut todo = vec![(Symbol::Accept, size), (self.textbook.symbols[2 * entry], size)];
        // The rules that derived nothing since the last token. The parser must also leave them empty, so the
        // next token should not be one that starts them.
        let mut emptied: Vec<RuleId> = Vec::new();
        while let Some((symbol, goal)) = todo.pop() {
            match symbol {
                Symbol::Call(rule) => {
                    let room = goal.saturating_sub(tokens.len());
                    let production = self.choose(rule, room, &emptied, random);
                    let data = self.textbook.rule(rule);
                    if data.nullable && self.textbook.body(production).next().is_none() {
                        emptied.push(rule);
                    }
                    self.push_symbols(production, tokens.len(), room, &mut todo, random);
                }
                Symbol::Match(token) | Symbol::Keep(token, _) => {
                    // Mostly the token itself, and sometimes a twin or a soft keyword in its place.
                    let accepted = self.textbook.token(token).accepts.members(self.textbook.sets);
                    let allowed: Vec<Token> =
                        accepted.filter(|&token| !self.is_blocked(token, &emptied)).collect();
                    let mut twins = self.textbook.twins.of(token);
                    let own = twins.find(|&twin| self.keeps_empty(twin, &emptied)).unwrap_or(token);
                    let is_own = self.spellable[usize::from(token)]
                        && allowed.contains(&own)
                        && random.below(8) != 0;
                    tokens.push(if is_own { own } else { *random.pick(&allowed)? });
                    emptied.clear();
                }
                _ => {
                    debug_assert!(matches!(symbol, Symbol::Accept));
                    // The end that touches the last token comes first, since it needs no more text.
                    let twins = self.textbook.twins;
                    let mut ends = [END + twins.touching].into_iter().chain(twins.of(END));
                    tokens.push(ends.find(|&end| !self.is_blocked(end, &emptied))?);
                }
            }
        }
        Some(tokens)
    }

    /// A random production of `rule` that can derive about `room` tokens.
    fn choose(
        &self,
        rule: RuleId,
        room: usize,
        emptied: &[RuleId],
        random: &mut Random,
    ) -> ProductionId {
        let index = usize::from(rule);
        let limit = room.max(self.rule_lengths[index].min);
        let mut fitting: Vec<ProductionId> = (self.productions[index].clone())
            .filter(|&production| self.lengths(production).min <= limit)
            .filter(|&production| self.can_be_predicted(rule, production, emptied))
            .collect();
        if fitting.iter().any(|&production| self.lengths(production).max >= room) {
            // A little room may go unused, or short productions would only ever end a sentence.
            let enough = if random.below(4) == 0 { room.saturating_sub(3) } else { room };
            fitting.retain(|&production| self.lengths(production).max >= enough);
        }
        random.pick(&fitting).copied().unwrap_or(self.shortest[index])
    }

    /// Whether the parser can leave all the `emptied` rules empty before `token`.
    fn keeps_empty(&self, token: Token, emptied: &[RuleId]) -> bool {
        emptied.iter().all(|&empty| {
            let pick = self.textbook.pick(self.textbook.rule(empty).edges, token);
            matches!(pick, None | Some(Pick::Peek(_) | Pick::Search(_)))
        })
    }

    /// Whether one of the `emptied` rules is a condition that rules out `token`.
    fn is_blocked(&self, token: Token, emptied: &[RuleId]) -> bool {
        let mut rules = emptied.iter().map(|&empty| self.textbook.rule(empty));
        rules.any(|rule| rule.is_conditional && rule.blocked.contains(self.textbook.sets, token))
    }

    /// Whether the parser could take `production` here, as far as one token of lookahead can tell.
    fn can_be_predicted(&self, rule: RuleId, production: ProductionId, emptied: &[RuleId]) -> bool {
        let textbook = self.textbook;
        let data = textbook.rule(rule);
        let keeps_empty = |token: Token| self.keeps_empty(token, emptied);
        let leads_to_production = |pick: Pick| match pick {
            Pick::Take(taken) => taken == production,
            Pick::Peek(edges) | Pick::Search(edges) => {
                textbook.candidates(edges).contains(&production)
            }
            Pick::Refuse => false,
        };
        (data.nullable && production == data.cheapest)
            || data.edges.of(textbook.edges).iter().any(|&Edge(tokens, pick)| {
                leads_to_production(pick) && tokens.members(textbook.sets).any(keeps_empty)
            })
    }

    /// Pushes the symbols of a production that starts after `start` tokens. The `room` beyond its minimum
    /// length is divided at random among the symbols that can grow.
    fn push_symbols(
        &self,
        production: ProductionId,
        start: usize,
        room: usize,
        todo: &mut Vec<(Symbol, usize)>,
        random: &mut Random,
    ) {
        let symbols: Vec<Symbol> = self.textbook.body(production).collect();
        let weight = |&symbol: &Symbol| match self.symbol_lengths(symbol) {
            Lengths { max: INFINITE, .. } => 1 + random.below(64),
            Lengths { min, max } => usize::from(max > min),
        };
        let weights: Vec<usize> = symbols.iter().map(weight).collect();
        let total: usize = weights.iter().sum();
        // Both sums are over the symbols up to and including the current one.
        let (mut min_sum, mut weight_sum) = (self.lengths(production).min, total);
        let spare = room.saturating_sub(min_sum) as u128;
        // Rounding at a random point lets any symbol get the last spare token.
        let rounding = random.below(total) as u128;
        for (&symbol, weight) in symbols.iter().zip(weights).rev() {
            let extra =
                (spare * weight_sum as u128 + rounding).checked_div(total as u128).unwrap_or(0);
            todo.push((symbol, start + min_sum + extra as usize));
            min_sum -= self.symbol_lengths(symbol).min;
            weight_sum -= weight;
        }
    }

    fn symbol_lengths(&self, symbol: Symbol) -> Lengths {
        match symbol {
            Symbol::Call(rule) => self.rule_lengths[usize::from(rule)],
            Symbol::Match(token) | Symbol::Keep(token, _) if self.spellable[usize::from(token)] => {
                Lengths { min: 1, max: 1 }
            }
            _ => Lengths { min: INFINITE, max: 0 },
        }
    }

    fn lengths(&self, production: ProductionId) -> Lengths {
        self.textbook.body(production).fold(Lengths { min: 0, max: 0 }, |sum, symbol| {
            let Lengths { min, max } = self.symbol_lengths(symbol);
            Lengths { min: sum.min.saturating_add(min), max: sum.max.saturating_add(max) }
        })
    }
}
