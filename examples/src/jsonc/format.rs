use std::iter::Peekable;
use std::vec;

use foresee::{Error, Leaf, LeafKind, View};

use super::ast::Value;
use super::{Jsonc, JsoncToken};

/// Puts each member and item on a line of its own, and keeps every comment between the same two tokens.
///
/// # Errors
/// If the text has syntax errors. It is then best left as it is.
pub fn format(text: &str) -> Result<String, Vec<Error>> {
    // The printer recurses, so it needs a limit that its stack can hold.
    let (tree, errors) = Jsonc::value().max_depth(512).tree(text);
    let Some(value) = Value::cast(tree.root()).filter(|_| errors.is_empty()) else {
        return Err(errors);
    };
    let comments =
        tree.tokens().filter(|leaf| leaf.kind() == LeafKind::Trivia(JsoncToken::Comment));
    let mut printer = Printer {
        text,
        comments: comments.collect::<Vec<_>>().into_iter().peekable(),
        line_end: if text.contains("\r\n") { "\r\n" } else { "\n" },
        output: String::new(),
        last: None,
        depth: 0,
    };
    printer.value(value, Gap::Line);
    printer.comments_before(text.len());
    Ok(printer.output + printer.line_end)
}

/// What comes before a token.
#[derive(Clone, Copy)]
enum Gap {
    Nothing,
    Space,
    Line,
}

struct Printer<'a> {
    text: &'a str,
    /// Those that are not printed yet.
    comments: Peekable<vec::IntoIter<Leaf<'a, Jsonc>>>,
    line_end: &'static str,
    output: String,
    last: Option<Leaf<'a, Jsonc>>,
    depth: usize,
}

impl<'a> Printer<'a> {
    fn value(&mut self, value: Value<'a>, gap: Gap) {
        match value {
            Value::Object(object) => {
                self.open(object.open(), gap);
                let mut commas = object.commas();
                for member in object.members() {
                    self.token(member.key(), Gap::Line);
                    self.token(member.colon(), Gap::Nothing);
                    self.value(member.value(), Gap::Space);
                    self.comma(commas.next());
                }
                self.close(object.open(), object.close());
            }
            Value::Array(array) => {
                self.open(array.open(), gap);
                let mut commas = array.commas();
                for item in array.items() {
                    self.value(item, Gap::Line);
                    self.comma(commas.next());
                }
                self.close(array.open(), array.close());
            }
            Value::String(token)
            | Value::Number(token)
            | Value::True(token)
            | Value::False(token)
            | Value::Null(token)
            | Value::Missing(token) => self.token(token, gap),
        }
    }

    fn open(&mut self, opener: Leaf<'a, Jsonc>, gap: Gap) {
        self.token(opener, gap);
        self.depth += 1;
    }

    fn comma(&mut self, comma: Option<Leaf<'a, Jsonc>>) {
        if let Some(comma) = comma {
            self.token(comma, Gap::Nothing);
        }
    }

    fn close(&mut self, opener: Leaf<'a, Jsonc>, closer: Leaf<'a, Jsonc>) {
        self.comments_before(closer.span().start);
        self.depth -= 1;
        self.write(closer, if self.last == Some(opener) { Gap::Nothing } else { Gap::Line });
    }

    fn token(&mut self, token: Leaf<'a, Jsonc>, gap: Gap) {
        self.comments_before(token.span().start);
        self.write(token, gap);
    }

    /// A comment that started its line still does. Any other stays behind what it followed.
    fn comments_before(&mut self, offset: usize) {
        while let Some(comment) = self.comments.next_if(|next| next.span().start < offset) {
            let before =
                &self.text[self.last.map_or(0, |last| last.span().end)..comment.span().start];
            self.write(comment, if before.contains(['\n', '\r']) { Gap::Line } else { Gap::Space });
        }
    }

    fn write(&mut self, leaf: Leaf<'a, Jsonc>, gap: Gap) {
        if let Some(last) = self.last.replace(leaf) {
            match if last.text().starts_with("//") { Gap::Line } else { gap } {
                Gap::Nothing => {}
                Gap::Space => self.output.push(' '),
                Gap::Line => {
                    self.output += &format!("{}{}", self.line_end, "  ".repeat(self.depth))
                }
            }
        }
        self.output += leaf.text();
    }
}
