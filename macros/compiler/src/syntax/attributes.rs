//! Reading `#[…]` and `#![…]`.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

use super::Parser;
use super::ast::{Attributes, Fixity, Mark, MarkId, Precedence, UNBOUNDED, Warning};
use super::cursor::{Cursor, Parsed, flatten};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;
use crate::util::lean::PushAll;
use crate::util::words;

/// What an attribute stands on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Grammar,
    Token,
    Skip,
    Fragment,
    Other,
    Rule,
    Alternative,
    Item,
}

/// An attribute that has not been understood yet.
pub(super) struct Raw {
    name: String,
    body: Group,
    place: Place,
}

const FIXITIES: [Fixity; 5] =
    [Fixity::Left, Fixity::Right, Fixity::NonAssoc, Fixity::Prefix, Fixity::Postfix];

/// Each attribute, where it may stand, and how to say so.
const KNOWN: [(&[&str], &[Target], &str); 9] = [
    (
        &[
            "contextual",
            "ignore_case",
            "keep_whitespace",
            "recursive_descent",
            "crate",
            "typed",
            "info_only",
        ],
        &[Target::Grammar],
        "before the header, as `#![…]`",
    ),
    (
        &["left_recursive", "left_factor", "lookahead"],
        &[Target::Grammar, Target::Rule],
        "on a rule, or before the header as `#![…]`",
    ),
    (&["recover", "part_of", "inline"], &[Target::Rule], "on a rule"),
    (&["greedy"], &[Target::Rule, Target::Item], "on an option, a repetition or a rule"),
    (&["label"], &[Target::Rule, Target::Token], "on a rule or a token"),
    (&["no_skip"], &[Target::Token], "on a `token` declaration"),
    (&["priority"], &[Target::Token, Target::Skip], "on a `token` or `skip` declaration"),
    (
        &["left", "right", "nonassoc", "prefix", "postfix", "node"],
        &[Target::Alternative],
        "at the start of an alternative of a rule",
    ),
    (
        &["allow", "warn", "deny"],
        &[Target::Grammar, Target::Rule, Target::Token, Target::Skip, Target::Fragment],
        "on the grammar, a rule or a token",
    ),
];

impl Raw {
    pub(super) fn is_for_alternative(&self) -> bool {
        self.is_precedence() || self.name == "node"
    }

    pub(super) fn is_doc(&self) -> bool {
        self.name == "doc"
    }

    fn is_precedence(&self) -> bool {
        FIXITIES.iter().any(|fixity| fixity.name() == self.name)
    }
}

/// The attributes at the cursor that open with `opener`.
pub(super) fn raw(cursor: &mut Cursor<'_>, opener: &str) -> Vec<Raw> {
    let mut found = Vec::new();
    loop {
        let mut ahead = *cursor;
        let Some(body) = ahead.eat(opener).then(|| ahead.group(Delimiter::Bracket)).flatten()
        else {
            return found;
        };
        let name = flatten(body.stream()).first().map(ToString::to_string).unwrap_or_default();
        found.push(Raw { name, body: body.clone(), place: ahead.place_since(*cursor) });
        *cursor = ahead;
    }
}

