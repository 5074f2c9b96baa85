//! A random derivation of about a given number of tokens.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::random::Random;
use crate::machine::tables::{Pick, ProductionId, RuleId, Symbol, Textbook};
use crate::token::{END, Token};

/// As a length: more than any sentence has.
const ENDLESS: usize = usize::MAX;

pub(super) struct Deriver<'a> {
    textbook: &'static Textbook,
    productions: &'a [Range<ProductionId>],
    spellable: Vec<bool>,
    /// For each rule, the fewest tokens that it derives, and a production that leads there.
    least: Vec<(usize, ProductionId)>,
    /// For each rule, the most tokens that it derives.
    most: Vec<usize>,
}

impl<'a> Deriver<'a> {
    pub(super) fn new(
        textbook: &'static Textbook,
        productions: &'a [Range<ProductionId>],
        can_spell: &dyn Fn(Token) -> bool,
    ) -> Self {
        let rules = productions.len();
        let spellable = (0..textbook.tokens.len() as Token).map(can_spell).collect();
        let mut deriver = Self {
            textbook,
            productions,
            spellable,
            least: vec![(ENDLESS, 0); rules],
            most: vec![ENDLESS; rules],
        };
        // Both bounds only fall. The upper one stays endless exactly for recursive rules.
        let mut changed = true;
        while core::mem::take(&mut changed) {
            for (rule, productions) in productions.iter().enumerate().rev() {
                for production in productions.clone() {
                    let least = deriver.least_of(production);
                    if least < deriver.least[rule].0 {
                        (deriver.least[rule], changed) = ((least, production), true);
                    }
                }
            }
        }
        changed = true;
        while core::mem::take(&mut changed) {
            for (rule, productions) in productions.iter().enumerate().rev() {
                let usable = productions
                    .clone()
                    .filter(|&production| deriver.least_of(production) != ENDLESS);
                let most = usable.map(|production| deriver.most_of(production)).max().unwrap_or(0);
                changed |= most != core::mem::replace(&mut deriver.most[rule], most);
            }
        }
        deriver
    }

    pub(super) fn can_finish(&self, entry: usize) -> bool {
        self.bounds(self.textbook.symbols[2 * entry]).0 != ENDLESS
    }

