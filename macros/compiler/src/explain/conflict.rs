//! Saying what collides in a choice that one token cannot make.

use super::Explainer;
use super::example::Example;
use super::rows::{self, Row};
use crate::analysed::Analysed;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::analysis::sets::Sets;
use crate::catalog::SiteId;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Production, RuleId, RuleKind, Symbol};
use crate::token_set::{TokenId, TokenSet};
use crate::util::lean::{Lean, PushAll};
use crate::util::sort::SortedSet;
use crate::util::{graph, words};

/// The kind and the rule, the reason, and the productions of which the first few are the rivals.
struct Cause {
    kind: &'static str,
    reason: String,
    rows: Vec<Row>,
    rivals: usize,
}

/// How a production comes to one of a conflict's tokens.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// By the symbols that the user wrote in it.
    Itself,
    /// By what a transform has put after them.
    Afterwards,
    Never,
}

impl<'a> Explainer<'a> {
    /// The same for all copies of one written conflict.
    pub(super) fn identity(
        &self,
        conflict: &Conflict,
    ) -> (bool, SortedSet<(usize, usize, String)>) {
        let sites = self.rivals(conflict).flat_map(|production| &production.sites).map(|&site| {
            let site = &self.analysed.catalog.sites[site];
            let part = site.part.as_ref().map(|(text, place)| {
                format!(
                    "{:?}",
                    (
                        place.first.start(),
                        place.last.end(),
                        place.line_in("", "").is_empty().then_some(text)
                    )
                )
            });
            (site.declaration, site.alternative, part.unwrap_or_default())
        });
        (conflict.kind == ConflictKind::FirstFirst, sites.collect())
    }

    /// The productions that collide, and an input that reaches them.
    pub(super) fn describe(&self, conflict: &Conflict, example: &Example) -> Diagnostic {
        let cause = match conflict.kind {
            ConflictKind::FirstFirst => self.first_first(conflict),
            ConflictKind::BothEmpty => self.both_empty(conflict),
            ConflictKind::FirstFollow(empty) => self.first_follow(conflict, empty, example),
        };
        let heading = format!("{} in `{}`", cause.kind, self.owner(conflict.rule));
        let fallback = self.declaration(conflict.rule).name.place;
        rows::error(&heading, &cause.reason, &cause.rows, cause.rivals, fallback)
            .line(format!("example: {}", self.example_text(example)))
    }

