//! The regexes and literals that the lexer must match, each checked on its own.

use proc_macro2::TokenStream;
use regex_syntax::hir::{
    Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, LookSet, Repetition,
};

use crate::diagnostic::{Diagnostic, Place, Report};
use crate::model::Model;
use crate::syntax::ast::{Definition, Mark, Source, Subject};
use crate::syntax::print::quoted;
use crate::token_set::TokenId;

#[derive(Clone)]
pub(crate) struct Pattern {
    pub(super) hir: Hir,
    /// None for skipped text.
    pub(crate) token: Option<TokenId>,
    pub(crate) scanner: Option<TokenStream>,
    pub(super) literal: Option<String>,
    pub(super) priority: Option<(i64, Mark)>,
    /// How messages name it. Empty for the whitespace that is skipped unasked.
    pub(super) name: String,
    pub(super) place: Place,
}

impl Pattern {
    /// Among matches of one length, the highest rank wins.
    pub(super) fn rank(&self) -> (bool, bool, i64) {
        (
            !self.name.is_empty(),
            self.literal.is_some(),
            self.priority.map_or(0, |priority| priority.0),
        )
    }
}

/// Those with an error are reported and left out.
pub(super) fn collect(source: &Source, model: &Model, report: &mut Report) -> Vec<Pattern> {
    let ignore_case = source.options.ignore_case.is_some();
    let mut tokens: Vec<Option<TokenId>> = vec![None; source.tokens.len()];
    let mut patterns = Vec::new();
    let mut add = |text: &str, is_regex: bool, mut pattern: Pattern, place: Place| {
        let hir = if is_regex { regex(text, place) } else { Ok(literal(text, ignore_case)) };
        match hir.and_then(|hir| check(hir, &pattern.name, place)) {
            Ok(hir) => {
                (pattern.hir, pattern.literal) = (hir, (!is_regex).then(|| text.to_string()));
                patterns.push(pattern);
            }
            Err(error) => report.add(error),
        }
    };
    let blank = |name: String, token: Option<TokenId>, place: Place| Pattern {
        hir: Hir::empty(),
        token,
        scanner: None,
        literal: None,
        priority: None,
        name,
        place,
    };
    for (id, token) in model.tokens.entries() {
        match (token.declaration, &token.literal) {
            (Some(index), _) => tokens[index] = Some(id),
            (None, Some(text)) => {
                add(text, false, blank(token.name.clone(), Some(id), token.place), token.place)
            }
            (None, None) => {}
        }
    }
    for (declaration, token) in source.tokens.iter().zip(tokens) {
        let Some(Definition::Text { text, is_regex, span, scanner }) = &declaration.definition
        else {
            continue;
        };
        let name = match (&declaration.subject, token) {
            (Subject::Skip, _) if *is_regex => {
                format!("`skip r\"{}\"`", text.replace(char::is_control, " "))
            }
            (Subject::Skip, _) => format!("`skip {}`", quoted(text)),
            (_, Some(token)) => model.tokens[token].name.clone(),
            (_, None) => continue,
        };
        let pattern = Pattern {
            scanner: scanner.clone(),
            priority: declaration.attributes.priority,
            ..blank(name, token, declaration.place)
        };
        add(text, *is_regex, pattern, (*span).into());
    }
    patterns
}

/// One character of whitespace, or a run of those that can start nothing else. The run changes no
/// result, but lets the lexer skip it at once.
pub(super) fn whitespace(can_start: impl Fn(char) -> bool, place: Place) -> Pattern {
    let all = ('\0'..='\u{3000}').filter(|c| c.is_whitespace());
    let class = |characters: &mut dyn Iterator<Item = char>| {
        Hir::class(Class::Unicode(ClassUnicode::new(
            characters.map(|c| ClassUnicodeRange::new(c, c)),
        )))
    };
    let free = class(&mut all.clone().filter(|&c| c.is_ascii() && !can_start(c)));
    let run = Hir::repetition(Repetition { min: 1, max: None, greedy: true, sub: Box::new(free) });
    let hir = Hir::alternation(vec![run, class(&mut all.clone())]);
    Pattern {
        hir,
        token: None,
        scanner: None,
        literal: None,
        priority: None,
        name: String::new(),
        place,
    }
}

fn regex(text: &str, place: Place) -> Result<Hir, Diagnostic> {
    let hir = regex_syntax::ParserBuilder::new().nest_limit(100).build().parse(text).map_err(
        |error| {
            let (reason, span) = match &error {
                regex_syntax::Error::Parse(error) => {
                    (error.kind().to_string(), Some(*error.span()))
                }
                regex_syntax::Error::Translate(error) => {
                    (error.kind().to_string(), Some(*error.span()))
                }
                other => (other.to_string(), None),
            };
            let mut error = Diagnostic::error(place, format!("this regex is not valid: {reason}"));
            if let Some(span) =
                span.filter(|_| !text.contains(char::is_control) && text.len() < 200)
            {
                let carets = "^".repeat((span.end.column - span.start.column).max(1));
                error = error
                    .line(format!("  {text}"))
                    .line(format!("  {}{carets}", " ".repeat(span.start.column - 1)));
            }
            error.help("a raw string is a regex; to match the text itself, use a plain string")
        },
    )?;
    // `^` means the same as `\A`, but whoever writes it out of habit does not mean that.
    let looks = hir.properties().look_set();
    if looks.is_empty() || (text.starts_with("\\A") && looks == LookSet::singleton(Look::Start)) {
        return Ok(hir);
    }
    Err(Diagnostic::error(
        place,
        "a token's regex cannot hold `^`, `$`, `\\b` or any other assertion but a leading `\\A`",
    )
    .help(
        "remove it: a token always starts where the last one ended, and the longest match wins. \
         To match `^` or `$` itself, write `\\^` or `\\$`",
    ))
}

/// An ASCII letter only matches its two ASCII cases, so that `"k"` is not the Kelvin sign.
fn literal(text: &str, ignore_case: bool) -> Hir {
    if !ignore_case {
        return Hir::literal(text.as_bytes());
    }
    let cases = |c: char| {
        let mut class = ClassUnicode::new(
            [c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| ClassUnicodeRange::new(c, c)),
        );
        if !c.is_ascii() {
            class.case_fold_simple();
        }
        Hir::class(Class::Unicode(class))
    };
    Hir::concat(text.chars().map(cases).collect())
}

fn check(hir: Hir, name: &str, place: Place) -> Result<Hir, Diagnostic> {
    match shortest(&hir) {
        None => Err(Diagnostic::error(place, format!("{name} can match no text at all"))
            .help("look for a class that excludes everything")),
        Some(0) => Err(Diagnostic::error(
            place,
            format!("{name} matches the empty text, so the lexer would never move on"),
        )
        .help(
            "make it match at least one character, as with `+` instead of `*`; in a rule, `?` \
             makes it optional",
        )),
        Some(_) => Ok(hir),
    }
}

/// The fewest characters that match. The regex parser's own figure is None as soon as any part
/// cannot match, even an optional one.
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
