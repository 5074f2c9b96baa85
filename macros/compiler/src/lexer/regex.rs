//! Reading a token's regex: the syntax of the `regex` crate, with fragments and `(?!…)`.
//!
//! regex-syntax knows neither. Each time it rejects one, that is rewritten to a plain group of the same
//! length and the text is parsed again. So escapes, classes and comments need no second parser.

use regex_syntax::ast::{self, Ast, ErrorKind};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, Hir, HirKind, Look, LookSet};

use crate::diagnostic::{Diagnostic, Place, Report};
use crate::limits;
use crate::syntax::ast::{FragmentDecl, Source, Subject, TokenDecl, Warning};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::words;

/// How deep a regex may nest as written.
const MAX_NESTING: u32 = 100;
/// How deep it may nest with its fragments expanded.
const MAX_EXPANDED_NESTING: usize = 250;

/// Characters, as sorted inclusive ranges.
pub(super) type Ranges = Vec<(u32, u32)>;

/// Some of a regex's top-level alternatives. The longest match of any wins.
#[derive(Clone)]
pub(super) struct Branch {
    pub(super) hir: Hir,
    /// Whether it has a lazy repetition. It then takes the match that the `regex` crate would, not the
    /// longest.
    pub(super) is_lazy: bool,
    /// The characters that must not come next.
    pub(super) unless: Ranges,
}

/// A syntax tree, in which `(?&NAME)` and `(?!…)` have become plain groups.
#[derive(Clone)]
struct Parsed {
    ast: Ast,
    /// The offset and the name of each `(?&NAME)`.
    uses: Vec<(usize, String)>,
    /// The offset of each `(?!…)`.
    lookaheads: Vec<usize>,
}

pub(super) struct Regexes<'a> {
    source: &'a Source,
    /// Each fragment, unless it has an error.
    fragments: Vec<Option<Parsed>>,
    is_used: Vec<bool>,
    /// The fragments that are being expanded, outermost first.
    expanding: Vec<usize>,
    /// How many more nodes the fragments may add to the current regex.
    budget: usize,
}

/// The error is None if it lies in a fragment, where it is reported.
type RegexResult<T> = Result<T, Option<Diagnostic>>;

impl From<Hir> for Branch {
    fn from(hir: Hir) -> Self {
        Self { hir, is_lazy: false, unless: Ranges::new() }
    }
}

impl<'a> Regexes<'a> {
    /// Parses the fragments, and reports their errors.
    pub(super) fn new(source: &'a Source, report: &mut Report) -> Self {
        let all = &source.fragments;
        let read = |(index, fragment): (usize, &FragmentDecl)| {
            let name = &fragment.name;
            if let Some(first) = all[..index].iter().find(|other| other.name.key == name.key) {
                let error = format!("the fragment `{}` is defined twice", name.shown);
                let rival = format!("`{}` is also defined here", name.shown);
                let error = Diagnostic::error(name.place, error).rival(first.name.place, rival);
                report.add(error.help("rename one of them"));
            }
            fragment_syntax(fragment).map_err(|error| report.add(error)).ok()
        };
        let fragments = all.iter().enumerate().map(read).into_vec();
        let is_used = vec![false; all.len()];
        let mut regexes = Self { source, fragments, is_used, expanding: Vec::new(), budget: 0 };
        for (index, fragment) in all.iter().enumerate() {
            let Some(mut parsed) = regexes.fragments[index].clone() else { continue };
            (regexes.expanding, regexes.budget) = (vec![index], limits::REGEX_STATES);
            if let Err(error) =
                regexes.expand(&mut parsed.ast, &parsed.uses, fragment.span.into(), 0)
            {
                if let Some(error) = error {
                    report.add(error);
                }
                regexes.fragments[index] = None;
            }
        }
        regexes.is_used.fill(false);
        regexes
    }

