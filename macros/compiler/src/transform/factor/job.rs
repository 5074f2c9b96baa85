//! Factoring one group of alternatives that can start alike.

use std::collections::VecDeque;

use super::Factorer;
use super::replace::Replacement;
use crate::catalog::SiteId;
use crate::grammar::{Grammar, Production, RuleId, RuleKind, Symbol};
use crate::token_set::TokenSet;
use crate::util::collect::{IntoVec, PushAll};
use crate::util::map::Map;
use crate::util::sort::Sort;

/// How often one rule may be inlined again, each time into a longer production than before. This detects most
/// endless inlining long before the budget is spent.
const MAX_GROWTH: usize = 4;
/// How many tails may lie inside one another.
const MAX_TAIL_DEPTH: usize = 200;

pub(super) struct Outcome {
    /// None if factoring reached one of its limits.
    pub(super) productions: Option<Vec<Production>>,
    /// How many symbols were copied.
    pub(super) spent: usize,
    pub(super) inlined: Vec<RuleId>,
}

struct LimitReached;

/// A rule that was inlined, and the length of the group's longest production at that time.
struct Growth {
    rule: RuleId,
    longest: usize,
}

struct Job<'a, 'b> {
    factorer: &'b Factorer<'a>,
    grammar: &'b mut Grammar,
    rule: RuleId,
    /// The tail for each list of rests that has come up.
    tails: Map<Vec<Vec<Symbol>>, RuleId>,
    /// How many more symbols may be copied. None if nothing may be inlined.
    budget: Option<usize>,
    /// How many tails lie around the current one.
    depth: usize,
    /// The rules that were inlined, whose attributes must go on applying.
    inlined: Vec<RuleId>,
    /// The inlinings on the way to the current tail that set a new length for their rule.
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
    let mut job = Job {
        factorer,
        grammar,
        rule,
        tails: Map::default(),
        budget,
        depth: 0,
        inlined: Vec::new(),
        growth: Vec::new(),
    };
    let productions = job.alternatives(group.to_vec()).ok();
    Outcome {
        productions,
        spent: budget.unwrap_or(0) - job.budget.unwrap_or(0),
        inlined: job.inlined,
    }
}

