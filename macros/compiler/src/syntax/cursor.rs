//! A position in a list of Rust tokens. A cursor is `Copy`, so looking ahead is reading from a copy.

use std::ops::Range;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use super::ast::Name;
use crate::diagnostic::{Diagnostic, Place};

pub(super) type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    tokens: &'a [TokenTree],
    at: usize,
    /// The span for errors if no token has been read and none is left.
    outer: Span,
    /// The ranges of tokens that were `macro_rules!` fragments. An inner one comes before the one around it.
    fragments: &'a [Range<usize>],
}

/// The tokens of a stream, without the invisible groups that `macro_rules!` puts around fragments.
pub(super) fn flatten(stream: TokenStream) -> Vec<TokenTree> {
    flatten_with_fragments(stream).0
}

/// Like [`flatten`], and also returns the range of tokens that each invisible group held.
pub(super) fn flatten_with_fragments(stream: TokenStream) -> (Vec<TokenTree>, Vec<Range<usize>>) {
    let (mut tokens, mut fragments) = (Vec::new(), Vec::new());
    let mut open = vec![(0, stream.into_iter())];
    while let Some((start, stream)) = open.last_mut() {
        match stream.next() {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                open.push((tokens.len(), group.stream().into_iter()))
            }
            Some(token) => tokens.push(token),
            None => {
                fragments.push(*start..tokens.len());
                open.pop();
            }
        }
    }
    // The last range is the whole stream.
    fragments.pop();
    (tokens, fragments)
}

/// A string or character literal.
pub(super) struct Text {
    pub(super) value: String,
    pub(super) is_raw: bool,
    pub(super) is_char: bool,
    pub(super) span: Span,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(tokens: &'a [TokenTree], outer: Span) -> Self {
        Self { tokens, at: 0, outer, fragments: &[] }
    }

    pub(super) fn with_fragments(self, fragments: &'a [Range<usize>]) -> Self {
        Self { fragments, ..self }
    }

    /// The tokens from `start` to here as Rust code: `macro_rules!` fragments get their invisible groups
    /// back.
    pub(super) fn rust_since(&self, start: Self) -> TokenStream {
        let (mut tokens, mut at) = (Vec::new(), start.at);
        while at < self.at {
            let is_here = |fragment: &&Range<usize>| {
                fragment.start == at && (at + 1..=self.at).contains(&fragment.end)
            };
            let Some(fragment) = self.fragments.iter().rfind(is_here) else {
                tokens.push(self.tokens[at].clone());
                at += 1;
                continue;
            };
            let inner = self.fragments.iter().take_while(|&other| other != fragment).count();
            let end = Self { at: fragment.end, fragments: &self.fragments[..inner], ..*self };
            tokens.push(Group::new(Delimiter::None, end.rust_since(Self { at, ..*self })).into());
            at = fragment.end;
        }
        tokens.into_iter().collect()
    }

