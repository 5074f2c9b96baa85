//! Saying what collides in a choice that one token cannot make.

use std::rc::Rc;

use proc_macro2::LineColumn;

use super::Explainer;
use super::example::Example;
use super::rows::{self, Row};
use crate::analysed::Analysed;
use crate::analysis::choices::{Conflict, ConflictKind};
use crate::analysis::sets::Sets;
use crate::catalog::{Site, SiteId};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Production, RuleId, RuleKind, Symbol};
use crate::token_set::{TokenId, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::sort::SortedSet;
use crate::util::{graph, words};

/// What all the copies of one site have in common. Transforms and parameters make such copies.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct WrittenSite {
    declaration: usize,
    alternative: usize,
    /// Where the part of the alternative starts and ends.
    range: Option<[LineColumn; 2]>,
    /// The part's text, if the host puts every token at one point.
    text: Option<Rc<str>>,
}

/// Equal for all the copies of one written conflict.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Identity {
    is_first_first: bool,
    pub(super) sites: SortedSet<WrittenSite>,
}

struct Cause {
    kind: &'static str,
    reason: String,
    rows: Vec<Row>,
    /// How many of the first rows are rivals. Any others only add to the explanation.
    rivals: usize,
}

impl<'a> Explainer<'a> {
    pub(super) fn identity(&self, conflict: &Conflict) -> Identity {
        let sites = self.rival_sites(conflict).map(|site| {
            let Site { declaration, alternative, ref part, .. } = self.analysed.catalog.sites[site];
            let range = part.as_ref().map(|(_, place)| [place.first.start(), place.last.end()]);
            let text = part.clone().filter(|(_, place)| place.first.start() == place.first.end());
            WrittenSite { declaration, alternative, range, text: text.map(|(text, _)| text) }
        });
        let is_first_first = conflict.kind == ConflictKind::FirstFirst;
        Identity { is_first_first, sites: sites.collect() }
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

    /// What the productions of `rule` do with a token, in a message.
    fn verb(&self, rule: RuleId) -> &'static str {
        if self.continues(rule) { "go on" } else { "start" }
    }

    /// Whether `rule` is a tail or a loop, which comes after something in the same written alternative.
    fn continues(&self, rule: RuleId) -> bool {
        self.is_tail(rule) || self.analysed.running.rules[rule].inherits > 0
    }

    fn is_tail(&self, rule: RuleId) -> bool {
        matches!(self.analysed.running.rules[rule].kind, RuleKind::Tail | RuleKind::Operators)
    }

