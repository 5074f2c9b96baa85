//! Factoring one group of alternatives that can start alike.

use std::collections::VecDeque;

use super::Factorer;
use super::replace::Replacement;
use crate::catalog::SiteId;
use crate::grammar::{Grammar, Production, RuleId, RuleKind, Symbol};
use crate::token_set::TokenSet;
use crate::util::lean::{Lean, PushAll};
use crate::util::map::Map;
use crate::util::sort::Sort;

/// Most endless factoring is seen far sooner: one rule comes up again and again, each time in a
/// longer alternative than ever before.
const MOST_GROWTH: usize = 4;
/// How many tails may lie inside one another.
const MOST_NESTED: usize = 200;

pub(super) struct Outcome {
    /// None if factoring does not end.
    pub(super) productions: Option<Vec<Production>>,
    /// How many symbols were copied.
    pub(super) spent: usize,
    pub(super) absorbed: Vec<RuleId>,
}

/// Factoring has outrun one of its limits.
struct Endless;

/// A rule that was put in place, and the length of the longest alternative then.
struct Growth {
    rule: RuleId,
    longest: usize,
}

struct Job<'a, 'b> {
    factorer: &'b Factorer<'a>,
    grammar: &'b mut Grammar,
    rule: RuleId,
    /// The tail for each choice that has come up.
    tails: Map<Vec<Vec<Symbol>>, RuleId>,
    /// How many more symbols may be copied. None when no rule may be put in place.
    budget: Option<usize>,
    /// How many tails lie around the current one.
    depth: usize,
    /// The rules that were put in place, whose attributes must go on applying.
    absorbed: Vec<RuleId>,
    /// On the way to the current tail.
    growth: Vec<Growth>,
}

/// Adds tails to `grammar`, even if it fails.
pub(super) fn run(
    factorer: &Factorer<'_>,
    grammar: &mut Grammar,
    rule: RuleId,
    group: &[Production],
    budget: Option<usize>,
) -> Outcome {
    let (tails, absorbed, growth) = (Map::default(), Vec::new(), Vec::new());
    let mut job = Job { factorer, grammar, rule, tails, budget, depth: 0, absorbed, growth };
    let productions = job.alternatives(group.to_vec()).ok();
    Outcome {
        productions,
        spent: budget.unwrap_or(0) - job.budget.unwrap_or(0),
        absorbed: job.absorbed,
    }
}

impl Job<'_, '_> {
    /// Gives productions for the same language, no two of which start alike unless they must stay rivals.
    fn alternatives(&mut self, productions: Vec<Production>) -> Result<Vec<Production>, Endless> {
        let mut done = Vec::new();
        let mut todo = VecDeque::from(self.factorer.groups(productions));
        while let Some(mut group) = todo.pop_front() {
            // Operators of different levels must stay apart, since some tails hold only one.
            let (level, is_refused) = (group[0].level, group[0].is_refused);
            if group
                .iter()
                .any(|production| (production.level, production.is_refused) != (level, is_refused))
            {
                done.push_all(group);
                continue;
            }
            let mut sites: Vec<_> =
                group.iter().flat_map(|production| production.sites.clone()).into_vec();
            sites.dedup();
            let mut symbols = Vec::new();
            let outranked = group[0].outranked.clone();
            let barred = group
                .iter()
                .fold(group[0].barred.clone(), |all, production| all.and(&production.barred));
            if let [only] = &mut group[..] {
                symbols = std::mem::take(&mut only.symbols);
                group.clear();
            } else {
                let mut rests = group.clone();
                symbols.push_all(std::iter::from_fn(|| self.factorer.take_common(&mut rests)));
                if symbols.is_empty() {
                    match self.expand(&group)? {
                        Some(expanded) => self
                            .factorer
                            .groups(expanded)
                            .into_iter()
                            .rev()
                            .for_each(|group| todo.push_front(group)),
                        // They stay rivals, but each may still be torn in itself.
                        None => {
                            for mut production in group {
                                production.symbols =
                                    self.finish(production.symbols, Vec::new(), &production.sites)?;
                                done.push(production);
                            }
                        }
                    }
                    continue;
                }
                for rest in &mut rests {
                    (rest.barred, rest.outranked) = Default::default();
                }
                // The inner choice now comes before the outer one. If it preferred to end, an `else`
                // would go to the outer `if`.
                if self.factorer.may_search(self.rule) && self.factorer.nests(&symbols, self.rule) {
                    rests.order_by(|rest| self.factorer.sets.all_nullable(&rest.symbols));
                }
                group = rests;
            }
            done.push(Production {
                symbols: self.finish(symbols, group, &sites)?,
                sites,
                level,
                is_refused,
                barred,
                outranked,
            });
        }
        Ok(done)
    }