    pub(super) fn read(&mut self, text: &str, place: Place) -> RegexResult<Vec<Branch>> {
        let mut parsed = parse(text, place)?;
        (self.expanding, self.budget) = (Vec::new(), limits::REGEX_STATES);
        self.expand(&mut parsed.ast, &parsed.uses, place, 0)?;
        let alternatives = match &parsed.ast {
            Ast::Alternation(alternation) => &alternation.asts[..],
            only => std::slice::from_ref(only),
        };
        let is_anchored = starts_with_anchor(&parsed.ast);
        let (mut plain, mut branches) = (Vec::new(), Vec::new());
        // Flags that one alternative sets hold in the later ones too.
        let mut flags: Vec<Ast> = Vec::new();
        for alternative in alternatives {
            let mut parts = flags.clone();
            match alternative {
                Ast::Concat(concat) => parts.push_all(concat.asts.iter().cloned()),
                only => parts.push(only.clone()),
            }
            flags = parts.iter().filter(|part| matches!(part, Ast::Flags(_))).cloned().into_vec();
            let is_lookahead = |part: &mut Ast| {
                parsed.lookaheads.contains(&part.span().start.offset)
                    && matches!(part, Ast::Group(_))
            };
            let mut unless = Ranges::new();
            if let Some(last) = parts.pop_if(is_lookahead) {
                parsed.lookaheads.retain(|&offset| offset != last.span().start.offset);
                let hir = translate(text, [&flags[..], &[last]].concat(), place)?;
                unless = characters(&hir).ok_or_else(|| misplaced_lookahead(place))?;
            }
            let hir = translate(text, parts, place)?;
            check_assertions(&hir, is_anchored, place)?;
            let is_lazy = is_lazy(&hir);
            if is_lazy || !unless.is_empty() {
                branches.push(Branch { hir, is_lazy, unless });
            } else {
                plain.push(hir);
            }
        }
        if !parsed.lookaheads.is_empty() {
            return Err(Some(misplaced_lookahead(place)));
        }
        if !plain.is_empty() {
            branches.push(Hir::alternation(plain).into());
        }
        Ok(branches)
    }

    pub(super) fn warn_unused(&self, report: &mut Report) {
        for (fragment, &is_used) in self.source.fragments.iter().zip(&self.is_used) {
            let name = &fragment.name;
            if !is_used
                && !name.key.starts_with('_')
                && !self.source.allows(&fragment.attributes, Warning::Unused)
            {
                let message = format!(
                    "the fragment `{0}` is never used; write `(?&{0})` in a regex, or silence \
                     this with `#[allow(unused)]`",
                    name.shown
                );
                report.add(Diagnostic::warning(name.place, message));
            }
        }
    }

    /// Puts each fragment in the group that names it.
    fn expand(
        &mut self,
        ast: &mut Ast,
        uses: &[(usize, String)],
        place: Place,
        depth: usize,
    ) -> RegexResult<()> {
        if !self.expanding.is_empty() {
            self.budget = self.budget.saturating_sub(1);
        }
        if self.budget == 0 || depth > MAX_EXPANDED_NESTING {
            let limit = match self.budget {
                0 => format!("has more than {} parts", limits::REGEX_STATES),
                _ => format!("nests more than {MAX_EXPANDED_NESTING} deep"),
            };
            let excess = format!("with its fragments in place, this regex {limit}");
            let help = "match more loosely, and check the text in an action";
            return Err(Some(Diagnostic::over_limit(place, excess).help(help)));
        }
        let parts = match ast {
            Ast::Group(group) => {
                if let Some((_, name)) = uses.iter().find(|used| used.0 == group.span.start.offset)
                {
                    let mut fragment = self.enter(name, place)?;
                    self.expand(&mut fragment.ast, &fragment.uses, place, depth + 1)?;
                    self.expanding.pop();
                    *group.ast = fragment.ast;
                    return Ok(());
                }
                std::slice::from_mut(&mut *group.ast)
            }
            Ast::Repetition(repetition) => std::slice::from_mut(&mut *repetition.ast),
            Ast::Alternation(alternation) => &mut alternation.asts[..],
            Ast::Concat(concat) => &mut concat.asts[..],
            _ => &mut [],
        };
        parts.iter_mut().try_for_each(|part| self.expand(part, uses, place, depth + 1))
    }

    /// Starts to expand the fragment `name`, and returns a copy of its tree.
    fn enter(&mut self, name: &str, place: Place) -> RegexResult<Parsed> {
        let all = &self.source.fragments;
        let Some(index) = all.iter().position(|fragment| fragment.name.key == name) else {
            let is_token = |token: &TokenDecl| match &token.subject {
                Subject::Named(own) => own.key == name,
                _ => false,
            };
            let help = match words::nearest(name, all.iter().map(|other| other.name.key.as_str())) {
                _ if self.source.tokens.iter().any(is_token) => format!(
                    "`{name}` is a token, and a regex can only use fragments; declare its regex \
                     as `fragment {name} = r\"…\";`"
                ),
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => format!("declare it as `fragment {name} = r\"…\";`"),
            };
            let error = Diagnostic::error(place, format!("no fragment is named `{name}`"));
            // An error inside a nested fragment is reported when that fragment itself is checked.
            return Err((self.expanding.len() <= 1).then(|| error.help(help)));
        };
        if self.expanding.contains(&index) {
            let error = Diagnostic::error(place, format!("the fragment `{name}` uses itself"));
            let help = "a regex cannot nest; use a rule or a scanner for that";
            return Err((self.expanding[0] == index).then(|| error.help(help)));
        }
        self.expanding.push(index);
        self.is_used[index] = true;
        self.fragments[index].clone().ok_or(None)
    }
}

