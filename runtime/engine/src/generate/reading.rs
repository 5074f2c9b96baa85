//! Checking that a text, as it grows, is read as the tokens that it is meant to spell.

use alloc::vec;
use alloc::vec::Vec;

use crate::cursor::Bookmark;
use crate::cursor::text::{Lexer, Memory};
use crate::lexer::dead_ends::DeadEnds;
use crate::machine::{Config, Machine};
use crate::token::Token;

/// A new token may run into the ones before it, so this many of those are read again too.
const OVERLAP: usize = 2;

pub(super) struct Reader<'a> {
    lexer: Lexer,
    machine: Machine,
    tokens: &'a [Token],
    /// The parse and the cursor before each token, the cursor as far as the text has been read.
    configs: Vec<Config>,
    bookmarks: Vec<Bookmark>,
    memory: Memory,
}

impl<'a> Reader<'a> {
    /// None if the tokens are no sentence.
    pub(super) fn new(lexer: Lexer, mut machine: Machine, tokens: &'a [Token]) -> Option<Self> {
        let mut configs = vec![machine.start()];
        for (index, &token) in tokens[..tokens.len() - 1].iter().enumerate() {
            configs.push(machine.feed(configs[index], token).ok()?);
        }
        let bookmarks = vec![Bookmark::start("")];
        Some(Self { lexer, machine, tokens, configs, bookmarks, memory: Memory::default() })
    }

    /// Whether `text` ends with the token at `index`, and the tokens before still end as they did.
    pub(super) fn ends_with(&mut self, text: &str, index: usize) -> bool {
        let known = self.bookmarks.len() - 1;
        let is_read = self.read(text, known.saturating_sub(OVERLAP), index)
            && self.bookmarks[index + 1].next.start == text.len();
        if !is_read {
            self.bookmarks.truncate(known + 1);
        }
        is_read
    }

    pub(super) fn is_whole(&mut self, text: &str) -> bool {
        Bookmark::start(text).before == 0 && self.read(text, 0, self.tokens.len() - 1)
    }

    fn read(&mut self, text: &str, first: usize, last: usize) -> bool {
        let Self { lexer, machine, tokens, configs, bookmarks, memory } = self;
        // What was a dead end need not be one now that the text is longer.
        memory.dead_ends = DeadEnds::default();
        let mut agrees = false;
        (lexer.open)(text, bookmarks[first], memory, &mut |cursor| {
            agrees = (first..=last).all(|index| {
                let found = machine.look(configs[index], cursor);
                cursor.pass();
                cursor.count(found.token);
                if bookmarks.len() == index + 1 {
                    bookmarks.push(cursor.save());
                }
                found.token == tokens[index] && found.end == bookmarks[index + 1].next.start
            });
        });
        agrees
    }
}
