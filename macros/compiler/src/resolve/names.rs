//! Checking that each name is defined once and used rightly, and that the grammar has valid entry points.

use proc_macro2::Ident;

use crate::diagnostic::{Diagnostic, Place, Report};
use crate::limits;
use crate::syntax::action_without_arrow;
use crate::syntax::ast::{
    Alternative, BUILT_INS, Brackets, CONDITION_WORDS, Item, ItemKind, Name, RuleDecl, Source,
    Subject,
};
use crate::util::map::{Map, Set};
use crate::util::words;

/// Suggestions cost time in proportion to the number of names, so only the first errors get one.
const MAX_SUGGESTIONS: usize = 30;

struct Checker<'a> {
    source: &'a Source,
    /// The tokens, named skips and rules, by key.
    defined: Map<&'a str, Defined<'a>>,
    /// The undefined names that have been reported.
    undefined: Set<&'a str>,
    skips: Set<&'a str>,
    report: &'a mut Report,
}

struct Defined<'a> {
    name: &'a Name,
    arity: usize,
}

pub(crate) fn check_names(source: &Source, report: &mut Report) {
    let mut checker = Checker {
        source,
        defined: Map::default(),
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
    for (index, rule) in source.rules.iter().enumerate() {
        checker.rule(rule, entries.contains(&index));
    }
    checker.uses_of_rules_with_end(&entries);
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
        let excess = format!("this grammar has more than {} rules", limits::RULES);
        report.add(Diagnostic::over_limit(rule.name.place, excess));
    }
    if let Some(header) = &source.header
        && entries.is_empty()
        && report.errors() == 0
    {
        report.add(
            Diagnostic::error(header.name.span(), "this grammar has no rule to start from")
                .help("add one, such as `pub start ::= \"hello\";`"),
        );
    }
}

impl<'a> Checker<'a> {
    /// `both_rules` says that the name is a rule's, and that an earlier rule has it too.
    fn define(&mut self, name: &'a Name, arity: usize, both_rules: bool) {
        let Some(Defined { name: first, .. }) = self.defined.get(name.key.as_str()) else {
            return self.defined.insert(&name.key, Defined { name, arity });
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
            let message = "a rule with parameters cannot be an entry point";
            let help = "add a `pub` rule that uses it";
            self.report.add(Diagnostic::error(rule.name.place, message).help(help));
        }
        if is_entry && rule.name.key == "INFO" {
            let message = "an entry point cannot be named `INFO`, as the grammar's description is";
            self.report.add(Diagnostic::error(rule.name.place, message));
        }
        for alternative in &rule.alternatives {
            if !is_entry && let Some(span) = alternative.end_of_input {
                let name = &rule.name.shown;
                let message =
                    format!("`$` is the end of input, but `{name}` is not an entry point");
                let help = "remove the `$`, or make the rule `pub`";
                self.report.add(Diagnostic::error(span, message).help(help));
            }
            self.bindings(alternative);
            let mut items = &alternative.items[..];
            if let Some(place) = self.misplaced_action(rule, alternative) {
                self.report.add(action_without_arrow(place));
                items = &items[..items.len() - 1];
            }
            for item in items {
                item.visit(&mut |item| self.item(rule, item));
            }
        }
    }

