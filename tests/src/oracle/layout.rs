//! `layout`, one line at a time.

use super::reader::{Fault, Reader};
use crate::random::tokens::{DEDENT, INDENT, NEWLINE, TokenSet};

pub(super) fn read(reader: &mut Reader) -> Result<(), Fault> {
    let mut levels = vec![""];
    while !reader.is_at_end() {
        let line = reader.rest();
        let skips_form_feeds = !reader.lexer.set.keeps_whitespace;
        let is_blank_letter = |c| c == ' ' || c == '\t' || (c == '\x0c' && skips_form_feeds);
        let blanks = &line[..line.len() - line.trim_start_matches(is_blank_letter).len()];
        let indentation = blanks.rsplit('\x0c').next().unwrap();
        reader.at += blanks.len();
        let start = reader.at - indentation.len();
        if is_blank(reader) {
            continue;
        }
        if reader.lexer.set.layout.contains(&INDENT) {
            if let Some(level) = levels.iter().position(|&open| open == indentation) {
                levels.drain(level + 1..).try_for_each(|_| reader.take(DEDENT, 0))?;
            } else if indentation.starts_with(levels[levels.len() - 1]) {
                levels.push(indentation);
                reader.take(INDENT, 0)?;
            } else {
                return Err(Fault::Indentation(start..start + indentation.len()));
            }
        }
        if !read_line(reader)? {
            return Ok(());
        }
    }
    levels[1..].iter().try_for_each(|_| reader.take(DEDENT, 0))
}

/// Moves to the line's first token, or past its end if it has none.
fn is_blank(reader: &mut Reader) -> bool {
    while !reader.is_at_end() {
        if let Some(length) = line_break(reader.rest()) {
            reader.at += length;
            break;
        }
        let Some((None, length)) = reader.peek() else { return false };
        reader.at += length;
    }
    true
}

/// False if the input ends inside brackets.
fn read_line(reader: &mut Reader) -> Result<bool, Fault> {
    let mut open = 0;
    while !reader.is_at_end() {
        match line_break(reader.rest()).filter(|_| reader.skips()) {
            Some(length) if open == 0 => return reader.take(NEWLINE, length).map(|()| true),
            Some(length) => reader.at += length,
            None => open += reader.step()?.map_or(0, |token| nesting(reader.lexer.set, token)),
        }
    }
    if open == 0 {
        reader.take(NEWLINE, 0)?;
    }
    Ok(open == 0)
}

fn line_break(text: &str) -> Option<usize> {
    ["\r\n", "\n", "\r"].into_iter().find(|end| text.starts_with(end)).map(str::len)
}

/// 1 for an opening bracket, and -1 for a closing one.
pub(super) fn nesting(set: &TokenSet, token: char) -> i32 {
    let name = |text: &str| set.patterns.iter().find(|pattern| pattern.text == text)?.name;
    let pairs = [("(", ")"), ("[", "]"), ("{", "}")].into_iter();
    let pairs = pairs.filter_map(|(open, close)| name(open).zip(name(close)));
    pairs.map(|(open, close)| i32::from(token == open) - i32::from(token == close)).sum()
}
