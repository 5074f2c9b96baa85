//! From Rust tokens to a [`Source`], by recursive descent. A declaration with a syntax error keeps its name
//! and type, so that its uses cause no further errors.
//!
//! [`Parser::declaration`] reads the attributes and the first word of a declaration, and hands the rest to
//! `header`, `declarations` or `rules`, which goes on to `items` and `bindings`. The result's types are in
//! [`ast`]. [`attributes`] checks, parses and stores attributes, and lists the steps for adding one.

pub(crate) mod ast;
mod attributes;
mod bindings;
mod cursor;
mod declarations;
mod foreign;
mod header;
mod items;
mod macro_fragments;
pub(crate) mod print;
mod rules;
mod rust;

use std::rc::Rc;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

use crate::diagnostic::{Diagnostic, Report};
use crate::util::sort::SortedSet;
use ast::{BUILT_INS, RuleDecl, Source};
use cursor::{Cursor, Parsed, flatten, flatten_with_fragments};
pub(crate) use items::{WHAT_A_CONDITION_TESTS, action_without_arrow};

/// The words that start a declaration.
const DECLARATION_WORDS: [&str; 8] =
    ["grammar", "token", "skip", "soft", "reserved", "fragment", "layout", "extern"];

pub(crate) fn parse(input: TokenStream, is_for_editor: bool, report: &mut Report) -> Source {
    let (tokens, fragments) = flatten_with_fragments(input);
    let mut cursor = Cursor::new(&tokens, Span::call_site()).with_fragments(&fragments);
    let mut parser = Parser {
        report,
        source: Source { is_for_editor, callable: callable(cursor), ..Source::default() },
        mark_count: 0,
        has_header: false,
        lexing: lexing(cursor),
    };
    parser.declarations(&mut cursor);
    if is_for_editor {
        for token in &tokens {
            // Only its text tells that a literal is a raw string.
            if let TokenTree::Literal(literal) = token
                && literal.to_string().starts_with('r')
            {
                parser.source.regexes.push(literal.clone());
            }
        }
    }
    if !parser.has_header && !parser.source.is_partial {
        let place = tokens.first().map_or(Span::call_site(), TokenTree::span);
        let error = Diagnostic::error(place, "this grammar has no header");
        let help = "start it with `grammar Name;`, which declares the struct `Name`";
        parser.report.add(error.help(help));
    }
    parser.source
}

/// Reads rules that are to replace some of those in `source`. None if they have any error.
pub(crate) fn parse_rules(text: &str, source: &Source) -> Option<Vec<Rc<RuleDecl>>> {
    let tokens = flatten(text.parse().ok()?);
    let mut report = Report::default();
    let mut parser = Parser {
        report: &mut report,
        source: Source { callable: source.callable.clone(), ..Source::default() },
        mark_count: 0,
        has_header: true,
        lexing: if source.external.is_some() { Lexing::External } else { Lexing::Text },
    };
    parser.declarations(&mut Cursor::new(&tokens, Span::call_site()));
    let rules = parser.source.rules;
    (report.errors() == 0).then_some(rules)
}

struct Parser<'a> {
    report: &'a mut Report,
    source: Source,
    /// How many attributes have been given a `MarkId`.
    mark_count: usize,
    has_header: bool,
    /// Found by a scan before parsing, since `extern` may come after the tokens.
    lexing: Lexing,
}

/// Where the grammar's tokens come from: its own lexer, or that of an `extern` declaration.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lexing {
    Text,
    External,
    /// The `extern` type is a reference, so a string may be a pattern for it.
    ExternalText,
}

