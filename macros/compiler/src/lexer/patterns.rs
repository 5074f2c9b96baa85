//! The regexes and literals that the lexer must match, each checked on its own.

use proc_macro2::{Span, TokenStream};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};

use super::regex::{Branch, Regexes};
use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Place, Report};
use crate::syntax::ast::{Definition, Mark, Source, Subject};
use crate::syntax::print::quoted;
use crate::token_set::TokenId;
use crate::util::collect::{IntoVec, PushAll};
use crate::util::index::{IdVec, id};

id! {
    /// A [`Pattern`].
    PatternId
}

pub(crate) type Patterns = IdVec<PatternId, Pattern>;

#[derive(Clone)]
pub(crate) struct Pattern {
    pub(super) branches: Vec<Branch>,
    /// None for skipped text.
    pub(crate) token: Option<TokenId>,
    pub(crate) scanner: Option<TokenStream>,
    pub(crate) literal: Option<String>,
    pub(crate) priority: Option<(i64, Mark)>,
    /// For a keyword: the regex that matches all its spellings, after which it can be looked up.
    pub(crate) host: Option<PatternId>,
    /// For a keyword of a contextual grammar: whether the next character alone cannot tell if the keyword is
    /// the start of a longer name.
    pub(crate) may_be_in_name: bool,
    /// How messages name it. Empty for an implicit pattern: whitespace, or a layout's line break.
    pub(crate) name: String,
    pub(crate) place: Place,
    /// The index of its `token` or `skip` declaration.
    pub(crate) declaration: Option<usize>,
}

/// Among matches of one length, the highest rank wins. The fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    /// False for an implicit pattern.
    is_declared: bool,
    /// A literal, or an anchored regex with a priority.
    pub(crate) is_like_literal: bool,
    pub(crate) priority: i64,
}

impl Pattern {
    fn new(name: String, token: Option<TokenId>, place: Place) -> Self {
        Self {
            branches: Vec::new(),
            token,
            scanner: None,
            literal: None,
            priority: None,
            host: None,
            may_be_in_name: false,
            name,
            place,
            declaration: None,
        }
    }

    fn implicit(hir: Hir, token: Option<TokenId>) -> Self {
        Self {
            branches: vec![hir.into()],
            ..Self::new(String::new(), token, Span::call_site().into())
        }
    }

    /// Whether the lexer adds it by itself: whitespace, or a layout's line break.
    pub(crate) fn is_implicit(&self) -> bool {
        self.declaration.is_none() && self.literal.is_none()
    }

    pub(crate) fn rank(&self) -> Rank {
        Rank {
            is_declared: !self.is_implicit(),
            is_like_literal: self.literal.is_some()
                || (self.priority.is_some() && self.is_anchored()),
            priority: self.priority.map_or(0, |priority| priority.0),
        }
    }

    /// Whether it only matches at the start of the input.
    fn is_anchored(&self) -> bool {
        let is_anchored =
            |branch: &Branch| branch.hir.properties().look_set_prefix().contains(Look::Start);
        self.branches.iter().all(is_anchored)
    }
}

/// The user's patterns, with the regexes before the literals. Those with an error are reported and left out.
pub(super) fn collect(source: &Source, catalog: &Catalog, report: &mut Report) -> Patterns {
    let errors = report.errors();
    let mut regexes = Regexes::new(source, report);
    let (mut patterns, mut literals) = (Patterns::default(), Vec::new());
    let mut add = |text: &str, is_regex: bool, mut pattern: Pattern, place: Place| {
        let branches = if is_regex {
            regexes.read(text, place)
        } else {
            let others = pattern.token.map_or(&[][..], |token| &catalog.tokens[token].spellings);
            let spellings = others.iter().map(String::as_str).chain([text]);
            Ok(spellings.map(|text| literal(source, text)).into_vec())
        };
        match branches.and_then(|branches| Ok(check(branches, &pattern.name, place)?)) {
            Ok(branches) => {
                pattern.branches = branches;
                if is_regex {
                    patterns.push(pattern);
                } else {
                    pattern.literal = Some(text.to_string());
                    literals.push(pattern);
                }
            }
            Err(Some(error)) => report.add(error),
            Err(None) => {}
        }
    };
    let mut tokens: Vec<Option<TokenId>> = vec![None; source.tokens.len()];
    for (id, token) in catalog.tokens.entries() {
        match (token.declaration, &token.literal) {
            (Some(index), _) => tokens[index] = Some(id),
            (None, Some(text)) => {
                let pattern = Pattern::new(token.name.clone(), Some(id), token.place);
                add(text, false, pattern, token.place);
            }
            (None, None) => {}
        }
    }
    for (index, (declaration, token)) in source.tokens.iter().zip(tokens).enumerate() {
        let Some(Definition::Text { text, is_regex, span, scanner }) = &declaration.definition
        else {
            continue;
        };
        let name = match (&declaration.subject, token) {
            (Subject::Skip(Some(name)), _) => format!("`skip {}`", name.shown),
            (Subject::Skip(None), _) if *is_regex => {
                format!("`skip r\"{}\"`", text.replace(char::is_control, " "))
            }
            (Subject::Skip(None), _) => format!("`skip {}`", quoted(text)),
            (_, Some(token)) => catalog.tokens[token].name.clone(),
            (_, None) => continue,
        };
        let pattern = Pattern {
            scanner: scanner.clone(),
            priority: declaration.attributes.priority,
            declaration: Some(index),
            ..Pattern::new(name, token, declaration.place)
        };
        add(text, *is_regex, pattern, (*span).into());
    }
    if report.errors() == errors {
        regexes.warn_unused(report);
    }
    patterns.push_all(literals);
    patterns
}

