//! Finding one place in the input at which two tokens can both come. The uses of the rule are only tried
//! as far out as its parses reach.

use std::collections::VecDeque;

use super::Explainer;
use super::example::Use;
use crate::grammar::{RuleId, Symbol};
use crate::token_set::TokenId;
use crate::util::lean::Lean;
use crate::util::map::Set;

const MOST_STEPS: usize = 20_000;

/// What is left to derive, with the next symbol last.
type Stack = Vec<Symbol>;

enum Verdict {
    Both,
    Never,
    /// A parse has come to the end of the uses that are known.
    Depends,
}

impl Explainer<'_> {
    /// A route to `rule` on which both `tokens` can come after `before`. If the steps run out, any route.
    pub(super) fn context_of(
        &self,
        rule: RuleId,
        before: &[Symbol],
        tokens: [TokenId; 2],
    ) -> Option<Vec<Use>> {
        // The uses around the rule, outermost first.
        let (mut todo, mut seen, mut steps) =
            (VecDeque::from([Vec::new()]), Set::default(), MOST_STEPS);
        while let Some(uses) = todo.pop_front() {
            let outermost = uses.first().map_or(rule, |site: &Use| site.rule);
            let rests = uses.iter().flat_map(|&site| self.after(site).iter().rev().copied());
            let stack: Stack =
                rests.filter(|symbol| !symbol.is_reduce()).chain([Symbol::Rule(rule)]).into_vec();
            if !seen.insert((outermost, stack.clone())) {
                continue;
            }
            match self.verdict(stack, before, tokens, &mut steps) {
                Some(Verdict::Never) => {}
                Some(Verdict::Depends) => {
                    let sites = self.routes.uses[outermost]
                        .iter()
                        .filter(|site| self.analysed.sets.reachable[site.0.rule]);
                    todo.extend(sites.map(|site| [&[site.0], &uses[..]].concat()));
                }
                Some(Verdict::Both) | None => {
                    return Some([self.routes.to(outermost), uses].concat());
                }
            }
        }
        None
    }

    fn verdict(
        &self,
        stack: Stack,
        before: &[Symbol],
        tokens: [TokenId; 2],
        steps: &mut usize,
    ) -> Option<Verdict> {
        let (mut stacks, mut has_ended) = (vec![stack], false);
        for symbol in before {
            if let Symbol::Token(token) = *symbol {
                stacks = self.past(stacks, token, &mut has_ended, steps)?;
            }
        }
        let [one, other] =
            tokens.map(|token| self.past(stacks.clone(), token, &mut has_ended, steps));
        Some(match (one?.is_empty() || other?.is_empty(), has_ended) {
            (false, _) => Verdict::Both,
            (true, false) => Verdict::Never,
            (true, true) => Verdict::Depends,
        })
    }

    /// The stacks after a token or one of its twins.
    fn past(
        &self,
        mut todo: Vec<Stack>,
        token: TokenId,
        has_ended: &mut bool,
        steps: &mut usize,
    ) -> Option<Vec<Stack>> {
        let (catalog, sets) = (&self.analysed.catalog, &self.analysed.sets);
        let (mut matched, mut seen) = (Vec::new(), Set::default());
        let twins = catalog.with_twins(catalog.plain(token));
        while let Some(mut stack) = todo.pop() {
            // Left recursion makes ever longer stacks, and each is copied.
            *steps = steps.checked_sub(1 + stack.len() / 16)?;
            if !seen.insert(stack.clone()) {
                continue;
            }
            match stack.pop() {
                Some(Symbol::Token(wanted)) if catalog.tokens[wanted].accepts.contains(token) => {
                    matched.push(stack)
                }
                Some(Symbol::Rule(rule)) if sets.first[rule].meets(&twins) => {
                    for production in &self.analysed.running.rules[rule].productions {
                        todo.push(stack.iter().copied().chain(production.body().rev()).into_vec());
                    }
                }
                Some(Symbol::Rule(rule)) if sets.nullable[rule] => todo.push(stack),
                Some(_) => {}
                None => *has_ended = true,
            }
        }
        Some(matched)
    }
}
