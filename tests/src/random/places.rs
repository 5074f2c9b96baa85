//! Random rules in which what can come next differs from place to place, and often depends on who
//! called the rule. They are built so that few have conflicts.

use super::Random;
use super::grammar::Item::{Group, List, Optional, Rule, Token};
use super::grammar::{Alternative, Grammar, Item, Options, TOKENS};
use super::operators::Fixity;
use super::tokens::TokenSet;

pub(super) fn grammar(random: &mut Random, tokens: TokenSet) -> Grammar {
    let count = 2 + random.below(3);
    // Each of these goes on with one rule that could also end. The others start alternatives.
    let mut starts = random.draw(TOKENS.into(), TOKENS.len());
    let mut tails = starts.split_off(3 + random.below(2));
    let (transforms, lookahead) = (random.one_in(2), random.pick(&[1, 2, 3, 4]));
    let mut builder = Builder { random, starts, count, transforms, lookahead };
    let mut rules: Vec<_> = (0..count).rev().map(|rule| builder.rule(rule, tails.pop())).collect();
    rules.reverse();
    Grammar { rules, options: Options::transforms(transforms), lookahead, tokens }
}

struct Builder<'a> {
    random: &'a mut Random,
    starts: Vec<char>,
    count: usize,
    transforms: bool,
    lookahead: usize,
}

impl Builder<'_> {
    fn rule(&mut self, rule: usize, tail: Option<char>) -> Vec<Alternative> {
        let mut bodies = self.bodies(rule);
        let mut operation = None;
        let kinds = if self.transforms { 6 } else { 4 };
        if let Some(tail) = tail.map(Token) {
            let more = Group(vec![vec![tail.clone(), Token(self.random.pick(&TOKENS))]]);
            match self.random.below(kinds) {
                0 => bodies[0].push(Optional(Box::new(tail))),
                1 => bodies[0].push(more.repeated(false)),
                2 => bodies.iter_mut().for_each(|body| body.push(Optional(Box::new(more.clone())))),
                3 => bodies = vec![[vec![tail], bodies.swap_remove(0)].concat(), vec![]],
                4 => bodies.push(vec![Rule(rule), more]),
                _ => operation = Some(Alternative::of([Rule(rule), tail, Rule(rule)])),
            }
        }
        let fixity = Some(self.random.pick(&[Fixity::Left, Fixity::Right, Fixity::NonAssoc]));
        let operation = operation.map(|operation| Alternative { fixity, ..operation });
        let others = bodies
            .into_iter()
            .map(|body| Alternative { has_span: self.random.one_in(2), ..Alternative::of(body) });
        operation.into_iter().chain(others).collect()
    }

    fn bodies(&mut self, rule: usize) -> Vec<Vec<Item>> {
        let wanted = 1 + self.random.below(3);
        let mut bodies = Vec::new();
        for start in self.random.draw(self.starts.clone(), wanted) {
            let mut body = vec![Token(start)];
            // The first alternative makes every rule reachable, and lets it finish.
            if bodies.is_empty() && rule + 1 < self.count {
                body.truncate(usize::from(wanted > 1 || self.random.one_in(2)));
                body.push(Rule(rule + 1));
            }
            for _ in 0..self.random.below(3) {
                self.extend(&mut body, rule, !bodies.is_empty());
            }
            bodies.push(body);
        }
        // Two alternatives that start alike, and then want different tokens.
        if (self.transforms || self.lookahead > 1) && self.random.one_in(2) {
            let shared = self.random.below(self.lookahead.max(2) - 1);
            let mut prefix = bodies[wanted - 1][..1].to_vec();
            prefix.extend((0..shared).map(|_| Token(self.random.pick(&TOKENS))));
            let [one, other] = self.two_starts().map(|token| [&prefix[..], &[token]].concat());
            bodies[wanted - 1].splice(..1, one);
            bodies.push(other);
        }
        bodies
    }

    fn extend(&mut self, body: &mut Vec<Item>, rule: usize, may_recur: bool) {
        let [first, closer] = self.two_starts();
        let any = Token(self.random.pick(&TOKENS));
        match self.random.below(8) {
            0 | 1 if rule + 1 < self.count => {
                body.push(Rule(rule + 1 + self.random.below(self.count - rule - 1)));
                body.extend(self.random.one_in(2).then_some(closer));
            }
            2 if may_recur => body.extend([first, Rule(self.random.below(self.count)), closer]),
            3 => body.extend([Optional(Box::new(first)), closer]),
            4 => body.extend([Group(vec![vec![first, any]]).repeated(false), closer]),
            5 => {
                let (element, separator) = (Box::new(first), Some(self.random.pick(&TOKENS)));
                let (at_least_one, trailing) = (self.random.one_in(2), self.random.one_in(2));
                let is_clear = !matches!(closer, Token(token) if Some(token) == separator);
                let list = List { element, separator, at_least_one, trailing };
                body.extend(is_clear.then_some(list).into_iter().chain([closer]));
            }
            _ if matches!(body.last(), Some(Token(_))) => body.push(any),
            _ => body.push(first),
        }
    }

    fn two_starts(&mut self) -> [Item; 2] {
        let two = self.random.draw(self.starts.clone(), 2);
        [Token(two[0]), Token(two[1])]
    }
}
