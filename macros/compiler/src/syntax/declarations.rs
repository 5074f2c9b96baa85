//! Reading the declarations other than rules and the header. Each method starts after its keyword.

use proc_macro2::{Delimiter, TokenTree};
use quote::quote;

use super::ast::{Attributes, Definition, FragmentDecl, LayoutRole, Subject, TokenDecl, WordsDecl};
use super::attributes::{Raw, Target};
use super::cursor::{Cursor, Parsed, unreadable_text};
use super::{Lexing, Parser, macro_fragments, rust, starts_declaration};
use crate::diagnostic::Diagnostic;

impl Parser<'_> {
    pub(super) fn token(
        &mut self,
        cursor: &mut Cursor<'_>,
        raw: Vec<Raw>,
        start: Cursor<'_>,
    ) -> Parsed<()> {
        let attributes = self.attributes(raw, Target::Token);
        let subject = match cursor.text() {
            Some(text) => Subject::Literal(text.value),
            None => {
                Subject::Named(cursor.name().ok_or_else(|| cursor.expected("the token's name"))?)
            }
        };
        let parsed = token_definition(cursor, matches!(subject, Subject::Literal(_)), self.lexing);
        let definition = parsed.clone().ok();
        let place = cursor.place_since(start);
        self.source.tokens.push(TokenDecl { attributes, subject, definition, place });
        parsed.map(drop)
    }

    pub(super) fn skip(
        &mut self,
        cursor: &mut Cursor<'_>,
        raw: Vec<Raw>,
        start: Cursor<'_>,
    ) -> Parsed<()> {
        let attributes = self.attributes(raw, Target::Skip);
        let name = cursor.name();
        if let Some(name) = &name
            && !cursor.eat("=")
        {
            let help = format!("write `skip {} = r\"…\";`, or leave the name out", name.shown);
            return Err(cursor.expected("`=`").help(help));
        }
        let definition = Some(text_definition(cursor)?);
        self.source.tokens.push(TokenDecl {
            attributes,
            subject: Subject::Skip(name),
            definition,
            place: cursor.place_since(start),
        });
        Ok(())
    }

    pub(super) fn soft(&mut self, cursor: &mut Cursor<'_>, raw: Vec<Raw>) -> Parsed<()> {
        self.attributes(raw, Target::Other);
        self.source.softs.push(words(cursor, "as", "soft \"type\", \"match\" as NAME;")?);
        Ok(())
    }

    pub(super) fn reserved(&mut self, cursor: &mut Cursor<'_>, raw: Vec<Raw>) -> Parsed<()> {
        self.attributes(raw, Target::Other);
        self.source.reserved.push(words(cursor, "from", "reserved \"if\", \"else\" from NAME;")?);
        Ok(())
    }

    pub(super) fn fragment(&mut self, cursor: &mut Cursor<'_>, raw: Vec<Raw>) -> Parsed<()> {
        let attributes = self.attributes(raw, Target::Fragment);
        let name = cursor.name().ok_or_else(|| cursor.expected("the fragment's name"))?;
        let form = "write `fragment HEX = r\"[0-9a-f]\";`, and use it as `(?&HEX)`";
        if !cursor.eat("=") {
            return Err(cursor.expected("`=`").help(form));
        }
        let text = cursor.text().ok_or_else(|| cursor.expected("a regex").help(form))?;
        let regex = if text.is_raw { text.value } else { regex_syntax::escape(&text.value) };
        self.source.fragments.push(FragmentDecl { attributes, name, regex, span: text.span });
        Ok(())
    }

    pub(super) fn layout(&mut self, cursor: &mut Cursor<'_>, raw: Vec<Raw>) -> Parsed<()> {
        self.attributes(raw, Target::Other);
        let form = "write `layout NEWLINE, INDENT, DEDENT;`, or `layout NEWLINE;` if indentation \
                    does not count";
        if self.source.tokens.iter().any(|token| token.layout_role().is_some()) {
            let message = "this grammar already has a `layout`";
            return Err(Diagnostic::error(cursor.previous_span(), message));
        }
        let mut lacks_comma = false;
        for role in [LayoutRole::Newline, LayoutRole::Indent, LayoutRole::Dedent] {
            match role {
                LayoutRole::Newline => {}
                _ if cursor.eat(",") => {}
                LayoutRole::Indent
                    if sees_joined(*cursor)
                        || cursor.is_done()
                        || cursor.sees(";")
                        || starts_declaration(*cursor) =>
                {
                    break;
                }
                // A name without its comma is still declared, so that its uses add no errors.
                _ if { *cursor }.name().is_some() => {
                    if !std::mem::replace(&mut lacks_comma, true) {
                        self.report.add(cursor.expected("`,`").help(form));
                    }
                }
                _ => return Err(cursor.expected("`,`").help(form)),
            }
            let name = cursor.name().ok_or_else(|| cursor.expected("a name").help(form))?;
            self.source.tokens.push(TokenDecl {
                attributes: Attributes::default(),
                place: name.place,
                subject: Subject::Named(name),
                definition: Some(Definition::Layout(role)),
            });
        }
        if sees_joined(*cursor) { self.joined_by(cursor) } else { Ok(()) }
    }

    fn joined_by(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let start = *cursor;
        cursor.eat_word("joined");
        cursor.eat_word("by");
        if self.source.tokens.last().and_then(TokenDecl::layout_role) != Some(LayoutRole::Newline) {
            let message = "`joined by` is only for a layout without indentation, since a block cannot open \
                           inside brackets";
            return Err(Diagnostic::error(cursor.place_since(start), message)
                .help("remove it, so that all brackets join lines"));
        }
        let joiners = self.source.joiners.insert(Vec::new());
        while joiners.is_empty() || cursor.eat(",") {
            let form = cursor
                .expected("an opening bracket in quotes")
                .help("write `joined by \"(\", \"[\"`");
            let text = cursor.text().filter(|text| !text.is_raw).ok_or(form)?;
            joiners.push((text.value, text.span));
        }
        Ok(())
    }

    pub(super) fn external(&mut self, cursor: &mut Cursor<'_>, raw: Vec<Raw>) -> Parsed<()> {
        self.attributes(raw, Target::Other);
        if self.source.external.is_some() {
            let message = "this grammar already has an `extern` type";
            return Err(Diagnostic::error(cursor.previous_span(), message));
        }
        let start = *cursor;
        until_end(cursor);
        let ty = rust::ty(start, *cursor, "input");
        self.source.external = Some(ty.clone().unwrap_or_else(|_| quote!(())));
        ty.map(drop)
    }
}

