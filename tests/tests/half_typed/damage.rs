//! The ways in which a file is damaged.

use std::ops::Range;

use foresee_tests::random::Random;

use crate::language::{File, Language};

#[derive(Clone, Copy, Debug)]
pub enum Damage {
    RestOfLine,
    Line,
    /// The language's own closer is missing.
    Closer,
    /// A top-level item ends after one of its lines.
    RestOfItem,
    WrongToken,
    Token(&'static str),
    HeaderColon,
    LessIndent,
    MoreIndent,
}

pub struct Edit {
    pub cut: Range<usize>,
    pub new: String,
}

impl Edit {
    pub fn applied(&self, text: &str) -> String {
        [&text[..self.cut.start], &self.new, &text[self.cut.end..]].concat()
    }
}

impl Damage {
    /// None if it does not suit the token that was drawn.
    pub fn pick(self, language: &Language, file: &File, random: &mut Random) -> Option<Edit> {
        let (text, token) = (&file.text, random.pick(&file.tokens));
        let start = text[..token.start].rfind('\n').map_or(0, |at| at + 1);
        let end = token.end + text[token.end..].find('\n')?;
        let is_first = text[start..token.start].trim().is_empty();
        let splits = |at: usize| file.tokens.iter().any(|token| token.start < at && at < token.end);
        let (cut, new) = match self {
            Self::RestOfLine if !splits(end) => (token.end..end, ""),
            Self::Line if is_first && !splits(end) => (start..end + 1, ""),
            Self::Closer => return Self::Token(language.closer).pick(language, file, random),
            Self::RestOfItem if is_first => {
                let item =
                    file.items.iter().find(|item| item.start < start && token.end < item.end)?;
                (start..text[..item.end].trim_end().len(), "")
            }
            Self::WrongToken => return Some(wrong_token(file, 0..text.len(), random)),
            Self::Token(wanted) if text[token.clone()] == *wanted => (token, " "),
            Self::HeaderColon if text[token.start..end] == *":" => (token, ""),
            Self::LessIndent if is_first && start < token.start => {
                (start..token.start.min(start + random.pick(&[1, 4, 4, 80])), "")
            }
            Self::MoreIndent if is_first => (start..start, random.pick(&[" ", "    "])),
            _ => return None,
        };
        Some(Edit { cut, new: new.into() })
    }
}

/// Deletes a token in `part`, or puts another of the file before it or in its place.
pub fn wrong_token(file: &File, part: Range<usize>, random: &mut Random) -> Edit {
    let inside = Vec::from_iter(file.tokens.iter().filter(|token| part.contains(&token.start)));
    let (at, other) = (random.pick(&inside).clone(), &file.text[random.pick(&file.tokens)]);
    let (new, end) = random.pick(&[("", at.end), (other, at.start), (other, at.end)]);
    // The pieces must not merge into one token, and the indentation stays as it was.
    let gap =
        if file.text[..at.start].ends_with(|last: char| !last.is_whitespace()) { " " } else { "" };
    let blanks = file.text[end..].bytes().take_while(|&byte| byte == b' ').count();
    let new = if new.is_empty() { gap.into() } else { format!("{gap}{new} ") };
    Edit { cut: at.start..end + blanks, new }
}
