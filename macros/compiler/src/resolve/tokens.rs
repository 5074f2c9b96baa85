//! Numbering the tokens: the declared ones first, then literals in the order of their first use.

use proc_macro2::Span;

use super::soft::covers;
use crate::catalog::{Catalog, Token, Type};
use crate::diagnostic::{Diagnostic, Place, Report};
use crate::limits;
use crate::syntax::ast::{Definition, ItemKind, Source, Subject, TokenDecl, Warning, WordsDecl};
use crate::syntax::print::quoted;
use crate::token_set::{RESERVED, TokenId, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::map::Map;
use crate::util::sort::Sort;
use crate::util::words;

pub(super) struct TokenTable {
    pub(super) by_name: Map<String, TokenId>,
    by_literal: Map<String, TokenId>,
    ignore_case: bool,
}

impl TokenTable {
    pub(super) fn literal(&self, text: &str) -> Option<TokenId> {
        self.by_literal.get(&self.key(text)).copied()
    }

    fn key(&self, text: &str) -> String {
        if self.ignore_case { text.to_lowercase() } else { text.to_string() }
    }
}

/// Adds a token with no declaration, literal or attributes.
pub(super) fn add_token(catalog: &mut Catalog, name: String, place: Place) -> TokenId {
    let accepts = TokenSet::of(TokenId(catalog.tokens.len()));
    let ty = Some(catalog.types.intern(Type::Text));
    catalog.tokens.add(Token {
        name,
        literal: None,
        declaration: None,
        accepts,
        reserved: TokenSet::default(),
        spellings: Vec::new(),
        layout_role: None,
        is_no_skip: false,
        ty,
        is_placeholder: false,
        place,
    })
}

struct Collector<'a> {
    source: &'a Source,
    catalog: &'a mut Catalog,
    report: &'a mut Report,
    table: TokenTable,
}

pub(super) fn collect(source: &Source, catalog: &mut Catalog, report: &mut Report) -> TokenTable {
    for name in ["end of input", "invalid"] {
        add_token(catalog, name.into(), Span::call_site().into());
    }
    let table = TokenTable {
        by_name: Map::default(),
        by_literal: Map::default(),
        ignore_case: source.options.ignore_case.is_some(),
    };
    let mut collector = Collector { source, catalog, report, table };
    for (index, declaration) in source.tokens.iter().enumerate() {
        collector.check_kind(declaration);
        collector.declare(index, declaration);
    }
    for rule in &source.rules {
        rule.visit(&mut |item| {
            if let ItemKind::Literal(text) = &item.kind {
                collector.literal(text, item.place);
            }
        });
    }
    collector.soft_keywords();
    collector.reserved_words();
    collector.check_options();
    if let Some(token) = collector.catalog.tokens.get(limits::TOKENS + RESERVED) {
        let excess = format!("this grammar has more than {} tokens", limits::TOKENS);
        collector.report.add(Diagnostic::over_limit(token.place, excess));
    }
    collector.table
}

