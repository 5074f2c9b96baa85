//! Finding a context in which two tokens of a lookahead fork can both come. It starts from the choice's rule
//! alone, and adds the uses around it, breadth first, only while a parse runs off the context's end.

use std::collections::VecDeque;

use super::Explainer;
use super::example::Use;
use crate::grammar::{RuleId, Symbol};
use crate::token_set::TokenId;
use crate::util::collect::IntoVec;
use crate::util::map::Set;

const MAX_STEPS: usize = 20_000;

/// What is left to derive, with the next symbol last.
type Stack = Vec<Symbol>;

enum Verdict {
    Both,
    /// At most one of the tokens can come, whatever is around the context.
    Never,
    /// A parse has run off the end of the context, so the answer depends on the uses around it.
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
        // Each context is the uses around the rule, outermost first.
        let mut todo = VecDeque::from([Vec::new()]);
        let mut seen = Set::default();
        let mut steps = MAX_STEPS;
        while let Some(uses) = todo.pop_front() {
            let outermost = uses.first().map_or(rule, |usage: &Use| usage.rule);
            let rests = uses.iter().flat_map(|&usage| self.after(usage).iter().rev().copied());
            let stack: Stack =
                rests.filter(|symbol| !symbol.is_reduce()).chain([Symbol::Rule(rule)]).into_vec();
            if !seen.insert((outermost, stack.clone())) {
                continue;
            }
            match self.verdict(stack, before, tokens, &mut steps) {
                Some(Verdict::Never) => {}
                Some(Verdict::Depends) => {
                    for &(usage, _) in &self.routes.uses[outermost] {
                        if self.analysed.sets.reachable[usage.rule] {
                            todo.push_back([&[usage], &uses[..]].concat());
                        }
                    }
                }
                Some(Verdict::Both) | None => {
                    return Some([self.routes.to(outermost), uses].concat());
                }
            }
        }
        None
    }

    /// None if the steps run out.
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
                stacks = self.advance(stacks, token, &mut has_ended, steps)?;
            }
        }
        let [one, other] =
            tokens.map(|token| self.advance(stacks.clone(), token, &mut has_ended, steps));
        Some(match (one?.is_empty() || other?.is_empty(), has_ended) {
            (false, _) => Verdict::Both,
            (true, false) => Verdict::Never,
            (true, true) => Verdict::Depends,
        })
    }

    /// The stacks after matching `token`. Sets `has_ended` if a stack runs empty first.
    fn advance(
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
                Some(Symbol::Rule(rule)) if sets.first[rule].intersects(&twins) => {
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
