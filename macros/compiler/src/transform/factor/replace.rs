//! What stands for a leading rule when it is put in place.

use super::Factorer;
use crate::grammar::{Greedy, Production, RuleId, Symbol, Turn};
use crate::token_set::{TokenId, TokenSet};
use crate::transform::stars::Star;
use crate::util::lean::Lean;

pub(super) struct Replacement {
    pub(super) symbols: Vec<Symbol>,
    /// The tokens that it must not be chosen for.
    pub(super) barred: TokenSet,
}

impl Factorer<'_> {
    /// The tokens that `#[greedy]` keeps one production of `rule` from being chosen for.
    fn barred(&self, id: RuleId, index: usize) -> TokenSet {
        let rule = &self.original.rules[id];
        let goes_first = |greedy: &Greedy| greedy.turn == Turn::Item || rule.lookahead.is_none();
        if !rule.greedy.iter().any(goes_first) {
            return TokenSet::default();
        }
        let own = self.sets.first_of(self.catalog, &rule.productions[index].symbols);
        let is_spelt = |&token: &TokenId| {
            let speller = self.sets.speller(self.original, id, 0..rule.productions.len(), token);
            speller.is_some_and(|speller| speller != index)
        };
        let mut barred: TokenSet = own
            .tokens()
            .into_iter()
            .filter(|_| rule.lookahead.is_none())
            .filter(is_spelt)
            .collect();
        if self.sets.all_nullable(&rule.productions[index].symbols) {
            barred.add(&self.sets.first[id].without(&own));
        }
        barred
    }

    /// What a leading rule is replaced with. Beside `x+`,
    /// `x*` becomes `x+` or nothing, so that the two lists are read as one.
    pub(super) fn replacements(&self, id: RuleId, group: &[Production]) -> Vec<Replacement> {
        let productions = self.original.rules[id].productions.iter().enumerate();
        match self.star_beside_plus(id, group) {
            Some(star) => {
                let is_greedy = !self.original.rules[id].greedy.is_empty();
                let barred =
                    if is_greedy { self.sets.first[id].clone() } else { TokenSet::default() };
                vec![
                    Replacement {
                        symbols: vec![Symbol::Rule(star.plus)],
                        barred: TokenSet::default(),
                    },
                    Replacement { symbols: star.nothing.to_vec(), barred },
                ]
            }
            None => productions
                .map(|(index, inner)| Replacement {
                    symbols: inner.symbols.clone(),
                    barred: self.barred(id, index),
                })
                .into_vec(),
        }
    }

    pub(super) fn star_beside_plus(&self, id: RuleId, group: &[Production]) -> Option<&Star> {
        let star = self.stars.get(&id)?;
        let mut leaders = group.iter().filter_map(|production| production.body().next());
        leaders.any(|leader| self.alike(leader, Symbol::Rule(star.plus))).then_some(star)
    }
}
