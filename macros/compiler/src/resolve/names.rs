//! Checking that each name is defined once, used rightly, and used at all.

use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Place, Report};
use crate::limits;
use crate::syntax::action_without_arrow;
use crate::syntax::ast::{
    Alternative, BUILT_INS, Brackets, CONDITION_WORDS, Item, ItemKind, Name, RuleDecl, Source,
    Subject, Warning,
};
use crate::util::lean::Lean;
use crate::util::map::{Map, Set};
use crate::util::words;

/// Suggestions cost time in proportion to the number of names, so only the first errors get one.
const MOST_SUGGESTIONS: usize = 30;

struct Checker<'a> {
    source: &'a Source,
    /// Each name, with its number of parameters.
    defined: Map<&'a str, (&'a Name, usize)>,
    order: Vec<&'a str>,
    undefined: Set<&'a str>,
    skips: Set<&'a str>,
    report: &'a mut Report,
}

pub(crate) fn check_names(source: &Source, report: &mut Report) {
    let mut checker = Checker {
        source,
        defined: Map::default(),
        order: Vec::new(),
        undefined: Set::default(),
        skips: source.trivia().into_iter().map(|(_, name)| name.key.as_str()).collect(),
        report,
    };
    for token in &source.tokens {
        if let Subject::Named(name) | Subject::Skip(Some(name)) = &token.subject {
            checker.define(name, 0, false);
        }
    }
    let mut rules = Set::default();
    for rule in &source.rules {
        checker.define(&rule.name, rule.parameters.len(), !rules.insert(&rule.name.key));
    }
    let entries = source.entries();
    let entry_names: Set<&str> =
        entries.iter().map(|&index| source.rules[index].name.key.as_str()).collect();
    for (index, rule) in source.rules.iter().enumerate() {
        checker.rule(rule, entries.contains(&index));
    }
    checker.uses_of_ended(&entry_names);
    for &entry in &entries {
        checker.type_parameters(&source.rules[entry]);
    }
    if let Some(mark) = source.options.info_only
        && (source.options.typed.is_some() || source.options.recursive_descent)
    {
        let other = if source.options.recursive_descent { "recursive_descent" } else { "typed" };
        let message = format!("`info_only` makes no parser, so `{other}` has nothing to work on");
        report.add(Diagnostic::error(mark.place, message).help("remove one of the two"));
    }
    if let Some(rule) = source.rules.get(limits::RULES) {
        report.add(Diagnostic::error(
            rule.name.place,
            format!("this grammar has more than {} rules, which is foresee's limit", limits::RULES),
        ));
    }
    if let Some(header) =
        source.header.as_ref().filter(|_| entries.is_empty() && report.errors() == 0)
    {
        report.add(
            Diagnostic::error(header.name.span(), "this grammar has no rule to start from")
                .help("add one, such as `pub start ::= \"hello\";`"),
        );
    }
}

impl<'a> Checker<'a> {
    fn define(&mut self, name: &'a Name, parameters: usize, both_rules: bool) {
        let Some((first, _)) = self.defined.get(name.key.as_str()) else {
            self.order.push(&name.key);
            self.defined.insert(&name.key, (name, parameters));
            return;
        };
        let error = Diagnostic::error(name.place, format!("`{}` is defined twice", name.shown))
            .rival(first.place, format!("`{}` is also defined here", first.shown));
        self.report.add(error.help(if both_rules {
            "move one right after the other to make them one rule, or rename one"
        } else {
            "rename one of them"
        }));
    }

    fn rule(&mut self, rule: &'a RuleDecl, is_entry: bool) {
        if rule.is_public && !rule.parameters.is_empty() {
            let error = Diagnostic::error(
                rule.name.place,
                "a rule with parameters cannot be an entry point",
            );
            self.report.add(error.help("add a `pub` rule that uses it"));
        }
        if is_entry && rule.name.key == "INFO" {
            self.report.add(Diagnostic::error(
                rule.name.place,
                "an entry point cannot be named `INFO`, as the grammar's description is",
            ));
        }
        for alternative in &rule.alternatives {
            if let Some(span) = alternative.end_of_input.filter(|_| !is_entry) {
                let error = Diagnostic::error(
                    span,
                    format!(
                        "`$` is the end of input, but `{}` is not an entry point",
                        rule.name.shown
                    ),
                );
                self.report.add(error.help("remove the `$`, or make the rule `pub`"));
            }
            self.bindings(alternative);
            let code = self.misplaced_action(rule, alternative);
            if let Some(place) = code {
                self.report.add(action_without_arrow(place));
            }
            for item in &alternative.items[..alternative.items.len() - usize::from(code.is_some())]
            {
                item.visit(&mut |item| self.item(rule, item));
            }
        }
    }