/// Reads keywords in quotes, then the word `link`, then the name of a token. `form` is an example for errors.
fn words(cursor: &mut Cursor<'_>, link: &str, form: &str) -> Parsed<WordsDecl> {
    let mut words = Vec::new();
    while words.is_empty() || cursor.eat(",") {
        let word = cursor.text().ok_or_else(|| cursor.expected("a keyword in quotes"))?;
        words.push((word.value, word.span));
    }
    if !cursor.eat_word(link) {
        return Err(cursor.expected(&format!("`{link}`")).help(format!("write `{form}`")));
    }
    let name = cursor.name().ok_or_else(|| cursor.expected("the name of a token"))?;
    Ok(WordsDecl { words, name })
}

/// Reads what follows the name or literal of a `token` declaration.
fn token_definition(
    cursor: &mut Cursor<'_>,
    is_literal: bool,
    lexing: Lexing,
) -> Parsed<Definition> {
    let mut ty = None;
    if cursor.eat("->") {
        let start = *cursor;
        cursor.until_outside_angles(|cursor| cursor.sees("="));
        ty = Some((cursor.previous_span(), rust::ty(start, *cursor, "input")?));
    }
    if cursor.sees("::=") || !cursor.eat("=") {
        return Err(cursor
            .expected("`=`")
            .help("a token is declared as `token NAME = r\"…\";`, and a rule with `::=`"));
    }
    // The pattern of an `extern` token may be any Rust, such as `b'+'` or a macro call.
    if lexing == Lexing::Text
        && let Some(error) = unreadable_text(*cursor)
    {
        return Err(error);
    }
    let mut ahead = *cursor;
    match (ahead.text(), &ty) {
        // With `extern`, a literal is a Rust pattern. The exception is a lone string for a type that is no
        // reference: that is read as text, which `resolve` then reports.
        (Some(text), _)
            if lexing != Lexing::Text
                && !text.is_raw
                && (lexing == Lexing::ExternalText || text.is_char || !ahead.sees(";")) => {}
        (Some(_), None) if !is_literal => return text_definition(cursor),
        (Some(text), Some((place, _))) if text.is_raw => {
            let error = Diagnostic::error(*place, "the value of a regex token is always its text");
            return Err(
                error.help("convert it in a rule: `number -> i64 ::= n:NUM =>? { n.parse() };`")
            );
        }
        _ => {}
    }
    let is_guard = |mut cursor: Cursor<'_>| cursor.eat_word("if");
    let ends =
        |cursor: Cursor<'_>| cursor.sees("=>") || cursor.sees(";") || starts_declaration(cursor);
    let start = *cursor;
    cursor.until(|cursor| ends(cursor) || is_guard(cursor));
    let pattern = macro_fragments::code(cursor.rust_since(start));
    if pattern.is_empty() {
        return Err(cursor.expected("a regex, a literal or a pattern"));
    }
    let start = *cursor;
    cursor.until(ends);
    let guard = macro_fragments::code(cursor.rust_since(start));
    let value = match (ty, cursor.eat("=>")) {
        (Some((_, ty)), true) => {
            let action = cursor.group(Delimiter::Brace).ok_or_else(|| cursor.expected("`{`"))?;
            Some((ty, action.clone()))
        }
        (None, false) => None,
        (ty, _) => {
            let error = Diagnostic::error(
                ty.map_or(cursor.previous_span(), |(span, _)| span),
                "only an `extern` token has a value of its own, and it needs both a type and an \
                 action",
            );
            return Err(error.help("write `token NUM -> i64 = Tok::Num(n) => { n };`"));
        }
    };
    Ok(Definition::External { pattern, guard, value })
}

fn text_definition(cursor: &mut Cursor<'_>) -> Parsed<Definition> {
    let wanted = "a regex such as r\"[0-9]+\", or a literal";
    let text = cursor.text().ok_or_else(|| cursor.expected(wanted))?;
    let mut scanner = None;
    if cursor.eat("=>") {
        let tokens = until_end(cursor);
        if tokens.is_empty() {
            return Err(cursor.expected("the name of a scanner function"));
        }
        scanner = Some(tokens.iter().cloned().collect());
    }
    Ok(Definition::Text { text: text.value, is_regex: text.is_raw, span: text.span, scanner })
}

fn until_end<'a>(cursor: &mut Cursor<'a>) -> &'a [TokenTree] {
    cursor.until(|cursor| cursor.sees(";") || starts_declaration(cursor))
}

fn sees_joined(mut cursor: Cursor<'_>) -> bool {
    cursor.eat_word("joined") && cursor.eat_word("by")
}
