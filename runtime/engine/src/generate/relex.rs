//! Checking that a text, as it grows, is read as the tokens that it is meant to spell.

use alloc::vec;
use alloc::vec::Vec;

use crate::cursor::Bookmark;
use crate::cursor::text::{Lexer, Memory};
use crate::lexer::{self, dead_ends::DeadEnds};
use crate::machine::{Config, Machine};
use crate::token::Token;

/// A new token may merge with the tokens before it, so this many of them are read again too.
const OVERLAP: usize = 2;

pub(super) struct Relexer<'a> {
    lexer: Lexer,
    machine: Machine,
    tokens: &'a [Token],
    /// The parser's configuration before each token.
    configs: Vec<Config>,
    /// The cursor's state before each token, as far as the text has been confirmed.
    bookmarks: Vec<Bookmark>,
    memory: Memory,
}

impl<'a> Relexer<'a> {
    pub(super) fn new(
        lexer: Lexer,
        machine: Machine,
        tokens: &'a [Token],
        configs: Vec<Config>,
    ) -> Self {
        let bookmarks = vec![Bookmark::start("")];
        Self { lexer, machine, tokens, configs, bookmarks, memory: Memory::default() }
    }

    /// Whether `text` ends with the token at `index`, and the tokens before still end as they did.
    pub(super) fn ends_with(&mut self, text: &str, index: usize) -> bool {
        let confirmed = self.bookmarks.len() - 1;
        let is_read = self.relex(text, confirmed.saturating_sub(OVERLAP), index)
            && self.bookmarks[index + 1].next.start == text.len();
        if !is_read {
            self.bookmarks.truncate(confirmed + 1);
        }
        is_read
    }

    /// Whether the finished text reads as all the tokens. It must not start with a byte order mark.
    pub(super) fn matches_all(&mut self, text: &str) -> bool {
        lexer::origin(text) == 0 && self.relex(text, 0, self.tokens.len() - 1)
    }

    /// Whether the tokens from `first` to `last` inclusive read back, and end where they did before.
    fn relex(&mut self, text: &str, first: usize, last: usize) -> bool {
        let Self { lexer, machine, tokens, configs, bookmarks, memory } = self;
        // What was a dead end need not be one now that the text is longer.
        memory.dead_ends = DeadEnds::default();
        let mut agrees = false;
        (lexer.open)(text, bookmarks[first], memory, &mut |cursor| {
            agrees = (first..=last).all(|index| {
                let found = machine.look(configs[index], cursor);
                cursor.pass();
                cursor.count_brackets(found.token);
                if bookmarks.len() == index + 1 {
                    bookmarks.push(cursor.save());
                }
                found.token == tokens[index] && found.end == bookmarks[index + 1].next.start
            });
        });
        agrees
    }
}
