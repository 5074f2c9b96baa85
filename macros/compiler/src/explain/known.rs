//! Recognising well-known conflicts, which have a name and a usual cure.

use super::Explainer;
use super::example::Example;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::catalog::SiteId;
use crate::grammar::{Grammar, Production, Rule, RuleId, RuleKind, Symbol};
use crate::token_set::TokenId;
use crate::util::collect::IntoVec;
use crate::util::graph::{self, Graph};
use crate::util::map::Set;
use crate::util::sort::SortedSet;

/// A string is the name of the token that the conflict is about.
pub(super) enum KnownConflict {
    /// The dangling else.
    DanglingElse(String),
    /// The dangling else, settled as in an LR grammar: by one rule for statements that have their `else`, and
    /// one for the rest.
    OpenClosed(String),
    TrailingSeparator(String),
    Duplicate,
    BothEmpty,
    OptionalEmpty,
    /// An operator that also ends an inner operand, as in `a BETWEEN b AND c`.
    Delimiter(String),
}

impl KnownConflict {
    pub(super) fn note(&self) -> String {
        match self {
            Self::DanglingElse(token) => format!(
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
            Self::DanglingElse(_) => {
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
    pub(super) fn known(
        &self,
        conflict: &Conflict,
        example: &Example,
        is_ambiguous: bool,
    ) -> Option<KnownConflict> {
        let rule = &self.analysed.running.rules[conflict.rule];
        match conflict.kind {
            _ if self.is_duplicate(conflict) => Some(KnownConflict::Duplicate),
            ConflictKind::BothEmpty if rule.kind == RuleKind::Form => {
                Some(KnownConflict::OptionalEmpty)
            }
            ConflictKind::BothEmpty if rule.kind != RuleKind::Tail => {
                Some(KnownConflict::BothEmpty)
            }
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
        let text = |site: SiteId| {
            let site = &self.analysed.catalog.sites[site];
            match &site.part {
                Some((text, _)) => text.to_string(),
                None => {
                    self.source.rules[site.declaration].alternatives[site.alternative].to_string()
                }
            }
        };
        let sites: SortedSet<SiteId> = self.rival_sites(conflict).collect();
        let mut texts = Set::default();
        !sites.iter().all(|&site| texts.insert(text(site)))
    }

    /// Finds `if c then S` beside `if c then T else U`, where `S` can end with the first of the two. It reads
    /// the rules as written, so the two may be in different rules.
    fn dangling_shape(&self, conflict: &Conflict) -> Option<KnownConflict> {
        let (written, running) = (&self.analysed.written, &self.analysed.running);
        let rule = &running.rules[conflict.rule];
        if rule.kind == RuleKind::Tail {
            return None;
        }
        let start = if conflict.rule.0 < written.rules.len() { conflict.rule } else { rule.owner };
        let reached = graph::reachable(&edge_rules(written, |body| body.first()), [start]);
        // The productions that start with one of the conflict's tokens.
        let mut bodies: Vec<(RuleId, Vec<Symbol>)> = Vec::new();
        for (id, rule) in written.rules.entries().filter(|&(id, _)| reached[id]) {
            for production in &rule.productions {
                if let Some(Symbol::Token(token)) = production.body().next()
                    && conflict.tokens.contains(token)
                {
                    bodies.push((id, production.body().into_vec()));
                }
            }
        }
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
                    KnownConflict::DanglingElse(token)
                } else {
                    KnownConflict::OpenClosed(token)
                })
            })
        })
    }

    /// The known kinds of FIRST/FOLLOW conflict.
    fn followed_case(
        &self,
        conflict: &Conflict,
        example: &Example,
        is_ambiguous: bool,
    ) -> Option<KnownConflict> {
        let (running, sets) = (&self.analysed.running, &self.analysed.sets);
        let token = self.token_name(example.token);
        let followed_use = example.followed_use?;
        let next = self.next_symbol(example.route[followed_use])?;
        if matches!(next, Symbol::Token(_))
            && self.rivals(conflict).any(|production| production.level.is_some())
        {
            return Some(KnownConflict::Delimiter(token.to_string()));
        }
        // A loop ends one of its productions with a rule that leads back to it.
        let ends = &self.ends;
        let stays_inside = |rule| running.rules[rule].is_helper() || rule == conflict.rule;
        let is_loop = ends[conflict.rule].iter().any(|&end| {
            graph::path(ends, end, |rule| rule == conflict.rule)
                .is_some_and(|path| path.into_iter().all(stays_inside))
        });
        if is_loop {
            let is_lone = self.is_lone_token(next, example.token);
            let has_element = self
                .rivals(conflict)
                .any(|production| self.shortest.length(&production.symbols) > 1);
            return (is_lone && has_element && !is_ambiguous)
                .then(|| KnownConflict::TrailingSeparator(token.to_string()));
        }
        let is_same_part = next.rule().is_some_and(|next| {
            graph::path(&sets.left_corners, next, |rule| rule == conflict.rule).is_some()
        });
        // The token must belong to a construct around this one, not to a similar construct beside it.
        let outer = running.rules[example.route[followed_use].rule].owner;
        let nests = example.route.get(followed_use + 1).is_some_and(|inner| {
            graph::path(ends, inner.rule, |rule| running.rules[rule].owner == outer).is_some()
        });
        (is_ambiguous && is_same_part && nests)
            .then(|| KnownConflict::DanglingElse(token.to_string()))
    }

    /// Whether `symbol` is `token`, `token?` or `[token]`.
    fn is_lone_token(&self, symbol: Symbol, token: TokenId) -> bool {
        let written = |symbol: Symbol| self.analysed.written.rules.get(symbol.rule()?.0);
        let token = Symbol::Token(token);
        let Some(inner) = written(symbol).and_then(optional_symbol) else { return symbol == token };
        inner == token
            || written(inner).is_some_and(|group| {
                group.kind == RuleKind::Group
                    && matches!(&group.productions[..], [only] if only.body().eq([token]))
            })
    }
}

/// The `x` of a rule that is the form `x?`.
pub(super) fn optional_symbol(rule: &Rule) -> Option<Symbol> {
    let lengths = rule.productions.iter().map(|production| production.body().count());
    let is_option = rule.kind == RuleKind::Form && rule.inherits == 0 && lengths.eq([1, 0]);
    if is_option { rule.productions[0].body().next() } else { None }
}

/// For each rule, the rules that its productions start or end with, as `edge` selects.
pub(super) fn edge_rules(
    grammar: &Grammar,
    edge: fn(&[Symbol]) -> Option<&Symbol>,
) -> Graph<RuleId> {
    let at_edge = |production: &Production| edge(&production.body().into_vec())?.rule();
    let rules = grammar.rules.iter();
    rules.map(|rule| rule.productions.iter().filter_map(at_edge).into_vec()).collect()
}