    /// A call of the parser can only say what a type parameter is through these types.
    fn type_parameters(&mut self, entry: &RuleDecl) {
        let Some(header) = &self.source.header else { return };
        for name in header.type_parameters.iter().filter(|name| !self.source.fixes(entry, name)) {
            let message = format!(
                "the type parameter `{name}` is used neither in the context nor in the type of the \
                 entry point `{}`",
                entry.name.shown
            );
            let help = format!("use it in one of them, if need be as `PhantomData<{name}>`");
            self.report.add(Diagnostic::error(name.span(), message).help(help));
        }
    }

    fn bindings(&mut self, alternative: &Alternative) {
        let names = alternative
            .items
            .iter()
            .flat_map(|item| &item.binding)
            .flat_map(|binding| &binding.names);
        // Without an action they are only labels, which may repeat.
        if alternative.action.is_none() && self.source.options.typed.is_some() {
            return;
        }
        let mut seen = Set::default();
        for name in names.chain(&alternative.span_binding).filter(|name| *name != "_") {
            if !seen.insert(name.to_string()) {
                self.report.add(Diagnostic::error(
                    name.span(),
                    format!("`{name}` is bound twice in this alternative"),
                ));
            }
        }
    }

    /// Braces at the end that read as a repetition, but of a binding or of Rust's names.
    fn misplaced_action(&self, rule: &RuleDecl, alternative: &Alternative) -> Option<Place> {
        let last = alternative.items.last().filter(|_| alternative.action.is_none())?;
        let ItemKind::Repeat { item, .. } = &last.kind else { return None };
        let ItemKind::Group(Brackets::Curly, _) = item.kind else { return None };
        let is_bound = |key: &str| {
            let bindings = alternative.items.iter().flat_map(|item| &item.binding);
            bindings.flat_map(|binding| &binding.names).any(|name| name == key)
        };
        let mut is_code = false;
        item.visit(&mut |item| {
            if let ItemKind::Name(Name { key, .. }) = &item.kind {
                let is_rust =
                    rule.ty.is_some() && words::nearest(key, self.order.iter().copied()).is_none();
                is_code |= self.arity(rule, key).is_none() && (is_bound(key) || is_rust);
            }
        });
        is_code.then_some(last.place)
    }

    fn arity(&self, rule: &RuleDecl, key: &str) -> Option<usize> {
        if rule.parameters.iter().any(|parameter| parameter.key == key) {
            return Some(0);
        }
        let built_in = match key {
            _ if CONDITION_WORDS.contains(&key) => Some(0),
            "spanned" => Some(1),
            _ => BUILT_INS.contains(&key).then_some(2),
        };
        self.defined.get(key).map(|defined| defined.1).or(built_in)
    }

    fn item(&mut self, rule: &'a RuleDecl, item: &'a Item) {
        let (name, given) = match &item.kind {
            ItemKind::Name(name) => (name, 0),
            ItemKind::Call(name, arguments) => (name, arguments.len()),
            _ => return,
        };
        let is_parameter = rule.parameters.iter().any(|parameter| parameter.key == name.key);
        if !is_parameter && self.skips.contains(name.key.as_str()) {
            let message = format!("`{}` is skipped, so no rule ever sees it", name.shown);
            let help = "leave it out here, or declare it with `token` in place of `skip`";
            return self.report.add(Diagnostic::error(name.place, message).help(help));
        }
        match self.arity(rule, &name.key) {
            Some(wanted) if wanted == given => {}
            Some(wanted) => {
                let plural = if wanted == 1 { "" } else { "s" };
                let message = format!(
                    "`{}` takes {wanted} argument{plural}, but is given {given}",
                    name.shown
                );
                self.report.add(Diagnostic::error(item.place, message));
            }
            None if !self.source.is_partial && self.undefined.insert(&name.key) => {
                let parameters = rule.parameters.iter().map(|parameter| parameter.key.as_str());
                let candidates = parameters.chain(self.order.iter().copied()).chain(BUILT_INS);
                let nearest = (self.undefined.len() <= MOST_SUGGESTIONS)
                    .then(|| words::nearest(&name.key, candidates))
                    .flatten();
                let shown = |key: &'a str| {
                    self.defined.get(key).map_or(key, |defined| defined.0.shown.as_str())
                };
                let is_fragment =
                    self.source.fragments.iter().any(|fragment| fragment.name.key == name.key);
                let help = match nearest {
                    _ if is_fragment => format!(
                        "`{0}` is a fragment, which only a regex can use, as `(?&{0})`",
                        name.shown
                    ),
                    Some(nearest) => format!("did you mean `{}`?", shown(nearest)),
                    None if ["epsilon", "empty", "eps", "lambda"].contains(&name.key.as_str()) => {
                        "an empty alternative is written as `ε`, or as nothing at all".to_string()
                    }
                    None if ["NEWLINE", "INDENT", "DEDENT"].contains(&name.key.as_str()) => {
                        "for lines and indentation, declare `layout NEWLINE, INDENT, DEDENT;`"
                            .to_string()
                    }
                    None if ["EOF", "EOI", "eof"].contains(&name.key.as_str()) => {
                        "an entry point always matches the whole input; `$` spells that out"
                            .to_string()
                    }
                    None => format!(
                        "define a rule `{0} ::= …;` or a `token {0} = r\"…\";`, or write the \
                         literal as \"{1}\"",
                        name.shown, name.key
                    ),
                };
                self.report.add(
                    Diagnostic::error(
                        name.place,
                        format!("no rule or token is named `{}`", name.shown),
                    )
                    .help(help),
                );
            }
            None => {}
        }
    }

    /// A rule that spells out the end of input cannot be a part of another.
    fn uses_of_ended(&mut self, entries: &Set<&str>) {
        let is_ended = |rule: &RuleDecl| {
            entries.contains(rule.name.key.as_str())
                && rule.alternatives.iter().any(|alternative| alternative.end_of_input.is_some())
        };
        let ended: Set<&str> = self
            .source
            .rules
            .iter()
            .filter(|rule| is_ended(rule))
            .map(|rule| rule.name.key.as_str())
            .collect();
        for rule in &self.source.rules {
            let tail = rule
                .alternatives
                .iter()
                .filter(|_| is_ended(rule))
                .filter_map(|alternative| alternative.items.last());
            let tails: Vec<&Item> = tail.into_vec();
            rule.visit(&mut |item| match &item.kind {
                ItemKind::Name(name)
                    if ended.contains(name.key.as_str())
                        && !tails.iter().any(|tail| std::ptr::eq(*tail, item)) =>
                {
                    let error = Diagnostic::error(
                        name.place,
                        format!(
                            "`{}` ends with `$`, so it cannot be a part of another rule",
                            name.shown
                        ),
                    );
                    self.report.add(
                        error.help(
                            "remove the `$`: an entry point must match the whole input anyway",
                        ),
                    );
                }
                _ => {}
            });
        }
    }
}