/// The implicit skip: one character of whitespace, or a run of those that `can_start` no other pattern. The
/// run changes no result, but lets the lexer skip it at once.
pub(super) fn whitespace(can_start: impl Fn(char) -> bool, has_layout: bool) -> Pattern {
    let is_skipped = |c: &char| c.is_whitespace() && !(has_layout && matches!(c, '\n' | '\r'));
    let all = ('\0'..='\u{3000}').filter(is_skipped);
    let free = class(&mut all.clone().filter(|&c| c.is_ascii() && !can_start(c)));
    let run = Hir::repetition(Repetition { min: 1, max: None, greedy: true, sub: Box::new(free) });
    Pattern::implicit(Hir::alternation(vec![run, class(&mut all.clone())]), None)
}

/// Matches every line break. The layout decides at run time which of them count.
pub(super) fn line_break(newline: TokenId) -> Pattern {
    let breaks = vec![Hir::literal(*b"\r\n"), class(&mut ['\n', '\r'].into_iter())];
    Pattern::implicit(Hir::alternation(breaks), Some(newline))
}

fn class(characters: &mut dyn Iterator<Item = char>) -> Hir {
    Hir::class(Class::Unicode(ClassUnicode::new(characters.map(|c| ClassUnicodeRange::new(c, c)))))
}

fn literal(source: &Source, text: &str) -> Branch {
    // An ASCII letter only matches its two ASCII cases, so that `"k"` is not the Kelvin sign.
    let cases = |c: char| {
        let mut class = ClassUnicode::new(
            [c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| ClassUnicodeRange::new(c, c)),
        );
        if !c.is_ascii() {
            class.case_fold_simple();
        }
        Hir::class(Class::Unicode(class))
    };
    let hir = match source.options.ignore_case {
        Some(_) => Hir::concat(text.chars().map(cases).into_vec()),
        None => Hir::literal(text.as_bytes()),
    };
    hir.into()
}

fn check(branches: Vec<Branch>, name: &str, place: Place) -> Result<Vec<Branch>, Diagnostic> {
    let (problem, help) = match branches.iter().filter_map(|branch| shortest(&branch.hir)).min() {
        None => ("can match no text at all", "look for a class that excludes everything"),
        Some(0) => (
            "matches the empty text, so the lexer would never move on",
            "make it match at least one character, as with `+` instead of `*`; in a rule, `?` \
             makes it optional",
        ),
        Some(_) => return Ok(branches),
    };
    Err(Diagnostic::error(place, format!("{name} {problem}")).help(help))
}

/// Zero if the empty text matches, None if no text does, and else positive. regex-syntax's own `minimum_len`
/// is None as soon as any part cannot match, even an optional one.
fn shortest(hir: &Hir) -> Option<usize> {
    match hir.kind() {
        HirKind::Repetition(repetition) if repetition.min == 0 => Some(0),
        HirKind::Repetition(repetition) => shortest(&repetition.sub),
        HirKind::Capture(capture) => shortest(&capture.sub),
        HirKind::Concat(parts) => parts.iter().map(shortest).sum(),
        HirKind::Alternation(parts) => parts.iter().filter_map(shortest).min(),
        _ => hir.properties().minimum_len(),
    }
}
