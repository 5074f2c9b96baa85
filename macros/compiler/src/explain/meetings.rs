//! Which tokens *meet*, that is, can both come at one point of the input. The lexer of a contextual grammar
//! only has to tell those apart.
//!
//! What can come after a token is what the rest of its production starts with, and if the rest can be empty,
//! what follows the rule. Two tokens that both follow the rule meet at some use of the rule, so it is enough
//! to pair each token of the rest with the others, and with each token of FOLLOW.

use super::Explainer;
use super::example::Use;
use crate::analysed::Analysed;
use crate::grammar::{RuleId, Symbol};
use crate::syntax::ast::Source;
use crate::token_set::{TokenId, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::map::Set;

pub(crate) struct Meetings<'a> {
    explainer: Explainer<'a>,
    points: Vec<Point>,
    no_skip: TokenSet,
}

/// A point in a production. Each token of `first` meets each token of `first` and of `after`.
struct Point {
    first: TokenSet,
    after: TokenSet,
    rule: RuleId,
    /// What the rule has matched by then.
    before: Vec<Symbol>,
    /// Whether this is a point in a choice's lookahead. Its tokens were found without regard to where the
    /// rule is used, so two of them need not meet.
    is_fork: bool,
}

impl<'a> Meetings<'a> {
    pub(crate) fn new(source: &'a Source, analysed: &'a Analysed) -> Self {
        let Analysed { catalog, running, sets, choices, .. } = analysed;
        let mut points = Vec::new();
        let mut seen = Set::default();
        let mut add = |rule: RuleId, before: &[Symbol], first: TokenSet, after: TokenSet| {
            let (first, after) = (catalog.without_twins(&first), catalog.without_twins(&after));
            if !first.is_empty() && seen.insert((first.clone(), after.clone())) {
                let before = before.to_vec();
                points.push(Point { first, after, rule, before, is_fork: false });
            }
        };
        for &rule in &running.entries {
            add(rule, &[], sets.first[rule].clone(), TokenSet::default());
        }
        for (id, rule) in running.rules.entries().filter(|&(id, _)| sets.reachable[id]) {
            for production in rule.productions.iter().filter(|production| !production.is_refused) {
                for index in 1..production.symbols.len() {
                    let (before, rest) = production.symbols.split_at(index);
                    add(id, before, sets.first_of(catalog, rest), sets.ends_before(id, rest));
                }
            }
        }
        for fork in choices.forks.iter().filter(|fork| sets.reachable[fork.rule]) {
            let before: Vec<Symbol> = fork.before.iter().copied().map(Symbol::Token).into_vec();
            let (first, after) = (catalog.without_twins(&fork.tokens), TokenSet::default());
            points.push(Point { first, after, rule: fork.rule, before, is_fork: true });
        }
        Self { explainer: Explainer::new(source, analysed), points, no_skip: catalog.no_skip() }
    }

    /// The shortest tokens before `point`, on a route where `follower` can come after the point's rule.
    fn example(&self, point: &Point, follower: Option<TokenId>) -> String {
        let explainer = &self.explainer;
        let followed =
            follower.and_then(|token| explainer.followed(point.rule, &TokenSet::of(token)));
        let route = followed.map_or_else(|| explainer.routes.to(point.rule), |found| found.route);
        self.example_by(point, &route)
    }

    fn example_by(&self, point: &Point, route: &[Use]) -> String {
        let before = [&self.explainer.before_route(route)[..], &point.before].concat();
        self.explainer.shortest_text(&before)
    }

    /// The tokens of an input after which both `token` and `other` can come. None stands for skipped text.
    pub(crate) fn meeting(&self, token: TokenId, other: Option<TokenId>) -> Option<String> {
        self.points.iter().find_map(|point| {
            let has = |token: TokenId| point.first.contains(token);
            let follower = match other {
                None if has(token) && !point.first.intersects(&self.no_skip) => None,
                Some(other) if has(token) && has(other) && point.is_fork => {
                    let route =
                        self.explainer.context_of(point.rule, &point.before, [token, other])?;
                    return Some(self.example_by(point, &route));
                }
                Some(other) if has(token) && has(other) => None,
                Some(other) if has(token) && point.after.contains(other) => Some(other),
                Some(other) if has(other) && point.after.contains(token) => Some(token),
                _ => return None,
            };
            Some(self.example(point, follower))
        })
    }

    /// Whether `other` can come wherever `token` can. None stands for skipped text.
    pub(crate) fn always_beside(&self, token: Option<TokenId>, other: Option<TokenId>) -> bool {
        let can_come = |point: &Point, token: Option<TokenId>| match token {
            Some(token) => point.first.contains(token),
            None => !point.first.intersects(&self.no_skip),
        };
        let mut own = self.points.iter().filter(|point| can_come(point, token)).peekable();
        own.peek().is_some() && own.all(|point| can_come(point, other))
    }
}
