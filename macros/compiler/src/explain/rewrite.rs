//! Printing what the transforms would make of a rule, in the user's names and notation.

use crate::analysed::Analysed;
use crate::analysis::sets::Sets;
use crate::catalog::Catalog;
use crate::grammar::{Grammar, RuleId, RuleKind, Symbol};
use crate::syntax::ast::{BUILT_INS, RuleDecl, Source, Subject, UNBOUNDED};
use crate::syntax::print::{joined, quoted};
use crate::transform::factor::Factorer;
use crate::transform::{self, left_recursion};
use crate::util::collect::IntoVec;
use crate::util::graph;
use crate::util::map::Map;
use crate::util::sort::{Sort, SortedSet};
use crate::util::words::FreshNames;

/// A rewrite with more rules is given up.
const MAX_RULES: usize = 40;
/// A rewrite with more rules is no help to a reader, and is not shown.
const MAX_SHOWN_RULES: usize = 4;
/// Stands for `ε` until the text is shown. Reading `ε` back would make rustc think that the user's
/// crate holds a Greek letter.
const EMPTY: &str = "\0";

#[derive(Clone)]
pub(super) struct Rewrite {
    lines: Vec<String>,
    /// The rules that nothing uses any more.
    pub(super) needless: Vec<String>,
    /// Whether a rule that the rewrite replaces has a type or an action.
    pub(super) drops_values: bool,
}

impl Rewrite {
    pub(super) fn is_short(&self) -> bool {
        self.lines.len() <= MAX_SHOWN_RULES
    }

    pub(super) fn shown(&self) -> impl Iterator<Item = String> {
        self.lines.iter().map(|line| line.replace(EMPTY, "ε"))
    }

    /// The rules as the grammar's parser reads them.
    pub(super) fn code(&self) -> String {
        self.lines.concat().replace(EMPTY, "")
    }
}

/// Removes the left recursion and common prefixes of the written rule `target`.
pub(super) fn rewrite(source: &Source, analysed: &Analysed, target: RuleId) -> Option<Rewrite> {
    let catalog = &analysed.catalog;
    let mut plain = analysed.written.clone();
    for production in plain.rules.iter_mut().flat_map(|rule| &mut rule.productions) {
        production.symbols.retain(|symbol| !symbol.is_reduce());
    }
    let roots = plain.unused();
    let mut grammar = plain.clone();
    let mut sets = Sets::new(catalog, &grammar);
    let mut owners = vec![target];
    let cycles = graph::cycles(&sets.left_corners);
    if let Some(cycle) = cycles.iter().find(|cycle| cycle.contains(&target)) {
        if left_recursion::obstacle(&grammar, &sets, cycle).is_some() {
            return None;
        }
        left_recursion::eliminate(&mut grammar, cycle);
        transform::prune(&mut grammar, &roots);
        owners.extend(cycle);
        sets = Sets::new(catalog, &grammar);
    }
    // Without reductions no slot is inherited, and nothing holds factoring back.
    grammar.rules.iter_mut().for_each(|rule| rule.inherits = 0);
    let original = grammar.clone();
    let mut factorer = Factorer::new(catalog, &original, &sets);
    for rule in original.rules.ids().filter(|&rule| owners.contains(&original.rules[rule].owner)) {
        factorer.factor(&mut grammar, rule);
    }
    transform::prune(&mut grammar, &roots);
    Printer::new(source, catalog, &plain, &grammar).print()
}

struct Printer<'a> {
    source: &'a Source,
    catalog: &'a Catalog,
    before: &'a Grammar,
    after: &'a Grammar,
    fresh: FreshNames,
    /// The name that each tail has been given.
    tails: Map<RuleId, String>,
    /// The rules to print, in order. Printing one can add more.
    queue: Vec<RuleId>,
    /// The tails that are being written in place.
    inlined: Vec<RuleId>,
}

impl<'a> Printer<'a> {
    fn new(
        source: &'a Source,
        catalog: &'a Catalog,
        before: &'a Grammar,
        after: &'a Grammar,
    ) -> Self {
        let rules = source.rules.iter().map(|rule| rule.name.key.clone());
        let tokens = source.tokens.iter().filter_map(|token| match &token.subject {
            Subject::Named(name) => Some(name.key.clone()),
            _ => None,
        });
        let fresh = FreshNames::new(rules.chain(tokens).chain(BUILT_INS.map(String::from)));
        Self {
            source,
            catalog,
            before,
            after,
            fresh,
            tails: Map::default(),
            queue: Vec::new(),
            inlined: Vec::new(),
        }
    }

    fn is_changed(&self, rule: RuleId) -> bool {
        let productions = &self.after.rules[rule].productions;
        !productions.is_empty() && *productions != self.before.rules[rule].productions
    }