impl Parser<'_> {
    pub(super) fn attributes(&mut self, raw: Vec<Raw>, target: Target) -> Attributes {
        let mut attributes = Attributes::default();
        self.add_attributes(raw, target, &mut attributes);
        attributes
    }

    pub(super) fn add_attributes(&mut self, raw: Vec<Raw>, target: Target, into: &mut Attributes) {
        for attribute in raw {
            if let Err(error) = self.attribute(&attribute, target, into) {
                self.report.add(error);
            }
        }
    }

    fn attribute(&mut self, raw: &Raw, target: Target, into: &mut Attributes) -> Parsed<()> {
        let name = raw.name.as_str();
        let tokens = flatten(raw.body.stream());
        let mut cursor = Cursor::new(&tokens, raw.body.span());
        cursor.bump();
        let value = |cursor: &mut Cursor<'_>| {
            let value: TokenStream = if cursor.eat("=") { cursor.until(|_| false) } else { &[] }
                .iter()
                .cloned()
                .collect();
            (!value.is_empty()).then_some(value)
        };
        if raw.is_doc() {
            let body = &raw.body;
            into.doc_options.extend((!cursor.sees("=")).then(|| quote!(# #body)));
            into.docs.push_all(value(&mut cursor));
            return Ok(());
        }
        check_target(raw, target)?;
        if ["node", "part_of", "inline"].contains(&name) && self.source.options.typed.is_none() {
            let message = format!("`{name}` shapes the typed views, and this grammar has none");
            return Err(Diagnostic::error(raw.place, message)
                .help("put `#![typed(ast)]` before the header"));
        }
        let wrong =
            |form: &str| Diagnostic::error(raw.place, format!("write this attribute as `{form}`"));
        let arguments = cursor.group(Delimiter::Parenthesis);
        let inside = arguments.map(|group| flatten(group.stream())).unwrap_or_default();
        let number = || {
            inside
                .iter()
                .map(ToString::to_string)
                .collect::<String>()
                .replace('_', "")
                .parse::<i64>()
                .ok()
        };
        let identifier = |form: &str| match &inside[..] {
            [TokenTree::Ident(name)] if name != "_" => super::rust::identifier(name.clone()),
            _ => Err(wrong(form)),
        };
        self.marks += 1;
        let mark = Mark { id: MarkId(self.marks), place: raw.place };
        let repeated = match name {
            "allow" | "warn" | "deny" => {
                return arguments
                    .map(|_| lints(&tokens[0], &inside, into))
                    .ok_or(wrong("#[allow(unused)]"));
            }
            "crate" => into
                .crate_path
                .replace(super::rust::path(value(&mut cursor).ok_or(wrong("#![crate = path]"))?)?)
                .is_some(),
            "priority" => {
                into.priority.replace((number().ok_or(wrong("#[priority(1)]"))?, mark)).is_some()
            }
            "recover" => {
                into.recover.replace(arguments.ok_or(wrong("#[recover(VALUE)]"))?.clone()).is_some()
            }
            "typed" => into.typed.replace(identifier("#![typed(ast)]")?).is_some(),
            "node" => into.node.replace(identifier("#[node(Name)]")?).is_some(),
            "part_of" => {
                let mut inside = Cursor::new(&inside, raw.body.span());
                let rule =
                    inside.name().filter(|_| inside.is_done()).ok_or(wrong("#[part_of(rule)]"))?;
                if self.source.is_for_editor {
                    self.source.mentions.push(rule.clone());
                }
                into.part_of.replace(rule).is_some()
            }
            "label" => {
                let text = Cursor::new(&inside, raw.body.span())
                    .text()
                    .filter(|text| inside.len() == 1 && !text.value.is_empty());
                into.label
                    .replace(text.ok_or(wrong("#[label(\"an expression\")]"))?.value)
                    .is_some()
            }
            "lookahead" if inside.len() == 1 && Cursor::new(&inside, raw.body.span()).sees("*") => {
                into.lookahead.replace((UNBOUNDED, mark)).is_some()
            }
            "lookahead" => {
                let tokens = number().ok_or(wrong("#[lookahead(2)]"))?;
                let tokens = usize::try_from(tokens)
                    .ok()
                    .filter(|tokens| (1..=limits::LOOKAHEAD).contains(tokens));
                let message = format!(
                    "a choice can look at 1 to {} tokens, or with `lookahead(*)` at as many as it needs",
                    limits::LOOKAHEAD
                );
                into.lookahead
                    .replace((tokens.ok_or(Diagnostic::error(raw.place, message))?, mark))
                    .is_some()
            }
            _ if raw.is_precedence() => {
                let level = number().ok_or(wrong(&format!("#[{name}(1)]")))?;
                let fixity = FIXITIES
                    .into_iter()
                    .find(|fixity| fixity.name() == name)
                    .unwrap_or(Fixity::Left);
                into.precedence.replace(Precedence { fixity, level, mark }).is_some()
            }
            _ if arguments.is_some() => return Err(wrong(&format!("#[{name}]"))),
            "contextual" => into.contextual.replace(mark).is_some(),
            "info_only" => into.info_only.replace(mark).is_some(),
            "inline" => into.inline.replace(mark).is_some(),
            "no_skip" => into.no_skip.replace(mark).is_some(),
            "ignore_case" => into.ignore_case.replace(mark).is_some(),
            "keep_whitespace" => into.keep_whitespace.replace(mark).is_some(),
            "left_recursive" => into.left_recursive.replace(mark).is_some(),
            "left_factor" => into.left_factor.replace(mark).is_some(),
            "greedy" => into.greedy.replace(mark).is_some(),
            _ => std::mem::replace(&mut into.recursive_descent, true),
        };
        if repeated {
            return Err(Diagnostic::error(
                raw.place,
                format!("`{name}` repeats or contradicts an earlier attribute here"),
            ));
        }
        if cursor.is_done() { Ok(()) } else { Err(cursor.expected("`]`")) }
    }
}

fn check_target(raw: &Raw, target: Target) -> Parsed<()> {
    let name = raw.name.as_str();
    match KNOWN.iter().find(|known| known.0.contains(&name)) {
        Some((_, targets, _)) if targets.contains(&target) => Ok(()),
        Some((_, _, place)) => {
            Err(Diagnostic::error(raw.place, format!("`{name}` cannot stand here"))
                .help(format!("it goes {place}")))
        }
        None => {
            let error = Diagnostic::error(raw.place, format!("unknown attribute `{name}`"));
            Err(
                match words::nearest(name, KNOWN.iter().flat_map(|known| known.0.iter().copied())) {
                    Some(nearest) => error.help(format!("did you mean `{nearest}`?")),
                    None => error.note(
                        "a grammar takes only foresee's own attributes, docs and lint levels",
                    ),
                },
            )
        }
    }
}

/// Keeps foresee's own warnings, and passes Rust's on to the code of actions.
fn lints(level: &TokenTree, list: &[TokenTree], into: &mut Attributes) {
    for lint in
        list.split(|token| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ','))
    {
        let name: String = lint.iter().map(ToString::to_string).collect();
        let warning = match name.as_str() {
            "unused" | "dead_code" => Some(Warning::Unused),
            "ambiguous" => Some(Warning::Ambiguous),
            "regex_like" => Some(Warning::RegexLike),
            "no_effect" => Some(Warning::NoEffect),
            _ => None,
        };
        into.allowed.push_all(warning.filter(|_| level.to_string() == "allow"));
        if matches!(warning, None | Some(Warning::Unused))
            && !name.is_empty()
            && !name.starts_with("reason=")
        {
            into.lints.extend(quote!(#[#level(#(#lint)*)]));
        }
    }
}