/// The characters of a class or of a one-character literal.
pub(super) fn characters(hir: &Hir) -> Option<Ranges> {
    Some(match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().map(|range| (range.start().into(), range.end().into())).into_vec()
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().map(|range| (range.start().into(), range.end().into())).into_vec()
        }
        HirKind::Literal(literal) => {
            let only: char = String::from_utf8_lossy(&literal.0).parse().ok()?;
            vec![(only.into(), only.into())]
        }
        HirKind::Capture(capture) => characters(&capture.sub)?,
        HirKind::Alternation(parts) => {
            parts.iter().map(characters).collect::<Option<Vec<Ranges>>>()?.concat()
        }
        _ => return None,
    })
}

fn fragment_syntax(fragment: &FragmentDecl) -> Result<Parsed, Diagnostic> {
    let (text, place) = (&fragment.regex, fragment.span.into());
    let parsed = parse(text, place)?;
    if !parsed.lookaheads.is_empty() {
        return Err(Diagnostic::error(place, "a fragment cannot hold `(?!…)`")
            .help("move it to the end of the token that uses the fragment"));
    }
    translate(text, vec![parsed.ast.clone()], place)?;
    Ok(parsed)
}

fn parse(text: &str, place: Place) -> Result<Parsed, Diagnostic> {
    let (mut plain, mut uses, mut lookaheads) = (text.to_string(), Vec::new(), Vec::new());
    loop {
        let error =
            match ast::parse::ParserBuilder::new().nest_limit(MAX_NESTING).build().parse(&plain) {
                Ok(ast) => return Ok(Parsed { ast, uses, lookaheads }),
                Err(error) => error,
            };
        let at = error.span().start.offset;
        let group = match error.kind() {
            ErrorKind::UnsupportedLookAround if plain[at..].starts_with("(?!") => {
                lookaheads.push(at);
                at
            }
            ErrorKind::UnsupportedLookAround => return Err(misplaced_lookahead(place)),
            ErrorKind::FlagUnrecognized
                if plain[..at].ends_with("(?") && plain[at..].starts_with('&') =>
            {
                let name = plain[at + 1..].split(')').next().unwrap_or("");
                uses.push((at - 2, name.replace(char::is_control, " ")));
                at - 2
            }
            kind => return Err(invalid(text, &kind.to_string(), error.span(), place)),
        };
        plain.replace_range(group + 2..group + 3, ":");
    }
}

fn translate(text: &str, asts: Vec<Ast>, place: Place) -> Result<Hir, Diagnostic> {
    let span = ast::Span::splat(ast::Position::new(0, 1, 1));
    let hir = Translator::new().translate(text, &ast::Concat { span, asts }.into_ast());
    hir.map_err(|error| invalid(text, &error.kind().to_string(), error.span(), place))
}

fn invalid(text: &str, reason: &str, span: &ast::Span, place: Place) -> Diagnostic {
    let mut error = Diagnostic::error(place, format!("this regex is not valid: {reason}"));
    if !text.contains(char::is_control) && text.len() < 200 {
        let carets = "^".repeat(span.end.column.saturating_sub(span.start.column).max(1));
        error = error
            .line(format!("  {text}"))
            .line(format!("  {}{carets}", " ".repeat(span.start.column - 1)));
    }
    error.help("a raw string is a regex; to match the text itself, use a plain string")
}

fn misplaced_lookahead(place: Place) -> Diagnostic {
    let message = "a regex can only look ahead with `(?!…)`, at one character, and at the end of \
                   a top-level alternative";
    Diagnostic::error(place, message)
        .help("write it as in `[0-9]+(?![a-z.])`: the next character is not in the class")
}

/// Allows only a leading `\A`. `^` would mean the same, but whoever writes it out of habit means the start of
/// the token.
fn check_assertions(hir: &Hir, is_anchored: bool, place: Place) -> Result<(), Diagnostic> {
    let looks = hir.properties().look_set();
    if looks.is_empty() || (is_anchored && looks == LookSet::singleton(Look::Start)) {
        return Ok(());
    }
    let message =
        "a token's regex cannot hold `^`, `$`, `\\b` or any other assertion but a leading `\\A`";
    Err(Diagnostic::error(place, message).help(
        "remove it: a token always starts where the last one ended, and the longest match wins. \
         To match `^` or `$` itself, write `\\^` or `\\$`; for the end of a word, `(?!\\w)`",
    ))
}

/// Whether the regex starts with `\A`. Flags and the opening of a group match no text, so they may come
/// first.
fn starts_with_anchor(mut ast: &Ast) -> bool {
    loop {
        let first = match ast {
            Ast::Assertion(assertion) => {
                return assertion.kind == regex_syntax::ast::AssertionKind::StartText;
            }
            Ast::Alternation(alternation) => alternation.asts.first(),
            Ast::Concat(concat) => concat.asts.iter().find(|part| !matches!(part, Ast::Flags(_))),
            Ast::Group(group) => Some(&*group.ast),
            _ => None,
        };
        let Some(first) = first else { return false };
        ast = first;
    }
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}