/// Warns of the rules and tokens that no entry point reaches.
pub(crate) fn warn_unused(source: &Source, catalog: &Catalog, report: &mut Report) {
    let rules: Map<&str, &RuleDecl> =
        source.rules.iter().map(|rule| (rule.name.key.as_str(), &**rule)).collect();
    let is_allowed = |rule: &RuleDecl| {
        source.allows(&rule.attributes, Warning::Unused) || rule.name.key.starts_with('_')
    };
    let mut todo: Vec<&RuleDecl> =
        source.entries().into_iter().map(|index| &*source.rules[index]).into_vec();
    todo.extend(source.rules.iter().map(|rule| &**rule).filter(|rule| is_allowed(rule)));
    let mut used: Set<&str> = todo.iter().map(|rule| rule.name.key.as_str()).collect();
    let mut literals = Set::default();
    while let Some(rule) = todo.pop() {
        rule.visit(&mut |item| match &item.kind {
            ItemKind::Name(name) | ItemKind::Call(name, _) if used.insert(&name.key) => {
                todo.extend(rules.get(name.key.as_str()))
            }
            ItemKind::Literal(text) => drop(literals.insert(text.to_lowercase())),
            _ => {}
        });
    }
    let listed = source.softs.iter().chain(&source.reserved).flat_map(|list| &list.words);
    for word in listed {
        literals.insert(word.0.to_lowercase());
    }
    let silence = "silence this with `#[allow(unused)]`";
    for rule in source.rules.iter().filter(|rule| !used.contains(rule.name.key.as_str())) {
        let message =
            format!("the rule `{}` is never used; make it `pub`, or {silence}", rule.name.shown);
        report.add(Diagnostic::warning(rule.name.place, message));
    }
    for token in catalog.tokens.iter() {
        let Some(declaration) = token.declaration.map(|index| &source.tokens[index]) else {
            continue;
        };
        let by_name = match &declaration.subject {
            Subject::Named(name) => used.contains(name.key.as_str()) || name.key.starts_with('_'),
            _ => false,
        };
        let by_literal =
            token.literal.as_ref().is_some_and(|text| literals.contains(&text.to_lowercase()));
        if !by_name && !by_literal && !source.allows(&declaration.attributes, Warning::Unused) {
            let place = if let Subject::Named(name) = &declaration.subject {
                name.place
            } else {
                declaration.place
            };
            let advice = match token.layout_role {
                Some(_) => "the lexer still makes it, so the rules should say where it may come",
                None => "to ignore its text use `skip`",
            };
            let silence =
                if token.layout_role.is_some() { &silence.replace("#[", "#![") } else { silence };
            report.add(Diagnostic::warning(
                place,
                format!("the token {} is never used; {advice}, or {silence}", token.name),
            ));
        }
    }
}
