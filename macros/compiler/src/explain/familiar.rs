//! Conflicts that have a name and a usual cure.

use super::Explainer;
use super::example::Example;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::grammar::{Production, RuleKind, Symbol};
use crate::util::graph;
use crate::util::sort::Sort;

/// Each holds the token that it is about.
pub(super) enum Familiar {
    Dangling(String),
    TrailingSeparator(String),
    Duplicate,
    BothEmpty,
    OptionalEmpty,
    /// An operator that also ends an inner operand, as in `a BETWEEN b AND c`.
    Delimiter(String),
}

impl Familiar {
    pub(super) fn note(&self) -> String {
        match self {
            Self::Dangling(token) => format!(
                "this is the dangling else: when these nest, {token} could belong to the inner \
                 one or the outer one"
            ),
            Self::TrailingSeparator(token) => format!(
                "this is a trailing separator: {token} may come before another element or after \
                 the last"
            ),
            Self::Delimiter(token) => {
                format!("{token} is an operator, so it cannot also mark the end of an operand")
            }
            Self::Duplicate => {
                "this is a duplicated alternative, so no rewrite or lookahead helps".to_string()
            }
            Self::BothEmpty | Self::OptionalEmpty => {
                "no rewrite or lookahead can choose between two ways to match nothing".to_string()
            }
        }
    }

    pub(super) fn help(&self) -> String {
        match self {
            Self::Dangling(_) => {
                "close the construct with a token of its own, such as \"end\"".to_string()
            }
            Self::TrailingSeparator(token) => format!(
                "use the built-in `trailing(element, {token})`, or `trailing1` for at least one \
                 element"
            ),
            Self::Delimiter(token) => format!(
                "move the tighter operators into a rule of their own, without {token}, and use \
                 that for this operand"
            ),
            Self::Duplicate => "remove one of the two".to_string(),
            Self::BothEmpty => "let only one alternative be empty; for example, write `x+` \
                                instead of `x*` in the others"
                .to_string(),
            Self::OptionalEmpty => "make the inner part match at least one token, or drop the \
                                    `?`; for a list of such parts, use `separated1`"
                .to_string(),
        }
    }
}

impl Explainer<'_> {
    pub(super) fn familiar(
        &self,
        conflict: &Conflict,
        example: &Example,
        is_ambiguous: bool,
    ) -> Option<Familiar> {
        let rule = &self.checked.running.rules[conflict.rule];
        let texts = |production: &Production| {
            production.body().map(|symbol| self.symbol(symbol)).collect::<Vec<_>>()
        };
        let mut bodies: Vec<Vec<&str>> = self.rivals(conflict).map(texts).collect();
        bodies.order();
        match conflict.kind {
            ConflictKind::BothEmpty if rule.kind == RuleKind::Form => Some(Familiar::OptionalEmpty),
            ConflictKind::BothEmpty if rule.kind != RuleKind::Tail => Some(Familiar::BothEmpty),
            ConflictKind::BothEmpty => None,
            ConflictKind::FirstFirst if bodies.windows(2).any(|pair| pair[0] == pair[1]) => {
                Some(Familiar::Duplicate)
            }
            ConflictKind::FirstFirst => {
                // `if c then S` beside `if c then S else S`.
                let nests = |pair: &&[Vec<&str>]| {
                    pair[1].starts_with(&pair[0])
                        && pair[0].len() > 1
                        && pair[0].last() == Some(&self.owner(conflict.rule))
                };
                let pair = bodies.windows(2).find(nests).filter(|_| is_ambiguous)?;
                Some(Familiar::Dangling(pair[1][pair[0].len()].to_string()))
            }
            ConflictKind::FirstFollow(_) => self.followed_case(conflict, example, is_ambiguous),
        }
    }

    fn followed_case(
        &self,
        conflict: &Conflict,
        example: &Example,
        is_ambiguous: bool,
    ) -> Option<Familiar> {
        let (running, sets) = (&self.checked.running, &self.checked.sets);
        let token = self.symbol(Symbol::Token(example.token));
        let culprit = example.culprit?;
        let next = *self.after(example.route[culprit]).iter().find(|symbol| !symbol.is_reduce())?;
        if matches!(next, Symbol::Token(_))
            && self.rivals(conflict).any(|production| production.level.is_some())
        {
            return Some(Familiar::Delimiter(token.to_string()));
        }
        // A loop ends one of its productions with a rule that leads back to it.
        let ends = &self.ends;
        let stays_inside = |rule| running.rules[rule].is_helper() || rule == conflict.rule;
        let is_loop = ends[conflict.rule].iter().any(|&end| {
            graph::path(ends, end, |rule| rule == conflict.rule)
                .is_some_and(|path| path.into_iter().all(stays_inside))
        });
        if is_loop {
            let is_lone = [token.to_string(), format!("{token}?"), format!("[{token}]")]
                .iter()
                .any(|text| text == self.symbol(next));
            let has_element = self
                .rivals(conflict)
                .any(|production| self.shortest.length(&production.symbols) > 1);
            return (is_lone && has_element && !is_ambiguous)
                .then(|| Familiar::TrailingSeparator(token.to_string()));
        }
        let is_same_part = next.rule().is_some_and(|next| {
            graph::path(&sets.leaders, next, |rule| rule == conflict.rule).is_some()
        });
        let nests = example.route.len() > culprit + 1;
        (is_ambiguous && is_same_part && nests).then(|| Familiar::Dangling(token.to_string()))
    }
}