impl Job<'_, '_> {
    /// Returns productions for the same language. Two of them only start alike if they cannot be factored.
    fn alternatives(
        &mut self,
        productions: Vec<Production>,
    ) -> Result<Vec<Production>, LimitReached> {
        let mut done = Vec::new();
        let mut todo = VecDeque::from(self.factorer.groups(productions));
        while let Some(mut group) = todo.pop_front() {
            // Operators of different levels must stay apart, since some tails hold only one.
            let (level, is_refused) = (group[0].level, group[0].is_refused);
            if group.iter().any(|other| other.level != level || other.is_refused != is_refused) {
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
                    if let Some(expanded) = self.inline_leaders(&group)? {
                        for group in self.factorer.groups(expanded).into_iter().rev() {
                            todo.push_front(group);
                        }
                        continue;
                    }
                    // The productions stay apart, but each may still have a conflict inside it.
                    for mut production in group {
                        production.symbols =
                            self.finish(production.symbols, Vec::new(), &production.sites)?;
                        done.push(production);
                    }
                    continue;
                }
                for rest in &mut rests {
                    (rest.barred, rest.outranked) = Default::default();
                }
                // A nested use of the rule now makes its choice before the outer one. So in a search nullable
                // rests go last, or an inner `if` would prefer to end and leave its `else` to the outer.
                if self.factorer.may_search(self.rule)
                    && self.factorer.can_end_with(&symbols, self.rule)
                {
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

    /// Appends a tail for `rests` to `prefix`. If a rule in the prefix can go on with a token that may also
    /// follow it, the prefix is cut there. That rule moves into the tail, to be inlined and factored with
    /// what follows.
    fn finish(
        &mut self,
        mut prefix: Vec<Symbol>,
        mut rests: Vec<Production>,
        sites: &[SiteId],
    ) -> Result<Vec<Symbol>, LimitReached> {
        let Factorer { catalog, sets, continuations, heights, .. } = self.factorer;
        let mut after = TokenSet::default();
        for rest in &rests {
            after.add(&sets.first_of(catalog, &rest.symbols));
        }
        let has_conflict = |&index: &usize| {
            prefix[index].rule().filter(|&rule| heights[rule].is_some()).is_some_and(|rule| {
                let later = &prefix[index + 1..];
                continuations[rule].intersects(&sets.first_of(catalog, later))
                    || (sets.all_nullable(later) && continuations[rule].intersects(&after))
            })
        };
        let cut = if self.budget.is_some() { (0..prefix.len()).find(has_conflict) } else { None };
        if let Some(index) = cut {
            if rests.is_empty() {
                rests.push(Production::new(Vec::new(), sites.to_vec()));
            }
            let moved = prefix.split_off(index);
            for rest in &mut rests {
                drop(rest.symbols.splice(0..0, moved.clone()));
            }
        }
        if !rests.is_empty() {
            prefix.push(Symbol::Rule(self.tail(rests, cut.is_some())?));
        }
        Ok(prefix)
    }

    /// The rule that chooses among `rests`. If the same rests come up again, so does the rule, as a loop.
    fn tail(
        &mut self,
        mut rests: Vec<Production>,
        inline_first: bool,
    ) -> Result<RuleId, LimitReached> {
        let key: Vec<Vec<Symbol>> = rests.iter().map(|rest| rest.symbols.clone()).into_vec();
        if let Some(&tail) = self.tails.get(&key) {
            return Ok(tail);
        }
        if self.depth == MAX_TAIL_DEPTH {
            return Err(LimitReached);
        }
        let consumed: usize = key[0].iter().map(|&symbol| self.factorer.consumes(symbol)).sum();
        // Each symbol leaves one slot, and the tail as a whole leaves one.
        let inherits = (1 + consumed).saturating_sub(key[0].len());
        let tail = self.grammar.add_part(self.rule, RuleKind::Tail, inherits);
        self.tails.insert(key, tail);
        for rest in &mut rests {
            (rest.level, rest.is_refused) = (None, false);
        }
        let growth = self.growth.len();
        if inline_first {
            rests = self.inline_leaders(&rests)?.unwrap_or(rests);
        }
        self.depth += 1;
        let productions = self.alternatives(rests)?;
        self.depth -= 1;
        self.growth.truncate(growth);
        self.grammar.rules[tail].productions = productions;
        Ok(tail)
    }

    /// Inlines one kind of leading rule: an `x*` that stands beside an `x+`, or else the rules with the
    /// greatest height. None if no rule may be inlined.
    fn inline_leaders(
        &mut self,
        group: &[Production],
    ) -> Result<Option<Vec<Production>>, LimitReached> {
        let Factorer { catalog, sets, heights, .. } = self.factorer;
        let leader = Production::first_rule;
        let is_star = |rule: RuleId| self.factorer.star_beside_plus(rule, group).is_some();
        let split =
            group.iter().filter_map(leader).find(|&rule| heights[rule].is_some() && is_star(rule));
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
            self.inlined.push(rule);
            let earlier = self.growth.iter().filter(|step| step.rule == rule);
            if earlier.clone().all(|step| step.longest < longest) {
                if earlier.count() == MAX_GROWTH {
                    return Err(LimitReached);
                }
                self.growth.push(Growth { rule, longest });
            }
            let at = production.symbols.iter().position(|symbol| !symbol.is_reduce()).unwrap_or(0);
            debug_assert_eq!(production.symbols[at], Symbol::Rule(rule));
            for Replacement { symbols, barred } in self.factorer.replacements(rule, group) {
                let mut copy = production.clone();
                copy.symbols.splice(at..=at, symbols);
                copy.barred.add(&barred);
                *budget = budget.checked_sub(copy.symbols.len() + 1).ok_or(LimitReached)?;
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