impl Collector<'_> {
    /// A token is a Rust pattern in a grammar with `extern`, and text in any other. Also warns of a literal
    /// that looks like a regex.
    fn check_kind(&mut self, declaration: &TokenDecl) {
        let error = |message: &str| Diagnostic::error(declaration.place, message);
        match (&declaration.definition, self.source.external.is_some()) {
            (Some(Definition::Text { .. }), true) => {
                let help = "with `extern`, your lexer reads the text; name its tokens as in \
                            `token NUM = Tok::Num(_);`";
                let message = "this grammar has `extern` tokens, so it cannot match text";
                self.report.add(error(message).help(help));
            }
            (Some(Definition::External { .. }), false) => {
                let help = "write `token NAME = r\"…\";`, or declare your lexer's token type with \
                            `extern Tok;`. A literal needs no declaration";
                let message =
                    "this token is defined by a Rust pattern, but the grammar has no `extern` type";
                self.report.add(error(message).help(help));
            }
            (Some(Definition::Text { text, is_regex: false, span, .. }), false)
                if looks_like_regex(text)
                    && !self.source.allows(&declaration.attributes, Warning::RegexLike) =>
            {
                let message = format!(
                    "{} is a plain string, so it matches exactly that text; for a regex write \
                     r\"…\", or silence this with `#[allow(regex_like)]`",
                    quoted(text)
                );
                self.report.add(Diagnostic::warning(*span, message));
            }
            _ => {}
        }
    }

    fn declare(&mut self, index: usize, declaration: &TokenDecl) {
        let (name, literal) = match (&declaration.subject, &declaration.definition) {
            (Subject::Skip(_), _) => return,
            (Subject::Literal(text), _) => (quoted(text), Some(text)),
            // The second of two tokens with one name has been reported.
            (Subject::Named(name), _) if self.table.by_name.contains_key(&name.key) => return,
            (
                Subject::Named(name),
                Some(Definition::Text { text, is_regex: false, scanner: None, .. }),
            ) => (name.shown.clone(), Some(text)),
            (Subject::Named(name), _) => (name.shown.clone(), None),
        };
        let id = add_token(self.catalog, name, declaration.place);
        if let Subject::Named(name) = &declaration.subject {
            self.table.by_name.insert(name.key.clone(), id);
        }
        let token = &mut self.catalog.tokens[id];
        token.declaration = Some(index);
        token.layout_role = declaration.layout_role();
        token.is_no_skip = declaration.attributes.no_skip.is_some();
        match &declaration.definition {
            Some(Definition::External { value: Some((ty, _)), .. }) => {
                token.ty = Some(self.catalog.types.intern(Type::Written(ty.clone(), Vec::new())));
            }
            Some(Definition::External { .. }) if literal.is_none() => token.ty = None,
            _ => {}
        }
        let Some(text) = literal else { return };
        if let Some(first) = self.table.literal(text) {
            let (first, text) = (self.catalog.tokens[first].place, quoted(text));
            let message = format!("{text} is declared as a token twice");
            let error = Diagnostic::error(declaration.place, message);
            self.report.add(error.rival(first, format!("{text} is also declared here")));
            // Rules can still name the second token, but the lexer gets no pattern for it.
            self.catalog.tokens[id].declaration = None;
        } else {
            self.catalog.tokens[id].literal = Some(text.clone());
            self.table.by_literal.insert(self.table.key(text), id);
        }
    }

    /// The token for a literal, which is added at its first use.
    fn literal(&mut self, text: &str, place: Place) -> TokenId {
        if let Some(id) = self.table.literal(text) {
            let token = &mut self.catalog.tokens[id];
            let is_same = |known: &String| known.eq_ignore_ascii_case(text);
            if !token.literal.iter().chain(&token.spellings).any(is_same) {
                token.spellings.push(text.to_string());
            }
            return id;
        }
        let id = add_token(self.catalog, quoted(text), place);
        self.catalog.tokens[id].literal = Some(text.to_string());
        self.table.by_literal.insert(self.table.key(text), id);
        if self.source.external.is_some() {
            let text = quoted(text);
            let message = format!("{text} is not declared, and this grammar has `extern` tokens");
            let help = format!("say which token it is: `token {text} = Tok::…;`");
            self.report.add(Diagnostic::error(place, message).help(help));
        }
        id
    }

    /// The keywords of a `soft` or `reserved` declaration, and the token that it names. None after an error.
    fn words(&mut self, declaration: &WordsDecl, note: &str) -> Option<(TokenSet, TokenId)> {
        let WordsDecl { words, name } = declaration;
        let words = words.iter().map(|(text, span)| self.literal(text, (*span).into())).collect();
        let Some(&id) = self.table.by_name.get(&name.key) else {
            let error =
                Diagnostic::error(name.place, format!("no token is named `{}`", name.shown));
            let mut names: Vec<&str> =
                self.table.by_name.keys().iter().map(String::as_str).into_vec();
            names.order();
            self.report.add(match words::nearest(&name.key, names) {
                Some(nearest) => error.help(format!("did you mean `{nearest}`?")),
                None => error.note(note),
            });
            return None;
        };
        Some((words, id))
    }

    fn soft_keywords(&mut self) {
        let note = "soft keywords stand for a declared token, such as the one for identifiers";
        for soft in &self.source.softs {
            let Some((words, id)) = self.words(soft, note) else { continue };
            self.catalog.tokens[id].accepts.add(&words);
            let tokens = &self.catalog.tokens;
            let pattern =
                |id: TokenId| match &self.source.tokens[tokens[id].declaration?].definition {
                    Some(Definition::External { pattern, .. }) => Some(pattern.clone()),
                    _ => None,
                };
            let lacks_value = |&word: &TokenId| {
                pattern(id).zip(pattern(word)).is_some_and(|(name, word)| !covers(name, word))
            };
            if tokens[id].ty.is_some()
                && let Some(word) = words.tokens().into_iter().find(lacks_value)
            {
                let (name, word) = (&tokens[id].name, &tokens[word].name);
                let message = format!(
                    "`{name}` has a value, but its pattern does not match the keyword {word}"
                );
                self.report.add(Diagnostic::error(soft.name.place, message).help(format!(
                    "use a rule instead, as in `name -> T ::= {name} | {word} => {{ … }};`"
                )));
            }
        }
    }

    fn reserved_words(&mut self) {
        // With `extern`, `check_options` reports the declaration.
        if self.source.external.is_some() {
            return;
        }
        let note = "words are reserved from a declared token, such as the one for identifiers";
        for reserved in &self.source.reserved {
            let Some((words, id)) = self.words(reserved, note) else { continue };
            self.catalog.tokens[id].reserved.add(&words);
            let name = &reserved.name;
            if let Some(word) =
                self.catalog.names(&words.and(&self.catalog.tokens[id].accepts)).first()
            {
                let message = format!("{word} is both `soft` and `reserved` for {}", name.shown);
                self.report.add(Diagnostic::error(name.place, message).help(
                    "keep one: a soft keyword may always be a name, and a reserved word never",
                ));
            }
        }
    }

    /// Reports the features that make no sense together.
    fn check_options(&mut self) {
        let source = self.source;
        if source.external.is_some() {
            let mut reject = |place: Option<Place>, feature: &str, what: &str| {
                let Some(place) = place else { return };
                let message = format!(
                    "`{feature}` cannot be used with `extern`: your lexer reads the text, so \
                     foresee cannot {what}"
                );
                self.report.add(Diagnostic::error(place, message).help("remove one of the two"));
            };
            let contextual = source.options.contextual;
            reject(contextual.map(|mark| mark.place), "#![contextual]", "choose its tokens");
            let layout = source.tokens.iter().find(|token| token.layout_role().is_some());
            reject(layout.map(|token| token.place), "layout", "see its lines");
            let reserved = source.reserved.first();
            reject(reserved.map(|words| words.name.place), "reserved", "tell its words apart");
            let fragment = source.fragments.first();
            reject(fragment.map(|fragment| fragment.name.place), "fragment", "match a regex");
        }
        if source.options.contextual.is_none() {
            for mark in source.tokens.iter().filter_map(|token| token.attributes.no_skip) {
                let message = "`no_skip` needs `#![contextual]`: without it, the lexer does not \
                               know where this token can come";
                let help = "write `#![contextual]` before the header";
                self.report.add(Diagnostic::error(mark.place, message).help(help));
            }
        }
    }
}

/// Operators such as `"++"`, `"[]"` and `".*"` are common literals, so this asks for more than a
/// special character.
fn looks_like_regex(text: &str) -> bool {
    let has_class = text.split_once('[').and_then(|(_, rest)| rest.split_once(']')).is_some_and(
        |(inside, after)| {
            inside.starts_with('^')
                || (inside.len() >= 3 && inside.contains('-'))
                || (!inside.is_empty() && after.starts_with(['+', '*']))
        },
    );
    let has_escape = ["\\d", "\\w", "\\s", "\\p{"].iter().any(|escape| text.contains(escape));
    let has_choice = text.contains('|')
        && text.split('|').all(|word| !word.is_empty() && word.chars().all(char::is_alphanumeric));
    has_class || has_escape || has_choice || (text.len() > 2 && text.ends_with(".*"))
}
