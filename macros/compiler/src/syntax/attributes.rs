//! Reading `#[…]` and `#![…]`. [`read_raw`] first takes them off the input unparsed, since what they stand
//! on is only known afterwards. [`Parser::attribute`] then checks each and stores it.
//!
//! # Adding an attribute
//!
//! 1. *Check:* list its name in [`KNOWN`], under the targets that it may stand on.
//! 2. *Store:* give it a field in [`Attributes`]. For a flag, that is an `Option<Mark>`.
//! 3. *Parse:* give it an arm in [`Parser::attribute`]. For a flag, that is one line.
//! 4. *Use:* read the field in a later pass, from `source.options` for the grammar or from the `attributes`
//!    of a rule, token or fragment. Alternatives and items keep no `Attributes`, so for those, copy the field
//!    in `Parser::alternative` or `Parser::item`. A check of the rules as written belongs in `resolve/names.rs`.
//! 5. Give its errors a case in `ui-tests/`, and list it in `docs/grammar.md`.
//!
//! `no_skip` is a small example: `resolve/tokens.rs` copies it to the catalog, and checks that the grammar is
//! contextual. To warn when an attribute has no effect, see `explain/attributes.rs`.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

use super::ast::{Attributes, Fixity, Mark, MarkId, Precedence, UNBOUNDED, Warning};
use super::cursor::{Cursor, Parsed, flatten};
use super::print::joined;
use super::{Parser, rust};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;
use crate::util::collect::PushAll;
use crate::util::tokens::is_punct;
use crate::util::words;

/// What an attribute stands on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Grammar,
    Token,
    Skip,
    Fragment,
    /// `soft`, `reserved`, `layout` or `extern`, which take only docs.
    Other,
    Rule,
    Alternative,
    Item,
}

/// An attribute that has not been checked or parsed yet.
pub(super) struct Raw {
    name: String,
    body: Group,
    place: Place,
}

/// Attributes that may stand on the same targets.
struct Known {
    names: &'static [&'static str],
    targets: &'static [Target],
    /// The targets in words, for the error about a wrong one.
    goes: &'static str,
}

/// Every attribute but `doc`, which may stand anywhere.
const KNOWN: &[Known] = &[
    Known {
        names: &[
            "contextual",
            "ignore_case",
            "keep_whitespace",
            "recursive_descent",
            "crate",
            "typed",
            "info_only",
        ],
        targets: &[Target::Grammar],
        goes: "before the header, as `#![…]`",
    },
    Known {
        names: &["left_recursive", "left_factor", "lookahead"],
        targets: &[Target::Grammar, Target::Rule],
        goes: "on a rule, or before the header as `#![…]`",
    },
    Known { names: &["recover", "part_of", "inline"], targets: &[Target::Rule], goes: "on a rule" },
    Known {
        names: &["greedy"],
        targets: &[Target::Rule, Target::Item],
        goes: "on an option, a repetition or a rule",
    },
    Known {
        names: &["label"],
        targets: &[Target::Rule, Target::Token],
        goes: "on a rule or a token",
    },
    Known { names: &["no_skip"], targets: &[Target::Token], goes: "on a `token` declaration" },
    Known {
        names: &["priority"],
        targets: &[Target::Token, Target::Skip],
        goes: "on a `token` or `skip` declaration",
    },
    Known {
        names: &["left", "right", "nonassoc", "prefix", "postfix", "node"],
        targets: &[Target::Alternative],
        goes: "at the start of an alternative of a rule",
    },
    Known {
        names: &["allow", "warn", "deny"],
        targets: &[Target::Grammar, Target::Rule, Target::Token, Target::Skip, Target::Fragment],
        goes: "on the grammar, a rule or a token",
    },
];

impl Raw {
    pub(super) fn is_for_alternative(&self) -> bool {
        self.known().is_some_and(|known| known.targets.contains(&Target::Alternative))
    }

    pub(super) fn is_doc(&self) -> bool {
        self.name == "doc"
    }

    fn known(&self) -> Option<&'static Known> {
        KNOWN.iter().find(|known| known.names.contains(&self.name.as_str()))
    }
}