    pub(super) fn peek(&self) -> Option<&'a TokenTree> {
        self.tokens.get(self.at)
    }

    pub(super) fn is_done(&self) -> bool {
        self.at >= self.tokens.len()
    }

    pub(super) fn bump(&mut self) -> Option<&'a TokenTree> {
        let token = self.peek()?;
        self.at += 1;
        Some(token)
    }

    /// The span of the next token, or of the last if there is none.
    pub(super) fn span(&self) -> Span {
        self.peek().map_or_else(|| self.previous_span(), TokenTree::span)
    }

    pub(super) fn previous_span(&self) -> Span {
        self.at.checked_sub(1).map_or(self.outer, |index| self.tokens[index].span())
    }

    pub(super) fn has_moved_from(&self, start: Self) -> bool {
        self.at > start.at
    }

    /// The tokens from `start` to here.
    pub(super) fn since(&self, start: Self) -> &'a [TokenTree] {
        &self.tokens[start.at..self.at]
    }

    pub(super) fn place_since(&self, start: Self) -> Place {
        Place { first: start.span(), last: self.previous_span() }
    }

    /// Whether the next tokens spell `punctuation`. Spacing is ignored, since `macro_rules!` can
    /// lose it.
    pub(super) fn sees(&self, punctuation: &str) -> bool {
        let mut at = self.at;
        for &byte in punctuation.as_bytes() {
            match self.tokens.get(at) {
                Some(TokenTree::Punct(punct)) if punct.as_char() == byte as char => at += 1,
                _ => return false,
            }
        }
        true
    }

    pub(super) fn eat(&mut self, punctuation: &str) -> bool {
        let seen = self.sees(punctuation);
        self.at += if seen { punctuation.len() } else { 0 };
        seen
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        let seen = matches!(self.peek(), Some(TokenTree::Ident(ident)) if ident == word);
        self.at += usize::from(seen);
        seen
    }

    pub(super) fn ident(&mut self) -> Option<Ident> {
        let TokenTree::Ident(ident) = self.peek()? else { return None };
        self.at += 1;
        Some(ident.clone())
    }

    pub(super) fn group(&mut self, delimiter: Delimiter) -> Option<&'a Group> {
        match self.peek()? {
            TokenTree::Group(group) if group.delimiter() == delimiter => {
                self.at += 1;
                Some(group)
            }
            _ => None,
        }
    }

    pub(super) fn text(&mut self) -> Option<Text> {
        let TokenTree::Literal(literal) = self.peek()? else { return None };
        let written = literal.to_string();
        let value = match syn::Lit::new(literal.clone()) {
            syn::Lit::Str(text) if text.suffix().is_empty() => text.value(),
            syn::Lit::Char(character) if character.suffix().is_empty() => {
                character.value().to_string()
            }
            // A bad escape. rustc has reported it, and suggested a raw string.
            syn::Lit::Verbatim(_) if written.starts_with(['"', '\'']) => {
                written.get(1..written.len() - 1)?.to_string()
            }
            _ => return None,
        };
        self.at += 1;
        let (is_raw, is_char) = (written.starts_with('r'), written.starts_with('\''));
        Some(Text { value, is_raw, is_char, span: literal.span() })
    }

    /// `name`, `<name>` or `<two-words>`.
    pub(super) fn name(&mut self) -> Option<Name> {
        let unraw = |word: String| word.strip_prefix("r#").map_or(word.clone(), str::to_string);
        let mut ahead = *self;
        let angled = ahead.eat("<");
        let word = ahead.span();
        let mut key = unraw(ahead.ident()?.to_string());
        let mut shown = key.clone();
        if angled {
            while !ahead.eat(">") {
                let joint = if ahead.eat("-") { '-' } else { ' ' };
                let word = unraw(ahead.bump()?.to_string());
                if !word.chars().all(|c| c == '_' || c.is_alphanumeric()) {
                    return None;
                }
                key = format!("{key}_{word}");
                shown = format!("{shown}{joint}{word}");
            }
            shown = format!("<{shown}>");
        }
        let place = ahead.place_since(*self);
        *self = ahead;
        Some(Name { key, shown, place, word })
    }

    /// Moves to the first position where `stop` holds, or to the end. Returns the tokens that it passed.
    pub(super) fn until(&mut self, stop: impl Fn(Self) -> bool) -> &'a [TokenTree] {
        let start = *self;
        while !self.is_done() && !stop(*self) {
            self.at += 1;
        }
        self.since(start)
    }

    pub(super) fn rest(&mut self) -> &'a [TokenTree] {
        self.until(|_| false)
    }

    /// Like [`until`](Self::until), but ignores `stop` between angle brackets, and always stops at `;`.
    pub(super) fn until_outside_angles(&mut self, stop: impl Fn(Self) -> bool) -> &'a [TokenTree] {
        let (start, mut depth) = (*self, 0usize);
        while !self.is_done() && !self.sees(";") && (depth > 0 || !stop(*self)) {
            depth =
                (depth + usize::from(self.sees("<"))).saturating_sub(usize::from(self.sees(">")));
            if !self.eat("->") {
                self.bump();
            }
        }
        self.since(start)
    }

    /// The error "expected `what`, found …" at the next token.
    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        if let Some(error) = unreadable_text(*self) {
            return error;
        }
        let found = match self.peek() {
            Some(TokenTree::Group(group)) => match group.delimiter() {
                Delimiter::Brace => ", found `{`".to_string(),
                Delimiter::Bracket => ", found `[`".to_string(),
                _ => ", found `(`".to_string(),
            },
            Some(token) => {
                format!(", found `{}`", token.to_string().replace(char::is_control, " "))
            }
            None => " after this".to_string(),
        };
        Diagnostic::error(self.span(), format!("expected {what}{found}"))
    }
}

/// The error for a macro call or a byte string that stands in place of a literal or a regex.
pub(super) fn unreadable_text(cursor: Cursor<'_>) -> Option<Diagnostic> {
    if let Some(error) = unspaced_macro_call(cursor) {
        return Some(error.help("write the text out; regexes can share a part as a `fragment`"));
    }
    let TokenTree::Literal(literal) = cursor.peek()? else { return None };
    let written = literal.to_string();
    let error = |message: &str| Diagnostic::error(literal.span(), message);
    match syn::Lit::new(literal.clone()) {
        syn::Lit::ByteStr(_) | syn::Lit::Byte(_) | syn::Lit::CStr(_) => Some(
            error("a grammar matches text, not bytes")
                .help(format!("write `{}`", written[1..].replace(char::is_control, " "))),
        ),
        _ => None,
    }
}

/// Skips a macro call `name!(…)`, and returns the error for it.
pub(super) fn macro_call(cursor: &mut Cursor<'_>) -> Option<Diagnostic> {
    let mut ahead = *cursor;
    let name = path(&mut ahead)?;
    if !ahead.eat("!") || !matches!(ahead.bump(), Some(TokenTree::Group(_))) {
        return None;
    }
    let message =
        format!("`{name}!` is not expanded here: `grammar!` reads its input as it is written");
    let error = Diagnostic::error(ahead.place_since(*cursor), message);
    *cursor = ahead;
    Some(error)
}

/// `a` or `a::b::c`.
pub(super) fn path(cursor: &mut Cursor<'_>) -> Option<String> {
    let mut path = cursor.ident()?.to_string();
    let mut ahead = *cursor;
    while ahead.eat("::")
        && let Some(part) = ahead.ident()
    {
        path = format!("{path}::{part}");
        *cursor = ahead;
    }
    Some(path)
}

/// Like [`macro_call`], but not for `name !(…)`, which is a name followed by a condition.
pub(super) fn unspaced_macro_call(start: Cursor<'_>) -> Option<Diagnostic> {
    let mut end = start;
    let error = macro_call(&mut end)?;
    match end.since(start) {
        [.., name, bang, _] if name.span().end() == bang.span().start() => Some(error),
        _ => None,
    }
}
