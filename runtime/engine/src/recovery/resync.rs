//! Recovery that skips input and gives up open rules: panic mode, and what repair falls back on.

use alloc::vec::Vec;

use super::run::Run;
use crate::derivation::EditKind;
use crate::error::expected::Expected;
use crate::machine::tables::{Pick, Symbol};
use crate::token::{INVALID, Token};

/// How many symbols of the stack are asked whether they can use a token. Without a bound, bad input
/// inside deep nesting would take quadratic time.
const MAX_DISTANCE: usize = 96;

impl Run<'_> {
    /// Skips to a token that an open rule can use, and gives up what stands in its way.
    pub(super) fn resynchronise(&mut self) {
        let error = self.at.lexeme;
        self.settle();
        let mut useless: Vec<Token> = Vec::new();
        while !self.is_at_end() {
            if !useless.contains(&self.found.token) {
                if let Some(distance) = self.distance_to_use(self.found.token) {
                    for _ in 0..distance {
                        self.drop_top();
                    }
                    return;
                }
                useless.push(self.found.token);
            }
            self.skip_reporting(error);
        }
        self.abandon();
    }

    /// The method of Aho, Lam, Sethi and Ullman, section 4.4.5. It ends when a token matches. The error with
    /// the index `unmarked` gets its edit just before the first symbol is dropped or token skipped.
    pub(super) fn panic(&mut self, mut unmarked: Option<usize>) {
        let textbook = self.describer.textbook;
        let at = self.at.lexeme;
        self.settle();
        // The index of the last lexeme that predicted a production.
        let mut chosen_for = None;
        loop {
            let (token, is_at_end) = (self.found.token, self.is_at_end());
            let top = self.at.config.top;
            let checkpoint = self.machine.checkpoint();
            if self.machine.feed(self.at.config, token).is_ok() {
                // Only a choice that looks ahead can get here without an edit.
                self.machine.restore(checkpoint);
                return;
            }
            let symbol = self.machine.symbol(top);
            let mut pop = is_at_end || !matches!(symbol, Symbol::Accept);
            if let Symbol::Call(rule) = symbol {
                let data = textbook.rule(rule);
                let follows = self.walk_tables.follows(rule, token);
                let empty = (data.nullable && follows).then_some(Pick::Take(data.cheapest));
                let pick = textbook.pick(data.edges, token);
                if let Some(Pick::Take(production)) = pick.or(empty) {
                    if pick.is_some() {
                        chosen_for = Some(self.at.lexeme);
                    }
                    self.edit(EditKind::Predict(production));
                    self.at.config = self.machine.predict(top, production).into();
                    continue;
                }
                pop = follows || is_at_end;
            }
            if let Some(error) = unmarked.take() {
                self.edit(EditKind::Error(error));
            }
            // A token that fits, and that only a limit refuses, would lead round a loop for ever.
            let fits = match symbol {
                _ if is_at_end => false,
                Symbol::Match(own) | Symbol::Keep(own, _) if textbook.accepts(own, token) => true,
                _ => chosen_for == Some(self.at.lexeme),
            };
            if pop && token != INVALID && !fits {
                self.drop_top();
            } else {
                self.skip_reporting(at);
            }
        }
    }

    /// Skips the rest of the input and gives up everything that is open.
    pub(super) fn abandon(&mut self) {
        self.settle();
        // Skipping a token or giving up a required symbol leaves an error node.
        let mut has_error_node = !self.is_at_end();
        while !self.is_at_end() {
            self.skip();
        }
        while !matches!(self.machine.symbol(self.at.config.top), Symbol::Accept) {
            let top = self.machine.symbol(self.at.config.top);
            has_error_node |= !self.machine.textbook.is_nullable(top);
            self.drop_top();
        }
        if !has_error_node {
            self.edit(EditKind::Abandon);
        }
    }

    fn settle(&mut self) {
        self.at.config = self.machine.settle(self.at.config).into();
    }

    /// How many symbols must be given up before `token` fits.
    fn distance_to_use(&mut self, token: Token) -> Option<usize> {
        let textbook = self.describer.textbook;
        let checkpoint = self.machine.checkpoint();
        let mut point = self.at.config.top;
        let mut found = None;
        for distance in 0..MAX_DISTANCE {
            let starts = match self.machine.symbol(point) {
                Symbol::Match(wanted) | Symbol::Keep(wanted, _) => textbook.accepts(wanted, token),
                Symbol::Call(rule) => textbook.pick(textbook.rule(rule).edges, token).is_some(),
                _ => break,
            };
            if starts && self.machine.feed(point.into(), token).is_ok() {
                found = Some(distance);
                break;
            }
            point = self.machine.skip_symbol(point);
        }
        self.machine.restore(checkpoint);
        found
    }

    fn drop_top(&mut self) {
        if let Symbol::Match(token) | Symbol::Keep(token, _) =
            self.machine.symbol(self.at.config.top)
        {
            // The token that has been looked at stays as it was read.
            self.cursor.count_brackets(token);
            self.at.bookmark = self.cursor.save();
            self.edit(EditKind::Invent(token));
        } else {
            self.edit(EditKind::GiveUp);
        }
        self.at.config = self.machine.skip_symbol(self.at.config.top).into();
    }

    fn skip(&mut self) {
        self.edit(EditKind::Skip);
        self.pass();
        self.look();
    }

    /// Skips a lexeme. Text that is no token is an error of its own, unless its index is `reported`.
    fn skip_reporting(&mut self, reported: usize) {
        if self.found.token == INVALID
            && self.at.lexeme != reported
            && self.is_in_order(self.found.start)
            && !self.has_max_errors()
        {
            self.report(self.describer.unexpected(&[self.found], Expected::default()));
        }
        self.skip();
    }
}
