//! Showing input so that it cannot disturb a terminal or hide from the reader.

use core::fmt::{self, Display, Formatter, Write};

/// Text with its control and invisible characters escaped.
pub(crate) struct Printable<'a> {
    text: &'a str,
    /// How many characters are shown before an ellipsis.
    limit: usize,
}

impl<'a> Printable<'a> {
    pub(crate) fn whole(text: &'a str) -> Self {
        Self { text, limit: usize::MAX }
    }

    pub(crate) fn cut(text: &'a str, limit: usize) -> Self {
        Self { text, limit }
    }

    /// Cut to a length that suits a one-line message.
    pub(crate) fn short(text: &'a str) -> Self {
        Self { text, limit: 32 }
    }
}

impl Display for Printable<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (count, character) in self.text.chars().enumerate() {
            match character {
                _ if count == self.limit => return f.write_char('…'),
                '\n' => f.write_str("\\n")?,
                '\r' => f.write_str("\\r")?,
                '\t' => f.write_str("\\t")?,
                _ if is_invisible(character) => write!(f, "\\u{{{:x}}}", u32::from(character))?,
                _ => f.write_char(character)?,
            }
        }
        Ok(())
    }
}

/// One character, quoted if it can be seen and named if it cannot.
pub(crate) struct Character(pub(crate) char);

impl Display for Character {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let code = u32::from(self.0);
        let name = match self.0 {
            '\0' => "null",
            '\t' => "tab",
            '\n' => "line feed",
            '\r' => "carriage return",
            '\u{1b}' => "escape",
            ' ' => "space",
            '\u{a0}' => "no-break space",
            '\u{200b}' => "zero-width space",
            '\u{feff}' => "byte-order mark",
            other if is_invisible(other) => return write!(f, "U+{code:04X}"),
            other if other.is_ascii() => return write!(f, "`{other}`"),
            other => return write!(f, "`{other}` (U+{code:04X})"),
        };
        write!(f, "U+{code:04X} ({name})")
    }
}

/// Controls, spaces other than the plain one, and the characters that Unicode says take no room.
pub(crate) fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\0'..='\u{1f}'
            | '\u{7f}'..='\u{a0}'
            | '\u{ad}'
            | '\u{34f}'
            | '\u{61c}'
            | '\u{115f}'..='\u{1160}'
            | '\u{1680}'
            | '\u{17b4}'..='\u{17b5}'
            | '\u{180b}'..='\u{180f}'
            | '\u{2000}'..='\u{200f}'
            | '\u{2028}'..='\u{202f}'
            | '\u{205f}'..='\u{206f}'
            | '\u{3000}'
            | '\u{3164}'
            | '\u{fe00}'..='\u{fe0f}'
            | '\u{feff}'
            | '\u{ffa0}'
            | '\u{fff0}'..='\u{fffb}'
            | '\u{e0000}'..='\u{e0fff}'
    )
}