    /// It ends with the end of input. None if the derivation painted itself into a corner.
    pub(super) fn sentence(
        &self,
        entry: usize,
        size: usize,
        random: &mut Random,
    ) -> Option<Vec<Token>> {
        let mut tokens = Vec::new();
        // Each symbol comes with the length that the sentence should have reached after it, so that
        // what one symbol leaves unused falls to the next.
        let mut todo = vec![(Symbol::Accept, size), (self.textbook.symbols[2 * entry], size)];
        // Rules that were left empty since the last token. The next must not be one that they take.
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
                    self.share(production, tokens.len(), room, &mut todo, random);
                }
                Symbol::Match(token) | Symbol::Keep(token, _) => {
                    let is_free = |&token: &Token| self.is_free(token, &emptied);
                    let accepted = self.textbook.token(token).accepts.members(self.textbook.sets);
                    let others: Vec<Token> =
                        accepted.filter(|&token| !self.is_blocked(token, &emptied)).collect();
                    let own = self.textbook.twins.of(token).find(is_free).unwrap_or(token);
                    let is_own = self.spellable[usize::from(token)]
                        && others.contains(&own)
                        && random.below(8) != 0;
                    tokens.push(if is_own { own } else { *random.pick(&others)? });
                    emptied.clear();
                }
                _ => {
                    // A text needs nothing more for its end to touch its last token.
                    let ends = [END + self.textbook.twins.touching]
                        .into_iter()
                        .chain(self.textbook.twins.of(END));
                    tokens.push({ ends }.find(|&end| !self.is_blocked(end, &emptied))?);
                }
            }
        }
        Some(tokens)
    }

    fn choose(
        &self,
        rule: RuleId,
        room: usize,
        emptied: &[RuleId],
        random: &mut Random,
    ) -> ProductionId {
        let (least, shortest) = self.least[usize::from(rule)];
        let all = self.productions[usize::from(rule)].clone();
        let mut fitting: Vec<ProductionId> = all
            .filter(|&production| self.least_of(production) <= room.max(least))
            .filter(|&production| self.is_open(rule, production, emptied))
            .collect();
        if fitting.iter().any(|&production| self.most_of(production) >= room) {
            // A little room may go unused, or short productions would only ever end a sentence.
            let enough = if random.below(4) == 0 { room.saturating_sub(3) } else { room };
            fitting.retain(|&production| self.most_of(production) >= enough);
        }
        random.pick(&fitting).copied().unwrap_or(shortest)
    }

    /// Whether the rules that were left empty let a token through to what comes after them.
    fn is_free(&self, token: Token, emptied: &[RuleId]) -> bool {
        emptied.iter().all(|&empty| {
            let pick = self.textbook.pick(self.textbook.rule(empty).edges, token);
            matches!(pick, None | Some(Pick::Peek(_) | Pick::Search(_)))
        })
    }

    /// Whether a condition among them rules it out.
    fn is_blocked(&self, token: Token, emptied: &[RuleId]) -> bool {
        let mut rules = emptied.iter().map(|&empty| self.textbook.rule(empty));
        rules.any(|rule| rule.is_conditional && rule.blocked.contains(self.textbook.sets, token))
    }

    /// Whether the parser would take `production` here, as far as one token can tell.
    fn is_open(&self, rule: RuleId, production: ProductionId, emptied: &[RuleId]) -> bool {
        let textbook = self.textbook;
        let data = textbook.rule(rule);
        let is_free = |token: Token| self.is_free(token, emptied);
        let leads_there = |pick: Pick| match pick {
            Pick::Take(taken) => taken == production,
            Pick::Peek(edges) | Pick::Search(edges) => {
                textbook.candidates(edges).contains(&production)
            }
            Pick::Refuse => false,
        };
        (data.nullable && production == data.cheapest)
            || data
                .edges
                .of(textbook.edges)
                .iter()
                .any(|edge| leads_there(edge.1) && edge.0.members(textbook.sets).any(is_free))
    }

    /// Pushes the symbols of a production, sharing the spare room among those that can grow.
    fn share(
        &self,
        production: ProductionId,
        start: usize,
        room: usize,
        todo: &mut Vec<(Symbol, usize)>,
        random: &mut Random,
    ) {
        let symbols: Vec<Symbol> = self.textbook.body(production).collect();
        let weight = |symbol: &Symbol| match self.bounds(*symbol) {
            (_, ENDLESS) => 1 + random.below(64),
            (least, most) => usize::from(most > least),
        };
        let weights: Vec<usize> = symbols.iter().map(weight).collect();
        let total: usize = weights.iter().sum();
        let least = self.least_of(production);
        let spare = room.saturating_sub(least) as u128;
        let (mut fixed, mut weighed) = (least, total);
        // Rounding at a random point lets any symbol get the last spare token.
        let rounding = random.below(total) as u128;
        for (&symbol, weight) in symbols.iter().zip(weights).rev() {
            let extra =
                (spare * weighed as u128 + rounding).checked_div(total as u128).unwrap_or(0);
            todo.push((symbol, start + fixed + extra as usize));
            fixed -= self.bounds(symbol).0;
            weighed -= weight;
        }
    }

    fn bounds(&self, symbol: Symbol) -> (usize, usize) {
        match symbol {
            Symbol::Call(rule) => (self.least[usize::from(rule)].0, self.most[usize::from(rule)]),
            Symbol::Match(token) | Symbol::Keep(token, _) if self.spellable[usize::from(token)] => {
                (1, 1)
            }
            _ => (ENDLESS, 0),
        }
    }

    fn least_of(&self, production: ProductionId) -> usize {
        self.textbook
            .body(production)
            .fold(0, |sum, symbol| sum.saturating_add(self.bounds(symbol).0))
    }

    fn most_of(&self, production: ProductionId) -> usize {
        self.textbook
            .body(production)
            .fold(0, |sum, symbol| sum.saturating_add(self.bounds(symbol).1))
    }
}