    fn print(mut self) -> Option<Rewrite> {
        let changed: Vec<RuleId> =
            self.before.rules.ids().filter(|&rule| self.is_changed(rule)).into_vec();
        let owners = changed.iter().map(|&rule| self.after.rules[rule].owner);
        let owners: SortedSet<RuleId> =
            owners.filter(|&owner| !self.after.rules[owner].productions.is_empty()).collect();
        let declarations: Vec<&RuleDecl> = owners
            .iter()
            .map(|&owner| &*self.source.rules[self.after.declaration(owner)])
            .into_vec();
        let has_levels = |rule: &RuleDecl| {
            rule.alternatives.iter().any(|alternative| alternative.precedence.is_some())
        };
        if owners.is_empty()
            || declarations.iter().any(|rule| !rule.parameters.is_empty() || has_levels(rule))
        {
            return None;
        }
        let mut rules: Vec<(String, String)> = Vec::new();
        for &owner in owners.iter() {
            self.queue = vec![owner];
            let mut next = 0;
            while let Some(&rule) = self.queue.get(next) {
                let body = self.body(rule, &changed);
                rules.push((self.head(rule), body));
                next += 1;
                if rules.len() > MAX_RULES {
                    return None;
                }
            }
        }
        let width = rules.iter().map(|rule| rule.0.chars().count()).max().unwrap_or(0);
        let mut needless = Vec::new();
        for (id, rule) in self.before.rules.entries() {
            let declaration = &self.source.rules[self.before.declaration(id)];
            let is_gone = !rule.is_helper() && self.after.rules[id].productions.is_empty();
            if is_gone && declaration.parameters.is_empty() {
                needless.push(format!("`{}`", declaration.name.shown));
            }
        }
        let lines = rules.iter().map(|(head, body)| format!("{head:width$} ::= {body};"));
        Some(Rewrite {
            lines: lines.into_vec(),
            needless,
            drops_values: declarations.iter().any(|rule| {
                rule.ty.is_some()
                    || rule.alternatives.iter().any(|alternative| alternative.action.is_some())
            }),
        })
    }

    fn head(&self, id: RuleId) -> String {
        let rule = &self.after.rules[id];
        let mut head = String::new();
        if !rule.greedy.is_empty()
            && rule.productions.iter().any(|production| production.symbols.is_empty())
        {
            head += "#[greedy] ";
        }
        if let Some((tokens, _)) = rule.lookahead {
            let tokens = if tokens == UNBOUNDED { "*".to_string() } else { tokens.to_string() };
            head += &format!("#[lookahead({tokens})] ");
        }
        let RuleKind::Written(index) = rule.kind else { return head + &self.tails[&id] };
        let declaration = &self.source.rules[index];
        if let Some(label) = &declaration.attributes.label {
            head += &format!("#[label({})] ", quoted(label));
        }
        head + if declaration.is_public { "pub " } else { "" } + &declaration.name.shown
    }

    fn body(&mut self, rule: RuleId, changed: &[RuleId]) -> String {
        let catalog = self.catalog;
        let is_made_up = |symbol: &Symbol| match *symbol {
            Symbol::Token(token) => catalog.tokens[token].is_placeholder,
            _ => false,
        };
        let mut texts: Vec<String> = self.after.rules[rule]
            .productions
            .iter()
            .filter(|production| !production.symbols.iter().any(is_made_up))
            .map(|production| self.sequence(&production.symbols, changed))
            .into_vec();
        texts.order_by(String::is_empty);
        joined(texts.iter().map(|text| if text.is_empty() { EMPTY } else { text }), " | ")
    }

    fn sequence(&mut self, symbols: &[Symbol], changed: &[RuleId]) -> String {
        let mut words: Vec<String> =
            symbols.iter().map(|&symbol| self.symbol(symbol, changed)).into_vec();
        words.retain(|word| !word.is_empty());
        words.join(" ")
    }

    fn symbol(&mut self, symbol: Symbol, changed: &[RuleId]) -> String {
        let id = match symbol {
            Symbol::Rule(id) => id,
            Symbol::Token(token) => return self.catalog.tokens[token].name.clone(),
            Symbol::Reduce { .. } => return String::new(),
        };
        let rule = &self.after.rules[id];
        match rule.kind {
            RuleKind::Group | RuleKind::Form => self.form(id, changed),
            // A tail that offers no choice needs no name, unless it holds itself.
            RuleKind::Tail if rule.productions.len() == 1 && !self.inlined.contains(&id) => {
                self.inlined.push(id);
                let text = self.sequence(&rule.productions[0].symbols, changed);
                self.inlined.pop();
                text
            }
            RuleKind::Tail => self.tail(id),
            _ => rule.text.to_string(),
        }
    }

    /// An EBNF form as it was written, except for the groups in it that were factored.
    fn form(&mut self, id: RuleId, changed: &[RuleId]) -> String {
        let mut text = self.after.rules[id].text.to_string();
        for (index, &group) in changed.iter().enumerate() {
            if self.after.rules[group].kind != RuleKind::Group {
                continue;
            }
            let old = &self.after.rules[group].text;
            let old = &old[old.find('(').unwrap_or(0) + 1..old.len() - 1];
            for (open, close) in [('(', ')'), ('[', ']'), ('{', '}')] {
                let written = format!("{open}{old}{close}");
                if text.contains(&written) {
                    // The groups inside this one were made after it.
                    let body = self.body(group, &changed[index + 1..]);
                    text = text.replace(&written, &format!("{open}{body}{close}"));
                }
            }
        }
        text
    }

    /// The name of a tail. Its first use makes one up, and queues the tail for printing.
    fn tail(&mut self, id: RuleId) -> String {
        let owner = &self.source.rules[self.after.declaration(id)].name;
        let name = self.tails.get_or(id, |_| {
            self.queue.push(id);
            let key = self.fresh.take(&format!("{}_tail", owner.key));
            match owner.shown.strip_suffix('>') {
                Some(stem) => format!("{stem}-{}>", &key[owner.key.len() + 1..]),
                None => key,
            }
        });
        name.clone()
    }
}