    pub(super) fn rivals(&self, conflict: &Conflict) -> impl Iterator<Item = &'a Production> {
        let productions = &self.analysed.running.rules[conflict.rule].productions;
        conflict.productions.iter().map(move |&index| &productions[index])
    }

    pub(super) fn rival_sites(&self, conflict: &Conflict) -> impl Iterator<Item = SiteId> {
        self.rivals(conflict).flat_map(|production| &production.sites).copied()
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

    /// Adds rows that say how `production` gets to one of the conflict's tokens. Returns whether the token
    /// only comes after a written alternative: a transform may have joined alternatives, or put other symbols
    /// after an empty one.
    fn add_token_rows(
        &self,
        rows: &mut Vec<Row>,
        production: &Production,
        conflict: &Conflict,
    ) -> bool {
        let Analysed { catalog, sets, running, .. } = self.analysed;
        let tokens = sets.first_of(catalog, &production.symbols).and(&conflict.tokens).shown();
        let Some(&first) = tokens.first() else {
            self.add_rows(rows, production, "");
            return false;
        };
        let comes_next = format!("lets {} come next", self.token_name(first));
        let continues = self.continues(conflict.rule);
        if !continues && !sets.first_of(catalog, self.before_tail(production)).contains(first) {
            self.add_rows(rows, production, &comes_next);
            return true;
        }
        let way = self.way_to_token(production, first);
        let starts =
            format!("can {} with {}{way}", self.verb(conflict.rule), self.token_name(first));
        if continues
            || running.rules[conflict.rule].is_helper()
            || self.is_as_written(conflict.rule, production)
        {
            self.add_rows(rows, production, &starts);
            return false;
        }
        let mut comes_after = false;
        for &site in &production.sites {
            let own = self.as_written(site).map(|own| self.written_sets().first_of(catalog, own));
            let start =
                tokens.iter().find(|&&token| own.as_ref().is_none_or(|own| own.contains(token)));
            let remark = match start {
                Some(&token) if token == first => starts.clone(),
                Some(&token) => format!("can start with {}", self.token_name(token)),
                None => comes_next.clone(),
            };
            comes_after |= start.is_none();
            rows::add(rows, self.row(site, remark));
        }
        comes_after
    }

    /// Whether no transform has changed this production of `rule`.
    fn is_as_written(&self, rule: RuleId, production: &Production) -> bool {
        let written = self.analysed.written.rules.get(rule.0);
        written.is_some_and(|rule| rule.productions.contains(production))
    }

    /// The symbols before the first tail that a transform has split off.
    fn before_tail<'p>(&self, production: &'p Production) -> &'p [Symbol] {
        let is_written = |symbol: &&Symbol| symbol.rule().is_none_or(|rule| !self.is_tail(rule));
        &production.symbols[..production.symbols.iter().take_while(is_written).count()]
    }

    fn first_first(&self, conflict: &Conflict) -> Cause {
        // Forms that are written alike are different rules, so the common prefix goes by how they are shown.
        let shown = |production: &Production| {
            let body = self.before_tail(production).iter().filter(|symbol| !symbol.is_reduce());
            body.map(|&symbol| self.symbol(symbol)).into_vec()
        };
        let mut bodies = self.rivals(conflict).map(shown);
        let mut prefix = bodies.next().unwrap_or_default();
        for body in bodies {
            prefix.truncate(prefix.iter().zip(&body).take_while(|(a, b)| a == b).count());
        }
        let count = count(conflict.productions.len());
        let verb = self.verb(conflict.rule);
        let mut rows = Vec::new();
        let (kind, claim) = if prefix.is_empty() {
            let mut comes_after = false;
            for production in self.rivals(conflict) {
                comes_after |= self.add_token_rows(&mut rows, production, conflict);
            }
            let tokens = self.tokens(&conflict.tokens);
            let claim = if comes_after {
                format!("let {tokens} come next")
            } else {
                format!("can {verb} with {tokens}")
            };
            ("FIRST/FIRST conflict", claim)
        } else {
            rows = self.rival_rows(conflict);
            ("common prefix", format!("{verb} with {}", prefix.join(" ")))
        };
        let reason =
            format!("{count} alternatives {claim}, so one token cannot choose between them");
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
        let needs_token = |site: SiteId| {
            !rule.is_helper()
                && self.as_written(site).is_some_and(|own| !self.written_sets().all_nullable(own))
        };
        for site in self.rival_sites(conflict).filter(|&site| !needs_token(site)) {
            rows::add(&mut rows, self.row(site, remark));
        }
        let count = count(conflict.productions.len());
        let reason = match rule.kind {
            RuleKind::Form => "something optional can itself be empty, so there are two ways to \
                               match nothing"
                .to_string(),
            RuleKind::Tail => format!(
                "{count} alternatives can end after the same tokens, so nothing can choose between them"
            ),
            _ => format!("{count} alternatives can be empty, so nothing can choose between them"),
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
                self.add_token_rows(&mut rows, production, conflict);
            }
        }
        let rivals = rows.len();
        if let Some(row) = self.follow_row(example) {
            rows::add(&mut rows, row);
        }
        let reason = format!(
            "{subject} {ending}, but {tokens} can {verb} it and can also come right after it, \
             so one token cannot tell whether it {question}"
        );
        Cause { kind: "FIRST/FOLLOW conflict", reason, rows, rivals }
    }

    /// The alternative that lets the example's token come after the choice.
    pub(super) fn follow_row(&self, example: &Example) -> Option<Row> {
        let running = &self.analysed.running;
        let route = &example.route[example.followed_use?..];
        let token = self.token_name(example.token);
        let production = &running.rules[route[0].rule].productions[route[0].production];
        let site = *production.sites.first()?;
        // A transform may have moved in symbols that the user's alternative does not have.
        if !self.is_as_written(route[0].rule, production) {
            return Some(self.alternative_row(site, format!("lets {token} come next")));
        }
        let inner = route[1..].iter().filter_map(|&usage| self.used_symbol(usage).rule());
        let named = inner.filter(|&rule| matches!(running.rules[rule].kind, RuleKind::Written(_)));
        let mut chain = vec![self.symbol(self.used_symbol(route[0]))];
        chain.extend(named.map(|rule| self.owner(rule)));
        chain.dedup();
        let mut remark = format!("puts {token} after `{}`", chain[0]);
        if chain.len() > 1 {
            let chain = shortened(chain[1..].iter().map(|name| format!("`{name}`")).into_vec());
            remark += &format!(", which can end with {chain}");
        }
        Some(self.alternative_row(site, remark))
    }

    /// `, by a → b → "token"`: the written rules through which a production starts with `token`. Empty if
    /// the token stands in the production itself.
    fn way_to_token(&self, production: &Production, token: TokenId) -> String {
        let Analysed { catalog, sets, running, .. } = self.analysed;
        let rules = &running.rules;
        let direct = |symbols: &[Symbol]| {
            sets.leading(symbols).iter().find_map(|&symbol| match symbol {
                Symbol::Token(written) if catalog.tokens[written].accepts.contains(token) => {
                    Some(written)
                }
                _ => None,
            })
        };
        let direct_in = |rule: RuleId| {
            rules[rule].productions.iter().find_map(|production| direct(&production.symbols))
        };
        let leader =
            sets.leading_rules(&production.symbols).find(|&rule| sets.first[rule].contains(token));
        let path = leader
            .and_then(|leader| {
                graph::path(&sets.left_corners, leader, |rule| direct_in(rule).is_some())
            })
            .unwrap_or_default();
        let written = path.last().map_or(direct(&production.symbols), |&rule| direct_in(rule));
        let is_named = |rule: &RuleId| !rules[*rule].is_helper();
        let mut chain: Vec<String> =
            path.into_iter().filter(is_named).map(|rule| self.owner(rule).to_string()).into_vec();
        if let Some(name) = written.filter(|&written| written != token) {
            chain.push(format!("{} (as a soft keyword)", self.token_name(name)));
        }
        if chain.is_empty() {
            return String::new();
        }
        format!(", by {} → {}", shortened(chain), self.token_name(token))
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
    match number {
        2..=4 => ["two", "three", "four"][number - 2].to_string(),
        _ => number.to_string(),
    }
}
