//! The scanners for long brackets, and the values of strings.

use std::borrow::Cow;

/// After an opener such as `[==[`, the length up to the end of the closer with as many `=`.
pub fn long_bracket(opener: &str, rest: &str) -> Option<usize> {
    let closer = opener.replace('[', "]");
    Some(rest.find(&closer)? + closer.len())
}

/// After `--`, the length of a long bracket if one opens there, or else of the line.
pub fn comment(_dashes: &str, rest: &str) -> Option<usize> {
    let after_level = rest.strip_prefix('[').map(|rest| rest.trim_start_matches('='));
    match after_level.and_then(|rest| rest.strip_prefix('[')) {
        Some(inside) => {
            let opener = &rest[..rest.len() - inside.len()];
            Some(opener.len() + long_bracket(opener, inside)?)
        }
        None => {
            Some(rest.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(rest.len()))
        }
    }
}

/// The bytes of a long string. A first newline is dropped, and every other becomes `\n`.
pub fn long_string(text: &str) -> Cow<'_, [u8]> {
    let bracket = 2 + text.bytes().skip(1).take_while(|&byte| byte == b'=').count();
    let inside = &text.as_bytes()[bracket..text.len() - bracket];
    let mut rest = &inside[newline(inside)..];
    if !rest.contains(&b'\r') {
        return Cow::Borrowed(rest);
    }
    let mut bytes = Vec::new();
    while let Some(&byte) = rest.first() {
        bytes.push(if byte == b'\r' { b'\n' } else { byte });
        rest = &rest[newline(rest).max(1)..];
    }
    Cow::Owned(bytes)
}

/// The bytes of a quoted string. The lexer has checked the form of its escapes, but not their range.
pub fn short_string(text: &str) -> Result<Cow<'_, [u8]>, String> {
    let mut rest = &text[1..text.len() - 1];
    if !rest.contains('\\') {
        return Ok(Cow::Borrowed(rest.as_bytes()));
    }
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        rest = &escape[unescape(escape, &mut bytes)?..];
    }
    bytes.extend(rest.bytes());
    Ok(Cow::Owned(bytes))
}

/// Decodes what follows a backslash, and gives its length.
fn unescape(escape: &str, bytes: &mut Vec<u8>) -> Result<usize, String> {
    let too_large = |length: usize| format!("the escape `\\{}` is too large", &escape[..length]);
    let (byte, length) = match escape.as_bytes()[0] {
        b'z' => {
            return Ok(escape.len()
                - escape[1..].trim_start_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r']).len());
        }
        b'u' => {
            let length = escape.find('}').map_or(escape.len(), |at| at + 1);
            let code =
                u32::from_str_radix(&escape[2..length - 1], 16).ok().filter(|code| code >> 31 == 0);
            encode(code.ok_or_else(|| too_large(length))?, bytes);
            return Ok(length);
        }
        b'0'..=b'9' => {
            let length = escape.bytes().take(3).take_while(u8::is_ascii_digit).count();
            (escape[..length].parse().map_err(|_| too_large(length))?, length)
        }
        b'x' => (u8::from_str_radix(&escape[1..3], 16).map_err(|_| too_large(3))?, 3),
        b'\n' | b'\r' => (b'\n', newline(escape.as_bytes())),
        letter => (
            b"abtnvfr".iter().zip(7..).find(|pair| *pair.0 == letter).map_or(letter, |pair| pair.1),
            1,
        ),
    };
    bytes.push(byte);
    Ok(length)
}

/// UTF-8 as first defined, which Lua keeps: up to 31 bits, surrogates included.
fn encode(code: u32, bytes: &mut Vec<u8>) {
    let later = [0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000]
        .iter()
        .filter(|&&limit| code >= limit)
        .count();
    let mark: u8 = if later == 0 { 0 } else { 0xff << (7 - later) };
    bytes.push(mark | (code >> (6 * later)) as u8);
    bytes.extend((0..later).rev().map(|index| 0x80 | (code >> (6 * index)) as u8 & 0x3f));
}

/// The length of the newline that `bytes` start with, or 0.
fn newline(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}
