//! Which tokens can come at one place, for the lexer of a contextual grammar.
//!
//! What can come after a token is what the rest of its production starts with, and if that can be
//! empty, what follows the rule. Two tokens that both follow the rule meet at some use of it, so it
//! is enough to pair each token of the rest with the others, and with each token of FOLLOW.

use super::Explainer;
use super::example::Use;
use crate::analysed::Analysed;
use crate::grammar::{RuleId, Symbol};
use crate::syntax::ast::Source;
use crate::token_set::{TokenId, TokenSet};
use crate::util::lean::Lean;
use crate::util::map::Set;

pub(crate) struct Meetings<'a> {
    explainer: Explainer<'a>,
    places: Vec<Meeting>,
    no_skip: TokenSet,
}

/// Each token of `first` can come with each of `first` and `after`.
struct Meeting {
    first: TokenSet,
    after: TokenSet,
    rule: RuleId,
    /// What the rule has matched by then.
    before: Vec<Symbol>,
    /// Whether a choice looks ahead here. Its tokens were found without regard to where the rule is used, so
    /// two of them need not meet.
    is_fork: bool,
}

impl<'a> Meetings<'a> {
    pub(crate) fn new(source: &'a Source, analysed: &'a Analysed) -> Self {
        let Analysed { catalog, running, sets, choices, .. } = analysed;
        let mut places = Vec::new();
        let mut seen = Set::default();
        let mut add = |rule: RuleId, before: &[Symbol], first: TokenSet, after: TokenSet| {
            let (first, after) = (catalog.without_twins(&first), catalog.without_twins(&after));
            if !first.is_empty() && seen.insert((first.clone(), after.clone())) {
                places.push(Meeting {
                    first,
                    after,
                    rule,
                    before: before.to_vec(),
                    is_fork: false,
                });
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
            places.push(Meeting { first, after, rule: fork.rule, before, is_fork: true });
        }
        Self { explainer: Explainer::new(source, analysed), places, no_skip: catalog.no_skip() }
    }

    fn example(&self, place: &Meeting, follower: Option<TokenId>) -> String {
        let explainer = &self.explainer;
        let followed =
            follower.and_then(|token| explainer.followed(place.rule, &TokenSet::of(token)));
        let route = followed.map_or_else(|| explainer.routes.to(place.rule), |found| found.route);
        self.example_by(place, &route)
    }

    fn example_by(&self, place: &Meeting, route: &[Use]) -> String {
        let explainer = &self.explainer;
        let leading = |&site: &Use| &explainer.symbols(site)[..site.position];
        let before: Vec<Symbol> =
            route.iter().flat_map(leading).chain(&place.before).copied().into_vec();
        format!("{} •", explainer.shortest_text(&before)).trim_start().to_string()
    }
}

impl Meetings<'_> {
    /// An input after which both can come. None stands for skipped text.
    pub(crate) fn meeting(&self, a: Option<TokenId>, b: Option<TokenId>) -> Option<String> {
        let (token, other) = match (a, b) {
            (None, None) => return Some(String::new()),
            (Some(token), other) | (other, Some(token)) => (token, other),
        };
        self.places.iter().find_map(|place| {
            let has = |token: TokenId| place.first.contains(token);
            let follower = match other {
                None if has(token) && !place.first.meets(&self.no_skip) => None,
                Some(other) if has(token) && has(other) && place.is_fork => {
                    let route =
                        self.explainer.context_of(place.rule, &place.before, [token, other])?;
                    return Some(self.example_by(place, &route));
                }
                Some(other) if has(token) && has(other) => None,
                Some(other) if has(token) && place.after.contains(other) => Some(other),
                Some(other) if has(other) && place.after.contains(token) => Some(token),
                _ => return None,
            };
            Some(self.example(place, follower))
        })
    }

    /// Whether `other` can come wherever `token` can.
    pub(crate) fn always_beside(&self, token: Option<TokenId>, other: Option<TokenId>) -> bool {
        let can_come = |place: &Meeting, token: Option<TokenId>| match token {
            Some(token) => place.first.contains(token),
            None => !place.first.meets(&self.no_skip),
        };
        let mut own = self.places.iter().filter(|place| can_come(place, token)).peekable();
        own.peek().is_some() && own.all(|place| can_come(place, other))
    }
}