impl Parser<'_> {
    fn declarations(&mut self, cursor: &mut Cursor<'_>) {
        while !cursor.is_done() {
            if self.skip_foreign_item(cursor) {
                continue;
            }
            let start = *cursor;
            match self.declaration(cursor) {
                Ok(()) if cursor.eat(";") => {}
                Ok(()) if cursor.is_done() || starts_declaration(*cursor) => {
                    let error = Diagnostic::error(cursor.previous_span(), "missing `;` after this");
                    self.report.add(error.help("every rule and declaration ends with `;`"));
                }
                result => {
                    self.report.add(result.err().unwrap_or_else(|| cursor.expected("`;`")));
                    if !cursor.has_moved_from(start) && !cursor.sees(";") {
                        cursor.bump();
                    }
                    cursor.until(|cursor| cursor.sees(";"));
                    cursor.eat(";");
                }
            }
        }
    }

    fn declaration(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        self.add_options(attributes::read_raw(cursor, "#!"));
        let raw = attributes::read_raw(cursor, "#");
        let start = *cursor;
        let visibility = visibility(cursor);
        let mut after_word = *cursor;
        let word = after_word.ident().map(|word| word.to_string()).unwrap_or_default();
        // The words that start declarations may also name rules.
        let has_parameters = { after_word }.group(Delimiter::Parenthesis).is_some();
        if sees_definition(after_word)
            || has_parameters && word != "extern"
            || !DECLARATION_WORDS.contains(&word.as_str())
        {
            return self.rule(cursor, raw, !visibility.is_empty());
        }
        if word != "grammar" && !visibility.is_empty() {
            let message = "only the grammar and its rules can be `pub`";
            self.report.add(Diagnostic::error(cursor.place_since(start), message));
        }
        *cursor = after_word;
        match word.as_str() {
            "grammar" => self.header(cursor, raw, visibility),
            "token" => self.token(cursor, raw, start),
            "skip" => self.skip(cursor, raw, start),
            "soft" => self.soft(cursor, raw),
            "reserved" => self.reserved(cursor, raw),
            "fragment" => self.fragment(cursor, raw),
            "layout" => self.layout(cursor, raw),
            _ => {
                debug_assert_eq!(word, "extern", "each of `DECLARATION_WORDS` needs an arm");
                self.external(cursor, raw)
            }
        }
    }
}

/// Reads `pub` or `pub(…)`, unless `pub` is the name of a rule.
fn visibility(cursor: &mut Cursor<'_>) -> TokenStream {
    let start = *cursor;
    if !cursor.eat_word("pub") || sees_definition(*cursor) {
        *cursor = start;
    } else {
        cursor.group(Delimiter::Parenthesis);
    }
    cursor.since(start).iter().cloned().collect()
}

/// Whether the next tokens are `::=`, `->`, `:=` or `=`, so that the name before them is being defined.
fn sees_definition(cursor: Cursor<'_>) -> bool {
    cursor.sees("::=")
        || cursor.sees("->")
        || cursor.sees(":=")
        || (cursor.sees("=") && !cursor.sees("=>"))
}

/// Whether a declaration starts here. Inside another declaration, that means a missing `;`.
fn starts_declaration(mut cursor: Cursor<'_>) -> bool {
    while cursor.eat("#") {
        cursor.eat("!");
        cursor.group(Delimiter::Bracket);
    }
    let mut after_pub = cursor;
    if after_pub.eat_word("pub") && after_pub.peek().is_some() && !sees_definition(after_pub) {
        after_pub.group(Delimiter::Parenthesis);
        cursor = after_pub;
    }
    let Some(name) = cursor.name() else { return false };
    let mut ahead = cursor;
    match name.shown.as_str() {
        "token" | "fragment" | "skip"
            if (ahead.name().is_some() || ahead.text().is_some()) && sees_definition(ahead) =>
        {
            !ahead.sees("::=")
        }
        "skip" if ahead.text().is_some_and(|text| text.is_raw) => true,
        _ => {
            cursor.group(Delimiter::Parenthesis);
            cursor.sees("::=") || (cursor.sees("->") && rules::has_type(cursor))
        }
    }
}

fn lexing(mut cursor: Cursor<'_>) -> Lexing {
    cursor.until(|mut cursor| cursor.eat_word("extern") && !sees_definition(cursor));
    match cursor.bump() {
        None => Lexing::Text,
        Some(_) if cursor.sees("&") => Lexing::ExternalText,
        Some(_) => Lexing::External,
    }
}

/// Scans for the names that take arguments: rules with parameters, and built-ins that no definition shadows.
fn callable(mut cursor: Cursor<'_>) -> SortedSet<String> {
    let mut callable: SortedSet<String> = BUILT_INS.into_iter().map(String::from).collect();
    while !cursor.is_done() {
        let Some(name) = cursor.name() else {
            cursor.bump();
            continue;
        };
        // Rules cannot name a fragment, so it hides nothing.
        if name.key == "fragment" && cursor.name().is_some() {
            continue;
        }
        let has_parameters = cursor.group(Delimiter::Parenthesis).is_some();
        if sees_definition(cursor) {
            if has_parameters {
                callable.insert(name.key);
            } else {
                callable.remove(&name.key);
            }
        }
    }
    callable
}
