//! The symbols that replace a leading rule when it is inlined.

use super::Factorer;
use crate::grammar::{Greedy, GreedyOrder, Production, RuleId, Symbol};
use crate::token_set::{TokenId, TokenSet};
use crate::transform::stars::Star;
use crate::util::collect::IntoVec;

pub(super) struct Replacement {
    pub(super) symbols: Vec<Symbol>,
    /// The tokens that it must not be chosen for.
    pub(super) barred: TokenSet,
}

impl Factorer<'_> {
    /// The tokens that `#[greedy]` keeps one production of `rule` from being chosen for.
    fn barred(&self, id: RuleId, index: usize) -> TokenSet {
        let rule = &self.original.rules[id];
        let goes_first =
            |greedy: &Greedy| greedy.turn == GreedyOrder::Item || rule.lookahead.is_none();
        if !rule.greedy.iter().any(goes_first) {
            return TokenSet::default();
        }
        let own = self.sets.first_of(self.catalog, &rule.productions[index].symbols);
        // A soft keyword goes to the production that spells it out, rather than one that takes it as a name.
        let is_spelt_elsewhere = |&token: &TokenId| {
            let keyword_production =
                self.sets.keyword_production(self.original, id, 0..rule.productions.len(), token);
            keyword_production.is_some_and(|keyword_production| keyword_production != index)
        };
        let mut barred = TokenSet::default();
        if rule.lookahead.is_none() {
            barred = own.tokens().into_iter().filter(is_spelt_elsewhere).collect();
        }
        if self.sets.all_nullable(&rule.productions[index].symbols) {
            barred.add(&self.sets.first[id].without(&own));
        }
        barred
    }

    /// One replacement for each production of the rule. But beside `x+`, `x*` becomes `x+` or nothing, so
    /// that the two lists can be shared.
    pub(super) fn replacements(&self, id: RuleId, group: &[Production]) -> Vec<Replacement> {
        let rule = &self.original.rules[id];
        let Some(star) = self.star_beside_plus(id, group) else {
            let replace = |(index, inner): (usize, &Production)| Replacement {
                symbols: inner.symbols.clone(),
                barred: self.barred(id, index),
            };
            return rule.productions.iter().enumerate().map(replace).into_vec();
        };
        let barred =
            if rule.greedy.is_empty() { TokenSet::default() } else { self.sets.first[id].clone() };
        vec![
            Replacement { symbols: vec![Symbol::Rule(star.plus)], barred: TokenSet::default() },
            Replacement { symbols: star.nothing.to_vec(), barred },
        ]
    }

    /// Some if the rule is an `x*`, and a production of `group` starts with `x+`.
    pub(super) fn star_beside_plus(&self, id: RuleId, group: &[Production]) -> Option<&Star> {
        let star = self.stars.get(&id)?;
        let mut left_corners = group.iter().filter_map(|production| production.body().next());
        left_corners.any(|leader| self.alike(leader, Symbol::Rule(star.plus))).then_some(star)
    }
}
