//! Texts that are sentences or nearly so. Tokens often touch, so they may read back as others.

use super::bnf::Bnf;
use super::earley::{Chart, END};
use super::layout::nesting;
use super::lexer::Lexer;
use crate::random::Random;
use crate::random::tokens::{DEDENT, INDENT, NEWLINE, Pattern};

const SLIPS: [char; 14] = [' ', ' ', '\n', '\t', 'i', 'F', 'é', '_', '1', '.', '>', '=', '/', '?'];
const LAYOUT_SLIPS: [char; 8] = [' ', ' ', '\t', '\n', '\r', '\u{c}', ')', '?'];
const BREAKS: [&str; 5] = ["\n", "\n", "\n", "\r\n", "\r"];
const INDENTS: [&str; 5] = [" ", " ", "  ", "\t", "\t "];

/// A random walk of about `length` tokens through the grammar, with a few slips or none.
pub fn text(bnf: &Bnf, lexer: &Lexer, length: usize, random: &mut Random) -> String {
    let mut writer = Writer { lexer, random, text: String::new(), levels: Vec::new(), open: 0 };
    let (mut chart, mut sentence, mut starts_line) = (Chart::new(bnf), None, true);
    let least = writer.random.below(length);
    for count in 0..2 * length {
        let mut next: Vec<char> = chart.expected().iter().copied().filter(|&t| t != END).collect();
        // Lines are short and brackets shallow, or no block would ever close.
        let ends =
            |&token: &char| lexer.set.layout.contains(&token) || nesting(lexer.set, token) < 0;
        if next.iter().any(ends) && writer.random.one_in(2) {
            next.retain(ends);
        }
        let Some(token) = writer.random.draw(next, 1).pop() else { break };
        if lexer.set.layout.contains(&token) {
            writer.lay_out(token);
            starts_line |= token == NEWLINE;
        } else {
            if std::mem::take(&mut starts_line) && !lexer.set.layout.is_empty() {
                writer.indent();
            } else if lexer.skips(chart.expected()) {
                writer.gap();
            }
            writer.text += lexer.set.pattern(token).sample(writer.random);
            writer.open += nesting(lexer.set, token);
        }
        chart.take(token);
        // The end of input stands for the end of a line and of every block.
        if chart.expected().contains(&END) || chart.expected().contains(&NEWLINE) {
            sentence = Some(writer.text.len());
            if count >= least {
                break;
            }
        }
    }
    if let Some(end) = sentence.filter(|_| !writer.random.one_in(6)) {
        writer.text.truncate(end);
    }
    if writer.random.one_in(4) {
        writer.gap();
    }
    let slips: &[char] = if lexer.set.layout.is_empty() { &SLIPS } else { &LAYOUT_SLIPS };
    let mut text: Vec<char> = writer.text.chars().collect();
    for _ in 0..random.pick(&[0, 0, 0, 1, 1, 2]) {
        random.mutate(&mut text, slips);
    }
    text.into_iter().collect()
}

struct Writer<'a> {
    lexer: &'a Lexer<'a>,
    random: &'a mut Random,
    text: String,
    /// What each open block adds to the indentation.
    levels: Vec<&'static str>,
    /// How many brackets are open.
    open: i32,
}

impl Writer<'_> {
    fn gap(&mut self) {
        match self.random.below(8) {
            0 => self.skip(),
            1 | 2 if self.open > 0 => self.line_break(),
            1 | 2 => {}
            _ if self.lexer.set.keeps_whitespace && self.lexer.set.layout.is_empty() => {}
            _ => self.text.push(' '),
        }
    }

    fn skip(&mut self) {
        let skips = self.lexer.set.patterns.iter().filter(|pattern| pattern.name.is_none());
        let skip: Option<&Pattern> = self.random.draw(skips.collect(), 1).pop();
        self.text += skip.map_or(" ", |skip| skip.sample(self.random));
    }

    fn line_break(&mut self) {
        self.text += self.random.pick(&BREAKS);
        // A line without tokens may be indented in any way.
        if self.random.one_in(5) {
            self.text += self.random.pick(&INDENTS);
            self.gap();
            self.text += self.random.pick(&BREAKS);
        }
    }

    fn indent(&mut self) {
        let mut levels = self.levels.clone();
        if self.random.one_in(12) {
            self.random.mutate(&mut levels, &INDENTS);
        }
        self.text.extend(levels);
        if self.random.one_in(12) {
            self.skip();
        }
    }

    fn lay_out(&mut self, token: char) {
        match token {
            INDENT => self.levels.push(self.random.pick(&INDENTS)),
            DEDENT => drop(self.levels.pop()),
            _ => {
                self.gap();
                self.line_break();
            }
        }
    }
}