    /// Joins a prefix to the alternatives that follow it. If something in the prefix cannot tell
    /// where it ends, it is put in place instead, so that it is factored with what follows.
    fn finish(
        &mut self,
        mut prefix: Vec<Symbol>,
        mut rests: Vec<Production>,
        sites: &[SiteId],
    ) -> Result<Vec<Symbol>, Endless> {
        let Factorer { catalog, sets, open, heights, .. } = self.factorer;
        let mut after = TokenSet::default();
        for rest in &rests {
            after.add(&sets.first_of(catalog, &rest.symbols));
        }
        let is_torn = |index: usize| {
            prefix[index].rule().filter(|&rule| heights[rule].is_some()).is_some_and(|rule| {
                let later = &prefix[index + 1..];
                open[rule].meets(&sets.first_of(catalog, later))
                    || (sets.all_nullable(later) && open[rule].meets(&after))
            })
        };
        let torn = (0..prefix.len()).find(|&index| self.budget.is_some() && is_torn(index));
        if let Some(index) = torn {
            if rests.is_empty() {
                rests.push(Production::new(Vec::new(), sites.to_vec()));
            }
            let moved = prefix.split_off(index);
            for rest in &mut rests {
                drop(rest.symbols.splice(0..0, moved.clone()));
            }
        }
        if !rests.is_empty() {
            prefix.push_all(self.tail(rests, torn.is_some())?);
        }
        Ok(prefix)
    }

    /// The symbols that stand for a choice among `rests`. Meeting the same ones again makes a loop.
    fn tail(
        &mut self,
        mut rests: Vec<Production>,
        expand_first: bool,
    ) -> Result<Vec<Symbol>, Endless> {
        let key: Vec<Vec<Symbol>> = rests.iter().map(|rest| rest.symbols.clone()).into_vec();
        if let Some(&tail) = self.tails.get(&key) {
            return Ok(vec![Symbol::Rule(tail)]);
        }
        if self.depth == MOST_NESTED {
            return Err(Endless);
        }
        let consumed: usize = key[0].iter().map(|&symbol| self.factorer.consumes(symbol)).sum();
        let tail = self.grammar.add_part(
            self.rule,
            RuleKind::Tail,
            (1 + consumed).saturating_sub(key[0].len()),
        );
        self.grammar.rules[tail].ty = self.grammar.rules[self.rule].ty;
        self.tails.insert(key, tail);
        for rest in &mut rests {
            (rest.level, rest.is_refused) = (None, false);
        }
        let growth = self.growth.len();
        if expand_first {
            rests = self.expand(&rests)?.unwrap_or(rests);
        }
        self.depth += 1;
        let productions = self.alternatives(rests)?;
        self.depth -= 1;
        self.growth.truncate(growth);
        self.grammar.rules[tail].productions = productions;
        Ok(vec![Symbol::Rule(tail)])
    }

    /// Puts the highest of the leading rules in place. None if there is none to put.
    fn expand(&mut self, group: &[Production]) -> Result<Option<Vec<Production>>, Endless> {
        let Factorer { catalog, sets, heights, .. } = self.factorer;
        let leader = |production: &Production| production.body().next()?.rule();
        let is_split = |rule: RuleId| self.factorer.star_beside_plus(rule, group).is_some();
        let split =
            group.iter().filter_map(leader).find(|&rule| heights[rule].is_some() && is_split(rule));
        let highest = group.iter().filter_map(|production| heights[leader(production)?]).max();
        let (Some(budget), Some(_)) = (&mut self.budget, highest) else { return Ok(None) };
        let longest = group.iter().map(|production| production.symbols.len()).max().unwrap_or(0);
        let mut expanded = Vec::new();
        for production in group {
            let Some(rule) = leader(production)
                .filter(|&rule| split.map_or(heights[rule] == highest, |split| split == rule))
            else {
                expanded.push(production.clone());
                continue;
            };
            self.absorbed.push(rule);
            let earlier = self.growth.iter().filter(|step| step.rule == rule);
            if earlier.clone().all(|step| step.longest < longest) {
                if earlier.count() == MOST_GROWTH {
                    return Err(Endless);
                }
                self.growth.push(Growth { rule, longest });
            }
            let at = production.symbols.iter().position(|symbol| !symbol.is_reduce()).unwrap_or(0);
            for Replacement { symbols, barred } in self.factorer.replacements(rule, group) {
                let mut copy = production.clone();
                copy.symbols.splice(at..=at, symbols);
                copy.barred.add(&barred);
                *budget = budget.checked_sub(copy.symbols.len() + 1).ok_or(Endless)?;
                let is_possible =
                    || sets.all_nullable(&copy.symbols) || !sets.claims(catalog, &copy).is_empty();
                if copy.barred.is_empty() || is_possible() {
                    expanded.push(copy);
                }
            }
        }
        Ok(Some(expanded))
    }
}