/// Reads the attributes at the cursor that start with `opener`, which is `#` or `#!`.
pub(super) fn read_raw(cursor: &mut Cursor<'_>, opener: &str) -> Vec<Raw> {
    let mut found = Vec::new();
    let mut ahead = *cursor;
    while ahead.eat(opener)
        && let Some(body) = ahead.group(Delimiter::Bracket)
    {
        let name = flatten(body.stream()).first().map(ToString::to_string).unwrap_or_default();
        found.push(Raw { name, body: body.clone(), place: ahead.place_since(*cursor) });
        *cursor = ahead;
    }
    found
}

impl Parser<'_> {
    pub(super) fn attributes(&mut self, raw: Vec<Raw>, target: Target) -> Attributes {
        self.add_attributes(raw, target, Attributes::default())
    }

    /// Adds to the attributes of the whole grammar.
    pub(super) fn add_options(&mut self, raw: Vec<Raw>) {
        let options = std::mem::take(&mut self.source.options);
        self.source.options = self.add_attributes(raw, Target::Grammar, options);
    }

    fn add_attributes(
        &mut self,
        raw: Vec<Raw>,
        target: Target,
        mut into: Attributes,
    ) -> Attributes {
        for attribute in raw {
            if let Err(error) = self.attribute(&attribute, target, &mut into) {
                self.report.add(error);
            }
        }
        into
    }

    /// Checks one attribute, parses its arguments, and stores it in `into`.
    fn attribute(&mut self, raw: &Raw, target: Target, into: &mut Attributes) -> Parsed<()> {
        let name = raw.name.as_str();
        let tokens = flatten(raw.body.stream());
        let mut cursor = Cursor::new(&tokens, raw.body.span());
        cursor.bump();
        if raw.is_doc() {
            if cursor.sees("=") {
                into.docs.push_all(value(&mut cursor));
            } else {
                let body = &raw.body;
                into.doc_options.extend(quote!(# #body));
            }
            return Ok(());
        }
        check_target(raw, target)?;
        let error = |message: String| Diagnostic::error(raw.place, message);
        if ["node", "part_of", "inline"].contains(&name) && self.source.options.typed.is_none() {
            let message = format!("`{name}` shapes the typed views, and this grammar has none");
            return Err(error(message).help("put `#![typed(ast)]` before the header"));
        }
        self.mark_count += 1;
        let mark = Mark { id: MarkId(self.mark_count), place: raw.place };
        let parentheses = cursor.group(Delimiter::Parenthesis);
        let arguments = parentheses.map(|group| flatten(group.stream())).unwrap_or_default();
        let mut inside = Cursor::new(&arguments, raw.body.span());

        // Readers of arguments. Each takes the correct form, to show if the arguments are wrong.
        let wrong = |form: &str| error(format!("write this attribute as `{form}`"));
        let number = |form: &str| {
            joined(&arguments, "").replace('_', "").parse::<i64>().map_err(|_| wrong(form))
        };
        let identifier = |form: &str| match &arguments[..] {
            [TokenTree::Ident(name)] if name != "_" => rust::identifier(name.clone()),
            _ => Err(wrong(form)),
        };
        let precedence = |fixity: Fixity| {
            number(&format!("#[{name}(1)]")).map(|level| Precedence { fixity, level, mark })
        };

        let was_set = match name {
            "allow" | "warn" | "deny" => {
                parentheses.ok_or(wrong("#[allow(unused)]"))?;
                add_lints(&tokens[0], &arguments, into);
                return Ok(());
            }
            "crate" => {
                let path = value(&mut cursor).ok_or(wrong("#![crate = path]"))?;
                into.crate_path.replace(rust::path(path)?).is_some()
            }
            "priority" => into.priority.replace((number("#[priority(1)]")?, mark)).is_some(),
            "recover" => {
                let value = parentheses.ok_or(wrong("#[recover(VALUE)]"))?;
                into.recover.replace(value.clone()).is_some()
            }
            "typed" => into.typed.replace(identifier("#![typed(ast)]")?).is_some(),
            "node" => into.node.replace(identifier("#[node(Name)]")?).is_some(),
            "part_of" => {
                let (Some(rule), true) = (inside.name(), inside.is_done()) else {
                    return Err(wrong("#[part_of(rule)]"));
                };
                if self.source.is_for_editor {
                    self.source.mentions.push(rule.clone());
                }
                into.part_of.replace(rule).is_some()
            }
            "label" => match inside.text() {
                Some(text) if inside.is_done() && !text.value.is_empty() => {
                    into.label.replace(text.value).is_some()
                }
                _ => return Err(wrong("#[label(\"an expression\")]")),
            },
            "lookahead" if inside.eat("*") && inside.is_done() => {
                into.lookahead.replace((UNBOUNDED, mark)).is_some()
            }
            "lookahead" => match usize::try_from(number("#[lookahead(2)]")?) {
                Ok(count @ 1..=limits::LOOKAHEAD) => {
                    into.lookahead.replace((count, mark)).is_some()
                }
                _ => {
                    return Err(error(format!(
                        "a choice can look at 1 to {} tokens, or with `lookahead(*)` at as many as it needs",
                        limits::LOOKAHEAD
                    )));
                }
            },
            "left" => into.precedence.replace(precedence(Fixity::Left)?).is_some(),
            "right" => into.precedence.replace(precedence(Fixity::Right)?).is_some(),
            "nonassoc" => into.precedence.replace(precedence(Fixity::NonAssoc)?).is_some(),
            "prefix" => into.precedence.replace(precedence(Fixity::Prefix)?).is_some(),
            "postfix" => into.precedence.replace(precedence(Fixity::Postfix)?).is_some(),
            // The rest are flags, which take no arguments.
            _ if parentheses.is_some() => return Err(wrong(&format!("#[{name}]"))),
            "contextual" => into.contextual.replace(mark).is_some(),
            "info_only" => into.info_only.replace(mark).is_some(),
            "inline" => into.inline.replace(mark).is_some(),
            "no_skip" => into.no_skip.replace(mark).is_some(),
            "ignore_case" => into.ignore_case.replace(mark).is_some(),
            "keep_whitespace" => into.keep_whitespace.replace(mark).is_some(),
            "left_recursive" => into.left_recursive.replace(mark).is_some(),
            "left_factor" => into.left_factor.replace(mark).is_some(),
            "greedy" => into.greedy.replace(mark).is_some(),
            "recursive_descent" => std::mem::replace(&mut into.recursive_descent, true),
            _ => {
                debug_assert!(false, "`{name}` is in `KNOWN`, so it needs an arm here");
                false
            }
        };
        if was_set {
            return Err(error(format!(
                "`{name}` repeats or contradicts an earlier attribute here"
            )));
        }
        if cursor.is_done() { Ok(()) } else { Err(cursor.expected("`]`")) }
    }
}

/// Reads the `= value` of `#[name = value]`.
fn value(cursor: &mut Cursor<'_>) -> Option<TokenStream> {
    (cursor.eat("=") && !cursor.is_done()).then(|| cursor.rest().iter().cloned().collect())
}

/// Checks that the attribute exists, and may stand on `target`.
fn check_target(raw: &Raw, target: Target) -> Parsed<()> {
    let name = raw.name.as_str();
    let Some(known) = raw.known() else {
        let error = Diagnostic::error(raw.place, format!("unknown attribute `{name}`"));
        let names = KNOWN.iter().flat_map(|known| known.names.iter().copied());
        return Err(match words::nearest(name, names) {
            Some(nearest) => error.help(format!("did you mean `{nearest}`?")),
            None => {
                error.note("a grammar takes only foresee's own attributes, docs and lint levels")
            }
        });
    };
    if known.targets.contains(&target) {
        return Ok(());
    }
    let error = Diagnostic::error(raw.place, format!("`{name}` cannot stand here"));
    Err(error.help(format!("it goes {}", known.goes)))
}

/// Records which of foresee's own warnings are allowed, and passes Rust's lints on to the code of actions.
/// `unused` and `dead_code` are both.
fn add_lints(level: &TokenTree, list: &[TokenTree], into: &mut Attributes) {
    for lint in list.split(|token| is_punct(Some(token), ',')) {
        let warning = match joined(lint, "").as_str() {
            "unused" | "dead_code" => Some(Warning::Unused),
            "ambiguous" => Some(Warning::Ambiguous),
            "regex_like" => Some(Warning::RegexLike),
            "no_effect" => Some(Warning::NoEffect),
            _ => None,
        };
        if matches!(level, TokenTree::Ident(level) if level == "allow") {
            into.allowed.push_all(warning);
        }
        let mut cursor = Cursor::new(lint, level.span());
        let is_reason = cursor.eat_word("reason") && cursor.sees("=");
        if matches!(warning, None | Some(Warning::Unused)) && !lint.is_empty() && !is_reason {
            into.lints.extend(quote!(#[#level(#(#lint)*)]));
        }
    }
}
