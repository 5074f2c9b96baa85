//! Reading rules and their alternatives.

use std::rc::Rc;

use proc_macro2::Delimiter;

use super::ast::{Action, Alternative, Attributes, Name, RuleDecl};
use super::attributes::{self, Raw, Target};
use super::cursor::{Cursor, Parsed, flatten};
use super::{Parser, rust, starts_declaration};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;
use crate::util::collect::IntoVec;

impl Parser<'_> {
    pub(super) fn rule(
        &mut self,
        cursor: &mut Cursor<'_>,
        raw: Vec<Raw>,
        is_public: bool,
    ) -> Parsed<()> {
        let has_attributes = raw.iter().any(|attribute| !attribute.is_doc());
        let attributes = self.attributes(raw, Target::Rule);
        let name = cursor.name().ok_or_else(|| cursor.expected("a rule or a declaration"))?;
        let mut rule = RuleDecl {
            attributes,
            is_public,
            name,
            parameters: Vec::new(),
            ty: None,
            alternatives: Vec::new(),
        };
        let result = self.rule_after_name(cursor, &mut rule);
        self.add_rule(rule, has_attributes);
        result
    }

    /// A rule with the same name and parameters as the rule before it only adds its alternatives to that one.
    fn add_rule(&mut self, rule: RuleDecl, has_attributes: bool) {
        let keys = |rule: &RuleDecl| {
            [&rule.name].into_iter().chain(&rule.parameters).map(|name| name.key.clone()).into_vec()
        };
        let Some(first) = self.source.rules.last_mut().filter(|last| keys(last) == keys(&rule))
        else {
            return self.source.rules.push(Rc::new(rule));
        };
        let first = Rc::make_mut(first);
        if has_attributes || rule.ty.is_some() || rule.is_public && !first.is_public {
            let message = format!(
                "this adds to the rule `{}` before it, so its attributes, type and `pub` go there",
                first.name.shown
            );
            let error = Diagnostic::error(rule.name.place, message);
            self.report.add(error.help("if it is meant to be another rule, rename it"));
        }
        first.attributes.docs.extend(rule.attributes.docs);
        // A rule without alternatives had a syntax error, which makes the merged rule unusable too.
        if first.alternatives.is_empty() || rule.alternatives.is_empty() {
            if !self.source.is_for_editor {
                first.alternatives.clear();
            }
        } else {
            first.alternatives.extend(rule.alternatives);
        }
        if self.source.is_for_editor {
            self.source.mentions.push(rule.name);
        }
    }

    fn rule_after_name(&mut self, cursor: &mut Cursor<'_>, rule: &mut RuleDecl) -> Parsed<()> {
        if let Some(group) = cursor.group(Delimiter::Parenthesis) {
            rule.parameters = parameters(Cursor::new(&flatten(group.stream()), group.span()))?;
        }
        if cursor.sees("->") && has_type(*cursor) {
            cursor.eat("->");
            let start = *cursor;
            cursor.until(ends_type);
            rule.ty = Some(rust::ty(start, *cursor, "input")?);
        }
        let start = *cursor;
        if !cursor.eat("::=") {
            let Some(found) = [":=", "->", "=", ":"].into_iter().find(|sign| cursor.eat(sign))
            else {
                return Err(cursor.expected(&format!("`::=` after `{}`", rule.name.shown)));
            };
            let message = format!("a rule is defined with `::=`, not `{found}`");
            let ty = if rule.ty.is_some() { " -> Type" } else { "" };
            let error = Diagnostic::error(cursor.place_since(start), message)
                .help(format!("write `{}{ty} ::= …;`", rule.head()));
            if { *cursor }.text().is_some_and(|text| text.is_raw) {
                let help = format!("or, for a token, `token {} = r\"…\";`", rule.name.shown);
                return Err(error.help(help));
            }
            self.report.add(error);
        }
        let alternatives = self.alternatives(cursor, 0)?;
        let is_complete = cursor.is_done() || cursor.sees(";") || starts_declaration(*cursor);
        if is_complete || self.source.is_for_editor {
            rule.alternatives = alternatives;
        }
        if is_complete { Ok(()) } else { Err(cursor.expected("`|` or `;`")) }
    }

    /// `depth` counts the forms around the alternatives, so it is 0 for those of a rule.
    pub(super) fn alternatives(
        &mut self,
        cursor: &mut Cursor<'_>,
        depth: usize,
    ) -> Parsed<Vec<Alternative>> {
        let mut alternatives = vec![self.alternative(cursor, depth)?];
        while cursor.eat("|") {
            alternatives.push(self.alternative(cursor, depth)?);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Alternative> {
        let mut own = Attributes::default();
        let mut ahead = *cursor;
        // The leading attributes that are not the alternative's own belong to its first item.
        let mut pending = Vec::new();
        let leading = attributes::read_raw(&mut ahead, "#");
        if depth == 0 && leading.iter().any(Raw::is_for_alternative) {
            let raw;
            (raw, pending) = leading.into_iter().partition(Raw::is_for_alternative);
            own = self.attributes(raw, Target::Alternative);
            *cursor = ahead;
        }
        let start = *cursor;
        let mut items = Vec::new();
        while !ends_items(*cursor, depth) {
            if cursor.eat_word("ε") || cursor.eat_word("λ") || cursor.eat_word("ϵ") {
                self.source.has_greek = true;
            } else if items.len() == limits::ITEMS {
                let excess = format!("this alternative has more than {} items", limits::ITEMS);
                return Err(Diagnostic::over_limit(cursor.span(), excess));
            } else {
                let before = *cursor;
                match self.item(cursor, std::mem::take(&mut pending), depth) {
                    Ok(item) => items.push(item),
                    Err(error) if depth > 0 || !self.source.is_for_editor => return Err(error),
                    Err(error) => {
                        self.report.add(error);
                        if !cursor.has_moved_from(before) {
                            cursor.bump();
                        }
                    }
                }
            }
        }
        let end_of_input = (cursor.eat("$$") || cursor.eat("$")).then(|| cursor.previous_span());
        if let Some(span) = end_of_input
            && (depth > 0 || !ends_items(*cursor, depth))
        {
            let message =
                "`$` is the end of input, so it can only end an alternative of an entry point";
            return Err(Diagnostic::error(span, message));
        }
        let place = if cursor.has_moved_from(start) {
            cursor.place_since(start)
        } else {
            Place::from(cursor.previous_span())
        };
        let mut alternative = Alternative {
            precedence: own.precedence,
            node: own.node,
            items,
            end_of_input,
            span_binding: None,
            action: None,
            place,
        };
        if depth > 0 && (cursor.sees("@") || cursor.sees("=>")) {
            let error = Diagnostic::error(cursor.span(), "an action cannot stand inside a group");
            return Err(error.help("move the group into a rule of its own"));
        }
        if cursor.eat("@") {
            let name = cursor.ident().ok_or_else(|| cursor.expected("a name for the span"))?;
            alternative.span_binding = Some(rust::identifier(name)?);
            if !cursor.sees("=>") {
                let note = "`@name` goes right before the arrow of an action";
                return Err(cursor.expected("`=>`").note(note));
            }
        }
        if cursor.eat("=>") {
            let is_fallible = cursor.eat("?");
            let Some(body) = cursor.group(Delimiter::Brace) else {
                let error =
                    cursor.expected("`{`").help("an action is always in braces: `=> { … }`");
                if !self.source.is_for_editor {
                    return Err(error);
                }
                self.report.add(error);
                cursor.until(|cursor| {
                    cursor.sees("|") || cursor.sees(";") || starts_declaration(cursor)
                });
                return Ok(alternative);
            };
            alternative.action = Some(Action { body: body.clone(), is_fallible });
        }
        Ok(alternative)
    }
}

/// Whether the `->` at the cursor is followed by a type, rather than standing for `::=`.
pub(super) fn has_type(mut cursor: Cursor<'_>) -> bool {
    cursor.eat("->");
    let tokens = cursor.until(|cursor| ends_type(cursor) || cursor.sees("|") || cursor.sees("=>"));
    ends_type(cursor) && !cursor.sees(";") && !tokens.is_empty() || cursor.sees("::=")
}

fn ends_type(cursor: Cursor<'_>) -> bool {
    if cursor.sees("::=") || cursor.sees(";") {
        return true;
    }
    // `=` or `:=` is a mistyped `::=` only if no `::=` follows, since a type may hold `=`: `dyn Tr<A = B>`.
    let mut ahead = cursor;
    (cursor.sees(":=") || (cursor.sees("=") && !cursor.sees("=>"))) && {
        ahead.until(|cursor| cursor.sees("::=") || cursor.sees(";"));
        !ahead.sees("::=")
    }
}

fn ends_items(cursor: Cursor<'_>, depth: usize) -> bool {
    cursor.is_done()
        || ["|", ";", ",", "=>", "@", "$"].iter().any(|stop| cursor.sees(stop))
        || (depth == 0 && starts_declaration(cursor))
}

fn parameters(mut cursor: Cursor<'_>) -> Parsed<Vec<Name>> {
    let mut names: Vec<Name> = Vec::new();
    while names.is_empty() || (cursor.eat(",") && !cursor.is_done()) {
        let name = cursor.name().ok_or_else(|| cursor.expected("the name of a parameter"))?;
        if names.iter().any(|earlier| earlier.key == name.key) {
            let message = format!("the parameter `{}` is declared twice", name.shown);
            return Err(Diagnostic::error(name.place, message));
        }
        names.push(name);
    }
    if cursor.is_done() { Ok(names) } else { Err(cursor.expected("`,`")) }
}
