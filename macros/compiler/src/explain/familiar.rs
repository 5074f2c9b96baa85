//! Conflicts that have a name and a usual cure.

use super::Explainer;
use super::example::Example;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::grammar::{Grammar, Production, Rule, RuleId, RuleKind, Symbol};
use crate::util::graph::{self, Graph};
use crate::util::lean::Lean;
use crate::util::sort::Sort;

/// Each holds the token that it is about.
pub(super) enum Familiar {
    Dangling(String),
    /// The same, settled as in an LR grammar: by one rule for what has its else, and one for the rest.
    OpenClosed(String),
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
            Self::OpenClosed(token) => format!(
                "this is the dangling else, spelt with an open and a closed rule: which of them \
                 applies shows only where {token} comes or fails to come"
            ),
            Self::TrailingSeparator(token) => format!(
                "this is a trailing separator: {token} may come before another element or after \
                 the last"
            ),
            Self::Delimiter(token) => {
                format!("{token} is an operator, so it cannot also mark the end of an operand")
            }
            Self::Duplicate => "this is a duplicated alternative".to_string(),
            Self::BothEmpty | Self::OptionalEmpty => {
                "no token can tell two ways to match nothing apart".to_string()
            }
        }
    }

    pub(super) fn help(&self) -> String {
        match self {
            Self::Dangling(_) => {
                "close the construct with a token of its own, such as \"end\"".to_string()
            }
            Self::OpenClosed(token) => format!(
                "merge the open and the closed rule into one that ends in `#[greedy] ({token} …)?`, \
                 which needs no search"
            ),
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
        let rule = &self.analysed.running.rules[conflict.rule];
        match conflict.kind {
            _ if self.is_duplicate(conflict) => Some(Familiar::Duplicate),
            ConflictKind::BothEmpty if rule.kind == RuleKind::Form => Some(Familiar::OptionalEmpty),
            ConflictKind::BothEmpty if rule.kind != RuleKind::Tail => Some(Familiar::BothEmpty),
            ConflictKind::BothEmpty => None,
            ConflictKind::FirstFirst => self.dangling_shape(conflict),
            ConflictKind::FirstFollow(_) => self.followed_case(conflict, example, is_ambiguous),
        }
    }

    /// Whether two of the rivals are written alike, in one rule or group.
    pub(super) fn is_duplicate(&self, conflict: &Conflict) -> bool {
        if self.analysed.running.rules[conflict.rule].kind == RuleKind::Form {
            return false;
        }
        let rows = self.rivals(conflict).flat_map(|it| &it.sites).map(|&site| {
            let site = (site, &self.analysed.catalog.sites[site]);
            let whole = || {
                self.source.rules[site.1.declaration].alternatives[site.1.alternative].to_string()
            };
            (site.1.part.as_ref().map_or_else(whole, |part| part.0.to_string()), site.0)
        });
        let mut rows: Vec<_> = rows.into_vec();
        rows.order();
        rows.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
    }

    /// `if c then S` beside `if c then T else U`, where `S` can end with the first of them. The
    /// rules are read as written, so the two may stand in different ones.
    fn dangling_shape(&self, conflict: &Conflict) -> Option<Familiar> {
        let (written, running) = (&self.analysed.written, &self.analysed.running);
        let rule = &running.rules[conflict.rule];
        if rule.kind == RuleKind::Tail {
            return None;
        }
        let start = if conflict.rule.0 < written.rules.len() { conflict.rule } else { rule.owner };
        let reached = graph::reachable(&edge_rules(written, |body| body.first()), [start]);
        let is_contested = |body: &[Symbol]| matches!(body.first(), Some(&Symbol::Token(token)) if conflict.tokens.contains(token));
        let bodies: Vec<(RuleId, Vec<Symbol>)> = written
            .rules
            .entries()
            .filter(|&(id, _)| reached[id])
            .flat_map(|(id, rule)| {
                rule.productions.iter().map(move |it| (id, it.body().into_vec()))
            })
            .filter(|(_, body): &(RuleId, Vec<Symbol>)| is_contested(body))
            .into_vec();
        let ends = edge_rules(written, |body| body.last());
        let text = |symbol: &Symbol| self.symbol(*symbol);
        bodies.iter().find_map(|(owner, short)| {
            let (&Symbol::Rule(inner), head) = short.split_last()? else { return None };
            bodies.iter().find_map(|(_, long)| {
                let (long_head, rest) = long.split_at_checked(head.len())?;
                let &[Symbol::Rule(middle), token @ Symbol::Token(_), .., Symbol::Rule(_)] = rest
                else {
                    return None;
                };
                if !long_head.iter().map(text).eq(head.iter().map(text)) {
                    return None;
                }
                graph::path(&ends, inner, |rule| rule == *owner)?;
                let token = self.symbol(token).to_string();
                Some(if middle == inner {
                    Familiar::Dangling(token)
                } else {
                    Familiar::OpenClosed(token)
                })
            })
        })
    }

    fn followed_case(
        &self,
        conflict: &Conflict,
        example: &Example,
        is_ambiguous: bool,
    ) -> Option<Familiar> {
        let (running, sets) = (&self.analysed.running, &self.analysed.sets);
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
        // The token must be that of a construct around this one, not of a like one beside it.
        let outer = running.rules[example.route[culprit].rule].owner;
        let nests = example.route.get(culprit + 1).is_some_and(|inner| {
            graph::path(ends, inner.rule, |rule| running.rules[rule].owner == outer).is_some()
        });
        (is_ambiguous && is_same_part && nests).then(|| Familiar::Dangling(token.to_string()))
    }
}

/// For each rule, the rules that stand at one edge of its productions.
pub(super) fn edge_rules(
    grammar: &Grammar,
    edge: fn(&[Symbol]) -> Option<&Symbol>,
) -> Graph<RuleId> {
    let at_edge = |production: &Production| edge(&production.body().into_vec())?.rule();
    grammar
        .rules
        .iter()
        .map(|rule: &Rule| rule.productions.iter().filter_map(at_edge).into_vec())
        .collect()
}