    /// What a token does for the productions of a rule. Those of a tail or a loop come after
    /// something that the user wrote in the same alternative.
    fn verb(&self, rule: RuleId) -> &'static str {
        if self.continues(rule) { "go on" } else { "start" }
    }

    fn continues(&self, rule: RuleId) -> bool {
        self.is_tail(rule) || self.analysed.running.rules[rule].inherits > 0
    }

    fn is_tail(&self, rule: RuleId) -> bool {
        matches!(self.analysed.running.rules[rule].kind, RuleKind::Tail | RuleKind::Operators)
    }

    pub(super) fn rivals(
        &self,
        conflict: &Conflict,
    ) -> impl Iterator<Item = &'a Production> + Clone {
        let productions = &self.analysed.running.rules[conflict.rule].productions;
        conflict.productions.iter().map(move |&index| &productions[index])
    }

    pub(super) fn tokens(&self, tokens: &TokenSet) -> String {
        words::list(&self.analysed.catalog.names(tokens), "or")
    }

    fn add_rows(&self, rows: &mut Vec<Row>, production: &Production, remark: &str) {
        for &site in &production.sites {
            rows::add(rows, self.row(site, remark));
        }
    }

    /// A written rule's alternative, as it was before any transform.
    fn as_written(&self, site: SiteId) -> Option<&'a [Symbol]> {
        let rules = self.analysed.written.rules.iter().filter(|rule| !rule.is_helper());
        let mut productions = rules.flat_map(|rule| &rule.productions);
        Some(&productions.find(|production| production.sites == [site])?.symbols)
    }

    fn written_sets(&self) -> &Sets {
        self.written_sets.get_or_init(|| Sets::new(&self.analysed.catalog, &self.analysed.written))
    }

    /// A transform may have joined alternatives, or put another's symbols after an empty one.
    fn add_reaching(
        &self,
        rows: &mut Vec<Row>,
        production: &Production,
        conflict: &Conflict,
    ) -> Reach {
        let Analysed { catalog, sets, written, running, .. } = self.analysed;
        let (mut reach, remark) = self.reaches(production, conflict);
        let is_moved = || {
            let own = written.rules.get(conflict.rule.0);
            own.is_none_or(|own| !own.productions.contains(production))
        };
        if reach != Reach::Itself
            || self.continues(conflict.rule)
            || running.rules[conflict.rule].is_helper()
            || !is_moved()
        {
            self.add_rows(rows, production, &remark);
            return reach;
        }
        let tokens = sets.first_of(catalog, &production.symbols).and(&conflict.tokens).shown();
        for &site in &production.sites {
            let own = self.as_written(site).map(|own| self.written_sets().first_of(catalog, own));
            let name = |token: &TokenId| &catalog.tokens[*token].name;
            let starts = |token: &&TokenId| own.as_ref().is_none_or(|own| own.contains(**token));
            let remark = match tokens.iter().find(starts) {
                Some(token) if *token == tokens[0] => remark.clone(),
                Some(token) => format!("can start with {}", name(token)),
                None => {
                    reach = Reach::Afterwards;
                    format!("lets {} come next", name(&tokens[0]))
                }
            };
            rows::add(rows, self.row(site, remark));
        }
        reach
    }

    fn first_first(&self, conflict: &Conflict) -> Cause {
        let mut bodies: Vec<_> = self.rivals(conflict).map(Production::body).into_vec();
        let mut prefix = Vec::new();
        loop {
            let written = |symbol: &Symbol| symbol.rule().is_none_or(|rule| !self.is_tail(rule));
            let texts: Vec<Option<&str>> = bodies
                .iter_mut()
                .map(|body| Some(self.symbol(body.next().filter(written)?)))
                .into_vec();
            let Some(text) = texts[0].filter(|_| texts.iter().all(|text| *text == texts[0])) else {
                break;
            };
            prefix.push(text);
        }
        let count = count(conflict.productions.len());
        let verb = self.verb(conflict.rule);
        let mut rows = Vec::new();
        let (kind, reason) = if prefix.is_empty() {
            let reaches = self
                .rivals(conflict)
                .map(|one| self.add_reaching(&mut rows, one, conflict))
                .into_vec();
            let tokens = self.tokens(&conflict.tokens);
            let claim = if reaches.contains(&Reach::Afterwards) {
                format!("let {tokens} come next")
            } else {
                format!("can {verb} with {tokens}")
            };
            let reason =
                format!("{count} alternatives {claim}, so one token cannot choose between them");
            ("FIRST/FIRST conflict", reason)
        } else {
            for production in self.rivals(conflict) {
                self.add_rows(&mut rows, production, "");
            }
            (
                "common prefix",
                format!(
                    "{count} alternatives {verb} with {}, so one token cannot choose between them",
                    prefix.join(" ")
                ),
            )
        };
        Cause { kind, reason, rivals: rows.len(), rows }
    }

    fn both_empty(&self, conflict: &Conflict) -> Cause {
        let mut rows = Vec::new();
        let rule = &self.analysed.running.rules[conflict.rule];
        let remark = match rule.kind {
            RuleKind::Tail => "can match the same tokens as another",
            _ => "can be empty",
        };
        // Factoring may have joined an alternative that can be empty to one that cannot.
        let is_solid = |site: SiteId| {
            !rule.is_helper()
                && self.as_written(site).is_some_and(|own| !self.written_sets().all_nullable(own))
        };
        for &site in self.rivals(conflict).flat_map(|production| &production.sites) {
            if !is_solid(site) {
                rows::add(&mut rows, self.row(site, remark));
            }
        }
        let reason = match rule.kind {
            RuleKind::Form => "something optional can itself be empty, so there are two ways to \
                               match nothing"
                .to_string(),
            RuleKind::Tail => format!(
                "{} alternatives can end after the same tokens, so nothing can choose between them",
                count(conflict.productions.len())
            ),
            _ => format!(
                "{} alternatives can be empty, so nothing can choose between them",
                count(conflict.productions.len())
            ),
        };
        Cause { kind: "FIRST/FIRST conflict", reason, rivals: rows.len(), rows }
    }

    fn first_follow(&self, conflict: &Conflict, empty: usize, example: &Example) -> Cause {
        let rule = &self.analysed.running.rules[conflict.rule];
        let tokens = self.tokens(&conflict.tokens);
        let (ending, verb, question) = match rule.kind {
            RuleKind::Written(_) | RuleKind::Group => ("can be empty", "start", "is empty"),
            RuleKind::Form if rule.inherits == 0 => ("can be left out", "start", "is there"),
            _ => ("can end", "continue", "goes on"),
        };
        let is_list = rule.kind == RuleKind::Form && rule.inherits > 0;
        let subject = if is_list { "a list".to_string() } else { format!("`{}`", rule.text) };
        let mut rows = Vec::new();
        for (production, &index) in self.rivals(conflict).zip(&conflict.productions) {
            if index == empty {
                self.add_rows(&mut rows, production, ending);
            } else {
                self.add_reaching(&mut rows, production, conflict);
            }
        }
        let rivals = rows.len();
        if let Some(row) = self.culprit_row(example) {
            rows::add(&mut rows, row);
        }
        Cause {
            kind: "FIRST/FOLLOW conflict",
            reason: format!(
                "{subject} {ending}, but {tokens} can {verb} it and can also come right after it, \
                 so one token cannot tell whether it {question}"
            ),
            rows,
            rivals,
        }
    }

    /// The alternative that lets the example's token come after the choice.
    pub(super) fn culprit_row(&self, example: &Example) -> Option<Row> {
        let Analysed { running, written, .. } = self.analysed;
        let route = &example.route[example.culprit?..];
        let token = self.symbol(Symbol::Token(example.token));
        let production = &running.rules[route[0].rule].productions[route[0].production];
        let site = *production.sites.first()?;
        // A transform may have moved in symbols that the user's alternative does not have.
        if route[0].rule.0 >= written.rules.len()
            || !written.rules[route[0].rule].productions.contains(production)
        {
            return Some(self.alternative_row(site, format!("lets {token} come next")));
        }
        let inner = route[1..].iter().filter_map(|&site| self.symbols(site)[site.position].rule());
        let named = inner.filter(|&rule| matches!(running.rules[rule].kind, RuleKind::Written(_)));
        let mut chain = vec![self.symbol(production.symbols[route[0].position])];
        chain.extend(named.map(|rule| self.owner(rule)));
        chain.dedup();
        let mut remark = format!("puts {token} after `{}`", chain[0]);
        if chain.len() > 1 {
            let chain = shortened(chain[1..].iter().map(|name| format!("`{name}`")).into_vec());
            remark += &format!(", which can end with {chain}");
        }
        Some(self.alternative_row(site, remark))
    }

    /// How a production comes to start with one of the conflict's tokens.
    fn reaches(&self, production: &Production, conflict: &Conflict) -> (Reach, String) {
        let (tokens, verb) = (&conflict.tokens, self.verb(conflict.rule));
        let (catalog, sets, rules) =
            (&self.analysed.catalog, &self.analysed.sets, &self.analysed.running.rules);
        let Some(&token) = sets.first_of(catalog, &production.symbols).and(tokens).shown().first()
        else {
            return (Reach::Never, String::new());
        };
        let name = &catalog.tokens[token].name;
        let is_written = |symbol: &&Symbol| symbol.rule().is_none_or(|rule| !self.is_tail(rule));
        let written =
            &production.symbols[..production.symbols.iter().take_while(is_written).count()];
        if !self.continues(conflict.rule) && !sets.first_of(catalog, written).contains(token) {
            return (Reach::Afterwards, format!("lets {name} come next"));
        }
        let direct = |symbols: &[Symbol]| {
            sets.leading(symbols).iter().find_map(|&symbol| match symbol {
                Symbol::Token(written) if catalog.tokens[written].accepts.contains(token) => {
                    Some(written)
                }
                _ => None,
            })
        };
        let last = |rule: RuleId| {
            rules[rule].productions.iter().find_map(|production| direct(&production.symbols))
        };
        let leader =
            sets.leading_rules(&production.symbols).find(|&rule| sets.first[rule].contains(token));
        let path = leader
            .and_then(|leader| graph::path(&sets.leaders, leader, |rule| last(rule).is_some()))
            .unwrap_or_default();
        let written = path.last().map_or(direct(&production.symbols), |&rule| last(rule));
        let is_named = |rule: &RuleId| !rules[*rule].is_helper();
        let mut chain: Vec<String> =
            path.into_iter().filter(is_named).map(|rule| self.owner(rule).to_string()).into_vec();
        chain.push_all(
            written
                .filter(|&written| written != token)
                .map(|soft| format!("{} (as a soft keyword)", catalog.tokens[soft].name)),
        );
        let way = if chain.is_empty() {
            String::new()
        } else {
            format!(", by {} → {name}", shortened(chain))
        };
        (Reach::Itself, format!("can {verb} with {name}{way}"))
    }
}

/// A chain of names, without its middle if it is long.
pub(super) fn shortened(mut chain: Vec<String>) -> String {
    if chain.len() > 12 {
        chain.splice(6..chain.len() - 5, ["…".to_string()]);
    }
    chain.join(" → ")
}

fn count(number: usize) -> String {
    ["two", "three", "four"]
        .get(number.wrapping_sub(2))
        .map_or(number.to_string(), |word| word.to_string())
}