    /// Reports the type parameters that rustc could not infer at a call of `entry`.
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
        // Without an action, bindings are only labels, which may repeat.
        if alternative.action.is_none() && self.source.options.typed.is_some() {
            return;
        }
        let mut seen = Set::default();
        for name in
            bound_names(alternative).chain(&alternative.span_binding).filter(|name| *name != "_")
        {
            if !seen.insert(name.to_string()) {
                let message = format!("`{name}` is bound twice in this alternative");
                self.report.add(Diagnostic::error(name.span(), message));
            }
        }
    }

    /// The place of a final `{ … }` that parsed as a repetition, but is more likely an action without its
    /// `=>`. It holds an undefined name that is a binding, or, in a rule with a type, resembles no defined
    /// name.
    fn misplaced_action(&self, rule: &RuleDecl, alternative: &Alternative) -> Option<Place> {
        let (Some(last), None) = (alternative.items.last(), &alternative.action) else {
            return None;
        };
        let ItemKind::Repeat { item, .. } = &last.kind else { return None };
        let ItemKind::Group(Brackets::Curly, _) = item.kind else { return None };
        let is_bound = |key: &str| bound_names(alternative).any(|name| name == key);
        let mut is_code = false;
        item.visit(&mut |item| {
            if let ItemKind::Name(Name { key, .. }) = &item.kind {
                let is_rust = rule.ty.is_some()
                    && words::nearest(key, self.defined.keys().iter().copied()).is_none();
                is_code |= self.arity(rule, key).is_none() && (is_bound(key) || is_rust);
            }
        });
        is_code.then_some(last.place)
    }

    /// How many arguments the name `key` takes inside `rule`. None if it is undefined.
    fn arity(&self, rule: &RuleDecl, key: &str) -> Option<usize> {
        if rule.parameters.iter().any(|parameter| parameter.key == key) {
            return Some(0);
        }
        let built_in = match key {
            _ if CONDITION_WORDS.contains(&key) => Some(0),
            "spanned" => Some(1),
            _ => BUILT_INS.contains(&key).then_some(2),
        };
        self.defined.get(key).map(|defined| defined.arity).or(built_in)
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
                let message = format!("no rule or token is named `{}`", name.shown);
                let help = self.help_for_undefined(rule, name);
                self.report.add(Diagnostic::error(name.place, message).help(help));
            }
            None => {}
        }
    }

    fn help_for_undefined(&self, rule: &RuleDecl, name: &Name) -> String {
        let Name { key, shown, .. } = name;
        if self.source.fragments.iter().any(|fragment| fragment.name.key == *key) {
            return format!(
                "`{shown}` is a fragment, which only a regex can use, as `(?&{shown})`"
            );
        }
        let parameters = rule.parameters.iter().map(|parameter| parameter.key.as_str());
        let candidates = parameters.chain(self.defined.keys().iter().copied()).chain(BUILT_INS);
        if self.undefined.len() <= MAX_SUGGESTIONS
            && let Some(nearest) = words::nearest(key, candidates)
        {
            let nearest = self.defined.get(nearest).map_or(nearest, |it| it.name.shown.as_str());
            return format!("did you mean `{nearest}`?");
        }
        match key.as_str() {
            "epsilon" | "empty" | "eps" | "lambda" => {
                "an empty alternative is written as `ε`, or as nothing at all".to_string()
            }
            "NEWLINE" | "INDENT" | "DEDENT" => {
                "for lines and indentation, declare `layout NEWLINE, INDENT, DEDENT;`".to_string()
            }
            "EOF" | "EOI" | "eof" => {
                "an entry point always matches the whole input; `$` spells that out".to_string()
            }
            _ => format!(
                "define a rule `{shown} ::= …;` or a `token {shown} = r\"…\";`, or write the \
                 literal as \"{key}\""
            ),
        }
    }

    /// An entry point with a `$` can only be used as the last item of such an entry point.
    fn uses_of_rules_with_end(&mut self, entries: &[usize]) {
        let rules = &self.source.rules;
        let entries: Set<&str> =
            entries.iter().map(|&index| rules[index].name.key.as_str()).collect();
        let has_end = |rule: &RuleDecl| {
            entries.contains(rule.name.key.as_str())
                && rule.alternatives.iter().any(|alternative| alternative.end_of_input.is_some())
        };
        let with_end: Set<&str> =
            rules.iter().filter(|rule| has_end(rule)).map(|rule| rule.name.key.as_str()).collect();
        for rule in rules {
            let is_last = |item: &Item| {
                let mut lasts = rule.alternatives.iter().filter_map(|one| one.items.last());
                lasts.any(|last| std::ptr::eq(last, item))
            };
            rule.visit(&mut |item| {
                if let ItemKind::Name(Name { key, shown, place, .. }) = &item.kind
                    && with_end.contains(key.as_str())
                    && !(has_end(rule) && is_last(item))
                {
                    let message =
                        format!("`{shown}` ends with `$`, so it cannot be a part of another rule");
                    let help = "remove the `$`: an entry point must match the whole input anyway";
                    self.report.add(Diagnostic::error(*place, message).help(help));
                }
            });
        }
    }
}

fn bound_names(alternative: &Alternative) -> impl Iterator<Item = &Ident> {
    alternative.items.iter().flat_map(|item| &item.binding).flat_map(|binding| &binding.names)
}
